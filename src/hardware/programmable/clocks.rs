//! How many clocks each part of the decoder takes over a frame of one size.

use super::Plan;
use crate::decode::scaling::scale_search;
use crate::decode::schedule::{Op, Step};
use crate::design::{Design, Hardware};
use crate::hardware::library::core_clocks;
use crate::hardware::{Ports, Timing};
use crate::link::nr::{Channel, MAX_SENT};

/// `setup` takes so long over a new size.
pub(super) const DOWNLINK_SETUP: usize = 52;
pub(super) const UPLINK_SETUP: usize = 140;
/// From a turn's last word until it has left the cores.
pub(super) const CORE: usize = 20;
/// The bits that are read of each member in a hopeless turn: the least K.
pub(super) const SKIMMED: usize = 18;
/// From the penalty that makes a turn hopeless until the sequencer can end it.
const HOPELESS: usize = 6;
/// From a control word of the size before to the start of its first block.
pub(super) const CONTROL: usize = 4;
/// From the start of a block to its first LLR, and the rest after each column of the uplink's triangle.
pub(super) const REST: usize = 3;
/// From a result being whole to its first beat, and from each beat to the next.
pub(super) const BEAT: usize = 3;

/// What a new size adds to [`CONTROL`].
pub(super) fn setup(uplink: bool) -> usize {
    (if uplink { UPLINK_SETUP } else { DOWNLINK_SETUP }) - 1
}

/// `meter` multiplies, and then may drop every bit that a value does not hold.
pub(super) fn meter(plan: Plan) -> usize {
    20 + plan.sum_bits() - plan.design.format.internal_bits as usize
}

/// From a turn's last bit being read until the selector has taken it.
pub(super) fn select(hardware: Hardware) -> usize {
    10 + hardware.cores
}

/// The words that a step puts into a core. Leaves and partial sums take none of their own.
pub(super) fn words(step: &Step, lanes: usize) -> usize {
    if matches!(step.op, Op::F | Op::G) { (1_usize << (step.level - 1)).div_ceil(lanes) } else { 0 }
}

#[derive(Clone)]
pub(super) struct Clocks {
    hardware: Hardware,
    meter: usize,
    size: usize,
    n: usize,
    /// K.
    encoded: usize,
    /// In one member's pass.
    words: usize,
    uplink: bool,
    pub(super) blocks: usize,
    beats: usize,
    /// For each column of a block's triangle, the LLRs up to its end. The downlink has one.
    pub(super) columns: Vec<usize>,
}

impl Clocks {
    /// For the link and the members of `design`.
    pub(super) fn of(design: &Design) -> Self {
        let (link, hardware) = (&design.link, design.hardware);
        let steps = design.members[0].schedule.steps().iter();
        let uplink = link.standard.is_some_and(|own| own.channel == Channel::Uci);
        Self {
            hardware,
            meter: meter(Plan::new(design)),
            size: design.members.len(),
            n: link.code().n(),
            encoded: link.code().k() - link.parity_checks.len(),
            words: steps.map(|step| words(step, hardware.lanes)).sum(),
            uplink,
            blocks: link.blocks.len(),
            beats: Ports::of(design).output_beats(),
            columns: if uplink { columns(link.sent.len()) } else { vec![link.sent.len()] },
        }
    }

    /// No frame takes longer from its control word to its last beat, in a decoder that is idle and never stalled.
    pub(super) fn bound(plan: Plan) -> usize {
        let (Design { hardware, .. }, n) = (plan.design, plan.reach.max_n);
        let uplink = plan.reach.links[Channel::Uci as usize];
        let longest = Self {
            n,
            encoded: if uplink { n } else { 164 },
            words: (0..n.ilog2())
                .map(|level| (n >> level) * (1_usize << level).div_ceil(hardware.lanes))
                .sum(),
            blocks: 1 + usize::from(uplink),
            beats: plan.max_a().div_ceil(hardware.bits_per_beat),
            columns: columns(plan.reach.max_e.min(MAX_SENT)),
            ..Self::of(plan.design)
        };
        CONTROL + setup(uplink) + longest.planning() + longest.latency(longest.size)
    }

    /// From the start of a new size's first block until its tables are ready.
    pub(super) fn planning(&self) -> usize {
        self.n.max(if self.uplink { 0 } else { 256 }) + self.n + 15
    }

    /// From a block's last LLR until it is offered to the cores.
    pub(super) fn scaling(&self) -> usize {
        49 + self.meter + self.n + scale_search::TRIALS.len()
    }

    /// From the start of a block until it is offered, if its LLRs are all there.
    fn loading(&self) -> usize {
        REST * self.columns.len() + self.columns[self.columns.len() - 1] - 1 + self.scaling()
    }

    /// From the cores taking a block until it waits for the output, if it ends after `runs` members.
    /// `hopeless` has the clocks at which turns become so, where they are known.
    pub(super) fn search(&self, runs: usize, hopeless: &[Option<usize>]) -> usize {
        let (Hardware { interleave, cores, .. }, last) = (self.hardware, runs - 1);
        let (turns, slot, core) =
            (runs.div_ceil(cores * interleave), last / cores % interleave, last % cores);
        // A turn runs while the one before is checked.
        let (mut elapsed, mut check, mut bits) = (2, 0, 0);
        for turn in 0..turns {
            let lost_at = hopeless.get(turn).copied().flatten();
            let cut = |at: usize| (at + core_clocks(self.hardware).1 + HOPELESS).div_ceil(interleave);
            let words = lost_at.map_or(self.words, cut).min(self.words);
            elapsed += (interleave * (words + 1) + CORE + 2).max(check);
            bits = lost_at.map_or(self.encoded, |_| SKIMMED);
            check = interleave * bits + select(self.hardware) + 2;
        }
        elapsed + (slot + 1) * bits + core + 11
    }

    /// From the output being free until a block's payload is in it.
    pub(super) fn extraction(&self) -> usize {
        self.encoded + select(self.hardware) + 2
    }

    /// From the cores taking a block until they can take the next, if no turn is hopeless.
    fn decoding(&self, runs: usize) -> usize {
        self.search(runs, &[]) + self.extraction() + 1
    }

    /// From the first input beat to the last output beat, both included, for a size that is planned already.
    pub(super) fn latency(&self, runs: usize) -> usize {
        let later = (self.blocks - 1) * self.decoding(runs).max(self.loading() + 1);
        self.loading() + later + self.decoding(runs) + BEAT * self.beats - 1
    }

    pub(super) fn timing(&self) -> Timing {
        let (decoding, loading) = (self.decoding(self.size), self.loading() + 1);
        let sending = self.extraction() + BEAT * self.beats + 1;
        let turn_ends: Vec<usize> =
            (1..=self.size).map(|runs| self.blocks * (self.scaling() + self.search(runs, &[]))).collect();
        Timing {
            decode_cycles: turn_ends[self.size - 1],
            latency_cycles: self.latency(self.size),
            interval_cycles: decoding.max(loading + CONTROL).max(sending)
                + (self.blocks - 1) * decoding.max(loading),
            turn_ends,
            members_per_turn: 1,
        }
    }
}

/// Where the columns end in the triangle of TS 38.212 clause 5.4.1.3, whose rows are filled with `sent` bits.
fn columns(sent: usize) -> Vec<usize> {
    let side = (8 * sent - 7).isqrt().div_ceil(2);
    let height =
        |column| (0..side - column).filter(|row| row * (2 * side + 1 - row) / 2 + column < sent).count();
    let ends = (0..side).scan(0, |end, column| {
        *end += height(column);
        Some(*end)
    });
    ends.collect()
}
