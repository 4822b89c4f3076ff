//! Cycle models of the iterative `controller`, which steps through a program, and of the `core` that executes each word.

use std::collections::VecDeque;

use super::program::{LEAF_COST_CLOCKS, LEAF_LEVEL, Operation, Outcome, Program, Step, frozen_cost_clocks};
use crate::decode::Format;
use crate::decode::members::branching::{Group, branch};
use crate::decode::members::sc::{decide, f, g};
use crate::decode::schedule::Leaf;

/// The part of a step that takes one clock: the lanes' worth of LLRs from `index` within the node.
#[derive(Clone, Copy)]
pub(super) struct Word {
    step: Step,
    index: usize,
}

#[derive(Default)]
pub(super) struct Controller {
    pub(super) busy: bool,
    address: usize,
    index: usize,
    /// The word that was read in the previous clock.
    pub(super) executing: Option<Word>,
}

impl Controller {
    pub(super) fn clock(&mut self, start: bool, program: &Program, lanes: usize) {
        self.executing =
            (start || self.busy).then(|| Word { step: program.steps[self.address], index: self.index });
        if let Some(word) = self.executing {
            self.index += lanes;
            if self.index >= 1 << word.step.level {
                (self.address, self.index) = ((self.address + 1) % program.steps.len(), 0);
            }
            self.busy = (self.address, self.index) != (0, 0);
        }
    }
}

pub(super) struct Core {
    format: Format,
    lanes: usize,
    /// The LLRs of the current node of each size are at size..2 size.
    llrs: Vec<i32>,
    /// The encoding of the bits decided so far.
    pub(super) word: Vec<bool>,
    /// The bits decided in the previous clock, with their leaf's offset and their index within it.
    decided: Option<(Vec<bool>, usize, usize)>,
    /// The costs in the adder trees: what the penalty gains at each of the coming edges.
    costs: VecDeque<u64>,
    frozen_cost_clocks: usize,
    pub(super) penalty: u32,
    pub(super) group: Group,
}

impl Core {
    pub(super) fn new(n: usize, lanes: usize, log_frozen_lanes: usize, format: Format) -> Self {
        let frozen_cost_clocks = frozen_cost_clocks(log_frozen_lanes);
        Self {
            format,
            lanes,
            llrs: vec![0; 2 * n],
            word: vec![false; n],
            decided: None,
            costs: vec![0; frozen_cost_clocks.max(LEAF_COST_CLOCKS)].into(),
            frozen_cost_clocks,
            penalty: 0,
            group: Group::ALONE,
        }
    }

    /// `channel` gives the LLRs of the parent of the steps at `top_level`.
    pub(super) fn clock(
        &mut self,
        start: bool,
        executing: Option<Word>,
        top_level: usize,
        thresholds: &[i32],
        channel: impl Fn(usize) -> i32,
    ) {
        self.commit();
        if let Some(word) = executing {
            self.compute(word, (word.step.level == top_level).then_some(channel));
            if let Outcome::Decide(leaf) = word.step.outcome {
                self.decide(word, leaf, thresholds);
            }
        }
        let cost = std::mem::take(&mut self.costs[0]);
        self.costs.rotate_left(1);
        self.penalty = (u64::from(self.penalty) + cost).min(self.format.penalty_max().into()) as u32;
        if start {
            self.word.fill(false);
            self.penalty = 0;
        }
    }

    fn compute(&mut self, Word { step, index }: Word, channel: Option<impl Fn(usize) -> i32>) {
        let size = 1 << step.level;
        for i in index..size.min(index + self.lanes) {
            let operand = |i| channel.as_ref().map_or_else(|| self.llrs[2 * size + i], |channel| channel(i));
            let (a, b) = (operand(i), operand(i + size));
            self.llrs[size + i] = match step.operation {
                Operation::F => f(a, b),
                Operation::G => g(a, b, self.word[step.offset - size + i], self.format.internal_max()),
                Operation::G0 => {
                    self.costs[self.frozen_cost_clocks - 1] += decide(Leaf::Rate0, &[f(a, b)], &mut [false]);
                    g(a, b, false, self.format.internal_max())
                }
            };
        }
    }

    /// Decides the bits whose LLRs this word completes.
    fn decide(&mut self, Word { step, index }: Word, leaf: Leaf, thresholds: &[i32]) {
        let size = 1 << step.level;
        let chunk = size.min(if leaf == Leaf::Rate0 { self.lanes } else { self.lanes.max(1 << LEAF_LEVEL) });
        let end = size.min(index + self.lanes);
        if !end.is_multiple_of(chunk) {
            return;
        }
        let mut bits = vec![false; chunk];
        let clocks = if leaf == Leaf::Rate0 { self.frozen_cost_clocks } else { LEAF_COST_CLOCKS };
        let llrs = &self.llrs[size + end - chunk..size + end];
        self.costs[clocks - 1] += match chunk == size {
            true => branch(leaf, llrs, &mut bits, &mut self.group, thresholds),
            false => decide(leaf, llrs, &mut bits),
        };
        self.decided = bits.contains(&true).then_some((bits, step.offset, end - chunk));
    }

    /// Adds the bits of the previous clock to every partial sum that they reach.
    fn commit(&mut self) {
        let Some((bits, offset, index)) = self.decided.take() else { return };
        for at in std::iter::successors(Some(offset), |&at| Some(at.checked_sub(1)? & offset)) {
            self.word[at + index..].iter_mut().zip(&bits).for_each(|(sum, bit)| *sum ^= bit);
        }
    }
}
