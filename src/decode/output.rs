//! Output: what a decoder says of a frame beside its payload, put together from its one or two code blocks.

use super::selection::Selector;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Verdict {
    /// The member whose word won the first block.
    pub(crate) winner: usize,
    /// The sum over the blocks, each in the LSBs of the ports and rounded down. In float, it is the bits of an `f32`.
    pub(crate) penalty: u32,
    /// How many members took part, over all blocks.
    pub(crate) runs: usize,
    /// How many distinct words were shown to the CRC, over all blocks.
    pub(crate) checks: usize,
    /// Whether any block has no accepted word. Without a CRC, none has one.
    pub(crate) refused: bool,
    /// The one that the winner's CRC shows, on a DCI.
    pub(crate) rnti: u16,
}

impl Verdict {
    /// Adds a `block`, in any order. `shift` is that of its scaling, or `None` in float.
    #[inline(always)]
    pub(crate) fn add_block(&mut self, block: usize, selector: &Selector, shift: Option<i32>) {
        self.winner = if block == 0 { selector.winner } else { self.winner };
        self.penalty = match shift {
            Some(shift @ 0..) => self.penalty.saturating_add(selector.penalty.saturating_mul(1 << shift)),
            Some(shift) => self.penalty.saturating_add(selector.penalty.unbounded_shr(shift.unsigned_abs())),
            None => (f32::from_bits(self.penalty) + f32::from_bits(selector.penalty)).to_bits(),
        };
        self.runs += selector.runs;
        self.checks += selector.checks;
        self.refused |= !selector.is_accepted();
    }
}
