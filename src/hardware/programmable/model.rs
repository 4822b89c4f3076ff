//! The cycle model: from the inputs of the ports in one clock to their outputs, exactly as the Verilog gives them.
//! The fixed-point model gives each result, and [`Clocks`] the time between handshakes.

use std::collections::VecDeque;

use super::clocks::{self, BEAT, CONTROL, Clocks, PAUSE};
use super::{Plan, early_termination};
use crate::decode::fixed::Outcome;
use crate::design::{Control, Design};
use crate::hardware::ports::{Beat, CycleModel, Inputs, Outputs, Ports, User};
use crate::link::nr::Channel;

/// The outputs that only a programmable decoder has. All but the first mean something only with a beat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sideband {
    pub(super) control_ready: bool,
    pub(super) tag: u8,
    pub(super) invalid: bool,
    /// The one that the word's CRC shows.
    pub(super) rnti: u16,
}

/// What a frame gives.
pub(super) struct Response {
    pub(super) beats: VecDeque<Beat>,
    pub(super) sideband: Sideband,
}

impl Response {
    pub(super) fn new(ports: Ports, control: Control, decoded: Option<&Outcome>, misframed: bool) -> Self {
        let zeros = User { misframed: false, accepted: false, winner: 0, penalty: 0 };
        let (message, user) =
            decoded.map_or((&[false][..], zeros), |outcome| (&outcome.message, User::of(outcome, misframed)));
        let count = message.len().div_ceil(ports.bits_per_beat);
        let beat =
            |(bits, number): (&[bool], usize)| Beat { bits: bits.to_vec(), last: number == count, user };
        Self {
            beats: message.chunks(ports.bits_per_beat).zip(1..).map(beat).collect(),
            sideband: Sideband {
                control_ready: false,
                tag: control.tag(),
                invalid: decoded.is_none(),
                rnti: decoded.map_or(0, |outcome| outcome.rnti),
            },
        }
    }
}

/// The frame in the front end.
struct FrontEnd {
    control: Control,
    /// `None` if the control word is not valid.
    size: Option<(Design, Clocks)>,
    opens_at: usize,
    planned_at: usize,
    open: bool,
    misframed: bool,
    llrs: Vec<i32>,
    /// The lanes of the last beat that have yet to be taken.
    held: usize,
    block: usize,
    /// The block's LLRs that have been taken.
    taken: usize,
    is_loaded: bool,
    /// When the next LLR is wanted, or the loaded block is offered.
    next_at: usize,
    /// The members that the blocks before have run.
    runs: usize,
}

/// The block in the back end.
struct BackEnd {
    waits_at: usize,
    extraction: usize,
    /// `None` for the first of two.
    response: Option<Response>,
    commits_at: Option<usize>,
}

pub(super) struct Model<'a> {
    plan: Plan<'a>,
    ports: Ports,
    /// Clocks since the reset.
    now: usize,
    last_control: Option<Control>,
    front: Option<FrontEnd>,
    back: Option<BackEnd>,
    /// With the clock of its next beat.
    output: Option<(Response, usize)>,
}

impl FrontEnd {
    /// Takes the clock's LLR and beat, and returns `s_axis_tready`.
    fn load(&mut self, now: usize, inputs: &Inputs) -> bool {
        let wanted = !self.is_loaded && now >= self.next_at;
        let ready = self.open && now >= self.opens_at && (self.held == 0 || (wanted && self.held == 1));
        if let Some((_, clocks)) = self.size.as_ref().filter(|_| wanted && (self.held > 0 || !self.open)) {
            (self.held, self.taken) = (self.held.saturating_sub(1), self.taken + 1);
            self.is_loaded = clocks.columns.last() == Some(&self.taken);
            let rest = if clocks.columns.binary_search(&self.taken).is_ok() { PAUSE } else { 0 };
            self.next_at = now + if self.is_loaded { clocks.scaling() } else { 1 + rest };
        }
        if ready && inputs.s_valid {
            self.open = !inputs.s_last;
            if let Some((design, _)) = &self.size {
                self.llrs.extend(&inputs.s_data);
                let is_whole = self.llrs.len() >= design.e();
                (self.held, self.misframed) = (inputs.s_data.len(), inputs.s_last != is_whole);
                self.open &= !is_whole;
            }
        }
        ready
    }

    fn has_more(&self) -> bool {
        self.size.as_ref().is_some_and(|(_, clocks)| self.block + 1 < clocks.blocks)
    }

    fn is_offered(&self, now: usize) -> bool {
        self.is_loaded && now >= self.next_at.max(self.planned_at) && (self.has_more() || !self.open)
    }

    /// Gives the loaded block to the back end, and starts on the next.
    fn hand_over(&mut self, now: usize, ports: Ports) -> BackEnd {
        let Some((design, clocks)) = &self.size else {
            let response = Some(Response::new(ports, self.control, None, false));
            return BackEnd { waits_at: now + clocks::NEXT_START, extraction: 1, response, commits_at: None };
        };
        let mut llrs = self.llrs.clone();
        llrs.resize((self.block + 1) * design.link.sent.len(), 0);
        let outcome = design.model().decode_until_stopped(&llrs);
        let runs = outcome.runs - self.runs;
        let block = &llrs[self.block * design.link.sent.len()..];
        let hopeless = early_termination::hopeless(design, block, runs);
        let count = if outcome.rivals_counted { clocks.rival_count } else { 0 };
        let back = BackEnd {
            waits_at: now + clocks.members(runs, &hopeless) + count,
            extraction: clocks.extraction(),
            response: (!self.has_more())
                .then(|| Response::new(ports, self.control, Some(&outcome), self.misframed)),
            commits_at: None,
        };
        (self.block, self.runs, self.taken) = (self.block + 1, outcome.runs, 0);
        (self.is_loaded, self.next_at) = (false, now + 1 + PAUSE);
        back
    }
}

impl<'a> Model<'a> {
    pub(super) fn new(plan: Plan<'a>) -> Self {
        let ports = Ports::of(plan.design);
        Self { plan, ports, now: 0, last_control: None, front: None, back: None, output: None }
    }

    fn begin(&mut self, control: Control) -> FrontEnd {
        let design = self.plan.design;
        let is_new =
            self.last_control.replace(control).is_none_or(|last| last.size(design) != control.size(design));
        let uplink =
            control.size(design).0 == Some(Channel::Uci) && self.plan.supported.links[Channel::Uci as usize];
        let starts_at = self.now + CONTROL + if is_new { clocks::setup(uplink) } else { 0 };
        let size = design.for_control(control).map(|design| {
            let clocks = Clocks::of(&design);
            (design, clocks)
        });
        FrontEnd {
            control,
            opens_at: starts_at + 1,
            planned_at: size
                .as_ref()
                .filter(|_| is_new)
                .map_or(0, |(_, clocks)| starts_at + clocks.planning()),
            open: true,
            misframed: false,
            llrs: Vec::new(),
            held: 0,
            block: 0,
            taken: 0,
            is_loaded: size.is_none(),
            next_at: starts_at + if size.is_some() { PAUSE } else { 1 },
            runs: 0,
            size,
        }
    }

    /// [`CycleModel::clock`], with the control word that is on offer.
    pub(super) fn step(&mut self, inputs: &Inputs, control: Option<Control>) -> (Outputs, Sideband) {
        let now = self.now;
        let sending = self.output.as_ref().filter(|&&(_, at)| now >= at).map(|(response, _)| response);
        let mut outputs = Outputs { s_ready: false, beat: sending.map(|response| response.beats[0].clone()) };
        let mut sideband = sending.map_or(Sideband::default(), |response| response.sideband);
        if inputs.reset {
            *self = Self::new(self.plan);
            return (outputs, sideband);
        }

        let (is_free, is_idle) = (self.output.is_none(), self.back.is_none());
        if let Some((response, at)) =
            self.output.as_mut().filter(|_| outputs.beat.is_some() && inputs.m_ready)
        {
            response.beats.pop_front();
            *at = now + BEAT;
        }
        self.output.take_if(|(response, _)| response.beats.is_empty());
        if let Some(back) = self.back.as_mut().filter(|back| is_free && now >= back.waits_at) {
            back.commits_at.get_or_insert(now + back.extraction);
        }
        if let Some(back) = self.back.take_if(|back| back.commits_at == Some(now)) {
            self.output = back.response.map(|response| (response, now + BEAT));
        }

        // After a reset, the circular buffer is cleared.
        sideband.control_ready = self.front.is_none() && now >= self.plan.supported.max_n;
        if let Some(front) = &mut self.front {
            let (hands, has_more) = (is_idle && front.is_offered(now), front.has_more());
            outputs.s_ready = front.load(now, inputs);
            if hands {
                self.back = Some(front.hand_over(now, self.ports));
                self.front.take_if(|_| !has_more);
            }
        } else if let Some(control) = control.filter(|_| sideband.control_ready) {
            self.front = Some(self.begin(control));
        }
        self.now += 1;
        (outputs, sideband)
    }
}

/// With the control word of the spec's own link always on offer, it is a decoder for that link alone.
impl CycleModel for Model<'_> {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        self.step(inputs, Some(self.plan.own)).0
    }
}
