//! From a frame's size to the clocks that each part of the decoder takes over it. Each constant names the Verilog module
//! whose latency it is.

use super::Plan;
use crate::decode::scaling::scale_search;
use crate::decode::schedule::{Op, Step};
use crate::design::{Design, Hardware};
use crate::hardware::blocks::rival_count_clocks;
use crate::hardware::library::core_clocks;
use crate::hardware::{Ports, Timing};
use crate::link::nr::{Channel, MAX_SENT};

/// `frame_control`, from a control word of the size before to the start of its first block.
pub(super) const CONTROL: usize = 4;
/// `size_constants`, over a new size.
pub(super) const DOWNLINK_SETUP: usize = 52;
pub(super) const UPLINK_SETUP: usize = 140;
/// `frozen_set` and `decoding_tables`, each beyond a clock for every index.
const FROZEN_SET: usize = 9;
const DECODING_TABLES: usize = 5;
/// On the downlink, `frozen_set` also reads this many entries of the interleaver's ROM.
const INTERLEAVER_ROM: usize = 256;
/// `deinterleave_address`, before a block's first LLR and after each column of the uplink's triangle.
pub(super) const PAUSE: usize = 3;
/// `circular_buffer`, from a block's last LLR to its sum.
const BUFFER_SUM: usize = 7;
/// `llr_shift`, until its first value.
const LLR_SHIFT: usize = 11;
/// `scale_search`, from the last value, beyond a clock for each trial.
const SCALE_SEARCH: usize = 13;
/// What `front_end` allows for all that follows from the scale.
const THRESHOLDS_AND_LIMITS: usize = 17;
/// `frame_control` or `turn_scheduler`, from an event to the state that follows.
const NEXT_STATE: usize = 1;
/// `turn_scheduler`, from an event through that state to the pulse that starts a turn or a read.
pub(super) const NEXT_START: usize = NEXT_STATE + 1;
/// `core_with_crc`, from a turn's last word until it has left.
pub(super) const CORE: usize = 20;
/// `early_termination`, from the penalty that makes a turn hopeless until `tree_sequencer` can end it.
const EARLY_TERMINATION: usize = 6;
/// `bit_reader`, from asking for a bit until `crc_serial` has it.
const BIT_READER: usize = 5;
/// `core_scan`, from there until it has taken the first core's word.
const SELECTOR: usize = 5;
/// What `counted_checks` adds to that.
const COUNTED_CHECKS: usize = 1;
/// `payload_output`, from a result being whole to its first beat, and from each beat to the next.
pub(super) const BEAT: usize = 3;

/// The least K, which is all that is read of each member in a hopeless turn.
pub(super) const MIN_K: usize = 18;
/// The largest K on the downlink: the length of the interleaver of TS 38.212 clause 5.3.1.1.
const MAX_DOWNLINK_K: usize = 164;

/// What a new size adds to [`CONTROL`], which has one clock of waiting for `size_constants` already.
pub(super) fn setup(uplink: bool) -> usize {
    (if uplink { UPLINK_SETUP } else { DOWNLINK_SETUP }) - 1
}

/// `scale_estimate_serial` multiplies, and then may shift out every bit that a core's magnitude does not hold. Or it
/// may double the least estimate that is not zero until it fills such a magnitude.
pub(super) fn scale_estimate(plan: Plan) -> usize {
    const MULTIPLY: usize = 16;
    const START_AND_SPARE: usize = 3;
    /// A factor is at least 2^6, so the least estimate is 2^-10 and is 1/2 after so many doublings.
    const DOUBLINGS_BELOW_THE_POINT: usize = 9;
    let magnitude_bits = plan.design.format.internal_bits as usize - 1;
    let most_doublings = if plan.has.scale_up { DOUBLINGS_BELOW_THE_POINT + magnitude_bits } else { 0 };
    MULTIPLY + most_doublings.max(plan.sum_bits() - magnitude_bits) + START_AND_SPARE
}

/// From a turn's last bit being read until the selector has taken every core's word.
pub(super) fn select(plan: Plan) -> usize {
    BIT_READER + SELECTOR + COUNTED_CHECKS * usize::from(plan.has.checks) + plan.design.hardware.cores
}

/// The words that a step puts into a core. Leaves and partial sums take none of their own.
pub(super) fn words(step: &Step, lanes: usize) -> usize {
    if matches!(step.op, Op::F | Op::G) { (1_usize << (step.level - 1)).div_ceil(lanes) } else { 0 }
}

#[derive(Clone)]
pub(super) struct Clocks {
    hardware: Hardware,
    scale_estimate: usize,
    select: usize,
    /// What a block takes beyond [`Self::members`] if its winner passes, but was not shown as a leader.
    pub(super) rival_count: usize,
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
            scale_estimate: scale_estimate(Plan::new(design)),
            select: select(Plan::new(design)),
            rival_count: design.selection.checks().map_or(0, |_| rival_count_clocks(design.members.len())),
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
        let (Design { hardware, .. }, n) = (plan.design, plan.supported.max_n);
        let uplink = plan.supported.links[Channel::Uci as usize];
        let longest = Self {
            n,
            encoded: if uplink { n } else { MAX_DOWNLINK_K },
            words: (0..n.ilog2())
                .map(|level| (n >> level) * (1_usize << level).div_ceil(hardware.lanes))
                .sum(),
            blocks: 1 + usize::from(uplink),
            beats: plan.max_a().div_ceil(hardware.bits_per_beat),
            columns: columns(plan.supported.max_e.min(MAX_SENT)),
            ..Self::of(plan.design)
        };
        CONTROL + setup(uplink) + longest.planning() + longest.latency(longest.worst_decoding())
    }

    /// From the start of a new size's first block until its tables are ready.
    pub(super) fn planning(&self) -> usize {
        let frozen_set = self.n.max(if self.uplink { 0 } else { INTERLEAVER_ROM }) + FROZEN_SET;
        frozen_set + self.n + DECODING_TABLES + NEXT_STATE
    }

    /// From a block's last LLR until it is offered to the cores.
    pub(super) fn scaling(&self) -> usize {
        let (shift, search) = (LLR_SHIFT + self.n, SCALE_SEARCH + scale_search::TRIALS.len());
        BUFFER_SUM + self.scale_estimate + shift + search + THRESHOLDS_AND_LIMITS + NEXT_STATE
    }

    /// From the start of a block until it is offered, if its LLRs are all there.
    pub(super) fn loading(&self) -> usize {
        PAUSE * self.columns.len() + self.columns[self.columns.len() - 1] - 1 + self.scaling()
    }

    /// From the cores taking a block until it waits for the output, if it ends after `runs` members.
    /// `hopeless` has the clocks at which turns become so, where they are known.
    pub(super) fn members(&self, runs: usize, hopeless: &[Option<usize>]) -> usize {
        let (Hardware { interleave, cores, .. }, last) = (self.hardware, runs - 1);
        let (turns, slot, core) =
            (runs.div_ceil(cores * interleave), last / cores % interleave, last % cores);
        // A turn runs while the one before is checked.
        let (mut elapsed, mut check, mut bits) = (NEXT_START, 0, 0);
        for turn in 0..turns {
            let lost_at = hopeless.get(turn).copied().flatten();
            let cut =
                |at: usize| (at + core_clocks(self.hardware).1 + EARLY_TERMINATION).div_ceil(interleave);
            let words = lost_at.map_or(self.words, cut).min(self.words);
            elapsed += (interleave * (words + 1) + CORE + NEXT_START).max(check);
            bits = lost_at.map_or(self.encoded, |_| MIN_K);
            check = interleave * bits + self.select + NEXT_START;
        }
        elapsed + (slot + 1) * bits + (self.select - cores) + core + NEXT_STATE
    }

    /// From the output being free until a block's payload is in it.
    pub(super) fn extraction(&self) -> usize {
        self.encoded + self.select + NEXT_START
    }

    /// From the cores taking a block until they can take the next, if no turn is hopeless.
    pub(super) fn decoding(&self, runs: usize) -> usize {
        self.members(runs, &[]) + self.extraction() + NEXT_STATE
    }

    pub(super) fn worst_decoding(&self) -> usize {
        self.decoding(self.size) + self.rival_count
    }

    /// From a frame's payload being in the output until its last beat has left.
    pub(super) fn sending(&self) -> usize {
        BEAT * self.beats
    }

    /// From the first input beat to the last output beat, both included, for a size that is planned already and
    /// blocks that each take so many clocks of `decoding`.
    pub(super) fn latency(&self, decoding: usize) -> usize {
        let later = (self.blocks - 1) * decoding.max(self.loading() + NEXT_STATE);
        self.loading() + later + decoding + self.sending() - 1
    }

    pub(super) fn timing(&self) -> Timing {
        let (decoding, loading) = (self.worst_decoding(), self.loading() + NEXT_STATE);
        let sending = self.extraction() + self.sending() + NEXT_STATE;
        let turn_ends: Vec<usize> =
            (1..=self.size).map(|runs| self.blocks * (self.scaling() + self.members(runs, &[]))).collect();
        Timing {
            decode_cycles: turn_ends[self.size - 1] + self.blocks * self.rival_count,
            latency_cycles: self.latency(decoding),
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
