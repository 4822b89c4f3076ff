//! The kernels that decode frames from outside, and their memory, which a design keeps from call to call.

use std::sync::{Mutex, PoisonError};

use super::{DecoderKind, Design};
use crate::channel::{BATCH, Batch};
use crate::decode::fixed::Model;
use crate::decode::kernel::{Channel, Ensemble, List, Outcomes, Planes, Queue};
use crate::decode::output::Verdict;
use crate::decode::{Format, MAX_LLR};
use crate::link::{Link, rnti};
use crate::simd::Isa;

pub(super) enum Engine {
    Queue(Box<Queue>),
    Ensemble(Box<Ensemble>, Batch),
    List(Box<List>, Batch),
}

/// The engines that no thread is using. A clone has none, as it may be changed into another design.
#[derive(Default)]
pub(crate) struct Engines(Mutex<Vec<(DecoderKind, Engine)>>);

impl Clone for Engines {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl std::fmt::Debug for Engines {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Engines")
    }
}

impl Design {
    /// Does `work` with an engine for `kind`, which is not the float reference.
    pub(super) fn with_engine<T>(&self, kind: DecoderKind, work: impl FnOnce(&mut Engine) -> T) -> T {
        let idle = || self.engines.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = {
            let mut idle = idle();
            idle.iter().rposition(|(own, _)| *own == kind).map(|index| idle.swap_remove(index).1)
        };
        let mut engine = found.unwrap_or_else(|| Engine::new(self, kind, Isa::best()));
        let result = work(&mut engine);
        idle().push((kind, engine));
        result
    }
}

impl Engine {
    pub(super) fn new(design: &Design, kind: DecoderKind, isa: Isa) -> Self {
        let ensemble = match kind {
            DecoderKind::List(size) => {
                return Self::List(Box::new(List::new(isa, &design.link, size)), Batch::new(&design.link));
            }
            DecoderKind::Sc => design.plain_sc(isa),
            _ => {
                if let Some(queue) = Queue::new(isa, &design.model()) {
                    return Self::Queue(Box::new(queue));
                }
                // This kernel quantises from `f32`, which would round twice, so it is given whole LSBs.
                let format = Format { gain: 1.0, fraction_bits: 0, ..design.format };
                Ensemble::fixed(isa, &Model { format, ..design.model() })
            }
        };
        Self::Ensemble(Box::new(ensemble), Batch::new(&design.link))
    }

    /// Decodes whole frames of channel values, for [`DecoderKind::Fixed`].
    pub(super) fn decode_fixed(
        &mut self,
        link: &Link,
        channel: &mut dyn Channel,
        messages: &mut [bool],
        verdicts: &mut [Verdict],
    ) {
        if let Self::Queue(queue) = self {
            return queue.decode(channel, messages, verdicts);
        }
        let outputs = messages.chunks_mut(BATCH * link.k()).zip(verdicts.chunks_mut(BATCH));
        for (first, (messages, verdicts)) in (0..).step_by(BATCH * link.e()).zip(outputs) {
            self.decode_floats(
                link,
                channel.values(first..first + verdicts.len() * link.e()),
                messages,
                verdicts,
            );
        }
    }

    /// Decodes whole frames, 64 at a time. Unless the decoder is fixed, a penalty is the bits of an `f32`.
    pub(super) fn decode_floats<T: Copy + Into<f64>>(
        &mut self,
        link: &Link,
        llrs: &[T],
        messages: &mut [bool],
        verdicts: &mut [Verdict],
    ) {
        let (e, k, mut planes) = (link.e(), link.k(), Planes::default());
        let outputs = messages.chunks_mut(BATCH * k).zip(verdicts.chunks_mut(BATCH));
        for (llrs, (messages, verdicts)) in llrs.chunks(BATCH * e).zip(outputs) {
            let (Self::Ensemble(_, batch) | Self::List(_, batch)) = self else {
                unreachable!("a queue is only given channel values")
            };
            // Lanes that are left over repeat the frames, so that they stop when those do.
            for (lane, llrs) in (0..BATCH).zip(llrs.chunks_exact(e).cycle()) {
                batch.set_frame(lane, llrs.iter().map(|&llr| llr.into().clamp(-MAX_LLR, MAX_LLR) as f32));
            }
            let outcomes = self.run(verdicts.len());
            planes.fill(link.payload(&outcomes.words).into_iter());
            let rnti_bits = link.rnti_of_codeword(&outcomes.words).unwrap_or_default();
            for (lane, (message, verdict)) in messages.chunks_exact_mut(k).zip(verdicts).enumerate() {
                planes.take(lane, 0, message);
                *verdict = Verdict { rnti: rnti::of_lane(&rnti_bits, lane), ..outcomes.verdict(lane) };
            }
        }
    }

    fn run(&mut self, frames: usize) -> &Outcomes {
        match self {
            Self::Ensemble(ensemble, batch) => ensemble.decode(batch, None),
            Self::List(list, batch) => list.decode(batch, frames),
            Self::Queue(_) => unreachable!("a queue has no batch"),
        }
    }
}
