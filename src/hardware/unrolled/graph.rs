//! A schedule as a dataflow graph, with each operation in the earliest pipeline stage that can hold it.

use std::ops::Range;

use crate::decode::members::branching::WIDEST_BRANCHING_LEAF;
use crate::decode::schedule::{Leaf, Op, Step};
use crate::decode::{Format, Schedule};

/// An index into [`Graph::signals`].
pub(super) type Id = usize;

/// How a signal is computed from its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    /// The permuted frame, which comes from outside.
    Channel,
    /// A constant, which needs no register.
    Zeros,
    /// From a node's LLRs.
    F,
    /// From a node's LLRs and its left child's word.
    G,
    /// A leaf's word, from its LLRs.
    Decide(Leaf),
    /// The frame's, which come from outside.
    Thresholds,
    /// A branching member's group before its first leaf: a constant from outside.
    FirstGroup,
    /// From a leaf's LLRs: the word that SC decides, the bits in which the other word differs, and the margin between
    /// the two. In the Verilog, the margin's instance drives all three.
    Bits(Leaf),
    Flips(Leaf),
    Margin(Leaf),
    /// From a margin and the thresholds: those that it does not reach.
    Compare,
    /// From those and a group: whether the member goes against the decision, and its next group. In the Verilog, the
    /// group's instance drives both.
    Against,
    Split,
    /// A leaf's word, from its bits, its flips and whether the member goes against them.
    Flip,
    /// From a member's last group and its first: whether no earlier member gives its word.
    IsNew,
    /// From two children's words.
    Combine,
    /// From a leaf's LLRs and word: the magnitudes that the word contradicts.
    Cost,
    /// The upper half of the terms added to the lower.
    Fold,
    /// Two penalties.
    Add,
    /// One penalty, at the metric's width.
    Resize,
}

impl Operation {
    /// The logic in steps, each about an adder or a comparator deep. A gate or two counts as nothing.
    fn steps(self) -> usize {
        match self {
            Self::Zeros | Self::Thresholds | Self::FirstGroup | Self::Resize => 0,
            Self::Decide(Leaf::Rate0 | Leaf::Rate1) | Self::Combine | Self::Cost | Self::Flip => 0,
            Self::Bits(_) | Self::Flips(_) | Self::Margin(_) | Self::Compare => 1,
            Self::Against | Self::Split | Self::IsNew => 1,
            Self::Channel | Self::F | Self::G | Self::Decide(_) | Self::Fold | Self::Add => 1,
        }
    }
}

/// When a signal settles: in which stage, and after how many steps of its logic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Time {
    stage: usize,
    steps: usize,
}

/// A vector of LLRs, bits or penalties.
pub(super) struct Signal {
    pub(super) name: String,
    pub(super) operation: Operation,
    pub(super) inputs: Vec<Id>,
    pub(super) count: usize,
    /// The largest magnitude of an element.
    pub(super) limit: u32,
    /// A sum can pass `limit`, and then stops there.
    pub(super) saturates: bool,
    /// The stages in which it is read, in ascending order.
    pub(super) reads: Vec<usize>,
    time: Time,
}

impl Signal {
    pub(super) fn stage(&self) -> usize {
        self.time.stage
    }

    /// The bits of an element.
    pub(super) fn width(&self) -> usize {
        let signed = matches!(self.operation, Operation::Channel | Operation::F | Operation::G);
        self.limit.max(1).ilog2() as usize + 1 + usize::from(signed)
    }
}

pub(super) struct Graph {
    /// Inputs come before what reads them.
    pub(super) signals: Vec<Signal>,
    pub(super) word: Id,
    pub(super) penalty: Id,
    /// Of a branching member, with its first group and its group so far.
    pub(super) thresholds: Option<Id>,
    pub(super) first_group: Id,
    group: Id,
    /// See [`Self::tell_if_new`].
    pub(super) is_new: Option<Id>,
    format: Format,
    logic_depth: usize,
}

impl Graph {
    pub(super) const CHANNEL: Id = 0;

    /// `rank_bits` is `None` unless the members branch.
    pub(super) fn new(
        schedule: &Schedule,
        format: Format,
        logic_depth: usize,
        rank_bits: Option<usize>,
    ) -> Self {
        let mut graph = Self {
            signals: Vec::new(),
            word: 0,
            penalty: 0,
            thresholds: None,
            first_group: 0,
            group: 0,
            is_new: None,
            format,
            logic_depth,
        };
        let (n, limit) = (1 << schedule.steps()[0].level, format.channel_max().unsigned_abs());
        // The LLRs of the nodes from the root down, and the words of the left children on the way.
        let mut llrs = vec![graph.push("llrs".into(), Operation::Channel, &[], n, limit)];
        if let Some(bits) = rank_bits {
            let limit = format.internal_max().unsigned_abs();
            graph.thresholds =
                Some(graph.push("thresholds".into(), Operation::Thresholds, &[], 2 * bits, limit));
            graph.first_group = graph.push("first_group".into(), Operation::FirstGroup, &[], 2 * bits + 1, 1);
            graph.group = graph.first_group;
        }
        let (mut words, mut penalties) = (Vec::new(), Vec::new());
        for &Step { op, level, offset } in schedule.steps() {
            let (node, middle, end) =
                (llrs[llrs.len() - 1], offset + (1 << level) / 2, offset + (1 << level));
            let limit = graph.signals[node].limit;
            match op {
                Op::F => llrs.push(graph.node("y", offset..middle, Operation::F, &[node], limit)),
                Op::G => {
                    let limit = (2 * limit + 1).min(format.internal_max().unsigned_abs());
                    llrs.push(graph.node(
                        "y",
                        middle..end,
                        Operation::G,
                        &[node, words[words.len() - 1]],
                        limit,
                    ));
                }
                Op::Combine => {
                    let children = words.split_off(words.len() - 2);
                    words.push(graph.combine(offset..end, &children));
                    llrs.pop();
                }
                Op::Leaf(leaf) => {
                    let thresholds = graph.thresholds.filter(|_| end - offset <= WIDEST_BRANCHING_LEAF);
                    let word = match (leaf, thresholds) {
                        (Leaf::Rate1 | Leaf::Repetition, Some(thresholds)) => {
                            graph.branch(offset..end, leaf, node, thresholds)
                        }
                        (Leaf::Rate0, _) => graph.node("x", offset..end, Operation::Zeros, &[], 1),
                        _ => graph.node("x", offset..end, Operation::Decide(leaf), &[node], 1),
                    };
                    if leaf != Leaf::Rate1 || thresholds.is_some() {
                        penalties.push(graph.leaf_penalty(offset..end, node, word));
                    }
                    words.push(word);
                    llrs.pop();
                }
            }
        }
        (graph.word, graph.penalty) = (words[0], graph.total(penalties));
        graph
    }

    /// Adds the result that counted checks need of a branching member: whether its word is new.
    pub(super) fn tell_if_new(&mut self) {
        self.is_new =
            Some(self.push("is_new".into(), Operation::IsNew, &[self.group, self.first_group], 1, 1));
    }

    fn results(&self) -> impl Iterator<Item = Id> + use<> {
        [self.word, self.penalty].into_iter().chain(self.is_new)
    }

    /// The first stage in which all results can come from registers.
    pub(super) fn depth(&self) -> usize {
        self.results().map(|id| self.signals[id].stage()).fold(0, usize::max) + 1
    }

    /// Holds the results until `stage`, which is at least [`Self::depth`].
    pub(super) fn finish_at(&mut self, stage: usize) {
        self.results().for_each(|id| self.read(id, stage));
    }

    fn read(&mut self, id: Id, stage: usize) {
        let reads = &mut self.signals[id].reads;
        if let Err(place) = reads.binary_search(&stage) {
            reads.insert(place, stage);
        }
    }

    fn push(&mut self, name: String, operation: Operation, inputs: &[Id], count: usize, limit: u32) -> Id {
        let Time { stage, steps } = inputs.iter().map(|&id| self.signals[id].time).max().unwrap_or_default();
        let time = match steps + operation.steps() {
            steps if steps <= self.logic_depth => Time { stage, steps },
            _ => Time { stage: stage + 1, steps: operation.steps() },
        };
        inputs.iter().for_each(|&id| self.read(id, time.stage));
        let inputs = inputs.to_vec();
        self.signals.push(Signal {
            name,
            operation,
            inputs,
            count,
            limit,
            saturates: false,
            reads: Vec::new(),
            time,
        });
        self.signals.len() - 1
    }

    /// A signal with an element for each of a node's indices, and named after them.
    fn node(
        &mut self,
        prefix: &str,
        indices: Range<usize>,
        operation: Operation,
        inputs: &[Id],
        limit: u32,
    ) -> Id {
        let name = format!("{prefix}{}_{}", indices.start, indices.end - 1);
        self.push(name, operation, inputs, indices.len(), limit)
    }

    /// The word of a leaf at which the group splits.
    fn branch(&mut self, indices: Range<usize>, leaf: Leaf, llrs: Id, thresholds: Id) -> Id {
        let (span, count) = (format!("{}_{}", indices.start, indices.end - 1), indices.len());
        let bits = self.push(format!("margin{span}_bits"), Operation::Bits(leaf), &[llrs], count, 1);
        let flips = self.push(format!("margin{span}_flips"), Operation::Flips(leaf), &[llrs], count, 1);
        let limit = self.signals[llrs].limit * if leaf == Leaf::Repetition { count as u32 } else { 1 };
        let margin = self.push(format!("margin{span}"), Operation::Margin(leaf), &[llrs], 1, limit);
        let counted = self.signals[thresholds].count;
        let below = self.push(format!("below{span}"), Operation::Compare, &[margin, thresholds], counted, 1);
        let inputs = [below, self.group];
        let against = self.push(format!("group{span}_against"), Operation::Against, &inputs, 1, 1);
        self.group = self.push(format!("group{span}"), Operation::Split, &inputs, counted + 1, 1);
        self.node("x", indices, Operation::Flip, &[bits, flips, against], 1)
    }

    fn combine(&mut self, indices: Range<usize>, children: &[Id]) -> Id {
        match children.iter().all(|&id| self.signals[id].operation == Operation::Zeros) {
            true => self.node("x", indices, Operation::Zeros, &[], 1),
            false => self.node("x", indices, Operation::Combine, children, 1),
        }
    }

    /// A sum that can reach `most`. Penalties only grow, so saturating each sum is saturating their total.
    fn sum(&mut self, name: String, operation: Operation, inputs: &[Id], count: usize, most: u64) -> Id {
        let limit = most.min(self.format.penalty_max().into()) as u32;
        let id = self.push(name, operation, inputs, count, limit);
        self.signals[id].saturates = most > u64::from(limit);
        id
    }

    fn limit(&self, id: Id) -> u64 {
        self.signals[id].limit.into()
    }

    fn leaf_penalty(&mut self, indices: Range<usize>, llrs: Id, word: Id) -> Id {
        let mut terms = self.node("cost", indices, Operation::Cost, &[llrs, word], self.signals[llrs].limit);
        let name = self.signals[terms].name.clone();
        while let count @ 1.. = self.signals[terms].count / 2 {
            terms = self.sum(
                format!("{name}_in{count}"),
                Operation::Fold,
                &[terms],
                count,
                2 * self.limit(terms),
            );
        }
        terms
    }

    /// Always adds the two earliest penalties, so that the total is ready as soon as it can be.
    fn total(&mut self, mut penalties: Vec<Id>) -> Id {
        for number in 1..penalties.len() {
            penalties.sort_by_key(|&id| self.signals[id].time);
            let pair: Vec<Id> = penalties.drain(..2).collect();
            let most = self.limit(pair[0]) + self.limit(pair[1]);
            penalties.push(self.sum(format!("sum{number}"), Operation::Add, &pair, 1, most));
        }
        let most = self.format.penalty_max();
        let Some(&sum) = penalties.first() else {
            return self.push("total".into(), Operation::Zeros, &[], 1, most);
        };
        if self.signals[sum].width() == self.format.metric_bits as usize {
            return sum;
        }
        let total = self.push("total".into(), Operation::Resize, &[sum], 1, most);
        self.signals[total].saturates = self.signals[sum].limit > most;
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::design::Design;

    fn graph(spec: &str, logic_depth: usize) -> Graph {
        let design = Design::from_toml(spec).unwrap();
        Graph::new(&design.members[0].schedule, design.format, logic_depth, None)
    }

    #[test]
    fn the_8_4_code_is_a_chain_of_eight_steps() {
        // The buffer, f, the repetition, g, the parity check, two tiers for its four terms, and the total.
        let depths =
            [1, 2, 3, 8].map(|steps| graph("code = { n = 8, frozen = [0, 1, 2, 4] }", steps).depth());
        assert_eq!(depths, [8, 4, 3, 1]);
    }

    #[test]
    fn no_path_between_registers_is_deeper_than_the_setting() {
        for logic_depth in 1..=4 {
            let graph = graph("code = { n = 256, k = 128 }", logic_depth);
            let mut depths: Vec<usize> = Vec::new();
            for signal in &graph.signals {
                let unregistered =
                    signal.inputs.iter().filter(|&&id| graph.signals[id].stage() == signal.stage());
                depths.push(unregistered.map(|&id| depths[id]).max().unwrap_or(0) + signal.operation.steps());
            }
            assert_eq!(depths.into_iter().max(), Some(logic_depth));
        }
    }
}
