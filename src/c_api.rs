//! The C interface of `bindings/dmbp.h`. It passes only scalars, so DPI-C and VPI need no array marshalling.
#![allow(unsafe_code)]

use crate::decode::{Core, Limits};
use crate::design::Design;
use crate::error::{Error, Result, ensure};
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub struct Handle {
    design: Design,
    core: Core,
    input: Vec<i16>,
    /// Those of the last frame, once there has been one.
    iterations: Option<u32>,
}

/// The value, or `failure` after noting the error for `dmbp_error`.
fn or_note<T>(result: Result<T>, failure: T) -> T {
    result.unwrap_or_else(|error| {
        LAST_ERROR.set(CString::new(error.to_string().replace('\0', " ")).unwrap_or_default());
        failure
    })
}

/// Runs `action` on a handle that may be null.
fn with(handle: Option<&mut Handle>, failure: c_int, action: impl FnOnce(&mut Handle) -> Result<c_int>) -> c_int {
    or_note(handle.ok_or_else(|| Error::new("the decoder is null")).and_then(action), failure)
}

impl Handle {
    fn bit(&self, bit: c_int) -> Result<usize> {
        let n = self.input.len();
        usize::try_from(bit)
            .ok()
            .filter(|&bit| bit < n)
            .ok_or_else(|| Error::new(format!("there is no bit {bit} in a frame of {n}")))
    }

    fn iterations(&self) -> Result<u32> {
        self.iterations.ok_or_else(|| Error::new("no frame has been decoded yet"))
    }
}

/// # Safety
/// `path` is null or a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dmbp_open(path: *const c_char) -> Option<Box<Handle>> {
    let open = || {
        ensure!(!path.is_null(), "the path is null");
        // SAFETY: the pointer is not null, and the caller promises that it is a C string.
        let design =
            Design::load(unsafe { CStr::from_ptr(path) }.to_str().map_err(|_| Error::new("the path is not UTF-8"))?)?;
        design.require_hardware()?;
        Ok(Some(Box::new(Handle {
            core: Core::new(&design)?,
            input: vec![0; design.code.n()],
            iterations: None,
            design,
        })))
    };
    or_note(open(), None)
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_close(handle: Option<Box<Handle>>) {
    drop(handle);
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_error() -> *const c_char {
    LAST_ERROR.with_borrow(|message| message.as_ptr())
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_length(handle: Option<&mut Handle>) -> c_int {
    with(handle, -1, |handle| Ok(handle.input.len() as c_int))
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_set_input(handle: Option<&mut Handle>, bit: c_int, value: c_int) -> c_int {
    with(handle, -1, |handle| {
        let (bit, width) = (handle.bit(bit)?, handle.design.llr);
        ensure!(
            (-width.max() - 1..=width.max()).contains(&value),
            "the input {value} does not fit {} bits",
            width.bits()
        );
        handle.input[bit] = value as i16;
        Ok(0)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_decode(handle: Option<&mut Handle>, limit: c_int, full_run: c_int) -> c_int {
    with(handle, -1, |handle| {
        let limit = u16::try_from(limit)
            .map_err(|_| Error::new(format!("the iteration limit {limit} is not from 0 to 65535")))?;
        let limits: Limits = crate::hw::Control { limit, full_run: full_run != 0 }.limits(handle.design.max_iter);
        let outcome = handle.core.decode_observed(&handle.input, limits, |_, _, _| {})?;
        handle.iterations = Some(outcome.iterations);
        Ok(outcome.success.into())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_iterations(handle: Option<&mut Handle>) -> c_int {
    with(handle, -1, |handle| handle.iterations().map(u32::cast_signed))
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_sum(handle: Option<&mut Handle>, bit: c_int) -> c_int {
    with(handle, c_int::MIN, |handle| {
        handle.iterations().and(handle.bit(bit)).map(|bit| handle.core.sums()[bit].into())
    })
}
