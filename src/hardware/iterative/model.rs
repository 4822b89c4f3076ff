//! The cycle model of the whole iterative decoder: the sequencer, and the blocks around it.

use super::Plan;
use super::core::{Controller, Core};
use super::staging::Copier;
use crate::decode::selection::gate::Limits;
use crate::hardware::blocks::{Entry, Input, Output, Selector, judge};
use crate::hardware::ports::{CycleModel, Inputs, Outputs, Ports, User};
use crate::hardware::selection;

/// The states of the Verilog's sequencer.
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
    registers: Registers,
}

struct Registers {
    input: Input,
    /// The level of the frame that is being decoded.
    thresholds: Vec<i32>,
    limits: Limits,
    copier: Option<Copier>,
    controllers: Vec<Controller>,
    cores: Vec<Core>,
    selector: Selector,
    state: State,
    turn: usize,
    best: Option<Best>,
    /// `best` is final, and waits for the output.
    result_valid: bool,
    output: Output,
}

impl Registers {
    fn after_reset(plan: &Plan) -> Self {
        let (ports, format) = (Ports::of(plan.design), plan.design.format);
        let core = |&cluster: &usize| {
            Core::new(ports.n, 1 << plan.log_lanes, plan.clusters[cluster].log_frozen_lanes, format)
        };
        Self {
            input: Input::new(ports, format).with_level(plan.rules.level_clocks(&ports)),
            thresholds: Vec::new(),
            limits: Limits::default(),
            copier: plan.staging.map(Copier::new),
            controllers: plan.clusters.iter().map(|_| Controller::default()).collect(),
            cores: plan.cluster_of.iter().map(core).collect(),
            selector: Selector::new(plan.cores),
            state: State::Idle,
            turn: 0,
            best: None,
            result_valid: false,
            output: Output::new(ports),
        }
    }

    /// The cores' candidates as the selector gets them, and whether one of them ends the frame.
    fn candidates(&self, plan: &Plan) -> (Vec<Entry>, bool) {
        let entry = |(index, core): (usize, &Core)| Entry { refused: false, penalty: core.penalty, index };
        let mut entries: Vec<Entry> = self.cores.iter().enumerate().map(entry).collect();
        let crc_holds = |core| selection::crc_holds(plan.design, &self.restored(plan, core));
        let stops = plan.design.selection.is_checked() && judge(&mut entries, self.limits, crc_holds);
        (entries, stops)
    }

    fn restored(&self, plan: &Plan, core: usize) -> Vec<bool> {
        plan.design.members[plan.member(self.turn, core)].permutation.restore(&self.cores[core].word)
    }

    /// Returns whether the turn has a word that ends the frame.
    fn merge(&mut self, plan: &Plan) -> bool {
        let (candidates, stops) = self.candidates(plan);
        let leader = self.selector.leader(&candidates);
        let accepted = plan.design.selection.is_checked() && !leader.refused;
        if self
            .best
            .as_ref()
            .is_none_or(|best| (!accepted, leader.penalty) < (!best.user.accepted, best.user.penalty))
        {
            let word = self.restored(plan, leader.index);
            let votes = self.best.as_ref().filter(|best| best.word == word).map_or(0, |best| best.votes);
            let misframed = self.input.frame().is_some_and(|page| page.misframed);
            let user = User {
                misframed,
                accepted,
                winner: self.turn * plan.cores + leader.index,
                penalty: leader.penalty,
            };
            self.best = Some(Best { word, user, votes });
        }
        stops
    }

    /// Moves to the next turn, or to the next frame if `frame_done`, which is returned.
    fn end_turn(&mut self, frame_done: bool) -> bool {
        self.turn = if frame_done { 0 } else { self.turn + 1 };
        self.state = State::Idle;
        frame_done
    }

    /// Clocks the sequencer, and returns whether the frame is done.
    fn sequence(&mut self, plan: &Plan, start: bool) -> bool {
        self.state = match self.state {
            State::Idle if start => State::Run,
            State::Run if self.controllers.iter().all(|controller| !controller.busy) => State::Settle(0),
            State::Settle(clocks) => {
                self.selector.clock(self.candidates(plan).0);
                if clocks == plan.selecting_clocks() { State::Merge } else { State::Settle(clocks + 1) }
            }
            State::Merge if !self.result_valid => {
                let last_turn = self.merge(plan) || self.turn + 1 == plan.turns;
                if last_turn || plan.stop_after.is_none() {
                    return self.end_turn(last_turn);
                }
                State::Match
            }
            State::Match => {
                let agrees = |&core: &usize| {
                    self.best.as_ref().is_some_and(|best| best.word == self.restored(plan, core))
                };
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
}

impl<'a> Model<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let wiring = plan.design.members.iter().map(|member| member.permutation.table()).collect();
        Self { plan, wiring, registers: Registers::after_reset(plan) }
    }

    fn clock_cores(&mut self, start: bool, turn: usize) {
        let Registers { input, thresholds, limits, controllers, cores, .. } = &mut self.registers;
        let (plan, llrs) = (self.plan, input.frame().map_or(&[][..], |page| &page.llrs));
        if start && turn == 0 {
            let received = plan.design.model().receive(llrs);
            (*limits, *thresholds) = (selection::limits(plan.design, &received), received.thresholds);
        }
        let zeros = (2 << plan.top_level) - plan.design.code.n();
        for (cluster, controller) in plan.clusters.iter().zip(controllers) {
            for &core in &cluster.cores {
                let wiring = &self.wiring[plan.member(turn, core)];
                let channel = |index: usize| index.checked_sub(zeros).map_or(0, |index| llrs[wiring[index]]);
                cores[core].clock(start, controller.executing, plan.top_level, thresholds, channel);
                if start {
                    cores[core].group =
                        plan.rules.rank_bits.map(|_| plan.design.members[plan.member(turn, core)].group);
                }
            }
            controller.clock(start, &plan.programs[cluster.programs[turn]], 1 << plan.log_lanes);
        }
    }
}

impl CycleModel for Model<'_> {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        let (plan, now) = (self.plan, &mut self.registers);
        let outputs = Outputs { s_ready: now.input.ready(inputs), beat: now.output.beat() };
        if inputs.reset {
            *now = Registers::after_reset(plan);
            return outputs;
        }

        // Each block is clocked before those that feed it, so that it sees their values before the edge.
        let handed_over = now.result_valid && now.output.ready(inputs.m_ready);
        let result = now.best.take_if(|_| handed_over);
        now.output
            .clock(inputs.m_ready, result.map(|best| (plan.design.link.payload(&best.word), best.user)));

        let (frame_valid, turn) = (now.input.frame().is_some(), now.turn);
        let start = now.state == State::Idle && now.copier.as_ref().map_or(frame_valid, Copier::ready);
        let frame_done = now.sequence(plan, start);
        if let Some(copier) = &mut now.copier {
            copier.clock(frame_valid, start && turn + 1 < plan.turns, frame_done);
        }
        now.result_valid = frame_done || (now.result_valid && !handed_over);
        self.clock_cores(start, turn);
        self.registers.input.clock(inputs, frame_done);
        outputs
    }
}
