//! The decoders that a design can be decoded or simulated with.

use std::str::FromStr;

use super::Design;
use crate::decode::fixed::Model;
use crate::decode::kernel::{Ensemble, MAX_LIST};
use crate::decode::{Members, Selection};
use crate::error::{Error, Result};
use crate::simd::Isa;

/// A decoder for a design's code. It parses from and prints as its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecoderKind {
    /// `float`: the design's members without quantisation.
    Float,
    /// `fixed`: what the hardware computes.
    Fixed,
    /// `sc`: one SC pass in single precision, with the CRC and no gate.
    Sc,
    /// `scl1` to `scl64`: a list decoder of so many paths in single precision, aided by the CRC.
    List(usize),
}

impl FromStr for DecoderKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_ascii_lowercase();
        match (name.as_str(), name.strip_prefix("scl").map(str::parse)) {
            ("float", _) => Ok(Self::Float),
            ("fixed", _) => Ok(Self::Fixed),
            ("sc", _) => Ok(Self::Sc),
            (_, Some(Ok(size @ 1..=MAX_LIST))) => Ok(Self::List(size)),
            _ => Err(Error::input(format!(
                "{text:?} is no decoder; choose from float, fixed, sc, and sclL with L from 1 to {MAX_LIST}, as in scl16"
            ))),
        }
    }
}

impl std::fmt::Display for DecoderKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Float => f.write_str("float"),
            Self::Fixed => f.write_str("fixed"),
            Self::Sc => f.write_str("sc"),
            Self::List(size) => write!(f, "scl{size}"),
        }
    }
}

impl Design {
    /// The kernel of [`DecoderKind::Sc`].
    pub(crate) fn plain_sc(&self, isa: Isa) -> Ensemble {
        let selection = self.link.crc.map_or(Selection::Best(None), |_| Selection::CRC_ALONE);
        Ensemble::float(isa, &Model { members: &Members::plain_sc(&self.link), selection, ..self.model() })
    }
}
