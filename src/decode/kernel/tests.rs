//! Every kernel, on every instruction set that the machine has, against a scalar decoder.

use proptest::prelude::*;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::channel::{BATCH, Batch, Purpose, Signal, Source, word_of};
use crate::code::{Code, Snr, construction, transform};
use crate::decode::arbitrary::{self, Decoder, WIDE, seeded};
use crate::decode::output::Verdict;
use crate::decode::{EarlyStop, Format, Member, Members, Nodes, Selection, reference};
use crate::ensemble::Permutation;
use crate::link::Link;
use crate::simd::Isa;

fn noisy(link: &Link, snr_db: f64, seed: u64) -> Batch {
    let mut batch = Batch::new(link);
    let has_neighbours = link.rntis.as_ref().is_some_and(|rntis| !rntis.neighbours().is_empty());
    let signal = if has_neighbours && seed.is_multiple_of(2) { Signal::Neighbour } else { Signal::Codewords };
    Source::new(link, Snr::from_db(snr_db), seed, Purpose::Simulation).sending(signal).fill(0, &mut batch);
    batch
}

fn change(batch: &mut Batch, frames: std::ops::Range<usize>, change: impl Fn(f32) -> f32) {
    for (frame, index) in
        frames.flat_map(|frame| (0..batch.sent.len()).map(move |index| (frame, index))).collect::<Vec<_>>()
    {
        batch.set_llr(frame, index, change(batch.llr(frame, index)));
    }
}

prop_compose! {
    fn formats()(
        channel_bits in prop_oneof![3 => 2..=8u32, 1 => 2..=16u32],
        extra in 0..3u32,
        fraction_bits in 0..10u32,
        metric_bits in prop_oneof![1..=9u32, 15..=32u32],
        gain in prop_oneof![Just(1.0), Just(0.125), Just(0.1), 0.05..3.0],
        scale_up: bool,
    ) -> Format {
        let (fraction_bits, internal_bits) = (fraction_bits % channel_bits, (channel_bits + extra).min(16));
        Format { channel_bits, fraction_bits, internal_bits, metric_bits, gain, scale_up }
    }
}

/// The list decoder of the textbook: every path copied whole, and every LLR computed afresh. Gives the word of a link's
/// first block, and whether it passes the checks.
fn plain_list(link: &Link, size: usize, frame: &[f64]) -> (Vec<bool>, bool) {
    let (code, mut y) = (link.code(), vec![0.0; link.code().n()]);
    link.sent.iter().zip(frame).for_each(|(&index, llr)| y[index] += llr);
    link.shortened.iter().for_each(|&index| y[index] = 1e9);
    fn llr(y: &[f64], u: &[bool]) -> f64 {
        let half = y.len() / 2;
        if half == 0 {
            return y[0];
        }
        let pairs = y.iter().zip(&y[half..]);
        if u.len() < half {
            return llr(&pairs.map(|(a, b)| (a * b).signum() * a.abs().min(b.abs())).collect::<Vec<_>>(), u);
        }
        let mut left = u[..half].to_vec();
        transform(&mut left);
        llr(
            &pairs.zip(left).map(|((a, b), bit)| if bit { b - a } else { b + a }).collect::<Vec<_>>(),
            &u[half..],
        )
    }
    let mut paths = vec![(0.0f64, Vec::new())];
    for index in 0..code.n() {
        let mut next = Vec::new();
        for (penalty, u) in &paths {
            let llr = llr(&y, u);
            let forced =
                link.parity_checks.iter().find(|check| check.index == index).map(|check| check.value(u));
            for bit in [false, true] {
                if forced.map_or(!(bit && code.is_frozen(index)), |forced| bit == forced) {
                    next.push((penalty + if bit { llr } else { -llr }.max(0.0), [&u[..], &[bit]].concat()));
                }
            }
        }
        next.sort_by(|a, b| a.0.total_cmp(&b.0));
        next.truncate(size);
        paths = next;
    }
    let passing = paths.iter().position(|(_, u)| {
        let mut carrier = u.clone();
        if link.systematic {
            transform(&mut carrier);
        }
        link.check(0, &carrier).holds
    });
    let mut word = paths.swap_remove(passing.unwrap_or(0)).1;
    transform(&mut word);
    (word, passing.is_some())
}

/// Checks `decoder`'s kernel in `format` against the model, on frames at `snr_db` and on hard ones.
fn check_fixed(
    decoder: &Decoder,
    format: Format,
    stop: Option<(usize, usize)>,
    snr_db: f64,
    seed: u64,
) -> Result<(), TestCaseError> {
    let (link, model) =
        (&decoder.link, decoder.model(format, stop.map(|(cores, votes)| EarlyStop { cores, votes })));
    let mut batch = noisy(link, snr_db, seed);
    // Magnitudes that are spread widely take the scale search to its lower trials.
    change(&mut batch, 45..55, |llr| llr * llr.abs().powi(3) / 30.0);
    // Rounding ties, zeros and full scale.
    let half_step = (0.5 / format.scale()) as f32;
    change(&mut batch, 10..40, |llr| (llr / half_step).round() * half_step);
    change(&mut batch, 40..41, |_| 0.0);
    // Weak blocks, and blocks with about as few values as are not blank.
    change(&mut batch, 55..58, |llr| llr.signum() * 2.0 * half_step);
    for (frame, index) in
        (58..61).flat_map(|frame| (link.k() + frame - 59..link.e()).map(move |index| (frame, index)))
    {
        batch.set_llr(frame, index, 0.0);
    }
    change(&mut batch, 41..45, |llr| llr * 1e30);
    let quantized =
        |frame| batch.frame(link, frame).llrs.iter().map(|&llr| format.quantize(llr)).collect::<Vec<_>>();
    let expected: Vec<_> = (0..BATCH).map(|frame| model.decode(&quantized(frame))).collect();
    let mut counts = Vec::new();
    for isa in Isa::available() {
        let (mut kernel, mut saturated) = (Ensemble::fixed(isa, &model), Saturated::default());
        kernel.decode(&noisy(link, 0.0, 0), None);
        let found = kernel.decode(&batch, Some(&mut saturated));
        counts.push(saturated);
        if let Some(mut queue) = Queue::new(isa, &model) {
            // Its lanes are given out in other ways to one frame, to a few and to many.
            for frames in (0..BATCH).map(|frame| frame..frame + 1).chain([1..4, 4..9, 0..BATCH]) {
                let mut channel: Vec<i16> =
                    frames.clone().flat_map(quantized).map(|value| value as i16).collect();
                let full = format.channel_max() as i16;
                channel.iter_mut().filter(|value| **value == -full).for_each(|value| *value = i16::MIN);
                let mut messages = vec![false; frames.len() * link.k()];
                let mut verdicts = vec![Verdict::default(); frames.len()];
                queue.decode(&mut &channel[..], &mut messages, &mut verdicts);
                for ((outcome, message), found) in
                    expected[frames].iter().zip(messages.chunks(link.k())).zip(verdicts)
                {
                    prop_assert_eq!(
                        (message, found.winner, found.penalty),
                        (&outcome.message[..], outcome.winner, outcome.penalty)
                    );
                    prop_assert_eq!(
                        (found.runs, found.checks, !found.refused, found.rnti),
                        (outcome.runs, outcome.checks, outcome.accepted, outcome.rnti)
                    );
                }
            }
        }
        let payload = link.payload(&found.words);
        for (frame, outcome) in expected.iter().enumerate() {
            prop_assert_eq!(&word_of(&payload, frame), &outcome.message, "{}", isa.name);
            prop_assert_eq!(
                (found.verdict(frame).winner, found.penalties[frame]),
                (outcome.winner, outcome.penalty)
            );
            prop_assert_eq!((found.runs[frame], found.checks[frame]), (outcome.runs, outcome.checks));
            prop_assert_eq!(found.accepted >> frame & 1 == 1, outcome.accepted);
            if link.standard.is_none() {
                prop_assert_eq!(found.saturated >> frame & 1 == 1, outcome.penalty == format.penalty_max());
            }
        }
    }
    prop_assert!(counts.iter().all(|count| *count == counts[0]));
    Ok(())
}

fn nodes(fast: bool) -> Nodes {
    if fast { Nodes::Fast } else { Nodes::Plain }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_fixed_kernels_are_bit_exact(
        m in 2..=8usize, size in 1..=7usize, fast: bool, seed: u64, format in formats(), snr_db in -4.0..8.0,
        stop in proptest::option::of((1..=3usize, 1..=4usize)),
    ) {
        check_fixed(&Decoder::new(m, size, nodes(fast), seed), format, stop, snr_db, seed)?;
    }

    #[test]
    fn on_links_and_with_branching_the_fixed_kernels_are_bit_exact(
        size in prop_oneof![12 => 1..=9usize, 3 => 1..=70usize, 1 => Just(256)], fast: bool, seed: u64, format in formats(),
        narrower in 0..4u32, bler in 0.05..0.9, stop in proptest::option::of((1..=3usize, 1..=4usize)),
    ) {
        let decoder = Decoder::any(size, nodes(fast), seed);
        prop_assume!(decoder.link.code().n() * size <= 1 << 14);
        let narrower = decoder.link.standard.map_or(0, |_| narrower);
        let format = Format { internal_bits: format.internal_bits.saturating_sub(narrower).max(2), ..format };
        check_fixed(&decoder, format, stop, decoder.link.estimated_snr(bler), seed)?;
    }

    #[test]
    fn on_integers_the_float_kernel_is_the_wide_model(m in 2..=8usize, size in 1..=5usize, seed: u64) {
        let decoder = Decoder::new(m, size, Nodes::Fast, seed);
        let (mut batch, model) = (noisy(&decoder.link, 1.0, seed), decoder.model(WIDE, None));
        change(&mut batch, 0..BATCH, |llr| (llr * 2.0).round());
        let integers = |frame| batch.frame(&decoder.link, frame).llrs.iter().map(|&llr| llr as i32).collect::<Vec<_>>();
        let expected: Vec<_> = (0..BATCH).map(|frame| model.decode(&integers(frame))).collect();
        for isa in Isa::available() {
            let mut kernel = Ensemble::float(isa, &model);
            let found = kernel.decode(&batch, None);
            for (frame, outcome) in expected.iter().enumerate() {
                prop_assert_eq!(word_of(&found.words, frame), decoder.link.encode(&outcome.message), "{}", isa.name);
                prop_assert_eq!(found.verdict(frame).winner, outcome.winner);
                prop_assert_eq!(f32::from_bits(found.penalties[frame]), outcome.penalty as f32);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn on_noise_the_float_kernel_decides_as_the_reference(size in 1..=20usize, fast: bool, seed: u64) {
        let decoder = Decoder::any(size, nodes(fast), seed);
        let (link, model) = (&decoder.link, decoder.model(WIDE, None));
        // Punctured bits tie, and so do the words of a permutation that decides on them.
        prop_assume!(decoder.members.are_branching() || link.rate_matching() != "puncturing");
        let mut batch = noisy(link, link.estimated_snr(0.5), seed);
        change(&mut batch, 0..8, |llr| llr * llr.abs() / 4.0);
        let expected: Vec<_> = (0..BATCH).map(|frame| reference::decode(&model, &batch.frame(link, frame).llrs)).collect();
        for isa in Isa::available() {
            let mut kernel = Ensemble::float(isa, &model);
            let found = kernel.decode(&batch, None);
            for (frame, expected) in expected.iter().enumerate() {
                prop_assert_eq!(&word_of(&link.payload(&found.words), frame), &expected.message);
                prop_assert_eq!((found.accepted >> frame & 1 == 1, found.runs[frame]), (expected.accepted, expected.runs));
                prop_assert!((f64::from(f32::from_bits(found.penalties[frame])) + expected.metric).abs() < 1e-3);
            }
        }
    }

    #[test]
    fn the_list_kernel_is_the_textbooks(m in 2..=6usize, size in prop_oneof![1..=8usize, 1..=MAX_LIST], is_plain: bool, seed: u64) {
        let link = if is_plain { Decoder::new(m, 1, Nodes::Plain, seed).link } else { arbitrary::link(&mut ChaCha8Rng::seed_from_u64(seed)) };
        prop_assume!(link.code().n() * size <= 4096 && link.blocks.len() == 1);
        let batch = noisy(&link, link.estimated_snr(0.7), seed);
        let expected: Vec<_> = (0..16).map(|frame| plain_list(&link, size, &batch.frame(&link, 4 * frame).llrs)).collect();
        for isa in Isa::available() {
            let mut list = List::new(isa, &link, size);
            let found = list.decode(&batch, BATCH);
            for (frame, (word, passes)) in expected.iter().enumerate() {
                prop_assert_eq!(&word_of(&found.words, 4 * frame), word, "{}", isa.name);
                prop_assert_eq!(found.accepted >> (4 * frame) & 1 == 1, *passes && !is_plain);
            }
        }
    }
}

#[test]
fn a_list_that_holds_every_word_is_maximum_likelihood() {
    for (n, k) in [(8, 4), (16, 5), (32, 6), (64, 3), (4, 4)] {
        let link = Link::plain(&construction::nr(n, k), None);
        let words: Vec<_> = (0..1 << k)
            .map(|value| link.encode(&(0..k).map(|bit| value >> bit & 1 == 1).collect::<Vec<_>>()))
            .collect();
        let (batch, mut list) = (noisy(&link, -6.0, 1), List::new(Isa::best(), &link, 1 << k));
        let found = list.decode(&batch, BATCH);
        for frame in 0..BATCH {
            let llrs = batch.frame(&link, frame).llrs;
            let cost = |word: &[bool]| {
                word.iter().zip(&llrs).filter(|(bit, _)| **bit).map(|(_, llr)| llr).sum::<f64>()
            };
            assert_eq!(
                Some(&word_of(&found.words, frame)),
                words.iter().min_by(|a, b| cost(a).total_cmp(&cost(b)))
            );
        }
    }
}

#[test]
fn saturation_is_counted_value_by_value() {
    // With bits 0, 1 and 2 frozen, g adds (a + c, b + d) and then those two.
    let code = Code::from_frozen(4, &[0, 1, 2]);
    let members =
        Members::permuted(vec![Member::new(&code, Permutation::identity(2), Nodes::Plain).unwrap()]);
    let format = Format { channel_bits: 4, fraction_bits: 0, internal_bits: 4, metric_bits: 2, ..WIDE };
    let link = Link::plain(&code, None);
    let mut batch = Batch::new(&link);
    for (frame, llrs) in [[9.0, 7.4, 1.0, 0.0], [-3.0, 0.0, 3.0, 0.0]].iter().enumerate() {
        (0..4).for_each(|index| batch.set_llr(frame, index, llrs[index]));
    }
    let model = crate::decode::fixed::Model {
        link: &link,
        members: &members,
        selection: Selection::Best(None),
        format,
    };
    let (mut kernel, mut saturated) = (Ensemble::fixed(Isa::best(), &model), Saturated::default());
    assert_eq!(kernel.decode(&batch, Some(&mut saturated)).saturated, 0b10);
    assert_eq!(saturated, Saturated { channel: [1, 256], g: [2, 256], metric: [1, 64] });
}
