//! What a link's decoder accepts and refuses: counted checks, RNTIs, and LLRs of any scale.

use serde_json::Value;

use crate::support::{Folder, number, points, with};

/// A folder with a link's spec, and with the frames of tests/files/acceptance.
fn link(code: &str) -> Folder {
    let folder = Folder::copy_of("tests/files/acceptance");
    folder.write("spec.toml", format!("code = {{ link = {code} }}"));
    folder
}

fn decoded(folder: &Folder, arguments: &str) -> Vec<Value> {
    let lines = folder.run(&format!("decode spec.toml --json -i {arguments}"));
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The payloads that are accepted, a line for each.
fn accepted(frames: &[Value]) -> String {
    let accepted = frames.iter().filter(|frame| frame["crc_ok"] == true);
    accepted.map(|frame| format!("{}\n", frame["message"].as_str().unwrap())).collect()
}

#[test]
fn under_fading_a_6_bit_crc_passes_no_more_frames_than_with_a_list_of_8() {
    for (code, signal) in [
        ("a = 12, e = 32", "--send other --modulation qpsk --snr 0"),
        ("a = 12, e = 32", "--send noise --modulation qpsk --snr 0,6"),
        ("a = 12, e = 32", "--send noise --modulation 256qam --snr 12"),
        ("a = 16, e = 108", "--send other --modulation 256qam --snr 6"),
    ] {
        let folder = link(&format!("'uci', {code}"));
        for point in points(&folder, &format!("{signal} --channel rayleigh --decoders fixed --errors 8000")) {
            assert!(number(&point, "bler") <= 0.125 && number(&point, "mean_checks") <= 8.0, "{point}");
        }
    }
}

#[test]
fn short_codes_of_high_rate_and_those_with_parity_checks_are_within_0_2_db_of_a_list_of_8() {
    for (code, db) in [
        ("'uci', a = 20, e = 32", 8.0),
        ("'uci', a = 21, e = 32", 8.5),
        ("'dci', a = 84, e = 108", 9.8),
        ("'uci', a = 12, e = 21", 6.4),
        ("'uci', a = 13, e = 36", 3.4),
    ] {
        let errors = |decoder, db: f64| {
            let run = format!("--decoders {decoder} --snr {db} --max-frames 2e5 --errors 1e9");
            number(&points(&link(code), &run)[0], "block_errors")
        };
        assert!(errors("fixed", db + 0.2) <= errors("scl8", db), "{code}");
    }
}

#[test]
fn an_11_bit_crc_lets_few_wrong_payloads_through() {
    // Two fifths of what the gate lets through in as many frames.
    for (code, snrs, most) in
        [("a = 300, e = 1000", "-1.75,-1", [314.0, 73.0]), ("a = 128, e = 864", "-4.75,-4", [141.0, 31.0])]
    {
        let run = format!("--snr {snrs} --decoders fixed --max-frames 1e5 --errors 1e9");
        for (point, most) in points(&link(&format!("'uci', {code}")), &run).iter().zip(most) {
            assert!(number(point, "undetected_errors") <= most, "{point}");
        }
    }
}

#[test]
fn a_frame_with_fewer_values_than_payload_bits_is_refused() {
    // All zeros is a codeword of a uci, and at this rate its first 11 values alone would give it.
    let folder = link("'uci', a = 12, e = 21");
    for decoder in ["fixed", "float"] {
        for (values, is_accepted) in [(0, false), (11, false), (21, true)] {
            folder.write("llrs.txt", "9 ".repeat(values) + &"0 ".repeat(21 - values));
            assert_eq!(decoded(&folder, &format!("llrs.txt --decoder {decoder}"))[0]["crc_ok"], is_accepted);
        }
    }
    // Ties give SC the word of all ones, whose CRC of one bit holds here.
    let folder = with(
        "code = { n = 8, k = 3, crc = 'x+1' }\nensemble = { method = 'branching', size = 2 }\nhardware.nodes = 'plain'",
    );
    folder.write("llrs.txt", "0 ".repeat(8));
    assert_eq!(decoded(&folder, "llrs.txt")[0]["crc_ok"], false);
    assert_eq!(decoded(&folder, "llrs.txt --set selection.checks=false")[0]["crc_ok"], true);
}

#[test]
fn the_guard_refuses_dcis_for_an_rnti_one_bit_away() {
    let folder = link("'dci', a = 44, e = 108, rnti = 0x4e01");
    let count =
        |options: &str| accepted(&decoded(&folder, &format!("for_0x4601.txt {options}"))).lines().count();
    assert!(count("") <= 2 && count("--decoder float") <= 2 && count("--set selection.guard=false") > 6);

    let worst = |options: &str| {
        let run = format!(
            "--send neighbour --snr 4.25 --decoders fixed --max-frames 160001 --errors 1e9 {options}"
        );
        let point = &points(&folder, &run)[0];
        let each = point["neighbours"].as_array().unwrap();
        let sum = |field| each.iter().map(|one| number(one, field)).sum::<f64>();
        assert_eq!((each.len(), &each[11]["rnti"]), (16, &0x4601.into()));
        assert_eq!([sum("frames"), sum("false_alarms")], [160_001.0, number(point, "false_alarms")]);
        each.iter().map(|one| number(one, "false_alarms") / number(one, "frames")).fold(0.0, f64::max)
    };
    assert!(worst("") < 0.006 && worst("--set selection.guard=false") > 0.03);
}

#[test]
fn one_decoding_serves_a_list_of_rntis_or_any_and_says_which() {
    let folder = link("'dci', a = 39, e = 216");
    for decoder in ["fixed", "float", "scl8"] {
        for rntis in ["any", "[1,0x4602,0xffff]"] {
            let frames =
                decoded(&folder, &format!("for_0x4602.txt --decoder {decoder} --set code.rnti={rntis}"));
            assert_eq!(accepted(&frames), folder.read("for_0x4602_sent.txt"));
            assert!(frames.iter().all(|frame| frame["rnti"] == 0x4602));
        }
        let others =
            decoded(&folder, &format!("for_0x4602.txt --decoder {decoder} --set code.rnti=[1,0x1234]"));
        assert_eq!((accepted(&others), &others[0]["rnti"]), (String::new(), &0x4602.into()));
    }
    let any =
        &points(&folder, "--set code.rnti=any --snr -0.2 --decoders fixed --max-frames 2e4 --errors 1e9")[0];
    assert!(number(any, "bler") < 0.01 && any["mean_runs"] == 64.0, "{any}");
}

#[test]
fn hard_decisions_are_accepted() {
    for (code, name) in [("'uci', a = 84, e = 100", "uci84"), ("'dci', a = 80, e = 108", "dci80")] {
        let folder = link(code);
        let sent = folder.read(&format!("{name}_sent.txt"));
        assert_eq!(accepted(&decoded(&folder, &format!("{name}_clean.txt --quantized"))), sent);
        // With four redundant bits, a dozen words fit the dci's one wrong bit equally well. A list of 8 has to leave
        // some out too.
        let checks = if name == "dci80" { 16 } else { 8 };
        let flipped = format!("{name}_one_flip.txt");
        assert_eq!(accepted(&decoded(&folder, &format!("{flipped} --set selection.checks={checks}"))), sent);
        assert_eq!(
            accepted(&decoded(&folder, &flipped)),
            accepted(&decoded(&folder, &format!("{flipped} --decoder scl8")))
        );
    }
}

#[test]
fn float_takes_infinite_llrs_and_any_scale_from_1e_minus_30_to_1e28() {
    let folder = link("'dci', a = 40, e = 216");
    let expected = accepted(&decoded(&folder, "infinite.txt"));
    assert_eq!(expected.lines().count(), folder.read("infinite.txt").lines().count());
    for rule in ["", "--set selection.gate=true"] {
        assert_eq!(accepted(&decoded(&folder, &format!("infinite.txt --decoder float {rule}"))), expected);
    }
    let folder = link("'dci', a = 44, e = 108, rnti = 0x4601");
    let at = |scale: f64| {
        let scaled = |line: &str| {
            line.split_whitespace()
                .map(|llr| format!("{:e} ", llr.parse::<f64>().unwrap() * scale))
                .collect::<String>()
        };
        folder.write(
            "scaled.txt",
            folder.read("for_0x4601.txt").lines().map(scaled).collect::<Vec<_>>().join("\n"),
        );
        accepted(&decoded(&folder, "scaled.txt --decoder float"))
    };
    assert!(at(1.0).lines().count() >= 198 && at(1e-30) == at(1.0) && at(1e28) == at(1.0));
}

#[test]
fn small_whole_numbers_decode_as_eight_times_them_do() {
    let folder = link("'dci', a = 40, e = 108, rnti = 0x4601");
    let small = std::fs::read(folder.path("small.i8")).unwrap();
    folder.write("large.i8", small.iter().map(|value| value << 3).collect::<Vec<u8>>());
    let [small, large] = ["small", "large"].map(|name| {
        let mut frames = decoded(&folder, &format!("{name}.i8 --input-format i8 --quantized"));
        frames.iter_mut().for_each(|frame| drop(frame["metric"].take()));
        frames
    });
    assert!(small == large && accepted(&small).lines().count() >= 198);
}

#[test]
fn llrs_that_do_not_fit_the_port_draw_one_warning_with_a_gain_that_does() {
    let folder = link("'bch'");
    for (given, symptom) in [("1", "quantise to 0"), ("1e4", "saturate")] {
        let decode = format!("decode spec.toml -i too_small.npy --json --set quantization.gain={given}");
        let notes = folder.notes(&decode);
        assert!(notes.lines().count() == 1 && notes.contains(symptom), "{notes}");
        let gain = notes.split("quantization.gain to ").nth(1).unwrap().split(',').next().unwrap();
        assert_eq!(folder.notes(&format!("{decode} --set quantization.gain={gain}")), "");
        let frames = decoded(&folder, &format!("too_small.npy --set quantization.gain={gain}"));
        assert_eq!(accepted(&frames), folder.read("too_small_sent.txt"));
    }
}

#[test]
fn the_defaults_are_counted_checks_and_a_guard_and_a_wrong_key_is_refused_with_its_cause() {
    let folder = link("'dci', a = 40, e = 108");
    let rule = |options: &str| {
        let facts = folder.json(&format!("inspect {options}"));
        ["checks", "guard", "gate", "stop"].map(|key| facts[key].to_string()).join(" ")
    };
    assert_eq!(rule("spec.toml"), "8 4.0 false true");
    assert_eq!(rule("--set code.crc=crc6 --set ensemble.method=branching"), "8 null false true");
    assert_eq!(
        rule("spec.toml --set selection.checks=false --set selection.guard=0"),
        "false 0.0 false true"
    );
    for (options, words) in [
        ("spec.toml --set code.rnti=[]", &["lists 0", "1 to 8"][..]),
        ("spec.toml --set code.rnti=[1,2,3,4,5,6,7,8,9]", &["lists 9", "\"any\""]),
        ("spec.toml --set code.rnti=[1,65536]", &["0 to 65535"]),
        ("spec.toml --set code.rnti=all", &["\"any\"", "\"all\""]),
        ("spec.toml --set selection.checks=0", &["1 to 256"]),
        ("spec.toml --set selection.guard=-1", &["0 to 64"]),
        ("spec.toml --set selection.checks=8 --set ensemble.method=random", &["branching"]),
        ("--set selection.checks=8", &["without a CRC"]),
        ("--set code.crc=crc11 --set selection.guard=4", &["dci"]),
        ("--set quantization.scale_up=true", &["plain code"]),
    ] {
        folder.refuses(&format!("inspect {options}"), words);
    }
    folder.refuses("simulate spec.toml --send neighbour --set code.rnti=any", &["\"any\""]);
    folder.refuses("simulate --set code.link=bch --send neighbour", &["dci"]);
}
