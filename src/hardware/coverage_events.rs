//! Events in branching and in selection that random frames seldom bring, so that the vectors can look for them.

use super::{counted_events, selection};
use crate::decode::fixed::Outcome;
use crate::decode::members::branching::WIDEST_BRANCHING_LEAF;
use crate::decode::members::sc::{f, g};
use crate::decode::schedule::{Leaf, Op, Step};
use crate::decode::selection::Limits;
use crate::design::Design;

/// The names of those that happen in a frame.
pub(super) fn in_frame(design: &Design, llrs: &[i32]) -> Vec<&'static str> {
    let (received, outcome) = (design.model().receive(llrs), design.model().decode(llrs));
    let mut events = counted_events::in_frame(design, received.limits, &outcome);
    if design.members.are_branching() {
        let ran = &outcome.candidates[..outcome.runs];
        events.extend(ran.iter().flat_map(|candidate| ties(design, &received.llrs, &candidate.word)));
    }
    if design.selection.is_checked() {
        events.extend(selection_events(design, selection::limits(design, &received), &outcome));
    }
    events
}

/// The LLRs and the bits of a leaf, in the pass that made `word` of `llrs`.
fn leaf(llrs: &[i32], word: &[bool], step: &Step, limit: i32) -> (Vec<i32>, Vec<bool>) {
    let half = llrs.len() / 2;
    if llrs.len() == 1 << step.level {
        return (llrs.to_vec(), word.to_vec());
    }
    let left: Vec<bool> = (0..half).map(|i| word[i] ^ word[half + i]).collect();
    let is_left = step.offset & half == 0;
    let child = |i: usize| {
        if is_left { f(llrs[i], llrs[half + i]) } else { g(llrs[i], llrs[half + i], left[i], limit) }
    };
    leaf(&(0..half).map(child).collect::<Vec<_>>(), if is_left { &left } else { &word[half..] }, step, limit)
}

/// Where a member turned the first of two equally weak bits of a rate-1 leaf.
fn ties(design: &Design, llrs: &[i32], word: &[bool]) -> Vec<&'static str> {
    let can_tie = |step: &&Step| {
        step.op == Op::Leaf(Leaf::Rate1) && (2..=WIDEST_BRANCHING_LEAF).contains(&(1 << step.level))
    };
    let tie = |step| {
        let (llrs, bits) = leaf(llrs, word, step, design.format.internal_max());
        let turned = (0..bits.len()).find(|&i| bits[i] != (llrs[i] <= 0))?;
        Some(match (turned, (turned + 1..bits.len()).find(|&i| llrs[i].abs() == llrs[turned].abs())?) {
            (0, 1) => "tie in a leaf's first pair",
            (2, 3) => "tie in a leaf's second pair",
            _ => "tie between a leaf's pairs",
        })
    };
    design.members[0].schedule.steps().iter().filter(can_tie).filter_map(tie).collect()
}

/// The cases of selection by a CRC that a frame met.
fn selection_events(
    design: &Design,
    limits: Limits,
    outcome: &Outcome,
) -> impl Iterator<Item = &'static str> + use<> {
    let members = outcome.candidates.iter().zip(design.members.iter());
    let holding = members.map(|(candidate, member)| {
        let holds = selection::crc_holds(design, &member.permutation.restore(&candidate.word));
        holds.then_some(i64::from(candidate.penalty))
    });
    let holding: Vec<Option<i64>> = holding.collect();
    let (ran, skipped) = holding.split_at(outcome.runs);
    let (penalty, has) = (i64::from(outcome.penalty), |penalty| ran.contains(&Some(penalty)));
    let is_beaten =
        outcome.candidates[..outcome.runs].iter().any(|candidate| candidate.penalty < outcome.penalty);
    let has_gate = selection::has_gate(design);
    let events = [
        ("stop before a better word", skipped.iter().flatten().any(|&later| later < penalty)),
        ("accepted over a better word", outcome.accepted && is_beaten),
        (
            "accepted over an accepted word",
            outcome.accepted && ran[..outcome.winner].iter().flatten().any(|&earlier| earlier <= limits.gate),
        ),
        (
            "beaten just past the stop",
            outcome.accepted && ran[..outcome.winner].contains(&Some(limits.stop.saturating_add(1))),
        ),
        ("at the gate", has_gate && has(limits.gate)),
        ("just past the gate", has_gate && has(limits.gate.saturating_add(1))),
        ("at the stop", has(limits.stop) && !skipped.is_empty()),
        ("just past the stop", has(limits.stop.saturating_add(1))),
        ("refused by the gate", has_gate && ran.iter().flatten().any(|&penalty| penalty > limits.gate)),
        ("late stop", outcome.runs > 1 && !skipped.is_empty()),
        ("no CRC holds", holding.iter().all(Option::is_none)),
    ];
    events.into_iter().filter_map(|(kind, is_met)| is_met.then_some(kind))
}
