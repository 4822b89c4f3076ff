//! What a search of designs finds, as `sweep` prints and stores it. Fields may be added, never changed.

use serde::{Deserialize, Serialize};

use super::statistics::Interval;
use crate::flow::estimate::Cost;

/// The decoder that a limit on the loss is meant against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Reference {
    /// The spec's own members, without quantisation
    #[default]
    Float,
    /// A list decoder of 8 paths
    Scl8,
}

impl Reference {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Float => "float",
            Self::Scl8 => "scl8",
        }
    }
}

/// What a design must stay within.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Budget {
    pub(crate) against: Reference,
    /// For the whole interval, at every size.
    pub(crate) max_loss_db: f64,
    pub(crate) max_luts: Option<u64>,
    pub(crate) max_block_rams: Option<u64>,
    pub(crate) max_latency_us: Option<f64>,
    pub(crate) max_slot_us: Option<f64>,
}

/// A design at one link size, or the worst of each figure over all sizes.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Performance {
    /// A loss is `None` if the design did not reach the target within 3 dB of `float`.
    pub(crate) loss_to_float: Option<Interval>,
    pub(crate) loss_to_scl8: Option<Interval>,
    /// From a frame's first input beat to its last output beat: of real frames at the target BLER, and at the most.
    pub(crate) mean_clocks: Option<f64>,
    pub(crate) worst_clocks: usize,
    /// Between back-to-back frames, at the most.
    pub(crate) interval_clocks: usize,
}

impl Performance {
    pub(crate) fn loss(&self, reference: Reference) -> Option<Interval> {
        match reference {
            Reference::Float => self.loss_to_float,
            Reference::Scl8 => self.loss_to_scl8,
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SweptDesign {
    /// Its value of each of the search's `keys`.
    pub(crate) values: Vec<String>,
    /// Its name in `points` and `losses`, which designs with the same results share.
    pub(crate) decoder: String,
    #[serde(flatten)]
    pub(crate) worst: Performance,
    /// At each of the search's `sizes`.
    pub(crate) by_size: Vec<Performance>,
    /// No blind search of a slot at 30 kHz takes longer. Only a programmable decoder that has its sizes has one.
    pub(crate) slot_clocks: Option<usize>,
    /// Of all RAMs and ROMs.
    pub(crate) memory_bits: usize,
    /// From `synth` if it is `synthesized`, and else the `estimate`. A clock rate that the user gave replaces either's.
    #[serde(flatten)]
    pub(crate) cost: Cost,
    pub(crate) synthesized: bool,
    pub(crate) estimate: Cost,
    /// `worst_clocks` and `slot_clocks` at `clock_mhz`.
    pub(crate) latency_us: f64,
    pub(crate) slot_us: Option<f64>,
    pub(crate) within_limits: bool,
    /// It is within the limits, and no other such design is as good in area, time and loss, and better in one.
    pub(crate) on_front: bool,
    /// The lock file of a design on the front.
    pub(crate) spec: Option<String>,
}

impl SweptDesign {
    /// Its values of the search's `keys`, as `--set` takes them.
    pub(crate) fn settings(&self, keys: &[String]) -> Vec<String> {
        keys.iter().zip(&self.values).map(|(key, value)| format!("{key}={value}")).collect()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DesignSearch {
    pub(crate) target_bler: f64,
    #[serde(flatten)]
    pub(crate) budget: Budget,
    /// The spec's keys that were varied.
    pub(crate) keys: Vec<String>,
    /// The link sizes in words. `points` and `losses` are of the first.
    pub(crate) sizes: Vec<String>,
    /// How far `synth` has been from an estimate, in words.
    pub(crate) estimate_errors: String,
    /// The fewest LUTs first.
    pub(crate) designs: Vec<SweptDesign>,
    /// The first that is on the front.
    pub(crate) recommended: Option<SweptDesign>,
}
