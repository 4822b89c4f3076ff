//! The channel quantiser of [`Format::quantize`], a batch at a time.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16, f64x8, i16x32, i32x16};

use super::{Format, Lanes};
use crate::simd::{Isa, Row};

/// Turns a batch's `llrs` into groups of n `rows` of integer `lanes`.
pub(crate) fn quantize(isa: Isa, format: &Format, lanes: Lanes, llrs: &[Row], rows: &mut [Row]) {
    let (scale, limit) = (format.scale(), f64::from(format.channel_max()));
    dispatch!(isa.level, simd => match is_exact(scale) {
        true => pack(simd, lanes, llrs, rows, #[inline(always)] |llr| narrow(llr, scale as f32, limit as f32)),
        false => pack(simd, lanes, llrs, rows, #[inline(always)] |llr| wide(simd, llr, scale, limit)),
    });
}

/// Scaling by a power of two is exact in f32. Any other product must round as the model's does, in f64.
fn is_exact(scale: f64) -> bool {
    scale.to_bits() << 12 == 0
}

/// Adds each row of `llrs`, quantised, to the row of `i32` in `sums` that `places` names for it.
pub(crate) fn accumulate(isa: Isa, format: &Format, llrs: &[Row], places: &[usize], sums: &mut [Row]) {
    let (scale, limit) = (format.scale(), f64::from(format.channel_max()));
    let exact = is_exact(scale);
    dispatch!(isa.level, simd => {
        for (row, &place) in llrs.iter().zip(places) {
            let llr = row.load(simd);
            let value = if exact { narrow(llr, scale as f32, limit as f32) } else { wide(simd, llr, scale, limit) };
            let sum = sums[place].load::<_, i32x16<_>>(simd) + value;
            sums[place].store(sum);
        }
    });
}

/// Turns four groups of rows of `i32` into groups of `rows` of integer `lanes`.
pub(crate) fn narrowed(isa: Isa, lanes: Lanes, values: &[Row], rows: &mut [Row]) {
    dispatch!(isa.level, simd => pack(simd, lanes, values, rows, #[inline(always)] |value| value.bitcast()));
}

/// How many of `llrs` the quantiser clips.
pub(crate) fn clipped(isa: Isa, format: &Format, llrs: &[Row]) -> u64 {
    let threshold = ((f64::from(format.channel_max()) + 0.5) / format.scale()) as f32;
    let mut count = 0;
    dispatch!(isa.level, simd => {
        for row in llrs {
            count += u64::from(row.load::<_, f32x16<_>>(simd).abs().simd_ge(threshold).to_bitmask().count_ones());
        }
    });
    count
}

#[inline(always)]
fn narrow<S: Simd>(llr: f32x16<S>, scale: f32, limit: f32) -> i32x16<S> {
    // Adding 1.5 * 2^23 rounds to nearest, ties to even, and leaves the integer in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    llr.mul_add_precise(scale, ROUNDER).min(ROUNDER + limit).max(ROUNDER - limit).bitcast::<i32x16<S>>()
        - ROUNDER.to_bits().cast_signed()
}

#[inline(always)]
fn wide<S: Simd>(simd: S, llr: f32x16<S>, scale: f64, limit: f64) -> i32x16<S> {
    let (low, high) = simd.widen_f32x16(llr);
    let (low, high): (f64x8<S>, f64x8<S>) = (low * scale, high * scale);
    let (low, high) = (low.min(limit).max(-limit), high.min(limit).max(-limit));
    simd.narrow_f64x8(low.round_ties_even(), high.round_ties_even()).to_int()
}

#[inline(always)]
fn pair<S: Simd>(simd: S, low: &Row, high: &Row, round: &impl Fn(f32x16<S>) -> i32x16<S>) -> i16x32<S> {
    simd.saturating_narrow_i32x16(round(low.load(simd)), round(high.load(simd)))
}

#[inline(always)]
fn pack<S: Simd>(
    simd: S,
    lanes: Lanes,
    llrs: &[Row],
    rows: &mut [Row],
    round: impl Fn(f32x16<S>) -> i32x16<S>,
) {
    let n = llrs.len() / 4;
    let [a, b, c, d] = [0, 1, 2, 3].map(|group| &llrs[group * n..][..n]);
    for index in 0..n {
        let (low, high) =
            (pair(simd, &a[index], &b[index], &round), pair(simd, &c[index], &d[index], &round));
        if lanes == Lanes::Bytes {
            rows[index].store(simd.saturating_narrow_i16x32(low, high));
        } else {
            rows[index].store(low);
            rows[n + index].store(high);
        }
    }
}
