//! A schedule, rewritten for the vector core: the same arithmetic in fewer passes over memory.

use crate::decode::members::Member;
use crate::decode::members::Members;
use crate::decode::members::branching::WIDEST_BRANCHING_LEAF;
use crate::decode::members::sc::undo_partial_sums;
use crate::decode::members::schedule::{Leaf, Op, Step};
use crate::link::Check;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    /// Copies the permuted channel word, for a root that is a leaf. Any other root reads it in place.
    Load,
    RootF,
    RootG,
    F,
    G,
    /// `F` and a rate-0 left child and `G`, in one pass.
    FrozenLeft,
    Combine,
    /// `Combine` after `FrozenLeft`.
    Copy,
    Leaf(Leaf),
    /// A whole node of [`LEAF_PAIR`] bits whose children are leaves, in registers.
    LeafPair(Leaf, Leaf),
    /// A rate-1 leaf and a repetition at which branching members split.
    SplitWeakest,
    SplitRepetition,
    /// The parity-check bit with this number.
    Forced(u8),
}

pub(crate) const LEAF_PAIR: usize = 8;

/// An action on the node that covers the `size` indices from `offset`.
#[derive(Clone, Copy)]
pub(crate) struct Instruction {
    pub(crate) action: Action,
    pub(crate) size: u32,
    pub(crate) offset: u32,
}

#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) instructions: Vec<Instruction>,
    /// The permutation: the core's index i is the channel's `table[i]`.
    pub(crate) table: Vec<u16>,
    /// How many values g computes in one pass.
    pub(crate) g_count: u64,
    /// For each parity-check bit, the partial sums whose XOR it is when its turn comes.
    pub(crate) taps: Vec<Vec<usize>>,
}

impl Program {
    /// One for each of the [distinct](Members::distinct) members.
    pub(crate) fn all(members: &Members) -> Vec<Self> {
        members
            .distinct()
            .iter()
            .map(|member| Self::new(member, members.are_branching(), members.forced()))
            .collect()
    }

    /// For a member that `branches` or not, and sets the `forced` parity-check bits.
    pub(crate) fn new(member: &Member, branches: bool, forced: &[Check]) -> Self {
        let m = member.code.m();
        let mut instructions = Vec::new();
        let mut frozen_left = vec![false; m + 1];
        let mut steps = member.schedule.steps();
        if steps.len() == 1 {
            instructions.push(Instruction { action: Action::Load, size: 1 << m, offset: 0 });
        }
        while let &[Step { op, level, offset }, ref rest @ ..] = steps {
            steps = rest;
            let action = match op {
                Op::F if level == m => Action::RootF,
                Op::G if level == m => Action::RootG,
                Op::F if 1 << level == LEAF_PAIR && !branches && leaf_pair(rest).is_some() => {
                    steps = &rest[4..];
                    leaf_pair(rest).expect("the guard has found it")
                }
                Op::F if rest[0].op == Op::Leaf(Leaf::Rate0) => {
                    (steps, frozen_left[level]) = (&rest[2..], true);
                    Action::FrozenLeft
                }
                Op::F => Action::F,
                Op::G => Action::G,
                Op::Combine if std::mem::take(&mut frozen_left[level]) => Action::Copy,
                Op::Combine => Action::Combine,
                Op::Leaf(Leaf::Repetition) if branches => Action::SplitRepetition,
                Op::Leaf(Leaf::Rate1) if branches && 1 << level <= WIDEST_BRANCHING_LEAF => {
                    let number = forced.iter().position(|check| check.index == offset);
                    number.map_or(Action::SplitWeakest, |number| Action::Forced(number as u8))
                }
                Op::Leaf(leaf) => Action::Leaf(leaf),
            };
            instructions.push(Instruction { action, size: 1 << level, offset: offset as u32 });
        }
        let g_steps = member.schedule.steps().iter().filter(|step| step.op == Op::G);
        Self {
            instructions,
            table: member.permutation.table().into_iter().map(|index| index as u16).collect(),
            g_count: g_steps.map(|step| 1 << (step.level - 1)).sum(),
            taps: forced.iter().map(taps).collect(),
        }
    }
}

/// The action, if `steps` follow the f of a node whose children are both leaves.
fn leaf_pair(steps: &[Step]) -> Option<Action> {
    let (Op::Leaf(left), Op::Leaf(right)) = (steps[0].op, steps[2].op) else { return None };
    Some(Action::LeafPair(left, right))
}

/// The check is linear in the partial sums, so a sum counts if the check sees it when it alone is 1.
fn taps(check: &Check) -> Vec<usize> {
    let counts = |&tap: &usize| {
        let mut u: Vec<bool> = (0..check.index).map(|index| index == tap).collect();
        undo_partial_sums(&mut u);
        check.value(&u)
    };
    (0..check.index).filter(counts).collect()
}
