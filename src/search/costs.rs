//! Each design's memories, slot, area and clock rate: estimated for all, and synthesised for those that the user asks.

use super::space::{Candidate, Space};
use super::{Request, front};
use crate::error::Result;
use crate::flow::estimate::{self, Cost, Errors};
use crate::flow::synth::{self, ECP5_BLOCK_RAMS, ECP5_LUTS};
use crate::hardware::Blueprint;
use crate::hardware::memories::Memory;
use crate::hardware::programmable::slot::slots;
use crate::montecarlo::designs::SweptDesign;
use crate::threads;

const SLOT_SPACING_KHZ: usize = 30;

/// Which designs to synthesise. Each result may change which those are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Synthesis {
    /// Until the recommended design is one that was synthesised
    Best,
    /// Until every design on the Pareto front is
    Front,
    /// Every design
    All,
}

/// The space's candidates with all but their `decoder` and their performance, and what is known of the estimates' errors.
pub(super) fn estimated(space: &Space, given_mhz: Option<f64>) -> (Vec<SweptDesign>, String) {
    let describe = |Candidate { values, design, .. }: &Candidate| {
        let blueprint = Blueprint::unchecked(design);
        let memories = blueprint.memories().unwrap_or_default();
        let estimate = estimate::estimate(&blueprint, &memories);
        let slot = slots(design).into_iter().find(|slot| slot.spacing_khz == SLOT_SPACING_KHZ);
        let swept = SweptDesign {
            values: values.clone(),
            slot_clocks: slot.map(|slot| slot.worst_clocks),
            memory_bits: memories.iter().map(Memory::bits).sum(),
            cost: Cost { clock_mhz: given_mhz.unwrap_or(estimate.clock_mhz), ..estimate },
            estimate,
            ..SweptDesign::default()
        };
        (swept, Errors::of(design))
    };
    let (designs, mut errors): (Vec<_>, Vec<_>) =
        threads::map(&space.candidates, describe).into_iter().unzip();
    errors.sort_unstable();
    errors.dedup();
    (designs, errors.iter().map(Errors::to_string).collect::<Vec<_>>().join(" "))
}

/// A warning if the smallest design of the front is within the limits only by less than its estimate's errors.
pub(super) fn close_to_limits(space: &Space, designs: &[SweptDesign], request: &Request) -> Option<String> {
    let on_front = designs.iter().zip(&space.candidates).filter(|(design, _)| design.on_front);
    let (best, candidate) = on_front.min_by(|a, b| front::smaller_first(a.0, b.0))?;
    let cost = Errors::of(&candidate.design).worst(best.estimate);
    let cost = Cost { clock_mhz: request.clock_mhz.unwrap_or(cost.clock_mhz), ..cost };
    let mut worst = [SweptDesign { cost, ..best.clone() }];
    front::mark(&mut worst, request.budget);
    let warning =
        "the recommended design is nearer to a limit than the estimate's errors; --synth best settles it";
    (!best.synthesized && !worst[0].within_limits).then(|| warning.to_owned())
}

/// Puts what `synth` finds in place of the estimates that `request` asks for. Returns a warning if some do not fit the part.
pub(super) fn synthesize(
    space: &Space,
    designs: &mut [SweptDesign],
    request: &mut Request,
) -> Result<Option<String>> {
    let Request { synthesis: Some((which, flow)), checkpoint, progress, .. } = request else {
        return Ok(None);
    };
    let fits =
        |design: &SweptDesign| design.cost.luts <= ECP5_LUTS && design.cost.block_rams <= ECP5_BLOCK_RAMS;
    loop {
        let mut due: Vec<usize> =
            (0..designs.len()).filter(|&index| *which == Synthesis::All || designs[index].on_front).collect();
        due.sort_by(|&a, &b| front::smaller_first(&designs[a], &designs[b]));
        due.truncate(if *which == Synthesis::Best { 1 } else { designs.len() });
        due.retain(|&index| !designs[index].synthesized);
        let Some(&index) = due.iter().find(|&&index| fits(&designs[index])) else {
            let warning = format!(
                "{} of the designs seem too large for the ECP5-85F, and keep their estimates",
                due.len()
            );
            return Ok((!due.is_empty()).then_some(warning));
        };

        let blueprint = Blueprint::unchecked(&space.candidates[index].design);
        let key = flow.fingerprint(&blueprint);
        if checkpoint.cost(&key).is_none() {
            let settings = designs[index].settings(&space.keys).join(" ");
            progress(&format!("synthesising {settings}; {} more for now", due.len() - 1));
            let measured = synth::synthesize(&blueprint, flow, false, None, &|_| ())?;
            let [luts, block_rams] =
                ["luts", "block_ram"].map(|key| measured.amount(key).unwrap_or_default() as u64);
            let clock_mhz = measured.clock_mhz.unwrap_or_default();
            checkpoint.add_cost(key.clone(), Cost { luts, block_rams, clock_mhz })?;
        }
        let cost = checkpoint.cost(&key).expect("it has just been added");
        designs[index].cost = Cost { clock_mhz: request.clock_mhz.unwrap_or(cost.clock_mhz), ..cost };
        designs[index].synthesized = true;
        front::mark(designs, request.budget);
    }
}
