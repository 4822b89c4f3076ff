//! A search of the design space: which values of some spec keys give the smallest decoder within a user's limits.
//!
//! [`space`] lists the designs, [`losses`] simulates those whose results differ, [`costs`] gives their area and clock
//! rate, and [`front`] picks among them.

mod costs;
mod front;
mod losses;
pub(crate) mod space;

pub(crate) use self::costs::Synthesis;
pub(crate) use self::losses::Simulation;
use self::space::Space;
use crate::error::{Error, Result};
use crate::flow::synth::Flow;
use crate::montecarlo::designs::{Budget, DesignSearch, Performance};
use crate::montecarlo::results::Results;
use crate::montecarlo::statistics::Interval;
use crate::montecarlo::sweep_checkpoint::SweepCheckpoint;

pub(crate) struct Request<'a> {
    pub(crate) budget: Budget,
    /// In place of each design's own.
    pub(crate) clock_mhz: Option<f64>,
    pub(crate) synthesis: Option<(Synthesis, Flow)>,
    pub(crate) checkpoint: SweepCheckpoint,
    /// Takes a line about each long step.
    pub(crate) progress: &'a dyn Fn(&str),
}

/// The worst of each figure. One that is missing at any size is missing.
fn worst(sizes: &[Performance]) -> Performance {
    let loss = |a: Option<Interval>, b: Option<Interval>| {
        a.zip(b).map(|(a, b)| if a.high_db >= b.high_db { a } else { b })
    };
    let worse = |a: Performance, b: Performance| Performance {
        loss_to_float: loss(a.loss_to_float, b.loss_to_float),
        loss_to_scl8: loss(a.loss_to_scl8, b.loss_to_scl8),
        mean_clocks: a.mean_clocks.zip(b.mean_clocks).map(|(a, b)| a.max(b)),
        worst_clocks: a.worst_clocks.max(b.worst_clocks),
        interval_clocks: a.interval_clocks.max(b.interval_clocks),
    };
    sizes.iter().copied().reduce(worse).unwrap_or_default()
}

/// The results have the curves of the first size, and every design in `search`.
pub(crate) fn search(space: &Space, simulation: &Simulation, mut request: Request) -> Result<Results> {
    let (budget, progress) = (request.budget, request.progress);
    progress(&format!("working out the clocks and memories of {} designs", space.candidates.len()));
    let (mut designs, estimate_errors) = costs::estimated(space, request.clock_mhz);
    if budget.max_slot_us.is_some() && designs.iter().all(|design| design.slot_clocks.is_none()) {
        return Err(Error::input(
            "--max-slot-us needs a programmable decoder that takes a dci of every aggregation level",
        ));
    }
    let mut results = losses::measure(space, simulation, &mut request.checkpoint, &mut designs, progress)?;
    designs.iter_mut().for_each(|design| design.worst = worst(&design.by_size));
    front::mark(&mut designs, budget);
    if results.complete {
        results.warnings.extend(costs::synthesize(space, &mut designs, &mut request)?);
        results.warnings.extend(costs::close_to_limits(space, &designs, &request));
    }

    for (design, candidate) in designs.iter_mut().zip(&space.candidates).filter(|(design, _)| design.on_front)
    {
        design.spec = Some(candidate.design.lock());
    }
    designs.sort_by(front::smaller_first);
    results.warnings.extend(space.warning.clone());
    results.search = Some(DesignSearch {
        target_bler: simulation.goal.target_bler,
        budget,
        keys: space.keys.clone(),
        sizes: space.sizes.iter().map(|size| size.name.clone()).collect(),
        estimate_errors,
        recommended: designs.iter().find(|design| design.on_front && results.complete).cloned(),
        designs,
    });
    Ok(results)
}
