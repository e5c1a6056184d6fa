//! A table of shifts in hexadecimal, as `$readmemh` reads it. A word that is all `F` is -1, an empty block.

use super::sections::{is_note, words};
use super::shifts::Shifts;
use super::{Reading, Text};
use crate::code::layout::Layout;
use crate::error::Result;
use crate::files::{excerpt, without_comment};

pub(super) fn read(text: &Text, reading: &mut Reading<'_>) -> Result<Layout> {
    let lines = std::str::from_utf8(&text.bytes).unwrap_or_default().lines().map(without_comment);
    let is_wide = |word: &str| {
        word.len() > 8 || (word.len() == 8 && !word.starts_with("00") && !word.eq_ignore_ascii_case("ffffffff"))
    };
    if lines.filter(|line| !is_note(line)).flat_map(words).any(is_wide) {
        return Err(reading.blame("these look like rows of bits in hexadecimal; write the checks out as 0 and 1"));
    }
    let no_size = || reading.blame("this looks like a table of shifts in hexadecimal; give its `circulant` N");
    let size = reading.circulant.ok_or_else(no_size)?;
    let mut lines = text.lines(reading.path);
    let mut shifts = None::<Shifts>;
    while let Some(line) = lines.next_line()? {
        let line = without_comment(&line);
        let columns = words(line).count();
        if columns == 0 || (shifts.is_none() && is_note(line)) {
            continue;
        }
        let block = |word: &str| match u32::from_str_radix(word, 16) {
            Ok(_) if word.bytes().all(|digit| matches!(digit, b'f' | b'F')) && word.len() > 1 => Ok(vec![-1]),
            Ok(shift) => Ok(vec![i64::from(shift)]),
            Err(_) => Err(crate::Error::new(format!("{} is not a hexadecimal shift", excerpt(word)))),
        };
        let shifts = match &mut shifts {
            Some(shifts) => shifts,
            None => shifts.insert(Shifts::new(size, columns, reading)?),
        };
        shifts.add_row(columns, words(line).map(|word| (word, block(word)))).map_err(|e| lines.blame(e))?;
    }
    let shifts = shifts.ok_or_else(|| reading.blame("there are no numbers in the file"))?;
    reading.note("the shifts are read as hexadecimal, with a word that is all F for an empty block");
    shifts.finish_bare(reading)
}
