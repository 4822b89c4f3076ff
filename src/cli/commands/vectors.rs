//! `polarperm vectors`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde_json::json;

use crate::cli::input::LlrArgs;
use crate::cli::noise::{self, NoiseArgs};
use crate::cli::spec::SpecArgs;
use crate::cli::terminal;
use crate::error::{Error, Result};
use crate::hardware::frames::{Frame, Recipe};
use crate::hardware::{self, Blueprint, vectors};
use crate::output::{self, Draft, LEDGER};

/// Write golden vectors alone
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  polarperm vectors --frames 1000 --snr 2 -o more && out/sim/run.sh --vectors more"
)]
#[command(mut_args(|arg| match is_about_input(arg.get_id()) {
    true => arg.requires("input"),
    false => arg,
}))]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// How many frames, the corner cases included
    #[arg(long, default_value_t = Recipe::default().frames as u32, value_parser = noise::frame_count())]
    frames: u32,
    #[command(flatten)]
    noise: NoiseArgs,
    /// Take the frames from this file of LLRs instead, in any form that decode reads; - is standard input
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["frames", "noise", "no_corners"])]
    input: Option<PathBuf>,
    #[command(flatten)]
    llrs: LlrArgs,
}

/// Whether an option is one of [`LlrArgs`], which mean nothing without a file.
fn is_about_input(option: &clap::Id) -> bool {
    let options = <LlrArgs as clap::Args>::augment_args(clap::Command::new("options"));
    options.get_arguments().any(|argument| argument.get_id() == option)
}

pub(super) fn run(args: &Args, json: bool) -> Result<()> {
    let folder = &args.output;
    if folder.ends_with(vectors::FOLDER) && folder.is_dir() && folder.with_file_name(LEDGER).exists() {
        let cause = "`generate` keeps its own vectors there; choose another folder, and give it to sim/run.sh with --vectors";
        return Err(Error::file("write in", folder, cause));
    }
    let (design, input) = args.spec.design_after(|design| {
        hardware::check(design)?;
        output::check_free(folder, vectors::files(&Blueprint::unchecked(design)))?;
        args.input.as_ref().map(|path| args.llrs.open(path, design)).transpose()
    })?;
    let blueprint = Blueprint::new(&design)?;
    let mut frames: Box<dyn Iterator<Item = Result<Frame>>> = match input {
        Some(input) => {
            Box::new(args.llrs.read(input, &design, true).map(|llrs| Ok(Frame::given(&design, &llrs?))))
        }
        None => Box::new(blueprint.frames(args.noise.recipe(&design, args.frames)).map(Ok)),
    };
    // Most wrong files fail in their first frame, and then not even the folder is made.
    let first = frames.next().transpose()?;

    let paths: Vec<_> = vectors::files(&blueprint).iter().map(|&name| (name, folder.join(name))).collect();
    let drafts = paths.iter().map(|(name, path)| Ok((*name, Draft::new(path)?)));
    let mut files: BTreeMap<&str, Draft> = drafts.collect::<Result<_>>()?;
    let (frames, seed) = (&mut first.map(Ok).into_iter().chain(frames), args.noise.seed);
    let append = &mut |name, text: &str| files.get_mut(name).expect("it has a draft").write(text.as_bytes());
    let summary = vectors::write(&blueprint, vectors::Request { frames, traced: None, seed, append })?;
    files.into_values().try_for_each(Draft::finish)?;

    let (frames, wrong, folder) = (summary.frames, summary.wrong, folder.to_string_lossy());
    match json {
        true => {
            terminal::print_json(&json!({ "folder": folder, "frames": frames, "decoded_wrongly": wrong }))
        }
        false => terminal::print(format!("wrote {frames} frames to {folder}")),
    }
}
