//! The shell of `--wrapper axi`.

use crate::design::HardwareOptions;
use crate::error::{Result, ensure};

/// The width of the wrapper's data streams, if there is a wrapper. Unless it is given, it has room for `wanted` bits.
pub(super) fn stream_bits(options: &HardwareOptions, wanted: usize) -> Result<Option<usize>> {
    if !options.is_wrapped() {
        ensure!(options.stream_bits.is_none(), "`stream-bits` is for a core with `wrapper` axi");
        return Ok(None);
    }
    let bits = options.stream_bits.unwrap_or(wanted.clamp(32, 1024).next_power_of_two());
    ensure!(
        bits.is_power_of_two() && (8..=1024).contains(&bits),
        "stream-bits is {bits}, but must be a power of two from 8 to 1024"
    );
    Ok(Some(bits))
}
