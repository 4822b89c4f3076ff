//! The counts of a run under way, on disk.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::checkpoint_file::{self, CheckpointFile, refusal};
use super::experiment::Experiment;
use super::study::{Limits, Measured};
use crate::channel::{Medium, Signal};
use crate::code::Snr;
use crate::design::Design;
use crate::error::Result;
use crate::files::json;
use crate::link::Crc;
use crate::output;

const KIND: &str = "polarperm checkpoint";
/// Counts carry over only while frames and chunks stay what they are, so a change to either needs a new version.
const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Contents {
    kind: String,
    format_version: u64,
    /// For people; `design_sha256` decides.
    design: String,
    design_sha256: String,
    seed: u64,
    #[serde(default)]
    send: Signal,
    #[serde(flatten)]
    medium: Medium,
    decoders: Vec<String>,
    #[serde(flatten)]
    limits: Limits,
    points: Vec<Measured>,
}

pub(crate) struct Checkpoint {
    file: CheckpointFile,
    contents: Contents,
}

/// A hash of all that the counts depend on, and of nothing else.
pub(crate) fn fingerprint(design: &Design) -> String {
    let (format, stop) = (design.format, design.early_stop());
    let mut facts = serde_json::json!([
        design.code.n(),
        design.code.frozen().collect::<Vec<_>>(),
        design.members.iter().map(|member| member.permutation.columns()).collect::<Vec<_>>(),
        [format.channel_bits, format.fraction_bits, format.internal_bits, format.metric_bits],
        format.gain.to_bits(),
        design.hardware.nodes.name(),
        stop.map(|stop| [stop.cores, stop.votes]),
    ]);
    let (first_keys, later_keys): (Vec<_>, Vec<_>) =
        design.selection_values().into_iter().partition(|(key, _)| ["gate", "stop"].contains(key));
    // A plain code of permutations has no more than these, so its hash is the same in every release.
    if let (Some(facts), true) =
        (facts.as_array_mut(), design.link.crc.is_some() || design.members.are_branching())
    {
        facts.push(serde_json::json!([
            design.link.standard.map(|link| (link.channel.name(), link.a, link.e, link.rnti)),
            design.link.crc.map(Crc::polynomial),
            design.members.step,
            design.link.crc.map(|_| first_keys.iter().map(|(_, value)| value).collect::<Vec<_>>()),
        ]));
    }
    if let (Some(facts), true) = (facts.as_array_mut(), design.link.systematic) {
        facts.push("systematic".into());
    }
    if let (Some(facts), 2..) = (facts.as_array_mut(), design.lock_version()) {
        let rntis = design.link.rntis.as_ref().map(ToString::to_string);
        facts.push(serde_json::json!([later_keys, format.scale_up, design.members.single_bits, rntis]));
    }
    output::sha256(facts.to_string().as_bytes())
}

impl Contents {
    fn read(path: &Path) -> Result<Option<Self>> {
        checkpoint_file::read(path, (KIND, FORMAT_VERSION), |text, _| Self::parse(text))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let contents: Self = serde_json::from_str(text).map_err(|cause| cause.to_string())?;
        let sound = |Measured { tally, .. }: &Measured| {
            let possible = |counts: &super::tally::Counts| {
                counts.ml_errors.max(counts.shared_errors).max(counts.undetected_errors)
                    <= counts.block_errors
                    && counts.block_errors <= tally.frames
            };
            tally.frames <= contents.limits.max_frames
                && tally.decoders.len() == contents.decoders.len()
                && tally.decoders.iter().all(|counts| counts.as_ref().is_some_and(possible))
        };
        match contents.points.iter().find(|point| !sound(point)) {
            Some(point) => Err(format!("the counts at {} dB are impossible", point.snr_db)),
            None => Ok(contents),
        }
    }

    /// Why a run with the settings in `new` cannot go on from here.
    fn conflict(&self, new: &Self) -> Option<String> {
        let Limits { errors, max_frames } = self.limits;
        if self.design_sha256 != new.design_sha256 {
            Some(format!("it belongs to another design, {}", self.design))
        } else if self.seed != new.seed {
            Some(format!("it was counted with --seed {}", self.seed))
        } else if self.send != new.send {
            Some(format!("it was counted with --send {}", self.send.name()))
        } else if self.medium != new.medium {
            let (channel, modulation) = (self.medium.channel.name(), self.medium.modulation.name());
            Some(format!("it was counted with --channel {channel} --modulation {modulation}"))
        } else if self.decoders != new.decoders {
            Some(format!("it was counted with --decoders {}", self.decoders.join(",")))
        } else if errors > new.limits.errors || max_frames > new.limits.max_frames {
            Some(format!(
                "it was counted with --errors {errors} --max-frames {max_frames}, which may rise but not fall"
            ))
        } else {
            None
        }
    }
}

impl Checkpoint {
    /// Refuses a `path` that [`Self::open`] would refuse whatever the design.
    pub(crate) fn check(path: &Path, seed: u64) -> Result<()> {
        match Contents::read(path)? {
            Some(old) if old.seed != seed => {
                Err(refusal(path, format!("it was counted with --seed {}", old.seed)))
            }
            _ => Ok(()),
        }
    }

    /// If the checkpoint at `path` was counted from `design`'s spec before its defaults changed, the design that it has.
    pub(crate) fn earlier_design(path: &Path, design: &Design) -> Option<Design> {
        let counted = Contents::read(path).ok()??.design_sha256;
        (counted != fingerprint(design))
            .then(|| design.with_first_defaults())?
            .filter(|earlier| counted == fingerprint(earlier))
    }

    /// Reads the checkpoint at `path`, or starts one. A file that is not this run's is refused and left alone.
    pub(crate) fn open(
        path: &Path,
        design: &Design,
        experiment: &Experiment,
        limits: Limits,
    ) -> Result<Self> {
        let mut contents = Contents {
            kind: KIND.to_owned(),
            format_version: FORMAT_VERSION,
            design: format!("{}, {}, {}", design.title(), design.choice, design.format),
            design_sha256: fingerprint(design),
            seed: experiment.seed,
            send: experiment.signal,
            medium: experiment.medium,
            decoders: experiment.names.clone(),
            limits,
            points: Vec::new(),
        };
        if let Some(old) = Contents::read(path)? {
            old.conflict(&contents).map_or(Ok(()), |why| Err(refusal(path, why)))?;
            contents.points = old.points;
        }
        let mut checkpoint = Self { file: CheckpointFile::at(path), contents };
        checkpoint.save()?;
        Ok(checkpoint)
    }

    fn position(&self, snr_db: f64) -> Option<usize> {
        let key = |db| Snr::from_db(db).micro_db();
        self.contents.points.iter().position(|point| key(point.snr_db) == key(snr_db))
    }

    pub(super) fn point(&self, snr_db: f64) -> Option<&Measured> {
        self.position(snr_db).map(|index| &self.contents.points[index])
    }

    /// Takes note of `point`, and saves if it is time to.
    pub(super) fn update(&mut self, point: &Measured) {
        match self.position(point.snr_db) {
            Some(index) => self.contents.points[index].clone_from(point),
            None => self.contents.points.push(point.clone()),
        }
        if self.file.is_due() {
            let _ = self.save();
        }
    }

    pub(super) fn save(&mut self) -> Result<()> {
        self.file.save(&json::text(&self.contents))
    }
}
