//! Measuring points until they have enough errors, and turning their counts into results.

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use super::engine::{self, Counter};
use super::experiment::Experiment;
use super::results::{FORMAT_VERSION, Loss, Neighbour, Point, Results, Saturation, Subject};
use super::statistics::{self, Gap, Interval, Paired};
use super::tally::{Counts, Tally};
use crate::channel::Signal;
use crate::code::{Axis, Snr};
use crate::design::Design;
use crate::error::Result;
use crate::hardware::Timing;

/// A point ends once every decoder has made `errors` block errors, or at `max_frames`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Limits {
    pub(crate) errors: u64,
    pub(crate) max_frames: u64,
}

impl Limits {
    /// How much of a point is done, from 0 to 1.
    pub(crate) fn share(&self, tally: &Tally) -> f64 {
        let errors = tally.fewest_errors() as f64 / self.errors as f64;
        errors.max(tally.frames as f64 / self.max_frames as f64).min(1.0)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Measured {
    pub(crate) snr_db: f64,
    #[serde(flatten)]
    pub(crate) tally: Tally,
}

/// Whoever watches a run.
pub(crate) trait Observer {
    /// Called often. Breaking interrupts the run.
    fn progress(&mut self, point: &Measured, share: f64) -> ControlFlow<()>;
    /// Called with the rows of each point that has ended.
    fn ended(&mut self, points: &[Point]);
}

pub(crate) struct Study<'a> {
    pub(crate) design: &'a Design,
    pub(crate) experiment: &'a Experiment,
    pub(crate) counter: &'a mut dyn Counter,
    pub(crate) observer: &'a mut dyn Observer,
}

impl Study<'_> {
    /// Counts on from where `point` stands, showing each new state to `keep`. Returns false if interrupted.
    pub(super) fn measure(
        &mut self,
        point: &mut Measured,
        limits: Limits,
        keep: &mut dyn FnMut(&Measured),
    ) -> Result<bool> {
        let n = self.design.code.n();
        let enough = |tally: &Tally| {
            let at_chunk_end = tally.frames.is_multiple_of(engine::chunk_size(tally.frames, n));
            tally.frames >= limits.max_frames || (at_chunk_end && tally.fewest_errors() >= limits.errors)
        };
        if !enough(&point.tally) {
            let mut chunks = engine::chunks(point.tally.frames..limits.max_frames, n);
            self.counter.count(
                Snr::from_db(point.snr_db),
                &point.tally.active(),
                &mut chunks,
                &mut |chunk| {
                    if let Some(chunk) = chunk {
                        point.tally.add(&chunk);
                        keep(point);
                    }
                    self.observer.progress(point, limits.share(&point.tally))?;
                    if enough(&point.tally) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                },
            )?;
        }
        Ok(enough(&point.tally))
    }

    /// A row for each decoder that ran at `point`.
    pub(super) fn rows(&self, point: &Measured) -> Vec<Point> {
        let decoders = self.experiment.names.iter().zip(&point.tally.decoders);
        let ran = decoders.filter_map(|(name, counts)| Some((name, counts.as_ref()?)));
        ran.filter(|_| point.tally.frames > 0).map(|(name, counts)| self.row(name, point, counts)).collect()
    }

    fn row(&self, name: &str, point: &Measured, counts: &Counts) -> Point {
        let (link, snr, frames) = (&self.design.link, Snr::from_db(point.snr_db), point.tally.frames);
        let rate = |count: u64| (count > 0).then(|| count as f64 / frames as f64);
        let share = |[saturated, all]: [u64; 2]| saturated as f64 / all.max(1) as f64;
        let (bler_low, bler_high) = statistics::interval(counts.block_errors, frames);
        let votes = self.design.early_stop().filter(|_| name == "fixed");
        let has_hardware = name == "fixed" && link.standard.is_none();
        let timing = (has_hardware && !counts.ended.is_empty()).then(|| Timing::of(self.design));
        let load = self.experiment.medium.load(link.rate());
        // Converting between conventions must not turn 2 into 1.9999999999999998.
        let tidy = |db: f64| (db * 1e9).round() / 1e9 + 0.0;
        let rntis = self.experiment.signal.neighbours(link);
        let neighbour = |(turn, (&rnti, &false_alarms))| Neighbour {
            rnti,
            frames: frames.saturating_sub(turn).div_ceil(rntis.len() as u64),
            false_alarms,
        };
        Point {
            decoder: name.to_owned(),
            snr_db: tidy(snr.db()),
            ebn0_db: tidy(snr.db() + Axis::Ebn0.offset(load)),
            esn0_db: tidy(snr.db() + Axis::Esn0.offset(load)),
            frames,
            block_errors: counts.block_errors,
            bit_errors: counts.bit_errors,
            bler: rate(counts.block_errors),
            bler_low,
            bler_high,
            ber: rate(counts.bit_errors).map(|per_frame| per_frame / link.k() as f64),
            ml_errors: counts.ml_errors,
            ml_bound: rate(counts.ml_errors),
            saturation: (counts.saturated.channel[1] > 0).then(|| Saturation {
                channel: share(counts.saturated.channel),
                g: share(counts.saturated.g),
                metric: share(counts.saturated.metric),
                winners: counts.saturated_winners,
            }),
            mean_runs: match votes {
                Some(stop) => {
                    counts.mean_over_turns(|turns| (turns * stop.cores).min(self.design.members.len()))
                }
                None => link.crc.and_then(|_| counts.mean_over_turns(|runs| runs)),
            },
            undetected_errors: link.crc.map(|_| counts.undetected_errors),
            mean_checks: link.crc.map(|_| counts.checks as f64 / frames as f64),
            false_alarms: (self.experiment.signal != Signal::Codewords).then_some(counts.block_errors),
            neighbours: (0..).zip(rntis.iter().zip(&counts.by_neighbour)).map(neighbour).collect(),
            mean_decode_cycles: timing.and_then(|timing| counts.mean_decode_cycles(self.design, &timing)),
        }
    }

    /// How far a decoder is behind one of the experiment's references, if both cross `target` between two of `points`.
    pub(crate) fn gap(
        &self,
        points: &[Measured],
        [reference, decoder]: [usize; 2],
        target: f64,
    ) -> Option<Gap> {
        let shared = |counts: &Counts| match self.experiment.reference == Some(reference) {
            true => counts.shared_errors,
            false => counts.shared_with_second.unwrap_or(0),
        };
        let pair = |Measured { snr_db, tally }: &Measured| Paired {
            snr_db: *snr_db,
            frames: tally.frames,
            errors: [reference, decoder].map(|index| Some(tally.decoders[index].as_ref()?.block_errors)),
            shared: tally.decoders[decoder].as_ref().map_or(0, shared),
        };
        statistics::gap(&ascending(points).into_iter().map(pair).collect::<Vec<_>>(), target)
    }

    /// The loss of decoder number `decoder` against `float`.
    pub(super) fn loss(&self, points: &[Measured], decoder: usize, target: f64) -> Option<Loss> {
        let reference = self.experiment.reference.filter(|&reference| reference != decoder)?;
        let gap = self.gap(points, [reference, decoder], target)?;
        let Interval { db, low_db, high_db } = gap.interval();
        Some(Loss {
            decoder: self.experiment.names[decoder].clone(),
            target_bler: target,
            float_snr_db: gap.reference_db,
            loss_db: db,
            loss_low_db: low_db,
            loss_high_db: high_db,
        })
    }

    /// Everything but the command, the warnings and the sweep.
    pub(crate) fn results(&self, points: &[Measured], targets: &[f64], complete: bool) -> Results {
        let design = self.design;
        let losses = |decoder| targets.iter().filter_map(move |&target| self.loss(points, decoder, target));
        Results {
            format_version: FORMAT_VERSION,
            polarperm: env!("CARGO_PKG_VERSION").to_owned(),
            command: String::new(),
            design: Subject {
                name: design.name.clone(),
                title: design.title(),
                n: design.code.n(),
                k: design.k(),
                e: Some(design.e()),
                size: design.members.len(),
                ensemble: design.choice.to_string(),
                format: design.format.to_string(),
                lock: design.lock(),
            },
            seed: self.experiment.seed,
            send: self.experiment.signal,
            medium: self.experiment.medium,
            complete,
            points: ascending(points).into_iter().flat_map(|point| self.rows(point)).collect(),
            losses: (0..self.experiment.names.len()).flat_map(losses).collect(),
            warnings: Vec::new(),
            sweep: None,
            search: None,
        }
    }
}

/// The points that have frames, by SNR.
pub(super) fn ascending(points: &[Measured]) -> Vec<&Measured> {
    let mut points: Vec<&Measured> = points.iter().filter(|point| point.tally.frames > 0).collect();
    points.sort_by(|a, b| a.snr_db.total_cmp(&b.snr_db));
    points
}
