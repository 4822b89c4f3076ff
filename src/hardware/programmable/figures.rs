//! The clocks in `docs/programmable.md`, for `benches/programmable.rs` to print.

use super::frame_timing::{FrameTiming, received, time_frames};
use super::{Decoder, Plan, timeline};
use crate::channel::Signal;
use crate::design::Design;

/// Near a BLER of 1e-3 on the broadcast channel.
const BCH_DB: f64 = -7.2;
const FRAMES: usize = 2000;

/// The cycle model's times for a decoder whose own link is `bch`, a line for each.
pub fn programmable_times(design: &Design) -> Vec<String> {
    let (plan, clocks) = (Plan::new(design), |from: &FrameTiming, to: &FrameTiming| to.last - from.first + 1);
    let mut frames = received(design, Signal::Codewords, BCH_DB, 1, FRAMES);
    frames.insert(0, frames[0].clone());
    let timings = time_frames(design, &frames, false);
    let (new, known) = (&timings[0], &timings[1..]);
    vec![
        format!(
            "bch at {BCH_DB} dB: {} clocks on average, {} at worst; {} of {FRAMES} not accepted",
            known.iter().map(|times| clocks(times, times)).sum::<usize>() / FRAMES,
            plan.timing().latency_cycles,
            known.iter().filter(|times| !times.accepted).count(),
        ),
        format!(
            "a new size takes {} more; bound {}",
            (new.last - new.control) - (known[0].last - known[0].control),
            timeline::bound(plan)
        ),
    ]
}
