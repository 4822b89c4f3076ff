//! The frames of the golden vectors: the sizes at which the standard changes its rule, invalid control words, and
//! then links, sizes and ensembles at random.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::acceptance_frames;
use super::plan_cache::PAGES;
use super::stimulus::{FULL_SCALE, LARGE_PENALTIES, PATTERNS, ZEROS, frame, word};
use crate::design::{Control, Design, SupportedLinks};
use crate::hardware::frames::{Frame, Recipe};
use crate::link::nr::Channel::{self, Bch, Dci, Uci};

/// Sizes on both sides of each of TS 38.212's case distinctions, valid or not. Each row's first is also in a short set.
const BOUNDARIES: &[(Channel, &[(usize, usize)])] = &[
    (Bch, &[(32, 864), (32, 863), (32, 865), (31, 864), (33, 864)]),
    // Padding, and the ends of the ranges.
    (Dci, &[(1, 36), (1, 35), (0, 108), (11, 108), (12, 108), (13, 108), (141, 864), (140, 163)]),
    (Dci, &[(140, 164), (140, 8192), (140, 8193), (1, 8192), (40, 16384 + 108), (40, 0), (2048 + 40, 108)]),
    (Uci, &[(12, 21), (12, 20), (11, 108), (19, 28), (19, 27), (20, 31), (20, 30), (21, 32), (12, 8192)]),
    // The parity-check bit that moves.
    (Uci, &[(12, 208), (12, 207), (19, 214), (19, 215), (19, 256), (20, 256)]),
    // Segments and the filler.
    (Uci, &[(361, 1089), (359, 1088), (360, 1087), (360, 1088), (1012, 1023), (1012, 1022), (1012, 1088)]),
    (
        Uci,
        &[(1013, 1036), (1013, 1035), (1706, 1728), (1706, 1727), (1707, 4000), (1706, 16385), (1706, 16386)],
    ),
    (Uci, &[(359, 8193), (359, 8192), (360, 8193), (400, 32768 + 2000)]),
    // The length is halved just above a power of two, under rate 9/16.
    (Uci, &[(69, 144), (70, 144), (53, 145), (12, 36), (12, 37), (12, 33), (13, 33), (300, 576), (300, 577)]),
    // The length at rate 1/8, and the longest.
    (Uci, &[(21, 600), (22, 600), (53, 1200), (54, 1200), (200, 1024), (200, 1025), (200, 1023)]),
    (Dci, &[(40, 513), (40, 512), (40, 511), (41, 1728)]),
    // Puncturing or shortening, and the start that puncturing freezes.
    (Uci, &[(31, 96), (32, 96), (23, 96), (263, 640), (380, 896), (100, 767), (100, 768), (100, 769)]),
    (Dci, &[(12, 95), (12, 96), (12, 127), (18, 96), (19, 96)]),
];

/// The frames that `generate` writes, which hold all corner cases but the sizes of DCI.
pub(super) fn shipped(design: &Design) -> usize {
    if design.lock_version() == 1 { 128 } else { 216 }
}

/// Even in the logarithm, so that small sizes are as common as large ones.
fn spread(low: usize, high: usize, rng: &mut ChaCha8Rng) -> usize {
    let octaves = rng.random_range(0..=(high / low).ilog2());
    rng.random_range(low << octaves..=high.min(low << (octaves + 1)))
}

/// A valid control word, or else the spec's own.
fn any_word(design: &Design, supported: SupportedLinks, own: Control, rng: &mut ChaCha8Rng) -> Control {
    let channels: Vec<Channel> =
        supported.channels().flat_map(|channel| vec![channel; 1 + 3 * channel as usize]).collect();
    let draw = |_| {
        let channel = channels[rng.random_range(0..channels.len())];
        let (low, high) = channel.payloads().into_inner();
        let a = spread(low.max(8), high, rng) - if low < 8 { rng.random_range(0..8) } else { 0 };
        let (low, high) = channel.frames(a).into_inner();
        let high = if rng.random_ratio(1, 8) { high } else { high.min(12 * low) };
        word(channel, a, spread(low, high, rng), rng.random_range(0..=design.members.len().ilog2() + 2), rng)
    };
    (0..16).map(draw).find(|&control| design.for_control(control).is_some()).unwrap_or(own)
}

/// What toggles the widest counts and penalties, the other bits of the control word, and every page of the plans.
fn toggling_corners(own: Control, rng: &mut ChaCha8Rng) -> Vec<(Control, Option<usize>)> {
    let mut corners: Vec<_> = [47, 52, 53, 54, 51].map(|bit| (own.with_bits(1 << bit), None)).into();
    for (channel, a, e) in [(Uci, 66, 4096), (Uci, 340, 1024), (Dci, 12, 1024)] {
        corners.extend([ZEROS, LARGE_PENALTIES].map(|pattern| (word(channel, a, e, 3, rng), Some(pattern))));
    }
    // One size more than the plans hold, and then the oldest that is still held.
    corners.extend((0..=PAGES).chain([1]).map(|size| (word(Dci, 20 + size, 108, 0, rng), None)));
    corners
}

/// The corner cases, of which the first 32 touch every module.
fn corners(own: Control, is_later: bool, rng: &mut ChaCha8Rng) -> Vec<(Control, Option<usize>)> {
    let mut sizes = |skipped: usize, most: usize| -> Vec<_> {
        let rows = BOUNDARIES
            .iter()
            .flat_map(|(channel, row)| row.iter().skip(skipped).take(most).map(move |size| (channel, size)));
        rows.map(|(&channel, &(a, e))| (word(channel, a, e, if a > 300 { 1 } else { 4 }, rng), None))
            .collect()
    };
    let (mut corners, others) = (sizes(0, 1), sizes(1, usize::MAX));
    corners.extend((0..PATTERNS.len()).map(|pattern| (own, Some(pattern))));
    corners.extend([3 << 44, 1 << 46, 1 << 55].map(|bits| (own.with_bits(bits), None)));
    // The most copies of a bit, at full scale.
    corners.push((word(Uci, 12, 8192, 0, rng), Some(FULL_SCALE)));
    corners.extend(others);
    if is_later {
        corners.extend(toggling_corners(own, rng));
    }
    // Every size of DCI at the five aggregation levels.
    let dci = Dci.payloads().flat_map(|a| (0..5).map(move |level| (a, 108 << level)));
    corners.extend(dci.map(|(a, e)| (word(Dci, a, e, 0, rng), None)));
    corners
}

/// With an SNR, the noisy frames are all of the spec's own link.
pub(super) fn frames(
    design: &Design,
    supported: SupportedLinks,
    recipe: Recipe,
) -> impl Iterator<Item = Frame> {
    let (own, mut rng) = (super::Plan::new(design).own, ChaCha8Rng::seed_from_u64(recipe.seed));
    // The vectors of a lock of version 1 stay as they were released.
    let is_later = design.lock_version() > 1;
    let cases = match is_later && recipe.corners {
        true => acceptance_frames::cases(design, recipe.frames / 4, &mut rng),
        false => Vec::new(),
    };
    let others = recipe.frames - cases.len();
    let mut corners =
        corners(own, is_later, &mut rng).into_iter().take(if recipe.corners { others * 3 / 4 } else { 0 });
    let mut sent = vec![own];
    let others = (0..others).map(move |_| {
        let is_varied = is_later && corners.len() == 0 && recipe.snr.is_none();
        let last = sent[sent.len() - 1];
        let (control, pattern) = corners.next().unwrap_or_else(|| match rng.random_range(0..16) {
            _ if recipe.snr.is_some() => (own, None),
            0 => (own, None),
            // The same size, with another RNTI.
            1..=3 => (last.with_first(last.first_rnti() ^ rng.random::<u16>()), None),
            4 if recipe.corners => {
                (any_word(design, supported, own, &mut rng), Some(rng.random_range(0..PATTERNS.len())))
            }
            // A size whose plan may be held, about to be replaced, or gone.
            5..=8 if is_later => (sent[rng.random_range(0..sent.len())], None),
            _ => (any_word(design, supported, own, &mut rng), None),
        });
        sent.push(control);
        sent.drain(..sent.len().saturating_sub(PAGES));
        let frame = frame(design, control, pattern, recipe.snr, &mut rng);
        if is_varied { acceptance_frames::varied(design, frame, &mut rng) } else { frame }
    });
    cases.into_iter().chain(others)
}
