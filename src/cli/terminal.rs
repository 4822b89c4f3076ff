//! Printing that does not panic when a pipe closes.

use std::fmt::Display;
use std::io::{self, Write};

use crate::error::{Error, Result};
use crate::files::json;

/// A reader that has seen enough, such as `head`, ends the program quietly.
pub(super) fn stdout_error(cause: io::Error) -> Error {
    if cause.kind() == io::ErrorKind::BrokenPipe {
        std::process::exit(0);
    }
    Error::failed(format!("cannot write to standard output: {cause}"))
}

/// Prints a result, and a line end, to stdout.
pub(super) fn print(text: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{text}").map_err(stdout_error)
}

/// Prints a result for people: to stdout, or to stderr if stdout is kept for `json`.
pub(super) fn print_unless(json: bool, text: impl Display) -> Result<()> {
    if !json {
        return print(text);
    }
    note(text);
    Ok(())
}

pub(super) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(json::text(value).trim_end())
}

/// Prints progress or a warning to stderr.
pub(super) fn note(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "{text}");
}
