//! The golden vectors: `$readmemh` files with one word on a line, and their manifest.

use std::collections::VecDeque;

use serde_json::json;
use sha2::{Digest, Sha256};

use super::frames::Frame;
use super::per_frame::PerFrame;
use super::scaling::FrameScaling;
use super::trace::{self, Line};
use super::verilog::hex_bits;
use super::{Blueprint, Ports};
use crate::design::Design;
use crate::error::Result;
use crate::output::{hex, sha256};

pub(super) const FORMAT_VERSION: u32 = 1;
/// The folder of the vectors, beside `rtl` and `sim`.
pub(crate) const FOLDER: &str = "testvectors";

/// Eight hexadecimal digits by which a bench knows the vectors of its own design.
pub(super) fn fingerprint(design: &Design) -> String {
    sha256(design.lock().as_bytes())[..8].to_owned()
}

/// A value of `s_axis_tdata`.
pub(super) fn hex_beat(llrs: &[i32], ports: Ports) -> String {
    let digits = |&llr: &i32| (0..ports.lane_bits / 4).rev().map(move |at| (llr >> (4 * at)) as u32 & 15);
    llrs.iter().rev().flat_map(digits).filter_map(|digit| char::from_digit(digit, 16)).collect()
}

/// `further_user` has the bits of `m_axis_tuser` that only some decoders have.
pub(super) fn hex_line(Line { clocks, inputs, outputs }: &Line, ports: Ports, further_user: u64) -> String {
    // The models leave it to this line that `m_axis_tvalid` is low whenever `aresetn` is.
    let (beat, user_digits) = (outputs.beat.as_ref().filter(|_| !inputs.reset), ports.user_bits / 4);
    format!(
        "{clocks:04x}_{}{}_{}_{:0user_digits$x}_{}",
        hex_bits(&[inputs.m_ready, inputs.s_last, inputs.s_valid, !inputs.reset], 4),
        hex_bits(&[beat.is_some_and(|beat| beat.last), beat.is_some(), outputs.s_ready], 4),
        hex_beat(&inputs.s_data, ports),
        beat.map_or(0, |beat| beat.user.bits() | further_user),
        hex_bits(beat.map_or(&[], |beat| &beat.bits), ports.output_bits()),
    )
}

/// The bits of a line of the trace.
pub(super) fn trace_bits(ports: Ports) -> usize {
    24 + ports.input_bits() + ports.user_bits + ports.output_bits()
}

/// The files of the vectors of one code.
pub(super) const FILES: [&str; 13] = [
    "header.hex",
    "llrs.hex",
    "messages.hex",
    "winners.hex",
    "penalties.hex",
    "runs.hex",
    "core_penalties.hex",
    "core_words.hex",
    "accepted.hex",
    "levels.hex",
    "trace.hex",
    "frames.csv",
    "manifest.json",
];

/// The files that [`write`] gives for a design.
pub(crate) fn files(blueprint: &Blueprint) -> &'static [&'static str] {
    blueprint.decoder.kit().vector_files()
}

/// One `$readmemh` file, and the part of it that has not been handed on yet.
pub(super) struct Column {
    name: &'static str,
    bits: usize,
    words: usize,
    hasher: Sha256,
    pending: String,
}

impl Column {
    pub(super) fn new(name: &'static str, bits: usize) -> Self {
        Self { name, bits, words: 0, hasher: Sha256::new(), pending: String::new() }
    }

    pub(super) fn push(&mut self, word: &str) {
        self.pending.extend([word, "\n"]);
        self.words += 1;
    }

    pub(super) fn push_bits(&mut self, bits: &[bool]) {
        self.push(&hex_bits(bits, self.bits));
    }

    pub(super) fn push_number(&mut self, number: usize) {
        self.push(&format!("{number:0digits$x}", digits = self.bits.div_ceil(4)));
    }

    pub(super) fn flush(&mut self, append: &mut impl FnMut(&'static str, &str) -> Result<()>) -> Result<()> {
        self.hasher.update(&self.pending);
        append(self.name, &std::mem::take(&mut self.pending))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Summary {
    pub(crate) frames: usize,
    /// The noisy frames that decode to another message than was sent.
    pub(crate) wrong: usize,
    pub(crate) trace_clocks: usize,
}

impl Summary {
    /// Counts a frame that decoded to `message`, keeps it among the `recent` for the trace, and gives its line of `frames.csv`.
    pub(super) fn count(&mut self, frame: Frame, message: &[bool], recent: &mut VecDeque<Frame>) -> String {
        let sent = frame.sent.as_ref().map_or(",,".to_owned(), |(snr, sent)| {
            self.wrong += usize::from(sent != message);
            format!("{},{},{}", snr.db(), hex_bits(sent, sent.len()), sent == message)
        });
        let line = format!("{},{},{sent}", self.frames, frame.kind);
        self.frames += 1;
        recent.push_back(frame);
        recent.drain(..recent.len().saturating_sub(trace::FRAMES));
        line
    }
}

/// The frames to make vectors of, and where those go.
pub(crate) struct Request<'a> {
    pub(crate) frames: &'a mut dyn Iterator<Item = Result<Frame>>,
    /// The frames of the trace; `None` for the last few.
    pub(crate) traced: Option<&'a [Frame]>,
    /// Chooses the trace's stalls.
    pub(crate) seed: u64,
    /// Gets the text of each of [`files`] piece by piece, so that any number of frames fits in memory.
    pub(crate) append: &'a mut dyn FnMut(&'static str, &str) -> Result<()>,
}

pub(crate) fn write(blueprint: &Blueprint, request: Request) -> Result<Summary> {
    blueprint.decoder.kit().write_vectors(blueprint, request)
}

pub(super) fn of_one_code(blueprint: &Blueprint, mut request: Request) -> Result<Summary> {
    let &Blueprint { design, ports, ref timing, .. } = blueprint;
    let Request { ref mut frames, traced, seed, ref mut append } = request;
    let [.., table_name, _] = FILES;
    let scaling = PerFrame::of(design).scaling;
    let scaling_bits = scaling.as_ref().map_or(0, FrameScaling::bits);
    let widths =
        [32, ports.input_bits(), ports.k, 8, 32, 12, 32, ports.n, 1, scaling_bits, trace_bits(ports)];
    let mut columns: [Column; 11] = std::array::from_fn(|file| Column::new(FILES[file], widths[file]));
    let (mut summary, mut recent) = (Summary::default(), VecDeque::new());
    append(table_name, "frame,kind,snr_db,sent,correct\n")?;
    for frame in frames {
        let [_, llrs, messages, winners, penalties, runs, core_penalties, core_words, accepted, levels, _] =
            &mut columns;
        let frame = frame?;
        let outcome = design.model().decode(&frame.llrs);
        frame.llrs.chunks(ports.llrs_per_beat).for_each(|beat| llrs.push(&hex_beat(beat, ports)));
        messages.push_bits(&outcome.message);
        winners.push_number(outcome.winner);
        penalties.push_number(outcome.penalty as usize);
        runs.push_number(outcome.runs);
        accepted.push_bits(&[outcome.accepted]);
        if let Some(scaling) = &scaling {
            levels.push_bits(&scaling.word(design, &design.model().receive(&frame.llrs)));
        }
        for candidate in &outcome.candidates {
            core_penalties.push_number(candidate.penalty as usize);
            core_words.push_bits(&candidate.word);
        }
        append(table_name, &(summary.count(frame, &outcome.message, &mut recent) + "\n"))?;
        let mut full = columns.iter_mut().filter(|column| column.pending.len() > 1 << 16);
        full.try_for_each(|column| column.flush(append))?;
    }

    let [.., trace] = &mut columns;
    // A pipeline pushes back only once it is full, so it needs as many frames again as it holds.
    let held = (timing.decode_cycles / timing.interval_cycles).saturating_sub(1);
    let last: Vec<Frame> = recent.iter().cycle().take(recent.len() + held).cloned().collect();
    let lines = trace::record(blueprint, traced.unwrap_or(&last), seed)?;
    lines.iter().for_each(|line| trace.push(&hex_line(line, ports, 0)));
    summary.trace_clocks = lines.iter().map(|line| usize::from(line.clocks)).sum();
    finish(blueprint, columns, None, summary, request)
}

/// Fills the header, which is the first of `columns`, and hands on the rest of every file and the manifest.
pub(super) fn finish<const FILES: usize>(
    blueprint: &Blueprint,
    mut columns: [Column; FILES],
    timing_revision: Option<usize>,
    summary: Summary,
    Request { seed, mut append, .. }: Request,
) -> Result<Summary> {
    let (trace_lines, header) = (columns[FILES - 1].words, &mut columns[0]);
    header.push_number(FORMAT_VERSION as usize);
    header.push(&fingerprint(blueprint.design));
    [summary.frames, trace_lines]
        .into_iter()
        .chain(timing_revision)
        .for_each(|count| header.push_number(count));
    columns.iter_mut().try_for_each(|column| column.flush(&mut append))?;
    let Blueprint { design, ports, timing, .. } = blueprint;
    let file = |Column { name, bits, words, hasher, .. }| {
        (name.to_owned(), json!({ "bits": bits, "words": words, "sha256": hex(&hasher.finalize()) }))
    };
    let manifest = json!({
        "format_version": FORMAT_VERSION,
        "name": design.name,
        "design": fingerprint(design),
        "n": design.code.n(),
        "k": ports.k,
        "size": design.members.len(),
        "llrs_per_beat": ports.llrs_per_beat,
        "lane_bits": ports.lane_bits,
        "bits_per_beat": ports.bits_per_beat,
        "lsbs_per_llr": design.format.scale(),
        "latency_cycles": timing.latency_cycles,
        "seed": seed,
        "frames": summary.frames,
        "decoded_wrongly": summary.wrong,
        "files": columns.into_iter().map(file).collect::<serde_json::Map<_, _>>(),
    });
    append("manifest.json", &format!("{manifest:#}\n")).map(|()| summary)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_bit_and_the_first_lane_are_lowest() {
        assert_eq!(hex_bits(&[true, false, true, true, false, true], 12), "02d");
        let ports = Ports {
            n: 4,
            k: 1,
            llrs_per_beat: 2,
            lane_bits: 8,
            bits_per_beat: 1,
            user_bits: 48,
            checked: false,
        };
        assert_eq!(hex_beat(&[1, -128], ports), "8001");
        assert_eq!(hex_beat(&[-2, 300], Ports { lane_bits: 16, ..ports }), "012cfffe");
    }
}
