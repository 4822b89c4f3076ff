//! The file of a checkpoint, of `simulate` or of `sweep`. Any other file is refused and left alone.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::error::{Error, Result};
use crate::files::json;
use crate::output;

const SAVE_EVERY: Duration = Duration::from_secs(1);

pub(super) fn refusal(path: &Path, why: String) -> Error {
    Error::file("resume from", path, format!("{why}; name another checkpoint file"))
}

/// What `parse` makes of the text and the JSON of a file of this `kind`, or `None` if the file has yet to be written.
pub(super) fn read<T>(
    path: &Path,
    (kind, newest_version): (&str, u64),
    parse: impl FnOnce(&str, Value) -> Result<T, String>,
) -> Result<Option<T>> {
    if path.symlink_metadata().is_err() {
        return output::check_file(path).map(|_| None);
    }
    let (text, foreign) =
        (json::read(path)?, |why| refusal(path, format!("it is not a whole {kind} ({why})")));
    let file: Value = serde_json::from_str(&text).map_err(|cause| foreign(cause.to_string()))?;
    if file["kind"] != kind {
        return Err(foreign(format!("it lacks \"kind\": {kind:?}")));
    }
    json::check_version(&file, newest_version).map_err(|why| refusal(path, why))?;
    parse(&text, file).map(Some).map_err(foreign)
}

pub(super) struct CheckpointFile {
    path: PathBuf,
    saved: Instant,
}

impl CheckpointFile {
    pub(super) fn at(path: &Path) -> Self {
        // Through a link, so that saving replaces the file and not the link.
        Self { path: path.canonicalize().unwrap_or(path.to_owned()), saved: Instant::now() }
    }

    /// Whether it is time for a save between two points. Such a save may fail: a disk that is full for a while must not
    /// end a long run, and the save after the point reports it.
    pub(super) fn is_due(&self) -> bool {
        self.saved.elapsed() >= SAVE_EVERY
    }

    pub(super) fn save(&mut self, text: &str) -> Result<()> {
        self.saved = Instant::now();
        output::replace(&self.path, text.as_bytes())
    }
}
