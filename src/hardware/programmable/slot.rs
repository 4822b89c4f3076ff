//! The clocks of a slot's blind search for DCIs, and where they go. The candidates come back to back, nothing stalls,
//! and all are noise, so every member runs to its end. A test holds these sums to the cycle model.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::clocks::{CONTROL, Clocks, setup};
use crate::design::{Control, Design};
use crate::link::nr::{Channel, Parameters};

/// A search tries two payload sizes from this range.
pub(super) const PAYLOADS: RangeInclusive<usize> = 39..=60;
/// The bits that a candidate of aggregation level 1 sends.
const CCE_BITS: usize = 108;
/// For each numerology, the candidates of one payload size at aggregation levels 1, 2, 4, 8 and 16. Twice their sum is
/// the most that TS 38.213 Table 10.1-2 allows in a slot. How they are spread over the levels is our choice.
pub(super) const CANDIDATES: [[usize; 5]; 4] =
    [[7, 7, 4, 3, 1], [6, 6, 3, 2, 1], [4, 3, 2, 1, 1], [3, 3, 2, 1, 1]];

/// From the first input beat of some frames to their last output beat. The front end's four parts add up to `clocks`, and
/// so do the back end's two.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct ClockUse {
    pub(crate) clocks: usize,
    /// Taking control words and working out new sizes, where that is not hidden behind the next two.
    pub(crate) planning: usize,
    pub(crate) loading: usize,
    pub(crate) scaling: usize,
    pub(crate) front_end_idle: usize,
    /// Running the members, checking their words and reading out the winner.
    pub(crate) decoding: usize,
    pub(crate) back_end_idle: usize,
}

/// The search at one numerology.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Slot {
    pub(crate) spacing_khz: usize,
    pub(crate) duration_us: usize,
    pub(crate) candidates: usize,
    /// With the least and the greatest of [`PAYLOADS`], and candidates of one size next to each other.
    #[serde(flatten)]
    pub(crate) sorted: ClockUse,
    /// No search takes longer, whatever its two payload sizes, its order and its LLRs.
    pub(crate) worst_clocks: usize,
}

/// One downlink frame's clocks in each part of the decoder.
#[derive(Clone, Copy)]
struct Stages {
    /// From taking its control word to taking its first beat.
    opening: usize,
    planning: usize,
    loading: usize,
    scaling: usize,
    decoding: usize,
    /// The same with the count of the winner's rivals, which noise seldom needs.
    worst_decoding: usize,
    sending: usize,
}

impl Stages {
    fn of(design: &Design, control: Control, is_new_size: bool) -> Option<Self> {
        let clocks = Clocks::of(&design.for_control(control)?);
        let (setup, tables) = if is_new_size { (setup(false), clocks.planning()) } else { (0, 0) };
        let opening = CONTROL + setup + 1;
        Some(Self {
            opening,
            planning: opening + tables.saturating_sub(clocks.loading()),
            loading: clocks.loading() - clocks.scaling(),
            scaling: clocks.scaling(),
            decoding: clocks.decoding(design.members.len()),
            worst_decoding: clocks.worst_decoding(),
            sending: clocks.sending(),
        })
    }

    /// From the back end taking the frame before until it can take this one.
    fn front_end(self) -> usize {
        self.planning + self.loading + self.scaling
    }
}

impl ClockUse {
    /// The front end works on each frame while the back end has the one before.
    fn of(frames: &[Stages]) -> Self {
        let (first, last) = (frames[0], frames[frames.len() - 1]);
        let sum = |part: fn(&Stages) -> usize| frames.iter().map(part).sum::<usize>();
        let overlapped: usize = frames.windows(2).map(|pair| pair[0].decoding.max(pair[1].front_end())).sum();
        let clocks = first.front_end() - first.opening + overlapped + last.decoding + last.sending - 1;
        let (loading, scaling) = (sum(|frame| frame.loading), sum(|frame| frame.scaling));
        let (planning, decoding) = (sum(|frame| frame.planning) - first.opening, sum(|frame| frame.decoding));
        let front_end_idle = clocks - planning - loading - scaling;
        Self {
            clocks,
            planning,
            loading,
            scaling,
            front_end_idle,
            decoding,
            back_end_idle: clocks - decoding,
        }
    }

    /// One `bch` frame after another of its size, if the decoder has that link.
    pub(crate) fn of_bch(design: &Design) -> Option<Self> {
        Some(Self::of(&[Stages::of(design, all_members(design, Channel::Bch, 32, 864), false)?]))
    }
}

fn all_members(design: &Design, channel: Channel, a: usize, e: usize) -> Control {
    Control::new(Parameters { channel, a, e, rnti: 0 }, design.members.len().ilog2())
}

/// The control word of a candidate at aggregation level 2^`level`.
pub(super) fn candidate(design: &Design, a: usize, level: usize) -> Control {
    all_members(design, Channel::Dci, a, CCE_BITS << level)
}

/// The aggregation levels' logarithms, each as often as one payload size has candidates there.
pub(super) fn levels(counts: [usize; 5]) -> impl Iterator<Item = usize> {
    counts.into_iter().enumerate().flat_map(|(level, count)| std::iter::repeat_n(level, count))
}

/// A bound for any order of candidates with these `levels`, where `sizes` has each level's frames at every payload size.
/// The two ends overlap least when the longest times of one meet the shortest of the other.
fn worst(sizes: &[Vec<Stages>], levels: &[usize]) -> usize {
    let longest = |part: fn(&Stages) -> usize| {
        let of_level = |&level: &usize| sizes[level].iter().map(part).fold(0, usize::max);
        let mut clocks: Vec<usize> = levels.iter().map(of_level).collect();
        clocks.sort_unstable();
        clocks
    };
    let (front, back) = (longest(|frame| frame.front_end()), longest(|frame| frame.worst_decoding));
    let overlapped: usize = front.iter().zip(back.iter().rev()).map(|(&front, &back)| front.max(back)).sum();
    // The first frame's front end and the last one's back end are counted above as if they overlapped too.
    let last = levels.len() - 1;
    overlapped + front[last].min(back[last]) + longest(|frame| frame.sending)[last]
}

/// One for each numerology, or none if the design is not a programmable decoder with all of a search's sizes.
pub(crate) fn slots(design: &Design) -> Vec<Slot> {
    let of_level = |level| PAYLOADS.map(|a| Stages::of(design, candidate(design, a, level), true)).collect();
    let Some(sizes) = (0..5).map(of_level).collect::<Option<Vec<Vec<Stages>>>>() else { return Vec::new() };
    let slot = |(numerology, counts): (usize, [usize; 5])| {
        let mut frames = Vec::new();
        for a in [*PAYLOADS.start(), *PAYLOADS.end()] {
            for (level, count) in counts.into_iter().enumerate() {
                let known = Stages::of(design, candidate(design, a, level), false)?;
                frames.push(sizes[level][a - PAYLOADS.start()]);
                frames.extend(std::iter::repeat_n(known, count - 1));
            }
        }
        Some(Slot {
            spacing_khz: 15 << numerology,
            duration_us: 1000 >> numerology,
            candidates: frames.len(),
            sorted: ClockUse::of(&frames),
            worst_clocks: worst(&sizes, &levels(counts).chain(levels(counts)).collect::<Vec<_>>()),
        })
    };
    CANDIDATES.into_iter().enumerate().filter_map(slot).collect()
}
