//! Lowers a schedule to the steps that a controller runs.
//!
//! Every step is one f or g. A leaf is decided by the step that computes its LLRs, partial sums need no step, and
//! the f before a narrow rate-0 node shares a step with the g after it.

use std::fmt::{self, Display};

use crate::decode::members::branching::WIDEST_BRANCHING_LEAF;
use crate::decode::schedule::{Leaf, MAX_PARITY_LEVEL, MAX_REPETITION_LEVEL, Op};
use crate::decode::{Format, Schedule};

/// The leaf module decides 2^this bits.
pub(super) const LEAF_LEVEL: usize = 2;
const _: () = assert!(MAX_REPETITION_LEVEL <= LEAF_LEVEL && MAX_PARITY_LEVEL <= LEAF_LEVEL);
const _: () = assert!(WIDEST_BRANCHING_LEAF == 1 << LEAF_LEVEL);

/// The clocks from the execution of any leaf but a rate-0 one until the penalty has its cost.
pub(super) const LEAF_COST_CLOCKS: usize = LEAF_LEVEL + 3;
/// The clocks from the execution of a program's last word until its results are used.
pub(super) const SETTLE_CLOCKS: usize = 2;

/// The clocks from the execution of a rate-0 node until the penalty has its cost.
pub(super) fn frozen_cost_clocks(log_frozen_lanes: usize) -> usize {
    log_frozen_lanes + 2
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    F,
    G,
    /// g after a rate-0 left child, whose penalty comes from f of the same operands.
    G0,
}

/// What becomes of the LLRs that a step computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Outcome {
    Store,
    Decide(Leaf),
    /// They are dropped: the step only gives the penalty time to settle.
    Wait,
}

pub(super) const RATE0: Outcome = Outcome::Decide(Leaf::Rate0);

/// The names of the Verilog's localparams.
impl Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Store => "STORE",
            Self::Decide(Leaf::Rate0) => "RATE0",
            Self::Decide(Leaf::Rate1) => "RATE1",
            Self::Decide(Leaf::Repetition) => "REP",
            Self::Decide(Leaf::Parity) => "SPC",
            Self::Wait => "WAIT",
        })
    }
}

/// Computes the LLRs of the node that covers the 2^`level` indices from `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub(super) operation: Operation,
    pub(super) outcome: Outcome,
    pub(super) level: usize,
    pub(super) offset: usize,
}

impl Step {
    fn words(&self, log_lanes: usize) -> usize {
        1 << self.level.saturating_sub(log_lanes)
    }

    fn has_frozen_node(&self) -> bool {
        self.operation == Operation::G0 || self.outcome == RATE0
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Program {
    pub(super) steps: Vec<Step>,
}

impl Program {
    /// The fastest program for each of `schedules`. If they run `side_by_side`, those that would finish early spend
    /// their spare clocks on needing less logic.
    pub(super) fn all(
        schedules: &[&Schedule],
        log_lanes: usize,
        format: Format,
        side_by_side: bool,
        branching: bool,
    ) -> Vec<Self> {
        // Merging costs a multiplexer in each lane that the node fills. Wide rate-0 nodes are too few to pay for it.
        let most_merged = 1 << log_lanes.saturating_sub(2).max(3);
        let plain: Vec<Self> = schedules.iter().map(|schedule| Self::new(schedule)).collect();
        let widest = plain.iter().map(|program| program.log_frozen_lanes(log_lanes)).max().unwrap_or(0);
        let finish =
            |program: &Self, lanes| program.merged(log_lanes, lanes).with_waits(log_lanes, widest, branching);
        let fastest: Vec<Self> = plain.iter().map(|program| finish(program, most_merged)).collect();
        if !side_by_side || schedules.len() == 1 {
            return fastest;
        }

        let deadline = fastest.iter().map(|program| program.clocks(log_lanes)).max().unwrap_or(0);
        let smallest = |(plain, fastest): (Self, Self)| {
            let halved = plain.with_first_node_halved(format);
            let forms = [Some(plain), halved];
            let widths = || (0..=most_merged).filter(|lanes: &usize| lanes.count_ones() <= 1);
            let variants = forms.iter().flatten().flat_map(|form| widths().map(|lanes| finish(form, lanes)));
            let in_time = variants.filter(|program| program.clocks(log_lanes) <= deadline);
            // A lane of the adder tree and a merged lane are about the same size.
            let size =
                |program: &Self| (1 << program.log_frozen_lanes(log_lanes)) + program.merged_lanes(log_lanes);
            std::iter::once(fastest).chain(in_time).min_by_key(size).expect("there is the fastest")
        };
        plain.into_iter().zip(fastest).map(smallest).collect()
    }

    fn new(schedule: &Schedule) -> Self {
        let mut steps: Vec<Step> = Vec::new();
        for step in schedule.steps() {
            let child = |operation, right: usize| {
                let level = step.level - 1;
                Step { operation, outcome: Outcome::Store, level, offset: step.offset + (right << level) }
            };
            match (step.op, steps.last_mut()) {
                (Op::F, _) => steps.push(child(Operation::F, 0)),
                (Op::G, _) => steps.push(child(Operation::G, 1)),
                (Op::Combine, _) => {}
                (Op::Leaf(leaf), Some(last)) => last.outcome = Outcome::Decide(leaf),
                // A code that is one leaf is run as the right child of a node whose lower half is zeros.
                (Op::Leaf(leaf), None) => {
                    let outcome = Outcome::Decide(leaf);
                    steps.push(Step { operation: Operation::G0, outcome, level: step.level, offset: 0 });
                }
            }
        }
        Self { steps }
    }

    /// With each rate-0 node that fills at most `lanes` lanes in one step with its sibling.
    fn merged(&self, log_lanes: usize, lanes: usize) -> Self {
        let mut steps = self.steps.clone();
        // A lane has one path to the penalty, so two rate-0 siblings keep a step each.
        steps.dedup_by(|g, f| {
            let merges = (f.operation, f.outcome) == (Operation::F, RATE0)
                && g.outcome != RATE0
                && 1 << f.level.min(log_lanes) <= lanes;
            if merges {
                *f = Step { operation: Operation::G0, ..*g };
            }
            merges
        });
        Self { steps }
    }

    /// With a rate-0 node at offset 0 decoded as its two halves. Its LLRs have passed only f, so one spare bit keeps
    /// g from saturating, and then the halves cost exactly what the whole does.
    fn with_first_node_halved(&self, format: Format) -> Option<Self> {
        let at = self.steps.iter().position(|step| step.outcome != Outcome::Store)?;
        let whole = self.steps[at];
        let level = whole.level.checked_sub(1)?;
        (whole.outcome == RATE0 && format.internal_bits > format.channel_bits).then(|| {
            let right = Step { operation: Operation::G, level, offset: 1 << level, ..whole };
            let mut steps = self.steps.clone();
            steps
                .splice(at..=at, [Step { outcome: Outcome::Store, ..whole }, Step { level, ..whole }, right]);
            Self { steps }
        })
    }

    /// The lanes that the widest G0 step fills.
    pub(super) fn merged_lanes(&self, log_lanes: usize) -> usize {
        let merged = self.steps.iter().filter(|step| step.operation == Operation::G0);
        merged.map(|step| 1 << step.level.min(log_lanes)).max().unwrap_or(0)
    }

    /// The LLRs that its steps compute.
    pub(super) fn operations(&self) -> usize {
        self.steps.iter().filter(|step| step.outcome != Outcome::Wait).map(|step| 1 << step.level).sum()
    }

    /// The clocks in which words are read.
    pub(super) fn clocks(&self, log_lanes: usize) -> usize {
        self.steps.iter().map(|step| step.words(log_lanes)).sum()
    }

    /// The clocks up to the last one that reads the channel, as the first step does.
    pub(super) fn channel_clocks(&self, log_lanes: usize) -> usize {
        let later = self.steps.iter().rev().take_while(|step| step.level < self.steps[0].level);
        self.clocks(log_lanes) - later.map(|step| step.words(log_lanes)).sum::<usize>()
    }

    /// log2 of the lanes that the widest rate-0 node fills.
    pub(super) fn log_frozen_lanes(&self, log_lanes: usize) -> usize {
        let frozen = self.steps.iter().filter(|step| step.has_frozen_node());
        frozen.map(|step| step.level.min(log_lanes)).max().unwrap_or(0)
    }

    /// Adds the steps that it takes for every cost to reach the penalty. Most codes end with rate-1 nodes, which
    /// cost nothing unless members branch at them, and need none.
    fn with_waits(mut self, log_lanes: usize, log_frozen_lanes: usize, branching: bool) -> Self {
        let unsettled = self.steps.iter().fold(0, |clocks: usize, step| {
            let frozen = if step.has_frozen_node() { frozen_cost_clocks(log_frozen_lanes) } else { 0 };
            let costs = match step.outcome {
                Outcome::Decide(Leaf::Repetition | Leaf::Parity) => true,
                Outcome::Decide(Leaf::Rate1) => branching && step.level <= LEAF_LEVEL,
                _ => false,
            };
            clocks.saturating_sub(step.words(log_lanes)).max(frozen).max(if costs {
                LEAF_COST_CLOCKS
            } else {
                0
            })
        });
        let wait = Step { operation: Operation::F, outcome: Outcome::Wait, level: 0, offset: 0 };
        self.steps.extend((SETTLE_CLOCKS..unsettled).map(|_| wait));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Code;
    use crate::decode::Nodes;

    fn lowered(n: usize, frozen: &[usize], nodes: Nodes) -> Vec<String> {
        let program = Program::new(&Schedule::new(&Code::from_frozen(n, frozen), nodes)).merged(1, 2);
        let text = |step: &Step| {
            format!("{:?} {} {}@{}", step.operation, step.outcome, 1 << step.level, step.offset)
        };
        program.steps.iter().map(text).collect()
    }

    #[test]
    fn leaves_and_partial_sums_take_no_step() {
        assert_eq!(lowered(8, &[0, 1, 2, 4], Nodes::Fast), ["F REP 4@0", "G SPC 4@4"]);
    }

    #[test]
    fn a_rate_0_node_shares_a_step_with_its_sibling_unless_that_is_frozen_too() {
        assert_eq!(lowered(4, &[0, 1], Nodes::Fast), ["G0 RATE1 2@2"]);
        assert_eq!(
            lowered(4, &[0, 1, 2], Nodes::Plain),
            ["F STORE 2@0", "F RATE0 1@0", "G RATE0 1@1", "G STORE 2@2", "G0 RATE1 1@3"]
        );
    }
}
