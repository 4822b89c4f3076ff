//! What a kernel made of a batch of 64 frames.

use serde::{Deserialize, Serialize};

use crate::channel::BATCH;
use crate::decode::output::Verdict;
use crate::link::Link;

/// How many values saturated, and out of how many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Saturated {
    pub(crate) channel: [u64; 2],
    pub(crate) g: [u64; 2],
    pub(crate) metric: [u64; 2],
}

impl Saturated {
    pub(crate) fn add(&mut self, other: &Self) {
        let sum = |a: [u64; 2], b: [u64; 2]| [a[0] + b[0], a[1] + b[1]];
        (self.channel, self.g) = (sum(self.channel, other.channel), sum(self.g, other.g));
        self.metric = sum(self.metric, other.metric);
    }
}

/// What became of each frame of a batch, as in a [`Verdict`].
#[derive(Clone)]
pub(crate) struct Outcomes {
    /// The winner's codeword in each block, in the channel's order.
    pub(crate) words: Vec<u64>,
    /// LSBs, or the bits of an `f32`.
    pub(crate) penalties: [u32; BATCH],
    pub(crate) accepted: u64,
    pub(crate) runs: [usize; BATCH],
    pub(crate) checks: [usize; BATCH],
    /// The frames in which a winner's metric saturated.
    pub(crate) saturated: u64,
    /// For each member, the frames in whose first block it beat all before it. The last to do so won.
    pub(super) wins: Vec<u64>,
}

impl Outcomes {
    pub(super) fn new(link: &Link, members: usize) -> Self {
        Self {
            words: vec![0; link.blocks.len() * link.code().n()],
            penalties: [0; BATCH],
            accepted: 0,
            runs: [0; BATCH],
            checks: [0; BATCH],
            saturated: 0,
            wins: vec![0; members],
        }
    }

    /// All but its RNTI, which follows from its word.
    pub(crate) fn verdict(&self, frame: usize) -> Verdict {
        Verdict {
            winner: self
                .wins
                .iter()
                .rposition(|wins| wins >> frame & 1 == 1)
                .expect("the first member wins at first"),
            penalty: self.penalties[frame],
            runs: self.runs[frame],
            checks: self.checks[frame],
            refused: self.accepted >> frame & 1 == 0,
            rnti: 0,
        }
    }

    /// For a frame that no member has won yet.
    pub(super) fn set_verdict(&mut self, frame: usize, verdict: Verdict) {
        (self.penalties[frame], self.runs[frame], self.checks[frame]) =
            (verdict.penalty, verdict.runs, verdict.checks);
        self.wins[verdict.winner] |= 1 << frame;
        self.accepted |= u64::from(!verdict.refused) << frame;
    }
}
