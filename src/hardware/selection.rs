//! Selection by a CRC, in the form that the cycle models and the Verilog need: as parity checks on a codeword.
//! [`crate::decode::selection`] defines which word wins.

use askama::Template;

use super::verilog::{Module, hex_bits};
use crate::decode::Selection;
use crate::decode::fixed::Received;
use crate::decode::selection::gate::Bound;
use crate::decode::selection::{Limits, Word};
use crate::design::Design;
use crate::link::rnti::CrcResult;

/// Whether the Verilog has a gate. A programmable decoder may have one that its own link does not need.
pub(crate) fn has_gate(design: &Design) -> bool {
    matches!(design.selection, Selection::Checked { gate: Bound::Allowance(_), .. })
}

/// The largest penalties that the gate and the stop let pass in a frame.
pub(crate) fn limits(design: &Design, received: &Received) -> Limits {
    design.selection.limits(&design.link, &received.scale, &design.format)
}

/// Whether the CRC holds in a codeword that is in the channel's order.
pub(crate) fn crc_holds(design: &Design, word: &[bool]) -> bool {
    let mut u = word.to_vec();
    design.link.uncover(&mut u);
    design.link.check(0, &u).holds
}

/// A member's word as the selector of counted checks takes it. `word` is in the channel's order.
pub(crate) fn offered(design: &Design, word: &[bool], penalty: u32, is_new: bool) -> Word {
    Word { penalty, crc: CrcResult { holds: crc_holds(design, word), for_other_rnti: false }, is_new }
}

/// The CRC as parity checks on a codeword: for each, the bits that it adds up and whether their sum is odd.
pub(crate) fn parity_checks(design: &Design) -> Vec<(Vec<bool>, bool)> {
    let checks = design.link.blocks[0].checks.iter().map(|check| {
        let mut mask = vec![false; design.code.n()];
        check.terms.iter().chain([&check.index]).for_each(|&index| mask[index] ^= true);
        // The transform's transpose is the transform with both orders reversed.
        mask.reverse();
        design.link.uncover(&mut mask);
        mask.reverse();
        (mask, check.constant)
    });
    checks.collect()
}

#[derive(Template)]
#[template(path = "rtl/selection/crc.v", escape = "none")]
struct Crc<'a> {
    name: &'a str,
    n: usize,
    checks: Vec<(String, bool)>,
}

/// The module that checks the CRC on a whole codeword in one clock, if the design has a CRC.
pub(super) fn crc_module(design: &Design) -> Option<Module> {
    design.selection.is_checked().then(|| {
        let n = design.code.n();
        let checks =
            parity_checks(design).iter().map(|(mask, is_odd)| (hex_bits(mask, n), *is_odd)).collect();
        Module::new(design, "crc", &Crc { name: &design.name, n, checks })
    })
}
