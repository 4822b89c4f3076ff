//! The calls that take many frames. They work a slab at a time, so their memory does not grow with the batch.

use std::ffi::{c_char, c_int};
use std::ops::Range;

use super::{Handle, bits, string, usable, with_design};
use crate::design::{DecodedBatch, DecoderKind, Design, check_length};
use crate::error::{Error, Result};

/// The frames of a slab have about so many values.
const SLAB: usize = 1 << 21;

/// An array with a row for each frame, once it is known to be usable.
struct Rows<T> {
    values: *mut T,
    width: usize,
}

impl<T> Rows<T> {
    /// For rows that must have `expected` values, a number that has this `letter`. Without frames it may be null.
    fn new(
        values: *const T,
        frames: c_int,
        width: c_int,
        name: &str,
        (letter, expected): (&str, usize),
    ) -> Result<Self> {
        if frames < 0 {
            return Err(Error::input(format!("the number of frames is {frames}")));
        }
        let values = if frames == 0 { std::ptr::dangling() } else { values };
        check_length(usable(values, width, name)?, &format!("values in a row of {name}"), letter, expected)?;
        Ok(Self { values: values.cast_mut(), width: expected })
    }

    unsafe fn read<'a>(&self, frames: &Range<usize>) -> &'a [T] {
        // SAFETY: it is aligned and not null, and the caller vouches for its length.
        unsafe {
            std::slice::from_raw_parts(self.values.add(frames.start * self.width), frames.len() * self.width)
        }
    }
}

impl Rows<u8> {
    unsafe fn write(&self, first: usize, bits: &[bool]) {
        // SAFETY: as for `read`; a `bool` is a byte of 0 or 1, and `bits` is our own memory.
        unsafe {
            self.values.add(first * self.width).copy_from_nonoverlapping(bits.as_ptr().cast(), bits.len())
        };
    }
}

/// Writes a value for each frame from `first` on, unless the caller has declined them with a null pointer.
unsafe fn column<T>(places: *mut T, first: usize, values: impl Iterator<Item = T>) {
    if !places.is_null() {
        // SAFETY: a pointer that is not null has a place for each frame.
        (first..).zip(values).for_each(|(frame, value)| unsafe { places.add(frame).write_unaligned(value) });
    }
}

fn slabs(design: &Design, frames: c_int) -> impl Iterator<Item = Range<usize>> {
    let (frames, step) = (frames as usize, SLAB / design.e().max(64));
    (0..frames).step_by(step).map(move |first| first..frames.min(first + step))
}

/// Writes what all decoders give: the messages, and the winners, `crc_ok`, the runs and the RNTIs.
unsafe fn deliver(
    batch: &DecodedBatch,
    first: usize,
    messages: &Rows<u8>,
    [winners, crc_ok, runs, rntis]: [*mut c_int; 4],
) {
    let accepted = |frame: usize| batch.crc_ok.as_ref().is_some_and(|accepted| accepted[frame]).into();
    let rnti = |frame: usize| batch.rntis.as_ref().map_or(0, |rntis| rntis[frame].into());
    // SAFETY: the caller's pointers, passed on.
    unsafe {
        messages.write(first, &batch.messages);
        column(winners, first, batch.winners.iter().map(|&winner| winner as c_int));
        column(crc_ok, first, (0..batch.runs.len()).map(accepted));
        column(runs, first, batch.runs.iter().map(|&runs| runs as c_int));
        column(rntis, first, (0..batch.runs.len()).map(rnti));
    }
}

/// The letters and the lengths of a frame and of a message.
fn sizes(design: &Design) -> [(&'static str, usize); 2] {
    [(design.letters()[0], design.e()), (design.letters()[1], design.k())]
}

// SAFETY, for all below: as for the functions of the parent module.

#[unsafe(no_mangle)]
unsafe extern "C" fn polarperm_encode_batch(
    design: *const Handle,
    frames: c_int,
    messages: *const u8,
    k: c_int,
    codewords: *mut u8,
    e: c_int,
) -> c_int {
    let encode = |design: &Design| {
        let messages = Rows::new(messages, frames, k, "messages", sizes(design)[1])?;
        let codewords = Rows::new(codewords, frames, e, "codewords", sizes(design)[0])?;
        let all = bits(unsafe { messages.read(&(0..frames as usize)) }, "messages")?;
        for slab in slabs(design, frames) {
            let sent = design.encode_batch(&all[slab.start * design.k()..slab.end * design.k()])?;
            unsafe { codewords.write(slab.start, &sent) };
        }
        Ok(())
    };
    unsafe { with_design(design, encode) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn polarperm_decode_fixed_batch(
    design: *const Handle,
    frames: c_int,
    channel: *const i16,
    e: c_int,
    messages: *mut u8,
    k: c_int,
    winners: *mut c_int,
    penalties: *mut u32,
    crc_ok: *mut c_int,
    runs: *mut c_int,
) -> c_int {
    unsafe {
        polarperm_decode_fixed_batch_rnti(
            design,
            frames,
            channel,
            e,
            messages,
            k,
            winners,
            penalties,
            crc_ok,
            runs,
            std::ptr::null_mut(),
        )
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn polarperm_decode_fixed_batch_rnti(
    design: *const Handle,
    frames: c_int,
    channel: *const i16,
    e: c_int,
    messages: *mut u8,
    k: c_int,
    winners: *mut c_int,
    penalties: *mut u32,
    crc_ok: *mut c_int,
    runs: *mut c_int,
    rntis: *mut c_int,
) -> c_int {
    let decode = |design: &Design| {
        let channel = Rows::new(channel, frames, e, "channel", sizes(design)[0])?;
        let messages = Rows::new(messages, frames, k, "messages", sizes(design)[1])?;
        for slab in slabs(design, frames) {
            let batch = design.decode_fixed_batch(unsafe { channel.read(&slab) })?;
            unsafe { deliver(&batch, slab.start, &messages, [winners, crc_ok, runs, rntis]) };
            unsafe { column(penalties, slab.start, batch.penalties.into_iter().flatten()) };
        }
        Ok(())
    };
    unsafe { with_design(design, decode) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn polarperm_decode_batch(
    design: *const Handle,
    decoder: *const c_char,
    frames: c_int,
    llrs: *const f64,
    e: c_int,
    messages: *mut u8,
    k: c_int,
    winners: *mut c_int,
    metrics: *mut f64,
    crc_ok: *mut c_int,
    runs: *mut c_int,
) -> c_int {
    unsafe {
        polarperm_decode_batch_rnti(
            design,
            decoder,
            frames,
            llrs,
            e,
            messages,
            k,
            winners,
            metrics,
            crc_ok,
            runs,
            std::ptr::null_mut(),
        )
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn polarperm_decode_batch_rnti(
    design: *const Handle,
    decoder: *const c_char,
    frames: c_int,
    llrs: *const f64,
    e: c_int,
    messages: *mut u8,
    k: c_int,
    winners: *mut c_int,
    metrics: *mut f64,
    crc_ok: *mut c_int,
    runs: *mut c_int,
    rntis: *mut c_int,
) -> c_int {
    let decode = |design: &Design| {
        let decoder: DecoderKind = unsafe { string(decoder, "decoder") }?.parse()?;
        let llrs = Rows::new(llrs, frames, e, "llrs", sizes(design)[0])?;
        let messages = Rows::new(messages, frames, k, "messages", sizes(design)[1])?;
        design.check_frames(unsafe { llrs.read(&(0..frames as usize)) })?;
        for slab in slabs(design, frames) {
            let batch = design.decode_batch(unsafe { llrs.read(&slab) }, decoder)?;
            unsafe { deliver(&batch, slab.start, &messages, [winners, crc_ok, runs, rntis]) };
            unsafe { column(metrics, slab.start, batch.metrics.into_iter()) };
        }
        Ok(())
    };
    unsafe { with_design(design, decode) }
}
