//! The Verilog blocks that any architecture may instantiate; `templates/rtl/README.md` is their catalogue.
//!
//! An architecture asks for a block by instantiating `NAME_block`. A design gets only those that its top module reaches.

use askama::Template;

use super::selection;
use super::verilog::{Element, Module, concatenation, gather, generic_modules, in_use};
use crate::design::{Design, Hardware};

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
        "accumulator" => "rtl/common/accumulator.v",
        "adder_tree" => "rtl/common/adder_tree.v",
        "constant_multiplier" => "rtl/common/constant_multiplier.v",
        "delay" => "rtl/common/delay.v",
        "divider" => "rtl/common/divider.v",
        "fanout_register" => "rtl/common/fanout_register.v",
        "fifo" => "rtl/common/fifo.v",
        "flag_delay" => "rtl/common/flag_delay.v",
        "index_counter" => "rtl/common/index_counter.v",
        "mux_tree" => "rtl/common/mux_tree.v",
        "permuting_ram" => "rtl/common/permuting_ram.v",
        "ram" => "rtl/common/ram.v",
        "saturating_add" => "rtl/common/saturating_add.v",
        "skid_buffer" => "rtl/common/skid_buffer.v",

        "axis_input" => "rtl/input/axis_input.v",
        "block_buffer" => "rtl/input/block_buffer.v",
        "channel_buffer" => "rtl/input/channel_buffer.v",
        "channel_memory" => "rtl/input/channel_memory.v",
        "page_allocator" => "rtl/input/page_allocator.v",

        "circular_buffer" => "rtl/rate_recovery/circular_buffer.v",
        "deinterleave_address" => "rtl/rate_recovery/deinterleave_address.v",
        "llr_serializer" => "rtl/rate_recovery/llr_serializer.v",

        "branch_thresholds" => "rtl/scaling/branch_thresholds.v",
        "frame_replay" => "rtl/scaling/frame_replay.v",
        "llr_shift" => "rtl/scaling/llr_shift.v",
        "llr_statistics" => "rtl/scaling/llr_statistics.v",
        "llr_statistics_piecewise" => "rtl/scaling/llr_statistics_piecewise.v",
        "scale_estimate" => "rtl/scaling/scale_estimate.v",
        "scale_estimate_serial" => "rtl/scaling/scale_estimate_serial.v",
        "scale_search" => "rtl/scaling/scale_search.v",
        "weak_threshold" => "rtl/scaling/weak_threshold.v",

        "branch_group" => "rtl/members/branch_group.v",
        "branch_group_ring" => "rtl/members/branch_group_ring.v",
        "decided_bits" => "rtl/members/decided_bits.v",
        "fg" => "rtl/members/fg.v",
        "fg_pipelined" => "rtl/members/fg_pipelined.v",
        "group_split" => "rtl/members/group_split.v",
        "interleaved_core" => "rtl/members/interleaved_core.v",
        "leaf" => "rtl/members/leaf.v",
        "leaf_cost" => "rtl/members/leaf_cost.v",
        "llr_memory" => "rtl/members/llr_memory.v",
        "margin_compare" => "rtl/members/margin_compare.v",
        "partial_sum_memory" => "rtl/members/partial_sum_memory.v",
        "penalty_ring" => "rtl/members/penalty_ring.v",
        "permutation_loader" => "rtl/members/permutation_loader.v",
        "staging_buffer" => "rtl/members/staging_buffer.v",
        "staging_copier" => "rtl/members/staging_copier.v",
        "word_probe" => "rtl/members/word_probe.v",

        "acceptance" => "rtl/selection/acceptance.v",
        "best_word" => "rtl/selection/best_word.v",
        "bit_reader" => "rtl/selection/bit_reader.v",
        "candidate_buffer" => "rtl/selection/candidate_buffer.v",
        "candidate_scan" => "rtl/selection/candidate_scan.v",
        "core_scan" => "rtl/selection/core_scan.v",
        "crc_serial" => "rtl/selection/crc_serial.v",
        "early_termination" => "rtl/selection/early_termination.v",
        "gate_limit" => "rtl/selection/gate_limit.v",
        "parallel_selector" => "rtl/selection/parallel_selector.v",
        "selector_tree" => "rtl/selection/selector_tree.v",
        "serial_selector" => "rtl/selection/serial_selector.v",

        "output" => "rtl/output/output.v",
        "payload_output" => "rtl/output/payload_output.v",
        "result_queue" => "rtl/output/result_queue.v",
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

/// The clocks from a word's entering an `interleaved_core` until its row of the codeword leaves, and until the penalty has
/// its cost. These follow the registers that its Verilog has.
pub(super) fn core_clocks(Hardware { interleave, lanes, .. }: Hardware) -> (usize, usize) {
    let from = |least: usize| usize::from(interleave >= least);
    let execute = 3 + from(3);
    let leaf = interleave - 1 - from(3) - from(5);
    (execute + 1, execute + from(5) + 1 + (lanes.ilog2() as usize + 3).max(leaf + 5))
}

/// An architecture's `own` modules after the blocks that they need. One of its own takes the place of a block of that name.
pub(super) fn complete(design: &Design, own: Vec<Module>) -> Vec<Module> {
    let mut modules = blocks(design);
    modules.retain(|block| own.iter().all(|module| module.name != block.name));
    modules.extend(own);
    in_use(&design.name, modules)
}
