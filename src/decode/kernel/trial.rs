//! A collection of frames on which single permutations are tried, for training.

use crate::channel::{BATCH, Batch};
use crate::code::Snr;
use crate::decode::members::kernel::inter_frame::Core;
use crate::decode::members::kernel::program::Program;
use crate::decode::quantization::Lanes;
use crate::decode::quantization::kernel::quantize;
use crate::decode::{Format, Member};
use crate::simd::{Isa, Row};

/// Frames in 8-bit lanes, in batches of 64.
pub(crate) struct Frames {
    n: usize,
    rows: Vec<Row>,
    sent: Vec<u64>,
    /// For each frame, the penalty of the word that was sent; 0 in the frames of [`Frames::of`].
    penalties: Vec<u32>,
}

impl Frames {
    /// With room for `frames` of length `n`.
    pub(crate) fn with_capacity(n: usize, frames: usize) -> Self {
        let rows = n * frames.div_ceil(BATCH);
        Self { n, rows: Vec::with_capacity(rows), sent: Vec::with_capacity(rows), penalties: Vec::new() }
    }

    /// Quantises `batch` so finely that it decodes almost as in float: the noise spans about 8 LSBs.
    pub(crate) fn of(batch: &Batch, snr: Snr) -> Self {
        let gain = libm::exp2(libm::log2(4.0 * snr.sigma()).round());
        let format = Format {
            channel_bits: 7,
            fraction_bits: 0,
            internal_bits: 8,
            metric_bits: 16,
            gain,
            scale_up: false,
        };
        let mut rows = vec![Row::ZERO; batch.sent.len()];
        quantize(Isa::best(), &format, Lanes::Bytes, &batch.llrs, &mut rows);
        Self { n: rows.len(), rows, sent: batch.sent.clone(), penalties: vec![0; BATCH] }
    }

    pub(crate) fn len(&self) -> usize {
        self.penalties.len()
    }

    pub(crate) fn batches(&self) -> usize {
        self.len().div_ceil(BATCH)
    }

    /// Appends a copy of one of `other`'s frames.
    pub(crate) fn push(&mut self, other: &Self, frame: usize) {
        let (from, from_lane) = (frame / BATCH * self.n, frame % BATCH);
        let (to, to_lane) = (self.len() / BATCH * self.n, self.len() % BATCH);
        self.rows.resize(to + self.n, Row::ZERO);
        self.sent.resize(to + self.n, 0);
        let mut penalty = 0;
        let source = other.rows[from..].iter().zip(&other.sent[from..]);
        for ((row, sent), (source, bits)) in self.rows[to..].iter_mut().zip(&mut self.sent[to..]).zip(source)
        {
            let (llr, bit) = (source.byte(from_lane), bits >> from_lane & 1);
            row.set_byte(to_lane, llr);
            *sent |= bit << to_lane;
            penalty += (i32::from(llr) * (2 * bit as i32 - 1)).max(0).unsigned_abs();
        }
        self.penalties.push(penalty);
    }
}

/// One core, ready to try its permutation.
pub(crate) struct Trial {
    core: Core,
    program: Program,
    penalties: [u32; BATCH],
}

impl Trial {
    pub(crate) fn new(member: &Member) -> Self {
        let core = Core::new(Isa::best(), Lanes::Bytes, i8::MAX.into(), member.code.n());
        Self { core, program: Program::new(member, false, &[]), penalties: [0; BATCH] }
    }

    /// The frames of one batch in which the core finds the word that was sent.
    pub(crate) fn solves(&mut self, frames: &Frames, batch: usize) -> u64 {
        let range = batch * frames.n..(batch + 1) * frames.n;
        self.core.run(&self.program, &frames.rows[range.clone()], &mut self.penalties, false);
        let (sent, pairs) = (&frames.sent[range], self.program.table.iter().zip(&self.core.word));
        let wrong = pairs.fold(0, |wrong, (&index, bits)| wrong | (sent[usize::from(index)] ^ bits));
        !wrong & u64::MAX >> ((batch + 1) * BATCH).saturating_sub(frames.len())
    }

    /// After [`Trial::solves`]: the frames in which the core's metric beats that of the word sent.
    pub(crate) fn beats(&self, frames: &Frames, batch: usize) -> u64 {
        let pairs = self.penalties.iter().zip(&frames.penalties[batch * BATCH..]).enumerate();
        pairs.fold(0, |mask, (lane, (own, sent))| mask | u64::from(own < sent) << lane)
    }
}
