//! Writing one file under another name, and then moving it into place.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// An empty temporary file beside `path`, with the permissions of an ordinary new file.
fn temporary(path: &Path, executable: bool) -> io::Result<NamedTempFile> {
    let dir = folder_of(path);
    fs::create_dir_all(dir)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if executable { 0o777 } else { 0o666 }));
    builder.prefix(".polarperm-").tempfile_in(dir)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|dir| !dir.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(super) fn draft(path: &Path, contents: &[u8], executable: bool) -> Result<NamedTempFile> {
    temporary(path, executable)
        .and_then(|mut file| file.write_all(contents).map(|()| file))
        .map_err(|cause| Error::file("write", path, cause))
}

/// Replaces `path` in one durable step. The caller has made sure that the file is ours.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let file = draft(path, contents, false)?;
    file.as_file().sync_all().map_err(|cause| Error::file("write", path, cause))?;
    file.persist(path).map(drop).map_err(|cause| Error::file("write", path, cause.error))
}

/// Writes a new file, and refuses if `path` exists.
pub(crate) fn create(path: &Path, contents: &[u8]) -> Result<()> {
    draft(path, contents, false)?.persist_noclobber(path).map(drop).map_err(|cause| {
        match cause.error.kind() {
            io::ErrorKind::AlreadyExists => {
                Error::file("write", path, "it exists already; choose another name")
            }
            _ => Error::file("write", path, cause.error),
        }
    })
}
