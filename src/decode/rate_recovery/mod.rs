//! Rate recovery, which undoes TS 38.212 clause 5.4.1: from the values sent for a code block to its n LLRs.
//!
//! The copies of a bit add up exactly, and a bit that is not sent is 0. A shortened bit is known to be zero, but says
//! nothing about the noise, so [scaling](super::scaling) sets it only after it has measured the others.

pub(super) mod inter_frame;
pub(super) mod intra_frame;

use super::Format;
use crate::link::Link;

/// The sums of one block's `channel` values, which are clipped first, as at the ports.
pub(crate) fn recover(link: &Link, format: &Format, channel: &[i32]) -> Vec<i32> {
    let mut llrs = vec![0; link.code().n()];
    link.sent.iter().zip(channel).for_each(|(&index, &value)| llrs[index] += format.clip(value));
    llrs
}
