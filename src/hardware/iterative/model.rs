//! The cycle model of the whole iterative decoder: its turn controller, and the blocks around it.

use super::Plan;
use super::core::{Controller, Core};
use super::staging::Copier;
use crate::decode::selection::{self as rule, Limits};
use crate::hardware::blocks::{Entry, Input, Output, Selector, accept};
use crate::hardware::ports::{CycleModel, Inputs, Outputs, Ports, User};
use crate::hardware::{member_in_turn, selection};

/// The states of the Verilog's `turn_controller`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Run,
    /// With the clocks spent here so far.
    Settle(usize),
    Merge,
    Match,
    /// With the cores that agree with the best word.
    Vote(usize),
}

/// The best candidate of the frame so far.
struct Best {
    word: Vec<bool>,
    user: User,
    votes: usize,
}

pub(super) struct Model<'a> {
    plan: &'a Plan<'a>,
    /// Each permutation as a table.
    wiring: Vec<Vec<usize>>,
    input: Input,
    /// The thresholds and limits of the frame that is being decoded.
    thresholds: Vec<i32>,
    limits: Limits,
    copier: Option<Copier>,
    controllers: Vec<Controller>,
    cores: Vec<Core>,
    selector: Selector,
    /// Takes the place of `selector` with counted checks.
    counted: rule::Selector,
    state: State,
    turn: usize,
    best: Option<Best>,
    /// `best` is final, and waits for the output.
    result_valid: bool,
    output: Output,
}

impl<'a> Model<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let (ports, format) = (Ports::of(plan.design), plan.design.format);
        let core = |&cluster: &usize| {
            Core::new(ports.n, 1 << plan.log_lanes, plan.clusters[cluster].log_frozen_lanes, format)
        };
        Self {
            plan,
            wiring: plan.design.members.iter().map(|member| member.permutation.table()).collect(),
            input: Input::new(plan.design, 2, plan.per_frame.scaling_clocks()),
            thresholds: Vec::new(),
            limits: Limits::default(),
            copier: plan.staging.map(Copier::new),
            controllers: plan.clusters.iter().map(|_| Controller::default()).collect(),
            cores: plan.cluster_of.iter().map(core).collect(),
            selector: Selector::new(plan.cores),
            counted: plan.design.model().selector(),
            state: State::Idle,
            turn: 0,
            best: None,
            result_valid: false,
            output: Output::new(ports),
        }
    }

    /// The cores' candidates as the selector gets them, and whether one of them ends the frame.
    fn candidates(&self) -> (Vec<Entry>, bool) {
        let design = self.plan.design;
        let entry = |(index, core): (usize, &Core)| Entry { refused: false, penalty: core.penalty, index };
        let mut entries: Vec<Entry> = self.cores.iter().enumerate().map(entry).collect();
        let crc_holds = |core| selection::crc_holds(design, &self.restored(core));
        let stops = design.selection.is_checked() && accept(&mut entries, self.limits, crc_holds);
        (entries, stops)
    }

    fn restored(&self, core: usize) -> Vec<bool> {
        let member = member_in_turn(self.plan.design, self.turn, core);
        self.plan.design.members[member].permutation.restore(&self.cores[core].word)
    }

    /// Returns whether the turn has a word that ends the frame.
    fn merge(&mut self) -> bool {
        let (plan, (candidates, stops)) = (self.plan, self.candidates());
        let turn_best = self.selector.best(&candidates);
        let accepted = plan.design.selection.is_checked() && !turn_best.refused;
        let (penalty, winner) = (turn_best.penalty, self.turn * plan.cores + turn_best.index);
        if self
            .best
            .as_ref()
            .is_none_or(|best| (!accepted, penalty) < (!best.user.accepted, best.user.penalty))
        {
            let word = self.restored(turn_best.index);
            let votes = self.best.as_ref().filter(|best| best.word == word).map_or(0, |best| best.votes);
            let misframed = self.input.frame().is_some_and(|page| page.misframed);
            self.best = Some(Best { word, user: User { misframed, accepted, winner, penalty }, votes });
        }
        stops
    }

    /// The same with counted checks, which follow the frame's words from turn to turn.
    fn merge_counted(&mut self) -> bool {
        let (design, first) = (self.plan.design, self.turn * self.plan.cores);
        if first == 0 {
            self.counted.start(self.limits);
        }
        let mut word = self.best.take().map(|best| best.word).unwrap_or_default();
        for (index, core) in self.cores.iter().enumerate() {
            if self.counted.has_ended {
                break;
            }
            let is_new = core.group.is_earliest(design.members[first + index].group);
            if self.counted.offer(selection::offered(design, &core.word, core.penalty, is_new)) {
                word.clone_from(&core.word);
            }
        }
        let misframed = self.input.frame().is_some_and(|page| page.misframed);
        self.best = Some(Best { word, user: User::selected(&self.counted, misframed), votes: 0 });
        self.counted.has_ended
    }

    /// Moves to the next turn, or to the next frame if `frame_done`, which is returned.
    fn end_turn(&mut self, frame_done: bool) -> bool {
        self.turn = if frame_done { 0 } else { self.turn + 1 };
        self.state = State::Idle;
        frame_done
    }

    /// Clocks the turn controller, and returns whether the frame is done.
    fn clock_turns(&mut self, start: bool) -> bool {
        let plan = self.plan;
        self.state = match self.state {
            State::Idle if start => State::Run,
            State::Run if self.controllers.iter().all(|controller| !controller.busy) => State::Settle(0),
            State::Settle(clocks) => {
                if plan.per_frame.checks.is_none() {
                    self.selector.clock(self.candidates().0);
                }
                if clocks == plan.selecting_clocks_in(self.turn) {
                    State::Merge
                } else {
                    State::Settle(clocks + 1)
                }
            }
            State::Merge if !self.result_valid => {
                let stops = if plan.per_frame.checks.is_some() { self.merge_counted() } else { self.merge() };
                let last_turn = stops || self.turn + 1 == plan.turns;
                if last_turn || plan.stop_after.is_none() {
                    return self.end_turn(last_turn);
                }
                State::Match
            }
            State::Match => {
                let agrees =
                    |&core: &usize| self.best.as_ref().is_some_and(|best| best.word == self.restored(core));
                State::Vote((0..plan.cores).filter(agrees).count())
            }
            State::Vote(agreeing) => {
                let best = self.best.as_mut().expect("a merge comes before a vote");
                best.votes += agreeing;
                let agreed = plan.stop_after.is_some_and(|enough| best.votes >= enough);
                return self.end_turn(agreed);
            }
            waiting => waiting,
        };
        false
    }

    fn clock_cores(&mut self, start: bool, turn: usize) {
        let Self { input, thresholds, limits, controllers, cores, .. } = self;
        let (plan, llrs) = (self.plan, input.frame().map_or(&[][..], |page| &page.llrs));
        if start && turn == 0 {
            let received = plan.design.model().receive(llrs);
            (*limits, *thresholds) = (selection::limits(plan.design, &received), received.thresholds);
        }
        let zeros = (2 << plan.top_level) - plan.design.code.n();
        for (cluster, controller) in plan.clusters.iter().zip(controllers) {
            for &core in &cluster.cores {
                let member = member_in_turn(plan.design, turn, core);
                let wiring = &self.wiring[member];
                let channel = |index: usize| index.checked_sub(zeros).map_or(0, |index| llrs[wiring[index]]);
                cores[core].clock(start, controller.executing, plan.top_level, thresholds, channel);
                if start {
                    cores[core].group = plan.design.members[member].group;
                }
            }
            controller.clock(start, &plan.programs[cluster.programs[turn]], 1 << plan.log_lanes);
        }
    }
}

impl CycleModel for Model<'_> {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        let plan = self.plan;
        let outputs = Outputs { s_ready: self.input.ready(inputs), beat: self.output.beat() };
        if inputs.reset {
            *self = Self::new(plan);
            return outputs;
        }

        // Each block is clocked before those that feed it, so that it sees their values before the edge.
        let handed_over = self.result_valid && self.output.ready(inputs.m_ready);
        let result = self.best.take_if(|_| handed_over);
        self.output
            .clock(inputs.m_ready, result.map(|best| (plan.design.link.payload(&best.word), best.user)));

        let (frame_valid, turn) = (self.input.frame().is_some(), self.turn);
        let start = self.state == State::Idle && self.copier.as_ref().map_or(frame_valid, Copier::ready);
        let frame_done = self.clock_turns(start);
        if let Some(copier) = &mut self.copier {
            copier.clock(frame_valid, start && turn + 1 < plan.turns, frame_done);
        }
        self.result_valid = frame_done || (self.result_valid && !handed_over);
        self.clock_cores(start, turn);
        self.input.clock(inputs, frame_done);
        outputs
    }
}
