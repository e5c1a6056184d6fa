//! Bits as text, bit 0 first.

use super::{Rows, excerpt};
use crate::error::Result;

pub(crate) fn bit_string(bits: impl IntoIterator<Item = bool>) -> String {
    bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect()
}

/// The next `count` zeros and ones, with or without separators. They may go on across lines, but end with one.
/// If the code has fillers, -1 or dashes may stand for them after the bits.
pub(crate) fn next_bits(rows: &mut Rows, count: usize, has_fillers: bool) -> Result<Option<Vec<bool>>> {
    let mut bits = Vec::new();
    let (mut first_line, is_first) = (None, rows.peek(0)?.is_some_and(|row| row.is_first));
    while let Some(row) = rows.next_row()? {
        for cell in row.cells() {
            let bare = if cell.parse() == Ok(-1.0) { "" } else { cell.trim_end_matches('-') };
            let ends_bits = bits.len() + bare.len() == count || (bits.is_empty() && bare.is_empty() && !is_first);
            let cell = if has_fillers && ends_bits { bare } else { cell };
            if cell.bytes().all(|digit| matches!(digit, b'0' | b'1')) {
                bits.extend(cell.bytes().map(|digit| digit == b'1'));
                continue;
            }
            // MATLAB and NumPy write 1.000e+00.
            let value = cell.parse::<f64>().ok().filter(|&value| value == 0.0 || value == 1.0);
            let refusal = || rows.blame(row.line, format!("{} is not made of 0 and 1", excerpt(cell)));
            bits.push(value.ok_or_else(refusal)? == 1.0);
        }
        first_line = first_line.or((!bits.is_empty()).then_some(row.line));
        if bits.len() >= count {
            break;
        }
    }
    let Some(first) = first_line else { return Ok(None) };
    let last = rows.lines.number;
    if bits.len() == count {
        return Ok(Some(bits));
    }
    let span = if first == last { String::new() } else { format!(" from here to line {last}") };
    Err(rows.blame(first, format!("{} information bits{span}, but the code takes {count}", bits.len())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_bit_files() {
        let read = |bytes: &[u8]| next_bits(&mut Rows::new(crate::files::Lines::of_bytes(bytes)?), 4, true);
        let samples: [&[u8]; 6] = [
            b"0 1 1 0 -1 -1\n",
            b"0110--",
            b"bits\n0110\n",
            b"# word\n0, 1, 1 , 0",
            b"0\n1\n1\n0\n",
            b"0.0e+00 1.0\n10\n",
        ];
        assert!(samples.iter().all(|sample| read(sample).unwrap() == Some(vec![false, true, true, false])));
        let message = read(b"011\n011\n").unwrap_err().to_string();
        assert_eq!(message, "test:1: 6 information bits from here to line 2, but the code takes 4");
        crate::testing::fuzz(&samples, |bytes| read(bytes).map(drop));
    }
}
