//! What a build system needs beside the Verilog: a file list, a FuseSoC core, constraints and constants.

use askama::Template;

use super::verilog::{Module, render};
use super::{Blueprint, dma, vectors};
use crate::link::Crc;
use crate::output::FileSet;

/// The clock rate that the constraints ask for.
pub(crate) const CLOCK_MHZ: u32 = 100;
pub(crate) const PERIOD_NS: f64 = 1000.0 / CLOCK_MHZ as f64;

#[derive(Template)]
#[template(path = "integration/fusesoc.core", escape = "none")]
struct Core<'a> {
    name: &'a str,
    title: String,
    sources: &'a [String],
    vectors: Vec<String>,
}

/// The clock constraint, which is the same in SDC and XDC.
#[derive(Template)]
#[template(path = "integration/clock.sdc", escape = "none")]
pub(crate) struct Clock;

#[derive(Template)]
#[template(path = "integration/constants.h", escape = "none")]
struct Header<'a> {
    name: &'a str,
    /// What starts a directive: `#` in C, a backtick in Verilog.
    mark: char,
    suffix: &'a str,
    /// Names without the design's prefix, values and meanings.
    constants: &'a [(&'a str, String, &'a str)],
}

fn constants(blueprint: &Blueprint) -> Vec<(&'static str, String, &'static str)> {
    let Blueprint { design, ports, timing, .. } = blueprint;
    let format = design.format;
    let counts = [
        ("N", ports.n, "LLRs in a frame"),
        ("K", ports.k, "bits in a message"),
        ("L", design.members.len(), "members"),
        ("CRC_BITS", design.link.crc.map_or(0, Crc::bits), "bits of the CRC, which are not in a message"),
        ("LLRS_PER_BEAT", ports.llrs_per_beat, "lanes of s_axis_tdata"),
        ("LANE_BITS", ports.lane_bits, "bits of a lane"),
        ("INPUT_BITS", ports.input_bits(), "bits of s_axis_tdata"),
        ("INPUT_BEATS", ports.input_beats(), "beats in a frame"),
        ("BITS_PER_BEAT", ports.bits_per_beat, "message bits in m_axis_tdata"),
        ("OUTPUT_BITS", ports.output_bits(), "bits of m_axis_tdata"),
        ("OUTPUT_BEATS", ports.output_beats(), "beats in a result"),
        ("USER_BITS", ports.user_bits, "bits of m_axis_tuser"),
        ("USER_FRAMING", 0, "its bit that flags an early or missing tlast"),
        ("USER_ACCEPTED", 1, "its bit that is high for an accepted word; without a CRC, never"),
        ("USER_WINNER", 8, "the lowest of its 8 bits of the winner"),
        ("USER_PENALTY", 16, "the lowest of its 32 bits of the penalty"),
        ("CHANNEL_BITS", format.channel_bits as usize, "bits of a channel value"),
        ("CHANNEL_MAX", format.channel_max() as usize, "the magnitude at which the input clips"),
        ("METRIC_BITS", format.metric_bits as usize, "bits of a penalty"),
        ("DECODE_CYCLES", timing.decode_cycles, "from a frame being loaded to its winner being known"),
        ("LATENCY_CYCLES", timing.latency_cycles, "from the first input beat to the last output beat"),
        ("INTERVAL_CYCLES", timing.interval_cycles, "between back-to-back frames"),
    ];
    let scale = ("LSBS_PER_LLR", format!("{:?}", format.scale()), "a channel value is the LLR times this");
    counts
        .into_iter()
        .chain(blueprint.decoder.kit().constants(design))
        .map(|(name, value, meaning)| (name, value.to_string(), meaning))
        .chain([scale])
        .collect()
}

/// Adds the files to a set that already has the vectors.
pub(super) fn add(files: &mut FileSet, blueprint: &Blueprint, modules: &[Module]) {
    let design = blueprint.design;
    let (name, constants) = (design.name.as_str(), constants(blueprint));
    let sources: Vec<String> = modules.iter().map(Module::path).collect();
    let is_vector = |path: &&str| path.starts_with(vectors::FOLDER) && path.ends_with(".hex");
    let vectors = files.iter().map(|(path, _)| path).filter(is_vector).map(str::to_owned).collect();
    files.add(format!("{name}.f"), sources.join("\n") + "\n");
    files.add(
        format!("{name}.core"),
        render(&Core { name, title: design.title(), sources: &sources, vectors }),
    );
    for suffix in ["sdc", "xdc"] {
        files.add(format!("constraints/{name}.{suffix}"), render(&Clock));
    }
    for (mark, suffix) in [('`', "vh"), ('#', "h")] {
        let header = Header { name, mark, suffix, constants: &constants };
        files.add(format!("include/{name}_constants.{suffix}"), render(&header));
    }
    if let Some(header) = dma::header(design) {
        files.add(format!("include/{name}_dma.h"), header);
    }
}
