//! The AXI4-Stream ports: their widths, and their values in one clock.

use crate::decode::fixed::Outcome;
use crate::decode::selection::Selector;
use crate::design::Design;

/// The shape of a decoder's ports.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ports {
    pub(crate) n: usize,
    pub(crate) k: usize,
    pub(crate) llrs_per_beat: usize,
    /// Bits of one LLR in `s_axis_tdata`.
    pub(crate) lane_bits: usize,
    pub(crate) bits_per_beat: usize,
    /// The width of `m_axis_tuser`.
    pub(crate) user_bits: usize,
    /// There is a CRC, so `m_axis_tuser[1]` can be high.
    pub(crate) checked: bool,
}

impl Ports {
    pub(crate) fn of(design: &Design) -> Self {
        Self {
            n: design.link.e(),
            k: design.link.k(),
            llrs_per_beat: design.hardware.llrs_per_beat,
            lane_bits: if design.format.channel_bits > 8 { 16 } else { 8 },
            bits_per_beat: design.hardware.bits_per_beat,
            user_bits: if design.hardware.rntis().is_some() { 64 } else { 48 },
            checked: design.selection.is_checked(),
        }
    }

    pub(crate) fn input_beats(&self) -> usize {
        self.n.div_ceil(self.llrs_per_beat)
    }

    pub(crate) fn output_beats(&self) -> usize {
        self.k.div_ceil(self.bits_per_beat)
    }

    /// The width of `s_axis_tdata`.
    pub(crate) fn input_bits(&self) -> usize {
        self.llrs_per_beat * self.lane_bits
    }

    /// The width of `m_axis_tdata`.
    pub(crate) fn output_bits(&self) -> usize {
        self.bits_per_beat.next_multiple_of(8)
    }

    /// The largest value that a lane of `s_axis_tdata` can carry; the smallest is its complement.
    pub(crate) fn lane_max(&self) -> i32 {
        (1 << (self.lane_bits - 1)) - 1
    }
}

/// What the outside drives in one clock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Inputs {
    /// `aresetn` is low.
    pub(crate) reset: bool,
    pub(crate) s_data: Vec<i32>,
    pub(crate) s_valid: bool,
    pub(crate) s_last: bool,
    pub(crate) m_ready: bool,
}

/// What the decoder drives in one clock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Outputs {
    pub(crate) s_ready: bool,
    /// `None` while `m_axis_tvalid` is low.
    pub(crate) beat: Option<Beat>,
}

/// One beat of a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Beat {
    /// The message bits, without the padding.
    pub(crate) bits: Vec<bool>,
    pub(crate) last: bool,
    pub(crate) user: User,
}

/// The fields of `m_axis_tuser`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct User {
    pub(crate) misframed: bool,
    pub(crate) accepted: bool,
    pub(crate) winner: usize,
    pub(crate) penalty: u32,
}

impl User {
    /// Of the winner that `selector` holds.
    pub(crate) fn selected(selector: &Selector, misframed: bool) -> Self {
        Self {
            misframed,
            accepted: selector.is_accepted(),
            winner: selector.winner,
            penalty: selector.penalty,
        }
    }

    pub(crate) fn of(outcome: &Outcome, misframed: bool) -> Self {
        Self { misframed, accepted: outcome.accepted, winner: outcome.winner, penalty: outcome.penalty }
    }

    pub(crate) fn bits(self) -> u64 {
        u64::from(self.penalty) << 16
            | (self.winner as u64) << 8
            | u64::from(self.accepted) << 1
            | u64::from(self.misframed)
    }
}

/// A decoder as its ports see it. A new one has just been reset.
pub(crate) trait CycleModel {
    /// Returns the outputs during a clock with these inputs, and takes the rising edge that ends it.
    fn clock(&mut self, inputs: &Inputs) -> Outputs;
}
