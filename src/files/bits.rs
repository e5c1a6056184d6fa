//! Bits as text, bit 0 first.

use super::{Rows, excerpt};
use crate::error::Result;

pub(crate) fn bit_string(bits: impl IntoIterator<Item = bool>) -> String {
    bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect()
}

/// The next row of zeros and ones, with or without separators, and its line.
pub(crate) fn next_bits(rows: &mut Rows) -> Result<Option<(usize, Vec<bool>)>> {
    let Some(row) = rows.next_row()? else { return Ok(None) };
    match row.cells().find(|cell| cell.contains(|c| c != '0' && c != '1')) {
        Some(cell) => Err(rows.blame(row.line, format!("{} is not made of 0 and 1", excerpt(cell)))),
        None => Ok(Some((row.line, row.cells().flat_map(str::bytes).map(|digit| digit == b'1').collect()))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_bit_files() {
        let read = |bytes: &[u8]| next_bits(&mut Rows::new(crate::files::Lines::of_bytes(bytes)?));
        let samples: [&[u8]; 2] = [b"bits\n0110\n", b"# word\n0, 1, 1 , 0"];
        assert!(samples.iter().all(|sample| read(sample).unwrap() == Some((2, vec![false, true, true, false]))));
        crate::testing::fuzz(&samples, |bytes| read(bytes).map(drop));
    }
}
