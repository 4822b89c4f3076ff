//! The iterative architecture with `interleave` above 1: several members share each core's pipeline.
//!
//! A turn is one member on each core. Turns start a fixed period apart, whichever frame they belong to, and each
//! stays in the cores for `interleave` periods. Nothing after the start ever stalls.

mod model;
mod program;
mod tables;
mod verilog;

use self::program::Program;
use super::blocks::rival_count_clocks;
use super::library::core_clocks;
use super::per_frame::PerFrame;
use super::ports::{CycleModel, Ports};
use super::verilog::Module;
use super::{Decoder, Load, Probe, Timing, distinct_schedules, idle_cores, intern, member_in_turn};
use crate::design::Design;
use crate::ensemble::Permutation;

/// Each item that a `permuting_ram` reads in a clock costs a copy of its RAM.
const MOST_LOG_PORTS: usize = 4;
/// The clocks that `result_queue` takes over a frame, beside those in which it reads the word.
const RESULT_CLOCKS: usize = 8;

/// Everything that the cycle model and the Verilog must agree on.
pub(super) struct Plan<'a> {
    design: &'a Design,
    per_frame: PerFrame,
    cores: usize,
    interleave: usize,
    turns: usize,
    log_lanes: usize,
    /// The level of the root's children: m - 1, or m for a code that is one leaf or one word.
    log_half: usize,
    /// Whether the cores need copies of the frame, each in its member's order.
    is_permuted: bool,
    /// log2 of the LLRs that are permuted in a clock, and of the bits that are permuted back.
    log_ports: usize,
    /// All take `words`.
    programs: Vec<Program>,
    words: usize,
    /// The LLRs that all members compute in a frame.
    operations: usize,
    /// The program of each turn, for each set of cores that share a sequencer.
    clusters: Vec<Vec<usize>>,
    cluster_of: Vec<usize>,
    /// The clocks between the starts of two turns.
    period: usize,
    /// log2 of the frames that the decoder holds.
    page_bits: usize,
}

impl<'a> Plan<'a> {
    pub(super) fn new(design: &'a Design) -> Self {
        let (hardware, m, ports) = (&design.hardware, design.code.m(), Ports::of(design));
        let log_lanes = hardware.lanes.ilog2() as usize;
        let (schedules, program_of) = distinct_schedules(design);
        let is_short = log_lanes == m || schedules.iter().any(|schedule| schedule.steps().len() == 1);
        let log_half = if is_short { m } else { m - 1 };
        let mut programs: Vec<Program> =
            schedules.iter().map(|schedule| Program::new(schedule, log_half)).collect();
        let words = programs.iter().map(|program| program.words(log_lanes)).max().unwrap_or(0);
        programs.iter_mut().for_each(|program| program.lengthen(words, log_lanes));
        let most_log_ports = MOST_LOG_PORTS.min(m - 1);
        let keeps_up = |log_ports: &usize| (ports.n >> log_ports) + RESULT_CLOCKS <= words;

        let mut plan = Self {
            design,
            per_frame: PerFrame::of(design),
            cores: hardware.cores,
            interleave: hardware.interleave,
            turns: design.members.len().div_ceil(hardware.cores),
            log_lanes,
            log_half,
            is_permuted: design.members.iter().any(|member| member.permutation != Permutation::identity(m)),
            log_ports: (0..most_log_ports).find(keeps_up).unwrap_or(most_log_ports),
            operations: program_of.iter().map(|&program| programs[program].operations()).sum(),
            programs,
            words,
            clusters: Vec::new(),
            cluster_of: Vec::new(),
            period: 0,
            page_bits: 0,
        };
        for core in 0..plan.cores {
            let sequence = plan.members(core).map(|member| program_of[member]).collect();
            plan.cluster_of.push(intern(&mut plan.clusters, sequence));
        }
        plan.period = plan.shortest_period(ports);
        // A frame has its page from its first beat until the output takes its result.
        let held = ports.input_beats() + plan.decode_cycles(plan.turns) + 2;
        plan.page_bits = super::verilog::index_bits(held.div_ceil(plan.turns * plan.period));
        plan
    }

    /// The member that `core` runs in each turn.
    fn members(&self, core: usize) -> impl Iterator<Item = usize> + use<'a> {
        let design = self.design;
        (0..self.turns).map(move |turn| member_in_turn(design, turn, core))
    }

    /// The rows in which a core hands out a codeword.
    fn rows(&self) -> usize {
        1 << (self.log_half - self.log_lanes)
    }

    /// The clocks in which a `permuting_ram` reads a frame or a word.
    fn permuting_clocks(&self) -> usize {
        self.design.code.n() >> self.log_ports
    }

    /// The clocks from the dispatcher's decision to start a turn until the selector has seen its members.
    fn scan_clocks(&self) -> usize {
        let load = if self.is_permuted { self.permuting_clocks() + 3 } else { 0 };
        let sequencer = 4 + usize::from(self.interleave >= 3);
        1 + load
            + sequencer
            + self.interleave * (self.words - 1)
            + core_clocks(self.design.hardware).1
            + self.cores
            + 2
    }

    /// The clocks from then until the best word is with `result_queue`.
    fn copy_clocks(&self) -> usize {
        self.rows() + 4
    }

    /// The clocks for which `result_queue` then leaves a frame, so that a count of the winner's rivals ends in time.
    fn late_clocks(&self) -> usize {
        let hidden = idle_cores(self.design) + self.copy_clocks() + self.restore_clocks();
        self.per_frame
            .checks
            .map_or(0, |_| rival_count_clocks(self.design.members.len()).saturating_sub(hidden))
    }

    /// The clocks from a frame's last beat until the dispatcher has it. It does not wait for the limits
    /// that follow from the frame's statistics.
    fn load_clocks(&self) -> usize {
        let has_limits =
            self.per_frame.scaling.as_ref().is_some_and(|scaling| !scaling.allowances.is_empty());
        2 + self.per_frame.scaling_clocks() - if has_limits { super::scaling::LIMIT_CLOCKS } else { 0 }
    }

    /// The clocks from `result_queue` taking up a frame until it offers the message.
    fn restore_clocks(&self) -> usize {
        self.permuting_clocks() + RESULT_CLOCKS - 1
    }

    /// Every part must be done with one turn, or one frame, before the next comes.
    fn shortest_period(&self, ports: Ports) -> usize {
        let (word, done) = core_clocks(self.design.hardware);
        let candidates =
            self.interleave * (self.rows() - 1) + done - word + self.cores + 2 + self.copy_clocks();
        let loader = if self.is_permuted { self.permuting_clocks() + 1 } else { 0 };
        let frame = ports.input_beats().max(ports.output_beats()).max(self.restore_clocks() + 1);
        let least = self.words.max(candidates).max(loader).max(frame.div_ceil(self.turns));
        let rotates = |period: &usize| {
            (2..=self.interleave)
                .all(|factor| !self.interleave.is_multiple_of(factor) || !period.is_multiple_of(factor))
        };
        (least..).find(rotates).expect("every prime above the interleave will do")
    }

    /// Of a frame that ends with its turn number `turns`, and has just missed the dispatcher's slot.
    fn decode_cycles(&self, turns: usize) -> usize {
        let last_start = self.load_clocks() + self.interleave - 1 + (turns - 1) * self.period;
        last_start + self.scan_clocks() + self.copy_clocks() + self.late_clocks() + self.restore_clocks()
    }
}

impl Decoder for Plan<'_> {
    fn timing(&self) -> Timing {
        let turn_ends = (1..=self.turns).map(|turns| self.decode_cycles(turns)).collect();
        Timing::new(Ports::of(self.design), self.turns * self.period, turn_ends, self.cores)
    }

    fn load(&self) -> Load {
        Load { units: self.cores << self.log_lanes, operations: self.operations }
    }

    fn model(&self) -> Box<dyn CycleModel + '_> {
        Box::new(model::Model::new(self))
    }

    fn modules(&self) -> Vec<Module> {
        verilog::modules(self)
    }

    fn probe(&self) -> Option<Probe> {
        Some(Probe {
            cores: self.cores,
            valid: "u_scan.unused_turn_counts",
            penalty: "unused_penalties[core]",
            word: "unused_words[core]",
            restored_word: None,
        })
    }
}
