//! The frames of the golden vectors: corner cases, and noisy codewords.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Ports, counted_events, coverage_events};
use crate::channel::{Purpose, Source};
use crate::code::Snr;
use crate::design::{Control, Design};

/// The n values that go into the input port.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    /// In LSBs. They fit the port's lanes, but may be past the channel's range.
    pub(crate) llrs: Vec<i32>,
    pub(crate) kind: &'static str,
    /// The SNR and the message of a noisy frame.
    pub(crate) sent: Option<(Snr, Vec<bool>)>,
    /// A programmable decoder's control word, unless the frame is of the spec's own link.
    pub(crate) control: Option<Control>,
}

impl Frame {
    /// A frame of the user's, in LLR units.
    pub(crate) fn given(design: &Design, llrs: &[f64]) -> Self {
        Self {
            llrs: llrs.iter().map(|&llr| design.format.quantize(llr)).collect(),
            kind: "given",
            sent: None,
            control: None,
        }
    }
}

/// Which frames to make.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    /// In all. Corner cases come first, and are at most half.
    pub(crate) frames: usize,
    /// `None` for a spread around the design SNR, low enough that some frames decode wrongly.
    pub(crate) snr: Option<Snr>,
    pub(crate) seed: u64,
    pub(crate) corners: bool,
}

impl Default for Recipe {
    fn default() -> Self {
        Self { frames: 64, snr: None, seed: 1, corners: true }
    }
}

const SPREAD_DB: [f64; 4] = [0.0, -1.0, 1.0, -3.0];

impl Recipe {
    pub(super) fn frames_of_one_code(self, design: &Design) -> impl Iterator<Item = Frame> {
        let mut corners = corners(design, self.seed);
        corners.truncate(if self.corners { self.frames / 2 } else { 0 });
        let spread = SPREAD_DB.map(|offset| Snr::from_db(design.design_snr.db() + offset));
        let snrs = self.snr.map_or(spread.into(), |snr| vec![snr]);
        let source = |(index, snr): (usize, Snr)| {
            let seed = self.seed.wrapping_add((index as u64) << 48);
            (snr, Source::new(&design.link, snr, seed, Purpose::Vectors).frames())
        };
        let mut sources: Vec<_> = snrs.into_iter().enumerate().map(source).collect();
        let mut noisy = (0..sources.len()).cycle().filter_map(move |index| {
            let (snr, source) = &mut sources[index];
            let frame = source.next()?;
            Some(Frame {
                kind: "noisy",
                sent: Some((*snr, frame.message)),
                ..Frame::given(design, &frame.llrs)
            })
        });
        let chosen = late_winners(design, &mut noisy, if self.corners { self.frames / 4 } else { 0 });
        // Counted checks have many events, and take the room of some corner cases.
        let eighths = if design.selection.checks().is_some() { 3 } else { 2 };
        let most = if self.corners { self.frames * eighths / 8 } else { 0 };
        let cases = covering_frames(design, &mut noisy, most);
        corners.into_iter().chain(cases).chain(chosen).chain(noisy).take(self.frames)
    }
}

/// Bounds a search for frames, since some kinds may never come.
fn tries(design: &Design) -> usize {
    const LLRS_DECODED: usize = 1 << 20;
    LLRS_DECODED / (design.members.len() * design.code.n())
}

/// Up to `most` frames, each the first to bring one of the [`coverage_events::in_frame`].
pub(super) fn covering_frames(
    design: &Design,
    noisy: impl Iterator<Item = Frame>,
    most: usize,
) -> Vec<Frame> {
    let (mut seen, mut rng) = (Vec::new(), ChaCha8Rng::seed_from_u64(0));
    let named = |noisy: Frame| {
        let frame = match counted_events::steered(design, &noisy.llrs, &seen, &mut rng) {
            Some(llrs) => Frame { llrs, sent: None, ..noisy },
            None => noisy,
        };
        let kind =
            coverage_events::in_frame(design, &frame.llrs).into_iter().find(|kind| !seen.contains(kind))?;
        seen.push(kind);
        Some(Frame { kind, ..frame })
    };
    let has_kinds = design.selection.is_checked() || design.members.are_branching();
    noisy.take(if has_kinds { tries(design) } else { 0 }).filter_map(named).take(most).collect()
}

/// Up to `most` frames that the members after the first win, in equal shares. The first wins every tie, so by
/// chance alone the paths from the others to the output would hardly be tried.
fn late_winners(design: &Design, noisy: impl Iterator<Item = Frame>, most: usize) -> Vec<Frame> {
    const MOST_WINS: usize = 4;
    let size = design.members.len();
    let share = most.div_ceil((size - 1).max(1)).min(MOST_WINS);
    let mut wins = vec![0; size];
    let is_wanted = |frame: &Frame| {
        let winner = design.model().decode(&frame.llrs).winner;
        wins[winner] += 1;
        winner > 0 && wins[winner] <= share
    };
    noisy.take(tries(design).min(1024)).filter(is_wanted).take(most.min(share * (size - 1))).collect()
}

fn corners(design: &Design, seed: u64) -> Vec<Frame> {
    let (code, full, lane) = (&design.code, design.format.channel_max(), Ports::of(design).lane_max());
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let frame = |kind, llrs| Frame { llrs, kind, sent: None, control: None };
    let constants = [
        ("zeros", 0),
        ("positive full scale", full),
        ("negative full scale", -full),
        ("most negative port code", !lane),
        ("most positive port code", lane),
        ("most negative channel code", !full),
    ];
    let mut frames: Vec<Frame> = constants.map(|(kind, llr)| frame(kind, vec![llr; code.n()])).into();

    let nearly_blank = counted_events::nearly_blank(design, full, tries(design).min(256) / 4, &mut rng);
    let repeats = if nearly_blank.is_empty() { 3 } else { 2 };
    frames.extend(nearly_blank.into_iter().map(|(kind, llrs)| frame(kind, llrs)));

    // A codeword, with one sign in every so many turned over and magnitudes from a range.
    let patterns = [
        ("ties", 2, 1..=1),
        ("saturation in g", u32::MAX, full..=full),
        ("large penalties", 2, full..=full),
        ("ties and zeros", 4, 0..=1),
        ("any port code", 2, 0..=lane),
        ("strong errors", 16, full / 2..=full),
        ("any channel code", 8, 0..=full),
    ];
    // Sums of these have one bit set, so a margin that lost its high bits would seem to be none.
    let powers = [1, 2]
        .map(|shift| ((full + 1) >> shift).max(1))
        .map(|power| ("margins of one bit", u32::MAX, power..=power));
    let branching = powers.iter().filter(|_| design.members.are_branching());
    for (kind, one_in, magnitudes) in patterns.iter().cycle().take(repeats * patterns.len()).chain(branching)
    {
        let message: Vec<bool> = (0..design.link.k()).map(|_| rng.random()).collect();
        let llr = |bit: bool| {
            let magnitude = rng.random_range(magnitudes.clone());
            if bit ^ rng.random_ratio(1, *one_in) { -magnitude } else { magnitude }
        };
        frames.push(frame(kind, design.link.encode(&message).into_iter().map(llr).collect()));
    }
    frames
}
