//! The three kinds of lane that an SC core runs on: `i8`, `i16` and `f32`.

use std::ops::Neg;

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i8x64, i16x32, u8x64, u16x32, u32x16};

/// A vector of LLRs, one frame per lane.
pub(crate) trait Llrs<S: Simd>: SimdBase<S, ByteVector = u8x64<S>> + Neg<Output = Self> {
    /// Wide enough for a penalty.
    type Sum: Sum<S>;

    /// Every lane at `value`.
    fn of(simd: S, value: i32) -> Self;
    /// `self + other`, saturating at ±`limit` if the lanes are integers.
    fn add_within(self, other: Self, limit: Self) -> Self;
    /// For lanes that are not negative.
    fn to_sum(self, simd: S) -> Self::Sum;
    /// |`a` - `b`|, saturating if the lanes are integers.
    fn distance(simd: S, a: Self::Sum, b: Self::Sum) -> Self;
    /// For lanes that hold small whole numbers. Those past the last lane are zeros.
    fn to_counts(self, simd: S) -> [u16x32<S>; 2];
}

/// A sum of magnitudes in each lane.
pub(crate) trait Sum<S: Simd>: Copy {
    fn plus(self, other: Self) -> Self;
    fn least(self, other: Self) -> Self;
    /// The lanes in which `self <= other`.
    fn at_most(self, other: Self) -> u64;
    /// Writes each lane as an integer that sorts as the sum does: its value, or a float's bits.
    fn store_keys(self, simd: S, keys: &mut [u32]);
}

macro_rules! integer_lanes {
    ($llrs:ident of $element:ty, $sum:ident, $widen:ident, $narrow:ident, |$half:ident, $simd:ident| $keys:expr, $counts:expr) => {
        impl<S: Simd> Llrs<S> for $llrs<S> {
            type Sum = [$sum<S>; 2];

            #[inline(always)]
            fn of(simd: S, value: i32) -> Self {
                Self::splat(simd, value as $element)
            }

            #[inline(always)]
            fn add_within(self, other: Self, limit: Self) -> Self {
                self.saturating_add(other).min(limit).max(-limit)
            }

            #[inline(always)]
            fn to_sum(self, simd: S) -> Self::Sum {
                simd.$widen(self.bitcast()).into()
            }

            #[inline(always)]
            fn distance(simd: S, a: Self::Sum, b: Self::Sum) -> Self {
                let (low, high) = (a[0].max(b[0]) - a[0].min(b[0]), a[1].max(b[1]) - a[1].min(b[1]));
                simd.$narrow(low.bitcast(), high.bitcast())
            }

            #[inline(always)]
            fn to_counts(self, $simd: S) -> [u16x32<S>; 2] {
                let $half = self;
                $counts
            }
        }

        impl<S: Simd> Sum<S> for [$sum<S>; 2] {
            /// Saturates in 16 bits, which only a metric of 16 bits or fewer is given. 32 bits hold any penalty.
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                match size_of::<$element>() {
                    1 => [self[0].saturating_add(other[0]), self[1].saturating_add(other[1])],
                    _ => [self[0] + other[0], self[1] + other[1]],
                }
            }

            #[inline(always)]
            fn least(self, other: Self) -> Self {
                [self[0].min(other[0]), self[1].min(other[1])]
            }

            #[inline(always)]
            fn at_most(self, other: Self) -> u64 {
                let high = self[1].simd_le(other[1]).to_bitmask();
                high << $sum::<S>::LEN | self[0].simd_le(other[0]).to_bitmask()
            }

            #[inline(always)]
            fn store_keys(self, $simd: S, keys: &mut [u32]) {
                for ($half, keys) in self.into_iter().zip(keys.chunks_exact_mut($sum::<S>::LEN)) {
                    for (part, keys) in $keys.into_iter().zip(keys.as_chunks_mut().0) {
                        part.store_array(keys);
                    }
                }
            }
        }
    };
}

integer_lanes!(
    i8x64 of i8, u16x32, widen_u8x64, saturating_narrow_i16x32,
    |lanes, simd| <[u32x16<S>; 2]>::from(simd.widen_u16x32(lanes)), lanes.to_sum(simd)
);
integer_lanes!(
    i16x32 of i16, u32x16, widen_u16x32, saturating_narrow_i32x16,
    |lanes, _simd| [lanes], [lanes.bitcast(), u16x32::splat(_simd, 0)]
);

impl<S: Simd> Llrs<S> for f32x16<S> {
    type Sum = Self;

    #[inline(always)]
    fn of(simd: S, value: i32) -> Self {
        Self::splat(simd, value as f32)
    }

    #[inline(always)]
    fn add_within(self, other: Self, _: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn to_sum(self, _: S) -> Self {
        self
    }

    #[inline(always)]
    fn distance(_: S, a: Self, b: Self) -> Self {
        (a - b).abs()
    }

    #[inline(always)]
    fn to_counts(self, simd: S) -> [u16x32<S>; 2] {
        [simd.narrow_u32x16(self.to_int(), u32x16::splat(simd, 0)), u16x32::splat(simd, 0)]
    }
}

impl<S: Simd> Sum<S> for f32x16<S> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        self.min(other)
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> u64 {
        self.simd_le(other).to_bitmask()
    }

    #[inline(always)]
    fn store_keys(self, _: S, keys: &mut [u32]) {
        self.abs().to_bits().store_slice(keys);
    }
}

/// The min-sum check node, in a form that needs no sign handling.
#[inline(always)]
pub(crate) fn f<S: Simd, V: Llrs<S>>(a: V, b: V) -> V {
    a.min(b).max(-a.max(b))
}

/// `a`, negated in the lanes whose bit is set.
#[inline(always)]
pub(crate) fn flip<S: Simd, V: Llrs<S>>(simd: S, a: V, bits: u64) -> V {
    V::Mask::from_bitmask(simd, bits).select(-a, a)
}
