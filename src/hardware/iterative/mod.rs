//! The iterative architecture: semi-parallel cores (Leroux, Raymond, Sarkis and Gross, 2013) that run a program,
//! in one or more turns.

mod core;
mod model;
mod program;
mod staging;
mod verilog;

use self::program::{Program, SETTLE_CLOCKS};
use self::staging::{Folding, Staging};
use super::blocks::Selector;
use super::ports::{CycleModel, Ports};
use super::rules::Rules;
use super::verilog::{MAX_VECTOR_BITS, Module};
use super::{Decoder, Load, Probe, Timing, intern};
use crate::decode::Selection;
use crate::design::Design;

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
    rules: Rules,
    cores: usize,
    turns: usize,
    stop_after: Option<usize>,
    log_lanes: usize,
    /// The level of the steps that read the channel: m - 1, or m if the whole code is one leaf.
    top_level: usize,
    /// A row of the channel buffer holds 2^this LLRs of each half of the frame.
    log_span: usize,
    programs: Vec<Program>,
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
        let mut schedules = Vec::new();
        let program_of: Vec<usize> =
            design.members.iter().map(|member| intern(&mut schedules, &member.schedule)).collect();
        let rules = Rules::of(design);
        let programs =
            Program::all(&schedules, log_lanes, design.format, turns == 1, rules.rank_bits.is_some());
        let frozen: Vec<usize> = programs.iter().map(|program| program.log_frozen_lanes(log_lanes)).collect();
        let top_level = programs[0].steps[0].level;

        // Permuted cores each want LLRs from all over the frame at once; those in natural order need only a row.
        let natural =
            |columns: &[usize]| columns.iter().enumerate().all(|(layer, &column)| column == 1 << layer);
        let log_span = match &design.members[..] {
            [first, others @ ..]
                if top_level < m
                    && natural(first.permutation.columns())
                    && (others.is_empty() || design.members.are_branching()) =>
            {
                log_lanes.max(hardware.llrs_per_beat.ilog2() as usize).min(m - 1)
            }
            _ => m - 1,
        };

        let mut plan = Self {
            design,
            rules,
            cores: hardware.cores,
            turns,
            stop_after: hardware.stop_after.filter(|_| turns > 1),
            log_lanes,
            top_level,
            log_span,
            programs,
            clusters: Vec::new(),
            cluster_of: Vec::new(),
            staging: None,
        };
        // A cluster's ports hold the words and the channel LLRs of all its cores.
        let core_bits = design.code.n().max((2 * design.format.channel_bits as usize) << log_lanes);
        let (mut sequences, cores_per_cluster) = (Vec::new(), MAX_VECTOR_BITS / core_bits);
        for core in 0..plan.cores {
            let sequence: Vec<usize> = (0..turns).map(|turn| program_of[plan.member(turn, core)]).collect();
            plan.cluster_of.push(intern(&mut sequences, (sequence, core / cores_per_cluster)));
        }
        for (cluster, (programs, _)) in sequences.into_iter().enumerate() {
            let cores = (0..plan.cores).filter(|&core| plan.cluster_of[core] == cluster).collect();
            let log_frozen_lanes = programs.iter().map(|&program| frozen[program]).max().unwrap_or(0);
            plan.clusters.push(Cluster { cores, programs, log_frozen_lanes });
        }
        plan.staging = plan.stages();
        plan
    }

    /// Whether the members branch, and so all read the frame in its own order and in the same clocks.
    fn is_natural(&self) -> bool {
        self.design.members.are_branching()
    }

    /// How many different words the cores take from the channel buffer at a time.
    fn channels(&self) -> usize {
        if self.is_natural() { 1 } else { self.cores }
    }

    /// The clocks from the last penalty to the turn's leader: the judge's, if there is a CRC, and the selector's.
    fn selecting_clocks(&self) -> usize {
        usize::from(self.design.selection.is_checked()) + Selector::clocks(self.cores)
    }

    /// Branching members need none, and a code that is one leaf has none: its cores read the frame whole, not as two halves.
    fn stages(&self) -> Option<Staging> {
        if self.is_natural() || self.top_level == self.design.code.m() {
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

    /// The member that a core runs in a turn. A core with none left for the last turn repeats its previous
    /// one, which needs no wiring and cannot beat the best so far.
    fn member(&self, turn: usize, core: usize) -> usize {
        let index = turn * self.cores + core;
        if index < self.design.members.len() { index } else { index - self.cores }
    }

    /// The clocks of each turn, from its start until the next could start.
    fn turn_cycles(&self) -> Vec<usize> {
        let cycles = |turn: usize| {
            let programs = self.clusters.iter().map(|cluster| &self.programs[cluster.programs[turn]]);
            let reading = programs.map(|program| program.clocks(self.log_lanes)).max().unwrap_or(0);
            let voting = if self.stop_after.is_some() && turn + 1 < self.turns { 2 } else { 0 };
            // After the last read: execute and commit, select, merge.
            reading + SETTLE_CLOCKS + self.selecting_clocks() + 1 + voting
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
        Timing::of_turns(
            ports,
            self.rules.level_clocks(&ports),
            self.cores,
            (0..self.turns).map(|turn| wait(turn) + turn_cycles[turn]),
        )
    }

    fn load(&self) -> Load {
        Load::of_turns(self.design, |core, turn| {
            self.programs[self.clusters[self.cluster_of[core]].programs[turn]].operations()
        })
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
            valid: "u_sequencer.merge",
            penalty: "penalties[core*METRIC_BITS+:METRIC_BITS]",
            word: "words[core]",
            restored_word: Some("restored_words[core]"),
        })
    }
}
