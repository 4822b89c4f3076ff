//! Each design's losses and mean clocks at each size. Designs that give the same results are simulated as one.

use super::space::Space;
use crate::channel::Medium;
use crate::decode::kernel::Ensemble;
use crate::design::{DecoderKind, Design};
use crate::error::{Error, Result};
use crate::hardware::{Timing, intern};
use crate::montecarlo::checkpoint::fingerprint;
use crate::montecarlo::designs::{Performance, SweptDesign};
use crate::montecarlo::experiment::Experiment;
use crate::montecarlo::grid::MAX_FORMATS;
use crate::montecarlo::results::Results;
use crate::montecarlo::statistics::Gap;
use crate::montecarlo::study::{Measured, Study};
use crate::montecarlo::sweep::{self, Goal};
use crate::montecarlo::sweep_checkpoint::SweepCheckpoint;
use crate::simd::Isa;

/// These come first in each experiment, in this order.
const REFERENCES: [DecoderKind; 2] = [DecoderKind::Float, DecoderKind::List(8)];

/// Gives the work a study of the experiment, with its threads and its display.
type Watch<'a> =
    &'a dyn Fn(&Design, &Experiment, &mut dyn FnMut(&mut Study) -> Result<Results>) -> Result<Results>;

pub(crate) struct Simulation<'a> {
    pub(crate) goal: Goal,
    pub(crate) seed: u64,
    pub(crate) isa: Isa,
    pub(crate) medium: Medium,
    pub(crate) watch: Watch<'a>,
}

/// The values that all the designs with the same results share, and that tell them from the others.
fn name(space: &Space, sharing: &[usize]) -> String {
    let value = |candidate: usize, key: usize| &space.candidates[candidate].values[key];
    let word = |(index, key): (usize, &String)| {
        let (own, short) = (value(sharing[0], index), key.rsplit('.').next()?);
        let is_shared = sharing.iter().all(|&other| value(other, index) == own);
        let tells = (0..space.candidates.len()).any(|other| value(other, index) != own);
        (is_shared && tells).then(|| format!("{short}={own}"))
    };
    ["fixed".to_owned()]
        .into_iter()
        .chain(space.keys.iter().enumerate().filter_map(word))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Of a design whose results are those of `decoder`, which has these `gaps` to the references.
fn performance(design: &Design, points: &[Measured], decoder: usize, gaps: &[Option<Gap>; 2]) -> Performance {
    let timing = Timing::of(design);
    let mean_clocks = gaps[0].as_ref().and_then(|gap| {
        let distance = |point: &&Measured| (point.snr_db - gap.reference_db - gap.gap_db).abs();
        let own = points.iter().filter(|point| point.tally.decoders[decoder].is_some());
        let nearest = &own.min_by(|a, b| distance(a).total_cmp(&distance(b)))?.tally;
        let decoding = nearest.decoders[decoder].as_ref()?.mean_decode_cycles(design, &timing);
        Some(
            (timing.latency_cycles - timing.decode_cycles) as f64
                + decoding.unwrap_or(timing.decode_cycles as f64),
        )
    });
    Performance {
        loss_to_float: gaps[0].as_ref().map(Gap::interval),
        loss_to_scl8: gaps[1].as_ref().map(Gap::interval),
        mean_clocks,
        worst_clocks: timing.latency_cycles,
        interval_clocks: timing.interval_cycles,
    }
}

/// Fills in the `decoder` and `by_size` of `designs`, which are the space's candidates. Returns the curves of the first
/// code at the first size.
pub(super) fn measure(
    space: &Space,
    simulation: &Simulation,
    checkpoint: &mut SweepCheckpoint,
    designs: &mut [SweptDesign],
    progress: &dyn Fn(&str),
) -> Result<Results> {
    let (Simulation { goal, .. }, mut first) = (simulation, None::<Results>);
    designs.iter_mut().for_each(|design| design.by_size.resize(space.sizes.len(), Performance::default()));
    for (code, references) in space.references.iter().enumerate() {
        // For each distinct decoder, the candidates that have it.
        let (mut prints, mut groups) = (Vec::new(), Vec::<Vec<usize>>::new());
        for (index, candidate) in space.candidates.iter().enumerate().filter(|(_, each)| each.code == code) {
            let group = intern(&mut prints, candidate.by_size.iter().map(fingerprint).collect::<Vec<_>>());
            groups.resize(prints.len(), Vec::new());
            groups[group].push(index);
        }
        if groups.len() > MAX_FORMATS {
            return Err(Error::input(format!(
                "more than {MAX_FORMATS} of these designs differ in results; narrow the ranges"
            )));
        }
        for (size, reference) in references.iter().enumerate() {
            progress(&format!(
                "{}: simulating float, scl8 and {} that differ in results",
                reference.code_title(),
                groups.len()
            ));
            let mut experiment = Experiment::new(reference, &REFERENCES, simulation.seed, simulation.isa)
                .over(simulation.medium);
            experiment.second_reference = Some(1);
            for group in &groups {
                let design = &space.candidates[group[0]].by_size[size];
                experiment.add(name(space, group), Ensemble::fixed(simulation.isa, &design.model()));
            }
            let decoders: Vec<String> = prints.iter().map(|prints| prints[size].clone()).collect();
            let results = (simulation.watch)(reference, &experiment, &mut |study| {
                let (points, complete) = sweep::bracket(study, goal, &decoders, checkpoint)?;
                for (decoder, group) in (REFERENCES.len()..).zip(&groups) {
                    let gaps =
                        [0, 1].map(|reference| study.gap(&points, [reference, decoder], goal.target_bler));
                    for &index in group {
                        let design = &space.candidates[index].by_size[size];
                        designs[index].decoder.clone_from(&experiment.names[decoder]);
                        designs[index].by_size[size] = performance(design, &points, decoder, &gaps);
                    }
                }
                Ok(study.results(&points, &[goal.target_bler], complete))
            })?;
            let complete = results.complete;
            let kept = first.get_or_insert(results);
            if !complete {
                return Ok(Results { complete, ..kept.clone() });
            }
        }
    }
    Ok(first.expect("a space has a code and a size"))
}
