//! The folder that `generate` writes: Verilog, vectors, the bench, the lock and the data sheet.

use std::collections::BTreeMap;

use askama::Template;

use super::frames::Frame;
use super::per_frame::PerFrame;
use super::scaling::FrameScaling;
use super::vectors::{self, FORMAT_VERSION, Request, Summary};
use super::verilog::{Module, render};
use super::{Blueprint, Kit, Ports, Probe, Timing, integration};
use crate::design::Design;
use crate::error::Result;
use crate::output::FileSet;

pub(crate) const RUN_SCRIPT: &str = "sim/run.sh";

#[derive(Template)]
#[template(path = "sim/bench.v", escape = "none")]
struct Bench<'a> {
    name: &'a str,
    ports: Ports,
    latency: usize,
    version: u32,
    fingerprint: String,
    word_bits: usize,
    /// Of each permutation.
    columns: Vec<&'a [usize]>,
    metric_bits: u32,
    scaling_bits: usize,
    probe: Option<Probe>,
}

#[derive(Template)]
#[template(path = "sim/run.sh", escape = "none")]
struct RunScript<'a> {
    name: &'a str,
    sources: &'a [String],
}

#[derive(Template)]
#[template(path = "datasheet.md", escape = "none")]
struct DataSheet<'a> {
    design: &'a Design,
    ports: Ports,
    timing: &'a Timing,
    per_frame: PerFrame,
    /// The decode cycles of a frame that its CRC stops as early as it can, which is at the end of a round.
    earliest_stop: usize,
    modules: &'a [Module],
}

/// What comes with a decoder for one code.
pub(super) struct OneCode;

impl Kit for OneCode {
    fn vector_files(&self) -> &'static [&'static str] {
        &vectors::FILES
    }

    fn write_vectors(&self, blueprint: &Blueprint, request: Request) -> Result<Summary> {
        vectors::of_one_code(blueprint, request)
    }

    fn bench(&self, blueprint: &Blueprint) -> String {
        let (design, ports) = (blueprint.design, blueprint.ports);
        let name = design.name.as_str();
        let scaling_bits = PerFrame::of(design).scaling.as_ref().map_or(0, FrameScaling::bits);
        render(&Bench {
            name,
            ports,
            latency: blueprint.timing.latency_cycles,
            version: FORMAT_VERSION,
            fingerprint: vectors::fingerprint(design),
            word_bits: [48, scaling_bits, ports.n, ports.input_bits(), ports.output_bits()]
                .into_iter()
                .fold(0, usize::max),
            columns: design.members.iter().map(|member| member.permutation.columns()).collect(),
            metric_bits: design.format.metric_bits,
            scaling_bits,
            probe: blueprint.decoder.probe(),
        })
    }

    fn data_sheet(&self, blueprint: &Blueprint, modules: &[Module]) -> String {
        let (design, per_frame) = (blueprint.design, PerFrame::of(blueprint.design));
        let round = per_frame.checks.map_or(1, |checks| checks.round.min(design.members.len()));
        render(&DataSheet {
            design,
            per_frame,
            earliest_stop: blueprint.timing.decode_cycles_after_runs(round),
            ports: blueprint.ports,
            timing: &blueprint.timing,
            modules,
        })
    }
}

/// Adds the Verilog, the bench and the script that runs it.
pub(crate) fn add_sources(files: &mut FileSet, blueprint: &Blueprint, modules: &[Module]) {
    let name = blueprint.design.name.as_str();
    let bench_path = format!("sim/{name}_tb.v");
    let sources: Vec<String> = modules.iter().map(Module::path).chain([bench_path.clone()]).collect();
    modules.iter().for_each(|module| files.add(module.path(), module.text.as_str()));
    files.add(bench_path, blueprint.decoder.kit().bench(blueprint));
    files.add_script(RUN_SCRIPT, render(&RunScript { name, sources: &sources }));
}

/// Adds vectors, in their folder.
pub(crate) fn add_vectors(
    files: &mut FileSet,
    blueprint: &Blueprint,
    frames: impl Iterator<Item = Frame>,
    traced: Option<&[Frame]>,
    seed: u64,
) -> Result<Summary> {
    let mut texts: BTreeMap<&str, String> = BTreeMap::new();
    let append = &mut |name, text: &str| {
        texts.entry(name).or_default().push_str(text);
        Ok(())
    };
    let summary = vectors::write(blueprint, Request { frames: &mut frames.map(Ok), traced, seed, append })?;
    texts.into_iter().for_each(|(name, text)| files.add(format!("{}/{name}", vectors::FOLDER), text));
    Ok(summary)
}

/// Refuses now, before any training, a design that has no Verilog and a folder that cannot take it.
pub(crate) fn check(design: &Design, folder: &std::path::Path) -> Result<()> {
    super::check(design)?;
    crate::output::check_free(folder, &[] as &[&str])
}

/// Every file of `generate`.
pub(crate) fn generate(blueprint: &Blueprint) -> Result<FileSet> {
    let (design, modules, kit) = (blueprint.design, blueprint.modules(), blueprint.decoder.kit());
    let (mut files, recipe) = (FileSet::new("generate"), blueprint.shipped_recipe());
    add_sources(&mut files, blueprint, &modules);
    add_vectors(&mut files, blueprint, blueprint.frames(recipe), None, recipe.seed)?;
    integration::add(&mut files, blueprint, &modules);
    files.add("design.lock.toml", design.lock());
    files.add("datasheet.md", kit.data_sheet(blueprint, &modules));
    Ok(files)
}
