//! What branching members and a CRC add to any architecture: the frame's level, the bounds on a penalty, and
//! their Verilog. [`crate::decode::fixed`] defines what these compute.

use askama::Template;

use super::Ports;
use super::verilog::{MAX_ROUNDS, Module, generic_modules};
use crate::decode::Selection;
use crate::decode::fixed::Received;
use crate::decode::members::branching::STEP_BITS;
use crate::decode::scaling::scale_estimate::{SCALE_BITS, ScaleEstimator};
use crate::decode::selection::gate::{self, Bound};
use crate::design::Design;

/// The bits of a member's rank, if the members branch. A lone member has no group to split.
pub(crate) fn rank_bits(design: &Design) -> Option<usize> {
    Some(design.members.threshold_count() / 2).filter(|&bits| bits > 0)
}

/// What the hardware takes from each frame's magnitudes, as one word: the thresholds from the lowest bits up, and
/// then a bound for each allowance.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    /// How many; 0 if the members do not branch.
    pub(crate) thresholds: usize,
    /// "gate", "stop" or both, in quarters.
    pub(crate) allowances: Vec<(&'static str, i64)>,
    pub(crate) magnitude_bits: usize,
    pub(crate) internal_bits: usize,
    pub(crate) metric_bits: usize,
    pub(crate) sum_bits: usize,
    pub(crate) meter: ScaleEstimator,
    pub(crate) step: u64,
}

impl Level {
    /// Of all thresholds together.
    pub(crate) fn threshold_bits(&self) -> usize {
        self.thresholds * (self.internal_bits - 1)
    }

    pub(crate) fn bits(&self) -> usize {
        self.threshold_bits() + self.allowances.len() * self.metric_bits
    }

    /// The word's parts, as a Verilog concatenation.
    pub(crate) fn fields(&self) -> String {
        let bounds = self.allowances.iter().rev().map(|&(name, _)| name);
        format!(
            "{{{}}}",
            bounds.chain((self.thresholds > 0).then_some("thresholds")).collect::<Vec<_>>().join(", ")
        )
    }

    /// The clocks from a frame being loaded until the `level` module has its word.
    pub(crate) fn clocks(&self, ports: &Ports) -> usize {
        let meter = ports.llrs_per_beat.ilog2().div_ceil(2) as usize + 2;
        // The scale takes three clocks, and a bound two.
        meter + 3 + if self.allowances.is_empty() { 0 } else { ports.input_beats() + meter + 2 }
    }

    /// The word of one frame. A bound is the least penalty that fails.
    pub(crate) fn word(&self, design: &Design, received: &Received) -> Vec<bool> {
        let bits = |value: i64, count: usize| (0..count).map(move |bit| value >> bit & 1 == 1);
        let thresholds = received.thresholds.iter().map(|&value| bits(value.into(), self.internal_bits - 1));
        let bounds = self.allowances.iter().map(|&(_, allowance)| {
            let limit = gate::limit(received.scale.statistics, allowance, design.format.penalty_max());
            bits((limit + 1).max(0), self.metric_bits)
        });
        thresholds.chain(bounds).flatten().collect()
    }
}

/// A design's branching and selection, as the templates need them.
#[derive(Clone, Debug)]
pub(crate) struct Rules {
    /// See [`rank_bits`].
    pub(crate) rank_bits: Option<usize>,
    /// `None` if nothing depends on a frame's level.
    pub(crate) level: Option<Level>,
    /// The gate and the stop where they are the same in every frame, and whether every penalty passes or none.
    pub(crate) fixed_bounds: Vec<(&'static str, bool)>,
}

#[derive(Template)]
#[template(path = "rtl/level/scale.v", escape = "none")]
struct Scale<'a> {
    name: &'a str,
    level: &'a Level,
    unit_bits: u32,
    half_step_bits: u32,
}

#[derive(Template)]
#[template(path = "rtl/level/level.v", escape = "none")]
struct Streaming<'a> {
    name: &'a str,
    level: &'a Level,
    ports: &'a Ports,
    nested_loops: bool,
}

impl Rules {
    pub(crate) fn of(design: &Design) -> Self {
        let (mut allowances, mut fixed_bounds) = (Vec::new(), Vec::new());
        if let Selection::Checked { gate, stop } = design.selection {
            for (name, bound) in [("gate", Some(gate)), ("stop", stop)] {
                match bound {
                    Some(Bound::Allowance(allowance @ 0..)) => allowances.push((name, allowance)),
                    // No penalty meets a negative allowance.
                    _ => fixed_bounds.push((name, bound == Some(Bound::Any))),
                }
            }
        }
        let (rank_bits, format) = (rank_bits(design), design.format);
        let magnitude_bits = format.channel_bits as usize - 1;
        let level = (rank_bits.is_some() || !allowances.is_empty()).then(|| Level {
            thresholds: 2 * rank_bits.unwrap_or(0),
            allowances,
            magnitude_bits,
            internal_bits: format.internal_bits as usize,
            metric_bits: format.metric_bits as usize,
            sum_bits: magnitude_bits + design.code.m(),
            meter: ScaleEstimator::of(&design.link),
            step: design.members.step.unwrap_or(0),
        });
        Self { rank_bits, level, fixed_bounds }
    }

    /// The clocks for which a loaded frame waits for the `level` module.
    pub(crate) fn level_clocks(&self, ports: &Ports) -> usize {
        self.level.as_ref().map_or(0, |level| level.clocks(ports))
    }

    /// The arithmetic of the level, without the module that feeds it.
    pub(crate) fn arithmetic_modules(&self, design: &Design) -> Vec<Module> {
        let Some(level) = &self.level else { return Vec::new() };
        let mut modules = generic_modules!(design,
            "product" => "rtl/level/product.v",
        );
        let bits = |most: u64| most.max(1).ilog2() + 1;
        let unit =
            level.meter.scale(design.code.n() as u64 * u64::from(design.format.channel_max().unsigned_abs()));
        let (unit_bits, half_step_bits) = (bits(unit), bits((unit * level.step) >> (STEP_BITS + 1)));
        modules.push(Module::new(
            design,
            "scale",
            &Scale { name: &design.name, level, unit_bits, half_step_bits },
        ));
        if !level.allowances.is_empty() {
            modules.extend(generic_modules!(design,
                "shortfall" => "rtl/level/shortfall.v",
                "bound" => "rtl/level/bound.v",
            ));
        }
        modules
    }

    /// All that `rtl/input/instance.v` needs beside the input: the `level` module, which measures frames as they load.
    pub(crate) fn level_modules(&self, design: &Design) -> Vec<Module> {
        let Some(level) = &self.level else { return Vec::new() };
        let mut modules = self.arithmetic_modules(design);
        modules.extend(generic_modules!(design,
            "meter" => "rtl/level/meter.v",
        ));
        let (ports, nested_loops) = (&Ports::of(design), design.code.n() > MAX_ROUNDS);
        modules.push(Module::new(
            design,
            "level",
            &Streaming { name: &design.name, level, ports, nested_loops },
        ));
        modules
    }
}
