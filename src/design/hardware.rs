//! The spec's `[hardware]` section: which architecture, and its shape. Only `nodes` and `stop_after` change a result.

use std::ops::RangeInclusive;

use super::Document;
use crate::code::MAX_LENGTH;
use crate::decode::Nodes;
use crate::decode::schedule::{MAX_PARITY_LEVEL, MAX_REPETITION_LEVEL};
use crate::ensemble::MAX_SIZE;
use crate::error::Result;
use crate::link::Link;
use crate::link::nr::{Channel, Parameters};
use crate::link::rnti::MAX_RNTIS;

const LINKS: &str = "hardware.links";
const MAX_N: &str = "hardware.max_n";
const MAX_E: &str = "hardware.max_e";
pub(super) const RNTIS: &str = "hardware.rntis";
pub(super) const DMA: &str = "hardware.dma";
/// The keys that only a programmable decoder has.
const PROGRAMMABLE_KEYS: [&str; 5] = [LINKS, MAX_N, MAX_E, RNTIS, DMA];
/// The selector takes a member in each clock, and the shortest block is checked in 18.
const MOST_CORES: usize = 16;
const MAX_UNROLLED_LENGTH: usize = 1024;
const MAX_LOGIC_DEPTH: usize = 4096;
const MAX_INTERLEAVE: usize = 8;
/// An interleaved core's word must hold any leaf that is decided as a whole. With more lanes than the most, its loops
/// and vectors would pass what every tool takes.
const INTERLEAVED_LANES: RangeInclusive<usize> = 4..=512;
const _: () = assert!(1 << MAX_REPETITION_LEVEL <= *INTERLEAVED_LANES.start());
const _: () = assert!(1 << MAX_PARITY_LEVEL <= *INTERLEAVED_LANES.start());

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Architecture {
    Iterative,
    Unrolled,
    Programmable,
}

impl Architecture {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Iterative => "iterative",
            Self::Unrolled => "unrolled",
            Self::Programmable => "programmable",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hardware {
    pub(crate) architecture: Architecture,
    pub(crate) nodes: Nodes,
    /// A power of two, at most n/2. With `interleave` above 1 it is raised to 4, or lowered to 512.
    pub(crate) lanes: usize,
    /// A power of two, at most n.
    pub(crate) llrs_per_beat: usize,
    /// From 1 to L. It need not divide L.
    pub(crate) cores: usize,
    /// The members that take turns in each core's pipeline, from 1 to 8.
    pub(crate) interleave: usize,
    /// From 1 to L, and only with `cores` < L.
    pub(crate) stop_after: Option<usize>,
    /// 0 or a power of two, at most n / (2 `lanes`), and only with `cores` < L. `None` leaves it to the architecture.
    pub(crate) stage_rows: Option<usize>,
    /// Message bits in an output beat, which is padded to whole bytes. It may exceed k.
    pub(crate) bits_per_beat: usize,
    /// In an unrolled decoder, the adders or comparators in a row between two registers.
    pub(crate) logic_depth: usize,
    /// What a programmable decoder is built for; `None` for any other.
    pub(crate) supported: Option<SupportedLinks>,
}

impl Hardware {
    /// Whether a control word can ask for a DCI, whichever link the spec names.
    pub(crate) fn decodes_dci(&self) -> bool {
        self.supported.is_some_and(|supported| supported.links[Channel::Dci as usize])
    }

    /// `hardware.rntis`, if the spec sets it.
    pub(crate) fn rntis(&self) -> Option<usize> {
        self.supported?.rntis
    }

    pub(crate) fn has_dma(&self) -> bool {
        self.supported.is_some_and(|supported| supported.dma)
    }
}

/// The links that a programmable decoder is built for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SupportedLinks {
    /// In the order of [`Channel::ALL`].
    pub(crate) links: [bool; 3],
    /// 256, 512 or 1024.
    pub(crate) max_n: usize,
    pub(crate) max_e: usize,
    /// The RNTIs in a control word, which may then also ask for any. With `None` it has one, and the result has none.
    pub(crate) rntis: Option<usize>,
    /// It comes with a wrapper for a DMA engine.
    pub(crate) dma: bool,
}

impl SupportedLinks {
    pub(crate) fn channels(self) -> impl Iterator<Item = Channel> {
        Channel::ALL.into_iter().filter(move |&channel| self.links[channel as usize])
    }

    pub(crate) fn names(self) -> Vec<&'static str> {
        self.channels().map(Channel::name).collect()
    }
}

/// Reads the section. `size` is L, or `None` to check what can be checked before the ensemble is chosen.
pub(super) fn resolve(spec: &Document, link: &Link, size: Option<usize>) -> Result<Hardware> {
    const KEY: &str = "hardware.architecture";
    let (n, k) = (link.code().n(), link.k());
    let kinds = [Architecture::Iterative, Architecture::Unrolled, Architecture::Programmable];
    let nodes = spec
        .choice("hardware.nodes", &[Nodes::Fast, Nodes::Plain].map(|nodes| (nodes.name(), nodes)))?
        .unwrap_or(Nodes::Fast);
    let architecture = match (spec.choice(KEY, &kinds.map(|kind| (kind.name(), kind)))?, link.standard) {
        (None | Some(Architecture::Programmable), Some(own)) => {
            return programmable(spec, own, n, nodes);
        }
        (_, Some(_)) => return Err(spec.error(KEY, format!("on a link, {KEY} can only be \"programmable\""))),
        (Some(Architecture::Programmable), None) => {
            return Err(spec.error(KEY, "a programmable decoder is for 5G's links; set code.link"));
        }
        (architecture, None) => architecture.unwrap_or(Architecture::Iterative),
    };
    spec.forbid(&PROGRAMMABLE_KEYS, "without code.link")?;
    if architecture == Architecture::Unrolled {
        spec.forbid(
            &[
                "hardware.lanes",
                "hardware.cores",
                "hardware.interleave",
                "hardware.stop_after",
                "hardware.stage_rows",
            ],
            "with architecture = \"unrolled\"",
        )?;
        if n > MAX_UNROLLED_LENGTH {
            let message = format!(
                "an unrolled decoder has n <= {MAX_UNROLLED_LENGTH}; for n = {n} set architecture = \"iterative\""
            );
            return Err(spec.error("hardware.architecture", message));
        }
    } else {
        spec.forbid(&["hardware.logic_depth"], "unless hardware.architecture = \"unrolled\"")?;
    }
    let interleave = spec.integer("hardware.interleave", 1..=MAX_INTERLEAVE)?.unwrap_or(1);
    if interleave > 1 {
        spec.forbid(&["hardware.stop_after", "hardware.stage_rows"], "with hardware.interleave above 1")?;
    }
    let most = size.unwrap_or(MAX_SIZE);
    let cores = spec.integer("hardware.cores", 1..=most)?.unwrap_or(most);
    if cores == most {
        let when = "unless hardware.cores is less than the ensemble's size";
        spec.forbid(&["hardware.stop_after", "hardware.stage_rows"], when)?;
    }
    let built = if interleave > 1 { INTERLEAVED_LANES } else { 1..=n / 2 };
    let lanes = spec.power_of_two("hardware.lanes", 1..=(n / 2).max(*built.start()))?;
    let lanes = lanes.unwrap_or(32.min(n / 2)).clamp(*built.start(), *built.end());
    let stage_rows = match spec.integer("hardware.stage_rows", 0..=n / 2 / lanes)? {
        Some(1..) => spec.power_of_two("hardware.stage_rows", 1..=n / 2 / lanes)?,
        none => none,
    };
    Ok(Hardware {
        architecture,
        nodes,
        lanes,
        llrs_per_beat: spec.power_of_two("hardware.llrs_per_beat", 1..=n)?.unwrap_or(16.min(n)),
        cores,
        interleave,
        stop_after: spec.integer("hardware.stop_after", 1..=most)?,
        stage_rows,
        bits_per_beat: spec.integer("hardware.bits_per_beat", 1..=MAX_LENGTH)?.unwrap_or(k),
        logic_depth: spec.integer("hardware.logic_depth", 1..=MAX_LOGIC_DEPTH)?.unwrap_or(2),
        supported: None,
    })
}

/// The section of a spec whose `own` link has a code of length `n`.
fn programmable(spec: &Document, own: Parameters, n: usize, nodes: Nodes) -> Result<Hardware> {
    spec.forbid(&["hardware.stop_after", "hardware.stage_rows", "hardware.logic_depth"], "on a link")?;
    let listed = spec.choices(LINKS, &Channel::ALL.map(|channel| (channel.name(), channel)))?;
    let links = Channel::ALL.map(|channel| listed.as_ref().is_none_or(|listed| listed.contains(&channel)));
    if !links[own.channel as usize] {
        return Err(spec.error(LINKS, format!("{LINKS} must include code.link, {:?}", own.channel.name())));
    }
    if !links[Channel::Dci as usize] {
        spec.forbid(&[RNTIS], "on a decoder that is never given a dci")?;
    }
    let longest = if links[Channel::Uci as usize] { 1024 } else { 512 };
    let frames = Channel::ALL.map(|channel| *channel.frames(*channel.payloads().end()).end());
    let most_sent =
        frames.into_iter().zip(links).filter_map(|(e, is_built)| is_built.then_some(e)).fold(0, usize::max);
    let supported = SupportedLinks {
        links,
        max_n: spec.power_of_two(MAX_N, n.max(256)..=longest)?.unwrap_or(longest),
        max_e: spec.integer(MAX_E, own.e..=most_sent)?.unwrap_or(most_sent),
        rntis: spec.integer(RNTIS, 1..=MAX_RNTIS)?,
        dma: spec.boolean(DMA)?.unwrap_or(false),
    };
    let bits_per_beat = spec.integer("hardware.bits_per_beat", 1..=2048)?.unwrap_or(32);
    if supported.dma && !bits_per_beat.is_multiple_of(8) {
        let message =
            format!("a DMA engine moves bytes, so with {DMA} hardware.bits_per_beat is a multiple of 8");
        return Err(spec.error("hardware.bits_per_beat", message));
    }
    Ok(Hardware {
        architecture: Architecture::Programmable,
        nodes,
        lanes: spec.power_of_two("hardware.lanes", 8..=64)?.unwrap_or(16),
        llrs_per_beat: spec.power_of_two("hardware.llrs_per_beat", 1..=128)?.unwrap_or(16),
        cores: spec.integer("hardware.cores", 1..=MOST_CORES)?.unwrap_or(1),
        interleave: spec.integer("hardware.interleave", 4..=MAX_INTERLEAVE)?.unwrap_or(MAX_INTERLEAVE),
        stop_after: None,
        stage_rows: None,
        bits_per_beat,
        logic_depth: 0,
        supported: Some(supported),
    })
}
