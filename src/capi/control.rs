//! The programmable decoder in the C interface: a frame with its own control word.

use std::ffi::c_int;

use super::{Handle, bytes, guarded, input, null, optional, output, with_design};
use crate::design::Design;
use crate::hardware::{
    User,
    programmable::{INVALID_USER, user_bits},
};

// SAFETY, for all below: as in the module above.

#[unsafe(no_mangle)]
unsafe extern "C" fn polarperm_for_control(design: *const Handle, control: u64) -> *mut Handle {
    let handle = guarded(|| {
        let design = &unsafe { design.as_ref() }.ok_or_else(|| null("design"))?.design;
        let design = design.link_of(control.into())?;
        Ok(Box::new(Handle { design, warnings: Default::default() }))
    });
    handle.map_or(std::ptr::null_mut(), Box::into_raw)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn polarperm_decode_control(
    design: *const Handle,
    control: u64,
    channel: *const i16,
    e: c_int,
    message: *mut u8,
    a: c_int,
    tuser: *mut u64,
) -> c_int {
    unsafe {
        polarperm_decode_control_rntis(design, control, std::ptr::null(), 0, channel, e, message, a, tuser)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn polarperm_decode_control_rntis(
    design: *const Handle,
    control: u64,
    further_rntis: *const u16,
    count: c_int,
    channel: *const i16,
    e: c_int,
    message: *mut u8,
    a: c_int,
    tuser: *mut u64,
) -> c_int {
    let decode = |design: &Design| {
        design.check_programmable()?;
        let further = if count == 0 { &[] } else { unsafe { input(further_rntis, count, "further_rntis") }? };
        let Some(design) = design.for_control(design.wide_control(control, further)?) else {
            unsafe { optional(tuser, INVALID_USER) };
            return Ok(());
        };
        let channel: Vec<i32> =
            unsafe { input(channel, e, "channel") }?.iter().map(|&value| value.into()).collect();
        super::check_length(channel.len(), "channel values", "e", design.e())?;
        let outcome = design.model().decode(&channel);
        unsafe {
            output(message, a, "message", "a", &bytes(&outcome.message))
                .map(|()| optional(tuser, user_bits(&design, User::of(&outcome, false), outcome.rnti)))
        }
    };
    unsafe { with_design(design, decode) }
}
