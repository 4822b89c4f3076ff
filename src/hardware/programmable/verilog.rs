//! The Verilog of the programmable decoder: generic modules, ROMs, and a top module that holds the constants.

use askama::Template;

use super::roms::{self, LOG_GATED, Rom, WITH_PARITY};
use super::{Plan, clocks};
use crate::decode::members::branching::{SMALL_ENSEMBLE, STEP_BITS};
use crate::decode::scaling::llr_statistics::{self, DeficitCurve};
use crate::decode::scaling::{scale_estimate, scale_search};
use crate::decode::selection::allowance;
use crate::hardware::Ports;
use crate::hardware::verilog::{Module, concatenation, generic_modules, hex_bits, index_bits};
use crate::link::Crc;
use crate::link::rate_matching::SUB_BLOCKS;

#[derive(Template)]
#[template(path = "rtl/programmable/top.v", escape = "none")]
struct Top<'a> {
    name: &'a str,
    ports: Ports,
    /// Names, values with their semicolons, and meanings.
    parameters: Vec<(&'static str, String, &'static str)>,
}

#[derive(Template)]
#[template(path = "rtl/programmable/rom.v", escape = "none")]
struct Table<'a> {
    name: &'a str,
    rom: &'a Rom,
}

#[derive(Template)]
#[template(path = "rtl/rate_recovery/subblock_position.v", escape = "none")]
struct Position<'a> {
    name: &'a str,
    places: Vec<String>,
}

// The modules' shifts assume these formats. Every other constant of scaling and the gate is a parameter.
const _: () =
    assert!(scale_estimate::SCALE_BITS == 4 && STEP_BITS == 3 && llr_statistics::ALLOWANCE_BITS == 2);

/// A literal of up to eight hexadecimal digits, the first lowest.
fn digits(values: impl DoubleEndedIterator<Item = usize>) -> String {
    let digit = |value| char::from_digit(value as u32, 16).expect("each value is one digit");
    format!("32'h{}", values.rev().map(digit).collect::<String>())
}

fn parameters(plan: Plan) -> Vec<(&'static str, String, &'static str)> {
    let Plan { design, supported, .. } = plan;
    let (hardware, format, ports, (gates, stops)) =
        (design.hardware, design.format, Ports::of(design), design.switches());
    let curve = DeficitCurve::of(&design.link);
    let log = |count: usize| count.ilog2() as usize;
    let numbers = [
        ("LOG_N", log(supported.max_n), "log2 of the longest code"),
        ("MAX_E", supported.max_e, "the longest frame"),
        ("LOG_MEMBERS", log(design.members.len()), "log2 of the most members"),
        ("STEP", design.members.step.unwrap_or(0) as usize, "of branching, in eighths of an LLR unit"),
        ("CORES", hardware.cores, "which all take the same steps"),
        ("INTERLEAVE", hardware.interleave, "members that take turns in a core"),
        ("LOG_LANES", log(hardware.lanes), "log2 of a core's f/g units"),
        ("LOG_BEAT", log(ports.llrs_per_beat), "log2 of the LLRs in a beat"),
        ("LANE_BITS", ports.lane_bits, "bits of an LLR at the port"),
        ("CHANNEL_BITS", format.channel_bits as usize, "and after clipping"),
        ("COPIES_BITS", plan.copies_bits(), "bits of the magnitude of a bit's copies added up"),
        ("SUM_BITS", plan.sum_bits(), "bits of a block's sum of magnitudes"),
        ("WIDTH", format.internal_bits as usize, "bits of an LLR in the cores"),
        ("METRIC_BITS", format.metric_bits as usize, "bits of a penalty"),
        ("BEAT_BITS", ports.bits_per_beat, "payload bits in a beat"),
        ("DATA_BITS", ports.output_bits(), "and with their padding"),
        (
            "BEATS_BITS",
            index_bits(plan.max_a().div_ceil(ports.bits_per_beat)),
            "bits of an output beat's number",
        ),
        (
            "ALLOWANCE_BASE",
            allowance::base(256, WITH_PARITY.end() + 1),
            "the constant part of the gate's allowance, without parity checks",
        ),
        (
            "LOG_MANY",
            log(SMALL_ENSEMBLE) + 1,
            "log2 of the fewest members that decide the weakest bits one by one",
        ),
        ("LOG_GATED", LOG_GATED as usize, "log2 of the fewest members that have a gate"),
        (
            "LOG_STOP",
            log(allowance::SHORT_CRC_MEMBERS),
            "log2 of the members whose gate is the basis of a 6-bit CRC's stop",
        ),
        (
            "STOP_MARGIN",
            allowance::SHORT_CRC_MARGIN as usize,
            "by which that stop's allowance is under that gate's",
        ),
        ("SEARCH_BASE", scale_search::BASE, "the constant part of the allowance of `scale_search`"),
        ("SEARCH_ROW", roms::SEARCH_ROW, "its row in `allowance_slope_rom`"),
        ("TRIALS", scale_search::TRIALS.len(), "scales that `scale_search` tries"),
        (
            "WEAK_QUARTERS",
            llr_statistics::WEAK_QUARTERS as usize,
            "an LLR under so many quarters of an LLR unit is weak",
        ),
        ("KNEE_BITS", curve.slope.ilog2() as usize, "a knee counts 2^-KNEE_BITS of the weak threshold"),
        ("FRACTION_BITS", curve.bits as usize, "low bits that the deficit drops"),
        ("MAX_DOUBLING", llr_statistics::MOST_DOUBLED, "the largest `doubling_limit`"),
        (
            "MIN_K",
            clocks::MIN_K,
            "the least K of any link, which is all that is read of a member that has lost",
        ),
        ("DOWNLINK_CLOCKS", clocks::DOWNLINK_SETUP, "to set up a new size"),
        ("UPLINK_CLOCKS", clocks::UPLINK_SETUP, "the same on the uplink, which has a channel interleaver"),
        ("ESTIMATE_CLOCKS", clocks::scale_estimate(plan), "to estimate a block's scale"),
        ("CORE_CLOCKS", clocks::CORE, "from a turn's last word until it has left the cores"),
        ("SELECT_CLOCKS", clocks::select(hardware), "from a turn's last bit until the selector has taken it"),
    ];
    let at_top = |crc: Crc| format!("24'h{:06x}", crc.polynomial() << (24 - crc.bits()) & 0xff_ffff);
    let after_ones = Crc::CRC24C.remainders(24).into_iter().fold(0, |sum, one| sum ^ one);
    let literals = [
        (
            "TRIAL_EIGHTHS",
            digits(scale_search::TRIALS.iter().map(|&trial| trial as usize)),
            "a digit for each, the first lowest: its share of the estimate, in eighths",
        ),
        (
            "KNEES",
            digits(curve.knees.iter().map(|&knee| knee as usize)),
            "a digit for each corner of the deficit's curve, or 0",
        ),
        (
            "DOUBLING_OFFSETS",
            digits((5..=10).map(llr_statistics::undoubled)),
            "a digit for each N from 32 up: `doubling_limit` is the redundant bits less this",
        ),
        (
            "LINKS",
            format!("3'h{}", hex_bits(&supported.links, 3)),
            "those that are built in: {uci, dci, bch}",
        ),
        ("HAS_GATE", format!("1'b{}", u8::from(gates)), "there is a gate"),
        ("HAS_STOP", format!("1'b{}", u8::from(stops)), "a good word ends a block"),
        ("CRC6", at_top(Crc::CRC6), "TS 38.212 clause 5.1, without the highest term"),
        ("CRC11", at_top(Crc::CRC11), "the same"),
        ("CRC24", at_top(Crc::CRC24C), "the same"),
        ("DCI_CRC_PRESET", format!("24'h{after_ones:06x}"), "the remainder of the 24 ones before a DCI"),
    ];
    let numbers = numbers.into_iter().map(|(name, value, meaning)| (name, value.to_string(), meaning));
    numbers.chain(literals).map(|(name, value, meaning)| (name, value + ";", meaning)).collect()
}

pub(super) fn modules(plan: Plan) -> Vec<Module> {
    let (design, name) = (plan.design, plan.design.name.as_str());
    let mut modules = generic_modules!(design,
        "frame_control" => "rtl/programmable/frame_control.v",
        "code_construction" => "rtl/programmable/code_construction.v",
        "code_parameters" => "rtl/programmable/code_parameters.v",
        "size_constants" => "rtl/programmable/size_constants.v",
        "frozen_set" => "rtl/programmable/frozen_set.v",
        "decoding_tables" => "rtl/programmable/decoding_tables.v",
        "front_end" => "rtl/programmable/front_end.v",
        "back_end" => "rtl/programmable/back_end.v",
        "turn_scheduler" => "rtl/programmable/turn_scheduler.v",
        "tree_sequencer" => "rtl/programmable/tree_sequencer.v",
        "core_with_crc" => "rtl/programmable/core_with_crc.v",
    );
    let mut places = vec![String::new(); SUB_BLOCKS.len()];
    SUB_BLOCKS.iter().enumerate().for_each(|(place, &block)| places[block] = format!("5'd{place}"));
    modules.extend(roms::all(plan).iter().map(|rom| Module::new(design, rom.part, &Table { name, rom })));
    modules.extend([
        Module::new(design, "subblock_position", &Position { name, places: concatenation(places) }),
        Module::new(design, "", &Top { name, ports: Ports::of(design), parameters: parameters(plan) }),
    ]);
    modules
}
