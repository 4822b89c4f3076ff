//! The programmable decoder's control word, which picks a link, its size and its RNTI for each frame.

use super::Design;
use super::selection::Request;
use crate::decode::selection::counted::LIST_WORDS;
use crate::decode::selection::gate::Bound;
use crate::decode::{Members, Nodes, Selection};
use crate::error::{Error, Result};
use crate::link::nr::{Channel, Parameters};

/// A value of `s_axis_ctrl_tdata`, valid or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Control(pub(crate) u64);

impl Control {
    const RESERVED: u64 = 0x00f0_c000_0000_0000;

    pub(crate) fn new(link: Parameters, log_size: u32) -> Self {
        let Parameters { channel, a, e, rnti } = link;
        Self(
            e as u64
                | u64::from(rnti) << 16
                | (a as u64) << 32
                | (channel as u64) << 44
                | u64::from(log_size) << 48,
        )
    }

    pub(crate) fn tagged(self, tag: u8) -> Self {
        Self(self.0 & u64::MAX >> 8 | u64::from(tag) << 56)
    }

    fn field(self, lowest: u32, bits: u32) -> usize {
        (self.0 >> lowest & ((1 << bits) - 1)) as usize
    }

    pub(crate) fn tag(self) -> u8 {
        self.field(56, 8) as u8
    }

    /// The channel, a, e and L, of at most `size` members: all that a decoder's tables depend on.
    pub(crate) fn size(self, size: usize) -> (Option<Channel>, usize, usize, usize) {
        let channel = Channel::ALL.get(self.field(44, 2)).copied().filter(|_| self.0 & Self::RESERVED == 0);
        (channel, self.field(32, 12), self.field(0, 16), size.min(1 << self.field(48, 4)))
    }
}

impl Design {
    /// The control word of the spec's own link and size, if it has a link.
    pub(crate) fn control(&self) -> Option<Control> {
        self.link.standard.map(|own| Control::new(own, self.members.len().next_power_of_two().ilog2()))
    }

    /// Whether a programmable decoder has a gate, and whether it stops early.
    pub(crate) fn switches(&self) -> (bool, bool) {
        let Selection::Checked { gate, stop, checks, .. } = self.selection else { return (false, false) };
        (gate != Bound::Any || (self.members.len() <= LIST_WORDS && checks.is_none()), stop.is_some())
    }

    /// The design as which a frame with this control word decodes, or `None` if the word is not valid.
    pub(crate) fn for_control(&self, control: Control) -> Option<Self> {
        let (supported, (channel, a, e, size)) = (self.hardware.supported?, control.size(self.members.len()));
        let channel = channel.filter(|&channel| supported.links[channel as usize])?;
        if !channel.payloads().contains(&a) || !channel.frames(a).contains(&e) || e > supported.max_e {
            return None;
        }
        let rnti = if channel == Channel::Dci { control.field(16, 16) as u16 } else { 0 };
        let link = Some(Parameters { channel, a, e, rnti }.link())
            .filter(|link| link.code().n() <= supported.max_n)?;
        let members = Members::branching(
            &link,
            size,
            self.members.step?,
            self.hardware.nodes,
            self.members.single_bits,
        );
        let design = Self { code: link.code().clone(), link, members, ..self.clone() };
        let (gates, stops) = self.switches();
        let request = Request {
            gate: (!gates).then_some(Bound::Any),
            stop: (!stops).then_some(None),
            checks: self.selection.checks(),
            guard: self.selection.guard(),
        };
        Some(Self { selection: request.resolve(&design.model(), &self.hardware), ..design })
    }

    /// [`Self::for_control`], for a user who has to be told what is wrong.
    pub(crate) fn link_of(&self, control: Control) -> Result<Self> {
        self.check_programmable()?;
        let invalid =
            || Error::input(format!("the control word {:#018x} is not a link of this decoder", control.0));
        self.for_control(control).ok_or_else(invalid)
    }

    /// Refuses a design that a programmable decoder cannot be.
    pub(crate) fn check_programmable(&self) -> Result<()> {
        let needs = match self.control() {
            None => "code.link",
            Some(_) if !self.members.are_branching() => "ensemble.method = \"branching\"",
            Some(_) if !self.members.len().is_power_of_two() => "an ensemble.size that is a power of two",
            Some(_) if self.hardware.nodes != Nodes::Fast => "hardware.nodes = \"fast\"",
            Some(own) if self.for_control(own).is_none_or(|own| own.selection != self.selection) => {
                "no allowance in selection.gate or selection.stop, since it sets them for each frame"
            }
            Some(_) => return Ok(()),
        };
        Err(Error::input(format!(
            "the programmable decoder needs {needs}; this design can only be simulated"
        )))
    }
}
