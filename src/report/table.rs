//! Aligned text and CSV.

use crate::error::{Error, Result};
use crate::study::Estimate;
use serde::Serialize;

/// Rows under their headings, aligned to the right, with no final newline.
pub(crate) fn table<const N: usize>(headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let rows: Vec<[String; N]> = std::iter::once(headings.map(str::to_owned)).chain(rows).collect();
    let widths: [usize; N] = std::array::from_fn(|i| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        row.iter().zip(widths).map(|(cell, width)| format!("{cell:>width$}")).collect::<Vec<_>>().join("  ")
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// A confidence interval for a table.
pub(crate) fn interval(estimate: Estimate) -> String {
    format!("{:.1e} to {:.1e}", estimate.low, estimate.high)
}

/// A figure in dB. One that rounds to 0 has no sign.
pub(super) fn decibels(value: f64) -> String {
    format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0)
}

/// Records as CSV, under their field names if `headings` is set.
pub(crate) fn csv(records: impl IntoIterator<Item = impl Serialize>, headings: bool) -> Result<String> {
    let mut writer = csv::WriterBuilder::new().has_headers(headings).from_writer(Vec::new());
    for record in records {
        writer.serialize(record).map_err(Error::new)?;
    }
    String::from_utf8(writer.into_inner().map_err(Error::new)?).map_err(Error::new)
}
