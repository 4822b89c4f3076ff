//! Scaling of one block in 16 frames, with a frame in each lane: [`Scaling::apply`], and its like in float.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use super::llr_statistics::{DeficitCurve, WEAK_QUARTERS};
use super::scale_estimate::ScaleEstimator;
use super::{BlockScale, Scaling, left_shift, scale_search};
use crate::channel::GROUP;
use crate::decode::MAX_LLR;
use crate::link::Link;
use crate::simd::Row;

/// The LLR of a bit that is certain.
const KNOWN: f32 = MAX_LLR as f32;

/// [`Scaling::apply`] on rows of `i32`.
#[inline(always)]
pub(crate) fn fixed<S: Simd>(
    simd: S,
    scaling: &Scaling,
    link: &Link,
    values: &mut [Row],
) -> [BlockScale; GROUP] {
    let (zero, search) = (i32x16::splat(simd, 0), &scaling.search);
    let mut sum = zero;
    for row in &*values {
        sum += row.load::<S, i32x16<S>>(simd).abs();
    }
    let (mut left, mut right, mut estimates, mut found) =
        (zero, zero, [0; GROUP], [BlockScale::default(); GROUP]);
    for lane in 0..GROUP {
        (found[lane].shift, estimates[lane]) = scaling.estimate(sum[lane] as u64);
        (left[lane], right[lane]) =
            (left_shift(found[lane].shift, scaling.limit) as i32, found[lane].shift.max(0));
    }
    let (half, mut nonzero) = ((i32x16::splat(simd, 1) << right) >> 1u32, zero);
    for row in &mut *values {
        let value: i32x16<S> = row.load(simd);
        let magnitude = (((value.abs() + half) >> right).min(scaling.limit) << left).min(scaling.limit);
        nonzero += magnitude.min(1);
        row.store(value.simd_lt(zero).select(-magnitude, magnitude));
    }
    (0..GROUP).for_each(|lane| found[lane].nonzero = nonzero[lane] as usize);

    let mut searching = [true; GROUP];
    for (number, &trial) in search.trials.iter().enumerate() {
        let trials = estimates.map(|estimate| search.trial(estimate, trial));
        let (weak, mut sum) = (i32x16::load_array(simd, trials.map(|(_, weak)| weak)), zero);
        // max(0, knee - x) is knee - min(knee, x).
        for &knee in search.curve.knees {
            let (knee, mut under) = (weak * knee, zero);
            for row in &*values {
                under += (row.load::<S, i32x16<S>>(simd).abs() << search.curve.slope.ilog2()).min(knee);
            }
            sum += knee * values.len() as i32 - under;
        }
        for (lane, (scale, weak)) in trials.into_iter().enumerate() {
            match search.improved((number > 0).then_some(found[lane].statistics), weak, sum[lane] as u64) {
                Some(statistics) if searching[lane] => {
                    (found[lane].scale, found[lane].statistics) = (scale, statistics)
                }
                _ => searching[lane] = false,
            }
        }
        if searching == [false; GROUP] {
            break;
        }
    }
    for &index in &link.shortened {
        values[index].store(i32x16::splat(simd, scaling.limit));
    }
    found
}

/// A [`BlockScale`] in float, where no value is shifted.
pub(crate) struct FloatScale<S: Simd> {
    pub(crate) scale: f32x16<S>,
    pub(crate) weak_threshold: f32x16<S>,
    pub(crate) deficit: f32x16<S>,
}

/// Scaling of rows of `f32`, and how many values of each frame are not zero.
#[inline(always)]
pub(crate) fn float<S: Simd>(simd: S, link: &Link, values: &mut [Row]) -> (FloatScale<S>, f32x16<S>) {
    let zero = f32x16::splat(simd, 0.0);
    let (mut sum, mut nonzero) = (zero, zero);
    for row in &*values {
        let magnitude = row.load::<S, f32x16<S>>(simd).abs();
        sum += magnitude.simd_lt(KNOWN).select(magnitude, zero);
        nonzero += magnitude.simd_gt(zero).select(zero + 1.0, zero);
    }
    let estimate = sum.simd_eq(zero).select(nonzero * KNOWN, sum) / ScaleEstimator::of(link).nominal as f32;
    let (allowance, mut searching) =
        (scale_search::allowance(link) as f32 / 4.0, mask32x16::splat(simd, true));
    let (mut best, mut most) =
        (FloatScale { scale: estimate, weak_threshold: zero, deficit: zero }, zero + f32::NEG_INFINITY);
    for trial in scale_search::float_trials() {
        let found = float_statistics(simd, link, DeficitCurve::close(link), estimate * trial as f32, values);
        let remaining = found.weak_threshold * allowance - found.deficit;
        searching &= remaining.simd_ge(most);
        if !searching.any_true() {
            break;
        }
        most = remaining;
        best.scale = searching.select(found.scale, best.scale);
        best.weak_threshold = searching.select(found.weak_threshold, best.weak_threshold);
        best.deficit = searching.select(found.deficit, best.deficit);
    }
    if link.standard.is_none() {
        best = float_statistics(simd, link, DeficitCurve::of(link), best.scale, values);
    }
    set_shortened(simd, link, values);
    (best, nonzero)
}

/// Makes the shortened bits of rows of `f32` certain. A decoder that needs no scale needs no more than this.
#[inline(always)]
pub(crate) fn set_shortened<S: Simd>(simd: S, link: &Link, values: &mut [Row]) {
    for &index in &link.shortened {
        values[index].store(f32x16::splat(simd, KNOWN));
    }
}

#[inline(always)]
fn float_statistics<S: Simd>(
    simd: S,
    link: &Link,
    curve: DeficitCurve,
    scale: f32x16<S>,
    values: &[Row],
) -> FloatScale<S> {
    let (weak, zero) = ((scale * (WEAK_QUARTERS as f32 / 4.0)).max(1.0 / KNOWN), f32x16::splat(simd, 0.0));
    let mut deficit = zero;
    for row in values {
        let (magnitude, mut short) = (row.load::<S, f32x16<S>>(simd).abs() * curve.slope as f32, zero);
        for &knee in curve.knees {
            short += (weak * knee as f32 - magnitude).max(zero);
        }
        deficit += short;
    }
    let unsent = curve.at(1, 0) as usize * (values.len() - link.observed());
    let deficit = (deficit - weak * unsent as f32) / (1 << curve.bits) as f32;
    FloatScale { scale, weak_threshold: weak, deficit: deficit + deficit.min(weak * curve.doubled as f32) }
}
