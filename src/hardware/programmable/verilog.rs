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
#[template(path = "rtl/programmable/position.v", escape = "none")]
struct Position<'a> {
    name: &'a str,
    places: Vec<String>,
}

// The modules' shifts assume these formats. Every other constant of the level and the gate is a parameter.
const _: () =
    assert!(scale_estimate::SCALE_BITS == 4 && STEP_BITS == 3 && llr_statistics::ALLOWANCE_BITS == 2);

/// A literal of up to eight hexadecimal digits, the first lowest.
fn digits(values: impl DoubleEndedIterator<Item = usize>) -> String {
    let digit = |value| char::from_digit(value as u32, 16).expect("each value is one digit");
    format!("32'h{}", values.rev().map(digit).collect::<String>())
}

fn parameters(plan: Plan) -> Vec<(&'static str, String, &'static str)> {
    let Plan { design, reach, .. } = plan;
    let (hardware, format, ports, (gates, stops)) =
        (design.hardware, design.format, Ports::of(design), design.switches());
    let shortfall = DeficitCurve::of(&design.link);
    let log = |count: usize| count.ilog2() as usize;
    let numbers = [
        ("LOG_N", log(reach.max_n), "log2 of the longest code"),
        ("MAX_E", reach.max_e, "the longest frame"),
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
        ("BASE", allowance::base(256, WITH_PARITY.end() + 1), "of an allowance, without parity checks"),
        (
            "LOG_MANY",
            log(SMALL_ENSEMBLE) + 1,
            "log2 of the fewest members that decide the weakest bits one by one",
        ),
        ("LOG_GATED", LOG_GATED as usize, "log2 of the fewest members that have a gate"),
        (
            "LOG_STOP",
            log(allowance::SHORT_CRC_MEMBERS),
            "log2 of the members whose gate sets a short CRC's stop",
        ),
        ("STOP_MARGIN", allowance::SHORT_CRC_MARGIN as usize, "of that stop, inside that gate"),
        ("LADDER_BASE", scale_search::BASE, "of the allowance by which a block's unit is settled"),
        ("LADDER_ROW", roms::LADDER_ROW, "of `shares`, for the same"),
        ("RUNGS", scale_search::TRIALS.len(), "units at which a block is gauged"),
        (
            "WEAK_QUARTERS",
            llr_statistics::WEAK_QUARTERS as usize,
            "a value under so many quarters of an LLR unit is weak",
        ),
        ("KNEE_BITS", shortfall.slope.ilog2() as usize, "a knee counts 2^-KNEE_BITS of that"),
        ("FRACTION_BITS", shortfall.bits as usize, "that the deficit drops"),
        (
            "MOST_DOUBLED",
            llr_statistics::MOST_DOUBLED,
            "up to so many times weak, the deficit may count twice",
        ),
        ("SKIMMED", clocks::SKIMMED, "bits that are read of a member that has lost"),
        ("DOWNLINK_CLOCKS", clocks::DOWNLINK_SETUP, "to set up a new size"),
        ("UPLINK_CLOCKS", clocks::UPLINK_SETUP, "the same"),
        ("METER_CLOCKS", clocks::meter(plan), "to find a block's level"),
        ("CORE_CLOCKS", clocks::CORE, "for a word to leave the cores"),
        ("SELECT_CLOCKS", clocks::select(hardware), "for a bit that is read to reach the selector"),
    ];
    let at_top = |crc: Crc| format!("24'h{:06x}", crc.polynomial() << (24 - crc.bits()) & 0xff_ffff);
    let after_ones = Crc::CRC24C.remainders(24).into_iter().fold(0, |sum, one| sum ^ one);
    let literals = [
        (
            "RUNG_EIGHTHS",
            digits(scale_search::TRIALS.iter().map(|&rung| rung as usize)),
            "of the level's unit, a digit for each",
        ),
        (
            "KNEES",
            digits(shortfall.knees.iter().map(|&knee| knee as usize)),
            "of the deficit, a digit for each",
        ),
        (
            "UNDOUBLED",
            digits((5..=10).map(llr_statistics::undoubled)),
            "for each N from 32 up, the redundant bits that double none of it",
        ),
        ("LINKS", format!("3'h{}", hex_bits(&reach.links, 3)), "those that are built in: {uci, dci, bch}"),
        ("GATES", format!("1'b{}", u8::from(gates)), "there is a gate"),
        ("STOPS", format!("1'b{}", u8::from(stops)), "a good word ends a block"),
        ("CRC6", at_top(Crc::CRC6), "TS 38.212 clause 5.1, without the highest term"),
        ("CRC11", at_top(Crc::CRC11), "the same"),
        ("CRC24", at_top(Crc::CRC24C), "the same"),
        ("AFTER_ONES", format!("24'h{after_ones:06x}"), "the remainder of the 24 ones before a DCI"),
    ];
    let numbers = numbers.into_iter().map(|(name, value, meaning)| (name, value.to_string(), meaning));
    numbers.chain(literals).map(|(name, value, meaning)| (name, value + ";", meaning)).collect()
}

pub(super) fn modules(plan: Plan) -> Vec<Module> {
    let (design, name) = (plan.design, plan.design.name.as_str());
    let mut modules = generic_modules!(design,
        "control" => "rtl/programmable/control.v",
        "sizes" => "rtl/programmable/sizes.v",
        "divider" => "rtl/programmable/divider.v",
        "setup" => "rtl/programmable/setup.v",
        "ranker" => "rtl/programmable/ranker.v",
        "planner" => "rtl/programmable/planner.v",
        "tables" => "rtl/programmable/tables.v",
        "intake" => "rtl/programmable/intake.v",
        "walker" => "rtl/programmable/walker.v",
        "recovery" => "rtl/programmable/recovery.v",
        "meter" => "rtl/programmable/meter.v",
        "scaler" => "rtl/programmable/scaler.v",
        "gauge" => "rtl/programmable/gauge.v",
        "ladder" => "rtl/programmable/ladder.v",
        "bounds" => "rtl/programmable/bounds.v",
        "loader" => "rtl/programmable/loader.v",
        "channel" => "rtl/programmable/channel.v",
        "scheduler" => "rtl/programmable/scheduler.v",
        "sequencer" => "rtl/programmable/sequencer.v",
        "word" => "rtl/programmable/word.v",
        "dropper" => "rtl/programmable/dropper.v",
        "unit" => "rtl/programmable/unit.v",
        "reader" => "rtl/programmable/reader.v",
        "selector" => "rtl/programmable/selector.v",
        "search" => "rtl/programmable/search.v",
        "output" => "rtl/programmable/output.v",
    );
    let mut places = vec![String::new(); SUB_BLOCKS.len()];
    SUB_BLOCKS.iter().enumerate().for_each(|(place, &block)| places[block] = format!("5'd{place}"));
    modules.extend(roms::all(plan).iter().map(|rom| Module::new(design, rom.part, &Table { name, rom })));
    modules.extend([
        Module::new(design, "position", &Position { name, places: concatenation(places) }),
        Module::new(design, "", &Top { name, ports: Ports::of(design), parameters: parameters(plan) }),
    ]);
    modules
}
