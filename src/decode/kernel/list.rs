//! The baseline: a list decoder (Tal and Vardy, 2015) with the min-sum path metric on LLRs (Balatsoukas-Stimming,
//! Bastani Parizi and Burg, 2015). With a CRC, the best path that passes it wins. It decodes one frame at a time, with
//! one path in each lane.
//!
//! Paths are never copied. Each node hands its parent a shuffle that says which lane every surviving path came
//! from, and the parent applies it to the rows that it reads.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, mask32x16, u32x16};

use super::Outcomes;
use crate::channel::{BATCH, Batch, GROUP};
use crate::decode::Schedule;
use crate::decode::members::kernel::arithmetic::f;
use crate::decode::rate_recovery::inter_frame::{self as rate_recovery, sent_rows};
use crate::decode::scaling::inter_frame::set_shortened;
use crate::decode::schedule::{Leaf, Op, Step};
use crate::link::Link;
use crate::simd::{Isa, Row};

pub(crate) const MAX_LIST: usize = 64;
const SIGN: u32 = 1 << 31;

#[derive(Clone)]
pub(crate) struct List {
    isa: Isa,
    size: usize,
    link: Link,
    schedule: Schedule,
    /// For each index, a bit for each parity check of which it is a term.
    terms: Vec<u32>,
    /// The n LLRs of 16 frames, and the u of every path.
    channel: Vec<Row>,
    u: Vec<u64>,
    /// As in a core, with one row per 16 paths for each value. A bit is the sign of a float.
    llrs: Vec<Row>,
    bits: Vec<Row>,
    /// A list counts as one member that runs once.
    outcomes: Outcomes,
}

/// For each lane, the byte offsets of the lane that it takes over.
type Shuffle<S, const C: usize> = [u32x16<S>; C];

/// The byte offsets of `lane` in a row of floats.
fn offsets(lane: usize) -> u32 {
    0x0302_0100 + 0x0404_0404 * lane as u32
}

#[inline(always)]
fn load<S: Simd, const C: usize>(simd: S, rows: &[Row; C]) -> [u32x16<S>; C] {
    let mut vectors = [u32x16::splat(simd, 0); C];
    for (vector, row) in vectors.iter_mut().zip(rows) {
        *vector = row.load(simd);
    }
    vectors
}

#[inline(always)]
fn shuffled<S: Simd, const C: usize>(values: [u32x16<S>; C], by: &Option<Shuffle<S, C>>) -> [u32x16<S>; C] {
    let Some(shuffle) = by else { return values };
    let mut result = values;
    for (result, &shuffle) in result.iter_mut().zip(shuffle) {
        let within = (shuffle & 0x3f3f_3f3f).to_bytes();
        *result = values[0].swizzle_dyn(within);
        for (part, values) in values.iter().enumerate().skip(1) {
            *result = (shuffle >> 30).simd_eq(part as u32).select(values.swizzle_dyn(within), *result);
        }
    }
    result
}

/// The first lane that holds `value`, as a mask.
#[inline(always)]
fn find<S: Simd, const C: usize>(values: &[f32x16<S>; C], value: f32) -> u64 {
    let mut mask = 0;
    for (part, values) in values.iter().enumerate() {
        mask |= values.simd_eq(value).to_bitmask() << (16 * part);
    }
    mask & mask.wrapping_neg()
}

/// The paths at one decision.
struct Fork<S: Simd, const C: usize> {
    /// Penalties, infinite for a path that does not exist yet.
    penalties: [f32x16<S>; C],
    /// What the other decision would add.
    margins: [f32x16<S>; C],
    decisions: [u32x16<S>; C],
}

impl<S: Simd, const C: usize> Fork<S, C> {
    /// Keeps the best `size` of the 2 `size` continuations: while some path's other decision beats the worst path,
    /// it takes that path's lane.
    #[inline(always)]
    fn prune(&mut self, simd: S, size: usize, identity: Shuffle<S, C>) -> Option<Shuffle<S, C>> {
        let (mut kept, mut others, mut shuffle) = (self.penalties, self.penalties, identity);
        let mut taken = 0;
        for part in 0..C {
            let used = mask32x16::from_bitmask(simd, u64::MAX >> (64 - size) >> (16 * part));
            kept[part] = used.select(kept[part], f32x16::splat(simd, -1.0));
            others[part] += self.margins[part];
        }
        loop {
            let (mut worst, mut best) = (kept[0], others[0]);
            for part in 1..C {
                (worst, best) = (worst.max(kept[part]), best.min(others[part]));
            }
            let (worst, best) = (worst.reduce_max(), best.reduce_min());
            if best >= worst {
                break;
            }
            let (to, from) = (find(&kept, worst), find(&others, best));
            let origin = u32x16::splat(simd, offsets(from.trailing_zeros() as usize));
            for part in 0..C {
                let to = mask32x16::from_bitmask(simd, to >> (16 * part));
                let from = mask32x16::from_bitmask(simd, from >> (16 * part));
                self.penalties[part] = to.select(f32x16::splat(simd, best), self.penalties[part]);
                kept[part] = to.select(f32x16::splat(simd, -1.0), kept[part]);
                others[part] = from.select(f32x16::splat(simd, f32::INFINITY), others[part]);
                shuffle[part] = to.select(origin, shuffle[part]);
            }
            taken |= to;
        }
        let shuffle = (taken != 0).then_some(shuffle);
        self.decisions = shuffled(self.decisions, &shuffle);
        for (part, decisions) in self.decisions.iter_mut().enumerate() {
            *decisions =
                mask32x16::from_bitmask(simd, taken >> (16 * part)).select(*decisions ^ SIGN, *decisions);
        }
        shuffle
    }
}

impl List {
    /// A decoder of `size` paths, from 1 to [`MAX_LIST`].
    pub(crate) fn new(isa: Isa, link: &Link, size: usize) -> Self {
        let (n, checks) = (link.code().n(), &link.parity_checks);
        // Only these sub-codes have so few words that all are tried.
        let schedule =
            Schedule::with_leaves(link.code(), |leaf, _| matches!(leaf, Leaf::Rate0 | Leaf::Repetition));
        let terms = |index| {
            (0..).zip(checks).map(|(bit, check)| u32::from(check.terms.contains(&index)) << bit).sum()
        };
        let rows = n * size.div_ceil(16).next_power_of_two();
        Self {
            isa,
            size,
            link: link.clone(),
            schedule,
            terms: (0..n).map(terms).collect(),
            channel: vec![Row::ZERO; n],
            u: vec![0; n],
            llrs: vec![Row::ZERO; 2 * rows],
            bits: vec![Row::ZERO; rows],
            outcomes: Outcomes {
                runs: [link.blocks.len(); BATCH],
                wins: vec![u64::MAX],
                ..Outcomes::new(link, 1)
            },
        }
    }

    /// Decodes the first `frames` of `batch`.
    pub(crate) fn decode(&mut self, batch: &Batch, frames: usize) -> &Outcomes {
        let level = self.isa.level;
        self.outcomes.words.fill(0);
        self.outcomes.penalties.fill(0);
        (self.outcomes.accepted, self.outcomes.checks) = (self.link.crc.map_or(0, |_| u64::MAX), [0; BATCH]);
        for (block, frame) in
            (0..self.link.blocks.len()).flat_map(|block| (0..frames).map(move |frame| (block, frame)))
        {
            if frame.is_multiple_of(GROUP) {
                let sent = sent_rows(&self.link, batch, block, frame / GROUP);
                dispatch!(level, simd => {
                    rate_recovery::float(simd, &self.link, sent, &mut self.channel);
                    set_shortened(simd, &self.link, &mut self.channel);
                });
            }
            match self.size {
                ..=16 => dispatch!(level, simd => self.pass::<_, 1>(simd, block, frame)),
                17..=32 => dispatch!(level, simd => self.pass::<_, 2>(simd, block, frame)),
                _ => dispatch!(level, simd => self.pass::<_, 4>(simd, block, frame)),
            }
        }
        &self.outcomes
    }

    #[inline(always)]
    fn pass<S: Simd, const C: usize>(&mut self, simd: S, block: usize, frame: usize) {
        let (llrs, all_bits) = (self.llrs.as_chunks_mut::<C>().0, self.bits.as_chunks_mut::<C>().0);
        for (rows, channel) in llrs[self.channel.len()..].iter_mut().zip(&self.channel) {
            for row in rows {
                row.store(f32x16::splat(simd, channel.float(frame % GROUP)));
            }
        }
        let zero = f32x16::splat(simd, 0.0);
        let mut identity = [u32x16::from_fn(simd, offsets); C];
        for (part, identity) in identity.iter_mut().enumerate() {
            *identity += offsets(16 * part) - offsets(0);
        }
        let mut penalties = [zero + f32::INFINITY; C];
        penalties[0][0] = 0.0;
        // Each path's running sum of every parity check, a bit for each.
        let (checks, mut sums) = (&self.link.parity_checks, [zero.to_bits(); C]);
        // The shuffle of the node that has just ended, and those of the left children whose siblings are under way.
        let mut last: Option<Shuffle<S, C>> = None;
        let mut lefts = [last; usize::BITS as usize / 2];
        for &Step { op, level, offset } in self.schedule.steps() {
            let (size, half) = (1 << level, (1 << level) / 2);
            let (child, node) = llrs[half..2 * size].split_at_mut(size - half);
            let bits = &mut all_bits[offset..offset + size];
            match op {
                Op::F => {
                    let (a, b) = node.as_flattened().split_at(half * C);
                    for ((a, b), row) in a.iter().zip(b).zip(child.as_flattened_mut()) {
                        row.store(f::<S, f32x16<S>>(a.load(simd), b.load(simd)));
                    }
                }
                Op::G => {
                    lefts[level] = last;
                    for (((a, b), bits), rows) in node.iter().zip(&node[half..]).zip(&*bits).zip(child) {
                        let (a, b) = (shuffled(load(simd, a), &last), shuffled(load(simd, b), &last));
                        for part in 0..C {
                            let signed: f32x16<S> =
                                (a[part] ^ bits[part].load::<S, u32x16<S>>(simd)).bitcast();
                            rows[part].store(signed + b[part].bitcast::<f32x16<S>>());
                        }
                    }
                }
                Op::Combine => {
                    let (left, right) = bits.split_at_mut(half);
                    for (left, right) in left.iter_mut().zip(right) {
                        let (moved, right) = (shuffled(load(simd, left), &last), load(simd, right));
                        for part in 0..C {
                            left[part].store(moved[part] ^ right[part]);
                        }
                    }
                    if let Some(left) = lefts[level] {
                        last = Some(shuffled(left, &last));
                    }
                }
                Op::Leaf(leaf) => {
                    let forced = checks.iter().position(|check| check.index == offset + size - 1);
                    let mut fork = Fork { penalties, margins: [zero; C], decisions: [zero.to_bits(); C] };
                    for part in 0..C {
                        let (mut if_zero, mut if_one) = (zero, zero);
                        for rows in &*node {
                            let llr: f32x16<S> = rows[part].load(simd);
                            (if_zero, if_one) = (if_zero - llr.min(zero), if_one + llr.max(zero));
                        }
                        if leaf == Leaf::Rate0 {
                            fork.penalties[part] += if_zero;
                        } else if let Some(check) = forced {
                            fork.decisions[part] = (sums[part] >> check as u32) << 31;
                            fork.penalties[part] += fork.decisions[part].simd_eq(0).select(if_zero, if_one);
                        } else {
                            fork.penalties[part] += if_zero.min(if_one);
                            fork.margins[part] = (if_zero - if_one).abs();
                            fork.decisions[part] = if_one.simd_le(if_zero).select(-zero, zero).to_bits();
                        }
                    }
                    let is_free = leaf != Leaf::Rate0 && forced.is_none();
                    last = if is_free { fork.prune(simd, self.size, identity) } else { None };
                    if is_free && !checks.is_empty() {
                        sums = shuffled(sums, &last);
                        for (sums, decisions) in sums.iter_mut().zip(fork.decisions) {
                            *sums ^= (decisions >> 31) * self.terms[offset + size - 1];
                        }
                    }
                    penalties = fork.penalties;
                    for rows in bits {
                        for (row, decisions) in rows.iter_mut().zip(fork.decisions) {
                            row.store(decisions);
                        }
                    }
                }
            }
        }
        let mut failing = u64::MAX;
        if self.link.crc.is_some() {
            for (u, rows) in self.u.iter_mut().zip(&*all_bits) {
                *u = 0;
                for (part, bits) in load(simd, rows).into_iter().enumerate() {
                    *u |= bits.simd_ne(0).to_bitmask() << (16 * part);
                }
            }
            self.link.uncover(&mut self.u);
            failing = !self.link.check(block, &self.u).holds;
        }
        // The bits of penalties sort as they do. A path that never came to exist has an infinite one.
        let rank = |path: usize| (failing >> path & 1 == 1, penalties[path / 16][path % 16].abs().to_bits());
        let paths = || (0..self.size).filter(|&path| rank(path).1 < f32::INFINITY.to_bits());
        let best = paths().min_by_key(|&path| rank(path)).unwrap_or(0);
        let (fails, penalty) = rank(best);
        let sum = &mut self.outcomes.penalties[frame];
        *sum = (f32::from_bits(*sum) + f32::from_bits(penalty)).to_bits();
        self.outcomes.accepted &= !(u64::from(fails) << frame);
        if self.link.crc.is_some() {
            // The CRC sees the paths in the order of their penalties, until one passes.
            self.outcomes.checks[frame] += paths().filter(|&path| fails || rank(path).1 <= penalty).count();
        }
        for (word, rows) in self.outcomes.words[block * self.u.len()..].iter_mut().zip(all_bits) {
            *word |= u64::from(rows[best / 16].float(best % 16).is_sign_negative()) << frame;
        }
    }
}
