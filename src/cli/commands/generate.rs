//! `polarperm generate`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::cli::spec::SpecArgs;
use crate::cli::terminal;
use crate::design::Design;
use crate::error::Result;
use crate::hardware::{Blueprint, Timing, package};
use crate::output::FileSet;

/// Write the Verilog, its golden vectors, a self-checking bench, the lock file and a data sheet
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarperm generate my_decoder.toml -o out && out/sim/run.sh")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

/// A design's files, before they are written.
pub(in crate::cli) struct Generated {
    name: String,
    timing: Timing,
    files: FileSet,
}

impl Generated {
    pub(in crate::cli) fn new(design: &Design) -> Result<Self> {
        let blueprint = Blueprint::new(design)?;
        Ok(Self {
            name: design.name.clone(),
            files: package::generate(&blueprint)?,
            timing: blueprint.timing,
        })
    }

    /// Returns what `--json` prints.
    pub(in crate::cli) fn write(&self, folder: &Path) -> Result<Value> {
        self.files.write(folder)?;
        Ok(self.timing.added_to(json!({
            "name": self.name,
            "folder": folder.to_string_lossy(),
            "files": self.files.iter().map(|(name, _)| name).collect::<Vec<_>>(),
        })))
    }
}

pub(super) fn run(args: &Args, json: bool) -> Result<()> {
    let (design, ()) = args.spec.design_after(|design| package::check(design, &args.output))?;
    design.rnti_warning().inspect(|warning| terminal::note(format!("warning: {warning}")));
    let generated = Generated::new(&design)?;
    let summary = generated.write(&args.output)?;
    if json {
        return terminal::print_json(&summary);
    }
    terminal::print(format!(
        "{}: {}\ncycles: {}\nwrote {} files to {}; start with datasheet.md",
        design.name,
        design.title(),
        generated.timing,
        generated.files.iter().count(),
        args.output.display()
    ))
}
