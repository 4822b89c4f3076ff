//! Confidence intervals for error rates, and for the gap in dB between two curves.

/// The normal quantile of a two-sided 95% interval.
const Z: f64 = 1.959_963_984_540_054;

/// Wilson's score interval for `errors` in `frames`.
pub(crate) fn interval(errors: u64, frames: u64) -> (f64, f64) {
    let (e, n) = (errors as f64, frames as f64);
    let upper = e + Z * Z / 2.0 + Z * (e * (n - e) / n + Z * Z / 4.0).sqrt();
    // The product of the two roots gives the lower one without cancellation.
    ((e * e / n / upper).min(e / n), (upper / (n + Z * Z)).clamp(e / n, 1.0))
}

/// Where a curve of (dB, rate) points, ascending in dB, first falls through `target`: the index of the point
/// before, and how far towards the next, on a logarithmic scale of rates.
fn bracket(curve: &[(f64, f64)], target: f64) -> Option<(usize, f64)> {
    let index = curve.windows(2).position(|pair| pair[0].1 >= target && target > pair[1].1)?;
    let (above, below) = (curve[index].1, curve[index + 1].1);
    (below > 0.0).then(|| (index, (above / target).ln() / (above / below).ln()))
}

/// The dB at which a curve of (dB, rate) points, ascending in dB, reaches `target`.
pub(crate) fn crossing(curve: &[(f64, f64)], target: f64) -> Option<f64> {
    bracket(curve, target)
        .map(|(index, share)| curve[index].0 + share * (curve[index + 1].0 - curve[index].0))
}

/// A reference and another decoder on the same frames.
#[derive(Clone, Copy)]
pub(crate) struct Paired {
    pub(crate) snr_db: f64,
    pub(crate) frames: u64,
    /// The block errors of each, if it ran.
    pub(crate) errors: [Option<u64>; 2],
    /// The frames that both got wrong.
    pub(crate) shared: u64,
}

pub(crate) struct Gap {
    pub(crate) reference_db: f64,
    pub(crate) gap_db: f64,
    /// Half the width of the 95% interval.
    pub(crate) margin_db: f64,
}

/// A loss and its 95% interval.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Interval {
    pub(crate) db: f64,
    pub(crate) low_db: f64,
    pub(crate) high_db: f64,
}

impl Gap {
    pub(crate) fn interval(&self) -> Interval {
        Interval {
            db: self.gap_db,
            low_db: self.gap_db - self.margin_db,
            high_db: self.gap_db + self.margin_db,
        }
    }
}

/// How much later than the reference the other decoder reaches `target`. `points` ascend in SNR.
///
/// The interval is the delta method's. Errors on the same frames cancel in it, so it is far narrower than the two
/// curves' own intervals suggest.
pub(crate) fn gap(points: &[Paired], target: f64) -> Option<Gap> {
    let mut crossings = [0.0; 2];
    // How far each crossing moves per unit of ln BLER at each point.
    let mut slopes = vec![[0.0; 2]; points.len()];
    for side in 0..2 {
        let rate = |point: &Paired| Some((point.snr_db, point.errors[side]? as f64 / point.frames as f64));
        let (at, curve): (Vec<usize>, Vec<_>) =
            points.iter().enumerate().filter_map(|(index, point)| Some((index, rate(point)?))).unzip();
        let (index, share) = bracket(&curve, target)?;
        let slope = (curve[index + 1].0 - curve[index].0) / (curve[index].1 / curve[index + 1].1).ln();
        (slopes[at[index]][side], slopes[at[index + 1]][side]) = ((1.0 - share) * slope, share * slope);
        crossings[side] = crossing(&curve, target)?;
    }
    let variance = points.iter().zip(slopes).map(|(point, [a, b])| {
        // One more error that each decoder makes alone keeps the interval open when the two never differed.
        let [e, f] = point.errors.map(|errors| errors.unwrap_or(0) as f64 + 1.0);
        let (shared, frames) = (point.shared as f64, point.frames as f64 + 2.0);
        a * a / e + b * b / f - 2.0 * a * b * shared / (e * f) - (a - b).powi(2) / frames
    });
    let margin_db = Z * variance.sum::<f64>().max(0.0).sqrt();
    Some(Gap { reference_db: crossings[0], gap_db: crossings[1] - crossings[0], margin_db })
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_intervals_are_newcombes_examples() {
        // Statistics in Medicine 17 (1998), 857, method 3.
        for (errors, frames, low, high) in [
            (81, 263, 0.2553, 0.3662),
            (15, 148, 0.0624, 0.1605),
            (0, 20, 0.0, 0.1611),
            (1, 29, 0.0061, 0.1718),
        ] {
            let found = interval(errors, frames);
            assert!((found.0 - low).abs() < 1e-4 && (found.1 - high).abs() < 1e-4, "{found:?}");
        }
        assert_eq!((interval(0, 7).0, interval(7, 7).1), (0.0, 1.0));
    }

    #[test]
    fn a_crossing_is_interpolated_on_the_log_scale_and_never_from_zero() {
        let curve = [(1.0, 0.1), (2.0, 0.001), (3.0, 0.0)];
        assert!((crossing(&curve, 0.01).unwrap() - 1.5).abs() < 1e-12);
        assert_eq!([crossing(&curve, 0.5), crossing(&curve, 1e-4)], [None; 2]);
    }

    #[test]
    fn the_paired_interval_covers_the_true_gap_95_times_in_100() {
        // Two curves that fall a decade per dB, 0.05 dB apart, and fail on mostly the same frames.
        let rate = |db: f64| 10f64.powf(-db);
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let (mut covered, mut margins) = (0, 0.0);
        for _ in 0..1000 {
            let points = [1.0, 1.5].map(|snr_db| {
                let (mut errors, mut shared) = ([0; 2], 0);
                for _ in 0..10_000 {
                    let draw: f64 = rng.random();
                    let wrong = [
                        draw < rate(snr_db),
                        (0.0..rate(snr_db - 0.05)).contains(&(draw - 0.03 * rate(snr_db))),
                    ];
                    errors = [errors[0] + u64::from(wrong[0]), errors[1] + u64::from(wrong[1])];
                    shared += u64::from(wrong == [true; 2]);
                }
                Paired { snr_db, frames: 10_000, errors: errors.map(Some), shared }
            });
            let found = gap(&points, 0.06).unwrap();
            covered += i32::from((found.gap_db - 0.05).abs() < found.margin_db);
            margins += found.margin_db / 1000.0;
        }
        assert!((930..=975).contains(&covered), "{covered}");
        // Treating the curves as independent would give 0.036.
        assert!(margins < 0.015, "{margins}");
    }
}
