//! `sweep` over whole designs.

use serde_json::Value;

use crate::support::{Folder, number, with};

const DCI: &str = "code = { link = 'dci', a = 40, e = 108 }\nensemble.size = 16";
const QUICK: &str = "--target-bler 2e-2 --errors 300";

fn designs(results: &Value) -> &Vec<Value> {
    results["search"]["designs"].as_array().unwrap()
}

#[test]
fn the_answer_is_the_smallest_design_within_the_limits_and_its_spec_does_what_was_said() {
    let folder = with(DCI);
    let ranges = "--size 1,8,16 --vary hardware.cores=1,2 --vary hardware.lanes=8,16 --over code.e=108,432";
    let limits = "--against scl8 --max-loss 0.8 --max-slot-us 400 --clock-mhz 100";
    let results = folder.json(&format!("sweep spec.toml {ranges} {limits} {QUICK} -o out"));
    let (designs, chosen) = (designs(&results), &results["search"]["recommended"]);
    assert_eq!(designs.len(), 12);
    let within = |design: &&Value| {
        let losses =
            design["by_size"].as_array().unwrap().iter().map(|size| number(&size["loss_to_scl8"], "high_db"));
        losses.fold(f64::MIN, f64::max) <= 0.8 && number(design, "slot_clocks") <= 40_000.0
    };
    assert!(designs.iter().all(|design| design["within_limits"] == within(&design)));
    let smallest = designs.iter().filter(within).min_by_key(|design| design["luts"].as_u64()).unwrap();
    assert!(smallest == chosen && chosen != &designs[0], "{chosen:#}");
    // Cores and lanes change no result, so three decoders ran beside float and scl8.
    let names = results["losses"].as_array().unwrap().iter().map(|loss| loss["decoder"].as_str().unwrap());
    assert!(names.eq(["scl8", "fixed size=1", "fixed size=8", "fixed size=16"]));

    let facts = folder.json("inspect out/front/1.toml --set code.e=432");
    assert_eq!(facts["slots"][1]["worst_clocks"], chosen["slot_clocks"]);
    assert_eq!(facts["latency_cycles"], chosen["worst_clocks"]);
    assert!((0.5..1.0).contains(&(number(chosen, "mean_clocks") / number(chosen, "worst_clocks"))));
    let at = number(&results["losses"][0], "float_snr_db");
    let snrs = format!("--snr {},{},{}", at - 0.5, at + 0.1, at + 0.8);
    let check = folder
        .json(&format!("simulate out/front/1.toml {snrs} --decoders float,fixed,scl8 --seed 2 {QUICK}"));
    let loss = number(&check["losses"][0], "loss_db") - number(&check["losses"][1], "loss_db");
    assert!((loss - number(&chosen["by_size"][0]["loss_to_scl8"], "db")).abs() < 0.15, "{loss} {chosen:#}");

    assert_eq!(folder.read("out/designs.csv").lines().count(), 13);
    assert!(folder.read("out/report.html").contains(&folder.read("out/time.svg")));
    folder.run("report out -o again");
    for name in ["report.html", "loss.svg", "front/1.toml"] {
        assert_eq!(folder.read(&format!("again/{name}")), folder.read(&format!("out/{name}")));
    }
}

#[test]
fn an_answer_that_is_within_a_limit_by_less_than_the_estimates_error_draws_a_warning() {
    let folder = with("code = { n = 64, k = 32 }\nensemble.size = 4");
    let sweep = format!("sweep spec.toml --vary hardware.cores=1 --max-loss 1 {QUICK}");
    let best = &folder.json(&sweep)["search"]["recommended"];
    for (limit, figure) in [("luts", "luts"), ("latency-us", "latency_us")] {
        for (times, warns) in [(1.05, true), (1.5, false)] {
            let most = (times * number(best, figure) * 1e3).round() / 1e3;
            let most = if limit == "luts" { most.round() } else { most };
            assert_eq!(
                folder.notes(&format!("{sweep} --max-{limit} {most}")).contains("--synth best"),
                warns
            );
        }
    }
}

#[test]
fn a_design_is_on_the_front_unless_another_is_nowhere_worse() {
    let folder = with("code = { n = 64, k = 32 }\nensemble.size = 4");
    let ranges = "--vary hardware.cores=1,4,5 --vary hardware.interleave=1,4 --vary code.construction=5g,ga --gain 0.01,1";
    let results = folder.json(&format!("sweep spec.toml {ranges} --max-loss 1 {QUICK}"));
    assert!(results["warnings"][0].as_str().unwrap().starts_with("8 of the combinations"));
    let figures = |design: &Value| {
        let interval_us = number(design, "interval_clocks") / number(design, "clock_mhz");
        [
            number(design, "luts"),
            number(design, "block_rams"),
            number(design, "latency_us"),
            interval_us,
            number(&design["loss_to_float"], "db"),
        ]
    };
    let (within, others): (Vec<_>, Vec<_>) =
        designs(&results).iter().partition(|design| design["within_limits"] == true);
    assert!(
        within.len() == 8
            && others.iter().all(|design| design["values"][0] == "0.01" && design["on_front"] == false)
    );
    for design in &within {
        let beats = |other: &&Value| {
            figures(other) != figures(design)
                && figures(other).iter().zip(figures(design)).all(|(a, b)| *a <= b)
        };
        assert_eq!(design["on_front"], !within.iter().any(beats));
        assert_eq!(design["on_front"], design["spec"].is_string());
    }
}

#[test]
fn a_checkpoint_gives_the_same_results_and_a_changed_one_is_refused() {
    for ranges in ["--size 2,8", "--size 2,8 --over code.a=40,50"] {
        let (folder, sweep) = (with(DCI), format!("sweep spec.toml {ranges} {QUICK}"));
        let mut first = folder.json(&format!("{sweep} --checkpoint kept.json"));
        let kept = folder.read("kept.json");
        assert_eq!(folder.json(&format!("{sweep} --checkpoint kept.json")), first);
        assert_eq!(folder.read("kept.json"), kept);
        let other = folder.json(&format!("{sweep} --checkpoint kept.json --seed 2"));
        assert!(other["points"] != first["points"] && folder.read("kept.json").len() > kept.len());
        assert_eq!(folder.json(&sweep)["points"], first["points"].take());

        let mut reordered: serde_json::Value = serde_json::from_str(&kept).unwrap();
        reordered.sort_all_objects();
        folder.write("kept.json", format!("{reordered:#}"));
        folder.run(&format!("{sweep} --checkpoint kept.json"));

        folder.write("kept.json", kept.replacen("\"frames\":", "\"frames\":1", 1));
        folder.refuses(&format!("{sweep} --checkpoint kept.json"), &["kept.json", "changed"]);
        folder.refuses(
            &format!("{sweep} --checkpoint spec.toml"),
            &["spec.toml", "not a whole polarperm sweep checkpoint"],
        );
    }
}

#[test]
fn synthesis_replaces_an_estimate_once_and_is_kept() {
    let folder = with("code = { n = 32, k = 16 }\nensemble.size = 1\nhardware.llrs_per_beat = 4");
    let sweep = format!("sweep spec.toml --vary hardware.lanes=2,16 --max-loss 1 --synth best {QUICK}");
    assert_eq!(folder.notes(&sweep).matches("synthesising").count(), 1);
    let output = folder.exits(0, &format!("{sweep} --json"));
    assert!(!String::from_utf8_lossy(&output.stderr).contains("synthesising"));
    let results: Value = serde_json::from_slice(&output.stdout).unwrap();
    let [small, large] = [0, 1].map(|index| &designs(&results)[index]);
    assert!(
        small["synthesized"] == true
            && large["synthesized"] == false
            && large["luts"] == large["estimate"]["luts"]
    );
    let error = number(&small["estimate"], "luts") / number(small, "luts") - 1.0;
    assert!(error != 0.0 && error.abs() < 0.3, "{small:#}");
}

#[test]
fn a_search_that_cannot_work_is_refused() {
    let folder = with(DCI);
    for (arguments, cause) in [
        ("spec.toml --vary cores=1,2", "did you mean hardware.cores"),
        ("spec.toml --vary hardware.cores", "expected section.key=values"),
        ("spec.toml --vary hardware.lanes=3,5", "no combination is a valid design"),
        ("spec.toml --vary ensemble.size=2,4 --size 8", "two ranges"),
        ("spec.toml --vary ensemble.step=1:0.1:60 --vary hardware.cores=1:16", "more than 4096 designs"),
        ("spec.toml --over hardware.cores=1,2", "use --vary"),
        ("spec.toml --over code.e=10", "code.e"),
        ("--over code.e=108", "only on a link"),
        ("--set code.n=32 --set code.k=8 --size 1 --max-slot-us 500", "needs a programmable decoder"),
    ] {
        folder.refuses(&format!("sweep {arguments}"), &[cause]);
    }
    let table =
        Folder::new().run(&format!("sweep --set code.n=32 --set code.k=8 --size 1 --max-luts 1 {QUICK}"));
    assert!(table.contains("No design is surely within"), "{table}");
}
