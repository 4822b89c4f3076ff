//! Which files of an output folder are ours.
//!
//! Each output folder has a ledger with the hash of every file written there. A file is ours to replace only
//! while it still has that hash, so one that the user has edited is safe too.

use std::collections::BTreeMap;
use std::path::{Component, Path};
use std::{fs, io};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use super::replace;
use crate::error::{Error, Result};
use crate::files::json;

pub(crate) const LEDGER: &str = ".polarperm-files.json";
const LEDGER_VERSION: u32 = 1;

pub(crate) fn sha256(bytes: &[u8]) -> String {
    hex(&Sha256::digest(bytes))
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The hash of the file at `path`, or `None` if there is none.
fn hash_on_disk(path: &Path) -> Result<Option<String>> {
    let hash = || {
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let (mut file, mut hasher, mut buffer) = (fs::File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
        loop {
            match io::Read::read(&mut file, &mut buffer)? {
                0 => return Ok(hex(&hasher.finalize())),
                count => hasher.update(&buffer[..count]),
            }
        }
    };
    match hash() {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some).map_err(|cause| Error::file("write", path, cause)),
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Ledger {
    format_version: u32,
    files: BTreeMap<String, Entry>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    group: String,
    /// Two while a file is being replaced, so that a crash then leaves it ours.
    sha256: Vec<String>,
}

impl Ledger {
    pub(super) fn load(dir: &Path) -> Result<Self> {
        let path = dir.join(LEDGER);
        if !path.exists() {
            return Ok(Self { format_version: LEDGER_VERSION, files: BTreeMap::new() });
        }
        let text = json::read(&path)?;
        let foreign = |cause| Error::file("read", &path, format!("{cause}; choose another folder"));
        json::check_version(&serde_json::from_str(&text).map_err(foreign)?, LEDGER_VERSION.into())
            .map_err(|cause| Error::file("read", &path, cause))?;
        let mut ledger: Self = serde_json::from_str(&text).map_err(foreign)?;
        // Stale files get deleted, so an entry must not lead out of the folder.
        let inside =
            |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        ledger.files.retain(|name, _| inside(name));
        Ok(ledger)
    }

    fn save(&self, dir: &Path) -> Result<()> {
        replace(&dir.join(LEDGER), json::text(self).as_bytes())
    }

    fn owns(&self, name: &str, hash: &String) -> bool {
        self.files.get(name).is_some_and(|entry| entry.sha256.contains(hash))
    }

    /// Refuses if `name` exists and is neither ours nor what is about to be written.
    pub(super) fn check(&self, dir: &Path, name: &str, new_hash: Option<&String>) -> Result<()> {
        let path = dir.join(name);
        match hash_on_disk(&path)? {
            Some(hash) if Some(&hash) != new_hash && !self.owns(name, &hash) => {
                let why = match self.files.contains_key(name) {
                    true => "it has been edited since polarperm wrote it",
                    false => "polarperm did not make it",
                };
                Err(Error::file("overwrite", &path, format!("{why}; move it away or choose another place")))
            }
            _ => Ok(()),
        }
    }

    /// Moves drafts into place, then drops the group's files that are no longer part of it.
    pub(super) fn commit(
        mut self,
        dir: &Path,
        group: &str,
        drafts: Vec<(&str, String, NamedTempFile)>,
    ) -> Result<()> {
        let entry = |sha256| Entry { group: group.to_owned(), sha256 };
        for (name, hash, _) in &drafts {
            self.files.entry((*name).to_owned()).or_insert(entry(Vec::new())).sha256.push(hash.clone());
        }
        self.save(dir)?;
        let in_group =
            self.files.iter().filter(|(_, entry)| entry.group == group).map(|(name, _)| name.clone());
        let stale: Vec<String> = in_group.filter(|name| drafts.iter().all(|(new, ..)| new != name)).collect();
        for (name, hash, file) in drafts {
            let path = dir.join(name);
            file.persist(&path).map_err(|cause| Error::file("write", &path, cause.error))?;
            self.files.insert(name.to_owned(), entry(vec![hash]));
        }
        for name in stale {
            let path = dir.join(&name);
            if matches!(hash_on_disk(&path), Ok(Some(hash)) if self.owns(&name, &hash)) {
                fs::remove_file(&path).map_err(|cause| Error::file("remove", &path, cause))?;
            }
            self.files.remove(&name);
        }
        self.save(dir)
    }
}
