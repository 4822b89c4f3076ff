//! The gate: a limit on the penalty of a word that is shown to the CRC. It is a likelihood-ratio test of the word
//! against random signs. The stop, the limit for a word that ends its block, has the same form.

use crate::decode::scaling::llr_statistics::{ALLOWANCE_BITS, LlrStatistics};

/// A bound on the penalty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    /// Every word meets it.
    Any,
    /// In quarters. See [`limit`].
    Allowance(i64),
}

/// The largest penalty that meets an `allowance` in a block: (weak threshold × allowance − deficit) / 4, rounded down.
/// It may be negative, and is below `saturated`, which could stand for any penalty.
pub(crate) fn limit(statistics: LlrStatistics, allowance: i64, saturated: u32) -> i64 {
    (statistics.remaining(allowance) >> (ALLOWANCE_BITS + 2)).min(i64::from(saturated) - 1)
}

/// The least allowance that `penalty` meets in a block.
pub(crate) fn least_allowance(LlrStatistics { weak_threshold, deficit }: LlrStatistics, penalty: u32) -> i64 {
    ((4 * u64::from(penalty) + deficit) << ALLOWANCE_BITS).div_ceil(weak_threshold as u64) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_penalty_meets_its_least_allowance_and_nothing_less() {
        for (weak_threshold, deficit, penalty) in [(15, 321, 40), (1, 0, 0), (8, 7, 1)] {
            let statistics = LlrStatistics { weak_threshold, deficit };
            let least = least_allowance(statistics, penalty);
            assert!(limit(statistics, least, 999) >= i64::from(penalty));
            assert!(limit(statistics, least - 1, 999) < i64::from(penalty));
        }
        assert_eq!(limit(LlrStatistics { weak_threshold: 15, deficit: 0 }, 4000, 255), 254);
    }
}
