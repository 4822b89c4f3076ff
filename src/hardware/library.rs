//! The Verilog blocks that any architecture may instantiate; `templates/rtl/README.md` is their catalogue.
//!
//! An architecture asks for a block by instantiating `NAME_block`. A design gets only those that its top module reaches.

use askama::Template;

use super::selection;
use super::verilog::{Element, Module, concatenation, gather, generic_modules, in_use};
use crate::design::Design;

#[derive(Template)]
#[template(path = "rtl/output/message.v", escape = "none")]
struct Message<'a> {
    name: &'a str,
    n: usize,
    k: usize,
    systematic: bool,
    picks: Vec<String>,
}

fn blocks(design: &Design) -> Vec<Module> {
    let mut blocks = generic_modules!(design,
        "adder_tree" => "rtl/common/adder_tree.v",
        "constant_multiplier" => "rtl/common/constant_multiplier.v",
        "delay" => "rtl/common/delay.v",
        "fanout_register" => "rtl/common/fanout_register.v",
        "fifo" => "rtl/common/fifo.v",
        "flag_delay" => "rtl/common/flag_delay.v",
        "index_counter" => "rtl/common/index_counter.v",
        "input" => "rtl/input.v",
        "mux_tree" => "rtl/common/mux_tree.v",
        "permuting_ram" => "rtl/common/permuting_ram.v",
        "ram" => "rtl/common/ram.v",
        "skid_buffer" => "rtl/common/skid_buffer.v",

        "branch_groups" => "rtl/members/branch_groups.v",
        "fg" => "rtl/members/fg.v",
        "fg_pipelined" => "rtl/members/fg_pipelined.v",
        "leaf" => "rtl/members/leaf.v",
        "margin_compare" => "rtl/members/margin_compare.v",
        "split" => "rtl/members/split.v",

        "best_word" => "rtl/selection/best_word.v",
        "judge" => "rtl/selection/judge.v",
        "selector_tree" => "rtl/selection/selector_tree.v",

        "output" => "rtl/output/output.v",
    );
    blocks.push(message(design));
    blocks.extend(selection::crc_module(design));
    blocks
}

fn message(design: &Design) -> Module {
    let (link, systematic) = (&design.link, design.link.systematic);
    let source = if systematic { "word" } else { "u" };
    let picks = concatenation(gather(source, link.blocks[0].payload.iter().copied(), Element::Bit));
    let message = Message { name: &design.name, n: design.code.n(), k: link.k(), systematic, picks };
    Module::new(design, "message", &message)
}

/// The core in which several members take turns, with its parts. The interleaved and programmable decoders have it.
pub(super) fn interleaved_core(design: &Design) -> Vec<Module> {
    generic_modules!(design,
        "llr_memory" => "rtl/interleaved/llr_memory.v",
        "partial_sums" => "rtl/interleaved/partial_sums.v",
        "penalty" => "rtl/interleaved/penalty.v",
        "core" => "rtl/interleaved/core.v",
    )
}

/// An architecture's `own` modules after the blocks that they need. One of its own takes the place of a block of that name.
pub(super) fn complete(design: &Design, own: Vec<Module>) -> Vec<Module> {
    let mut modules = blocks(design);
    modules.retain(|block| own.iter().all(|module| module.name != block.name));
    modules.extend(own);
    in_use(&design.name, modules)
}
