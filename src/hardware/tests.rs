//! The cycle model against the timing that is promised, and against the fixed-point model.

use super::frames::{Frame, Recipe};
use super::ports::Inputs;
use super::{Blueprint, Ports, Timing, trace};
use crate::design::Design;

const SPECS: [&str; 18] = [
    "code = { n = 256, k = 128 }",
    "code = { n = 4, k = 4 }\nensemble.size = 1\nhardware.llrs_per_beat = 1",
    "code = { n = 64, k = 32 }\nhardware = { cores = 3, lanes = 2, nodes = 'plain' }",
    "code = { n = 64, k = 32 }\nhardware = { cores = 1, stop_after = 16, bits_per_beat = 5 }",
    "code = { n = 128, k = 120 }\nensemble.size = 3\nhardware.bits_per_beat = 1",
    "code = { n = 128, k = 8 }\nensemble.size = 1\nhardware.llrs_per_beat = 1",
    include_str!("../../examples/hardware/folded.toml"),
    // The right half is so short that later turns wait for their stages too.
    "code = { n = 256, k = 230 }\nhardware = { cores = 2, lanes = 4 }",
    include_str!("../../examples/hardware/unrolled.toml"),
    "code = { n = 64, k = 32 }\nhardware = { architecture = 'unrolled', logic_depth = 1, bits_per_beat = 7 }",
    "code = { n = 64, k = 9 }\nensemble.size = 1\nhardware = { architecture = 'unrolled', llrs_per_beat = 2 }",
    "code = { n = 64, k = 32 }\nensemble = { method = 'branching', size = 6 }\nhardware = { cores = 4, lanes = 2 }",
    "code = { n = 64, k = 26, crc = 'crc6' }\nselection = { gate = 200, stop = false }\nhardware.cores = 5",
    // Loading and measuring a frame take longer than decoding it.
    "code = { n = 64, k = 26, crc = 'crc6' }\nensemble = { method = 'branching', size = 4 }\nhardware.llrs_per_beat = 2",
    "code = { n = 64, k = 26, crc = 'crc6' }\nensemble = { method = 'branching', size = 4 }\nhardware.architecture = 'unrolled'",
    // Counted checks over several turns, of which the last is short; and with no scaling before them.
    "code = { n = 64, k = 26, crc = 'crc6' }\nensemble = { method = 'branching', size = 11 }\nselection.stop = false\nhardware.cores = 3",
    "code = { n = 64, k = 26, crc = 'crc6' }\nensemble = { method = 'branching', size = 1 }",
    "code = { n = 64, k = 32 }\nensemble = { method = 'branching', size = 3 }\nhardware.architecture = 'unrolled'",
];

/// Sends `frame` over and over without stalls, and gives the clock of each result's last beat, counted from 1.
fn result_clocks(design: &Design, frame: &Frame, results: usize) -> Vec<usize> {
    let Blueprint { decoder, ports, .. } = Blueprint::new(design).unwrap();
    let (mut model, mut beat) = (decoder.model(), 0);
    let ends_result = |_: &usize| {
        let s_data = frame.llrs[beat * ports.llrs_per_beat..][..ports.llrs_per_beat].to_vec();
        let s_last = beat + 1 == ports.input_beats();
        let outputs = model.clock(&Inputs { reset: false, s_data, s_valid: true, s_last, m_ready: true });
        beat = (beat + usize::from(outputs.s_ready)) % ports.input_beats();
        outputs.beat.is_some_and(|beat| beat.last)
    };
    (1..100_000).filter(ends_result).take(results).collect()
}

#[test]
fn the_cycle_model_takes_the_promised_latency_and_interval() {
    for spec in SPECS {
        let design = Design::from_toml(spec).unwrap();
        let clocks =
            result_clocks(&design, &Recipe::default().frames_of_one_code(&design).last().unwrap(), 12);
        let (timing, ports) = (Timing::of(&design), Ports::of(&design));
        assert_eq!(
            (clocks[0], (clocks[11] - clocks[9]).div_ceil(2)),
            (timing.latency_cycles, timing.interval_cycles),
            "{spec}"
        );
        let slowest = timing.decode_cycles.max(ports.input_beats()).max(ports.output_beats());
        assert!(timing.interval_cycles <= slowest + 4, "{spec}");
    }
}

#[test]
fn a_frame_that_stops_early_takes_the_cycles_of_its_turns() {
    for (lanes, rows) in [(32, 0), (4, 0), (4, 4)] {
        let spec = format!(
            "code = {{ n = 64, k = 32 }}\nhardware = {{ cores = 2, stop_after = 5, lanes = {lanes}, stage_rows = {rows} }}"
        );
        let design = Design::from_toml(&spec).unwrap();
        assert_eq!(Blueprint::unchecked(&design).stage_rows(), rows);
        let (timing, mut seen) = (Timing::of(&design), std::collections::BTreeSet::new());
        for frame in Recipe::default().frames_of_one_code(&design) {
            let turns = design.model().decode(&frame.llrs).runs.div_ceil(2);
            let saved = timing.decode_cycles - timing.decode_cycles_after(turns);
            assert_eq!(result_clocks(&design, &frame, 1), [timing.latency_cycles - saved]);
            seen.insert(turns);
        }
        assert!(seen.len() > 2, "the frames all stopped after {seen:?} turns");
    }
}

#[test]
fn a_frame_that_the_crc_stops_takes_the_cycles_of_its_runs() {
    for members in [
        "ensemble.method = 'branching'\nselection.checks = false\nhardware.cores = 2",
        "ensemble = { method = 'branching', size = 64 }\nhardware.cores = 3",
        "hardware = { cores = 2, lanes = 4, stage_rows = 4 }",
    ] {
        let design = Design::from_toml(&format!(
            "code = {{ n = 64, k = 26, crc = 'crc6' }}\nselection.stop = true\n{members}"
        ))
        .unwrap();
        let (timing, mut seen) = (Timing::of(&design), std::collections::BTreeSet::new());
        for frame in Recipe::default().frames_of_one_code(&design) {
            let cycles = timing.decode_cycles_after_runs(design.model().decode(&frame.llrs).runs);
            assert_eq!(
                result_clocks(&design, &frame, 1),
                [timing.latency_cycles - timing.decode_cycles + cycles]
            );
            seen.insert(cycles);
        }
        assert!(seen.len() > 2, "the frames all took {seen:?} cycles");
    }
}

#[test]
fn the_vectors_of_a_crc_have_every_turn_of_its_selection() {
    let spec = include_str!("../../sim/mutation/branching.toml");
    let design = Design::from_toml(spec).unwrap();
    let kinds: Vec<&str> = Recipe::default().frames_of_one_code(&design).map(|frame| frame.kind).collect();
    for kind in [
        "at the gate",
        "just past the gate",
        "at the stop",
        "late stop",
        "accepted over a better word",
        "no CRC holds",
        "tie in a leaf's first pair",
    ] {
        assert!(kinds.contains(&kind), "no {kind:?} in {kinds:?}");
    }
}

#[test]
fn the_vectors_of_counted_checks_have_the_words_on_both_sides_of_the_last_check_even_with_a_long_crc() {
    let common = [
        "just blank",
        "just not blank",
        "accepted with the last check",
        "refused with no check left",
        "refused by a tie with an earlier word",
        "accepted in a tie with a later word",
        "accepted behind a repeated word",
        "leader with the last check",
    ];
    for (crc, checks, own) in [
        ("crc6", 2, ["leader of a short last round", "refused behind an overtaken word"]),
        ("crc16", 3, ["leader refused for want of checks", "refused behind the last member"]),
    ] {
        let design = Design::from_toml(&format!(
            "code = {{ n = 64, k = 16, crc = '{crc}' }}\nensemble = {{ method = 'branching', size = 13 }}\n\
             selection.checks = {checks}"
        ))
        .unwrap();
        let frames: Vec<Frame> = Recipe::default().frames_of_one_code(&design).collect();
        for kind in common.into_iter().chain(own) {
            let frame = frames
                .iter()
                .find(|frame| frame.kind == kind)
                .unwrap_or_else(|| panic!("{crc}: no {kind:?}"));
            let accepted = design.model().decode(&frame.llrs).accepted;
            assert!(accepted || !kind.contains("accepted") && !kind.contains("last check"), "{crc}: {kind}");
            assert!(!accepted || !kind.contains("refused") && kind != "just blank", "{crc}: {kind}");
        }
    }
}

#[test]
fn the_fg_units_are_busy_for_n_log_n_operations_of_each_member() {
    // Plain SC of a rate-1 code computes every LLR of every layer: 4 x 16 for each of three members.
    let code =
        "code = { n = 16, k = 16 }\nensemble = { method = 'random', size = 3 }\n[hardware]\nnodes = 'plain'";
    for (hardware, units) in
        [("cores = 2\nlanes = 4", 8), ("architecture = 'unrolled'\nllrs_per_beat = 4", 192)]
    {
        let design = Design::from_toml(&format!("{code}\n{hardware}")).unwrap();
        let blueprint = Blueprint::unchecked(&design);
        assert_eq!(blueprint.fg_units(), units);
        assert_eq!(blueprint.fg_busy(), 192.0 / (units * blueprint.timing.interval_cycles) as f64);
    }
}

#[test]
fn the_trace_has_resets_framing_errors_and_long_stalls() {
    let design = Design::from_toml(SPECS[0]).unwrap();
    let frames: Vec<Frame> =
        Recipe { frames: trace::FRAMES, ..Recipe::default() }.frames_of_one_code(&design).collect();
    let lines = trace::record(&Blueprint::unchecked(&design), &frames, 1).unwrap();
    let has = |wanted: &dyn Fn(&trace::Line) -> bool| lines.iter().any(wanted);
    assert!(has(&|line| line.inputs.reset && line.outputs.beat.is_some()));
    assert!(has(&|line| line.inputs.reset && line.outputs.beat.is_none()));
    assert!(!has(&|line| line.inputs.reset && line.outputs.s_ready));
    assert!(has(&|line| line.outputs.beat.as_ref().is_some_and(|beat| beat.user.misframed)));
    let interval = Timing::of(&design).interval_cycles;
    assert!(has(&|line| line.outputs.beat.is_some()
        && !line.outputs.s_ready
        && usize::from(line.clocks) > interval));
}

#[test]
fn a_leading_rate_0_node_is_halved_only_where_g_cannot_saturate() {
    for (internal_bits, halved) in [(6, false), (7, true)] {
        let spec = format!("{}\nquantization.internal_bits = {internal_bits}", SPECS[0]);
        let design = Design::from_toml(&spec).unwrap();
        let blueprint = Blueprint::new(&design).unwrap();
        let modules = blueprint.modules();
        assert_eq!(modules.iter().any(|module| module.text.contains("G, RATE0")), halved);
        trace::record(&blueprint, &Recipe::default().frames_of_one_code(&design).collect::<Vec<_>>(), 1)
            .unwrap();
    }
}

#[test]
fn the_cycle_targets_hold() {
    let cycles = |spec| Timing::of(&Design::from_toml(spec).unwrap()).decode_cycles;
    assert!(cycles(SPECS[0]) <= 110);
    assert!(cycles("code = { n = 1024, k = 512 }\nensemble.size = 1\nhardware.lanes = 64") <= 280);
}

#[test]
fn an_interleaved_decoder_takes_the_promised_interval_and_at_worst_the_promised_latency() {
    let branching = "ensemble = { method = 'branching', size = 6 }";
    for spec in [
        include_str!("../../examples/hardware/interleaved.toml"),
        include_str!("../../examples/hardware/branching_fast.toml"),
        "code = { n = 4, k = 4 }\nensemble.size = 1\nhardware = { interleave = 8, llrs_per_beat = 1 }",
        "code = { n = 128, k = 120 }\nensemble.size = 3\nhardware = { interleave = 2, bits_per_beat = 1 }",
        "code = { n = 128, k = 8 }\nensemble.size = 1\nhardware = { interleave = 3, llrs_per_beat = 1 }",
        &format!(
            "code = {{ n = 64, k = 20, crc = 'crc6' }}\n{branching}\nselection = {{ gate = 40, stop = false }}\n\
             hardware = {{ cores = 4, interleave = 4, llrs_per_beat = 2 }}"
        ),
        // The count of the winner's rivals takes longer than its word takes to reach the output.
        "code = { n = 16, k = 4, crc = 'crc6' }\nensemble = { method = 'branching', size = 40 }\n\
         selection.stop = false\nhardware = { cores = 3, interleave = 2 }",
    ] {
        let design = Design::from_toml(spec).unwrap();
        let clocks =
            result_clocks(&design, &Recipe::default().frames_of_one_code(&design).last().unwrap(), 24);
        let timing = Timing::of(&design);
        // The first frame waits for its slot, for up to `interleave` - 1 clocks.
        assert!(
            (clocks[0]..clocks[0] + design.hardware.interleave).contains(&timing.latency_cycles),
            "{spec}"
        );
        assert!(
            clocks.windows(2).all(|pair| pair[1] - pair[0] == timing.interval_cycles),
            "{spec}: {clocks:?}"
        );
    }
}

#[test]
fn an_interleaved_decoder_starts_no_more_turns_of_a_frame_that_has_stopped() {
    let spec = "code = { n = 64, k = 20, crc = 'crc11' }\nensemble = { method = 'branching', size = 32 }\n\
                selection = { checks = false, gate = false }\nhardware = { cores = 1, interleave = 2 }";
    let design = Design::from_toml(spec).unwrap();
    let clocks = result_clocks(&design, &Frame::given(&design, &[4.0; 64]), 6);
    // The first member is accepted while the second and the third are running.
    assert_eq!(clocks[5] - clocks[4], 3 * Timing::of(&design).interval_cycles / 32);
}
