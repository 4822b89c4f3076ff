//! Signal-to-noise ratios in their three conventions.

/// 1/sigma^2 of a real channel whose symbols are +1 and -1. That is the Es/N0 of QPSK, so from there up it is Es/N0.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Snr(f64);

fn decibels(ratio: f64) -> f64 {
    10.0 * libm::log10(ratio)
}

/// What the conventions of a noise level depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Load {
    /// Message bits for each bit sent.
    pub(crate) rate: f64,
    pub(crate) symbol_bits: usize,
}

/// A rate alone is one of BPSK.
impl From<f64> for Load {
    fn from(rate: f64) -> Self {
        Self { rate, symbol_bits: 1 }
    }
}

/// A way to state the noise level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Axis {
    /// 1/sigma^2; from QPSK up, Es/N0
    Snr,
    /// Eb/N0
    Ebn0,
    /// Es/N0
    Esn0,
}

impl Axis {
    /// The first that is there of an SNR, an Eb/N0 and an Es/N0.
    pub(crate) fn given<T>(values: [Option<T>; 3]) -> Option<(Self, T)> {
        [Self::Snr, Self::Ebn0, Self::Esn0]
            .into_iter()
            .zip(values)
            .find_map(|(axis, value)| Some((axis, value?)))
    }

    pub(crate) fn label(self, load: Load) -> &'static str {
        match self {
            Self::Snr if load.symbol_bits == 1 => "SNR, 1/σ² (dB)",
            Self::Ebn0 => "Eb/N0 (dB)",
            Self::Snr | Self::Esn0 => "Es/N0 (dB)",
        }
    }

    /// What this adds to the SNR in dB.
    pub(crate) fn offset(self, load: impl Into<Load>) -> f64 {
        let Load { rate, symbol_bits } = load.into();
        match self {
            Self::Ebn0 => 0.0 - decibels(symbol_bits.max(2) as f64 * rate),
            Self::Esn0 if symbol_bits == 1 => -decibels(2.0),
            Self::Snr | Self::Esn0 => 0.0,
        }
    }

    /// The noise level that is `db` on this axis.
    pub(crate) fn snr(self, db: f64, load: impl Into<Load>) -> Snr {
        Snr(db - self.offset(load))
    }
}

impl Snr {
    /// The largest magnitude of an SNR in dB that a user may ask for, in any convention.
    pub(crate) const LIMIT_DB: f64 = 50.0;

    /// From 1/sigma^2 in dB, which is what the paper calls SNR.
    pub(crate) fn from_db(db: f64) -> Self {
        Self(db)
    }

    /// The least SNR of a range, in dB and to within `tolerance`, that is not too low. Else the range's top.
    pub(crate) fn bisect_db(
        [mut low, mut high]: [f64; 2],
        tolerance: f64,
        mut is_too_low: impl FnMut(f64) -> bool,
    ) -> f64 {
        while high - low > tolerance {
            let middle = (low + high) / 2.0;
            *(if is_too_low(middle) { &mut low } else { &mut high }) = middle;
        }
        high
    }

    pub(crate) fn db(self) -> f64 {
        self.0
    }

    /// SNRs that agree in this are the same point of a simulation.
    pub(crate) fn micro_db(self) -> i64 {
        (self.0 * 1e6).round() as i64
    }

    pub(crate) fn esn0_db(self) -> f64 {
        self.0 + Axis::Esn0.offset(1.0)
    }

    pub(crate) fn ebn0_db(self, rate: f64) -> f64 {
        self.0 + Axis::Ebn0.offset(rate)
    }

    pub(crate) fn sigma(self) -> f64 {
        libm::exp10(-self.0 / 20.0)
    }

    /// The mean LLR of a 0 bit, 2/sigma^2. Its variance is twice that.
    pub(crate) fn mean_llr(self) -> f64 {
        2.0 * libm::exp10(self.0 / 10.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_conventions_differ_by_the_textbook_offsets() {
        let snr = Snr::from_db(20.0);
        assert!((snr.sigma() - 0.1).abs() < 1e-12 && (snr.mean_llr() - 200.0).abs() < 1e-9);
        assert!((snr.esn0_db() - 16.9897).abs() < 1e-4);
        assert_eq!(snr.ebn0_db(0.5), 20.0);
        assert!((Axis::Ebn0.snr(0.0, 0.25).db() + 3.0103).abs() < 1e-4);
        assert!((Axis::Esn0.snr(0.0, 0.25).db() - 3.0103).abs() < 1e-4);
        for (symbol_bits, ebn0_db) in [(2, 3.0103), (4, 0.0), (8, -3.0103)] {
            let load = Load { rate: 0.25, symbol_bits };
            assert!(Axis::Esn0.offset(load) == 0.0 && (Axis::Ebn0.offset(load) - ebn0_db).abs() < 1e-4);
        }
    }
}
