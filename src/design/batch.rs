//! What the library's users can do with many frames at a time.

use std::ops::Range;

use fearless_simd::dispatch;

use super::engine::Engine;
use super::{Decoded, DecoderKind, Design};
use crate::channel::BATCH;
use crate::decode::Format;
use crate::decode::kernel::{Channel, Planes};
use crate::decode::output::Verdict;
use crate::error::{Error, Result};
use crate::simd::Isa;

/// What a decoder made of many frames. Each field is that of [`Decoded`], for one frame after another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DecodedBatch {
    /// k bits for each frame.
    pub messages: Vec<bool>,
    /// 0 for `sc` and a list decoder.
    pub winners: Vec<usize>,
    /// In LLR units.
    pub metrics: Vec<f64>,
    /// Only from the fixed-point decoder.
    pub penalties: Option<Vec<u32>>,
    /// Only with a CRC.
    pub crc_ok: Option<Vec<bool>>,
    /// One for each code block from `sc` and a list decoder.
    pub runs: Vec<usize>,
    /// Only on a `dci`.
    pub rntis: Option<Vec<u16>>,
}

impl DecodedBatch {
    /// Each frame's results by themselves.
    pub fn frames(&self) -> impl ExactSizeIterator<Item = Decoded> {
        let k = self.messages.len() / self.runs.len().max(1);
        (0..self.runs.len()).map(move |frame| Decoded {
            message: self.messages[frame * k..][..k].to_vec(),
            winner: self.winners[frame],
            metric: self.metrics[frame],
            penalty: self.penalties.as_ref().map(|penalties| penalties[frame]),
            crc_ok: self.crc_ok.as_ref().map(|accepted| accepted[frame]),
            runs: self.runs[frame],
            rnti: self.rntis.as_ref().map(|rntis| rntis[frame]),
        })
    }
}

/// The batch calls take frames that lie one after another, and give what the calls for one frame would. They work on
/// the calling thread.
impl Design {
    /// [`Self::encode`] for each k bits of `messages`.
    ///
    /// # Errors
    ///
    /// If the bits are no whole number of messages.
    pub fn encode_batch(&self, messages: &[bool]) -> Result<Vec<bool>> {
        let (link, e, k) = (&self.link, self.e(), self.k());
        let mut frames = vec![false; whole(messages.len(), "message bits", self.letters()[1], k)? * e];
        let (mut words, mut sent) = (vec![0; link.blocks.len() * self.n()], vec![0; e]);
        let (mut payload, mut planes) = (vec![0; k], Planes::default());
        dispatch!(Isa::best().level, _ => {
            for (messages, frames) in messages.chunks(BATCH * k).zip(frames.chunks_mut(BATCH * e)) {
                payload.fill(0);
                for (lane, message) in messages.chunks_exact(k).enumerate() {
                    payload.iter_mut().zip(message).for_each(|(word, &bit)| *word |= u64::from(bit) << lane);
                }
                link.encode_into(&payload, &mut words, &mut sent);
                planes.fill(sent.iter().copied());
                for (lane, frame) in frames.chunks_exact_mut(e).enumerate() {
                    planes.take(lane, 0, frame);
                }
            }
        });
        Ok(frames)
    }

    /// [`Self::decode_fixed`] for each e values of `channel`.
    ///
    /// # Errors
    ///
    /// If the values are no whole number of frames.
    pub fn decode_fixed_batch(&self, channel: &[i16]) -> Result<DecodedBatch> {
        let frames = whole(channel.len(), "channel values", self.letters()[0], self.e())?;
        self.on_engine(DecoderKind::Fixed, frames, |engine, messages, verdicts| {
            engine.decode_fixed(&self.link, &mut &*channel, messages, verdicts);
            Ok(())
        })
    }

    /// Decodes each e of the `llrs`, such as `f32` or `f64`. [`DecoderKind::Fixed`] quantises them first, and
    /// [`DecoderKind::Float`] is [`Self::decode_float`], which takes one frame and one member at a time.
    ///
    /// ```
    /// use polarperm::{DecoderKind, Design};
    ///
    /// let design = Design::from_toml("code = { link = 'dci', a = 40, e = 108 }")?;
    /// let messages: Vec<bool> = (0..100 * design.k()).map(|bit| bit % 7 < 3).collect();
    /// let sent = design.encode_batch(&messages)?;
    /// let llrs: Vec<f32> = sent.iter().map(|&bit| if bit { -4.0 } else { 4.0 }).collect();
    ///
    /// let decoded = design.decode_batch(&llrs, DecoderKind::Fixed)?;
    /// assert_eq!((decoded.messages, decoded.crc_ok), (messages, Some(vec![true; 100])));
    /// # Ok::<(), polarperm::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the LLRs are no whole number of frames, one is NaN, or a list is not of 1 to 64 paths.
    pub fn decode_batch<T: Copy + Into<f64>>(
        &self,
        llrs: &[T],
        decoder: DecoderKind,
    ) -> Result<DecodedBatch> {
        let frames = whole(llrs.len(), "LLRs", self.letters()[0], self.e())?;
        if decoder == DecoderKind::Fixed {
            let mut channel = Quantizer { llrs, format: self.format, values: Vec::new(), has_nan: false };
            return self.on_engine(decoder, frames, |engine, messages, verdicts| {
                engine.decode_fixed(&self.link, &mut channel, messages, verdicts);
                // The spare LLR of an odd frame of two blocks is never asked for.
                let unread = self.link.blocks.len() * self.link.sent.len() < self.e();
                if channel.has_nan || unread { self.check_frames(llrs) } else { Ok(()) }
            });
        }
        self.check_frames(llrs)?;
        match decoder.to_string().parse()? {
            DecoderKind::Float => Ok(self.float_decisions(llrs)),
            _ => self.on_engine(decoder, frames, |engine, messages, verdicts| {
                engine.decode_floats(&self.link, llrs, messages, verdicts);
                Ok(())
            }),
        }
    }

    /// Names the first NaN.
    pub(crate) fn check_frames<T: Copy + Into<f64>>(&self, llrs: &[T]) -> Result<()> {
        // A search that cannot end early is done in vectors.
        let is_nan = |&llr: &T| llr.into().is_nan();
        let any =
            dispatch!(Isa::best().level, _ => llrs.iter().fold(0, |any, llr| any | u64::from(is_nan(llr))));
        let Some(place) = (any != 0).then(|| llrs.iter().position(is_nan)).flatten() else { return Ok(()) };
        let (frame, index) = (place / self.e(), place % self.e());
        Err(Error::input(format!("the LLR at index {index} of frame {frame} is NaN")))
    }

    fn on_engine(
        &self,
        kind: DecoderKind,
        frames: usize,
        work: impl FnOnce(&mut Engine, &mut [bool], &mut [Verdict]) -> Result<()>,
    ) -> Result<DecodedBatch> {
        let (mut messages, mut verdicts) = (vec![false; frames * self.k()], vec![Verdict::default(); frames]);
        self.with_engine(kind, |engine| work(engine, &mut messages, &mut verdicts))?;
        let metric = |verdict: &Verdict| match kind {
            DecoderKind::Fixed => self.format.metric(verdict.penalty),
            _ => 0.0 - f64::from(f32::from_bits(verdict.penalty)),
        };
        let each = || verdicts.iter();
        Ok(DecodedBatch {
            messages,
            winners: each().map(|verdict| verdict.winner).collect(),
            metrics: each().map(metric).collect(),
            penalties: (kind == DecoderKind::Fixed).then(|| each().map(|verdict| verdict.penalty).collect()),
            crc_ok: self.link.crc.map(|_| each().map(|verdict| !verdict.refused).collect()),
            runs: each().map(|verdict| verdict.runs).collect(),
            rntis: self.link.rntis.as_ref().map(|_| each().map(|verdict| verdict.rnti).collect()),
        })
    }

    fn float_decisions<T: Copy + Into<f64>>(&self, llrs: &[T]) -> DecodedBatch {
        let mut batch = DecodedBatch {
            messages: Vec::new(),
            winners: Vec::new(),
            metrics: Vec::new(),
            penalties: None,
            crc_ok: self.link.crc.map(|_| Vec::new()),
            runs: Vec::new(),
            rntis: self.link.rntis.as_ref().map(|_| Vec::new()),
        };
        for frame in llrs.chunks_exact(self.e()) {
            let decoded = self.float_decision(&frame.iter().map(|&llr| llr.into()).collect::<Vec<_>>());
            batch.messages.extend(decoded.message);
            batch.winners.push(decoded.winner);
            batch.metrics.push(decoded.metric);
            batch.crc_ok.iter_mut().for_each(|accepted| accepted.extend(decoded.crc_ok));
            batch.runs.push(decoded.runs);
            batch.rntis.iter_mut().for_each(|rntis| rntis.extend(decoded.rnti));
        }
        batch
    }
}

/// Quantises LLRs just before they are decoded, while they are in the processor's cache.
struct Quantizer<'a, T> {
    llrs: &'a [T],
    format: Format,
    values: Vec<i16>,
    has_nan: bool,
}

impl<T: Copy + Into<f64>> Channel for Quantizer<'_, T> {
    fn values(&mut self, range: Range<usize>) -> &[i16] {
        self.values.resize(range.len(), 0);
        self.has_nan |= !self.format.quantize_all(&self.llrs[range], &mut self.values);
        &self.values
    }
}

/// How many frames of `length` there are in so many values.
fn whole(found: usize, what: &str, name: &str, length: usize) -> Result<usize> {
    match found % length {
        0 => Ok(found / length),
        _ => {
            Err(Error::input(format!("{found} {what} were given, which is no multiple of {name} = {length}")))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::{Frame, Purpose, Source};
    use crate::code::Snr;

    const SPECS: [&str; 8] = [
        "code = { n = 64, k = 30 }\nensemble.size = 4",
        "code = { n = 8, k = 4, crc = 'x+1' }\nensemble = { method = 'branching', size = 3 }",
        "code = { link = 'dci', a = 20, e = 77, rnti = 9 }\nquantization.gain = 0.7",
        "code = { link = 'uci', a = 14, e = 300 }\nensemble.size = 100",
        "code = { link = 'uci', a = 361, e = 1089 }\nensemble.size = 4",
        "code = { link = 'bch' }\nensemble.size = 8\nquantization.internal_bits = 12",
        "code = { link = 'dci', a = 30, e = 108, rnti = 'any' }\nensemble.size = 8",
        "code = { link = 'dci', a = 30, e = 70, rnti = [7, 6] }\nquantization.internal_bits = 9",
    ];

    fn frames(design: &Design, count: usize) -> Vec<Frame> {
        let snr = Snr::from_db(design.link.estimated_snr(0.5));
        Source::new(&design.link, snr, 1, Purpose::Simulation).frames().take(count).collect()
    }

    #[test]
    fn a_batch_of_any_size_gives_what_the_models_give_frame_by_frame() {
        for (spec, count) in SPECS.iter().flat_map(|spec| [0, 1, 2, 131].map(|count| (spec, count))) {
            let design = Design::from_toml(spec).unwrap();
            let frames = frames(&design, count);
            let messages: Vec<bool> = frames.iter().flat_map(|frame| frame.message.clone()).collect();
            let sent: Vec<bool> =
                frames.iter().flat_map(|frame| design.link.encode(&frame.message)).collect();
            assert_eq!(design.encode_batch(&messages).unwrap(), sent, "{spec}");

            let llrs: Vec<f32> = frames.iter().flat_map(|frame| &frame.llrs).map(|&llr| llr as f32).collect();
            let [fixed, float] = [DecoderKind::Fixed, DecoderKind::Float]
                .map(|kind| design.decode_batch(&llrs, kind).unwrap());
            assert_eq!((fixed.frames().len(), float.frames().len()), (count, count));
            let mut all = Vec::new();
            for ((frame, fixed), float) in frames.iter().zip(fixed.frames()).zip(float.frames()) {
                let channel: Vec<i32> = frame.llrs.iter().map(|&llr| design.format.quantize(llr)).collect();
                assert_eq!(fixed, design.scalar_decision(&channel), "{spec}");
                assert_eq!(float, design.decode_float(&frame.llrs).unwrap(), "{spec}");
                let channel = design.quantize(&frame.llrs).unwrap();
                assert_eq!(fixed, design.decode_fixed(&channel).unwrap(), "{spec}");
                all.extend(channel);
            }
            assert_eq!(design.decode_fixed_batch(&all).unwrap(), fixed);
        }
    }

    #[test]
    fn sc_and_a_list_pay_what_their_words_contradict() {
        let design = Design::from_toml("code = { n = 64, k = 20, crc = 'crc6' }").unwrap();
        let frames = frames(&design, 70);
        let llrs: Vec<f64> = frames.iter().flat_map(|frame| frame.llrs.clone()).collect();
        let accepted = [DecoderKind::Sc, DecoderKind::List(1), DecoderKind::List(8)].map(|kind| {
            let batch = design.decode_batch(&llrs, kind).unwrap();
            let accepted = frames.iter().zip(batch.frames()).filter(|(_, decoded)| decoded.crc_ok.unwrap());
            let check = |(frame, decoded): (&Frame, Decoded)| {
                let pairs = frame.llrs.iter().zip(design.link.encode(&decoded.message));
                let cost: f64 =
                    pairs.filter(|&(&llr, bit)| bit != (llr < 0.0)).map(|(llr, _)| llr.abs()).sum();
                assert!((decoded.metric + cost).abs() < 1e-3, "{kind}");
                assert_eq!((decoded.winner, decoded.runs, decoded.penalty), (0, 1, None));
            };
            accepted.map(check).count()
        });
        assert!(
            accepted[0] > 20 && accepted[0] == accepted[1] && accepted[2] > accepted[0] + 10,
            "{accepted:?}"
        );
    }

    #[test]
    fn a_fault_in_a_batch_is_named_with_its_place() {
        let design = Design::from_toml(SPECS[2]).unwrap();
        let mut llrs = vec![f32::INFINITY; 5000 * 77];
        let error = |llrs: &[f32], kind| design.decode_batch(llrs, kind).unwrap_err().to_string();
        assert_eq!(error(&llrs[..78], DecoderKind::Sc), "78 LLRs were given, which is no multiple of e = 77");
        assert!(error(&llrs, DecoderKind::List(65)).starts_with("\"scl65\" is no decoder"));
        llrs[4321 * 77 + 5] = f32::NAN;
        for kind in [DecoderKind::Fixed, DecoderKind::Float, DecoderKind::List(2)] {
            assert_eq!(error(&llrs, kind), "the LLR at index 5 of frame 4321 is NaN");
        }
    }
}
