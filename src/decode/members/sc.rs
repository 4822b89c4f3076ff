//! The arithmetic of successive cancellation in fixed point: min-sum f and g, and the decisions at the leaves.

use super::schedule::Leaf;
use crate::code::transform;

/// The min-sum check node.
pub(crate) fn f(a: i32, b: i32) -> i32 {
    a.signum() * b.signum() * a.abs().min(b.abs())
}

/// The variable node, saturating at ±`limit`.
pub(crate) fn g(a: i32, b: i32, bit: bool, limit: i32) -> i32 {
    (if bit { b - a } else { b + a }).clamp(-limit, limit)
}

/// Decides a leaf's `bits` from its `llrs`, and returns what it adds to the penalty.
pub(crate) fn decide(leaf: Leaf, llrs: &[i32], bits: &mut [bool]) -> u64 {
    match leaf {
        Leaf::Rate0 => bits.fill(false),
        Leaf::Repetition => bits.fill(llrs.iter().sum::<i32>() <= 0),
        Leaf::Rate1 | Leaf::Parity => bits.iter_mut().zip(llrs).for_each(|(bit, &llr)| *bit = llr <= 0),
    }
    if leaf == Leaf::Parity && bits.iter().fold(false, |odd, &bit| odd ^ bit) {
        bits[weakest(llrs)] ^= true;
    }
    cost(llrs, bits)
}

/// The first of the least magnitudes.
pub(super) fn weakest(llrs: &[i32]) -> usize {
    (0..llrs.len()).min_by_key(|&index| llrs[index].abs()).expect("a leaf has bits")
}

/// The magnitudes that `bits` contradict.
pub(crate) fn cost(llrs: &[i32], bits: &[bool]) -> u64 {
    let contradicted = llrs.iter().zip(bits).filter(|&(&llr, &bit)| bit != (llr <= 0));
    contradicted.map(|(llr, _)| u64::from(llr.unsigned_abs())).sum()
}

/// Turns a word that SC has decided so far back into u. It holds the codeword of each of the largest whole nodes.
pub(crate) fn undo_partial_sums<T: Copy + std::ops::BitXorAssign>(mut word: &mut [T]) {
    while let Some(level) = word.len().checked_ilog2() {
        let node;
        (node, word) = word.split_at_mut(1 << level);
        transform(node);
    }
}
