//! What sweeps have counted and synthesised, on disk. Each entry lies under a hash of all that it depends on, so any
//! sweep may use any such file, and does again only what it does not find there.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::checkpoint_file::{self, CheckpointFile};
use super::tally::Tally;
use crate::error::Result;
use crate::flow::estimate::Cost;
use crate::output;

const KIND: &str = "polarperm sweep checkpoint";
const FORMAT_VERSION: u64 = 1;

#[derive(Default, Serialize, Deserialize)]
struct Entries {
    counts: BTreeMap<String, Tally>,
    costs: BTreeMap<String, Cost>,
}

/// Without a file, it only keeps entries in memory.
#[derive(Default)]
pub(crate) struct SweepCheckpoint {
    file: Option<CheckpointFile>,
    entries: Entries,
}

/// It does not depend on the order of the keys, which an editor may change.
fn digest(entries: &serde_json::Value) -> String {
    let mut entries = entries.clone();
    entries.sort_all_objects();
    output::sha256(entries.to_string().as_bytes())
}

impl SweepCheckpoint {
    /// Reads the file at `path`, or starts one.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let entries = checkpoint_file::read(path, (KIND, FORMAT_VERSION), |_, mut file| {
            if file["sha256"] != digest(&file["entries"]) {
                return Err("its entries were changed".to_owned());
            }
            serde_json::from_value(file["entries"].take()).map_err(|cause| cause.to_string())
        })?;
        Ok(Self { file: Some(CheckpointFile::at(path)), entries: entries.unwrap_or_default() })
    }

    pub(super) fn counts(&self, key: &str) -> Option<&Tally> {
        self.entries.counts.get(key)
    }

    /// Takes note of `tally`, and saves if it is time to.
    pub(super) fn update(&mut self, key: &str, tally: &Tally) {
        self.entries.counts.insert(key.to_owned(), tally.clone());
        if self.file.as_ref().is_some_and(CheckpointFile::is_due) {
            let _ = self.save();
        }
    }

    pub(crate) fn cost(&self, key: &str) -> Option<Cost> {
        self.entries.costs.get(key).copied()
    }

    pub(crate) fn add_cost(&mut self, key: String, cost: Cost) -> Result<()> {
        self.entries.costs.insert(key, cost);
        self.save()
    }

    pub(super) fn save(&mut self) -> Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        let entries = serde_json::json!(self.entries);
        let contents = serde_json::json!({
            "kind": KIND, "format_version": FORMAT_VERSION, "sha256": digest(&entries), "entries": entries,
        });
        file.save(&format!("{contents}\n"))
    }
}
