//! The golden vectors: a file for each of the three streams, each frame's frozen set, thresholds and limits, the ROMs,
//! and the trace of the ports in every clock.

use std::collections::VecDeque;

use super::Plan;
use super::model::{Response, Sideband};
use super::roms::{self, Rom};
use super::trace::{self, Packet};
use crate::decode::selection::Limits;
use crate::design::Design;
use crate::error::Result;
use crate::hardware::ports::User;
use crate::hardware::vectors::{self as shared, Column, Request, Summary, hex_beat, hex_line};
use crate::hardware::verilog::hex_bits;
use crate::hardware::{Blueprint, selection};

pub(super) const FILES: [&str; 10] = [
    "header.hex",
    "controls.hex",
    "llrs.hex",
    "results.hex",
    "frozen.hex",
    "levels.hex",
    "roms.hex",
    "trace.hex",
    "frames.csv",
    "manifest.json",
];

/// What follows from the scale of a frame's last block: the thresholds that its members use from the lowest bits up,
/// and then the least penalties that fail the gate and the stop.
fn scaling_word(plan: Plan, design: &Design, llrs: &[i32]) -> Vec<bool> {
    let (last, sent) = (design.link.blocks.len() - 1, design.link.sent.len());
    let (format, received) = (design.format, design.model().receive(&llrs[last * sent..][..sent]));
    let bits = |value: i64, count: u32| (0..count).map(move |bit| value >> bit & 1 == 1);
    let mut word: Vec<bool> =
        received.thresholds.iter().flat_map(|&value| bits(value.into(), format.internal_bits - 1)).collect();
    word.resize(plan.threshold_bits(), false);
    let Limits { gate, stop, .. } = selection::limits(design, &received);
    let bound = |limit: i64| bits(limit.clamp(-1, format.penalty_max().into()) + 1, format.metric_bits + 1);
    word.extend([gate, stop].into_iter().flat_map(bound));
    word
}

/// As [`shared::write`].
pub(super) fn write(blueprint: &Blueprint, mut request: Request) -> Result<Summary> {
    let Request { ref mut frames, traced, seed, ref mut append } = request;
    let (plan, ports, [.., table, _]) = (Plan::new(blueprint.design), blueprint.ports, FILES);
    let widths = [
        32,
        64,
        4 + ports.input_bits(),
        60 + ports.output_bits(),
        plan.supported.max_n,
        plan.threshold_bits() + 2 * (plan.design.format.metric_bits as usize + 1),
        12,
        76 + shared::trace_bits(ports),
    ];
    let mut columns: [Column; 8] = std::array::from_fn(|file| Column::new(FILES[file], widths[file]));
    let (mut summary, mut recent) = (Summary::default(), VecDeque::new());
    append(table, "frame,kind,snr_db,sent,correct,control,link,a,e,size\n")?;
    for frame in frames {
        let ([_, controls, llrs, results, frozen, levels, ..], frame) = (&mut columns, frame?);
        let Packet { control, beats, .. } = Packet::new(plan, &frame);
        controls.push(&format!("{:016x}", control.0));
        for (beat, number) in beats.iter().zip(1..) {
            llrs.push(&format!("{}_{}", u8::from(number == beats.len()), hex_beat(beat, ports)));
        }
        let design = plan.design.for_control(control);
        let code = design.as_ref().map(|design| &design.code);
        frozen.push_bits(
            &code.map_or(Vec::new(), |code| (0..code.n()).map(|index| code.is_frozen(index)).collect()),
        );
        levels
            .push_bits(&design.as_ref().map_or(Vec::new(), |design| scaling_word(plan, design, &frame.llrs)));

        let outcome = design.as_ref().map(|design| design.model().decode_until_stopped(&frame.llrs));
        let decoded = outcome.as_ref().map(|outcome| (outcome.message.as_slice(), User::of(outcome, false)));
        let Response { beats, sideband: Sideband { tag, invalid, .. } } =
            Response::new(ports, control, decoded);
        for beat in beats {
            let (user, data) = (
                beat.user.bits() | if invalid { super::INVALID_USER } else { 0 },
                hex_bits(&beat.bits, ports.output_bits()),
            );
            results.push(&format!("{}_{tag:02x}_{user:012x}_{data}", u8::from(beat.last)));
        }

        let (channel, a, e, size) = control.size(plan.design.members.len());
        let line = summary.count(frame, &outcome.unwrap_or_default().message, &mut recent);
        let link = channel.map_or("", |channel| channel.name());
        append(table, &format!("{line},{:016x},{link},{a},{e},{size}\n", control.0))?;
        columns.iter_mut().try_for_each(|column| column.flush(append))?;
    }

    let [.., entries, trace] = &mut columns;
    for Rom { address_bits, entries: listed, .. } in roms::all(plan) {
        (0..1 << address_bits)
            .for_each(|address| entries.push_number(listed.get(&address).copied().unwrap_or(0)));
    }
    let records = trace::record(plan, traced.unwrap_or(recent.make_contiguous()), seed)?;
    for (line, control, sideband) in &records {
        let flags = hex_bits(&[sideband.invalid, sideband.control_ready, control.is_some()], 4);
        let word = control.map_or(0, |control| control.0);
        trace.push(&format!("{flags}_{:02x}_{word:016x}_{}", sideband.tag, hex_line(line, ports)));
        summary.trace_clocks += usize::from(line.clocks);
    }
    shared::finish(blueprint, columns, summary, request)
}
