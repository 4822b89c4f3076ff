//! Rate recovery of one block in the 16 frames of a batch's group, with a frame in each lane.

use fearless_simd::{Simd, f32x16};

use crate::channel::Batch;
use crate::decode::Format;
use crate::decode::quantization::kernel::accumulate;
use crate::link::Link;
use crate::simd::{Isa, Row};

/// The LLRs that were sent for `block`.
pub(crate) fn sent_rows<'a>(link: &Link, batch: &'a Batch, block: usize, group: usize) -> &'a [Row] {
    &batch.llrs[group * batch.sent.len() + block * link.sent.len()..][..link.sent.len()]
}

/// Adds up the `sent` LLRs in `f32`.
#[inline(always)]
pub(crate) fn float<S: Simd>(simd: S, link: &Link, sent: &[Row], sums: &mut [Row]) {
    sums.fill(Row::ZERO);
    for (row, &index) in sent.iter().zip(&link.sent) {
        let sum = sums[index].load::<S, f32x16<S>>(simd) + row.load::<S, f32x16<S>>(simd);
        sums[index].store(sum);
    }
}

/// Quantises the `sent` LLRs, and adds them up in `i32`.
pub(crate) fn fixed(isa: Isa, link: &Link, format: &Format, sent: &[Row], sums: &mut [Row]) {
    sums.fill(Row::ZERO);
    accumulate(isa, format, sent, &link.sent, sums);
}
