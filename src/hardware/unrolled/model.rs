//! The cycle model of the unrolled decoder. Frames in the pipeline do not affect each other, so each is taken through
//! the operations of every stage as it enters, and only its result moves on with the clock.

use std::collections::VecDeque;

use super::Plan;
use super::graph::{Graph, Id, Operation, Signal};
use crate::decode::members::branching::Group;
use crate::decode::members::sc::{decide, f, g};
use crate::decode::schedule::Leaf;
use crate::hardware::blocks::{Entry, Input, Output, accept};
use crate::hardware::ports::{CycleModel, Inputs, Outputs, Ports, User};
use crate::hardware::selection;

/// A message, and what is sent with it.
type Decoded = (Vec<bool>, User);

/// What one stage of a core does.
#[derive(Clone, Default)]
struct Work {
    computes: Vec<Id>,
    /// The signals whose delay lines end here.
    drops: Vec<Id>,
}

struct Core<'a> {
    graph: &'a Graph,
    /// For each stage that computes.
    work: Vec<Work>,
    /// The signals by [`Id`]. Those that no register holds are empty.
    values: Vec<Vec<i32>>,
}

impl<'a> Core<'a> {
    fn new(graph: &'a Graph, stages: usize) -> Self {
        let mut work = vec![Work::default(); stages];
        for (id, signal) in graph.signals.iter().enumerate() {
            work[signal.stage()].computes.push(id);
            if let Some(last) = work.get_mut(signal.reads.last().map_or(signal.stage(), |&last| last)) {
                last.drops.push(id);
            }
        }
        Self { graph, work, values: vec![Vec::new(); graph.signals.len()] }
    }

    /// The word and the penalty for a permuted frame, and whether the word is new.
    fn run(&mut self, llrs: Vec<i32>, thresholds: &[i32], group: Group) -> (Vec<bool>, u32, bool) {
        let Self { graph, work, values } = self;
        values[Graph::CHANNEL] = llrs;
        if let Some(id) = graph.thresholds {
            (values[id], values[graph.first_group]) =
                (thresholds.to_vec(), vec![group.rank as i32, group.size as i32]);
        }
        for Work { computes, drops } in work.iter() {
            for &id in computes {
                let (inputs, rest) = values.split_at_mut(id);
                compute(&graph.signals[id], inputs, &mut rest[0]);
            }
            drops.iter().for_each(|&id| values[id].clear());
        }
        let word = values[graph.word].drain(..).map(|bit| bit == 1).collect();
        let is_new = graph.is_new.is_none_or(|id| values[id].remove(0) == 1);
        (word, values[graph.penalty].remove(0).unsigned_abs(), is_new)
    }
}

fn pairwise(a: &[i32], b: &[i32], operation: impl Fn(i32, i32) -> i32) -> impl Iterator<Item = i32> {
    a.iter().zip(b).map(move |(&a, &b)| operation(a, b))
}

/// Fills `value`, which is empty unless it comes from outside. A group is its rank and its size.
fn compute(signal: &Signal, values: &[Vec<i32>], value: &mut Vec<i32>) {
    let (count, limit) = (signal.count, i32::try_from(signal.limit).unwrap_or(i32::MAX));
    let input = |id: Option<&Id>| id.map_or(&[][..], |&id| &values[id]);
    let (a, b) = (input(signal.inputs.first()), input(signal.inputs.last()));
    let add = |a: i32, b: i32| (a + b).min(limit);
    let group = |pair: &[i32]| Group { rank: pair[0] as usize, size: pair[1] as usize };
    match signal.operation {
        Operation::Channel | Operation::Thresholds | Operation::FirstGroup => {}
        Operation::Zeros => value.resize(count, 0),
        Operation::F => value.extend(pairwise(a, &a[count..], f)),
        Operation::G => {
            let operands = a.iter().zip(&a[count..]).zip(b);
            value.extend(operands.map(|((&low, &high), &bit)| g(low, high, bit == 1, limit)));
        }
        Operation::Flips(Leaf::Repetition) => value.resize(count, 1),
        Operation::Flips(_) => {
            let weakest = (0..count).min_by_key(|&index| a[index].abs());
            value.extend((0..count).map(|index| i32::from(Some(index) == weakest)));
        }
        Operation::Margin(Leaf::Repetition) => value.push(a.iter().sum::<i32>().abs()),
        Operation::Margin(_) => value.extend(a.iter().map(|llr| llr.abs()).min()),
        Operation::Compare => value.extend(b.iter().map(|&threshold| i32::from(a[0] < threshold))),
        Operation::Against | Operation::Split => {
            // A margin of 0 reaches the thresholds that are 0, which are those that the real margin was not below.
            let mut group = group(b);
            let against = group.split(0, a);
            match signal.operation {
                Operation::Against => value.push(against.into()),
                _ => value.extend([group.rank as i32, group.size as i32]),
            }
        }
        Operation::IsNew => value.push(group(a).is_earliest(group(b)).into()),
        Operation::Flip => {
            value.extend(pairwise(a, &values[signal.inputs[1]], |bit, flip| bit ^ (flip & b[0])))
        }
        Operation::Decide(leaf) | Operation::Bits(leaf) => {
            let mut bits = vec![false; count];
            decide(leaf, a, &mut bits);
            value.extend(bits.into_iter().map(i32::from));
        }
        Operation::Combine => {
            value.extend(pairwise(a, b, |left, right| left ^ right).chain(b.iter().copied()))
        }
        Operation::Cost => value.extend(pairwise(a, b, |llr, bit| if bit == 1 { llr } else { -llr }.max(0))),
        Operation::Fold => value.extend(pairwise(a, &a[count..], add)),
        Operation::Add => value.extend(pairwise(a, b, add)),
        Operation::Resize => value.push(add(a[0], 0)),
    }
}

pub(super) struct Model<'a> {
    plan: &'a Plan<'a>,
    /// For each graph.
    cores: Vec<Core<'a>>,
    input: Input,
    /// From stage 1 on; `None` is a bubble.
    stages: VecDeque<Option<Decoded>>,
    /// The result that the output refused. The pipeline stands still while there is one.
    skid: Option<Decoded>,
    output: Output,
}

impl<'a> Model<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let cores = plan.graphs.iter().map(|graph| Core::new(graph, plan.decoded)).collect();
        let (input, output) = (Input::new(plan.design, 2, 0), Output::new(Ports::of(plan.design)));
        Self { plan, cores, input, stages: vec![None; plan.last_stage()].into(), skid: None, output }
    }

    /// The result of the frame in the channel buffer.
    fn decode(&mut self) -> Option<Decoded> {
        let (design, page) = (self.plan.design, self.input.frame()?);
        let received = design.model().receive(&page.llrs);
        let (mut entries, mut words, mut are_new) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (member, &graph)) in design.members.iter().zip(&self.plan.graph_of).enumerate() {
            let llrs = member.permutation.permute(&page.llrs);
            let (word, penalty, is_new) = self.cores[graph].run(llrs, &received.thresholds, member.group);
            entries.push(Entry { refused: true, penalty, index });
            words.push(member.permutation.restore(&word));
            are_new.push(is_new);
        }
        if self.plan.per_frame.checks.is_some() {
            let mut selector = design.model().selector();
            selector.start(received.limits);
            while !selector.has_ended {
                let index = selector.runs;
                selector.offer(selection::offered(
                    design,
                    &words[index],
                    entries[index].penalty,
                    are_new[index],
                ));
            }
            return Some((
                design.link.payload(&words[selector.winner]),
                User::selected(&selector, page.misframed),
            ));
        }
        if design.selection.is_checked() {
            let crc_holds = |index: usize| selection::crc_holds(design, &words[index]);
            accept(&mut entries, selection::limits(design, &received), crc_holds);
        }
        let Entry { refused, penalty, index: winner } = entries.into_iter().min()?;
        let user = User { misframed: page.misframed, accepted: !refused, winner, penalty };
        Some((design.link.payload(&words[winner]), user))
    }

    /// Moves every frame on by a stage, and returns the result of the one that leaves.
    fn advance(&mut self) -> Option<Decoded> {
        let entering = self.decode();
        self.stages.push_front(entering);
        self.stages.pop_back()?
    }
}

impl CycleModel for Model<'_> {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        let outputs = Outputs { s_ready: self.input.ready(inputs), beat: self.output.beat() };
        if inputs.reset {
            *self = Self::new(self.plan);
            return outputs;
        }
        let advances = self.skid.is_none();
        let mut result = if advances { self.advance() } else { self.skid.take() };
        let Self { input, skid, output, .. } = self;
        *skid = result.take_if(|_| !output.ready(inputs.m_ready));
        output.clock(inputs.m_ready, result);
        input.clock(inputs, advances && input.frame().is_some());
        outputs
    }
}
