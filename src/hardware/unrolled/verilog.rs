//! The Verilog of the unrolled decoder: generic operations, and for each schedule a netlist of them.

use askama::Template;

use super::Plan;
use super::graph::{Graph, Id, Operation, Signal};
use crate::decode::Format;
use crate::decode::schedule::Leaf;
use crate::hardware::per_frame::PerFrame;
use crate::hardware::ports::Ports;
use crate::hardware::scaling::FrameScaling;
use crate::hardware::verilog::{Element, Module, concatenation, gather, generic_modules, index_bits};

#[derive(Template)]
#[template(path = "rtl/unrolled/top.v", escape = "none")]
struct Top<'a> {
    name: &'a str,
    plan: &'a Plan<'a>,
    per_frame: &'a PerFrame,
    ports: Ports,
    format: Format,
    index_bits: usize,
}

#[derive(Template)]
#[template(path = "rtl/unrolled/ensemble.v", escape = "none")]
struct Ensemble<'a> {
    name: &'a str,
    n: usize,
    format: Format,
    decoded: usize,
    selecting: usize,
    index_bits: usize,
    checked: bool,
    /// The cores say whether their words are new.
    tells_new: bool,
    /// Of all thresholds; 0 unless the members branch.
    threshold_bits: usize,
    threshold_reads: &'a [usize],
    delays: Vec<Delay>,
    members: Vec<Instance<'a>>,
}

/// A core and the wiring around it.
struct Instance<'a> {
    graph: usize,
    columns: &'a [usize],
    /// The stages in which it reads the frame.
    reads: &'a [usize],
    /// A branching member's group size and the members behind it, as a constant.
    first_group: Option<String>,
    permute: Vec<String>,
    restore: Vec<String>,
}

#[derive(Template)]
#[template(path = "rtl/unrolled/core.v", escape = "none")]
struct Core<'a> {
    name: &'a str,
    number: usize,
    channel: &'a Signal,
    thresholds: Option<&'a Signal>,
    decoded: usize,
    /// Those that have logic, and their nets.
    stages: Vec<(usize, Vec<Net<'a>>)>,
    word: Tap,
    penalty: Tap,
    is_new: Option<Tap>,
}

/// A signal, with what it reads and the delay line that follows it.
struct Net<'a> {
    signal: &'a Signal,
    inputs: Vec<Tap>,
    delays: Vec<Delay>,
}

/// A signal as one stage sees it.
struct Tap {
    name: String,
    count: usize,
    width: usize,
}

/// A piece of a delay line, between two taps.
struct Delay {
    from: String,
    to: String,
    bits: usize,
    clocks: usize,
}

fn tap(signal: &Signal, stage: usize) -> Tap {
    let (count, width) = (signal.count, signal.width());
    let name = match signal.operation {
        Operation::Zeros => format!("{}'d0", count * width),
        Operation::FirstGroup => signal.name.clone(),
        _ if stage == signal.stage() && !signal.inputs.is_empty() => signal.name.clone(),
        _ => format!("{}_at{stage}", signal.name),
    };
    Tap { name, count, width }
}

/// The delay line that brings `signal` to each of the ascending stages `reads`.
fn delays(signal: &Signal, reads: &[usize]) -> Vec<Delay> {
    let mut stages = [&[signal.stage()], reads].concat();
    stages.dedup();
    let piece = |ends: &[usize]| Delay {
        from: tap(signal, ends[0]).name,
        to: tap(signal, ends[1]).name,
        bits: signal.count * signal.width(),
        clocks: ends[1] - ends[0],
    };
    stages.windows(2).map(piece).collect()
}

fn core<'a>(plan: &'a Plan, number: usize) -> Core<'a> {
    let graph = &plan.graphs[number];
    let at = |id: Id, stage: usize| tap(&graph.signals[id], stage);
    let mut stages: Vec<(usize, Vec<Net>)> = (0..plan.decoded).map(|stage| (stage, Vec::new())).collect();
    for signal in graph.signals.iter().filter(|signal| !signal.inputs.is_empty()) {
        let inputs = signal.inputs.iter().map(|&id| at(id, signal.stage())).collect();
        stages[signal.stage()].1.push(Net { signal, inputs, delays: delays(signal, &signal.reads) });
    }
    stages.retain(|(_, nets)| !nets.is_empty());
    Core {
        name: &plan.design.name,
        number,
        channel: &graph.signals[Graph::CHANNEL],
        thresholds: graph.thresholds.map(|id| &graph.signals[id]),
        decoded: plan.decoded,
        stages,
        word: at(graph.word, plan.decoded),
        penalty: at(graph.penalty, plan.decoded),
        is_new: graph.is_new.map(|id| at(id, plan.decoded)),
    }
}

fn ensemble<'a>(plan: &'a Plan) -> Ensemble<'a> {
    let design = plan.design;
    let channel = |graph: usize| &plan.graphs[graph].signals[Graph::CHANNEL];
    let instance = |(index, &graph): (usize, &usize)| {
        let permutation = &design.members[index].permutation;
        Instance {
            graph,
            columns: permutation.columns(),
            reads: &channel(graph).reads,
            first_group: plan.per_frame.rank_bits.map(|bits| {
                let group = design.members[index].group;
                format!("{{{}'d{}, {bits}'d{}}}", bits + 1, group.size, group.size - 1 - group.rank)
            }),
            permute: concatenation(gather("y", permutation.table(), Element::Llr)),
            restore: concatenation(gather(&format!("x{index}"), permutation.inverse().table(), Element::Bit)),
        }
    };
    let members: Vec<Instance> = plan.graph_of.iter().enumerate().map(instance).collect();
    let mut reads: Vec<usize> = members.iter().flat_map(|member| member.reads).copied().collect();
    reads.sort_unstable();
    let thresholds = plan.graphs[0].thresholds.map(|id| &plan.graphs[0].signals[id]);
    let shared = thresholds.into_iter().flat_map(|thresholds| delays(thresholds, &thresholds.reads));
    Ensemble {
        name: &design.name,
        n: design.code.n(),
        format: design.format,
        decoded: plan.decoded,
        selecting: plan.selector_stages,
        index_bits: index_bits(members.len()),
        checked: design.selection.is_checked(),
        tells_new: plan.graphs[0].is_new.is_some(),
        threshold_bits: plan.per_frame.scaling.as_ref().map_or(0, FrameScaling::threshold_bits),
        threshold_reads: thresholds.map_or(&[], |thresholds| &thresholds.reads),
        delays: delays(channel(0), &reads).into_iter().chain(shared).collect(),
        members,
    }
}

pub(super) fn modules(plan: &Plan) -> Vec<Module> {
    let design = plan.design;
    let mut modules = generic_modules! { design,
        "rtl/unrolled/fg_row.v", "rtl/unrolled/fixed_leaf.v", "rtl/unrolled/penalty_terms.v",
    };
    modules.extend(plan.per_frame.scaling.as_ref().map(|scaling| scaling.module(design, 0)));
    let cores = (0..plan.graphs.len())
        .map(|number| Module::new(design, &format!("core{number}"), &core(plan, number)));
    modules.extend(cores);
    modules.push(Module::new(design, "ensemble", &ensemble(plan)));
    let top = Top {
        name: &design.name,
        plan,
        per_frame: &plan.per_frame,
        ports: Ports::of(design),
        format: design.format,
        index_bits: index_bits(design.members.len()),
    };
    modules.push(Module::new(design, "", &top));
    modules
}
