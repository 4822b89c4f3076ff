//! The state of a branching member in each lane, and the rule of [`Group::split`] on all of them at once.

use fearless_simd::prelude::*;
use fearless_simd::u16x32;

use super::arithmetic::Llrs;
use crate::decode::members::branching::Group;
use crate::simd::Row;

#[derive(Clone, Default)]
pub(crate) struct Groups {
    ranks: [[u16; 32]; 2],
    sizes: [[u16; 32]; 2],
}

impl Groups {
    pub(crate) fn set(&mut self, lane: usize, Group { rank, size }: Group) {
        (self.ranks.as_flattened_mut()[lane], self.sizes.as_flattened_mut()[lane]) =
            (rank as u16, size as u16);
    }

    pub(crate) fn fill(&mut self, Group { rank, size }: Group) {
        *self = Self { ranks: [[rank as u16; 32]; 2], sizes: [[size as u16; 32]; 2] };
    }

    #[inline(always)]
    pub(crate) fn get(&self, lane: usize) -> Group {
        Group { rank: self.ranks.as_flattened()[lane].into(), size: self.sizes.as_flattened()[lane].into() }
    }

    /// Returns the lanes that go against a decision of this `magnitude`.
    #[inline(always)]
    pub(crate) fn split<S: Simd, V: Llrs<S>>(&mut self, simd: S, magnitude: V, thresholds: &[Row]) -> u64 {
        let Some(last) = thresholds.last() else { return 0 };
        if !magnitude.simd_lt(last.load::<S, V>(simd)).any_true() {
            return 0;
        }
        let mut reached = V::of(simd, 0);
        for threshold in thresholds {
            reached =
                magnitude.simd_ge(threshold.load::<S, V>(simd)).select(reached + V::of(simd, 1), reached);
        }
        let mut leavers = 0;
        for (half, reached) in reached.to_counts(simd).into_iter().enumerate().take(V::LEN.div_ceil(32)) {
            let (rank, size) = (
                u16x32::load_array_ref(simd, &self.ranks[half]),
                u16x32::load_array_ref(simd, &self.sizes[half]),
            );
            let mut share = (reached & 1).simd_eq(0).select(size << 2, (size << 1) + size) >> 1;
            // Only AVX-512 shifts 16-bit lanes by amounts of their own.
            for bit in 0..4 {
                share = (reached & (2 << bit)).simd_eq(0).select(share, share >> (1u32 << bit));
            }
            let leave = (share + 1) >> 2;
            let stay = size - leave;
            let leaves = rank.simd_ge(stay);
            leaves.select(rank - stay, rank).store_array(&mut self.ranks[half]);
            leaves.select(leave, stay).store_array(&mut self.sizes[half]);
            leavers |= leaves.to_bitmask() << (32 * half);
        }
        leavers & u64::MAX >> (64 - V::LEN)
    }
}
