//! Fan's array codes.

use super::{Circulant, Code};
use crate::error::{Result, ensure};

/// Block (r, c) is the identity shifted by `r * c mod p`.
pub(super) fn array(p: u32, rows: u32) -> Result<Code> {
    ensure!((2..=1000).contains(&p) && (1..=p).contains(&rows), "array:P:ROWS needs 2 <= P <= 1000 and 1 <= ROWS <= P");
    let layer = |r| (0..p).map(|column| Circulant { column, shift: r * column % p }).collect();
    Code::new(&format!("array:{p}:{rows}"), p as usize, p as usize, (0..rows).map(layer).collect(), Vec::new())
}
