//! Between frames that lie one after another, as users have them, and a frame in each lane.

use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32};

use crate::simd::{Row, TILE};

/// Interleaves the bytes of `a` and `b` within each half, which is one instruction for each result.
#[inline(always)]
fn zip_halves<S: Simd>(a: u8x32<S>, b: u8x32<S>) -> [u8x32<S>; 2] {
    let ((a0, a1), (b0, b1)) = (a.split(), b.split());
    [a0.zip_low(b0).combine(a1.zip_low(b1)), a0.zip_high(b0).combine(a1.zip_high(b1))]
}

/// One perfect shuffle. Four of them transpose the 16 by 16 bytes in each half.
#[inline(always)]
fn shuffle<S: Simd>(vectors: [u8x32<S>; TILE]) -> [u8x32<S>; TILE] {
    let mut shuffled = vectors;
    for index in 0..TILE / 2 {
        [shuffled[2 * index], shuffled[2 * index + 1]] =
            zip_halves(vectors[index], vectors[index + TILE / 2]);
    }
    shuffled
}

/// Gives each lane of `rows` the record that starts at its tile in `starts`.
#[inline(always)]
pub(super) fn to_lanes<S: Simd>(simd: S, tiles: &[[u8; TILE]], starts: &[usize; 64], rows: &mut [Row]) {
    let rows = rows.as_chunks_mut::<TILE>().0;
    if starts.iter().all(|&start| start == starts[0]) {
        for (row, &byte) in rows.as_flattened_mut().iter_mut().zip(tiles[starts[0]..].as_flattened()) {
            row.store(fearless_simd::u8x64::splat(simd, byte));
        }
        return;
    }
    for (half, starts) in starts.as_chunks::<32>().0.iter().enumerate() {
        let records = starts.map(|start| &tiles[start..][..rows.len()]);
        for (tile, rows) in rows.iter_mut().enumerate() {
            let mut vectors = [u8x32::splat(simd, 0); TILE];
            for (lane, vector) in vectors.iter_mut().enumerate() {
                *vector = u8x16::load_array_ref(simd, &records[lane][tile])
                    .combine(u8x16::load_array_ref(simd, &records[TILE + lane][tile]));
            }
            for (row, vector) in rows.iter_mut().zip(shuffle(shuffle(shuffle(shuffle(vectors))))) {
                vector.store_array(row.half_mut(half));
            }
        }
    }
}

/// Words that hold a lane in each bit, cut into bytes so that one lane's bits can be taken many at a time.
#[derive(Clone, Default)]
pub(crate) struct Planes([Vec<u8>; 8]);

impl Planes {
    #[inline(always)]
    pub(crate) fn fill(&mut self, words: impl ExactSizeIterator<Item = u64>) {
        let count = words.len();
        let mut planes = self.0.each_mut().map(|plane| {
            plane.resize(count, 0);
            &mut plane[..count]
        });
        for (index, word) in (0..count).zip(words) {
            planes.iter_mut().zip(word.to_le_bytes()).for_each(|(plane, byte)| plane[index] = byte);
        }
    }

    /// Copies the bits of `lane` in the words from number `first` on.
    #[inline(always)]
    pub(crate) fn take(&self, lane: usize, first: usize, bits: &mut [bool]) {
        let (plane, mask) = (&self.0[lane / 8][first..][..bits.len()], 1 << (lane % 8));
        let ((whole, rest), (bytes, last_bytes)) = (bits.as_chunks_mut::<8>(), plane.as_chunks::<8>());
        whole.iter_mut().zip(bytes).for_each(|(bits, bytes)| *bits = bytes.map(|byte| byte & mask != 0));
        rest.iter_mut().zip(last_bytes).for_each(|(bit, byte)| *bit = byte & mask != 0);
    }
}
