//! Selection: which member's word wins a block, whether it is accepted, and when the block stops.
//!
//! Members are offered in the order of their indices, and nothing else counts, so hardware of any size agrees.
//! Lock files depend on every constant in this module and those below it.

pub(crate) mod allowance;
pub(crate) mod early_stop;
pub(crate) mod gate;
pub(super) mod kernel;

use self::early_stop::EarlyStop;
use self::gate::{Bound, Limits};
use super::Format;
use super::scaling::BlockScale;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    /// Without a CRC the least penalty wins.
    Best(Option<EarlyStop>),
    /// A word is accepted if it meets `gate` and its CRC holds, and the best accepted word wins. The first that
    /// meets `stop` too ends the block; without `stop`, all members run.
    Checked { gate: Bound, stop: Option<Bound> },
}

impl Selection {
    pub(crate) fn votes(self) -> Option<EarlyStop> {
        if let Self::Best(stop) = self { stop } else { None }
    }

    pub(crate) fn is_checked(self) -> bool {
        matches!(self, Self::Checked { .. })
    }

    /// Whether a block's statistics matter.
    pub(crate) fn has_allowance(self) -> bool {
        let Self::Checked { gate, stop } = self else { return false };
        gate != Bound::Any || stop.is_some_and(|stop| stop != Bound::Any)
    }

    /// The limits in a block of fixed-point values.
    pub(crate) fn limits(self, block: &BlockScale, format: &Format) -> Limits {
        self.limits_by(|allowance| gate::limit(block.statistics, allowance, format.penalty_max()))
    }

    /// The limits in a block where `limit` turns an allowance into a penalty.
    pub(super) fn limits_by(self, limit: impl Fn(i64) -> i64) -> Limits {
        let of = |bound| if let Bound::Allowance(allowance) = bound { limit(allowance) } else { i64::MAX };
        match self {
            Self::Best(_) => Limits { gate: -1, stop: -1 },
            Self::Checked { gate, stop } => Limits { gate: of(gate), stop: stop.map_or(-1, of) },
        }
    }
}

/// Takes a block's members one by one, and holds its result so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Selector {
    pub(crate) winner: usize,
    pub(crate) penalty: u32,
    pub(crate) accepted: bool,
    /// How many members have been offered.
    pub(crate) runs: usize,
    /// How many distinct words the CRC has been shown.
    pub(crate) checks: usize,
    /// No later member counts.
    pub(crate) stopped: bool,
}

impl Selector {
    /// Takes the next member, whose word `is_new` if no earlier one gave it. Returns whether it is the winner so far.
    #[inline(always)]
    pub(crate) fn offer(&mut self, limits: Limits, penalty: u32, crc_holds: bool, is_new: bool) -> bool {
        let accepted = crc_holds && limits.meets_gate(penalty);
        let wins = self.runs == 0 || (!accepted, penalty) < (!self.accepted, self.penalty);
        if wins {
            (self.winner, self.penalty, self.accepted) = (self.runs, penalty, accepted);
        }
        self.runs += 1;
        self.checks += usize::from(is_new && limits.meets_gate(penalty));
        self.stopped = accepted && i64::from(penalty) <= limits.stop;
        wins
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The winner, whether it is accepted, and the runs.
    fn select(members: &[(u32, bool)]) -> (usize, bool, usize) {
        let (mut selector, limits) = (Selector::default(), Limits { gate: 20, stop: 10 });
        for &(penalty, crc_holds) in members {
            if !selector.stopped {
                selector.offer(limits, penalty, crc_holds, true);
            }
        }
        (selector.winner, selector.accepted, selector.runs)
    }

    #[test]
    fn an_accepted_word_beats_any_other_and_only_a_good_one_stops_the_frame() {
        assert_eq!(select(&[(5, false), (20, true), (15, true), (15, true), (3, false)]), (2, true, 5));
        assert_eq!(select(&[(15, true), (10, true), (0, true)]), (1, true, 2));
        assert_eq!(select(&[(21, true), (7, false), (7, false)]), (1, false, 3));
    }
}
