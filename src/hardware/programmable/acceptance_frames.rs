//! Frames of the golden vectors that try what decides whether a word is accepted: RNTIs and their guard, counted
//! checks, blank blocks, and values too small for the cores.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::Options;
use super::stimulus::{FULL_SCALE, frame, word};
use crate::channel::{Purpose, Source};
use crate::code::Snr;
use crate::decode::selection::guard::Margin;
use crate::design::{Control, Design};
use crate::hardware::frames::{Frame, covering_frames};
use crate::hardware::{counted_events, selection};
use crate::link::nr::Channel::{self, Dci, Uci};
use crate::link::nr::Parameters;
use crate::link::rnti::{self, RNTI_BITS};

/// Short codes with no repeated bit: one whose CRC many wrong words pass, and one with close neighbours for other RNTIs.
const SHORT_CRC: (Channel, usize, usize) = (Uci, 12, 28);
const CLOSE_NEIGHBOURS: (Channel, usize, usize) = (Dci, 46, 108);
/// The size at which a lone 1 gives the least estimate of a scale.
const HIGHEST_RATE: (Channel, usize, usize) = (Uci, 1012, 1024);
/// Above any decoder's, so that all its members run.
const ALL_MEMBERS: u32 = 15;
const BLANK_TRIES: usize = 32;
const PAIR_TRIES: usize = 4096;

/// The same frame in so few levels that it is scaled up, and that penalties tie.
fn coarse(frame: Frame, largest: i32) -> Frame {
    let peak = frame.llrs.iter().map(|llr| llr.abs()).fold(1, i32::max);
    let llrs =
        frame.llrs.iter().map(|llr| llr.signum() * ((llr.abs() * largest + peak - 1) / peak)).collect();
    Frame { llrs, kind: if largest == 1 { "hard decisions" } else { "small values" }, ..frame }
}

/// The same frame with a control word that has its RNTI, but for the bits of `change`, in this `place` among others.
fn listening(design: &Design, frame: Frame, place: usize, change: u16, rng: &mut ChaCha8Rng) -> Frame {
    let mut rntis: Vec<u16> = (0..design.control_rntis()).map(|_| rng.random()).collect();
    let listed = |control: Control| {
        rntis[place] = control.first_rnti() ^ change;
        control.with_first(rntis[0]).with_further(&rntis[1..])
    };
    Frame { control: frame.control.map(listed), ..frame }
}

/// The same frame with a control word that asks for any RNTI.
fn for_any(frame: Frame) -> Frame {
    Frame { control: frame.control.map(|control| control.with_bits(Control::ANY_RNTI)), ..frame }
}

/// A frame at random, now and then made coarse, or heard for other RNTIs than the one that it was sent to.
pub(super) fn varied(design: &Design, frame: Frame, rng: &mut ChaCha8Rng) -> Frame {
    let place = rng.random_range(0..design.control_rntis());
    let change = u16::from(rng.random_ratio(1, 6)) << rng.random_range(0..RNTI_BITS);
    let frame = listening(design, frame, place, change, rng);
    match rng.random_range(0..8) {
        0 => coarse(frame, rng.random_range(1..=7)),
        1 if design.hardware.rntis().is_some() => for_any(frame),
        _ => frame,
    }
}

/// DCIs for an RNTI one bit from the control word's, in which our nearest word is worse by the guard's margin, and by
/// one LSB more. Only the bits in which the two words differ are weak.
fn around_the_margin(design: &Design, control: Control, rng: &mut ChaCha8Rng) -> Vec<Frame> {
    let (Some(own), message) = (design.link.standard, Vec::from_iter((0..design.k()).map(|_| rng.random())))
    else {
        return Vec::new();
    };
    let ours = design.link.encode(&message);
    let differing = |bit: usize| {
        let theirs = Parameters { rnti: own.rnti ^ 1 << bit, ..own }.link().encode(&message);
        (0..ours.len()).filter(|&index| ours[index] != theirs[index]).collect::<Vec<_>>()
    };
    let weak = (0..RNTI_BITS).map(differing).min_by_key(Vec::len).unwrap_or_default();
    let llrs = |strong: i32, against: usize| {
        let mut towards_ours = vec![strong; ours.len()];
        for (place, &index) in weak.iter().enumerate() {
            towards_ours[index] = -(((against + place) / weak.len()) as i32);
        }
        towards_ours.iter().zip(&ours).map(|(&llr, &bit)| if bit { -llr } else { llr }).collect::<Vec<i32>>()
    };
    let mut strengths = (1..design.format.channel_bits).map(|bits| (1 << bits) - 1);
    let Some(strong) = strengths.find(|&strong| design.model().receive(&llrs(strong, 0)).scale.shift == 0)
    else {
        return Vec::new();
    };
    let beyond = |(kind, excess): (&'static str, u64)| {
        let margin =
            |against| selection::limits(design, &design.model().receive(&llrs(strong, against))).guard;
        let Margin::Lsbs(least) = margin(0) else { return None };
        let is_exact = |&against: &usize| matches!(margin(against), Margin::Lsbs(lsbs) if against as u64 == lsbs + excess);
        let against = (least as usize / 2..=(2 * least as usize + 1).min(weak.len() * strong as usize))
            .find(is_exact)?;
        Some(Frame { llrs: llrs(strong, against), kind, sent: None, control: Some(control) })
    };
    [("at the guard's margin", 0), ("just past the guard's margin", 1)]
        .into_iter()
        .filter_map(beyond)
        .collect()
}

/// A DCI whose second member finds the word that was sent, heard for the RNTI of the first member's wrong word. The guard
/// would refuse that word, had it not ended the block already. `design` has two members.
fn before_a_better_word(design: &Design, control: Control, rng: &mut ChaCha8Rng) -> Option<Frame> {
    let (link, model) = (&design.link, design.model());
    let source = Source::new(link, Snr::from_db(link.estimated_snr(0.5)), rng.random(), Purpose::Vectors);
    source.frames().take(PAIR_TRIES).find_map(|noisy| {
        let frame = Frame::given(design, &noisy.llrs);
        let [wrong, sent] = <[_; 2]>::try_from(model.decode(&frame.llrs).candidates).ok()?;
        let mut u = wrong.word.clone();
        link.uncover(&mut u);
        let is_found = link.check(0, &u).for_other_rnti
            && selection::crc_holds(design, &sent.word)
            && model.receive(&frame.llrs).limits.guard.is_exceeded(wrong.penalty, sent.penalty);
        let control = Some(control.with_first(rnti::from_bits(link.rnti_bits(&u))));
        is_found.then_some(Frame { kind: "stop before a better word for another RNTI", control, ..frame })
    })
}

/// Up to `most` frames, for the options that the decoder has and the sizes that are built in.
pub(super) fn cases(design: &Design, most: usize, rng: &mut ChaCha8Rng) -> Vec<Frame> {
    let (has, mut frames) = (Options::of(design), Vec::new());
    let mut sized = |(channel, a, e), log_size| {
        let control = word(channel, a, e, log_size, rng);
        design.for_control(control).map(|design| (design, control))
    };
    let [short, dci] = [SHORT_CRC, CLOSE_NEIGHBOURS].map(|size| sized(size, ALL_MEMBERS));
    let highest = sized(HIGHEST_RATE, 2);
    let pair = sized(CLOSE_NEIGHBOURS, 1).filter(|(link, _)| has.guard && link.members.len() == 2);

    if let Some((link, control)) = &dci {
        frames.extend(around_the_margin(link, *control, rng));
        let mut heard = |place, change, kind| {
            let clean = frame(design, *control, Some(FULL_SCALE), None, rng);
            Frame { kind, ..listening(design, clean, place, change, rng) }
        };
        frames.push(heard(0, 0x8000, "for a neighbour RNTI"));
        frames.extend((1..design.control_rntis()).map(|place| heard(place, 0, "for a further RNTI")));
        frames.extend(has.rntis.then(|| for_any(heard(0, 0xffff, "for any RNTI"))));
    }
    frames.extend(pair.and_then(|(link, control)| before_a_better_word(&link, control, rng)));
    if let Some((link, control)) = short.as_ref().or(dci.as_ref()) {
        let erased = counted_events::nearly_blank(link, 1, BLANK_TRIES, rng);
        frames.extend(erased.into_iter().map(|(kind, llrs)| Frame {
            llrs,
            kind,
            sent: None,
            control: Some(*control),
        }));
    }
    if has.scale_up {
        for ((_, control), largest) in dci.iter().chain(&short).zip([1, 3]) {
            frames.push(coarse(frame(design, *control, None, None, rng), largest));
        }
        frames.extend(highest.map(|(link, control)| {
            let llrs = (0..link.e()).map(|index| -i32::from(index == 0)).collect();
            Frame { llrs, kind: "one least value", sent: None, control: Some(control) }
        }));
    }
    // Each size gets an equal share of the frames that are left.
    let searched: Vec<_> = short.iter().chain(&dci).filter(|_| has.checks || has.guard).collect();
    for (&(link, control), sizes_left) in searched.iter().zip((1..=searched.len()).rev()) {
        let noisy = (0..).map(|number| {
            let noisy = frame(design, *control, None, None, rng);
            if number % 2 == 0 { noisy } else { coarse(noisy, 3) }
        });
        frames.extend(covering_frames(link, noisy, most.saturating_sub(frames.len()).div_ceil(sizes_left)));
    }
    frames.truncate(most);
    frames
}
