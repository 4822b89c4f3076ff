//! Selection among the frames of one vector. The rule is [`Selector`](super::Selector)'s; this module feeds it from words that hold a
//! lane in each bit.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, mask32x16, u32x16};

use super::early_stop::EarlyStop;
use crate::channel::BATCH;
use crate::simd::{Isa, lanes};

/// The words that permuted members have given so far, each with the lanes in which it was new.
#[derive(Default)]
pub(crate) struct SeenWords(Vec<(Vec<u64>, u64)>);

impl SeenWords {
    /// Adds `word` in the given `lanes`, and returns those in which it is new.
    pub(crate) fn insert(&mut self, word: &[u64], lanes: u64) -> u64 {
        let new = self.0.iter().fold(lanes, |new, (earlier, there)| match new & there {
            0 => new,
            both => new & (!both | differing(word, earlier)),
        });
        self.0.extend((new != 0).then(|| (word.to_vec(), new)));
        new
    }
}

/// The lanes in which two words differ.
fn differing(a: &[u64], b: &[u64]) -> u64 {
    a.iter().zip(b).fold(0, |any, (a, b)| any | (a ^ b))
}

/// Ends a turn whose cores gave the words in `turn`, and returns those of the `running` frames that end with it.
pub(crate) fn vote(
    stop: EarlyStop,
    votes: &mut [usize],
    turn: &[Vec<u64>],
    [earlier, best]: [&[u64]; 2],
    running: u64,
) -> u64 {
    let (is_new, mut agreeing) = (differing(earlier, best), [0; BATCH]);
    for word in turn {
        lanes(!differing(word, best) & running).for_each(|frame| agreeing[frame] += 1);
    }
    let ends = |&frame: &usize| stop.tally(&mut votes[frame], is_new >> frame & 1 == 1, agreeing[frame]);
    lanes(running).filter(ends).fold(0, |mask, frame| mask | 1 << frame)
}

/// What the selector comes to without a CRC: in the `running` lanes, lowers `best` to `keys`, which saturate at `cap`.
/// Returns the lanes that changed.
pub(crate) fn improve(isa: Isa, best: &mut [u32], keys: &[u32], cap: u32, running: u64) -> u64 {
    let mut wins = 0;
    dispatch!(isa.level, simd => {
        for (part, (best, keys)) in best.as_chunks_mut().0.iter_mut().zip(keys.as_chunks().0).enumerate() {
            let (old, new) = (u32x16::load_array_ref(simd, best), u32x16::load_array_ref(simd, keys).min(cap));
            let better = new.simd_lt(old) & mask32x16::from_bitmask(simd, running >> (16 * part));
            better.select(new, old).store_array(best);
            wins |= better.to_bitmask() << (16 * part);
        }
    });
    wins
}
