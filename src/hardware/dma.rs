//! The programmable decoder's wrapper for a DMA engine, which has one stream each way, and the C header for its packets.

use askama::Template;

use super::Ports;
use super::verilog::{Module, render};
use crate::design::Design;

/// A status is `m_axis_tuser`, widened to 64 bits, and then `m_axis_tid`.
const STATUS_BITS: usize = 72;

/// The packets' shape. A control word and a status each fill whole beats.
#[derive(Clone, Copy)]
struct Packets<'a> {
    design: &'a Design,
    ports: Ports,
    control_beats: usize,
    status_beats: usize,
}

#[derive(Template)]
#[template(path = "rtl/programmable/dma.v", escape = "none")]
struct Wrapper<'a> {
    name: &'a str,
    packets: Packets<'a>,
}

#[derive(Template)]
#[template(path = "integration/dma.h", escape = "none")]
struct Header<'a> {
    name: &'a str,
    packets: Packets<'a>,
}

fn packets(design: &Design) -> Option<Packets<'_>> {
    let ports = Ports::of(design);
    design.hardware.has_dma().then(|| Packets {
        design,
        ports,
        control_beats: design.control_bits().div_ceil(ports.input_bits()),
        status_beats: STATUS_BITS.div_ceil(ports.output_bits()),
    })
}

/// `NAME_dma`, if the spec asks for it.
pub(super) fn wrapper(design: &Design) -> Option<Module> {
    Some(Module::new(design, "dma", &Wrapper { name: &design.name, packets: packets(design)? }))
}

/// The text of `NAME_dma.h`, if the spec asks for the wrapper.
pub(super) fn header(design: &Design) -> Option<String> {
    Some(render(&Header { name: &design.name, packets: packets(design)? }))
}
