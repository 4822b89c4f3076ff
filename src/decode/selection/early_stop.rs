//! The early stop of a code without a CRC: a frame ends once enough members have given the same best word.

/// Ending a frame without a CRC before all members have run. They run in turns of `cores`; after each turn, the word that
/// is best so far has one vote for each core that has produced it since the turn in which it became best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EarlyStop {
    pub(crate) cores: usize,
    /// The votes that end the frame.
    pub(crate) votes: usize,
}

impl EarlyStop {
    pub(crate) fn fewest_turns(self) -> usize {
        self.votes.div_ceil(self.cores)
    }

    /// Ends a turn in which `agreeing` cores gave the best word, and returns whether the frame ends with it.
    pub(crate) fn tally(self, votes: &mut usize, is_new_word: bool, agreeing: usize) -> bool {
        *votes = if is_new_word { 0 } else { *votes } + agreeing;
        *votes >= self.votes
    }
}
