//! The keys of the spec's `[code]` section that make a link: a 5G chain, or a CRC on a plain code.

use super::Document;
use crate::error::Result;
use crate::link::nr::{Channel, Parameters};
use crate::link::rnti::{MAX_RNTIS, Rntis};
use crate::link::{Crc, Link, crc};

const LINK: &str = "code.link";
const A: &str = "code.a";
const E: &str = "code.e";
const RNTI: &str = "code.rnti";
pub(super) const CRC: &str = "code.crc";

/// The chain that the spec names, if any.
pub(super) fn standard(spec: &Document) -> Result<Option<Link>> {
    let Some(channel) = spec.choice(LINK, &Channel::ALL.map(|channel| (channel.name(), channel)))? else {
        spec.forbid(&[A, E, RNTI], "without code.link, which is \"bch\", \"dci\" or \"uci\"")?;
        return Ok(None);
    };
    let name = channel.name();
    let foreign: Vec<&str> =
        super::keys::of("code").filter(|key| ![LINK, A, E, RNTI].contains(key)).collect();
    spec.forbid(&foreign, "on a link, whose code follows from a and e")?;
    if channel != Channel::Dci {
        spec.forbid(&[RNTI], &format!("on {name}; only dci has an RNTI, from 0 to 65535"))?;
    }

    // `advice` follows a value that is too small.
    let size = |key: &str, range: std::ops::RangeInclusive<usize>, what: &str, advice: &str| {
        let (low, high) = (*range.start(), *range.end());
        let valid = if low == high { format!("{low} {what}") } else { format!("{low} to {high} {what}") };
        match spec.integer(key, range) {
            Ok(Some(value)) => Ok(value),
            Ok(None) if low == high => Ok(low),
            Ok(None) => Err(spec.error(key, format!("{key} is missing; {name} takes {valid}"))),
            Err(error) => Err(spec.integer(key, 0..=usize::MAX).ok().flatten().map_or(error, |value| {
                spec.error(
                    key,
                    format!(
                        "{key} is {value}, but {name} takes {valid}{}",
                        if value < low { advice } else { "" }
                    ),
                )
            })),
        }
    };
    let advice = match channel {
        Channel::Bch => "; they include the 8 timing bits",
        Channel::Dci => "",
        Channel::Uci => "; fewer are not polar-coded",
    };
    let a = size(A, channel.payloads(), "payload bits", advice)?;
    let e = size(E, channel.frames(a), &format!("bits sent for a = {a}"), "")?;
    let rntis = rntis(spec)?;
    let link = Parameters { channel, a, e, rnti: rntis.first() }.link();
    Ok(Some(if channel == Channel::Dci { link.accepting(rntis) } else { link }))
}

fn rntis(spec: &Document) -> Result<Rntis> {
    let range = 0..=usize::from(u16::MAX);
    let listed = match spec.text(RNTI) {
        Ok(Some(text)) if text.trim().eq_ignore_ascii_case("any") => return Ok(Rntis::Any),
        Ok(Some(text)) => {
            let forms =
                format!("a number such as 0x4601 without quotes, a list of up to {MAX_RNTIS}, or \"any\"");
            return Err(spec.error(RNTI, format!("{RNTI} takes {forms}, not the string {text:?}")));
        }
        _ if spec.is_list(RNTI) => spec.integers(RNTI, range)?.unwrap_or_default(),
        _ => vec![spec.integer(RNTI, range)?.unwrap_or(0)],
    };
    if !(1..=MAX_RNTIS).contains(&listed.len()) {
        let count = listed.len();
        return Err(
            spec.error(RNTI, format!("{RNTI} lists {count} RNTIs, but takes 1 to {MAX_RNTIS}, or \"any\""))
        );
    }
    Ok(Rntis::Listed(listed.into_iter().map(|rnti| rnti as u16).collect()))
}

/// A plain code's CRC, if it has one.
pub(super) fn crc(spec: &Document) -> Result<Option<Crc>> {
    let parsed = match (spec.text(CRC), spec.integer(CRC, 0..=usize::MAX)) {
        (Ok(None), _) => return Ok(None),
        (Ok(Some(text)), _) => Crc::parse(&text),
        (_, number) => number.ok().flatten().and_then(|polynomial| Crc::new(polynomial as u64)),
    };
    let (names, most) = (crc::NAMED.map(|(name, _)| format!("{name:?}")).join(", "), Crc::MAX_BITS);
    let message = format!(
        "{CRC} takes one of {names}, or a polynomial of degree 1 to {most} with all its terms, 1 among them: \
         \"x^8 + x^2 + x + 1\", or 0x107"
    );
    parsed.map(Some).ok_or_else(|| spec.error(CRC, message))
}

/// Catalogues leave out a polynomial's highest term, and the rest reads as a shorter CRC.
pub(super) fn warning(spec: &Document, given: Crc) -> Option<String> {
    let is_number =
        spec.text(CRC).ok().flatten().is_none_or(|text| text.trim().to_ascii_lowercase().starts_with("0x"));
    let width = (given.bits() + 1).next_multiple_of(8);
    let is_named = crc::NAMED.iter().any(|&(_, named)| named == given);
    (is_number && !is_named && !given.bits().is_multiple_of(8)).then(|| {
        let whole = given.polynomial() | 1 << width;
        format!("{CRC} is read as {given}; if its highest term was left out, add it, as in {whole:#x} for {width} bits")
    })
}
