//! What a decoder of one code works out for each frame: branch thresholds, and the limits of the gate and the stop.
//! [`crate::decode::fixed`] defines what these compute.

use super::scaling::FrameScaling;
use crate::decode::Selection;
use crate::decode::selection::gate::Bound;
use crate::design::Design;

/// A design's branching and selection, as the templates need them.
#[derive(Clone, Debug)]
pub(crate) struct PerFrame {
    /// The bits of a member's rank, if the members branch. A lone member has no group to split.
    pub(crate) rank_bits: Option<usize>,
    /// `None` if nothing depends on a frame's scale.
    pub(crate) scaling: Option<FrameScaling>,
    /// The gate and the stop where they are the same in every frame, and whether every penalty passes or none.
    pub(crate) fixed_bounds: Vec<(&'static str, bool)>,
}

impl PerFrame {
    pub(crate) fn of(design: &Design) -> Self {
        let (mut allowances, mut fixed_bounds) = (Vec::new(), Vec::new());
        if let Selection::Checked { gate, stop, .. } = design.selection {
            for (name, bound) in [("gate", Some(gate)), ("stop", stop)] {
                match bound {
                    Some(Bound::Allowance(allowance @ 0..)) => allowances.push((name, allowance)),
                    // No penalty meets a negative allowance.
                    _ => fixed_bounds.push((name, bound == Some(Bound::Any))),
                }
            }
        }
        let rank_bits = Some(design.members.threshold_count() / 2).filter(|&bits| bits > 0);
        let scaling = FrameScaling::new(design, 2 * rank_bits.unwrap_or(0), allowances);
        Self { rank_bits, scaling, fixed_bounds }
    }

    /// The clocks for which a loaded frame waits for its thresholds and limits.
    pub(crate) fn scaling_clocks(&self) -> usize {
        self.scaling.as_ref().map_or(0, FrameScaling::clocks)
    }
}
