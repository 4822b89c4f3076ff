//! The whole decoder on a batch of 64 frames, with a frame in each lane: for each block, the front end, a core's pass
//! for each member, and the selection.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};

use super::front_end::FrontEnd;
use super::outcomes::{Outcomes, Saturated};
use crate::channel::{BATCH, Batch};
use crate::decode::fixed::Model;
use crate::decode::members::kernel::inter_frame::Core;
use crate::decode::members::kernel::program::Program;
use crate::decode::output::Verdict;
use crate::decode::quantization::Lanes;
use crate::decode::quantization::kernel::clipped;
use crate::decode::selection::gate::least_allowance;
use crate::decode::selection::kernel::{SeenWords, improve, vote};
use crate::decode::selection::{Selector, Word};
use crate::decode::{Format, Members, Selection};
use crate::link::Link;
use crate::simd::{Isa, Row, lanes};

#[derive(Clone)]
pub(crate) struct Ensemble {
    front_end: FrontEnd,
    runner: Runner,
    /// If this is there, it gets the least allowance of every distinct word that the CRC is shown.
    pub(crate) least_allowances: Option<Vec<i64>>,
}

/// Runs the members on the frames of one vector.
#[derive(Clone)]
struct Runner {
    isa: Isa,
    lanes: Lanes,
    link: Arc<Link>,
    /// `None` for float.
    format: Option<Format>,
    members: Arc<Members>,
    selection: Selection,
    /// One for each permutation, or one for all branching members.
    programs: Arc<[Program]>,
    core: Core,
    /// The values of frames that have several lanes each.
    repeated: Vec<Row>,
    /// A pass's words, permuted back, and their u.
    restored: Vec<u64>,
    u: Vec<u64>,
    /// For votes: the words of one turn's cores, permuted back, and the best word before that turn.
    turn: Vec<Vec<u64>>,
    earlier: Vec<u64>,
    /// With a CRC: the selectors of one vector's frames, and every frame's blocks so far.
    selectors: Vec<Selector>,
    verdicts: [Verdict; BATCH],
    outcomes: Outcomes,
}

/// Which lanes the running frames have in one pass.
#[derive(Clone, Copy)]
struct LaneMap {
    running: u64,
    /// The members that each frame runs, in neighbouring lanes. With one, a frame stays in its own lane.
    each: usize,
}

impl LaneMap {
    /// Each running frame, and its first lane.
    fn frames(self) -> impl Iterator<Item = (usize, usize)> {
        let first_lane = move |(slot, frame)| (frame, if self.each == 1 { frame } else { slot * self.each });
        lanes(self.running).enumerate().map(first_lane)
    }
}

/// One vector of one block, and what its frames have in the front end.
struct Job<'a> {
    block: usize,
    /// The number of its first frame.
    shift: usize,
    values: &'a [Row],
    thresholds: &'a [Row],
    front_end: &'a FrontEnd,
    saturated: Option<&'a mut Saturated>,
}

impl Ensemble {
    /// Bit-exact with `model`.
    pub(crate) fn fixed(isa: Isa, model: &Model) -> Self {
        Self::new(isa, Lanes::fitting(model.link, &model.format), model)
    }

    /// The float reference in `f32`.
    pub(crate) fn float(isa: Isa, model: &Model) -> Self {
        let selection = if model.selection.is_checked() { model.selection } else { Selection::Best(None) };
        Self::new(isa, Lanes::Floats, &Model { members: &model.members.for_float(), selection, ..*model })
    }

    fn new(isa: Isa, lanes: Lanes, model: &Model) -> Self {
        let (link, n) = (Arc::new(model.link.clone()), model.link.code().n());
        let (format, members) =
            ((lanes != Lanes::Floats).then_some(model.format), Arc::new(model.members.clone()));
        let runner = Runner {
            isa,
            lanes,
            format,
            members: members.clone(),
            selection: model.selection,
            programs: Program::all(&members).into(),
            core: Core::new(isa, lanes, format.map_or(0, |format| format.internal_max()), n),
            repeated: Vec::new(),
            restored: vec![0; n],
            u: vec![0; n],
            turn: vec![vec![0; n]; model.selection.votes().map_or(0, |stop| stop.cores)],
            earlier: vec![0; n],
            selectors: vec![model.selector(); lanes.count()],
            verdicts: [Verdict::default(); BATCH],
            outcomes: Outcomes::new(&link, model.members.len()),
            link: link.clone(),
        };
        Self { front_end: FrontEnd::new(isa, lanes, link, members, model), runner, least_allowances: None }
    }

    /// If a frame can stop early or has a CRC: in turns of how many members its runs are counted, and the most turns.
    pub(crate) fn turns(&self) -> Option<(usize, usize)> {
        let Runner { selection, link, members, .. } = &self.runner;
        let size = selection.votes().map(|stop| stop.cores).or(selection.is_checked().then_some(1))?;
        Some((size, (link.blocks.len() * members.len()).div_ceil(size)))
    }

    /// Decodes a batch. Counting what is `saturated` takes about as long again.
    pub(crate) fn decode(&mut self, batch: &Batch, saturated: Option<&mut Saturated>) -> &Outcomes {
        let Self { front_end, runner, least_allowances } = self;
        let mut saturated = saturated.filter(|_| runner.format.is_some());
        if let (Some(saturated), Some(format)) = (&mut saturated, &runner.format) {
            saturated.channel[0] += clipped(runner.isa, format, &batch.llrs);
            saturated.channel[1] += (batch.sent.len() * BATCH) as u64;
        }
        let outcomes = &mut runner.outcomes;
        outcomes.wins.fill(0);
        (outcomes.accepted, outcomes.saturated) = (0, 0);
        for block in 0..runner.link.blocks.len() {
            front_end.receive(batch, block);
            for vector in 0..BATCH / runner.lanes.count() {
                let ([values, thresholds], shift) =
                    (front_end.rows(batch, vector), vector * runner.lanes.count());
                let job =
                    Job { block, shift, values, thresholds, front_end, saturated: saturated.as_deref_mut() };
                if runner.selection.is_checked() {
                    runner.run_checked(job, least_allowances)
                } else {
                    runner.run_unchecked(job)
                }
            }
        }
        &runner.outcomes
    }
}

impl Runner {
    fn cap(&self) -> u32 {
        self.format.map_or(u32::MAX, |format| format.penalty_max())
    }

    /// One pass of the members from `member` on, which gives each lane's penalty in `keys`.
    fn pass(&mut self, job: &mut Job, member: usize, map: LaneMap, keys: &mut [u32]) {
        let (program, cap) = (&self.programs[member.min(self.programs.len() - 1)], self.cap());
        let mut values = job.values;
        if map.each == 1 {
            self.core.groups.fill(self.members[member].group);
            job.thresholds.clone_into(&mut self.core.thresholds);
        } else {
            let (mut sources, bytes) = ([0; 64], BATCH / self.lanes.count());
            for (frame, first) in map.frames() {
                for (lane, member) in (first..first + map.each).zip(&self.members[member..]) {
                    self.core.groups.set(lane, member.group);
                    (0..bytes).for_each(|byte| sources[lane * bytes + byte] = (frame * bytes + byte) as u8);
                }
            }
            gather(self.isa, job.values, sources, &mut self.repeated);
            gather(self.isa, job.thresholds, sources, &mut self.core.thresholds);
            values = &self.repeated;
        }
        // Only the first member runs in every frame that has a CRC, and in each just once.
        let saturated = job.saturated.as_deref_mut().filter(|_| member == 0 || !self.selection.is_checked());
        let clipped = self.core.run(program, values, keys, saturated.is_some());
        if let Some(saturated) = saturated {
            saturated.add(&Saturated {
                channel: [0, 0],
                g: [clipped, program.g_count * keys.len() as u64],
                metric: [keys.iter().filter(|&&key| key >= cap).count() as u64, keys.len() as u64],
            });
        }
    }

    fn run_unchecked(&mut self, mut job: Job) {
        let (width, shift, size, cap) = (self.lanes.count(), job.shift, self.members.len(), self.cap());
        let (keys, mut votes) = (&mut [0; BATCH][..width], [0; BATCH]);
        self.outcomes.penalties[shift..][..width].fill(u32::MAX);
        self.outcomes.runs[shift..][..width].fill(size);
        let mut running = self.lanes.mask();
        for member in 0..size {
            self.pass(&mut job, member, LaneMap { running, each: 1 }, keys);
            let (program, outcomes) =
                (&self.programs[member.min(self.programs.len() - 1)], &mut self.outcomes);
            let wins =
                improve(self.isa, &mut outcomes.penalties[shift..][..width], keys, cap, running) << shift;
            outcomes.wins[member] |= wins;
            restore(program, &self.core.word, shift, wins, &mut outcomes.words);

            let Some(stop) = self.selection.votes() else { continue };
            restore(program, &self.core.word, shift, u64::MAX, &mut self.turn[member % stop.cores]);
            if (member + 1).is_multiple_of(stop.cores) {
                let ended =
                    vote(stop, &mut votes, &self.turn, [&self.earlier, &outcomes.words], running << shift);
                self.earlier.copy_from_slice(&outcomes.words);
                lanes(ended).for_each(|frame| outcomes.runs[frame] = member + 1);
                running ^= ended >> shift;
                if running == 0 {
                    break;
                }
            }
        }
        if self.format.is_some() && self.outcomes.penalties[shift..][..width].contains(&cap) {
            let full = (shift..shift + width).filter(|&frame| self.outcomes.penalties[frame] == cap);
            self.outcomes.saturated |= full.fold(0, |mask, frame| mask | 1 << frame);
        }
    }

    fn run_checked(&mut self, mut job: Job, least_allowances: &mut Option<Vec<i64>>) {
        let (width, shift, size, cap) = (self.lanes.count(), job.shift, self.members.len(), self.cap());
        let (keys, limits, n) = (&mut [0; BATCH][..width], &job.front_end.limits[shift..], self.u.len());
        let (mut seen, mut running, mut member) = (SeenWords::default(), self.lanes.mask(), 0);
        let branches = self.members.are_branching();
        self.selectors.iter_mut().zip(limits).for_each(|(selector, &limits)| selector.start(limits));
        while running != 0 {
            // Branching members share their program, so the lanes of the frames that have stopped go to the others.
            let room = if branches { width / running.count_ones() as usize } else { 1 };
            let map = LaneMap { running, each: room.min(size - member) };
            self.pass(&mut job, member, map, keys);
            keys.iter_mut().for_each(|key| *key = (*key).min(cap));

            let (mut word, mut new_words) = (&self.core.word, u64::MAX);
            if !branches {
                restore(&self.programs[member], word, 0, u64::MAX, &mut self.restored);
                let shown = lanes(running).filter(|&frame| limits[frame].meets_gate(keys[frame]));
                word = &self.restored;
                new_words = seen.insert(word, shown.fold(0, |mask, frame| mask | 1 << frame));
            }
            self.u.copy_from_slice(word);
            let crc = dispatch!(self.isa.level, _ => {
                self.link.uncover(&mut self.u);
                self.link.check(job.block, &self.u)
            });
            let (best, mut in_place) = (&mut self.outcomes.words[job.block * n..][..n], 0);
            for (frame, first) in map.frames() {
                let (selector, mut winner) = (&mut self.selectors[frame], None);
                for (lane, member) in (first..first + map.each).zip(&self.members[member..]) {
                    let is_new =
                        new_words >> lane & 1 == 1 && self.core.groups.get(lane).is_earliest(member.group);
                    if let Some(found) =
                        least_allowances.as_mut().filter(|_| is_new && limits[frame].meets_gate(keys[lane]))
                    {
                        found.push(least_allowance(
                            job.front_end.scales[shift + frame].statistics,
                            keys[lane],
                        ));
                    }
                    if selector.offer(Word { penalty: keys[lane], crc: crc.lane(lane), is_new }) {
                        winner = Some(lane);
                    }
                    if selector.has_ended {
                        running ^= 1 << frame;
                        break;
                    }
                }
                match winner {
                    None => {}
                    Some(lane) if lane == frame => in_place |= 1 << frame,
                    Some(lane) => copy_lanes(
                        self.isa,
                        word,
                        (shift + frame + 64 - lane) % 64,
                        1 << (shift + frame),
                        best,
                    ),
                }
            }
            copy_lanes(self.isa, word, shift, in_place << shift, best);
            member += map.each;
        }
        self.collect(&job);
    }

    /// Adds a block's results to those of its frames.
    fn collect(&mut self, job: &Job) {
        let (cap, is_last) = (self.cap(), job.block + 1 == self.link.blocks.len());
        for (frame, selector) in (job.shift..).zip(&self.selectors) {
            let mut verdict = if job.block == 0 { Verdict::default() } else { self.verdicts[frame] };
            verdict.add_block(job.block, selector, self.format.map(|_| job.front_end.scales[frame].shift));
            self.outcomes.saturated |= u64::from(selector.penalty == cap) << frame;
            if is_last { self.outcomes.set_verdict(frame, verdict) } else { self.verdicts[frame] = verdict }
        }
    }
}

/// Makes each byte of `gathered` the byte of `rows` that `sources` names.
fn gather(isa: Isa, rows: &[Row], sources: [u8; 64], gathered: &mut Vec<Row>) {
    gathered.resize(rows.len(), Row::ZERO);
    dispatch!(isa.level, simd => {
        let sources = u8x64::load_array(simd, sources);
        for (row, gathered) in rows.iter().zip(gathered) {
            gathered.store(row.load::<_, u8x64<_>>(simd).swizzle_dyn(sources));
        }
    });
}

/// Rotates `word` left `by` so many lanes, and copies it into the given `frames` of `best`.
fn copy_lanes(isa: Isa, word: &[u64], by: usize, frames: u64, best: &mut [u64]) {
    if frames != 0 {
        dispatch!(isa.level, _ => {
            for (old, bits) in best.iter_mut().zip(word) {
                *old ^= (*old ^ bits.rotate_left(by as u32)) & frames;
            }
        });
    }
}

/// Permutes a core's `word` back into the given `frames` of `restored`.
fn restore(program: &Program, word: &[u64], shift: usize, frames: u64, restored: &mut [u64]) {
    if frames != 0 {
        for (&index, bits) in program.table.iter().zip(word) {
            let old = &mut restored[usize::from(index)];
            *old ^= (*old ^ bits << shift) & frames;
        }
    }
}
