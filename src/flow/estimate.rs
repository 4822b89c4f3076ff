//! A design's area and clock rate on an ECP5, guessed from its shape without running a tool.
//!
//! Memories are counted as Yosys maps them. The other LUTs are a weighted sum of the parts that grow with the spec, and the
//! weights are a least-squares fit to `synth`. `make estimates` measures the [`Errors`].

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::design::{Architecture, Design};
use crate::hardware::Blueprint;
use crate::hardware::memories::{Kind, Memory};
use crate::link::nr::Channel;

/// The depths and widths that a block RAM of 18 kbit can have.
const BLOCK_RAM_SHAPES: [(usize, usize); 6] =
    [(16384, 1), (8192, 2), (4096, 4), (2048, 9), (1024, 18), (512, 36)];

/// Area and clock rate on an ECP5.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cost {
    pub(crate) luts: u64,
    pub(crate) block_rams: u64,
    pub(crate) clock_mhz: f64,
}

fn block_rams(memory: &Memory) -> usize {
    let blocks =
        |&(depth, width): &(usize, usize)| memory.depth.div_ceil(depth) * memory.width.div_ceil(width);
    let is_in_blocks = if memory.kind == Kind::Rom { memory.bits() > 2048 } else { memory.suits_block_ram() };
    if is_in_blocks {
        memory.count * BLOCK_RAM_SHAPES.iter().map(blocks).fold(usize::MAX, usize::min)
    } else {
        0
    }
}

/// Each 16 x 4 RAM takes six LUTs, and about two more where several are stacked.
fn lut_ram(memory: &Memory) -> usize {
    let (stacked, wide) = (memory.depth.div_ceil(16), memory.width.div_ceil(4));
    if memory.kind == Kind::Rom || memory.suits_block_ram() {
        0
    } else {
        memory.count * wide * stacked * if stacked > 1 { 8 } else { 6 }
    }
}

/// The LUTs that are not memory.
fn logic(blueprint: &Blueprint) -> f64 {
    let Design { code, members, format, hardware, .. } = blueprint.design;
    let (n, size, cores, width) = (code.n(), members.len(), hardware.cores, format.internal_bits as usize);
    let (unit_bits, beat_bits) =
        (blueprint.fg_units() * width, hardware.llrs_per_beat * format.channel_bits as usize);
    let (threshold_bits, permuted_bits) = match members.are_branching() {
        true => (cores * width * size.next_power_of_two().ilog2().max(1) as usize, 0),
        false => (0, size * n),
    };
    let parts = match hardware.architecture {
        Architecture::Programmable => {
            let has_uplink =
                hardware.supported.is_some_and(|supported| supported.links[Channel::Uci as usize]);
            vec![(3580.0, 1), (233.0, width), (940.0, has_uplink.into()), (903.0, cores), (13.54, unit_bits)]
        }
        Architecture::Iterative if hardware.interleave > 1 => {
            vec![(1.88, n), (7.5, beat_bits), (257.0, cores), (10.78, unit_bits), (20.5, threshold_bits)]
        }
        Architecture::Iterative => {
            // A core that takes several permutations chooses among their wires, which stages make one bit wide.
            let wire_bits = if blueprint.stage_rows() > 0 { 1 } else { format.channel_bits as usize };
            let wiring = if cores < size { permuted_bits * wire_bits } else { 0 };
            let of_cores = [(421.0, cores), (2.44, cores * n), (15.26, unit_bits), (29.3, threshold_bits)];
            [&of_cores[..], &[(1.06, permuted_bits), (0.65, wiring)]].concat()
        }
        Architecture::Unrolled => vec![(4.63, beat_bits), (4.65, unit_bits)],
    };
    parts.into_iter().map(|(weight, amount)| weight * amount as f64).sum()
}

fn period_ns(Design { members, hardware, .. }: &Design, luts: f64) -> f64 {
    match (hardware.architecture, hardware.interleave, members.are_branching()) {
        (Architecture::Unrolled, ..) => 4.6 + 4.7 * hardware.logic_depth as f64,
        (_, 1, true) => 28.0,
        (_, 1, false) => 17.0,
        // Each member that takes turns puts a register in the core's loop, and a large design has longer wires.
        (_, interleave, is_branching) => {
            let (start, step) = if is_branching { (20.7, 1.9) } else { (14.6, 1.8) };
            let doubling_luts = if hardware.supported.is_some() { 75_000.0 } else { 150_000.0 };
            (start - step * interleave as f64).max(7.3) * (1.0 + luts / doubling_luts)
        }
    }
}

pub(crate) fn estimate(blueprint: &Blueprint, memories: &[Memory]) -> Cost {
    let luts = logic(blueprint) + memories.iter().map(lut_ram).sum::<usize>() as f64;
    let clock_mhz = (1000.0 / period_ns(blueprint.design, luts)).max(0.1);
    Cost { luts: luts as u64, block_rams: memories.iter().map(block_rams).sum::<usize>() as u64, clock_mhz }
}

/// The largest errors that have been measured for an architecture.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Errors {
    architecture: &'static str,
    luts_percent: u64,
    clock_percent: u32,
}

impl Errors {
    pub(crate) fn of(design: &Design) -> Self {
        let (architecture, luts_percent, clock_percent) = match design.hardware.architecture {
            Architecture::Iterative if design.hardware.interleave > 1 => ("interleaved", 5, 15),
            Architecture::Iterative => ("iterative", 25, 10),
            Architecture::Programmable => ("programmable", 5, 15),
            Architecture::Unrolled => ("unrolled", 35, 10),
        };
        Self { architecture, luts_percent, clock_percent }
    }

    /// The worst that `synth` may find of a design with this estimate.
    pub(crate) fn worst(self, estimate: Cost) -> Cost {
        let clock_mhz = estimate.clock_mhz / (1.0 + f64::from(self.clock_percent) / 100.0);
        Cost { luts: estimate.luts * 100 / (100 - self.luts_percent), clock_mhz, ..estimate }
    }
}

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { architecture, luts_percent: luts, clock_percent: clock } = self;
        write!(
            f,
            "Estimates of {architecture} decoders have been within {luts}% of synth in LUT4s, and {clock}% in clock rate."
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn estimates_are_near_what_synth_gave() {
        for (spec, luts, block_rams, clock_mhz) in [
            ("code.link = 'bch'", 9_902.0, 38, 127.2),
            (include_str!("../../examples/hardware/interleaved.toml"), 3_085.0, 23, 140.9),
            (include_str!("../../examples/hardware/sc_1024.toml"), 13_149.0, 0, 55.1),
        ] {
            let design = Design::from_toml(spec).unwrap();
            let blueprint = Blueprint::new(&design).unwrap();
            let found = estimate(&blueprint, &blueprint.memories().unwrap());
            assert!((found.luts as f64 / luts - 1.0).abs() < 0.05, "{spec}: {}", found.luts);
            assert!((found.clock_mhz / clock_mhz - 1.0).abs() < 0.1, "{spec}: {}", found.clock_mhz);
            assert_eq!(found.block_rams, block_rams, "{spec}");
        }
    }
}
