//! Writing outputs whole, and never over a file that polarperm did not make.

mod atomic;
mod ledger;

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

pub(crate) use self::atomic::{create, replace};
use self::atomic::{draft, folder_of};
use self::ledger::Ledger;
pub(crate) use self::ledger::{LEDGER, hex, sha256};
use crate::error::{Error, Result};

/// Files that are written together, named by paths relative to an output folder.
pub(crate) struct FileSet {
    group: String,
    files: BTreeMap<String, (Vec<u8>, bool)>,
}

impl FileSet {
    /// Writing a set removes the files that an earlier set of the same `group` had and this one lacks.
    pub(crate) fn new(group: &str) -> Self {
        Self { group: group.to_owned(), files: BTreeMap::new() }
    }

    pub(crate) fn add(&mut self, name: impl Into<String>, contents: impl Into<Vec<u8>>) {
        self.files.insert(name.into(), (contents.into(), false));
    }

    /// Adds an executable file.
    pub(crate) fn add_script(&mut self, name: impl Into<String>, contents: impl Into<Vec<u8>>) {
        self.files.insert(name.into(), (contents.into(), true));
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.files.iter().map(|(name, (contents, _))| (name.as_str(), contents.as_slice()))
    }

    /// Writes every file, or none if one of them is in the way or cannot be drafted.
    pub(crate) fn write(&self, dir: &Path) -> Result<()> {
        let ledger = Ledger::load(dir)?;
        let hashes: Vec<String> = self.iter().map(|(_, contents)| sha256(contents)).collect();
        for (name, hash) in self.files.keys().zip(&hashes) {
            ledger.check(dir, name, Some(hash))?;
        }
        let mut drafts = Vec::new();
        for ((name, (contents, executable)), hash) in self.files.iter().zip(hashes) {
            drafts.push((name.as_str(), hash, draft(&dir.join(name), contents, *executable)?));
        }
        ledger.commit(dir, &self.group, drafts)
    }
}

/// One file that is written piece by piece, and appears only when it is finished.
pub(crate) struct Draft<'a> {
    path: &'a Path,
    name: &'a str,
    file: NamedTempFile,
    hasher: Sha256,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(path: &'a Path) -> Result<Self> {
        let name = check_file(path)?;
        Ok(Self { path, name, file: draft(path, b"", false)?, hasher: Sha256::new() })
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.hasher.update(bytes);
        self.file.write_all(bytes).map_err(|cause| Error::file("write", self.path, cause))
    }

    pub(crate) fn finish(self) -> Result<()> {
        let (dir, hash) = (folder_of(self.path), hex(&self.hasher.finalize()));
        let ledger = Ledger::load(dir)?;
        ledger.check(dir, self.name, Some(&hash))?;
        ledger.commit(dir, &format!("file {}", self.name), vec![(self.name, hash, self.file)])
    }
}

/// Refuses now, before long work, if one of `names` could not be written in `dir` later.
pub(crate) fn check_free<S: AsRef<str>>(dir: &Path, names: &[S]) -> Result<()> {
    let ledger = Ledger::load(dir)?;
    names.iter().try_for_each(|name| ledger.check(dir, name.as_ref(), None))?;
    let nearest = dir.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(nearest).map(drop).map_err(|cause| Error::file("write in", dir, cause))
}

/// As [`check_free`], for one file, whose name it returns.
pub(crate) fn check_file(path: &Path) -> Result<&str> {
    let name = path.file_name().and_then(|name| name.to_str()).filter(|&name| name != LEDGER);
    let name = name.ok_or_else(|| Error::file("write", path, "choose another name for the file"))?;
    check_free(folder_of(path), &[name]).map(|()| name)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn set(files: &[(&str, &str)]) -> FileSet {
        let mut set = FileSet::new("test");
        files.iter().for_each(|&(name, contents)| set.add(name, contents));
        set
    }

    #[test]
    fn our_files_are_replaced_and_stale_ones_removed() {
        let dir = tempfile::tempdir().unwrap();
        set(&[("a", "1"), ("sub/b", "1")]).write(dir.path()).unwrap();
        set(&[("a", "2")]).write(dir.path()).unwrap();
        assert_eq!(fs::read_to_string(dir.path().join("a")).unwrap(), "2");
        assert!(!dir.path().join("sub/b").exists());
    }

    #[test]
    fn a_newer_ledger_is_named_as_such_whatever_its_fields() {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join(LEDGER), r#"{"format_version": 2, "files": []}"#).unwrap();
        let error = set(&[("a", "1")]).write(dir.path()).unwrap_err();
        assert!(error.to_string().contains("a newer polarperm"), "{error}");
    }

    #[test]
    fn a_foreign_file_stops_the_whole_set() {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join("b"), "mine").unwrap();
        let error = set(&[("a", "1"), ("b", "1")]).write(dir.path()).unwrap_err();
        assert!(error.to_string().contains("did not make it"), "{error}");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
        assert!(check_free(dir.path(), &["b"]).is_err() && check_free(dir.path(), &["a"]).is_ok());
    }

    #[test]
    fn an_edited_file_is_neither_replaced_nor_removed() {
        let dir = tempfile::tempdir().unwrap();
        set(&[("a", "1")]).write(dir.path()).unwrap();
        fs::write(dir.path().join("a"), "edited").unwrap();
        assert!(set(&[("a", "2")]).write(dir.path()).unwrap_err().to_string().contains("edited"));
        set(&[("b", "2")]).write(dir.path()).unwrap();
        assert_eq!(fs::read_to_string(dir.path().join("a")).unwrap(), "edited");
    }
}
