//! The iterative architecture: semi-parallel cores (Leroux, Raymond, Sarkis and Gross, 2013) that run a program,
//! in one or more turns.

mod core;
mod model;
mod program;
mod staging;
mod verilog;

use self::program::{Program, SETTLE_CLOCKS};
use self::staging::{Folding, Staging};
use super::blocks::{Selector, counted_selector_clocks, rival_count_clocks};
use super::per_frame::PerFrame;
use super::ports::{CycleModel, Ports};
use super::verilog::{MAX_VECTOR_BITS, Module};
use super::{Decoder, Load, Probe, Timing, distinct_schedules, idle_cores, intern, member_in_turn};
use crate::decode::Selection;
use crate::design::Design;
use crate::ensemble::Permutation;

/// Cores that run the same program in every turn, and so share a controller.
struct Cluster {
    cores: Vec<usize>,
    /// For each turn, an index into [`Plan::programs`].
    programs: Vec<usize>,
    /// log2 of the lanes that the widest rate-0 node of those programs fills.
    log_frozen_lanes: usize,
}

/// Everything that the cycle model and the Verilog must agree on.
pub(super) struct Plan<'a> {
    design: &'a Design,
    per_frame: PerFrame,
    cores: usize,
    turns: usize,
    stop_after: Option<usize>,
    log_lanes: usize,
    /// If not, all cores read the frame in its own order and in the same clocks.
    is_permuted: bool,
    /// The level of the steps that read the channel: m - 1, or m if the whole code is one leaf.
    top_level: usize,
    /// A row of the channel buffer holds 2^this LLRs of each half of the frame.
    log_span: usize,
    programs: Vec<Program>,
    /// For each member, an index into `programs`.
    program_of: Vec<usize>,
    clusters: Vec<Cluster>,
    /// For each core, an index into `clusters`.
    cluster_of: Vec<usize>,
    /// `None` if the cores are wired straight to the channel buffer.
    staging: Option<Staging>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(design: &'a Design) -> Self {
        let (hardware, m) = (&design.hardware, design.code.m());
        let log_lanes = hardware.lanes.ilog2() as usize;
        let turns = design.members.len().div_ceil(hardware.cores);
        let (schedules, program_of) = distinct_schedules(design);
        let per_frame = PerFrame::of(design);
        let programs =
            Program::all(&schedules, log_lanes, design.format, turns == 1, per_frame.rank_bits.is_some());
        let frozen: Vec<usize> = programs.iter().map(|program| program.log_frozen_lanes(log_lanes)).collect();
        let top_level = programs[0].steps[0].level;

        // Permuted cores each want LLRs from all over the frame at once; those in natural order need only a row.
        let is_permuted =
            !matches!(design.members.distinct(), [only] if only.permutation == Permutation::identity(m));
        let row = log_lanes.max(hardware.llrs_per_beat.ilog2() as usize).min(m - 1);
        let log_span = if is_permuted || top_level == m { m - 1 } else { row };

        let mut plan = Self {
            design,
            per_frame,
            cores: hardware.cores,
            turns,
            stop_after: hardware.stop_after.filter(|_| turns > 1),
            log_lanes,
            is_permuted,
            top_level,
            log_span,
            programs,
            program_of,
            clusters: Vec::new(),
            cluster_of: Vec::new(),
            staging: None,
        };
        // A cluster's ports hold the words and the channel LLRs of all its cores.
        let core_bits = design.code.n().max((2 * design.format.channel_bits as usize) << log_lanes);
        let (mut sequences, cores_per_cluster) = (Vec::new(), MAX_VECTOR_BITS / core_bits);
        for core in 0..plan.cores {
            let sequence: Vec<usize> =
                (0..turns).map(|turn| plan.program_of[member_in_turn(design, turn, core)]).collect();
            plan.cluster_of.push(intern(&mut sequences, (sequence, core / cores_per_cluster)));
        }
        for (cluster, (programs, _)) in sequences.into_iter().enumerate() {
            let cores = (0..plan.cores).filter(|&core| plan.cluster_of[core] == cluster).collect();
            let log_frozen_lanes = programs.iter().map(|&program| frozen[program]).max().unwrap_or(0);
            plan.clusters.push(Cluster { cores, programs, log_frozen_lanes });
        }
        plan.staging = plan.choose_staging();
        plan
    }

    /// How many different words the cores take from the channel buffer at a time.
    fn channels(&self) -> usize {
        if self.is_permuted { self.cores } else { 1 }
    }

    /// The clocks from the last penalty to the turn's best candidate. A CRC adds one to the tree's.
    fn selecting_clocks(&self) -> usize {
        // `turn_scan` picks a core's result, `serial_selector` takes two clocks over it, and the stop is registered.
        const SCAN_CLOCKS: usize = 3;
        match self.per_frame.checks {
            None => usize::from(self.design.selection.is_checked()) + Selector::clocks(self.cores),
            Some(_) if self.turns == 1 => counted_selector_clocks(Selector::clocks(self.cores)),
            Some(_) => self.cores + SCAN_CLOCKS,
        }
    }

    /// The clocks more that selection takes in the last of several turns, in which the winner's rivals are counted.
    fn counting_clocks(&self) -> usize {
        let (members, counts) =
            (self.design.members.len(), self.per_frame.checks.is_some() && self.turns > 1);
        if counts { rival_count_clocks(members) - idle_cores(self.design) } else { 0 }
    }

    fn selecting_clocks_in(&self, turn: usize) -> usize {
        self.selecting_clocks() + if turn + 1 == self.turns { self.counting_clocks() } else { 0 }
    }

    /// Cores that do not permute need no staging buffers, and a code that is one leaf has none: its cores read the frame whole, not as two halves.
    fn choose_staging(&self) -> Option<Staging> {
        if !self.is_permuted || self.top_level == self.design.code.m() {
            return None;
        }
        let reads = self.programs.iter().map(|program| program.channel_clocks(self.log_lanes));
        let folding = Folding {
            cores: self.cores,
            turn_cycles: &self.turn_cycles(),
            fewest_turns: match self.design.selection {
                Selection::Best(Some(stop)) => stop.fewest_turns(),
                Selection::Checked { stop: Some(_), .. } => 1,
                _ => self.turns,
            },
            channel_clocks: reads.max().unwrap_or(0),
            log_words: self.top_level - self.log_lanes,
            channel_bits: self.design.format.channel_bits as usize,
        };
        match self.design.hardware.stage_rows {
            Some(rows) => Some(Staging::new(&folding, rows.checked_ilog2()? as usize)),
            None => Staging::choose(&folding),
        }
    }

    /// The clocks of each turn, from its start until the next could start.
    fn turn_cycles(&self) -> Vec<usize> {
        let cycles = |turn: usize| {
            let programs = self.clusters.iter().map(|cluster| &self.programs[cluster.programs[turn]]);
            let reading = programs.map(|program| program.clocks(self.log_lanes)).max().unwrap_or(0);
            let voting = if self.stop_after.is_some() && turn + 1 < self.turns { 2 } else { 0 };
            // After the last read: execute and commit, select, merge.
            reading + SETTLE_CLOCKS + self.selecting_clocks_in(turn) + 1 + voting
        };
        (0..self.turns).map(cycles).collect()
    }
}

impl Decoder for Plan<'_> {
    fn stage_rows(&self) -> usize {
        self.staging.map_or(0, |staging| 1 << staging.log_rows)
    }

    fn timing(&self) -> Timing {
        let (ports, turn_cycles) = (Ports::of(self.design), self.turn_cycles());
        let wait = |turn| self.staging.map_or(0, |staging| staging.wait(&turn_cycles, turn));
        let waiting = self.per_frame.scaling_clocks();
        let elapsed = |turns| (0..turns).map(|turn| wait(turn) + turn_cycles[turn]).sum::<usize>();
        let busy = elapsed(self.turns);
        // A frame holds one of the two pages from its first beat until it is decoded.
        let paged = (ports.input_beats() + waiting + busy).div_ceil(2);
        let interval = paged.max(busy).max(ports.input_beats()).max(ports.output_beats());
        Timing::new(
            ports,
            interval,
            (1..=self.turns).map(|turns| waiting + elapsed(turns)).collect(),
            self.cores,
        )
    }

    fn load(&self) -> Load {
        let operations = self.program_of.iter().map(|&program| self.programs[program].operations()).sum();
        Load { units: self.cores << self.log_lanes, operations }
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
            valid: "u_turns.merge",
            penalty: "penalties[core*METRIC_BITS+:METRIC_BITS]",
            word: "words[core]",
            restored_word: Some("restored_words[core]"),
        })
    }
}
