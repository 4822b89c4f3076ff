//! Interleaved decoders: seeded designs across every option, each linted and run against the models.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::hardware::{bench, edit, silent};
use crate::matrix::{check, draw, draw_selection};
use crate::support::Folder;
use crate::vendors::{generated, map_memories};

/// A design of the iterative matrix, with every `interleave` in turn.
fn draw_permuted(m: u32, case: usize, rng: &mut ChaCha8Rng) -> String {
    let iterative = draw(m, case, rng);
    let shared: Vec<&str> = iterative.lines().filter(|line| !line.contains("stop_after")).collect();
    format!("{}\nhardware.interleave = {}", shared.join("\n"), 2 + case % 7)
}

/// The same with branching members, a CRC or both, and every kind of selection.
fn draw_selected(m: u32, case: usize, rng: &mut ChaCha8Rng) -> String {
    let (n, permuted) = (1 << m, draw_permuted(m, case, rng));
    let (branches, has_crc) = (case % 3 != 2, !case.is_multiple_of(3));
    let own = ["code.k", "code.frozen", "ensemble", "hardware.cores"];
    let mut lines: Vec<String> = permuted
        .lines()
        .filter(|line| !own.iter().any(|key| line.starts_with(key)))
        .map(String::from)
        .collect();
    let size = *[2, 3, 5, 8, 11].choose(rng).unwrap();
    let (crc, crc_bits) = if m > 4 && rng.random() { ("crc16", 16) } else { ("crc6", 6) };
    lines.push(format!("code.k = {}", rng.random_range(n / 8..n - crc_bits)));
    lines.push(format!(
        "ensemble = {{ method = {:?}, size = {size} }}",
        if branches { "branching" } else { "random" }
    ));
    lines.push(format!("hardware.cores = {}", rng.random_range(1..=size.min(3))));
    if has_crc {
        lines.push(format!("code.crc = '{crc}'"));
        lines.push(draw_selection(m, branches, rng));
    }
    lines.join("\n")
}

#[test]
fn branching_and_crcs_match_the_models_under_icarus() {
    check(draw_selected, 4..=5, 7, "icarus", 12);
}

#[test]
fn branching_and_crcs_match_the_models_under_verilator() {
    check(draw_selected, 6..=8, 3, "verilator", 200);
}

#[test]
fn short_codes_match_the_models_under_icarus() {
    check(draw_permuted, 2..=5, 7, "icarus", 12);
}

#[test]
fn long_codes_match_the_models_under_verilator() {
    check(draw_permuted, 6..=9, 1, "verilator", 100);
}

#[test]
fn a_code_of_1024_bits_matches_the_models() {
    let spec = "code = { n = 1024, k = 500, crc = 'crc11' }\nensemble = { method = 'branching', size = 3 }\n\
                hardware = { cores = 1, lanes = 8, interleave = 7 }";
    assert_eq!(generated(spec).json("verify spec.toml --frames 64")["mismatches"], 0);
}

#[test]
fn the_longest_code_is_lint_clean() {
    let spec = "code = { n = 4096, k = 2048, construction = 'ga' }\nensemble = { method = 'random', size = 2 }\n\
                hardware = { cores = 1, lanes = 16, interleave = 6 }";
    silent(&generated(spec), "verilator --lint-only -Wall --top-module polar_decoder out/rtl/*.v");
}

#[test]
fn the_lanes_that_are_shown_and_locked_are_those_that_are_built() {
    let folder =
        generated("code = { n = 4, k = 2 }\nensemble.size = 1\nhardware = { lanes = 1, interleave = 2 }");
    assert!(folder.read("out/rtl/polar_decoder.v").contains("LOG_LANES    = 2;"));
    assert!(folder.read("out/datasheet.md").contains("4 f/g units"));
    assert_eq!(folder.json("inspect out/design.lock.toml")["lanes"], 4);
    let longest = "--set code.n=2048 --set code.construction=ga --set hardware.lanes=1024";
    assert_eq!(folder.json(&format!("inspect spec.toml {longest}"))["lanes"], 512);
}

#[test]
fn a_leaf_of_many_words_may_follow_a_narrow_one() {
    let spec = "code = { n = 32, frozen = [0, 1, 2, 4, 8, 12] }\nensemble.size = 1\n\
                hardware = { lanes = 4, interleave = 2 }";
    assert_eq!(generated(spec).json("verify spec.toml --simulator icarus --frames 16")["mismatches"], 0);
}

#[test]
fn keys_that_an_interleaved_decoder_has_no_use_for_are_refused() {
    let folder = Folder::new();
    folder.write("spec.toml", "code = { n = 16, k = 8 }\nensemble.size = 4\nhardware.interleave = 2");
    for (options, words) in [
        ("hardware.cores=1 --set hardware.stop_after=2", ["hardware.stop_after", "interleave above 1"]),
        ("hardware.cores=1 --set hardware.stage_rows=1", ["hardware.stage_rows", "interleave above 1"]),
        ("hardware.architecture=unrolled", ["hardware.interleave", "unrolled"]),
        ("hardware.interleave=9", ["hardware.interleave", "from 1 to 8"]),
    ] {
        folder.refuses(&format!("inspect spec.toml --set {options}"), &words);
    }
}

const SMALL: &str =
    "code = { n = 16, k = 8 }\nensemble.size = 2\nhardware = { cores = 1, lanes = 4, interleave = 4 }";

#[test]
fn the_lock_file_keeps_the_interleave() {
    let folder = generated(SMALL);
    assert_eq!(folder.json("inspect out/design.lock.toml")["interleave"], 4);
    assert!(!folder.run("inspect spec.toml --set hardware.interleave=1 --lock").contains("interleave"));
}

#[test]
fn the_llrs_are_in_ram_on_intel_gowin_and_ice40_devices() {
    let folder = generated(SMALL);
    for flow in ["synth_intel_alm", "synth_gowin", "synth_ice40"] {
        map_memories(
            &folder,
            flow,
            "select -assert-none t:$mem_v2 r:WR_PORTS>0 %i r:SIZE>15 %i r:WIDTH>8 %i",
        );
    }
}

#[test]
fn a_period_that_brings_two_members_to_one_slot_is_caught() {
    let (folder, dispatcher) = (generated(SMALL), "out/rtl/polar_decoder_dispatcher.v");
    edit(&folder, dispatcher, "AFTER_START = PERIOD - 1", "AFTER_START = PERIOD / 4 * 4 - 1");
    bench(&folder, "icarus", 1, "a member started in a slot that was not free");
    edit(&folder, "out/rtl/polar_decoder.v", ".PERIOD    (PERIOD)", ".PERIOD    (2 * PERIOD)");
    bench(&folder, "icarus", 1, "illegal_parameters");
}
