//! The first branching member on one block, with the values of a node side by side in the lanes (intra-frame SIMD).
//!
//! That member never goes against an LLR, so it is plain SC and needs no group. It ends most blocks, in a fraction of
//! the time that a pass of 64 members takes.

use fearless_simd::prelude::*;
use fearless_simd::{i8x16, mask8x16, u8x16, u32x4};

use super::program::{Action, Instruction, Program};
use crate::code::transform;
use crate::decode::members::schedule::Leaf;
use crate::link::rnti::{CrcResult, RNTI_BITS};
use crate::link::{Block, Link};
use crate::simd::TILE;

type Tile = [u8; TILE];

/// A block's checks as one linear map, with a bit for each, the last one's lowest.
#[derive(Clone)]
struct Syndrome {
    constant: u64,
    /// Each index of u that a check reads, and which checks those are.
    terms: Vec<(usize, u64)>,
}

impl Syndrome {
    fn of(block: &Block, n: usize) -> Self {
        let (mut constant, mut masks) = (0, vec![0u64; n]);
        for (bit, check) in (0..u64::BITS).zip(block.checks.iter().rev()) {
            constant |= u64::from(check.constant) << bit;
            check.terms.iter().chain([&check.index]).for_each(|&index| masks[index] ^= 1 << bit);
        }
        assert!(block.checks.len() <= u64::BITS as usize, "no link has so many checks");
        Self { constant, terms: masks.into_iter().enumerate().filter(|&(_, mask)| mask != 0).collect() }
    }
}

#[derive(Clone)]
pub(crate) struct IntraFrameCore {
    limit: i8,
    systematic: bool,
    syndromes: Vec<Syndrome>,
    /// The LLRs of the current node of each size, from its [`first_tile`] on.
    llrs: Vec<Tile>,
    /// The partial sums, and after a pass the [uncovered](Link::uncover) word. An entry has a tile's bits, the first lowest.
    word: Vec<u16>,
}

/// A node of less than a tile has one to itself, and its spare lanes hold anything.
fn first_tile(size: usize) -> usize {
    if size <= TILE { size.ilog2() as usize } else { TILE.ilog2() as usize - 1 + size / TILE }
}

/// The lowest `size` bits, of up to a tile's.
fn low_bits(size: usize) -> u16 {
    u16::MAX >> TILE.saturating_sub(size)
}

#[inline(always)]
fn load<S: Simd>(simd: S, tile: &Tile) -> i8x16<S> {
    u8x16::load_array_ref(simd, tile).bitcast()
}

/// What stays in registers during a pass.
struct Pass<S: Simd> {
    simd: S,
    lanes: u8x16<S>,
    limit: i8x16<S>,
    penalty: u32x4<S>,
}

impl<S: Simd> Pass<S> {
    /// Adds the magnitudes of those among the first `size` lanes that are negative.
    #[inline(always)]
    fn penalize(&mut self, llrs: i8x16<S>, size: usize) {
        let against: u8x16<S> = (-llrs).max(0).bitcast();
        let own = self.lanes.simd_lt(size.min(TILE) as u8).select(against, u8x16::splat(self.simd, 0));
        self.penalty += own.pairwise_widening_add().pairwise_widening_add();
    }

    /// One tile of a node's child, from those of the node's halves and from the left child's `bits`.
    #[inline(always)]
    fn child(&mut self, action: Action, [a, b]: [i8x16<S>; 2], bits: u16, half: usize) -> Tile {
        let llrs = match action {
            Action::F | Action::RootF => a.min(b).max(-a.max(b)),
            Action::FrozenLeft => {
                self.penalize(a.min(b).max(-a.max(b)), half);
                a.saturating_add(b).min(self.limit).max(-self.limit)
            }
            _ => {
                let signed = mask8x16::from_bitmask(self.simd, bits.into()).select(-a, a);
                signed.saturating_add(b).min(self.limit).max(-self.limit)
            }
        };
        llrs.to_bytes().into()
    }

    #[inline(always)]
    fn descend(&mut self, action: Action, llrs: &mut [Tile], word: &[u16], size: usize, offset: usize) {
        let (below, node) = llrs.split_at_mut(first_tile(size));
        if size <= TILE {
            let both = load(self.simd, &node[0]);
            let halves = [both, both.swizzle_dyn_within_blocks((self.lanes + size as u8 / 2) & 15)];
            below[below.len() - 1] =
                self.child(action, halves, word[offset / TILE] >> (offset % TILE), size / 2);
            return;
        }
        let (first, second) = node[..size / TILE].split_at(size / TILE / 2);
        let inputs = first.iter().zip(second).zip(&word[offset / TILE..]);
        for (tile, ((a, b), &bits)) in below[first_tile(size / 2)..].iter_mut().zip(inputs) {
            *tile = self.child(action, [load(self.simd, a), load(self.simd, b)], bits, TILE);
        }
    }

    /// Gives every bit of a leaf of up to a tile the same `value`, whatever it costs. Returns those bits.
    #[inline(always)]
    fn repeat(&mut self, node: &Tile, size: usize, value: bool) -> u16 {
        let sign = i8x16::splat(self.simd, -i8::from(value));
        self.penalize((load(self.simd, node) ^ sign) - sign, size);
        low_bits(size) * u16::from(value)
    }
}

impl IntraFrameCore {
    pub(crate) fn new(link: &Link, limit: i32) -> Self {
        let n = link.code().n();
        Self {
            limit: limit as i8,
            systematic: link.systematic,
            syndromes: link.blocks.iter().map(|block| Syndrome::of(block, n)).collect(),
            llrs: vec![[0; TILE]; first_tile(n) + n.div_ceil(TILE)],
            word: vec![0; n.div_ceil(TILE)],
        }
    }

    /// Decodes the values that `record` starts with, and returns the penalty.
    #[inline(always)]
    pub(crate) fn run<S: Simd>(&mut self, simd: S, program: &Program, record: &[Tile]) -> u32 {
        let (llrs, word) = (&mut self.llrs[..], &mut self.word[..]);
        llrs[first_tile(program.table.len())..].copy_from_slice(&record[..word.len()]);
        word.fill(0);
        let lanes = u8x16::from_fn(simd, |lane| lane as u8);
        let mut pass =
            Pass { simd, lanes, limit: i8x16::splat(simd, self.limit), penalty: u32x4::splat(simd, 0) };
        for &Instruction { action, size, offset } in &program.instructions {
            let (size, offset) = (size as usize, offset as usize);
            let (entry, shift) = (offset / TILE, offset % TILE);
            match action {
                Action::Load => {}
                // Each gets a copy of `descend` that has no choice left in its loop.
                Action::F | Action::RootF => pass.descend(Action::F, llrs, word, size, offset),
                Action::G | Action::RootG => pass.descend(Action::G, llrs, word, size, offset),
                Action::FrozenLeft => pass.descend(Action::FrozenLeft, llrs, word, size, offset),
                Action::Combine | Action::Copy if size <= TILE => {
                    word[entry] ^= word[entry] >> (size / 2) & low_bits(size / 2) << shift;
                }
                Action::Combine | Action::Copy => {
                    let (left, right) = word[entry..][..size / TILE].split_at_mut(size / TILE / 2);
                    left.iter_mut().zip(right).for_each(|(left, right)| *left ^= *right);
                }
                Action::Leaf(Leaf::Rate0) => {
                    for tile in &llrs[first_tile(size)..][..size.div_ceil(TILE)] {
                        pass.penalize(load(simd, tile), size);
                    }
                }
                Action::Leaf(Leaf::Rate1) | Action::SplitWeakest => {
                    let node = &llrs[first_tile(size)..][..size.div_ceil(TILE)];
                    for (tile, bits) in node.iter().zip(&mut word[entry..]) {
                        *bits |= (load(simd, tile).simd_le(0).to_bitmask() as u16 & low_bits(size)) << shift;
                    }
                }
                Action::SplitRepetition => {
                    let node = &llrs[first_tile(size)];
                    let sum: i32 = node[..size].iter().map(|&llr| i32::from(llr.cast_signed())).sum();
                    word[entry] |= pass.repeat(node, size, sum <= 0) << shift;
                }
                Action::Forced(number) => {
                    let taps = program.taps[usize::from(number)].iter();
                    let value = taps.fold(false, |sum, &tap| sum ^ bit(word, tap));
                    word[entry] |= pass.repeat(&llrs[first_tile(size)], size, value) << shift;
                }
                Action::Leaf(_) | Action::LeafPair(..) => {
                    unreachable!("branching members have no such leaves")
                }
            }
        }
        if !self.systematic {
            for (half, lower) in [(1, 0x5555), (2, 0x3333), (4, 0x0f0f), (8, 0x00ff)] {
                word.iter_mut().for_each(|bits| *bits ^= *bits >> half & lower);
            }
            transform(word);
        }
        pass.penalty.reduce_sum()
    }

    /// [`Link::check`] on the last pass's word, and the RNTI that it shows.
    #[inline(always)]
    pub(crate) fn check(&self, link: &Link, block: usize) -> (CrcResult, u16) {
        let Syndrome { constant, terms } = &self.syndromes[block];
        let failing = terms
            .iter()
            .fold(*constant, |sum, &(index, mask)| sum ^ (mask * u64::from(bit(&self.word, index))));
        let Some(rntis) = &link.rntis else {
            return (CrcResult { holds: failing == 0, for_other_rnti: false }, 0);
        };
        let (is_valid, rnti) = (failing >> RNTI_BITS == 0, failing as u16 ^ rntis.first());
        let is_ours = rntis.contains(rnti);
        (CrcResult { holds: is_valid && is_ours, for_other_rnti: is_valid && !is_ours }, rnti)
    }

    /// The last pass's u at `places`.
    #[inline(always)]
    pub(crate) fn take(&self, places: &[usize], bits: &mut [bool]) {
        bits.iter_mut().zip(places).for_each(|(own, &index)| *own = bit(&self.word, index));
    }
}

#[inline(always)]
fn bit(word: &[u16], index: usize) -> bool {
    word[index / TILE] >> (index % TILE) & 1 == 1
}
