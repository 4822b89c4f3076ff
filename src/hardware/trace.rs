//! Drives the cycle model as a testbench with a difficult source and sink would, and records its ports in every clock.
//!
//! The frames go in under changing stalls on both sides, with short and long frames between them and resets at any
//! moment. Every result is checked against the fixed-point model on the way.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::frames::Frame;
use super::ports::{Beat, Inputs, Outputs, Ports, User};
use super::{Blueprint, Timing};
use crate::design::Design;
use crate::error::{Error, Result};

/// Enough frames for every kind of stall, reset and framing error.
pub(super) const FRAMES: usize = 24;

/// Clocks in a row in which no port changes.
pub(super) struct Line {
    pub(super) clocks: u16,
    pub(super) inputs: Inputs,
    pub(super) outputs: Outputs,
}

/// The beats of one frame as they are sent, and the result that they must give.
struct Packet {
    llrs: Vec<i32>,
    ends_with_tlast: bool,
    result: Vec<Beat>,
}

impl Packet {
    fn new(design: &Design, llrs: &[i32], ends_with_tlast: bool) -> Self {
        let ports = Ports::of(design);
        let mut padded = llrs.to_vec();
        padded.resize(ports.n, 0);
        let outcome = design.model().decode(&padded);
        let user = User::of(&outcome, llrs.len() < ports.n || !ends_with_tlast);
        let beat = |(index, bits): (usize, &[bool])| Beat {
            bits: bits.to_vec(),
            last: index + 1 == ports.output_beats(),
            user,
        };
        let result = outcome.message.chunks(ports.bits_per_beat).enumerate().map(beat).collect();
        Self { llrs: llrs.to_vec(), ends_with_tlast, result }
    }
}

/// Every frame as it is and, now and then, again without its `tlast` or cut short. The two in a row are a long frame.
fn packets(design: &Design, frames: &[Frame], rng: &mut ChaCha8Rng) -> Vec<Packet> {
    let ports = Ports::of(design);
    let mut packets = Vec::new();
    for (index, Frame { llrs, .. }) in frames.iter().enumerate() {
        packets.push(Packet::new(design, llrs, true));
        let (turn, most) = (index % 32, (ports.input_beats() - 1).max(1));
        if turn == 2 || turn == 13 {
            packets.push(Packet::new(design, llrs, false));
        }
        if let Some(beats) =
            [(2, rng.random_range(1..=most)), (7, 1), (10, most)].iter().find(|(at, _)| *at == turn)
        {
            packets.push(Packet::new(design, &llrs[..beats.1 * ports.llrs_per_beat], true));
        }
    }
    packets
}

/// How the source and the sink behave while a few frames pass.
#[derive(Clone, Copy)]
struct Traffic {
    /// The chances, in sixteenths, that a beat is offered and that one is accepted.
    offer: u32,
    accept: u32,
    event: Event,
}

#[derive(Clone, Copy)]
enum Event {
    None,
    /// The output stalls until everything before it is full, and for as long again.
    LongStall,
    /// A reset comes at a random moment.
    Reset,
    /// A reset comes while everything is full.
    StallThenReset,
}

const RESULTS_PER_TRAFFIC: usize = 3;
const TRAFFIC: [Traffic; 10] = [
    Traffic { offer: 16, accept: 16, event: Event::None },
    Traffic { offer: 8, accept: 8, event: Event::Reset },
    Traffic { offer: 16, accept: 16, event: Event::LongStall },
    Traffic { offer: 2, accept: 16, event: Event::None },
    Traffic { offer: 16, accept: 2, event: Event::StallThenReset },
    Traffic { offer: 16, accept: 16, event: Event::Reset },
    Traffic { offer: 12, accept: 12, event: Event::None },
    Traffic { offer: 16, accept: 4, event: Event::None },
    Traffic { offer: 16, accept: 16, event: Event::None },
    Traffic { offer: 14, accept: 14, event: Event::None },
];

/// The source, the sink and the scoreboard.
struct Testbench {
    ports: Ports,
    timing: Timing,
    rng: ChaCha8Rng,
    /// The packets whose results have not come out whole.
    waiting: VecDeque<Packet>,
    /// The next input beat, as a packet in `waiting` and an LLR in it.
    sending: (usize, usize),
    /// The next output beat of the first packet in `waiting`.
    receiving: usize,
    results: usize,
    traffic: Traffic,
    stall_clocks: usize,
    /// Clocks until a reset.
    reset_in: Option<usize>,
    inputs: Inputs,
}

impl Testbench {
    fn change_traffic(&mut self) {
        self.traffic = TRAFFIC[self.results / RESULTS_PER_TRAFFIC % TRAFFIC.len()];
        let (interval, filled) =
            (self.timing.interval_cycles, 3 * self.timing.interval_cycles + self.timing.latency_cycles);
        (self.stall_clocks, self.reset_in) = match self.traffic.event {
            Event::None => (0, None),
            Event::LongStall => (filled + interval, None),
            Event::Reset => (0, Some(self.rng.random_range(0..interval + 2))),
            Event::StallThenReset => (filled, Some(filled - 1)),
        };
    }

    /// Chooses the inputs of the next clock. `m_valid` is from the clock before.
    fn drive(&mut self, m_valid: bool) {
        let (inputs, rng) = (&mut self.inputs, &mut self.rng);
        inputs.reset = self.reset_in == Some(0);
        self.reset_in = self.reset_in.and_then(|clocks| clocks.checked_sub(1));

        // Ready changes seldom while nothing is offered, which keeps the trace short.
        if self.stall_clocks > 0 || inputs.reset {
            self.stall_clocks = self.stall_clocks.saturating_sub(1);
            inputs.m_ready = false;
        } else if m_valid || self.traffic.accept == 16 || rng.random_ratio(1, 16) {
            inputs.m_ready = rng.random_ratio(self.traffic.accept, 16);
        }

        let (packet, first) = self.sending;
        if !inputs.s_valid
            && let Some(packet) = self.waiting.get(packet)
            && rng.random_ratio(self.traffic.offer, 16)
        {
            let end = first + self.ports.llrs_per_beat;
            inputs.s_data = packet.llrs[first..end].to_vec();
            inputs.s_last = packet.ends_with_tlast && end == packet.llrs.len();
            inputs.s_valid = true;
        }
    }

    /// Takes the clock's handshakes, and returns whether the output beat, if any, is the right one.
    fn observe(&mut self, outputs: &Outputs) -> bool {
        let expected = self.waiting.front().map(|packet| &packet.result[self.receiving]);
        if outputs.beat.is_some() && outputs.beat.as_ref() != expected {
            return false;
        }
        if self.inputs.reset {
            // What the reset lost is sent again, so that every frame is checked.
            (self.sending, self.receiving, self.inputs.s_valid) = ((0, 0), 0, false);
            return true;
        }
        if self.inputs.s_valid && outputs.s_ready {
            let (packet, end) = (self.sending.0, self.sending.1 + self.ports.llrs_per_beat);
            self.sending =
                if end == self.waiting[packet].llrs.len() { (packet + 1, 0) } else { (packet, end) };
            // Without tvalid, tlast must mean nothing.
            (self.inputs.s_valid, self.inputs.s_last) = (false, self.rng.random());
        }
        if self.inputs.m_ready
            && let Some(beat) = &outputs.beat
        {
            self.receiving += 1;
            if beat.last {
                self.waiting.pop_front();
                (self.sending.0, self.receiving, self.results) = (self.sending.0 - 1, 0, self.results + 1);
                if self.results.is_multiple_of(RESULTS_PER_TRAFFIC) {
                    self.change_traffic();
                }
            }
        }
        true
    }
}

/// The ports of a decoder that has just been reset, from then until every frame has come out.
pub(super) fn record(blueprint: &Blueprint, frames: &[Frame], seed: u64) -> Result<Vec<Line>> {
    let (design, ports, timing) = (blueprint.design, blueprint.ports, blueprint.timing.clone());
    let (mut model, mut rng) = (blueprint.decoder.model(), ChaCha8Rng::seed_from_u64(seed));
    let time_out = 100 * timing.latency_cycles + 10_000;
    let s_data = vec![0; ports.llrs_per_beat];
    let mut bench = Testbench {
        ports,
        timing,
        waiting: packets(design, frames, &mut rng).into(),
        rng,
        sending: (0, 0),
        receiving: 0,
        results: 0,
        traffic: TRAFFIC[0],
        stall_clocks: 0,
        reset_in: None,
        inputs: Inputs { reset: false, s_data, s_valid: false, s_last: false, m_ready: false },
    };

    let (mut lines, mut quiet): (Vec<Line>, usize) = (Vec::new(), 0);
    while !bench.waiting.is_empty() || quiet < bench.timing.latency_cycles {
        bench.drive(lines.last().is_some_and(|line| line.outputs.beat.is_some()));
        let (inputs, results) = (bench.inputs.clone(), bench.results);
        let outputs = model.clock(&inputs);
        if !bench.observe(&outputs) || quiet > time_out {
            return Err(Error::failed(format!(
                "the cycle model disagrees with the fixed-point model in result {results}; this is a bug in polarperm"
            )));
        }
        quiet = if bench.results == results { quiet + 1 } else { 0 };
        match lines.last_mut() {
            Some(line) if line.inputs == inputs && line.outputs == outputs && line.clocks < u16::MAX => {
                line.clocks += 1
            }
            _ => lines.push(Line { clocks: 1, inputs, outputs }),
        }
    }
    Ok(lines)
}
