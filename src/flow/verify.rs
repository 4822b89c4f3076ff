//! Runs the Verilog against the models, through the same bench and script that `generate` ships.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Output};

use super::coverage::Coverage;
use super::tool::{self, Tool};
use crate::error::{Error, Result};
use crate::hardware::frames::{Frame, Recipe};
use crate::hardware::{Blueprint, package};
use crate::output::{Draft, FileSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Simulator {
    /// Fast once it has compiled the design
    Verilator,
    /// Four-state, so an X fails; starts at once but runs slowly
    Icarus,
}

impl Simulator {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Verilator => "verilator",
            Self::Icarus => "icarus",
        }
    }

    /// Fails, saying what to install, unless the simulator can run.
    pub(crate) fn require(self) -> Result<()> {
        let tools: &[Tool] = match self {
            Self::Verilator => &[
                Tool {
                    oldest: Some("5.002"),
                    upgrade: "conda install -c conda-forge verilator",
                    ..Tool::any("verilator", "--version", "apt-get install verilator")
                },
                Tool::any("make", "--version", "apt-get install make g++"),
            ],
            Self::Icarus => &[Tool::any("iverilog", "-V", "apt-get install iverilog")],
        };
        tools.iter().try_for_each(|tool| tool.require().map(drop))
    }
}

/// How the bench is run.
#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// Where to dump every signal.
    pub(crate) wave: Option<&'a Path>,
    /// Whether the memories give X wherever a macro promises nothing. Only Icarus can show that.
    pub(crate) strict_memories: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Verdict {
    pub(crate) frames: usize,
    /// The clocks in which every port was compared with the cycle model.
    pub(crate) clocks: usize,
    /// The results during which a check failed.
    pub(crate) mismatches: usize,
    /// What the bench said about the first of them.
    pub(crate) details: String,
}

impl Verdict {
    /// Notes the mismatches of one run of the bench.
    fn take_in(&mut self, simulator: Simulator, output: &Output) -> Result<()> {
        if !output.status.success() {
            let report = String::from_utf8_lossy(&output.stdout);
            let failed = || Error::failed(format!("{} failed:\n{}", simulator.name(), tool::tail(output)));
            self.mismatches = mismatches(&report).ok_or_else(failed)?;
            let details = report.lines().take_while(|line| !line.starts_with("FAIL"));
            let verdicts = report.lines().filter(|line| line.starts_with("FAIL"));
            self.details = details.chain(verdicts).collect::<Vec<_>>().join("\n");
        }
        Ok(())
    }

    /// An error if there was a mismatch.
    pub(crate) fn passed(&self) -> Result<()> {
        match self.mismatches {
            0 => Ok(()),
            _ => Err(Error::failed(format!("the Verilog disagrees with the model:\n{}", self.details))),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} frames, {} clocks compared, {} mismatches", self.frames, self.clocks, self.mismatches)
    }
}

/// The LLRs in one run of the bench, which bounds the memory and the disk that a long verification takes.
const LLRS_PER_BATCH: usize = 1 << 18;
/// Every frame is checked at the ports. The first of a batch, up to this many, are also checked at each core.
const PROBED_FRAMES: usize = 64;
/// A programmable decoder's frames have a frozen set each, so all are probed until well past the corner cases.
const PROBED_SIZES: usize = 2048;

/// Sends the frames of `recipe` through the Verilog, under a `simulator` that is known to run, and calls `progress` with the number done so far. The ports
/// are compared with the cycle model in every clock, and the cycle model's results with the fixed-point model's.
pub(crate) fn verify(
    blueprint: &Blueprint,
    simulator: Simulator,
    recipe: Recipe,
    Options { wave, strict_memories }: Options,
    mut progress: impl FnMut(usize),
) -> Result<Verdict> {
    let design = blueprint.design;
    let (wave, folder) = (wave.map(Draft::new).transpose()?, tool::scratch()?);
    let dump = folder.path().join("wave.vcd");
    let mut sources = FileSet::new("sources");
    package::add_sources(&mut sources, blueprint, &blueprint.modules());
    sources.write(folder.path())?;

    let (mut frames, mut verdict) = (blueprint.frames(recipe), Verdict::default());
    while verdict.frames < recipe.frames && verdict.mismatches == 0 {
        let is_new_size = design.hardware.supported.is_some() && verdict.frames < PROBED_SIZES;
        let most = if is_new_size { PROBED_FRAMES } else { 4096 };
        let batch: Vec<Frame> = frames.by_ref().take((LLRS_PER_BATCH / design.code.n()).min(most)).collect();
        let seed = recipe.seed.wrapping_add(verdict.frames as u64);
        let (mut files, probed) = (FileSet::new("vectors"), batch.iter().take(PROBED_FRAMES).cloned());
        verdict.clocks +=
            package::add_vectors(&mut files, blueprint, probed, Some(&batch), seed)?.trace_clocks;
        files.write(folder.path())?;

        let mut bench = Command::new("sh");
        bench.arg(folder.path().join(package::RUN_SCRIPT)).arg(simulator.name());
        bench.arg("--build").arg(folder.path().join("build"));
        bench.args((verdict.frames > 0).then_some("--no-build"));
        bench.args(strict_memories.then_some("--strict-memories"));
        if wave.is_some() {
            bench.arg("--wave").arg(&dump);
        }
        let output = tool::capture(&mut bench)?;
        verdict.take_in(simulator, &output)?;
        verdict.frames += batch.len();
        progress(verdict.frames);
    }
    wave.map_or(Ok(()), |wave| copy(&dump, wave))?;
    Ok(verdict)
}

/// Runs the vectors that `generate` writes under Verilator, which counts what they reach unless there is a mismatch.
pub(crate) fn cover(blueprint: &Blueprint) -> Result<(Verdict, Coverage)> {
    let (folder, mut files, recipe) = (tool::scratch()?, FileSet::new("sources"), blueprint.shipped_recipe());
    package::add_sources(&mut files, blueprint, &blueprint.modules());
    let clocks = package::add_vectors(&mut files, blueprint, blueprint.frames(recipe), None, recipe.seed)?
        .trace_clocks;
    files.write(folder.path())?;
    let (counts, mut bench) = (folder.path().join("coverage.dat"), Command::new("sh"));
    let output =
        tool::capture(bench.arg(folder.path().join(package::RUN_SCRIPT)).arg("--coverage").arg(&counts))?;
    let mut verdict = Verdict { frames: recipe.frames, clocks, ..Verdict::default() };
    verdict.take_in(Simulator::Verilator, &output)?;
    verdict.passed()?;
    let unreadable = |cause| Error::failed(format!("verilator left no coverage: {cause}"));
    let source = |path: &str| Some(files.iter().find(|(name, _)| *name == path)?.1);
    Ok((verdict, Coverage::parse(&std::fs::read_to_string(counts).map_err(unreadable)?, source)?))
}

fn copy(from: &Path, mut to: Draft) -> Result<()> {
    let unreadable = |cause| Error::failed(format!("the simulator left no waveform: {cause}"));
    let (mut file, mut buffer) = (File::open(from).map_err(unreadable)?, vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer).map_err(unreadable)? {
            0 => return to.finish(),
            count => to.write(&buffer[..count])?,
        }
    }
}

/// The count in the bench's "FAIL: 3 mismatches".
fn mismatches(report: &str) -> Option<usize> {
    report.lines().find_map(|line| line.strip_prefix("FAIL: ")?.split_once(" mismatches")?.0.parse().ok())
}
