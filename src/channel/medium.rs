//! Modulation and fading: the mappings of TS 38.211 clause 5.1, and their max-log demapper.
//!
//! Each axis of a square QAM is a Gray-coded PAM of the levels ±1, ±3 and so on. Its first bit is the sign, and the
//! others are those of a PAM of half as many levels, at the distance from the middle of that side.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, mask32x16};
use serde::{Deserialize, Serialize};

use super::noise::{Generator, SIGN};
use super::{BATCH, Batch, GROUP, Purpose, Signal, Source};
use crate::code::{Code, Load, Snr};
use crate::link::Link;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Fading {
    /// Gaussian noise alone
    #[default]
    Awgn,
    /// A new gain of mean power 1 for each symbol, known to the receiver
    Rayleigh,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Modulation {
    #[default]
    Bpsk = 1,
    Qpsk = 2,
    #[serde(rename = "16qam")]
    #[cfg_attr(feature = "cli", value(name = "16qam", alias = "qam16"))]
    Qam16 = 4,
    #[serde(rename = "64qam")]
    #[cfg_attr(feature = "cli", value(name = "64qam", alias = "qam64"))]
    Qam64 = 6,
    #[serde(rename = "256qam")]
    #[cfg_attr(feature = "cli", value(name = "256qam", alias = "qam256"))]
    Qam256 = 8,
}

impl Fading {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Awgn => "awgn",
            Self::Rayleigh => "rayleigh",
        }
    }
}

impl Modulation {
    /// The bits in a symbol.
    pub(crate) fn bits(self) -> usize {
        self as usize
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bpsk => "bpsk",
            Self::Qpsk => "qpsk",
            Self::Qam16 => "16qam",
            Self::Qam64 => "64qam",
            Self::Qam256 => "256qam",
        }
    }
}

/// How bits become LLRs. Files from before there was a choice have neither field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[serde(default)]
pub(crate) struct Medium {
    /// What the symbols pass through
    #[cfg_attr(feature = "cli", arg(long, default_value = "awgn", ignore_case = true))]
    pub(crate) channel: Fading,
    /// The mapping of TS 38.211. From QPSK up, the SNR is a symbol's Es/N0
    #[cfg_attr(feature = "cli", arg(long, default_value = "bpsk", ignore_case = true))]
    pub(crate) modulation: Modulation,
}

impl std::fmt::Display for Medium {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let channel = if self.channel == Fading::Awgn { "AWGN" } else { "Rayleigh fading" };
        write!(f, "{} over {channel}", self.modulation.name().to_uppercase())
    }
}

impl Medium {
    /// Whether every LLR is Gaussian and on its own. QPSK is then BPSK, two bits at a time.
    pub(crate) fn is_gaussian(self) -> bool {
        self.channel == Fading::Awgn && self.modulation.bits() <= 2
    }

    /// Of a code that sends `rate` message bits in each bit.
    pub(crate) fn load(self, rate: f64) -> Load {
        Load { rate, symbol_bits: self.modulation.bits() }
    }

    /// The SNR in dB at which an LLR says as much about its bit as one of BPSK over AWGN does at `db`. Codes reach
    /// about the same error rate at the two, so searches start there.
    pub(crate) fn equivalent_db(self, db: f64) -> f64 {
        if self.is_gaussian() {
            return db;
        }
        let link = Link::plain(&Code::from_frozen(256, &[]), None);
        let mut batch = Batch::new(&link);
        // The chance that a bit is mistaken, as Bhattacharyya bounds it. It is the mean of 1 / cosh(LLR / 2).
        let mut doubt = |db: f64| {
            Source::new(&link, Snr::from_db(db), 0, Purpose::Training).over(self).fill(0, &mut batch);
            let llrs = (0..BATCH * link.e()).map(|index| batch.llr(index % BATCH, index / BATCH));
            llrs.map(|llr| 1.0 / libm::cosh(f64::from(llr) / 2.0)).sum::<f64>() / (BATCH * link.e()) as f64
        };
        let wanted = libm::exp(-Snr::from_db(db).mean_llr() / 4.0);
        Snr::bisect_db([db, Snr::LIMIT_DB - 10.0], 0.02, |db| doubt(db) > wanted)
    }

    /// Fills the LLRs of `batch` from the bits that it sends.
    ///
    /// Those are scrambled first, as a radio's are, so a symbol is any of the constellation with equal chance. That
    /// is done by drawing the symbol, and turning the LLR of each bit that differs from the symbol's.
    #[inline(always)]
    pub(super) fn transmit<S: Simd>(
        self,
        simd: S,
        mut generator: Generator<S>,
        snr: Snr,
        signal: Signal,
        batch: &mut Batch,
    ) {
        let depth = self.modulation.bits().div_ceil(2);
        // An axis of 2^depth levels has this mean power, and half of the noise.
        let variance = f64::from((1 << (2 * depth)) - 1) / 3.0 / (snr.mean_llr() / 2.0);
        let (scale, one) = ((2.0 / variance) as f32, f32x16::splat(simd, 1.0));
        let amplitude = if signal == Signal::Noise { 0.0 } else { 1.0 };
        for (group, rows) in batch.llrs.chunks_exact_mut(batch.sent.len()).enumerate() {
            for (rows, sent) in rows.chunks_mut(2 * depth).zip(batch.sent.chunks(2 * depth)) {
                let (labels, mut gain) = (generator.bits(), one);
                for (axis, noise) in generator.pair(variance as f32).into_iter().enumerate() {
                    if self.channel == Fading::Rayleigh && (axis == 0 || self.modulation == Modulation::Bpsk)
                    {
                        gain = generator.power().sqrt();
                    }
                    // The sign bit of the result is the label's bit number `bit` on this axis.
                    let label = |bit: usize| (labels << (2 * bit + axis) as u32) & SIGN;
                    let mut level: f32x16<S> = (one.to_bits() ^ label(depth - 1)).bitcast();
                    for bit in (0..depth - 1).rev() {
                        let middle = (1 << (depth - 1 - bit)) as f32;
                        level = ((one * middle - level).to_bits() ^ label(bit)).bitcast();
                    }
                    let mut received = gain * level * amplitude + noise;
                    for (bit, (row, &sent)) in rows.iter_mut().zip(sent).skip(axis).step_by(2).enumerate() {
                        let positive_levels = 1 << (depth - 1 - bit);
                        let llr = sign_llr(received, gain, positive_levels) * scale;
                        let towards_label: f32x16<S> = (llr.to_bits() ^ label(bit)).bitcast();
                        let ones = mask32x16::from_bitmask(simd, sent >> (group * GROUP));
                        row.store(ones.select(-towards_label, towards_label));
                        received = gain * positive_levels as f32 - received.abs();
                    }
                }
            }
        }
    }
}

/// A quarter of how much farther, in squared distance, the nearest negative level is than the nearest positive one.
#[inline(always)]
fn sign_llr<S: Simd>(received: f32x16<S>, gain: f32x16<S>, positive_levels: u32) -> f32x16<S> {
    let mut sum = received.abs();
    for level in 1..positive_levels {
        sum += (received.abs() - gain * (2 * level) as f32).max(0.0);
    }
    (sum * gain).copysign(received)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::simd::Isa;

    const MODULATIONS: [Modulation; 5] =
        [Modulation::Bpsk, Modulation::Qpsk, Modulation::Qam16, Modulation::Qam64, Modulation::Qam256];

    fn media() -> impl Iterator<Item = Medium> {
        let with = |channel| MODULATIONS.map(|modulation| Medium { channel, modulation });
        [Fading::Awgn, Fading::Rayleigh].into_iter().flat_map(with)
    }

    /// Each frame's LLRs, signed so that a negative one is wrong.
    fn towards_sent(medium: Medium, db: f64, n: usize, frames: usize, isa: Isa) -> Vec<Vec<f64>> {
        let link = Link::plain(&crate::code::construction::nr(n, 3), None);
        let source = Source::new(&link, Snr::from_db(db), 1, Purpose::Simulation).over(medium).on(isa);
        let signed = |frame: crate::channel::Frame| {
            let pairs = frame.llrs.iter().zip(link.encode(&frame.message));
            pairs.map(|(&llr, bit)| if bit { -llr } else { llr }).collect()
        };
        source.frames().take(frames).map(signed).collect()
    }

    /// The error rate of bit number `bit` of an axis, by Cho and Yoon, "On the general BER expression of one- and
    /// two-dimensional amplitude modulations" (2002). Fading averages each erfc.
    fn closed_form(medium: Medium, db: f64, bit: usize) -> f64 {
        let levels = 1usize << medium.modulation.bits().div_ceil(2);
        let nearest = 1.5 * 10f64.powf(db / 10.0) / (levels * levels - 1) as f64;
        let term = |i: usize| {
            let square = nearest * ((2 * i + 1) * (2 * i + 1)) as f64;
            let erfc = match medium.channel {
                Fading::Awgn => libm::erfc(square.sqrt()),
                Fading::Rayleigh => 1.0 - (square / (1.0 + square)).sqrt(),
            };
            let place = (i << bit) as f64 / levels as f64;
            (-1f64).powi(place as i32) * (f64::from(1 << bit) - (place + 0.5).floor()) * erfc
        };
        (0..levels - (levels >> (bit + 1))).map(term).sum::<f64>() / levels as f64
    }

    #[test]
    fn each_bit_of_a_symbol_has_its_closed_form_error_rate() {
        for (medium, above) in media().flat_map(|medium| [(medium, -4.0), (medium, 4.0)]) {
            let bits = medium.modulation.bits();
            let db = above + 3.0 * (bits.max(2) - 1) as f64;
            let frames = towards_sent(medium, db, 256, 4000, Isa::best());
            for place in 0..bits {
                let llrs: Vec<f64> =
                    frames.iter().flat_map(|llrs| llrs.iter().copied().skip(place).step_by(bits)).collect();
                let expected = closed_form(medium, db, place / 2) * llrs.len() as f64;
                let errors = llrs.iter().filter(|&&llr| llr < 0.0).count() as f64;
                assert!(expected > 400.0, "{medium} at {db} dB");
                assert!((errors - expected).abs() < 4.0 * expected.sqrt(), "{medium}, bit {place}: {errors}");
            }
        }
    }

    #[test]
    fn the_demapper_takes_the_nearest_point_on_either_side() {
        for (step, positive_levels) in (-300..300).flat_map(|step| [1, 2, 4, 8].map(|levels| (step, levels)))
        {
            let (y, gain) = (step as f32 / 20.0, 0.7);
            let nearest = |sign: f32| {
                let distances = (0..positive_levels).map(|level| y - sign * gain * (2 * level + 1) as f32);
                distances.map(|distance| distance * distance).fold(f32::INFINITY, f32::min)
            };
            let found = dispatch!(Level::new(), simd => {
                sign_llr(f32x16::splat(simd, y), f32x16::splat(simd, gain), positive_levels)[0]
            });
            assert!((4.0 * found - (nearest(-1.0) - nearest(1.0))).abs() < 1e-3, "{y} {positive_levels}");
        }
    }

    #[test]
    fn an_llr_gives_the_odds_that_it_is_wrong() {
        // Max-log is exact for PSK, and nearly so for QAM at an SNR where the levels stand apart. Deep fades
        // bring them together.
        for medium in media() {
            let db = 2.0 + 3.5 * (medium.modulation.bits().max(2) - 2) as f64;
            let llrs = towards_sent(medium, db, 256, 2000, Isa::best()).concat();
            let weak = || llrs.iter().filter(|llr| (1.0..3.0).contains(&llr.abs()));
            let expected: f64 = weak().map(|llr| 1.0 / (1.0 + llr.abs().exp())).sum();
            let wrong = weak().filter(|&&llr| llr < 0.0).count() as f64;
            let tolerance = match (medium.modulation.bits(), medium.channel) {
                (..=2, _) => 0.02,
                (_, Fading::Awgn) => 0.1,
                _ => 0.25,
            };
            assert!((wrong / expected - 1.0).abs() < tolerance, "{medium}: {wrong} for {expected}");
        }
    }

    #[test]
    fn the_bits_of_a_symbol_fade_together_and_no_others() {
        for (modulation, together) in [(Modulation::Bpsk, [false, false]), (Modulation::Qpsk, [true, false])]
        {
            let medium = Medium { channel: Fading::Rayleigh, modulation };
            // At 40 dB an LLR is 2e4 times the power of its gain. That has a mean square of 2.
            let frames = towards_sent(medium, 40.0, 4, 20_000, Isa::best());
            for (first, together) in together.into_iter().enumerate() {
                let product =
                    frames.iter().map(|llrs| llrs[first] * llrs[first + 1] / 4e8).sum::<f64>() / 2e4;
                assert!((product - if together { 2.0 } else { 1.0 }).abs() < 0.12, "{medium}: {product}");
            }
        }
    }

    #[test]
    fn frames_do_not_depend_on_the_instruction_set_or_on_a_last_symbol_that_is_not_full() {
        for medium in media() {
            let expected = towards_sent(medium, 45.0, 4, 200, Isa::best());
            assert!(expected.concat().iter().filter(|&&llr| llr <= 0.0).count() < 4, "{medium}");
            assert!(
                Isa::available().into_iter().all(|isa| towards_sent(medium, 45.0, 4, 200, isa) == expected)
            );
        }
    }

    #[test]
    fn fading_is_equivalent_where_its_bhattacharyya_parameter_is() {
        // That is exp(-snr / 2) without fading, and 1 / (1 + snr / 2) with it.
        let medium = Medium { channel: Fading::Rayleigh, modulation: Modulation::Bpsk };
        let expected = 10.0 * (2.0 * (0.5f64.exp() - 1.0)).log10();
        assert!((medium.equivalent_db(0.0) - expected).abs() < 0.2);
    }
}
