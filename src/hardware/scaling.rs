//! Scaling in a decoder of one code: from a frame's LLRs to its branch thresholds, and the limits of its gate and stop.
//! This has the sizes and the clocks of `rtl/scaling/frame_scaling.v`; [`crate::decode::scaling`] defines its results.

use askama::Template;

use super::Ports;
use super::verilog::{MAX_ROUNDS, Module};
use crate::decode::fixed::Received;
use crate::decode::scaling::scale_estimate::ScaleEstimator;
use crate::decode::selection::gate;
use crate::design::{Architecture, Design, Hardware};

/// `gate_limit.v` takes so long from a deficit to a limit.
pub(super) const LIMIT_CLOCKS: usize = 2;

/// Where an architecture has registers in its scaling. The fields are the Verilog's parameters.
#[derive(Clone, Copy, Debug)]
struct Pipeline {
    /// A frame comes in beats, and not all in one clock.
    streams: bool,
    input_clocks: usize,
    tiers_per_clock: usize,
    product_clocks: usize,
    weak_clocks: usize,
    read_clocks: usize,
}

impl Pipeline {
    fn of(hardware: Hardware) -> Self {
        let iterative = Self {
            streams: true,
            input_clocks: 1,
            tiers_per_clock: 2,
            product_clocks: 1,
            weak_clocks: 2,
            read_clocks: 0,
        };
        if hardware.architecture == Architecture::Unrolled {
            Self { streams: false, input_clocks: 0, tiers_per_clock: hardware.logic_depth, ..iterative }
        } else if hardware.interleave > 1 {
            let (product_clocks, weak_clocks, read_clocks) = (3, 3, 2);
            Self {
                streams: true,
                input_clocks: 0,
                tiers_per_clock: 1,
                product_clocks,
                weak_clocks,
                read_clocks,
            }
        } else {
            iterative
        }
    }
}

/// What a decoder works out from each frame's magnitudes.
#[derive(Clone, Debug)]
pub(crate) struct FrameScaling {
    /// How many; 0 if the members do not branch.
    pub(crate) thresholds: usize,
    /// "gate", "stop" or both, in quarters. Each gives a limit.
    pub(crate) allowances: Vec<(&'static str, i64)>,
    pub(crate) metric_bits: usize,
    magnitude_bits: usize,
    internal_bits: usize,
    log_n: usize,
    /// Of the LLRs that come in one clock.
    log_beat: u32,
    estimator: ScaleEstimator,
    step: u64,
    pipeline: Pipeline,
}

#[derive(Template)]
#[template(path = "rtl/scaling/frame_scaling.v", escape = "none")]
struct Verilog<'a> {
    name: &'a str,
    scaling: &'a FrameScaling,
    scale_bits: u32,
    page_bits: usize,
    nested_loops: bool,
}

impl FrameScaling {
    /// `None` if nothing depends on a frame's scale.
    pub(super) fn new(
        design: &Design,
        thresholds: usize,
        allowances: Vec<(&'static str, i64)>,
    ) -> Option<Self> {
        let (format, pipeline) = (design.format, Pipeline::of(design.hardware));
        (thresholds > 0 || !allowances.is_empty()).then(|| Self {
            thresholds,
            allowances,
            metric_bits: format.metric_bits as usize,
            magnitude_bits: format.channel_bits as usize - 1,
            internal_bits: format.internal_bits as usize,
            log_n: design.code.m(),
            log_beat: if pipeline.streams { Ports::of(design).llrs_per_beat } else { design.code.n() }
                .ilog2(),
            estimator: ScaleEstimator::of(&design.link),
            step: design.members.step.unwrap_or(0),
            pipeline,
        })
    }

    /// Of all thresholds together.
    pub(crate) fn threshold_bits(&self) -> usize {
        self.thresholds * (self.internal_bits - 1)
    }

    /// Of all limits together.
    pub(crate) fn limit_bits(&self) -> usize {
        self.allowances.len() * self.metric_bits
    }

    /// Of [`Self::word`].
    pub(crate) fn bits(&self) -> usize {
        self.threshold_bits() + self.limit_bits()
    }

    /// A frame's thresholds from the lowest bits up, and then for each allowance the least penalty that fails it.
    pub(crate) fn word(&self, design: &Design, received: &Received) -> Vec<bool> {
        let bits = |value: i64, count: usize| (0..count).map(move |bit| value >> bit & 1 == 1);
        let thresholds = received.thresholds.iter().map(|&value| bits(value.into(), self.internal_bits - 1));
        let limits = self.allowances.iter().map(|&(_, allowance)| {
            let limit = gate::limit(received.scale.statistics, allowance, design.format.penalty_max());
            bits((limit + 1).max(0), self.metric_bits)
        });
        thresholds.chain(limits).flatten().collect()
    }

    /// Of an `accumulator`'s adder tree and its running total.
    fn sum_clocks(&self) -> usize {
        (self.log_beat as usize).div_ceil(self.pipeline.tiers_per_clock) + usize::from(self.pipeline.streams)
    }

    /// From a frame's last beat until its scale is known. A whole frame is first read into a register.
    fn scale_clocks(&self) -> usize {
        let Pipeline { streams, input_clocks, product_clocks, .. } = self.pipeline;
        usize::from(!streams) + input_clocks + self.sum_clocks() + product_clocks
    }

    fn threshold_clocks(&self) -> usize {
        self.scale_clocks() + 2 * self.pipeline.product_clocks
    }

    /// From a frame's last beat until all of its word is known.
    pub(crate) fn clocks(&self) -> usize {
        let Pipeline { streams, weak_clocks, read_clocks, .. } = self.pipeline;
        if self.allowances.is_empty() {
            return self.threshold_clocks();
        }
        let replay = if streams { (1 << (self.log_n - self.log_beat as usize)) + read_clocks } else { 0 };
        let statistics = 1 + self.sum_clocks();
        self.scale_clocks() + weak_clocks + replay + statistics + LIMIT_CLOCKS
    }

    /// For a decoder that holds up to 2^`page_bits` frames.
    pub(super) fn module(&self, design: &Design, page_bits: usize) -> Module {
        let (name, n) = (design.name.as_str(), design.code.n());
        let largest = self.estimator.scale(n as u64 * u64::from(design.format.channel_max().unsigned_abs()));
        let (scale_bits, nested_loops) = (largest.max(1).ilog2() + 1, n > MAX_ROUNDS);
        Module::new(
            design,
            "frame_scaling",
            &Verilog { name, scaling: self, scale_bits, page_bits, nested_loops },
        )
    }
}
