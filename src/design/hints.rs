//! Noticing LLRs that seem to follow another convention.

use super::Design;
use crate::code::{bit_reversed, reverse_bits};
use crate::decode::fixed::Model;
use crate::decode::{MAX_LLR, reference};

/// Hints rest on the first frames that together have this many LLRs.
const PROBED_VALUES: usize = 4096;

pub(crate) enum Hint {
    /// Every value is 0 or 1.
    Bits,
    /// SC's mean metric is far better in bit-reversed order.
    Order { given: f64, reversed: f64 },
    /// The frames decode as all-zero ones of the opposite sign would.
    Sign,
    /// No frame passes its CRC, and some do with the opposite sign.
    SignByCrc,
}

/// What SC makes of the first frames.
#[derive(Default)]
pub(crate) struct Probe {
    frames: usize,
    /// The frames that differ from the one before them, and the last one.
    fresh: usize,
    last: Vec<f64>,
    /// The sums of the metrics, in the order given and bit-reversed.
    metrics: [f64; 2],
    all_ones: usize,
    hard_bits: usize,
    /// The frames that pass their CRC, as given and negated.
    accepted: [usize; 2],
}

impl Probe {
    pub(crate) fn add(&mut self, design: &Design, llrs: &[f64]) {
        let finite: Vec<f64> = llrs.iter().map(|llr| llr.clamp(-MAX_LLR, MAX_LLR)).collect();
        if design.link.standard.is_none() {
            let (word, metric) = reference::sc(&design.code, &finite);
            self.metrics[0] += metric;
            self.metrics[1] += reference::sc(&design.code, &bit_reversed(&finite)).1;
            self.all_ones += usize::from(word.iter().all(|&bit| bit) && llrs.iter().any(|&llr| llr < 0.0));
        }
        if design.link.crc.is_some() && self.accepted[0] == 0 {
            let alone = Model { members: &design.members.first(1), ..design.model() };
            for (accepted, sign) in self.accepted.iter_mut().zip([1.0, -1.0]) {
                let signed: Vec<f64> = finite.iter().map(|llr| sign * llr).collect();
                *accepted += usize::from(reference::decode(&alone, &signed).accepted);
            }
        }
        self.frames += 1;
        self.fresh += usize::from(std::mem::replace(&mut self.last, finite) != self.last);
        self.hard_bits += usize::from(
            llrs.iter().all(|&llr| llr == 0.0 || llr == 1.0) && llrs.contains(&0.0) && llrs.contains(&1.0),
        );
    }

    pub(crate) fn has_enough(&self) -> bool {
        self.frames * self.last.len() >= PROBED_VALUES
    }

    pub(crate) fn hint(&self, design: &Design) -> Option<Hint> {
        let (n, k) = (design.code.n(), design.code.k());
        let [given, reversed] = self.metrics.map(|sum| sum / self.frames as f64 + 0.0);
        // The fewer frozen bits have been seen, the further apart chance can put the two sums.
        let ratio = match self.fresh * (n - k) {
            // A code that is its own mirror image fits both orders.
            _ if design.code.frozen().all(|index| design.code.is_frozen(reverse_bits(index, n))) => 0.0,
            0..16 => 0.0,
            16..64 => 0.05,
            64..512 => 0.45,
            _ => 0.75,
        };
        if self.hard_bits == self.frames {
            Some(Hint::Bits)
        } else if self.accepted[0] == 0 && 2 * self.accepted[1] > self.frames {
            Some(Hint::SignByCrc)
        } else if -reversed < -given * ratio {
            Some(Hint::Order { given, reversed })
        } else {
            // All ones is a codeword, so the metric is blind to the sign. Only all-zero test frames show it.
            (self.frames * k >= 16 && 2 * self.all_ones > self.frames && k > 3).then_some(Hint::Sign)
        }
    }
}
