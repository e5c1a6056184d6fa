//! Formats whose numbers have keys.

use super::{Ones, Reading, Text};
use crate::code::limits::MAX_ONES;
use crate::error::Result;
use crate::files::{excerpt, without_comment};
use std::collections::{BTreeMap, HashMap};

/// libldpc's: lines such as `nc: 1152` and `puncture [2]: 0 1`, then the row and column of each one, from 0.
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

/// The YAML of AMD's SD-FEC, which has `n`, `k`, the size `p`, and a `row`, a `col` and a `shift` for each circulant.
pub(super) fn circulants_as_qc(text: &str, reading: &Reading<'_>) -> Result<Text> {
    let (mut keys, mut blocks) = (HashMap::new(), BTreeMap::<(usize, usize), Vec<String>>::new());
    for (number, line) in (1..).zip(text.lines()) {
        for (key, value) in without_comment(line).split([',', '{', '}']).filter_map(|field| field.split_once(':')) {
            let (key, value) = (key.trim_matches([' ', '\t', '-']), value.trim());
            let refusal = |_| reading.blame_line(number, format!("{key} is {}, and no whole number", excerpt(value)));
            if ["n", "k", "p", "row", "col", "shift"].contains(&key)
                && keys.insert(key, value.parse::<usize>().map_err(refusal)?).is_some()
            {
                return Err(reading
                    .blame_line(number, format!("{key} stands twice; each circulant has one row, col and shift")));
            } else if let [Some(&row), Some(&column), Some(shift)] = ["row", "col", "shift"].map(|key| keys.get(key)) {
                blocks.entry((row, column)).or_default().push(shift.to_string());
                keys.retain(|key, _| key.len() == 1);
            }
        }
    }
    let [n, k, size] = ["n", "k", "p"].map(|key| keys.get(key).copied().unwrap_or(0));
    let [columns, rows] =
        [n, n.saturating_sub(k)].map(|bits| bits.checked_div(size).filter(|_| bits.is_multiple_of(size)).unwrap_or(0));
    let fits =
        blocks.keys().all(|&(row, column)| row < rows && column < columns) && rows.saturating_mul(columns) <= MAX_ONES;
    if keys.len() != 3 || blocks.is_empty() || !fits {
        return Err(reading.blame("its n, k and p do not fit the row, col and shift of each of its circulants"));
    }
    let cell = |row, column| blocks.get(&(row, column)).map_or("-1".to_owned(), |shifts| shifts.join("+"));
    let table = (0..rows).map(|row| Vec::from_iter((0..columns).map(|column| cell(row, column))).join(" ") + "\n");
    Ok(Text::new(1, &format!("{columns} {rows} {size}\n{}", table.collect::<String>())))
}
