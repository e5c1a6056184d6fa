//! The C interface of `bindings/dmbp.h`. It passes only scalars, so DPI-C and VPI need no array marshalling.
#![allow(unsafe_code)]

use crate::decode::{Core, Limits};
use crate::design::{Choice, Design, DesignFamily};
use crate::error::{Error, Result, ensure};
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int};
use std::path::Path;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub struct Handle {
    family: DesignFamily,
    /// The design of the code that is selected.
    design: Design,
    choice: Choice,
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
    fn new(family: DesignFamily, choice: Choice) -> Result<Self> {
        let design = family.shape(choice);
        design.fixed_stage()?;
        Ok(Self {
            core: Core::new(&design)?,
            input: vec![0; design.code.n()],
            iterations: None,
            family,
            design,
            choice,
        })
    }

    /// Returns whether the hardware knows the choice.
    fn select(&mut self, choice: Choice) -> Result<c_int> {
        if self.family.design(choice).is_none() {
            return Ok(0);
        }
        *self = Self::new(self.family.clone(), choice)?;
        Ok(1)
    }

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
        let path = unsafe { CStr::from_ptr(path) }.to_str().map_err(|_| Error::new("the path is not UTF-8"))?;
        let family = DesignFamily::load(Path::new(path))?;
        let family = if family.first().background.hardware.frame_fillers { family.as_list(true)? } else { family };
        Ok(Some(Box::new(Handle::new(family, Choice::default())?)))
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
pub extern "C" fn dmbp_codes(handle: Option<&mut Handle>) -> c_int {
    with(handle, -1, |handle| Ok(handle.family.members().len() as c_int))
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_select(handle: Option<&mut Handle>, code: c_int, layers: c_int) -> c_int {
    with(handle, -1, |handle| {
        let byte = |what: &str, value: c_int| {
            u8::try_from(value).map_err(|_| Error::new(format!("the {what} {value} is not from 0 to 255")))
        };
        let choice = Choice { code: byte("code number", code)?, layers: byte("number of layers", layers)?, fillers: 0 };
        handle.select(choice)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_set_fillers(handle: Option<&mut Handle>, fillers: c_int) -> c_int {
    with(handle, -1, |handle| {
        ensure!(handle.family.has_fillers(), "the design has no `frame-fillers`");
        let fillers =
            fillers.try_into().map_err(|_| Error::new(format!("{fillers} fillers are not from 0 to 65535")))?;
        handle.select(Choice { fillers, ..handle.choice })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_lanes(handle: Option<&mut Handle>) -> c_int {
    with(handle, -1, |handle| Ok(handle.design.code.circulant_size() as c_int))
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_length(handle: Option<&mut Handle>) -> c_int {
    with(handle, -1, |handle| Ok(handle.input.len() as c_int))
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_set_input(handle: Option<&mut Handle>, bit: c_int, value: c_int) -> c_int {
    with(handle, -1, |handle| {
        let bit = handle.bit(bit)?;
        handle.design.value_of(value)?;
        handle.input[bit] = value as i16;
        Ok(0)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn dmbp_decode(handle: Option<&mut Handle>, limit: c_int, full_run: c_int) -> c_int {
    with(handle, -1, |handle| {
        let limit = u16::try_from(limit)
            .map_err(|_| Error::new(format!("the iteration limit {limit} is not from 0 to 65535")))?;
        let limits: Limits = crate::hw::Control { limit, full_run: full_run != 0 || !handle.design.early_stop }
            .limits(handle.design.max_iter);
        let outcome = handle.core.decode_within(&handle.input, limits)?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hw::VectorSet;

    #[test]
    fn gives_each_frame_of_the_committed_sets() {
        for name in ["three-codes", "min-sum-offset", "rescue-hard"] {
            let folder = format!("{}/testvectors/{name}", env!("CARGO_MANIFEST_DIR"));
            // SAFETY: the path is a C string.
            let mut handle = unsafe { dmbp_open(CString::new(&*folder).unwrap().as_ptr()) }.unwrap();
            let set = VectorSet::read(Path::new(&folder)).unwrap();
            assert_eq!(dmbp_codes(Some(&mut handle)) as usize, set.family.members().len());
            for frame in &set.frames {
                let known = dmbp_select(Some(&mut handle), frame.choice.code.into(), frame.choice.layers.into());
                assert_eq!(known, i32::from(!frame.unknown));
                if frame.unknown {
                    continue;
                }
                for (bit, &value) in (0..).zip(&frame.input) {
                    assert_eq!(dmbp_set_input(Some(&mut handle), bit, set.design.llr.word(value).into()), 0);
                }
                let success = dmbp_decode(Some(&mut handle), frame.control.limit.into(), frame.control.full_run.into());
                assert_eq!(
                    (success == 1, dmbp_iterations(Some(&mut handle)) as u32),
                    (frame.success, frame.iterations)
                );
                let sums = (0..dmbp_length(Some(&mut handle))).map(|bit| dmbp_sum(Some(&mut handle), bit) as i16);
                assert_eq!(sums.collect::<Vec<_>>(), frame.sums);
            }
            assert_eq!(dmbp_select(Some(&mut handle), 256, 0), -1);
        }
    }
}
