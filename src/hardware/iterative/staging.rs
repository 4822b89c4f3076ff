//! Staging: in a folded design, each core reads its own permuted copy of the frame.
//!
//! Wired straight to the channel buffer, every permutation is a multiplexer input for every bit of the frame, however
//! few the cores. The copies are made one bit of each LLR at a time, which divides that wiring by the LLR's width.

/// In LUT RAM, a bit of a staging buffer's row, with its read port, is about as large as this many multiplexer inputs.
const ROW_BIT_SIZE: usize = 3;
/// Copying may add one part in this many to a frame's clocks.
const TIME_SHARE: usize = 8;
/// A deeper copy takes longer, and no fewer LUT RAMs.
const MOST_LOG_ROWS: usize = 4;

/// The size and the timing of the copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Staging {
    pub(super) log_rows: usize,
    /// The clocks without copying after a turn's start.
    pub(super) hold: usize,
    /// The clocks in which a copy reads the channel buffer.
    reads: usize,
}

/// What the choice of a [`Staging`] depends on.
pub(super) struct Folding<'a> {
    pub(super) cores: usize,
    pub(super) turn_cycles: &'a [usize],
    /// The turns that a frame takes at least.
    pub(super) fewest_turns: usize,
    /// No turn reads the frame after this many clocks.
    pub(super) channel_clocks: usize,
    /// log2 of the clocks in which a core reads the whole frame.
    pub(super) log_words: usize,
    pub(super) channel_bits: usize,
}

impl Staging {
    pub(super) fn new(folding: &Folding, log_rows: usize) -> Self {
        // A copy's first write comes hold + 2 clocks after the start, and may share a clock with the last read.
        let hold = folding.channel_clocks.saturating_sub(3);
        Self { log_rows, hold, reads: folding.channel_bits << log_rows }
    }

    /// The deepest, and so the smallest, buffers that cost little time, if they halve the logic that feeds the cores.
    pub(super) fn choose(folding: &Folding) -> Option<Self> {
        let &Folding { cores, turn_cycles, fewest_turns, log_words, channel_bits, .. } = folding;
        let turns = turn_cycles.len();
        let is_quick = |staging: &Self| {
            (fewest_turns..=turns).all(|taken| {
                let waits: usize = (0..taken).map(|turn| staging.wait(turn_cycles, turn)).sum();
                TIME_SHARE * waits <= turn_cycles[..taken].iter().sum::<usize>()
            })
        };
        // In multiplexer inputs for each LLR of the frame: the copier, the permutations and the buffers.
        let is_small = |staging: &Self| {
            let buffers = (cores * channel_bits * ROW_BIT_SIZE) >> staging.log_rows;
            2 * (channel_bits + cores * turns + buffers) <= cores * turns * channel_bits
        };
        let depths = (0..=log_words.min(MOST_LOG_ROWS)).rev();
        depths.map(|log_rows| Self::new(folding, log_rows)).find(is_quick).filter(is_small)
    }

    /// The clocks for which `turn` waits for its copy.
    pub(super) fn wait(&self, turn_cycles: &[usize], turn: usize) -> usize {
        let copy = self.reads + 1;
        turn.checked_sub(1).map_or(copy, |before| (1 + self.hold + copy).saturating_sub(turn_cycles[before]))
    }
}

/// The cycle model of the Verilog's `staging_copier`.
pub(super) struct Copier {
    staging: Staging,
    hold: usize,
    reads_left: usize,
    writing: bool,
}

impl Copier {
    pub(super) fn new(staging: Staging) -> Self {
        Self { staging, hold: 0, reads_left: staging.reads, writing: false }
    }

    pub(super) fn ready(&self) -> bool {
        self.reads_left == 0 && !self.writing
    }

    /// `next_is_due` is the start of any turn but the last.
    pub(super) fn clock(&mut self, frame_valid: bool, next_is_due: bool, frame_done: bool) {
        self.writing = frame_valid && self.reads_left > 0 && self.hold == 0;
        self.reads_left -= usize::from(self.writing);
        self.hold = self.hold.saturating_sub(1);
        if next_is_due || frame_done {
            self.reads_left = self.staging.reads;
            self.hold = if frame_done { 0 } else { self.staging.hold };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folding(turn_cycles: &[usize], channel_clocks: usize, log_words: usize) -> Folding<'_> {
        let fewest_turns = turn_cycles.len();
        Folding { cores: 4, turn_cycles, fewest_turns, channel_clocks, log_words, channel_bits: 6 }
    }

    fn rows(turn_cycles: &[usize], channel_clocks: usize, log_words: usize) -> Option<usize> {
        Staging::choose(&folding(turn_cycles, channel_clocks, log_words)).map(|staging| 1 << staging.log_rows)
    }

    #[test]
    fn a_frame_that_stops_early_has_less_time_to_spare() {
        assert_eq!(rows(&[200; 16], 50, 7), Some(16));
        let stopping = Folding { fewest_turns: 1, ..folding(&[200; 16], 50, 7) };
        assert_eq!(Staging::choose(&stopping).map(|staging| 1 << staging.log_rows), Some(4));
    }

    #[test]
    fn copies_are_as_deep_as_the_time_allows() {
        assert_eq!(rows(&[100; 4], 50, 2), Some(4));
        assert_eq!(rows(&[100; 4], 50, 7), Some(8));
        assert_eq!(rows(&[900; 4], 50, 7), Some(16));
        // A late last read leaves less of each turn to hide the next copy in.
        assert_eq!(rows(&[100; 8], 95, 2), Some(2));
    }

    #[test]
    fn few_or_short_turns_are_not_staged() {
        assert_eq!(rows(&[900], 50, 7), None);
        assert_eq!(rows(&[900; 2], 50, 2), None);
        assert_eq!(rows(&[3; 16], 2, 2), None);
    }
}
