//! The unrolled architecture: each schedule laid out as a pipeline that can take a frame in every clock.

mod graph;
mod model;
mod verilog;

use self::graph::{Graph, Operation};
use super::blocks::counted_selector_clocks;
use super::per_frame::PerFrame;
use super::ports::{CycleModel, Ports};
use super::verilog::Module;
use super::{Decoder, Load, Probe, Timing, distinct_schedules};
use crate::design::Design;

/// Everything that the cycle model and the Verilog must agree on. Stage 0 is the channel buffer.
pub(super) struct Plan<'a> {
    design: &'a Design,
    per_frame: PerFrame,
    /// The stages that measure the frame. A core counts its own from the end of these.
    measured: usize,
    /// One for each distinct schedule.
    graphs: Vec<Graph>,
    /// For each member, an index into `graphs`.
    graph_of: Vec<usize>,
    /// The core's stage that holds its word and its penalty.
    decoded: usize,
    /// The stages of the selector.
    selector_stages: usize,
}

impl<'a> Plan<'a> {
    pub(super) fn new(design: &'a Design) -> Self {
        let (logic_depth, (schedules, graph_of)) = (design.hardware.logic_depth, distinct_schedules(design));
        let per_frame = PerFrame::of(design);
        let mut graphs: Vec<Graph> = schedules
            .into_iter()
            .map(|schedule| Graph::new(schedule, design.format, logic_depth, per_frame.rank_bits))
            .collect();
        if per_frame.checks.is_some() && per_frame.rank_bits.is_some() {
            graphs.iter_mut().for_each(Graph::tell_if_new);
        }
        let decoded = graphs.iter().map(Graph::depth).max().unwrap_or(0);
        graphs.iter_mut().for_each(|graph| graph.finish_at(decoded));
        let tiers = design.members.len().next_power_of_two().ilog2() as usize;
        let selector_stages = match per_frame.checks {
            Some(_) => counted_selector_clocks(tiers.div_ceil(logic_depth)),
            None => usize::from(design.selection.is_checked()) + tiers.div_ceil(logic_depth),
        };
        let measured = per_frame.scaling_clocks();
        Self { design, per_frame, measured, graphs, graph_of, decoded, selector_stages }
    }

    /// The stage that holds the winner's word.
    fn last_stage(&self) -> usize {
        self.measured + self.decoded + self.selector_stages + 1
    }
}

impl Decoder for Plan<'_> {
    fn timing(&self) -> Timing {
        let ports = Ports::of(self.design);
        let interval = ports.input_beats().max(ports.output_beats());
        Timing::new(ports, interval, vec![self.last_stage()], self.graph_of.len())
    }

    fn load(&self) -> Load {
        let signals = self.graph_of.iter().flat_map(|&graph| &self.graphs[graph].signals);
        let layers = signals.filter(|signal| matches!(signal.operation, Operation::F | Operation::G));
        let units = layers.map(|signal| signal.count).sum();
        Load { units, operations: units }
    }

    fn model(&self) -> Box<dyn CycleModel + '_> {
        Box::new(model::Model::new(self))
    }

    fn modules(&self) -> Vec<Module> {
        verilog::modules(self)
    }

    fn probe(&self) -> Option<Probe> {
        let cores = self.graph_of.len();
        Some(Probe {
            cores,
            valid: "unused_candidates_taken",
            penalty: "penalties[core*METRIC_BITS+:METRIC_BITS]",
            word: "u_ensemble.words[core]",
            restored_word: Some("u_ensemble.restored_words[core]"),
        })
    }
}
