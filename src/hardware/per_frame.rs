//! What a decoder of one code works out for each frame: branch thresholds, the limits of the gate and the stop,
//! and whether it is blank.
//! [`crate::decode::fixed`] defines what these compute.

use super::scaling::FrameScaling;
use super::{Ports, selection};
use crate::decode::Selection;
use crate::decode::selection::counted::round_size;
use crate::decode::selection::gate::Bound;
use crate::design::{Architecture, Design};

/// A design's branching and selection, as the templates need them.
#[derive(Clone, Debug)]
pub(crate) struct PerFrame {
    /// The bits of a member's rank, if the members branch. A lone member has no group to split.
    pub(crate) rank_bits: Option<usize>,
    /// `None` if nothing depends on a frame's scale.
    pub(crate) scaling: Option<FrameScaling>,
    /// The gate and the stop where they are the same in every frame, and whether every penalty passes or none.
    pub(crate) fixed_bounds: Vec<(&'static str, bool)>,
    pub(crate) gated: bool,
    pub(crate) checks: Option<Checks>,
}

/// Counted checks, and the `blank_detector` that comes with them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Checks {
    /// The words of a frame that may be shown to the CRC.
    pub(crate) most: usize,
    /// The members in a round.
    pub(crate) round: usize,
    /// The detector's tiers of adders between registers.
    pub(crate) blank_tiers: usize,
    /// From a frame's last beat until it is known whether it is blank. Any scaling takes longer.
    pub(crate) blank_clocks: usize,
}

impl Checks {
    fn of(design: &Design) -> Option<Self> {
        let (most, round) = (design.selection.checks()?, round_size(design.link.crc?));
        let (beat, blank_tiers) = match design.hardware.architecture {
            Architecture::Unrolled => (design.code.n(), design.hardware.logic_depth),
            _ => (Ports::of(design).llrs_per_beat, 2),
        };
        let blank_clocks = 3 + (beat.ilog2() as usize).div_ceil(blank_tiers);
        Some(Self { most, round, blank_tiers, blank_clocks })
    }
}

impl PerFrame {
    pub(crate) fn of(design: &Design) -> Self {
        let (mut allowances, mut fixed_bounds) = (Vec::new(), Vec::new());
        let gated = selection::has_gate(design);
        if let Selection::Checked { gate, stop, .. } = design.selection {
            for (name, bound) in gated.then_some(("gate", Some(gate))).into_iter().chain([("stop", stop)]) {
                match bound {
                    Some(Bound::Allowance(allowance @ 0..)) => allowances.push((name, allowance)),
                    // No penalty meets a negative allowance.
                    _ => fixed_bounds.push((name, bound == Some(Bound::Any))),
                }
            }
        }
        let rank_bits = Some(design.members.threshold_count() / 2).filter(|&bits| bits > 0);
        let scaling = FrameScaling::new(design, 2 * rank_bits.unwrap_or(0), allowances);
        Self { rank_bits, scaling, fixed_bounds, gated, checks: Checks::of(design) }
    }

    /// The clocks for which a loaded frame waits until it has been measured.
    pub(crate) fn scaling_clocks(&self) -> usize {
        self.scaling
            .as_ref()
            .map_or(self.checks.map_or(0, |checks| checks.blank_clocks), FrameScaling::clocks)
    }
}
