//! One SC core, with a pass in each lane (inter-frame SIMD). Decided bits are masks: bit f of a `u64` belongs to lane f.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, i8x64, i16x32};

use super::arithmetic::{Llrs, Sum, f, flip};
use super::groups::Groups;
use super::program::{Action, Instruction, LEAF_PAIR, Program};
use crate::decode::members::schedule::Leaf;
use crate::decode::quantization::Lanes;
use crate::simd::{Isa, Row};

#[derive(Clone)]
pub(crate) struct Core {
    isa: Isa,
    lanes: Lanes,
    /// The magnitude at which g saturates.
    limit: i32,
    /// The LLRs of the current node of each size are at size..2 size.
    llrs: Vec<Row>,
    /// The last pass's codewords, in the core's own order.
    pub(crate) word: Vec<u64>,
    /// For branching members: each lane's group, which a pass changes, and its thresholds.
    pub(crate) groups: Groups,
    pub(crate) thresholds: Vec<Row>,
}

impl Core {
    pub(crate) fn new(isa: Isa, lanes: Lanes, limit: i32, n: usize) -> Self {
        Self {
            isa,
            lanes,
            limit,
            llrs: vec![Row::ZERO; 2 * n],
            word: vec![0; n],
            groups: Groups::default(),
            thresholds: Vec::new(),
        }
    }

    /// Decodes the frames in the n rows of `channel`, and writes each lane's penalty as a key that sorts like it.
    /// If asked to `count`, returns how many values of g saturated.
    pub(crate) fn run(&mut self, program: &Program, channel: &[Row], keys: &mut [u32], count: bool) -> u64 {
        let level = self.isa.level;
        match self.lanes {
            Lanes::Bytes => {
                dispatch!(level, simd => self.pass::<_, i8x64<_>>(simd, program, channel, keys, count))
            }
            Lanes::Words => {
                dispatch!(level, simd => self.pass::<_, i16x32<_>>(simd, program, channel, keys, count))
            }
            Lanes::Floats => {
                dispatch!(level, simd => self.pass::<_, f32x16<_>>(simd, program, channel, keys, false))
            }
        }
    }

    #[inline(always)]
    fn pass<S: Simd, V: Llrs<S>>(
        &mut self,
        simd: S,
        program: &Program,
        channel: &[Row],
        keys: &mut [u32],
        count: bool,
    ) -> u64 {
        let zero = V::of(simd, 0);
        let limit = V::of(simd, self.limit);
        let mut pass = Pass { simd, zero, limit, penalty: zero.to_sum(simd), count, saturated: 0 };
        let (first, second) = program.table.split_at(channel.len() / 2);
        let root =
            || first.iter().zip(second).map(|(&a, &b)| (&channel[usize::from(a)], &channel[usize::from(b)]));
        for &Instruction { action, size, offset } in &program.instructions {
            let (size, half) = (size as usize, size as usize / 2);
            let (below, node) = self.llrs[half..2 * size].split_at_mut(size - half);
            let (decided, bits) = self.word[..offset as usize + size].split_at_mut(offset as usize);
            let pairs = || node[..half].iter().zip(&node[half..]);
            match action {
                Action::Load => node
                    .iter_mut()
                    .zip(&program.table)
                    .for_each(|(row, &index)| *row = channel[usize::from(index)]),
                Action::RootF => pass.f(root(), below),
                Action::RootG => pass.g(root, bits, below),
                Action::F => pass.f(pairs(), below),
                Action::G => pass.g(pairs, bits, below),
                Action::FrozenLeft => pass.frozen_left(pairs, below),
                Action::Combine => {
                    let (left, right) = bits.split_at_mut(half);
                    left.iter_mut().zip(right).for_each(|(left, right)| *left ^= *right);
                }
                Action::Copy => {
                    let (left, right) = bits.split_at_mut(half);
                    left.iter_mut().zip(right).for_each(|(left, right)| *left = *right);
                }
                Action::Leaf(leaf) => pass.leaf(leaf, node, bits),
                Action::LeafPair(left, right) => {
                    pass.leaf_pair([left, right], &node[..LEAF_PAIR], &mut bits[..LEAF_PAIR])
                }
                Action::SplitWeakest => {
                    let (_, weakest) = pass.hard(node, bits);
                    pass.flip_weakest(
                        node,
                        bits,
                        weakest,
                        self.groups.split(simd, weakest, &self.thresholds),
                    );
                }
                Action::SplitRepetition => {
                    let (if_zero, if_one) = pass.costs(node);
                    let leavers =
                        self.groups.split(simd, V::distance(simd, if_zero, if_one), &self.thresholds);
                    pass.repeat(node, bits, if_one.at_most(if_zero) ^ leavers);
                }
                Action::Forced(number) => {
                    let taps = &program.taps[usize::from(number)];
                    pass.repeat(node, bits, taps.iter().fold(0, |sum, &tap| sum ^ decided[tap]));
                }
            }
        }
        pass.penalty.store_keys(simd, keys);
        pass.saturated
    }
}

/// What stays in registers during a pass.
struct Pass<S: Simd, V: Llrs<S>> {
    simd: S,
    zero: V,
    limit: V,
    penalty: V::Sum,
    count: bool,
    saturated: u64,
}

impl<S: Simd, V: Llrs<S>> Pass<S, V> {
    #[inline(always)]
    fn load(&self, row: &Row) -> V {
        row.load(self.simd)
    }

    /// The magnitudes of the negative lanes.
    #[inline(always)]
    fn against_zero(&self, llr: V) -> V::Sum {
        (-llr).max(self.zero).to_sum(self.simd)
    }

    #[inline(always)]
    fn count_saturated(&mut self, a: V, b: V) {
        // The plain sum may wrap, but never onto the limit.
        self.saturated += u64::from(a.add_within(b, self.limit).simd_ne(a + b).to_bitmask().count_ones());
    }

    #[inline(always)]
    fn f<'a>(&self, pairs: impl Iterator<Item = (&'a Row, &'a Row)>, child: &mut [Row]) {
        for ((a, b), row) in pairs.zip(child) {
            row.store(f(self.load(a), self.load(b)));
        }
    }

    #[inline(always)]
    fn g<'a, I>(&mut self, pairs: impl Fn() -> I, bits: &[u64], child: &mut [Row])
    where
        I: Iterator<Item = (&'a Row, &'a Row)>,
    {
        for (((a, b), &bits), row) in pairs().zip(bits).zip(child) {
            row.store(flip(self.simd, self.load(a), bits).add_within(self.load(b), self.limit));
        }
        if self.count {
            for ((a, b), &bits) in pairs().zip(bits) {
                self.count_saturated(flip(self.simd, self.load(a), bits), self.load(b));
            }
        }
    }

    #[inline(always)]
    fn frozen_left<'a, I>(&mut self, pairs: impl Fn() -> I, child: &mut [Row])
    where
        I: Iterator<Item = (&'a Row, &'a Row)>,
    {
        for ((a, b), row) in pairs().zip(child) {
            let (a, b) = (self.load(a), self.load(b));
            self.penalty = self.penalty.plus(self.against_zero(f(a, b)));
            row.store(a.add_within(b, self.limit));
        }
        if self.count {
            for (a, b) in pairs() {
                self.count_saturated(self.load(a), self.load(b));
            }
        }
    }

    /// With every size known, the compiler unrolls this and keeps `child` and `word` in registers.
    #[inline(always)]
    fn leaf_pair(&mut self, [left, right]: [Leaf; 2], node: &[Row], bits: &mut [u64]) {
        const HALF: usize = LEAF_PAIR / 2;
        let pairs = || node[..HALF].iter().zip(&node[HALF..]);
        let (mut child, mut word) = ([Row::ZERO; HALF], [[0; HALF]; 2]);
        self.f(pairs(), &mut child);
        self.leaf(left, &child, &mut word[0]);
        self.g(pairs, &word[0], &mut child);
        self.leaf(right, &child, &mut word[1]);
        for index in 0..HALF {
            (bits[index], bits[HALF + index]) = (word[0][index] ^ word[1][index], word[1][index]);
        }
    }

    #[inline(always)]
    fn leaf(&mut self, leaf: Leaf, node: &[Row], bits: &mut [u64]) {
        match leaf {
            Leaf::Rate0 => self.rate0(node, bits),
            Leaf::Rate1 => self.rate1(node, bits),
            Leaf::Repetition => self.repetition(node, bits),
            Leaf::Parity => self.parity(node, bits),
        }
    }

    #[inline(always)]
    fn rate0(&mut self, node: &[Row], bits: &mut [u64]) {
        for (row, bits) in node.iter().zip(bits) {
            self.penalty = self.penalty.plus(self.against_zero(self.load(row)));
            *bits = 0;
        }
    }

    #[inline(always)]
    fn rate1(&self, node: &[Row], bits: &mut [u64]) {
        for (row, bits) in node.iter().zip(bits) {
            *bits = self.load(row).simd_le(self.zero).to_bitmask();
        }
    }

    /// What all zeros and what all ones would cost.
    #[inline(always)]
    fn costs(&self, node: &[Row]) -> (V::Sum, V::Sum) {
        let (mut if_zero, mut if_one) = (self.zero.to_sum(self.simd), self.zero.to_sum(self.simd));
        for row in node {
            let llr = self.load(row);
            if_zero = if_zero.plus(self.against_zero(llr));
            if_one = if_one.plus(llr.max(self.zero).to_sum(self.simd));
        }
        (if_zero, if_one)
    }

    #[inline(always)]
    fn repetition(&mut self, node: &[Row], bits: &mut [u64]) {
        let (if_zero, if_one) = self.costs(node);
        bits.fill(if_one.at_most(if_zero));
        self.penalty = self.penalty.plus(if_zero.least(if_one));
    }

    /// Gives every bit of the leaf the same `value`, whatever it costs.
    #[inline(always)]
    fn repeat(&mut self, node: &[Row], bits: &mut [u64], value: u64) {
        for (row, bits) in node.iter().zip(bits) {
            self.penalty = self.penalty.plus(self.against_zero(flip(self.simd, self.load(row), value)));
            *bits = value;
        }
    }

    /// Takes the hard decisions, and returns their parity and the least magnitude.
    #[inline(always)]
    fn hard(&self, node: &[Row], bits: &mut [u64]) -> (u64, V) {
        let (mut odd, mut weakest) = (0, self.load(&node[0]).abs());
        for (row, bits) in node.iter().zip(bits) {
            let llr = self.load(row);
            *bits = llr.simd_le(self.zero).to_bitmask();
            odd ^= *bits;
            weakest = weakest.min(llr.abs());
        }
        (odd, weakest)
    }

    /// In the given `lanes`, flips the first bit whose magnitude is `weakest`.
    #[inline(always)]
    fn flip_weakest(&mut self, node: &[Row], bits: &mut [u64], weakest: V, mut lanes: u64) {
        let cost = V::Mask::from_bitmask(self.simd, lanes).select(weakest, self.zero);
        self.penalty = self.penalty.plus(cost.to_sum(self.simd));
        for (row, bits) in node.iter().zip(bits) {
            let flipped = lanes & self.load(row).abs().simd_eq(weakest).to_bitmask();
            *bits ^= flipped;
            lanes ^= flipped;
        }
    }

    #[inline(always)]
    fn parity(&mut self, node: &[Row], bits: &mut [u64]) {
        let (odd, weakest) = self.hard(node, bits);
        self.flip_weakest(node, bits, weakest, odd);
    }
}
