//! Cycle models of the library blocks around the cores: the input, the parallel selector and the output.

use std::collections::VecDeque;

use super::ports::{Beat, Inputs, Ports, User};
use crate::decode::Format;
use crate::decode::selection::Limits;
use crate::design::Design;

/// A frame in the channel buffer.
pub(crate) struct Page {
    pub(crate) llrs: Vec<i32>,
    pub(crate) misframed: bool,
    /// The clocks until its thresholds and limits are known.
    measuring: usize,
}

/// The input port and the pages of the channel buffer.
pub(crate) struct Input {
    ports: Ports,
    format: Format,
    scaling_clocks: usize,
    pages: usize,
    full: VecDeque<Page>,
    loading: Vec<i32>,
    /// An early `tlast` came, and zeros are filling the frame.
    padding: bool,
}

impl Input {
    /// It holds `pages` frames, and each waits `scaling_clocks` after its last beat.
    pub(crate) fn new(design: &Design, pages: usize, scaling_clocks: usize) -> Self {
        let (ports, format) = (Ports::of(design), design.format);
        Self {
            ports,
            format,
            scaling_clocks,
            pages,
            full: VecDeque::new(),
            loading: Vec::new(),
            padding: false,
        }
    }

    /// The frame that was loaded `index` frames after the oldest.
    pub(crate) fn page(&self, index: usize) -> Option<&Page> {
        self.full.get(index)
    }

    /// `s_axis_tready`, which is low during a reset.
    pub(crate) fn ready(&self, inputs: &Inputs) -> bool {
        !inputs.reset && self.full.len() < self.pages && !self.padding
    }

    /// The oldest frame that is fully loaded and measured.
    pub(crate) fn frame(&self) -> Option<&Page> {
        self.full.front().filter(|page| page.measuring == 0)
    }

    /// `frame_done` frees the page of [`Self::frame`].
    pub(crate) fn clock(&mut self, inputs: &Inputs, frame_done: bool) {
        self.full.iter_mut().for_each(|page| page.measuring = page.measuring.saturating_sub(1));
        if self.padding || (inputs.s_valid && self.ready(inputs)) {
            let lanes = inputs.s_data.iter();
            self.loading.extend(lanes.map(|&llr| if self.padding { 0 } else { self.format.clip(llr) }));
            if self.loading.len() == self.ports.n {
                let misframed = self.padding || !inputs.s_last;
                self.full.push_back(Page {
                    llrs: std::mem::take(&mut self.loading),
                    misframed,
                    measuring: self.scaling_clocks,
                });
                self.padding = false;
            } else {
                self.padding |= inputs.s_last;
            }
        }
        if frame_done {
            self.full.pop_front();
        }
    }
}

/// A candidate in the selector. The order puts accepted words first, then the smallest penalty, then the lowest index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    /// There is a CRC, and the word is not accepted.
    pub(crate) refused: bool,
    pub(crate) penalty: u32,
    pub(crate) index: usize,
}

/// The Verilog's `candidate_test`: marks which `entries` of consecutive members are refused, and returns whether one ends the frame.
pub(crate) fn accept(entries: &mut [Entry], limits: Limits, crc_holds: impl Fn(usize) -> bool) -> bool {
    let mut stops = false;
    for entry in entries {
        entry.refused = stops || !limits.meets_gate(entry.penalty) || !crc_holds(entry.index);
        stops |= !entry.refused && i64::from(entry.penalty) <= limits.stop;
    }
    stops
}

/// The clocks of the Verilog's `counted_selector`, whose trees take `tree_clocks` each.
pub(crate) fn counted_selector_clocks(tree_clocks: usize) -> usize {
    3 + 2 * tree_clocks
}

/// The clocks of the Verilog's `rival_count`, from the end of a frame of so many `members` to the winner's verdict.
pub(crate) fn rival_count_clocks(members: usize) -> usize {
    members + 5
}

/// The tree of comparators, with a register after every few tiers.
pub(crate) struct Selector {
    registers: Vec<Vec<Entry>>,
}

impl Selector {
    pub(crate) const TIERS_PER_CLOCK: usize = 2;

    pub(crate) fn new(count: usize) -> Self {
        Self { registers: vec![vec![Entry::default()]; Self::clocks(count)] }
    }

    /// The clocks from the penalties to the best of them.
    pub(crate) fn clocks(count: usize) -> usize {
        (count.next_power_of_two().ilog2() as usize).div_ceil(Self::TIERS_PER_CLOCK)
    }

    /// With one candidate there is no register, and it passes straight through.
    pub(crate) fn best(&self, candidates: &[Entry]) -> Entry {
        self.registers.last().map_or(candidates[0], |entries| entries[0])
    }

    pub(crate) fn clock(&mut self, mut below: Vec<Entry>) {
        for entries in &mut self.registers {
            let groups = below.chunks(1 << Self::TIERS_PER_CLOCK);
            let best = groups.filter_map(|group| group.iter().min().copied()).collect();
            below = std::mem::replace(entries, best);
        }
    }
}

/// The output port, which holds one result.
pub(crate) struct Output {
    bits_per_beat: usize,
    /// The message bits that have not left yet.
    held: Option<(Vec<bool>, User)>,
}

impl Output {
    pub(crate) fn new(ports: Ports) -> Self {
        Self { bits_per_beat: ports.bits_per_beat, held: None }
    }

    pub(crate) fn beat(&self) -> Option<Beat> {
        let (bits, user) = self.held.as_ref()?;
        let count = bits.len().min(self.bits_per_beat);
        Some(Beat { bits: bits[..count].to_vec(), last: count == bits.len(), user: *user })
    }

    /// Whether a result can be taken in this clock.
    pub(crate) fn ready(&self, m_ready: bool) -> bool {
        self.held.as_ref().is_none_or(|(bits, _)| m_ready && bits.len() <= self.bits_per_beat)
    }

    /// `result`, a message and its side data, is taken only if [`Self::ready`].
    pub(crate) fn clock(&mut self, m_ready: bool, result: Option<(Vec<bool>, User)>) {
        if self.ready(m_ready) {
            self.held = result;
        } else if m_ready && let Some((bits, _)) = &mut self.held {
            bits.drain(..self.bits_per_beat);
        }
    }
}
