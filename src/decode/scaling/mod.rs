//! Scaling: finds a block's *scale*, the LSBs that one LLR unit seems to be, and shifts its values to the cores' width.
//!
//! Min-sum does not care about scale, but branching and the gate do. They take it from the block's own magnitudes, and
//! not from the receiver's estimate of the SNR. Lock files depend on every constant in this module and those below it.

pub(super) mod inter_frame;
pub(super) mod intra_frame;
pub(crate) mod llr_statistics;
pub(crate) mod scale_estimate;
pub(crate) mod scale_search;

use self::llr_statistics::LlrStatistics;
use self::scale_estimate::{SCALE_BITS, ScaleEstimator};
use self::scale_search::ScaleSearch;
use super::Format;
use crate::link::Link;

/// A link's values are shifted until so many LLR units fit the cores' range.
const RANGE_IN_UNITS: u64 = 16;

/// What scaling found in one block.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BlockScale {
    /// The values were shifted right by so many bits.
    pub(crate) shift: u32,
    /// Of the shifted values, in sixteenths of an LSB.
    pub(crate) scale: u64,
    pub(crate) statistics: LlrStatistics,
}

/// The scaling of one link's blocks in fixed point.
#[derive(Clone, Copy)]
pub(crate) struct Scaling {
    estimator: ScaleEstimator,
    search: ScaleSearch,
    /// A plain code's values keep the port's LSB.
    shifts: bool,
    /// The largest magnitude that enters a core.
    limit: i32,
}

impl Scaling {
    /// For blocks that are held as so many `values`, of which those past the codeword are zeros.
    pub(crate) fn new(link: &Link, format: &Format, values: usize) -> Self {
        let (estimator, limit) = (ScaleEstimator::of(link), format.core_input_max(link));
        Self {
            estimator,
            search: ScaleSearch::new(link, values, limit),
            shifts: link.standard.is_some(),
            limit,
        }
    }

    /// The shift of a block with this `sum` of magnitudes, and the estimate of its scale after that shift.
    fn estimate(&self, sum: u64) -> (u32, u64) {
        let scale = self.estimator.scale(sum);
        let fits = |bits: &u32| {
            !self.shifts || (scale >> bits) * RANGE_IN_UNITS <= (self.limit as u64) << SCALE_BITS
        };
        let shift = (0..).find(fits).expect("a scale of 0 fits");
        (shift, scale >> shift)
    }

    /// Turns the sums of rate recovery into the values that the cores get.
    pub(crate) fn apply(&self, link: &Link, llrs: &mut [i32]) -> BlockScale {
        let (shift, estimate) = self.estimate(llrs.iter().map(|llr| u64::from(llr.unsigned_abs())).sum());
        llrs.iter_mut().for_each(|llr| *llr = shifted(*llr, shift, self.limit));
        let deficits = |weak| llrs.iter().map(|llr| self.search.curve.at(weak, llr.abs())).sum();
        let (scale, statistics) = self.search.run(estimate, deficits);
        link.shortened.iter().for_each(|&index| llrs[index] = self.limit);
        BlockScale { shift, scale, statistics }
    }
}

/// `value` without its lowest `bits`, rounded to nearest with ties away from zero, and clipped.
fn shifted(value: i32, bits: u32, limit: i32) -> i32 {
    value.signum() * ((value.abs() + ((1 << bits) >> 1)) >> bits).min(limit)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::nr::{Channel, Parameters};

    #[test]
    fn a_stronger_block_loses_more_bits_and_rounds_away_from_zero() {
        let link = Parameters { channel: Channel::Bch, a: 32, e: 864, rnti: 0 }.link();
        let estimator = ScaleEstimator { multiplier: 1, shift: 0, nominal: 0.0 };
        let scaling = Scaling { estimator, ..Scaling::new(&link, &Format::LINK, 512) };
        assert_eq!([0, 127, 128, 255, 256].map(|scale| scaling.estimate(scale).0), [0, 0, 1, 1, 2]);
        assert_eq!([-6, -5, -1, 1, 2, 999].map(|value| shifted(value, 2, 127)), [-2, -1, 0, 0, 1, 127]);
    }
}
