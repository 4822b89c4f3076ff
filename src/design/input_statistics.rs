//! Noticing values that parse, but are hardly the LLRs that were meant.

use crate::decode::Format;

/// A gain fits if it makes the values' geometric mean this share of the port's range, as true LLRs roughly are.
const FITTING_SHARE: f64 = 0.125;

#[derive(Clone, Copy)]
pub(crate) enum Oddity {
    /// Every second value is 0, or the upper half of the one before it.
    Interleaved,
    /// The magnitudes lie dozens of decades apart, as those of random bytes do.
    Wild,
    /// No value is negative.
    Unsigned,
    Misfit(Misfit),
}

/// Most of the values quantise to zero, or most saturate.
#[derive(Clone, Copy)]
pub(crate) struct Misfit {
    pub(crate) saturates: bool,
    share: f64,
    format: Format,
    /// The mean of log2 of their magnitudes.
    mean_log: f64,
}

impl std::fmt::Display for Misfit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (format, range) = (self.format, f64::from(self.format.channel_max()));
        write!(f, "{:.0}% of the values ", 100.0 * self.share)?;
        match self.saturates {
            true => write!(f, "saturate at {}", range / format.scale())?,
            false => write!(f, "quantise to 0 in steps of {}", 1.0 / format.scale())?,
        }
        let exact =
            FITTING_SHARE * (range + 1.0) / libm::exp2(self.mean_log + f64::from(format.fraction_bits));
        let change = if self.saturates { "lower" } else { "raise" };
        match format!("{exact:.0e}").parse::<f64>().ok().filter(|gain| Format::GAINS.contains(gain)) {
            Some(gain) => write!(f, "; {change} quantization.gain to {gain}"),
            None => {
                write!(f, "; multiply them by {:.0e}, which is beyond quantization.gain", exact / format.gain)
            }
        }
    }
}

/// Counts of the values in a file.
#[derive(Default)]
pub(crate) struct InputStatistics {
    /// `None` for a decoder that does not quantise.
    format: Option<Format>,
    values: u64,
    /// Those that are neither 0 nor infinite, as punctured and shortened bits are. The counts below are of these.
    soft: u64,
    vanishing: u64,
    saturating: u64,
    /// The sum of log2 of their magnitudes, each rounded down.
    logs: i64,
    huge: u64,
    tiny: u64,
    has_negative: bool,
    /// The first such magnitude, and whether another has differed. Noiseless frames may have any scale.
    first: Option<f64>,
    is_noisy: bool,
    /// At even and at odd positions, the values that are not 0, -1 or 255.
    full: [u64; 2],
}

impl InputStatistics {
    pub(crate) fn new(format: Option<Format>) -> Self {
        Self { format, ..Self::default() }
    }

    /// Counts a frame of LLRs, or of LSBs if it `is_quantized`.
    pub(crate) fn add(&mut self, frame: &[f64], is_quantized: bool) {
        let scale = self.format.filter(|_| !is_quantized).map_or(1.0, |format| format.scale());
        let limit = self.format.map_or(f64::INFINITY, |format| format.channel_max().into());
        for &value in frame {
            self.full[(self.values % 2) as usize] += u64::from(![0.0, -1.0, 255.0].contains(&value));
            self.values += 1;
            self.has_negative |= value < 0.0;
            let size = value.abs();
            if size > 0.0 && size.is_finite() {
                self.soft += 1;
                self.vanishing += u64::from(size * scale <= 0.5);
                // No gain changes values that are already quantised.
                self.saturating += u64::from(!is_quantized && size * scale > limit + 1.0);
                self.logs += i64::from(libm::ilogb(size));
                self.huge += u64::from(size > 1e9);
                self.tiny += u64::from(size < 1e-9);
                self.is_noisy |= *self.first.get_or_insert(size) != size;
            }
        }
    }

    pub(crate) fn oddity(&self) -> Option<Oddity> {
        let share = |count: u64| count as f64 / self.soft as f64;
        let (fewer, more) = (self.full[0].min(self.full[1]), self.full[0].max(self.full[1]));
        let oddities = [
            (fewer == 0 && more >= 8 && self.is_noisy).then_some(Oddity::Interleaved),
            (share(self.huge.min(self.tiny)) > 0.05).then_some(Oddity::Wild),
            (!self.has_negative && (self.is_noisy || (self.soft > 0 && 4 * self.soft < 3 * self.values)))
                .then_some(Oddity::Unsigned),
            self.misfit().map(Oddity::Misfit),
        ];
        oddities.into_iter().flatten().next()
    }

    pub(super) fn misfit(&self) -> Option<Misfit> {
        let saturates = self.is_noisy && self.saturating > self.vanishing;
        let share = if saturates { self.saturating } else { self.vanishing } as f64 / self.soft as f64;
        let mean_log = self.logs as f64 / self.soft as f64 + 0.5;
        self.format.filter(|_| share > 0.5).map(|format| Misfit { saturates, share, format, mean_log })
    }
}
