//! The fixed-point model: what the hardware computes, one frame at a time, stage by stage.

use std::collections::HashSet;

use super::members::Candidate;
use super::output::Verdict;
use super::scaling::{BlockScale, Scaling};
use super::selection::Selector;
use super::selection::gate::Limits;
use super::{Format, Members, Selection, rate_recovery};
use crate::link::Link;

/// A frame's [`Verdict`], with its message and with what each member gave.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub(crate) winner: usize,
    /// In the LSBs of the ports.
    pub(crate) penalty: u32,
    pub(crate) message: Vec<bool>,
    /// One for each member, whether or not an early stop let it run.
    pub(crate) candidates: Vec<Candidate>,
    /// How many members took part.
    pub(crate) runs: usize,
    /// Whether every block has an accepted word. Without a CRC, none has.
    pub(crate) accepted: bool,
    /// How many distinct words were shown to the CRC.
    pub(crate) checks: usize,
}

/// One block as the cores get it, and what follows from its scale.
pub(crate) struct Received {
    /// The n values.
    pub(crate) llrs: Vec<i32>,
    pub(crate) scale: BlockScale,
    /// The magnitudes that decide how a group of branching members splits.
    pub(crate) thresholds: Vec<i32>,
    pub(crate) limits: Limits,
}

/// All that a decoder's results depend on.
#[derive(Clone, Copy)]
pub(crate) struct Model<'a> {
    pub(crate) link: &'a Link,
    pub(crate) members: &'a Members,
    pub(crate) selection: Selection,
    pub(crate) format: Format,
}

impl Model<'_> {
    /// Decodes e channel values in LSBs, clipping them first as the ports do.
    pub(crate) fn decode(&self, channel: &[i32]) -> Outcome {
        self.decode_members(channel, self.members.len())
    }

    /// As [`Self::decode`], but its candidates are only those of the members that took part.
    pub(crate) fn decode_until_stopped(&self, channel: &[i32]) -> Outcome {
        self.decode_members(channel, 0)
    }

    /// Runs the `first` members of each block in any case, and the others as selection asks for them.
    fn decode_members(&self, channel: &[i32], first: usize) -> Outcome {
        let (mut verdict, mut words, mut all_candidates) = (Verdict::default(), Vec::new(), Vec::new());
        for (block, channel) in channel.chunks_exact(self.link.sent.len()).enumerate() {
            let received = self.receive(channel);
            let mut candidates = (0..first).map(|member| self.run(member, &received)).collect();
            let selector = self.select(block, &received, &mut candidates);
            words
                .extend(self.members[selector.winner].permutation.restore(&candidates[selector.winner].word));
            verdict.add_block(block, &selector, Some(received.scale.shift));
            all_candidates.extend(candidates);
        }
        let Verdict { winner, penalty, runs, refused, checks } = verdict;
        let message = self.link.payload(&words);
        Outcome { winner, penalty, message, candidates: all_candidates, runs, accepted: !refused, checks }
    }

    /// Whether anything depends on a block's scale.
    pub(crate) fn needs_scale(&self) -> bool {
        self.link.standard.is_some() || self.members.are_branching() || self.selection.has_allowance()
    }

    /// Rate recovery and scaling of one block's channel values.
    pub(crate) fn receive(&self, channel: &[i32]) -> Received {
        let mut llrs = rate_recovery::recover(self.link, &self.format, channel);
        let scale = Scaling::new(self.link, &self.format, llrs.len()).apply(self.link, &mut llrs);
        let thresholds = self.members.thresholds(scale.scale, &self.format).collect();
        Received { llrs, scale, thresholds, limits: self.selection.limits(&scale, &self.format) }
    }

    /// One member's SC pass.
    fn run(&self, index: usize, received: &Received) -> Candidate {
        self.run_watched(index, received, |_, _| {})
    }

    /// The same, showing `watch` each leaf's LLRs and the bits that the member decides there.
    pub(crate) fn run_watched(
        &self,
        index: usize,
        received: &Received,
        watch: impl FnMut(&[i32], &[bool]),
    ) -> Candidate {
        self.members.run(index, &received.llrs, &received.thresholds, &self.format, watch)
    }

    /// Offers a block's members until it stops, running those that `candidates` lacks.
    fn select(&self, block: usize, received: &Received, candidates: &mut Vec<Candidate>) -> Selector {
        let (mut selector, mut seen) = (Selector::default(), HashSet::new());
        let (mut best_word, mut votes) = (Vec::new(), 0);
        while selector.runs < self.members.len() && !selector.stopped {
            let index = selector.runs;
            if index == candidates.len() {
                candidates.push(self.run(index, received));
            }
            let restored = |index: usize| self.members[index].permutation.restore(&candidates[index].word);
            let (mut crc_holds, mut is_new) = (false, false);
            if received.limits.meets_gate(candidates[index].penalty) {
                let mut u = restored(index);
                self.link.uncover(&mut u);
                (crc_holds, is_new) = (!self.link.blocks[block].fails(&u), seen.insert(u));
            }
            selector.offer(received.limits, candidates[index].penalty, crc_holds, is_new);
            if let Some(stop) = self.selection.votes().filter(|stop| selector.runs.is_multiple_of(stop.cores))
            {
                let earlier = std::mem::replace(&mut best_word, restored(selector.winner));
                let agreeing =
                    (selector.runs - stop.cores..selector.runs).filter(|&index| restored(index) == best_word);
                selector.stopped = stop.tally(&mut votes, earlier != best_word, agreeing.count());
            }
        }
        selector
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::decode::arbitrary::{Decoder, WIDE, seeded};
    use crate::decode::{Format, Nodes, reference};

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn plain_and_wide_it_is_the_float_reference(m in 2..=8usize, size in 1..=5usize, limit in 1..=127, seed: u64) {
            let mut decoder = Decoder::new(m, size, Nodes::Plain, seed);
            let llrs = decoder.integers(limit);
            let outcome = decoder.model(WIDE, None).decode(&llrs);
            let floats: Vec<f64> = llrs.into_iter().map(f64::from).collect();
            let expected = reference::decode(&decoder.model(WIDE, None), &floats);
            prop_assert_eq!(outcome.message, expected.message);
            prop_assert_eq!((WIDE.metric(outcome.penalty), outcome.winner), (expected.metric, expected.winner));
        }

        #[test]
        fn unsaturated_the_penalty_is_what_the_word_contradicts(m in 2..=8usize, fast: bool, limit in 1..=127, seed: u64) {
            let mut decoder = Decoder::new(m, 3, if fast { Nodes::Fast } else { Nodes::Plain }, seed);
            let llrs = decoder.integers(limit);
            for (candidate, member) in decoder.model(WIDE, None).decode(&llrs).candidates.iter().zip(decoder.members.iter()) {
                let word = member.permutation.restore(&candidate.word);
                prop_assert_eq!(&decoder.link.encode(&decoder.link.payload(&word)), &word);
                let contradicted = llrs.iter().zip(word).filter(|&(&llr, bit)| bit != (llr < 0));
                prop_assert_eq!(candidate.penalty, contradicted.map(|(llr, _)| llr.unsigned_abs()).sum::<u32>());
            }
        }

        #[test]
        fn branching_members_too_pay_what_their_words_contradict(size in 1..=9usize, fast: bool, seed: u64) {
            let mut decoder = Decoder::any(size, if fast { Nodes::Fast } else { Nodes::Plain }, seed);
            prop_assume!(decoder.link.blocks.len() == 1);
            let channel = decoder.integers(9);
            let model = decoder.model(WIDE, None);
            let llrs = model.receive(&channel).llrs;
            for (candidate, member) in model.decode(&channel).candidates.iter().zip(decoder.members.iter()) {
                let mut word = member.permutation.restore(&candidate.word);
                let contradicted = llrs.iter().zip(&word).filter(|&(&llr, &bit)| bit != (llr < 0));
                prop_assert_eq!(candidate.penalty, contradicted.map(|(llr, _)| llr.unsigned_abs()).sum::<u32>());
                crate::code::transform(&mut word);
                prop_assert!(decoder.link.code().frozen().all(|index| !word[index]));
                prop_assert!(model.members.forced().iter().all(|check| check.value(&word) == word[check.index]));
            }
        }

        #[test]
        fn the_default_metric_width_never_saturates(m in 2..=6usize, fast: bool, channel_bits in 2..=5u32, seed: u64) {
            let mut decoder = Decoder::new(m, 2, if fast { Nodes::Fast } else { Nodes::Plain }, seed);
            let llrs = decoder.integers(40);
            let format = Format { channel_bits, internal_bits: channel_bits + 1, ..WIDE };
            let narrow = Format { metric_bits: Format::full_metric_bits(1 << m, channel_bits), ..format };
            prop_assert_eq!(decoder.model(narrow, None).decode(&llrs), decoder.model(format, None).decode(&llrs));
        }
    }
}
