//! The loss of many decoders against float, all on the same frames, and the sweep of number formats that is built on it.

use super::checkpoint::fingerprint;
use super::experiment::Experiment;
use super::results::{Results, Sweep, SweptFormat};
use super::statistics::crossing;
use super::study::{Limits, Measured, Study, ascending};
use super::sweep_checkpoint::SweepCheckpoint;
use super::tally::Tally;
use crate::code::Snr;
use crate::decode::Format;
use crate::decode::fixed::Model;
use crate::decode::kernel::Ensemble;
use crate::design::{DecoderKind, Design};
use crate::error::{Error, Result};
use crate::output::sha256;
use crate::simd::Isa;

/// Formats are followed this far from where float reaches the target.
const REACH_DB: f64 = 3.0;
/// The most points spent on one search.
const MAX_POINTS: usize = 64;
/// `float` comes first in a sweep's experiment, then the variants.
const FLOAT: usize = 0;

/// A fixed-point decoder to try: a format, and an ensemble for the swept design's code.
pub(crate) struct Variant<'a> {
    pub(crate) format: Format,
    pub(crate) ensemble: &'a Design,
}

pub(crate) struct Goal {
    pub(crate) target_bler: f64,
    pub(crate) max_loss_db: f64,
    /// How many errors a decoder that is right on target makes at each point.
    pub(crate) errors: u64,
}

impl Variant<'_> {
    fn name(&self) -> String {
        let Format { channel_bits, fraction_bits, internal_bits, metric_bits, gain, .. } = self.format;
        format!(
            "c{channel_bits} f{fraction_bits} i{internal_bits} m{metric_bits} g{gain} L{}",
            self.ensemble.members.len()
        )
    }

    /// The channel buffer, and for each member n - 1 LLRs, n partial sums and a metric.
    fn storage_bits(&self) -> u64 {
        let (n, format) = (self.ensemble.code.n() as u64, self.format);
        let core = (n - 1) * u64::from(format.internal_bits) + n + u64::from(format.metric_bits);
        n * u64::from(format.channel_bits) + self.ensemble.members.len() as u64 * core
    }

    /// The lines that turn `design`'s spec into this variant's.
    fn spec(&self, design: &Design) -> String {
        let Format { channel_bits, fraction_bits, internal_bits, metric_bits, gain, .. } = self.format;
        let size = self.ensemble.members.len();
        let ensemble = match design.choice.method {
            _ if size == design.members.len() => String::new(),
            "explicit" => format!("# In [ensemble], keep the first {size} permutations.\n\n"),
            _ => format!("[ensemble]\nsize = {size}\n\n"),
        };
        format!(
            "{ensemble}[quantization]\nchannel_bits = {channel_bits}\nfraction_bits = {fraction_bits}\n\
             internal_bits = {internal_bits}\nmetric_bits = {metric_bits}\ngain = {gain:?}\n"
        )
    }
}

pub(crate) fn experiment(design: &Design, variants: &[Variant], seed: u64, isa: Isa) -> Experiment {
    let mut experiment = Experiment::new(design, &[DecoderKind::Float], seed, isa);
    for variant in variants {
        let model = Model { format: variant.format, ..variant.ensemble.model() };
        experiment.add(variant.name(), Ensemble::fixed(isa, &model));
    }
    experiment
}

/// The (dB, BLER) points of one decoder.
fn curve(points: &[Measured], decoder: usize) -> Vec<(f64, f64)> {
    let rate = |Measured { snr_db, tally }: &Measured| {
        Some((*snr_db, tally.decoders[decoder].as_ref()?.block_errors as f64 / tally.frames as f64))
    };
    ascending(points).into_iter().filter_map(rate).collect()
}

/// Looks for two points on either side of the target, for each of some decoders.
struct Search<'a> {
    /// All that the experiment's counts depend on.
    subject: &'a str,
    target: f64,
    limits: Limits,
    /// Where each decoder's first point lies, the least step from there, and how far it may go.
    start_db: f64,
    step_db: f64,
    range_db: [f64; 2],
}

impl Search<'_> {
    fn limits(target: f64, errors: u64) -> Limits {
        Limits { errors: 2 * errors, max_frames: (errors as f64 / target).ceil() as u64 }
    }

    /// The SNR to try next for a decoder with this `curve`; `None` once it is bracketed or out of range.
    fn next(&self, curve: &[(f64, f64)]) -> Option<f64> {
        let (Some(&(lowest, _)), Some(&(highest, last))) = (curve.first(), curve.last()) else {
            return Some(self.start_db);
        };
        let step = self.step_db.max((highest - lowest) / 2.0);
        let wanted = match curve.windows(2).find(|pair| pair[0].1 >= self.target && self.target > pair[1].1) {
            Some(pair) if pair[1].1 > 0.0 => return None,
            Some(pair) => (pair[0].0 + pair[1].0) / 2.0,
            None if last >= self.target => highest + step,
            None => lowest - step,
        };
        let wanted = (wanted.clamp(self.range_db[0], self.range_db[1]) * 100.0).round() / 100.0;
        curve.iter().all(|&(db, _)| db != wanted).then_some(wanted)
    }

    /// Searches for the first `decoders` of the experiment. Returns the points, and false if interrupted.
    fn run(
        &self,
        study: &mut Study,
        decoders: usize,
        checkpoint: &mut SweepCheckpoint,
    ) -> Result<(Vec<Measured>, bool)> {
        let mut points = Vec::new();
        while points.len() < MAX_POINTS {
            let next = |decoder| self.next(&curve(&points, decoder)).filter(|_| decoder < decoders);
            let wanted: Vec<Option<f64>> = (0..study.experiment.names.len()).map(next).collect();
            let Some(&snr_db) = wanted.iter().flatten().next() else { break };
            let active: Vec<bool> = wanted.iter().map(|&wanted| wanted == Some(snr_db)).collect();
            let key =
                sha256(serde_json::json!([self.subject, snr_db, active, self.limits]).to_string().as_bytes());
            let earlier = checkpoint.counts(&key).filter(|tally| tally.active() == active);
            let mut point =
                Measured { snr_db, tally: earlier.cloned().unwrap_or_else(|| Tally::new(&active)) };
            let complete =
                study.measure(&mut point, self.limits, &mut |point| checkpoint.update(&key, &point.tally))?;
            checkpoint.save()?;
            study.observer.ended(&study.rows(&point));
            points.push(point);
            if !complete {
                return Ok((points, false));
            }
        }
        Ok((points, true))
    }
}

/// Measures each of the study's decoders on both sides of the target. `added` tells apart, from any others, those that
/// are not made from the study's design. Returns the points, and false if interrupted.
pub(crate) fn bracket(
    study: &mut Study,
    goal: &Goal,
    added: &[String],
    checkpoint: &mut SweepCheckpoint,
) -> Result<(Vec<Measured>, bool)> {
    let (experiment, target) = (study.experiment, goal.target_bler);
    let subject =
        serde_json::json!([fingerprint(study.design), added, experiment.seed, experiment.medium]).to_string();
    let estimate = experiment.estimated_snr(target);
    // About the distance in which the BLER halves: near enough for a straight line on the log scale.
    let step_db = (experiment.estimated_snr(target / 2.0) - estimate).clamp(0.02, 0.6);
    let scout = Search {
        subject: &subject,
        target,
        limits: Search::limits(target, goal.errors.min(150)),
        start_db: ((estimate - 2.0 * step_db) * 100.0).round() / 100.0,
        step_db: 1.5 * step_db,
        range_db: [-Snr::LIMIT_DB, Snr::LIMIT_DB],
    };
    let (mut points, mut complete) = scout.run(study, FLOAT + 1, checkpoint)?;
    if complete {
        let centre = crossing(&curve(&points, FLOAT), target).ok_or_else(|| {
            Error::input(format!(
                "the float decoder does not cross BLER {target:e}; choose another --target-bler"
            ))
        })?;
        let search = Search {
            limits: Search::limits(target, goal.errors),
            start_db: ((centre - step_db / 3.0) * 100.0).round() / 100.0,
            step_db,
            range_db: [centre - REACH_DB, centre + REACH_DB],
            ..scout
        };
        (points, complete) = search.run(study, experiment.names.len(), checkpoint)?;
    }
    Ok((points, complete))
}

/// `study` runs the [`experiment`] of `variants`.
pub(crate) fn sweep(
    study: &mut Study,
    variants: &[Variant],
    goal: &Goal,
    checkpoint: &mut SweepCheckpoint,
) -> Result<Results> {
    let added: Vec<String> =
        variants.iter().map(|variant| variant.name() + &fingerprint(variant.ensemble)).collect();
    let ((points, complete), target) = (bracket(study, goal, &added, checkpoint)?, goal.target_bler);
    let mut results = study.results(&points, &[target], complete);
    let describe = |(index, variant): (usize, &Variant)| {
        let loss = study.loss(&points, 1 + index, target);
        let Format { channel_bits, fraction_bits, internal_bits, metric_bits, gain, .. } = variant.format;
        SweptFormat {
            decoder: variant.name(),
            channel_bits,
            fraction_bits,
            internal_bits,
            metric_bits,
            gain,
            size: variant.ensemble.members.len(),
            storage_bits: variant.storage_bits(),
            loss_db: loss.as_ref().map(|loss| loss.loss_db),
            loss_low_db: loss.as_ref().map(|loss| loss.loss_low_db),
            loss_high_db: loss.as_ref().map(|loss| loss.loss_high_db),
            spec: variant.spec(study.design),
        }
    };
    let mut formats: Vec<SweptFormat> = variants.iter().enumerate().map(describe).collect();
    let loss = |format: &SweptFormat| format.loss_db.unwrap_or(f64::INFINITY);
    formats.sort_by(|a, b| a.storage_bits.cmp(&b.storage_bits).then(loss(a).total_cmp(&loss(b))));
    let within = |format: &&SweptFormat| format.loss_high_db.is_some_and(|high| high <= goal.max_loss_db);
    let recommended = formats.iter().find(within).filter(|_| complete).cloned();
    if let Some(format) = &recommended {
        let own = results.points.iter().filter(|point| point.decoder == format.decoder);
        let winners: u64 = own.filter_map(|point| Some(point.saturation.as_ref()?.winners)).sum();
        results.warnings.extend((winners > 0).then(|| {
            format!("with the recommended format the winner's metric saturated in {winners} frames; lower SNRs will suffer more")
        }));
    }
    results.sweep = Some(Sweep { target_bler: target, max_loss_db: goal.max_loss_db, formats, recommended });
    Ok(results)
}
