//! The spec's `[selection]` section.

use super::{Document, Hardware};
use crate::decode::fixed::Model;
use crate::decode::scaling::llr_statistics::ALLOWANCE_BITS;
use crate::decode::selection::allowance::{SHORT_CRC_MARGIN, SHORT_CRC_MEMBERS, fitted};
use crate::decode::selection::gate::{Bound, LIST_WORDS};
use crate::decode::{EarlyStop, Selection};
use crate::error::Result;
use crate::link::Link;
use crate::train::gate;

const GATE: &str = "selection.gate";
const STOP: &str = "selection.stop";
const MAX_ALLOWANCE: f64 = 1e6;
/// A wrong word passes a CRC of so many bits too seldom to look further.
const TRUSTED_BITS: usize = 11;

/// What the spec gives of the gate and of the stop.
#[derive(Clone, Copy)]
pub(super) struct Request {
    gate: Option<Bound>,
    stop: Option<Option<Bound>>,
}

/// An allowance in quarters, as a spec gives it.
pub(super) fn allowance(quarters: i64) -> f64 {
    quarters as f64 / f64::from(1 << ALLOWANCE_BITS)
}

pub(super) fn request(spec: &Document, link: &Link) -> Result<Request> {
    match link.crc {
        None => spec.forbid(&[GATE, STOP], "without a CRC")?,
        Some(_) => spec.forbid(&["hardware.stop_after"], "with a CRC, which has its own early stop")?,
    }
    // A flag, or else an allowance.
    let read = |key: &str| match (spec.boolean(key), spec.number(key, -MAX_ALLOWANCE..=MAX_ALLOWANCE)) {
        (Ok(flag), _) => Ok(flag.map(Ok)),
        (_, Ok(number)) => {
            Ok(number.map(|number| Err(Bound::Allowance((number / allowance(1)).round() as i64))))
        }
        _ => Err(spec.error(
            key,
            format!("{key} takes true, false, or an allowance from -{MAX_ALLOWANCE} to {MAX_ALLOWANCE}"),
        )),
    };
    Ok(Request {
        gate: read(GATE)?.and_then(|given| given.map_or_else(Some, |on| (!on).then_some(Bound::Any))),
        stop: read(STOP)?.map(|given| given.map_or_else(Some, |on| on.then_some(Bound::Any))),
    })
}

impl Request {
    /// The defaults, but for a gate or a stop that is turned off.
    pub(super) fn switched(gates: bool, stops: bool) -> Self {
        Self { gate: (!gates).then_some(Bound::Any), stop: (!stops).then_some(None) }
    }

    /// `model` has all but its selection.
    pub(super) fn resolve(self, model: &Model, hardware: &Hardware) -> Selection {
        let (link, size) = (model.link, model.members.len());
        let Some(crc) = link.crc else {
            return Selection::Best(
                hardware.stop_after.map(|votes| EarlyStop { cores: hardware.cores, votes }),
            );
        };
        let gate = self.gate.unwrap_or_else(|| match (link.standard, model.members.are_branching()) {
            _ if size <= LIST_WORDS => Bound::Any,
            (Some(_), true) => Bound::Allowance(fitted(link, size)),
            _ => gate::calibrated(model),
        });
        let stop = self.stop.unwrap_or_else(|| {
            Some(match (crc.bits(), link.standard) {
                (TRUSTED_BITS.., _) => Bound::Any,
                (_, Some(_)) => Bound::Allowance(fitted(link, SHORT_CRC_MEMBERS) - SHORT_CRC_MARGIN),
                (bits, None) => {
                    Bound::Allowance(gate::typical(model, (bits as f64 / TRUSTED_BITS as f64).sqrt()))
                }
            })
        });
        Selection::Checked { gate, stop }
    }
}
