//! The clocks in `docs/programmable.md`, for `benches/programmable.rs` to print.

use super::clocks::Clocks;
use super::frame_timing::{FrameTiming, received, time_frames};
use super::{Decoder, Plan};
use crate::channel::Signal;
use crate::design::{Control, Design};
use crate::hardware::frames::Frame;
use crate::link::nr::{Channel, Parameters};

/// Near a BLER of 1e-3 on the broadcast channel.
const BCH_DB: f64 = -7.2;
const FRAMES: usize = 2000;
/// A slot's candidates at each aggregation level.
const CANDIDATES: [usize; 5] = [12, 12, 8, 8, 4];
const SLOTS: u64 = 10;

/// Candidates of a blind search with 2^`log_size` members. The first at aggregation level 4 is a message.
fn slot(design: &Design, log_size: u32, seed: u64) -> Vec<Frame> {
    let candidates = |(level, count): (usize, usize)| {
        let link = Parameters { channel: Channel::Dci, a: 40, e: 108 << level, rnti: 0x4601 };
        let design = design.for_control(Control::new(link, log_size)).expect("the design decodes DCI");
        let (db, messages) = (3.0 - 3.0 * level as f64, usize::from(level == 2));
        let mut frames = received(&design, Signal::Codewords, db, 2 * seed + 1, messages);
        frames.extend(received(&design, Signal::Noise, db, 2 * seed, count - messages));
        frames
    };
    CANDIDATES.into_iter().enumerate().flat_map(candidates).collect()
}

/// The cycle model's times for a decoder whose own link is `bch`, a line for each.
pub fn programmable_times(design: &Design) -> Vec<String> {
    let (plan, clocks) = (Plan::new(design), |from: &FrameTiming, to: &FrameTiming| to.last - from.first + 1);
    let timings = time_frames(design, &received(design, Signal::Codewords, BCH_DB, 1, FRAMES + 1), false);
    let (new, known) = (&timings[0], &timings[1..]);
    let mut lines = vec![
        format!(
            "bch at {BCH_DB} dB: {} clocks on average, {} at worst; {} of {FRAMES} not accepted",
            known.iter().map(|times| clocks(times, times)).sum::<usize>() / FRAMES,
            plan.timing().latency_cycles,
            known.iter().filter(|times| !times.accepted).count(),
        ),
        format!(
            "a new size, from its control word: {}; bound {}",
            new.last - new.control + 1,
            Clocks::bound(plan)
        ),
    ];
    lines.extend([6, 4, 3].map(|log_size| {
        let slots: Vec<_> =
            (0..SLOTS).map(|seed| time_frames(design, &slot(design, log_size, seed), true)).collect();
        format!(
            "a slot's candidates, L = {}: {} clocks on average; {} accepted in {SLOTS} slots",
            1 << log_size,
            slots.iter().map(|slot| clocks(&slot[0], &slot[slot.len() - 1])).sum::<usize>() / slots.len(),
            slots.iter().flatten().filter(|times| times.accepted).count(),
        )
    }));
    lines
}
