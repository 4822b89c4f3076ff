//! The cycle model of the interleaved decoder.
//!
//! A turn takes a fixed time from its start, so only the dispatcher and the two ends have a state to follow. What a
//! frame decodes to is the fixed-point model's word.

use std::collections::VecDeque;

use super::Plan;
use crate::hardware::blocks::{Input, Output};
use crate::hardware::ports::{CycleModel, Inputs, Outputs, Ports, User};

/// A frame that has a page.
struct Frame {
    message: Vec<bool>,
    user: User,
    /// The turns after which the selector ends it.
    turns: usize,
    /// The first clock in which the dispatcher may start it.
    ready_at: usize,
    /// The turns that have started.
    started: usize,
    /// The clock in which the selector has seen the last member that counts, once that has started.
    scanned_at: Option<usize>,
}

pub(super) struct Model<'a> {
    plan: &'a Plan<'a>,
    /// Clocks since the reset.
    now: usize,
    input: Input,
    frames: VecDeque<Frame>,
    /// The first of `frames` that has turns left to start.
    dispatching: usize,
    /// The next clock in which a turn may start.
    due_at: usize,
    /// The clock from which the first of `frames` is offered to the output.
    offered_at: Option<usize>,
    output: Output,
}

impl<'a> Model<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        Self {
            plan,
            now: 0,
            input: Input::new(plan.design, 1 << plan.page_bits, 0),
            frames: VecDeque::new(),
            dispatching: 0,
            due_at: 0,
            offered_at: None,
            output: Output::new(Ports::of(plan.design)),
        }
    }

    fn dispatch(&mut self) {
        let (plan, now) = (self.plan, self.now);
        let is_due = now == self.due_at;
        if is_due {
            self.due_at += plan.interleave;
        }
        let Some(frame) = self.frames.get_mut(self.dispatching) else { return };
        if frame.scanned_at.is_some_and(|scanned| now == scanned + 1) {
            self.dispatching += 1;
        } else if is_due && now >= frame.ready_at {
            frame.started += 1;
            if frame.started == frame.turns {
                frame.scanned_at = Some(now + plan.scan_clocks());
            }
            self.dispatching += usize::from(frame.started == plan.turns);
            self.due_at = now + plan.period;
        }
    }

    /// Clocks `result_queue` and the output, and returns whether a page is freed.
    fn hand_over(&mut self, m_ready: bool) -> bool {
        let (plan, now) = (self.plan, self.now);
        let scanned_at = self.frames.front().and_then(|frame| frame.scanned_at);
        if self.offered_at.is_none()
            && scanned_at.is_some_and(|scanned| now > scanned + plan.copy_clocks() + plan.late_clocks())
        {
            self.offered_at = Some(now + plan.restore_clocks());
        }
        let is_taken =
            self.offered_at.take_if(|&mut offered| now >= offered && self.output.ready(m_ready)).is_some();
        let frame = self.frames.pop_front_if(|_| is_taken);
        self.output.clock(m_ready, frame.map(|frame| (frame.message, frame.user)));
        self.dispatching -= usize::from(is_taken);
        is_taken
    }

    fn load(&mut self, inputs: &Inputs, is_freed: bool) {
        self.input.clock(inputs, is_freed);
        if let Some(page) = self.input.page(self.frames.len()) {
            let outcome = self.plan.design.model().decode(&page.llrs);
            self.frames.push_back(Frame {
                user: User::of(&outcome, page.misframed),
                message: outcome.message,
                turns: outcome.runs.div_ceil(self.plan.cores),
                ready_at: self.now + self.plan.load_clocks(),
                started: 0,
                scanned_at: None,
            });
        }
    }
}

impl CycleModel for Model<'_> {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        let outputs = Outputs { s_ready: self.input.ready(inputs), beat: self.output.beat() };
        if inputs.reset {
            *self = Self::new(self.plan);
        } else {
            self.dispatch();
            let is_freed = self.hand_over(inputs.m_ready);
            self.load(inputs, is_freed);
            self.now += 1;
        }
        outputs
    }
}
