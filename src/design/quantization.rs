//! The spec's `[quantization]` section.

use std::ops::RangeInclusive;

use super::Document;
use crate::decode::Format;
use crate::error::Result;

pub(super) const SCALE_UP: &str = "quantization.scale_up";

/// `plain_length` is n, or `None` for a link.
pub(super) fn resolve(spec: &Document, plain_length: Option<usize>) -> Result<Format> {
    if plain_length.is_some() {
        spec.forbid(&[SCALE_UP], "on a plain code, whose values are not scaled")?;
    }
    let bits = |key: &str, range: RangeInclusive<u32>| {
        let bits =
            spec.integer(&format!("quantization.{key}"), *range.start() as usize..=*range.end() as usize)?;
        Ok(bits.map(|bits| bits as u32))
    };
    let widths = Format::MIN_LLR_BITS..=Format::MAX_LLR_BITS;
    let internal = bits("internal_bits", widths.clone())?;
    let channel_bits =
        bits("channel_bits", widths)?.unwrap_or(plain_length.map_or(Format::LINK.channel_bits, |_| 6));
    let default = plain_length.map_or(Format::LINK, |n| Format {
        channel_bits,
        fraction_bits: 1,
        internal_bits: (channel_bits + 1).clamp(7, Format::MAX_LLR_BITS),
        metric_bits: Format::full_metric_bits(n, channel_bits),
        gain: 1.0,
        scale_up: false,
    });
    let internal_bits = internal.unwrap_or(default.internal_bits);
    if internal_bits < channel_bits && plain_length.is_some() {
        let message = format!(
            "quantization.internal_bits must be at least channel_bits, which is {channel_bits}, not {internal_bits}"
        );
        return Err(spec.error("quantization.internal_bits", message));
    }
    Ok(Format {
        channel_bits,
        internal_bits,
        fraction_bits: bits("fraction_bits", 0..=Format::MAX_FRACTION_BITS)?.unwrap_or(default.fraction_bits),
        metric_bits: bits("metric_bits", 1..=Format::MAX_METRIC_BITS)?
            .unwrap_or(plain_length.map_or(Format::link_metric_bits(internal_bits), |_| default.metric_bits)),
        gain: spec.number("quantization.gain", Format::GAINS)?.unwrap_or(default.gain),
        scale_up: spec.boolean(SCALE_UP)?.unwrap_or(default.scale_up && !spec.is_first_lock()),
    })
}
