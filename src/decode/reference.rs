//! The float reference: the two algorithms of Kamenev, Kameneva, Kurmaev and Maevskiy, "Permutation Decoding of
//! Polar Codes" (2019), with branching and a CRC. It reads no schedule and spells out every rule again, so that it can
//! catch the other decoders' mistakes.

use std::collections::HashSet;

use super::fixed::Model;
use super::members::branching::Group;
use super::scaling::llr_statistics::DeficitCurve;
use super::scaling::scale_estimate::ScaleEstimator;
use super::scaling::scale_search;
use super::selection::counted::round_size;
use super::selection::gate::Bound;
use super::selection::guard::{GUARD_BITS, widened};
use super::{MAX_LLR, Member, Selection};
use crate::code::{Code, transform};
use crate::link::Check;
use crate::link::rnti::{self, CrcResult};

#[derive(Default)]
pub(crate) struct Decision {
    pub(crate) message: Vec<bool>,
    /// M: the sum of min(0, LLR) over the frozen bits, less the magnitudes that a branching member went against.
    pub(crate) metric: f64,
    pub(crate) winner: usize,
    pub(crate) accepted: bool,
    pub(crate) runs: usize,
    /// The one that the winner's CRC shows, on a DCI.
    pub(crate) rnti: Option<u16>,
}

fn f(a: f64, b: f64) -> f64 {
    a.signum() * b.signum() * a.abs().min(b.abs())
}

fn g(a: f64, b: f64, bit: bool) -> f64 {
    if bit { b - a } else { b + a }
}

/// Successive cancellation of the sub-code whose first index is `first`. Returns its codeword and its metric.
/// `decide` gives those of a sub-code that it decides at once, as it must a single bit.
fn descend(
    first: usize,
    y: &[f64],
    decide: &mut impl FnMut(usize, &[f64]) -> Option<(Vec<bool>, f64)>,
) -> (Vec<bool>, f64) {
    if let Some(decided) = decide(first, y) {
        return decided;
    }
    let half = y.len() / 2;
    let y_left: Vec<f64> = (0..half).map(|i| f(y[i], y[i + half])).collect();
    let (left, metric_left) = descend(first, &y_left, decide);
    let y_right: Vec<f64> = (0..half).map(|i| g(y[i], y[i + half], left[i])).collect();
    let (right, metric_right) = descend(first + half, &y_right, decide);
    let sums = (0..half).map(|i| left[i] ^ right[i]);
    (sums.chain(right.iter().copied()).collect(), metric_left + metric_right)
}

/// Plain SC: the codeword and its metric.
pub(crate) fn sc(code: &Code, y: &[f64]) -> (Vec<bool>, f64) {
    descend(0, y, &mut |index, y| match *y {
        [llr] if code.is_frozen(index) => Some((vec![false], llr.min(0.0))),
        [llr] => Some((vec![llr <= 0.0], 0.0)),
        _ => None,
    })
}

/// A branching member's pass, with `step` in the units of `y`.
fn branching_sc(
    code: &Code,
    forced: &[Check],
    widest: &[usize],
    group: Group,
    step: f64,
    y: &[f64],
) -> (Vec<bool>, f64) {
    let (Group { mut rank, mut size }, mut u) = (group, vec![false; y.len()]);
    descend(0, y, &mut |first, y| {
        let check = forced.iter().find(|check| check.index == first);
        let (bits, metric) = if y.len() == 1 && (code.is_frozen(first) || check.is_some()) {
            let bit = check.is_some_and(|check| check.value(&u));
            (vec![bit], if bit { -y[0] } else { y[0] }.min(0.0))
        } else if y.len() <= widest[first] && !(first..first + y.len()).any(|index| code.is_frozen(index)) {
            let mut bits: Vec<bool> = y.iter().map(|&llr| llr <= 0.0).collect();
            let weakest = (0..y.len()).min_by(|&a, &b| y[a].abs().total_cmp(&y[b].abs()))?;
            let half_steps = (2.0 * y[weakest].abs() / step).floor().min(64.0);
            let share = if half_steps % 2.0 == 0.0 { 0.5 } else { 0.375 } / (half_steps / 2.0).floor().exp2();
            let leave = if y.len() <= 4 { (size as f64 * share + 0.25) as usize } else { 0 };
            let leaves = rank >= size - leave;
            (rank, size) = if leaves { (rank - (size - leave), leave) } else { (rank, size - leave) };
            bits[weakest] ^= leaves;
            (bits, if leaves { -y[weakest].abs() } else { 0.0 })
        } else {
            return None;
        };
        u[first..first + y.len()].copy_from_slice(&bits);
        transform(&mut u[first..first + y.len()]);
        Some((bits, metric))
    })
}

/// One member's codeword, and what selection needs to know of it.
struct Word {
    bits: Vec<bool>,
    metric: f64,
    meets_gate: bool,
    crc: CrcResult,
}

impl Word {
    fn passes(&self) -> bool {
        self.meets_gate && self.crc.holds
    }
}

/// The first of the `members` whose word has the largest metric.
fn best(words: &[Word], members: impl Iterator<Item = usize>) -> Option<usize> {
    members.reduce(|best, member| if words[member].metric > words[best].metric { member } else { best })
}

/// The members whose `words` counted checks show to the CRC. It sorts them, as the other decoders do not.
fn shown(words: &[Word], checks: usize, round: usize, has_all: bool) -> Vec<usize> {
    let ends = (1..=words.len()).filter(|&end| end % round == 0 || (has_all && end == words.len()));
    let mut shown: Vec<usize> = ends.filter_map(|end| best(words, 0..end)).collect();
    let mut others: Vec<usize> = (0..words.len()).filter(|_| has_all).collect();
    others.sort_by(|&a, &b| (words[b].metric + 0.0).total_cmp(&(words[a].metric + 0.0)));
    shown.extend(others);
    let mut seen = HashSet::new();
    shown
        .into_iter()
        .filter(|&member| words[member].meets_gate && seen.insert(&words[member].bits))
        .take(checks)
        .collect()
}

/// The members' passes over one block, until one ends it. The decision's message is the winner's codeword.
fn decode_block(model: &Model, block: usize, llrs: &[f64]) -> Decision {
    let Model { link, members, selection, .. } = *model;
    let mut y = vec![0.0; link.code().n()];
    link.sent.iter().zip(llrs).for_each(|(&index, llr)| y[index] += llr.clamp(-MAX_LLR, MAX_LLR));
    // A bit that is known says nothing about the noise. If all are, they are hard decisions.
    let soft: f64 = y.iter().map(|llr| llr.abs()).filter(|&size| size < MAX_LLR).sum();
    let nonzero = y.iter().filter(|&&llr| llr != 0.0).count();
    let estimate =
        if soft > 0.0 { soft } else { nonzero as f64 * MAX_LLR } / ScaleEstimator::of(link).nominal;
    // The weak threshold at a scale, and the deficit by a link's curve or by a plain code's.
    let statistics = |scale: f64, is_close: bool| {
        let weak = (3.75 * scale).max(1.0 / MAX_LLR);
        let under = |knee: f64, magnitude: f64| (knee * weak - magnitude).max(0.0);
        let shortfall = |x: f64| match is_close {
            false => under(1.0, x),
            true => {
                [0.125, 0.25, 0.375, 0.5, 0.75, 1.0, 1.5].map(|knee| under(knee, x)).iter().sum::<f64>() / 4.0
            }
        };
        let unsent = (y.len() - link.observed()) as f64;
        let deficit = y.iter().map(|llr| shortfall(llr.abs())).sum::<f64>() - unsent * shortfall(0.0);
        let doubled = if is_close { DeficitCurve::close(link).doubled } else { 0 };
        (weak, deficit + deficit.min(doubled as f64 * weak))
    };
    let (mut scale, mut widest) = (estimate, f64::NEG_INFINITY);
    for trial in scale_search::float_trials().filter(|_| model.needs_scale()) {
        let (weak, deficit) = statistics(estimate * trial, true);
        let limit = weak * scale_search::allowance(link) as f64 / 4.0 - deficit;
        if limit < widest {
            break;
        }
        (scale, widest) = (estimate * trial, limit);
    }
    let (weak, deficit) = statistics(scale, link.standard.is_some());
    let meets = |bound: Bound, metric: f64| match bound {
        Bound::Any => true,
        Bound::Allowance(quarters) => -metric <= (weak * quarters as f64 / 4.0 - deficit) / 4.0,
    };
    link.shortened.iter().for_each(|&index| y[index] = MAX_LLR);

    let is_blank = nonzero < selection.fewest_nonzero(link);
    let margin = selection
        .guard()
        .map_or(f64::INFINITY, |guard| scale * widened(guard, link) as f64 / f64::from(1 << GUARD_BITS));
    let (mut words, mut winner, mut accepted) = (Vec::new(), 0, false);
    for Member { permutation, code, group, .. } in members.iter() {
        let (bits, metric) = match members.step_size() {
            None => sc(code, &permutation.permute(&y)),
            Some(step) => branching_sc(code, members.forced(), &members.widest, *group, step * scale, &y),
        };
        let bits = permutation.restore(&bits);
        let mut u = bits.clone();
        link.uncover(&mut u);
        let meets_gate =
            matches!(selection, Selection::Checked { gate, .. } if !is_blank && meets(gate, metric));
        words.push(Word { bits, metric, meets_gate, crc: link.check(block, &u) });

        let passing = best(&words, (0..words.len()).filter(|&member| words[member].passes()));
        winner = passing.or(best(&words, 0..words.len())).expect("there is a word");
        let metric = words[winner].metric;
        let is_shown = |(checks, crc)| {
            shown(&words, checks, round_size(crc), words.len() == members.len()).contains(&winner)
        };
        accepted = passing.is_some()
            && selection.checks().zip(link.crc).is_none_or(is_shown)
            && !words.iter().any(|other| other.crc.for_other_rnti && other.metric > metric + margin);
        if accepted && selection.stop(link).is_some_and(|stop| meets(stop, metric)) {
            break;
        }
    }
    let (runs, Word { bits, metric, .. }) = (words.len(), words.swap_remove(winner));
    Decision { message: bits, metric, winner, accepted, runs, rnti: None }
}

/// Decodes e LLRs with `model`'s link, members and CRC. Its number format and its votes play no part.
pub(crate) fn decode(model: &Model, llrs: &[f64]) -> Decision {
    let parts = (0..model.link.blocks.len()).zip(llrs.chunks(model.link.sent.len()));
    let blocks: Vec<Decision> = parts.map(|(block, llrs)| decode_block(model, block, llrs)).collect();
    let words: Vec<bool> = blocks.iter().flat_map(|block| &block.message).copied().collect();
    Decision {
        message: model.link.payload(&words),
        metric: blocks.iter().map(|block| block.metric).sum::<f64>() + 0.0,
        winner: blocks[0].winner,
        accepted: blocks.iter().all(|block| block.accepted),
        runs: blocks.iter().map(|block| block.runs).sum(),
        rnti: model.link.rnti_of_codeword(&words).map(rnti::from_bits),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::arbitrary::WIDE;
    use crate::decode::{Members, Nodes};
    use crate::ensemble::Permutation;
    use crate::link::Link;

    fn example(layers: &[[usize; 3]], llrs: &[f64]) -> Decision {
        let code = Code::from_frozen(8, &[0, 1, 2, 4]);
        let member =
            |layers: &[usize; 3]| Member::new(&code, Permutation::from_layers(layers), Nodes::Plain).unwrap();
        let (link, members) =
            (&Link::plain(&code, None), &Members::permuted(layers.iter().map(member).collect()));
        decode(&Model { link, members, selection: Selection::Best(None), format: WIDE }, llrs)
    }

    #[test]
    fn the_papers_worked_example() {
        let llrs = [-3.42, 2.97, 3.16, 1.45, 1.01, 0.32, 2.00, -6.12];
        let alone = example(&[[0, 1, 2]], &llrs);
        assert_eq!(alone.message, [true, false, true, true]);
        assert!((alone.metric + 3.48).abs() < 1e-9);
        let both = example(&[[0, 1, 2], [0, 2, 1]], &llrs);
        assert_eq!((both.message, both.winner), (vec![false, true, true, true], 1));
        assert!((both.metric + 2.46).abs() < 1e-9);
    }

    #[test]
    fn contradicting_infinite_llrs_give_a_finite_metric() {
        let mut llrs = [f64::INFINITY; 8];
        llrs[3] = f64::NEG_INFINITY;
        let decision = example(&[[0, 1, 2]], &llrs);
        assert_eq!((decision.message, decision.metric), (vec![false; 4], -MAX_LLR));
    }
}
