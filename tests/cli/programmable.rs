//! The programmable decoder: its Verilog against the models, and the specs that it refuses.

use std::process::Command;

use crate::hardware::edit;
use crate::support::Folder;
use crate::vendors::generated;

const DCI: &str = "code = { link = 'dci', a = 40, e = 108, rnti = 0x4601 }";

fn lint(folder: &Folder) {
    let mut verilator = Command::new("verilator");
    verilator
        .args(["--lint-only", "-Wall", "--top-module", "polar_decoder", "-F"])
        .arg(folder.path("out/polar_decoder.f"));
    let output = verilator.output().expect("verilator is installed");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
}

fn verify(keys: &str, arguments: &str) {
    let folder = generated(&format!("{DCI}\n{keys}"));
    lint(&folder);
    assert_eq!(folder.json(&format!("verify out/design.lock.toml {arguments}"))["mismatches"], 0);
}

#[test]
fn every_boundary_of_the_standard_and_random_links_match_the_models() {
    verify("", "--frames 200");
}

#[test]
fn several_cores_and_another_number_format_match_the_models() {
    let keys = "hardware = { cores = 3, interleave = 5, lanes = 32, llrs_per_beat = 1, bits_per_beat = 7 }\n\
                quantization = { channel_bits = 10, internal_bits = 6, metric_bits = 9 }\nensemble = { size = 32, step = 2.5 }";
    verify(keys, "--frames 64");
}

#[test]
fn the_bench_finds_a_wrong_entry_that_no_frame_reads_and_a_gate_that_is_one_off() {
    let keys = "ensemble.size = 16\nhardware = { links = ['dci'], max_n = 256, max_e = 108, lanes = 8, interleave = 4 }";
    let folder = generated(&format!("{DCI}\n{keys}"));
    edit(
        &folder,
        "out/rtl/polar_decoder_nominal_magnitude_rom.v",
        "default: read_d = 10'd0",
        "9'd511: read_d = 10'd1; default: read_d = 10'd0",
    );
    folder.run("vectors spec.toml --frames 1 --no-corners --snr 9 -o few");
    let complaints = || {
        let mut bench = Command::new("sh");
        let output = bench
            .args(["out/sim/run.sh", "icarus", "--vectors", "few"])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert!(!output.status.success());
        ["nominal_magnitude_rom", "the thresholds or limits"]
            .map(|what| String::from_utf8_lossy(&output.stdout).contains(what))
    };
    assert_eq!(complaints(), [true, false]);
    edit(&folder, "out/rtl/polar_decoder_gate_limit.v", "5'd16", "5'd0");
    assert_eq!(complaints(), [true, true]);
}

#[test]
fn a_small_downlink_decoder_has_no_unknown_value_and_flags_the_links_left_out() {
    let keys = "ensemble.size = 4\nhardware = { links = ['dci'], max_n = 256, max_e = 216, lanes = 8, interleave = 4 }";
    verify(keys, "--frames 8 --simulator icarus");
    // The first frame of the vectors is a broadcast.
    let results = generated(&format!("{DCI}\n{keys}")).read("out/testvectors/results.hex");
    assert!(results.lines().next().unwrap().ends_with("_000000000004_00000000"), "{results}");
}

#[test]
fn what_the_hardware_cannot_honour_is_refused_but_still_simulated() {
    let folder = Folder::new();
    folder.write("spec.toml", DCI);
    let cases = [
        ("ensemble.method=random --set ensemble.size=2", "branching"),
        ("ensemble.size=12", "power of two"),
        ("hardware.nodes=plain", "fast"),
        ("selection.gate=3", "left out or false"),
    ];
    for (key, advice) in cases {
        folder.refuses(&format!("generate spec.toml -o out --set {key}"), &["programmable", advice]);
        folder.run(&format!("simulate spec.toml --snr 4 --max-frames 64 --set {key}"));
    }
    let keys = [
        ("links=['uci']", "must include code.link"),
        ("links=['pdsch']", "\"dci\""),
        ("max_e=100", "from 108"),
        ("max_n=128", "256"),
        ("architecture=iterative", "programmable"),
        ("logic_depth=2", "on a link"),
    ];
    for (key, advice) in keys {
        folder.refuses(&format!("inspect spec.toml --set hardware.{key}"), &[advice]);
    }
    folder.refuses("inspect --set hardware.architecture=programmable", &["code.link"]);
    folder.refuses("inspect --set hardware.max_n=512", &["code.link"]);
}
