//! From a batch's LLRs to what the cores get: [`Model::receive`] on 64 frames, and its like in float.

use std::sync::Arc;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use crate::channel::{BATCH, Batch, GROUP};
use crate::decode::fixed::Model;
use crate::decode::quantization::Lanes;
use crate::decode::quantization::kernel::{narrowed, quantize};
use crate::decode::rate_recovery::inter_frame::{self as rate_recovery, sent_rows};
use crate::decode::scaling::llr_statistics::ALLOWANCE_BITS;
use crate::decode::scaling::{BlockScale, Scaling, inter_frame as scaling};
use crate::decode::selection::Limits;
use crate::decode::selection::guard::{GUARD_BITS, Margin};
use crate::decode::{Format, Members, Selection};
use crate::link::Link;
use crate::simd::{Isa, Row};

const GROUPS: usize = BATCH / GROUP;

#[derive(Clone)]
pub(super) struct FrontEnd {
    isa: Isa,
    lanes: Lanes,
    link: Arc<Link>,
    members: Arc<Members>,
    selection: Selection,
    /// `None` for float.
    format: Option<Format>,
    /// `None` if nothing depends on a block's scale.
    scaling: Option<Scaling>,
    /// The values and the branching thresholds in 32 bits, for each 16 frames.
    wide: [Vec<Row>; 2],
    /// The same in integer lanes, for each vector of frames.
    narrow: [Vec<Row>; 2],
    pub(super) limits: [Limits; BATCH],
    /// In fixed point.
    pub(super) scales: [BlockScale; BATCH],
}

impl FrontEnd {
    pub(super) fn new(isa: Isa, lanes: Lanes, link: Arc<Link>, members: Arc<Members>, model: &Model) -> Self {
        let (format, n) = ((lanes != Lanes::Floats).then_some(model.format), link.code().n());
        let scaling = model.needs_scale().then(|| Scaling::new(&link, &model.format, n));
        let counts = [n, members.threshold_count()];
        Self {
            limits: [model.selection.limits_by(&link, n, |_| 0, |_| Margin::Infinite); BATCH],
            isa,
            lanes,
            link,
            members,
            selection: model.selection,
            format,
            scaling,
            wide: counts.map(|count| vec![Row::ZERO; scaling.map_or(0, |_| count * GROUPS)]),
            narrow: counts.map(|count| vec![Row::ZERO; format.map_or(0, |_| count * BATCH / lanes.count())]),
            scales: [BlockScale::default(); BATCH],
        }
    }

    pub(super) fn receive(&mut self, batch: &Batch, block: usize) {
        match (self.format, self.scaling) {
            (None, None) => {}
            (Some(format), None) => quantize(self.isa, &format, self.lanes, &batch.llrs, &mut self.narrow[0]),
            (None, Some(_)) => {
                for group in 0..GROUPS {
                    dispatch!(self.isa.level, simd => self.float_group(simd, batch, block, group));
                }
            }
            (Some(format), Some(scaling)) => {
                for group in 0..GROUPS {
                    dispatch!(self.isa.level, simd => self.fixed_group(simd, &format, &scaling, batch, block, group));
                }
                for (wide, narrow) in self.wide.iter().zip(&mut self.narrow) {
                    narrowed(self.isa, self.lanes, wide, narrow);
                }
            }
        }
    }

    /// The n values and the thresholds of the frames that share vector number `vector`.
    pub(super) fn rows<'a>(&'a self, batch: &'a Batch, vector: usize) -> [&'a [Row]; 2] {
        let [values, thresholds] = match (self.format, self.scaling) {
            (Some(_), _) => [&self.narrow[0], &self.narrow[1]],
            (None, Some(_)) => [&self.wide[0], &self.wide[1]],
            (None, None) => [&batch.llrs, &self.wide[1]],
        };
        let vectors = BATCH / self.lanes.count();
        [values, thresholds].map(|rows| &rows[vector * rows.len() / vectors..][..rows.len() / vectors])
    }

    #[inline(always)]
    fn fixed_group<S: Simd>(
        &mut self,
        simd: S,
        format: &Format,
        rule: &Scaling,
        batch: &Batch,
        block: usize,
        group: usize,
    ) {
        let (link, [values, thresholds]) = (&*self.link, self.wide.each_mut().map(|rows| part(rows, group)));
        rate_recovery::fixed(self.isa, link, format, sent_rows(link, batch, block, group), values);
        for (lane, found) in scaling::fixed(simd, rule, link, values).into_iter().enumerate() {
            for (row, threshold) in thresholds.iter_mut().zip(self.members.thresholds(found.scale, format)) {
                row.set_integer(lane, threshold);
            }
            let frame = group * GROUP + lane;
            (self.limits[frame], self.scales[frame]) = (self.selection.limits(link, &found, format), found);
        }
    }

    #[inline(always)]
    fn float_group<S: Simd>(&mut self, simd: S, batch: &Batch, block: usize, group: usize) {
        let (link, [values, thresholds]) = (&*self.link, self.wide.each_mut().map(|rows| part(rows, group)));
        rate_recovery::float(simd, link, sent_rows(link, batch, block, group), values);
        let (found, nonzero) = scaling::float(simd, link, values);
        let half_step = found.scale * self.members.step_size().map_or(0.0, |step| step as f32 / 2.0);
        for (count, row) in (1u8..).zip(thresholds) {
            row.store(half_step * f32::from(count));
        }
        for lane in 0..GROUP {
            // As an integer, a negative float is below every penalty's bits.
            let limit = |allowance| {
                let allowed = found.weak_threshold[lane] * (allowance as f32 / (1 << ALLOWANCE_BITS) as f32);
                ((allowed - found.deficit[lane]) / 4.0).to_bits().cast_signed().into()
            };
            let margin = |guard| Margin::Float(found.scale[lane] * (guard as f32 / (1 << GUARD_BITS) as f32));
            self.limits[group * GROUP + lane] =
                self.selection.limits_by(link, nonzero[lane] as usize, limit, margin);
        }
    }
}

/// The rows of one group of 16 frames.
fn part(rows: &mut [Row], group: usize) -> &mut [Row] {
    let count = rows.len() / GROUPS;
    &mut rows[group * count..][..count]
}
