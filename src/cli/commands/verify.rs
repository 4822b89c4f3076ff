//! `polarperm verify`.

use std::path::PathBuf;

use crate::cli::noise::{self, NoiseArgs};
use crate::cli::spec::SpecArgs;
use crate::cli::terminal;
use crate::cli::verdict::{as_json, with_progress};
use crate::error::{Error, Result};
use crate::flow::verify::{self, Options, Simulator};
use crate::hardware::{self, Blueprint};
use crate::output;

/// Run the Verilog against the model, comparing every port in every clock
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarperm verify --frames 10000")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// How many frames, the corner cases included
    #[arg(long, default_value_t = 200, value_parser = noise::frame_count())]
    frames: u32,
    /// The simulator to run it under
    #[arg(long, value_enum, ignore_case = true, default_value_t = Simulator::Verilator)]
    #[arg(default_value_if("strict_memories", "true", "icarus"))]
    simulator: Simulator,
    /// Let the memories give X wherever a macro promises nothing; this runs under Icarus
    #[arg(long)]
    strict_memories: bool,
    /// Run the vectors that generate ships, and give Verilator's line and toggle coverage with the holes
    #[arg(long, conflicts_with_all = ["frames", "simulator", "strict_memories", "wave", "NoiseArgs"])]
    coverage: bool,
    /// Dump every signal to this VCD file; of a long run, the last batch of frames
    #[arg(long, value_name = "FILE")]
    wave: Option<PathBuf>,
    #[command(flatten)]
    noise: NoiseArgs,
}

pub(super) fn run(args: &Args, json: bool) -> Result<()> {
    if args.strict_memories && args.simulator != Simulator::Icarus {
        return Err(Error::input("--strict-memories needs --simulator icarus, since Verilator has no X"));
    }
    let (design, ()) = args.spec.design_after(|design| {
        hardware::check(design)?;
        args.wave.as_deref().map(output::check_file).transpose()?;
        args.simulator.require()
    })?;
    if args.coverage {
        terminal::note(format!("building and running {} with verilator", design.name));
        let (verdict, coverage) = verify::cover(&Blueprint::new(&design)?)?;
        let mut fields = as_json(args.simulator, &verdict);
        fields["coverage"] = serde_json::json!(coverage);
        return if json {
            terminal::print_json(&fields)
        } else {
            terminal::print(format!("verilator: {verdict}\n{coverage}"))
        };
    }
    let (simulator, recipe) = (args.simulator, args.noise.recipe(&design, args.frames));
    let options = Options { wave: args.wave.as_deref(), strict_memories: args.strict_memories };
    let verdict = with_progress(&Blueprint::new(&design)?, simulator, recipe, options)?;
    if json {
        terminal::print_json(&as_json(simulator, &verdict))?;
    } else {
        terminal::print(format!("{}: {verdict}", simulator.name()))?;
    }
    verdict.passed()
}
