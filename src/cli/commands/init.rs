//! `polarperm init`.

use std::path::PathBuf;

use crate::cli::terminal;
use crate::error::Result;
use crate::link::nr::Channel;
use crate::output;

fn spec(link: Option<Channel>) -> &'static str {
    match link {
        None => include_str!("../../../examples/default.toml"),
        Some(Channel::Bch) => include_str!("../../../examples/links/bch.toml"),
        Some(Channel::Dci) => include_str!("../../../examples/links/dci.toml"),
        Some(Channel::Uci) => include_str!("../../../examples/links/uci.toml"),
    }
}

/// Write a commented spec to start from
#[derive(clap::Args)]
#[command(after_help = "Example:\n  polarperm init my_decoder.toml")]
pub(in crate::cli) struct Args {
    /// The file to create, or - for stdout
    #[arg(default_value = "polarperm.toml")]
    file: PathBuf,
    /// The same as FILE
    #[arg(short, long, value_name = "FILE", conflicts_with = "file")]
    output: Option<PathBuf>,
    /// For this 5G link, in place of a plain code
    #[arg(long, ignore_case = true)]
    link: Option<Channel>,
}

pub(super) fn run(args: &Args, json: bool) -> Result<()> {
    let (file, spec) = (args.output.as_ref().unwrap_or(&args.file), spec(args.link));
    if file.as_os_str() == "-" {
        return if json {
            terminal::print_json(&serde_json::json!({ "spec": spec }))
        } else {
            terminal::print(spec.trim_end())
        };
    }
    output::create(file, spec.as_bytes())?;
    match json {
        true => terminal::print_json(&serde_json::json!({ "file": file.to_string_lossy() })),
        false => terminal::print(format!("wrote {}", file.display())),
    }
}
