//! Area and period in a standard-cell library, from Yosys and OpenSTA, before placement. Memories stay black boxes.

use std::path::{Path, PathBuf};

use askama::Template;

use super::netlist::Cells;
use super::{Measurement, Resource, Workspace, unreadable};
use crate::error::{Error, Result};
use crate::files::{limits, text};
use crate::flow::tool::{Found, Tool};
use crate::hardware::integration::{Clock, PERIOD_NS};
use crate::hardware::memories::{self, Kind, Memory};
use crate::hardware::verilog::render;

const OPENSTA: Tool = Tool::any("sta", "-version", "apt-get install opensta");

#[derive(Template)]
#[template(path = "synth/gate.ys", escape = "none")]
struct FindGate {
    /// Of the inputs a and b.
    function: &'static str,
}

/// Which memories are macros, and what is assumed of their timing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Macros {
    /// A memory with fewer bits is built from standard cells.
    pub(crate) smallest_bits: usize,
    /// From the clock, or from an address that is not registered, to the data.
    pub(crate) access_ns: f64,
}

/// A Liberty file that gives the macros that timing, and no area.
#[derive(Template)]
#[template(path = "synth/macros.lib", escape = "none")]
struct MacroLibrary<'a> {
    macros: &'a [&'a Memory],
    access_ns: f64,
}

#[derive(Template)]
#[template(path = "synth/liberty.ys", escape = "none")]
struct Script<'a> {
    name: &'a str,
    sources: Vec<String>,
    macros: &'a [&'a Memory],
    by_module: bool,
}

#[derive(Template)]
#[template(path = "synth/timing.tcl", escape = "none")]
struct Timing<'a> {
    name: &'a str,
}

/// A library as the tools read it, and the tool that times it.
pub(super) struct Library {
    path: PathBuf,
    /// Without a byte-order mark or carriage returns.
    text: Vec<u8>,
    sta: Found,
}

impl Library {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let mut text = text::bytes(path, limits::LIBERTY)?;
        if encoding_rs::Encoding::for_bom(&text).is_some() {
            text = encoding_rs::UTF_8.decode(&text).0.into_owned().into_bytes();
        }
        if !text.contains(&b'\n') {
            text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        text.retain(|&byte| byte != b'\r');
        let has_group = |group: &[u8]| {
            let mut openings =
                text.split_inclusive(|&byte| byte == b'(').filter_map(|part| part.strip_suffix(b"("));
            openings.any(|before| before.trim_ascii_end().ends_with(group))
        };
        if !has_group(b"library") || !has_group(b"cell") {
            return Err(Error::file(
                "use",
                path,
                "it has no library with cells; give a Liberty (.lib) file, plain or in gzip",
            ));
        }
        Ok(Self { path: path.to_owned(), text, sta: OPENSTA.require()? })
    }
}

/// The number that ends the last line with `label` in it.
fn number_after(label: &str, text: &str) -> Option<f64> {
    let number = text.lines().rfind(|line| line.contains(label))?.split_whitespace().last()?.parse().ok();
    number.filter(|number: &f64| number.is_finite())
}

/// The library's smallest cell for a `function` of two inputs, and its area.
fn gate(workspace: &mut Workspace, function: &'static str) -> Result<(String, Option<f64>)> {
    workspace.yosys(&FindGate { function })?;
    let cell = workspace.cells()?.into_keys().next().ok_or_else(|| unreadable("cells.json"))?;
    Ok((cell, number_after("Chip area for", &workspace.read("area.txt")?)))
}

pub(super) fn measure(
    workspace: &mut Workspace,
    Library { path, text, sta }: &Library,
    Macros { smallest_bits, access_ns }: Macros,
    memories: &[Memory],
) -> Result<Measurement> {
    workspace.write("cells.lib", text)?;
    let (inverter, _) = gate(workspace, "~a")
        .map_err(|cause| Error::file("use", path, format!("it does not map even an inverter; {cause}")))?;
    let (_, nand_area) = gate(workspace, "~(a & b)")?;
    workspace.write("abc.constr", format!("set_driving_cell {inverter}\n"))?;

    let name = workspace.name;
    let macros: Vec<&Memory> =
        memories.iter().filter(|memory| memory.depth * memory.width >= smallest_bits).collect();
    let script = Script { name, sources: workspace.sources.clone(), macros: &macros, by_module: false };
    workspace.yosys(&script)?;
    let mut cells = workspace.cells()?;
    let used: Vec<Memory> = macros
        .iter()
        .map(|&memory| Memory { count: cells.remove(&memory.name).unwrap_or(0) as usize, ..memory.clone() })
        .collect();
    if let Some(cell) = cells.keys().find(|cell| cell.starts_with("$_")) {
        return Err(Error::file("use", path, format!("it has no cell that can stand for Yosys's {cell}")));
    }
    let area = number_after("Chip area for", &workspace.read("area.txt")?);
    let area = area.ok_or_else(|| Error::file("use", path, "its cells have no area"))?;

    workspace.write("macros.lib", render(&MacroLibrary { macros: &macros, access_ns }))?;
    workspace.write("clock.sdc", render(&Clock))?;
    workspace.write("timing.tcl", render(&Timing { name }))?;
    workspace.run(sta, &["-no_splash", "-no_init", "-exit", "timing.tcl"], "sta.log")?;
    // OpenSTA exits with status 0 whatever went wrong.
    let log = workspace.read("sta.log")?;
    if let Some(error) = log.lines().find(|line| line.starts_with("Error")) {
        return Err(Error::failed(format!("sta failed: {error}")));
    }
    let period =
        number_after("worst slack", &log).map(|slack| PERIOD_NS - slack).filter(|&period| period > 0.0);
    let period = period.ok_or_else(|| unreadable("sta.log"))?;
    let end = |label: &str| log.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next());
    let ends = end("Startpoint:").zip(end("Endpoint:"));
    let critical_path = ends.map(|cells| workspace.registers(cells.into())).transpose()?;

    let mut modules = Vec::new();
    if let Some(netlist) = workspace.netlist_by_module(&Script { by_module: true, ..script })? {
        let areas = workspace.read("modules.txt")?;
        let own = |module: &str, _: &Cells| {
            let escape = if module.starts_with('$') { "" } else { "\\" };
            number_after(&format!("Chip area for module '{escape}{module}'"), &areas).unwrap_or(0.0)
        };
        modules = netlist.shares(name, own);
    }
    Ok(Measurement {
        target: "liberty",
        device: format!(
            "{}, before placement, with memories that read in {access_ns} ns",
            path.file_name().unwrap_or_default().display()
        ),
        resources: vec![
            Resource::new("cells", "cells", cells.values().sum::<u64>()),
            Resource::new("area", "logic area", area),
            Resource::new(
                "gate_equivalents",
                "  in NAND2s",
                nand_area.map(|nand| (area / nand).round() as u64),
            ),
            Resource::new("macros", "macros", used.iter().map(|memory| memory.count).sum::<usize>()),
            Resource::new("ram_bits", "  RAM bits", memories::bits(&used, Kind::Ram)),
            Resource::new("rom_bits", "  ROM bits", memories::bits(&used, Kind::Rom)),
        ],
        clock_mhz: Some(1000.0 / period),
        critical_path,
        modules,
        tools: workspace.tools.clone(),
    })
}
