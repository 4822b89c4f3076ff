//! The Verilog of the iterative decoder: generic modules, and tables for the programs and the wiring.

use askama::Template;

use super::program::{Operation, RATE0, Step};
use super::{Cluster, Plan};
use crate::decode::Format;
use crate::hardware::blocks::Selector;
use crate::hardware::member_in_turn;
use crate::hardware::per_frame::PerFrame;
use crate::hardware::ports::Ports;
use crate::hardware::verilog::{Element, Module, concatenation, gather, generic_modules, index_bits};

#[derive(Template)]
#[template(path = "rtl/iterative/top.v", escape = "none")]
struct Top<'a> {
    name: &'a str,
    plan: &'a Plan<'a>,
    per_frame: &'a PerFrame,
    ports: Ports,
    format: Format,
    m: usize,
    core_bits: usize,
    turn_bits: usize,
    word_bits: usize,
    clusters: Vec<Sizes<'a>>,
}

/// The parameters that fit a cluster to its programs.
struct Sizes<'a> {
    cores: &'a [usize],
    address_bits: usize,
    log_frozen_lanes: usize,
    merged_lanes: usize,
    frozen_g: bool,
}

#[derive(Template)]
#[template(path = "rtl/iterative/program.v", escape = "none")]
struct Programs<'a> {
    name: &'a str,
    m: usize,
    turn_bits: usize,
    roms: Vec<Rom<'a>>,
}

struct Rom<'a> {
    address_bits: usize,
    tables: Vec<Table<'a>>,
}

struct Table<'a> {
    /// The turns that run these steps.
    label: String,
    steps: &'a [Step],
}

#[derive(Template)]
#[template(path = "rtl/members/permutation.v", escape = "none")]
struct Permute<'a> {
    name: &'a str,
    staged: bool,
    width: usize,
    row_bits: usize,
    channel_bits: usize,
    turn_bits: usize,
    word_bits: usize,
    cores: Vec<Vec<Wires>>,
}

#[derive(Template)]
#[template(path = "rtl/members/inverse_permutation.v", escape = "none")]
struct Restore<'a> {
    name: &'a str,
    n: usize,
    turn_bits: usize,
    cores: Vec<Vec<Wires>>,
}

#[derive(Template)]
#[template(path = "rtl/members/first_ranks.v", escape = "none")]
struct Ranks<'a> {
    name: &'a str,
    turn_bits: usize,
    bits: usize,
    turns: Vec<Wires>,
}

/// One item of a case statement that selects wiring.
struct Wires {
    label: String,
    note: String,
    lines: Vec<String>,
}

const DEFAULT: &str = "default";

pub(super) fn modules(plan: &Plan) -> Vec<Module> {
    let design = plan.design;
    let (name, n, m) = (design.name.as_str(), design.code.n(), design.code.m());
    let (turn_bits, word_bits) = (index_bits(plan.turns), plan.word_bits());
    let mut modules =
        Vec::from_iter(plan.per_frame.scaling.as_ref().map(|scaling| scaling.module(design, 1)));
    if let Some(rank_bits) = plan.per_frame.rank_bits {
        let (bits, turns) = (plan.cores * rank_bits, plan.first_ranks(rank_bits));
        modules.push(Module::new(design, "first_ranks", &Ranks { name, turn_bits, bits, turns }));
    }
    modules.extend(generic_modules! { design,
        "rtl/iterative/controller.v", "rtl/iterative/operands.v", "rtl/iterative/partial_sum_register.v",
        "rtl/iterative/penalty_accumulator.v", "rtl/iterative/core.v", "rtl/iterative/cluster.v",
        "rtl/iterative/turn_controller.v",
    });

    let roms = plan.clusters.iter().map(|cluster| plan.rom(cluster)).collect();
    modules.push(Module::new(design, "program", &Programs { name, m, turn_bits, roms }));

    let staged = plan.staging.is_some();
    let width = if staged { 1 } else { design.format.channel_bits as usize };
    let permute = Permute {
        name,
        staged,
        width,
        row_bits: (2 * width) << plan.log_span,
        channel_bits: (2 * width) << plan.log_word(),
        turn_bits: index_bits(plan.wired_turns()),
        word_bits: word_bits.max(1),
        cores: (0..plan.channels()).map(|core| plan.channel_wires(core)).collect(),
    };
    modules.push(Module::new(design, "permutation", &permute));

    if plan.is_permuted {
        let cores = (0..plan.cores).map(|core| plan.word_wires(core)).collect();
        modules.push(Module::new(design, "inverse_permutation", &Restore { name, n, turn_bits, cores }));
    }

    let clusters = plan.clusters.iter().map(|cluster| plan.sizes(cluster)).collect();
    let top = Top {
        name,
        plan,
        per_frame: &plan.per_frame,
        ports: Ports::of(design),
        format: design.format,
        m,
        core_bits: index_bits(plan.cores),
        turn_bits,
        word_bits,
        clusters,
    };
    modules.push(Module::new(design, "", &top));
    modules
}

impl Plan<'_> {
    /// log2 of the LLRs that a core gets at a time from each half of the channel buffer: a row of its staging buffer, or else
    /// one for each lane.
    fn log_word(&self) -> usize {
        self.staging.map_or(self.log_lanes, |staging| self.top_level - staging.log_rows)
    }

    /// The bits that number the words in one row of the channel buffer.
    fn word_bits(&self) -> usize {
        self.log_span + self.top_level + 1 - self.design.code.m() - self.log_word()
    }

    fn address_bits(&self, cluster: &Cluster) -> usize {
        index_bits(
            cluster.programs.iter().map(|&program| self.programs[program].steps.len()).max().unwrap_or(0),
        )
    }

    fn sizes<'a>(&self, cluster: &'a Cluster) -> Sizes<'a> {
        let programs = || cluster.programs.iter().map(|&program| &self.programs[program]);
        let mut steps = programs().flat_map(|program| &program.steps);
        Sizes {
            cores: &cluster.cores,
            address_bits: self.address_bits(cluster),
            log_frozen_lanes: cluster.log_frozen_lanes,
            merged_lanes: programs().map(|program| program.merged_lanes(self.log_lanes)).max().unwrap_or(0),
            frozen_g: steps.any(|step| (step.operation, step.outcome) == (Operation::G, RATE0)),
        }
    }

    fn rom(&self, cluster: &Cluster) -> Rom<'_> {
        let (programs, turn_bits) = (&cluster.programs, index_bits(self.turns));
        let last = programs[self.turns - 1];
        let table = |label, program: usize| Table { label, steps: &self.programs[program].steps };
        let mut tables = Vec::new();
        for (first, &program) in programs.iter().enumerate() {
            if program != last && !programs[..first].contains(&program) {
                let turns = (first..self.turns).filter(|&turn| programs[turn] == program);
                let labels: Vec<String> = turns.map(|turn| format!("{turn_bits}'d{turn}")).collect();
                tables.push(table(labels.join(", "), program));
            }
        }
        tables.push(table(DEFAULT.into(), last));
        Rom { address_bits: self.address_bits(cluster), tables }
    }

    /// A table with an entry for each turn, of which `entry` gives the note and the parts from the lowest up.
    fn by_turn(&self, entry: impl Fn(usize) -> (String, Vec<String>)) -> Vec<Wires> {
        let label = |turn| format!("{}'d{turn}", index_bits(self.turns));
        wiring((0..self.turns).map(|turn| (label(turn), entry(turn))))
    }

    fn first_ranks(&self, rank_bits: usize) -> Vec<Wires> {
        self.by_turn(|turn| {
            let rank = |core| self.design.members[member_in_turn(self.design, turn, core)].group.rank;
            let ranks = (0..self.cores).map(|core| format!("{rank_bits}'d{}", rank(core)));
            (format!("from member {}", turn * self.cores), ranks.collect())
        })
    }

    /// The turns whose wiring differs.
    fn wired_turns(&self) -> usize {
        if self.is_permuted { self.turns } else { 1 }
    }

    fn channel_wires(&self, core: usize) -> Vec<Wires> {
        let (n, lanes, span) = (self.design.code.n(), 1 << self.log_word(), 1 << self.log_span);
        let (turn_bits, word_bits) = (index_bits(self.wired_turns()), self.word_bits());
        wiring((0..self.wired_turns()).flat_map(|turn| {
            let member = member_in_turn(self.design, turn, core);
            let table = self.design.members[member].permutation.table();
            let whose = if self.is_permuted { format!("permutation {member}, ") } else { String::new() };
            (0..1 << word_bits).map(move |word: usize| {
                let operand = |first: usize| {
                    let in_row = table[first..][..lanes].iter().map(|at| at / (n / 2) * span + at % span);
                    gather("llrs", in_row, Element::Llr)
                };
                let operands = match 1 << self.top_level == n {
                    true => [vec![format!("{{{lanes}*W{{1'b0}}}}")], operand(word * lanes)],
                    false => [operand(word * lanes), operand(n / 2 + word * lanes)],
                };
                let label = format!("{{{turn_bits}'d{turn}, {}'d{word}}}", word_bits.max(1));
                (label, (format!("{whose}word {word}"), operands.concat()))
            })
        }))
    }

    fn word_wires(&self, core: usize) -> Vec<Wires> {
        self.by_turn(|turn| {
            let member = member_in_turn(self.design, turn, core);
            let permutation = &self.design.members[member].permutation;
            let parts = gather(&format!("x{core}"), permutation.inverse().table(), Element::Bit);
            (format!("permutation {member}, columns {:?}", permutation.columns()), parts)
        })
    }
}

/// A case statement from each item's label, note and parts. The last item is the default.
fn wiring(items: impl Iterator<Item = (String, (String, Vec<String>))>) -> Vec<Wires> {
    let wires = |(label, (note, parts))| Wires { label, note, lines: concatenation(parts) };
    let mut entries: Vec<Wires> = items.map(wires).collect();
    if let Some(last) = entries.last_mut() {
        last.label = DEFAULT.into();
    }
    entries
}
