//! From a block's LLRs to the clocks at which its turns end early, because none of their members can win. It is the
//! model of `rtl/selection/early_termination.v`.
//!
//! A member has lost once its penalty is past the gate and no less than that of an earlier member, since a penalty
//! only grows. Each core compares with the members that it has run itself. Results do not depend on any of this.

use crate::decode::fixed::Received;
use crate::decode::members::sc::cost;
use crate::decode::schedule::Op;
use crate::design::{Design, Hardware};
use crate::hardware::selection;

/// A member's penalty after each word that it takes.
fn penalties(design: &Design, member: usize, received: &Received) -> Vec<u32> {
    let (lanes, most) = (design.hardware.lanes, u64::from(design.format.penalty_max()));
    let (mut steps, mut penalties, mut sum) = (design.members[member].schedule.steps().iter(), Vec::new(), 0);
    design.model().run_watched(member, received, |llrs, bits| {
        // The last f or g on the way gives the leaf's LLRs, and each of its words adds its own cost.
        let way = steps.by_ref().take_while(|step| !matches!(step.op, Op::Leaf(_)));
        let words: usize = way.map(|step| super::clocks::words(step, lanes)).sum();
        penalties.resize(penalties.len() + words - llrs.len().div_ceil(lanes), sum as u32);
        for (llrs, bits) in llrs.chunks(lanes).zip(bits.chunks(lanes)) {
            sum = (sum + cost(llrs, bits)).min(most);
            penalties.push(sum as u32);
        }
    });
    penalties
}

/// For each turn of a block that ends after `runs` members, the clock of the word with which its last member loses,
/// counted from the turn's first word. Where no turn can be hopeless, there may be no entries.
pub(super) fn hopeless(design: &Design, block: &[i32], runs: usize) -> Vec<Option<usize>> {
    let (Hardware { cores, interleave, .. }, size) = (design.hardware, design.members.len());
    let (turns, received) = (runs.div_ceil(cores * interleave), design.model().receive(block));
    let limits = selection::limits(design, &received);
    if turns == 1 || !selection::has_gate(design) || limits.meets_gate(u32::MAX) {
        return Vec::new();
    }
    let mut least = vec![u64::MAX; cores];
    let turn = |turn: usize| {
        let (earlier, mut last) = (least.clone(), Some(0));
        for (slot, core) in (0..interleave).flat_map(|slot| (0..cores).map(move |core| (slot, core))) {
            // A short last turn is filled with the first members again.
            let penalties = penalties(design, ((turn * interleave + slot) * cores + core) % size, &received);
            let has_lost =
                |&penalty: &u32| !limits.meets_gate(penalty) && u64::from(penalty) >= earlier[core];
            let lost_at = penalties.iter().position(has_lost).map(|word| word * interleave + slot);
            last = last.zip(lost_at).map(|(last, lost_at)| lost_at.max(last));
            least[core] = least[core].min(penalties[penalties.len() - 1].into());
        }
        last
    };
    (0..turns).map(turn).collect()
}
