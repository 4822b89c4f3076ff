//! One frame of the golden vectors for a control word: a pattern of LLRs, or a codeword in noise.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::channel::{Fading, Medium, Modulation, Purpose, Source};
use crate::code::Snr;
use crate::design::{Control, Design};
use crate::hardware::Ports;
use crate::hardware::frames::Frame;
use crate::link::nr::{Channel, Parameters};

/// A codeword with one sign in every so many turned over, and magnitudes up to a share of the port's range.
pub(super) const PATTERNS: [(&str, u32, [f64; 2]); 6] = [
    ("zeros", 2, [0.0, 0.0]),
    ("full scale", u32::MAX, [1.0, 1.0]),
    ("large penalties", 2, [1.0, 1.0]),
    ("ties and zeros", 8, [0.0, 0.008]),
    ("any port code", 3, [0.0, 1.0]),
    ("strong errors", 16, [0.5, 1.0]),
];
pub(super) const ZEROS: usize = 0;
pub(super) const FULL_SCALE: usize = 1;
pub(super) const LARGE_PENALTIES: usize = 2;

pub(super) fn word(channel: Channel, a: usize, e: usize, log_size: u32, rng: &mut ChaCha8Rng) -> Control {
    Control::new(Parameters { channel, a, e, rnti: rng.random() }, log_size)
}

/// A frame for `control`: a pattern, or else a codeword in noise.
pub(super) fn frame(
    design: &Design,
    control: Control,
    pattern: Option<usize>,
    snr: Option<Snr>,
    rng: &mut ChaCha8Rng,
) -> Frame {
    let (ports, word) = (Ports::of(design), Some(control.tagged(rng.random())));
    let Some(design) = &design.for_control(control) else {
        let llrs =
            (0..rng.random_range(1..=3) * ports.llrs_per_beat).map(|_| rng.random_range(-99..99)).collect();
        return Frame { llrs, kind: "invalid control word", sent: None, control: word };
    };
    if let Some((kind, one_in, shares)) = pattern.map(|pattern| PATTERNS[pattern]) {
        let [low, high] = shares.map(|share| (share * f64::from(ports.lane_max() + 1)) as i32);
        let message: Vec<bool> = (0..design.k()).map(|_| rng.random()).collect();
        let llr = |bit: bool| {
            let magnitude = rng.random_range(low..=high);
            if bit ^ rng.random_ratio(1, one_in) { -magnitude } else { magnitude.min(ports.lane_max()) }
        };
        return Frame {
            llrs: design.link.encode(&message).into_iter().map(llr).collect(),
            kind,
            sent: None,
            control: word,
        };
    }
    // Around where SC fails on one frame in two, later members win and the gate matters. The scale varies too.
    // Now and then the word is lost in the noise, as in a blind search.
    // Faded frames make the scale search lower their estimate.
    let modulation = [Modulation::Qpsk, Modulation::Qam256][rng.random_range(0..2)];
    let faded = snr.is_none() && rng.random_ratio(1, 4);
    let medium = if faded { Medium { channel: Fading::Rayleigh, modulation } } else { Medium::default() };
    let (snr, gain) = snr.map_or_else(
        || {
            let db = design.link.estimated_snr(0.5) + rng.random_range(-1.0..1.5)
                - if rng.random_ratio(1, 12) { 6.0 } else { 0.0 };
            let (db, quiet) =
                if faded { (db + 1.5 * modulation.bits() as f64 + 3.0, 0.5) } else { (db, 1.0) };
            (Snr::from_db(db), quiet * [1.0, 1.0, 0.2, 3.0][rng.random_range(0..4)])
        },
        |snr| (snr, 1.0),
    );
    let noisy = Source::new(&design.link, snr, rng.random(), Purpose::Vectors)
        .over(medium)
        .frames()
        .next()
        .expect("a source never ends");
    let llrs = noisy.llrs.iter().map(|llr| design.format.quantize(llr * gain)).collect();
    Frame {
        llrs,
        kind: if faded { "faded" } else { "noisy" },
        sent: Some((snr, noisy.message)),
        control: word,
    }
}
