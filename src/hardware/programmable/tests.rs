//! Holds the stated clocks of the programmable decoder to its cycle model.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::clocks::{self, Clocks};
use super::frame_timing::{received, time_frames};
use super::slot::{self, CANDIDATES, ClockUse, PAYLOADS};
use super::{Decoder, Plan, early_termination};
use crate::channel::Signal;
use crate::design::{Control, Design};
use crate::hardware::frames::{Frame, Recipe};
use crate::hardware::selection;
use crate::link::nr::Channel;

#[test]
fn the_stated_latency_and_interval_are_those_of_frames_that_every_member_runs() {
    let specs = [
        "code.link = 'bch'",
        "code = { link = 'dci', a = 140, e = 1728 }\nensemble.size = 2\nhardware.bits_per_beat = 1",
        "code = { link = 'uci', a = 12, e = 300 }\nhardware = { cores = 3, interleave = 5, lanes = 8 }",
        "code = { link = 'uci', a = 400, e = 1200 }\nensemble.size = 16",
    ];
    for spec in specs {
        let design =
            Design::from_toml(&format!("selection = {{ checks = false, stop = false }}\n{spec}")).unwrap();
        assert_stated_clocks(&design, &received(&design, Signal::Noise, 0.0, 1, 5));
    }
}

#[test]
fn with_counted_checks_they_include_the_count_of_the_winners_rivals() {
    let design = Design::from_toml("code = { link = 'uci', a = 12, e = 300 }\nhardware.cores = 3").unwrap();
    let mut noise = received(&design, Signal::Noise, 0.0, 1, 48);
    noise.retain(|frame| design.model().decode(&frame.llrs).rivals_counted);
    assert_stated_clocks(&design, &noise[..5]);
}

fn assert_stated_clocks(design: &Design, frames: &[Frame]) {
    let (timing, title) = (Plan::new(design).timing(), design.title());
    let (apart, together) = (time_frames(design, &frames[..2], false), time_frames(design, frames, true));
    assert_eq!(apart[1].last - apart[1].first + 1, timing.latency_cycles, "{title}");
    assert_eq!(together[4].last - together[3].last, timing.interval_cycles, "{title}");
}

#[test]
fn a_slot_takes_the_stated_clocks_when_sorted_and_no_more_than_the_worst_in_any_order() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for keys in [
        "hardware.cores = 8",
        "ensemble.size = 16",
        "ensemble.size = 1\nhardware = { lanes = 64, interleave = 4, llrs_per_beat = 1, bits_per_beat = 1 }",
    ] {
        let design = Design::from_toml(&format!("code.link = 'bch'\n{keys}")).unwrap();
        let search = |payloads: [usize; 2], counts| -> Vec<Frame> {
            let sizes = payloads.into_iter().flat_map(|a| slot::levels(counts).map(move |level| (a, level)));
            let noise = |((a, level), seed)| {
                let design = design.for_control(slot::candidate(&design, a, level)).unwrap();
                received(&design, Signal::Noise, 0.0, seed, 1)
            };
            sizes.zip(1..).flat_map(noise).collect()
        };
        let clocks = |frames: &[Frame]| {
            let times = time_frames(&design, frames, true);
            times[times.len() - 1].last - times[0].first + 1
        };
        let slots = slot::slots(&design);
        assert_eq!(slots.iter().map(|slot| slot.candidates).collect::<Vec<_>>(), [44, 36, 22, 20]);
        for (slot, counts) in slots.iter().zip(CANDIDATES) {
            assert_eq!(clocks(&search([39, 60], counts)), slot.sorted.clocks, "{keys}");
            let mut frames = search([60, rng.random_range(PAYLOADS)], counts);
            frames.shuffle(&mut rng);
            let (shuffled, worst) = (clocks(&frames), slot.worst_clocks);
            assert!((worst * 3 / 4..=worst).contains(&shuffled), "{shuffled} of {worst}: {keys}");
        }
        let bch = time_frames(&design, &received(&design, Signal::Noise, 0.0, 1, 2), false)[1];
        assert_eq!(ClockUse::of_bch(&design).unwrap().clocks, bch.last - bch.first + 1, "{keys}");
    }
    let without = |keys| Design::from_toml(&format!("code.link = 'bch'\nhardware.{keys}")).unwrap();
    assert!(
        slot::slots(&without("max_e = 1727")).is_empty()
            && slot::slots(&without("links = ['bch']")).is_empty()
    );
}

#[test]
fn no_frame_takes_longer_than_the_bound() {
    for keys in ["", "hardware = { links = ['dci'], max_e = 1728, lanes = 8, bits_per_beat = 1 }"] {
        let spec = format!(
            "code = {{ link = 'dci', a = 40, e = 108 }}\nselection.stop = false\nensemble.size = 16\n{keys}"
        );
        let design = Design::from_toml(&spec).unwrap();
        let (plan, recipe) = (Plan::new(&design), Recipe { frames: 200, ..Recipe::default() });
        let mut frames: Vec<Frame> = plan.kit().frames(&design, recipe).collect();
        frames
            .iter_mut()
            .for_each(|frame| frame.control = frame.control.map(|word| word.with_bits(15 << 48)));
        let longest = time_frames(&design, &frames, false)
            .iter()
            .map(|times| times.last - times.control + 1)
            .max()
            .unwrap();
        assert!(
            (Clocks::bound(plan) / 4..=Clocks::bound(plan)).contains(&longest),
            "{longest} of {}",
            Clocks::bound(plan)
        );
    }
}

#[test]
fn a_control_word_gives_the_design_of_the_spec_with_its_link_and_size() {
    let built = Design::from_toml("code.link = 'bch'").unwrap();
    let specs = [
        (
            0x0004_1028_4601_00d8,
            "code = { link = 'dci', a = 40, e = 216, rnti = 0x4601 }\nensemble.size = 16",
        ),
        (0xab0f_200c_1234_012c, "code = { link = 'uci', a = 12, e = 300 }"),
        (0x0000_0020_0000_0360, "code.link = 'bch'\nensemble.size = 1"),
    ];
    for (word, spec) in specs {
        assert_eq!(
            built.for_control(Control::from(word)).unwrap().lock(),
            Design::from_toml(spec).unwrap().lock()
        );
    }
    assert!(built.for_control(Control::from(0x0000_0020_0000_0361)).is_none());
}

#[test]
fn a_control_word_gives_the_rntis_that_the_decoder_has_room_for() {
    let word = Control::from(0x0006_1028_4601_00d8).with_further(&[7, 0x4601, 9]);
    let any = word.with_bits(Control::ANY_RNTI);
    let listened = |keys: &str, word| {
        let design = Design::from_toml(&format!("code.link = 'bch'\n{keys}")).unwrap().for_control(word)?;
        Some(design.link.rntis?.to_string())
    };
    assert_eq!(listened("", word).unwrap(), "0x4601");
    assert_eq!(listened("hardware.rntis = 3", word).unwrap(), "[0x4601, 0x0007]");
    assert_eq!(listened("hardware.rntis = 8", word).unwrap(), "[0x4601, 0x0007, 0x0009]");
    assert_eq!((listened("", any), listened("hardware.rntis = 1", any)), (None, Some("\"any\"".to_owned())));
}

#[test]
fn the_shipped_vectors_lie_on_both_sides_of_the_guard_the_checks_and_a_blank_block() {
    let design = Design::from_toml("code.link = 'bch'\nhardware.rntis = 2").unwrap();
    let kit = Plan::new(&design).kit();
    let frames: Vec<Frame> = kit.frames(&design, kit.recipe(&design)).take(44).collect();
    // Whether some member's word passes the CRC, and whether the winner is accepted.
    let verdict = |kind| {
        let frame = frames.iter().find(|frame| frame.kind == kind).expect(kind);
        let design = design.for_control(frame.control.unwrap()).unwrap();
        let outcome = design.model().decode(&frame.llrs);
        (outcome.candidates.iter().any(|one| selection::crc_holds(&design, &one.word)), outcome.accepted)
    };
    let accepted = [
        "at the guard's margin",
        "for a further RNTI",
        "for any RNTI",
        "stop before a better word for another RNTI",
        "just not blank",
        "accepted with the last check",
        "accepted in a tie with a later word",
        "accepted behind a repeated word",
    ];
    let refused = [
        "just past the guard's margin",
        "just blank",
        "refused with no check left",
        "refused by a tie with an earlier word",
    ];
    assert_eq!((accepted.map(verdict), refused.map(verdict)), ([(true, true); 8], [(true, false); 4]));
}

#[test]
fn a_hopeless_turn_never_holds_the_winner_and_shortens_the_search() {
    let spec = "code = { link = 'dci', a = 40, e = 216 }\nhardware = { cores = 2, interleave = 5 }\nselection.gate = true";
    let design = Design::from_toml(spec).unwrap();
    let (mut frames, mut dropped) = (received(&design, Signal::Noise, 0.0, 1, 20), 0);
    frames.extend(received(&design, Signal::Codewords, -2.0, 1, 20));
    for Frame { llrs, .. } in &frames {
        let outcome = design.model().decode(llrs);
        let hopeless = early_termination::hopeless(&design, llrs, outcome.runs);
        assert_eq!(hopeless.get(outcome.winner / 10).copied().flatten(), None);
        dropped += hopeless.iter().flatten().count();
    }
    assert!(dropped >= 20, "{dropped} turns");

    let (timings, most) =
        (time_frames(&design, &frames[..20], false), Plan::new(&design).timing().latency_cycles);
    assert!(timings.iter().all(|times| !times.accepted));
    let latencies: Vec<usize> = timings[1..].iter().map(|times| times.last - times.first + 1).collect();
    assert!(latencies.iter().all(|&clocks| clocks <= most), "{latencies:?}");
    assert!(latencies.iter().sum::<usize>() < latencies.len() * most * 97 / 100, "{latencies:?} of {most}");
}

#[test]
fn no_block_is_shorter_than_what_a_hopeless_turn_reads() {
    let encoded = |channel: Channel| {
        let a = *channel.payloads().start();
        let link = crate::link::nr::Parameters { channel, a, e: *channel.frames(a).end(), rnti: 0 }.link();
        link.code().k() - link.parity_checks.len()
    };
    assert_eq!(Channel::ALL.map(encoded).into_iter().min(), Some(clocks::MIN_K));
}

#[test]
fn the_shipped_vectors_reach_the_last_boundary_of_the_standard() {
    let design = Design::from_toml("code.link = 'bch'").unwrap();
    let plan = Plan::new(&design);
    let size = |frame: Frame| frame.control.unwrap().size(&design);
    assert!(
        plan.kit()
            .frames(&design, plan.kit().recipe(&design))
            .map(size)
            .any(|size| size == (Some(Channel::Dci), 19, 96, 16))
    );
}
