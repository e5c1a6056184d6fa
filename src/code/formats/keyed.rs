//! libldpc's format: lines such as `nc: 1152` and `puncture [2]: 0 1`, then the row and column of each one, from 0.

use super::{Ones, Reading, Text};
use crate::error::Result;
use crate::files::{excerpt, without_comment};
use std::collections::HashMap;

pub(super) fn read(text: &Text, reading: &mut Reading<'_>) -> Result<Ones> {
    let mut lines = text.lines(reading.path);
    let mut keys = HashMap::new();
    let mut places = Vec::new();
    while let Some(line) = lines.next_line()? {
        let numbers = |text: &str| -> Result<Vec<u32>> {
            let refuse = |word| lines.blame(format!("{} is not a whole number from 0 up", excerpt(word)));
            text.split_whitespace().map(|word| word.parse().map_err(|_| refuse(word))).collect()
        };
        let line = without_comment(&line);
        match line.split_once(':').map(|(key, values)| (key.split('[').next().unwrap_or(key).trim(), values)) {
            Some((key @ ("nc" | "mc" | "nnz" | "puncture" | "shorten"), values)) => {
                keys.insert(key.to_owned(), numbers(values)?);
            }
            Some(_) => {}
            None if keys.is_empty() => {}
            None => match numbers(line)?[..] {
                [] => {}
                [check, bit] | [check, bit, 1] => places.push((check, bit)),
                _ => return Err(lines.blame("expected the row and the column of a one")),
            },
        }
    }
    let size = |key: &str| match keys.get(key).map(Vec::as_slice) {
        Some(&[size]) => Ok(size as usize),
        _ => Err(reading.blame(format!("expected a line {key}: with one number"))),
    };
    if keys.contains_key("nnz") && size("nnz")? != places.len() {
        return Err(lines.blame(format!("there are {} entries, but nnz is {}", places.len(), size("nnz")?)));
    }
    let places = places.into_iter().map(|(check, bit)| (check as usize, bit as usize));
    let ones = Ones::at(size("mc")?, size("nc")?, places).map_err(|e| reading.blame(e))?;
    if keys.get("shorten").is_some_and(|bits| !bits.is_empty()) {
        reading.warn("its shortened bits are not part of a code; give them with `shorten`");
    }
    Ok(Ones { punctured: keys.remove("puncture").unwrap_or_default(), ..ones })
}
