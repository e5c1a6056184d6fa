//! Error-rate curves, read from result files.

use super::{Axes, YAxis};
use crate::error::{Error, Result, ensure};
use crate::files::{Format, read_text};
use crate::study::floor::FloorPoint;
use crate::study::sim::Point;
use crate::study::{Curve, Estimate};
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// The curves of some result files. The first files take the given `labels`, and the others their designs'. Designs
/// that read alike but have different codes are told apart by the fingerprints.
pub(crate) fn read_curves(paths: &[PathBuf], labels: &[String], axes: Axes) -> Result<Vec<Curve>> {
    let mut all = Vec::new();
    for (i, path) in paths.iter().enumerate() {
        all.extend(read_file(path, axes)?.into_iter().map(|(fingerprint, curve)| (labels.get(i), fingerprint, curve)));
    }
    let labelled = |(given, fingerprint, curve): &(Option<&String>, Option<String>, Curve)| {
        let twin = all.iter().any(|other| other.2.label == curve.label && other.1.is_some() && other.1 != *fingerprint);
        let code = fingerprint.as_ref().filter(|_| twin).map(|code| format!("code {code}: ")).unwrap_or_default();
        Curve { label: given.cloned().unwrap_or(code + &curve.label), ..curve.clone() }
    };
    Ok(all.iter().map(labelled).collect())
}

/// The curve of one design and kind, which is begun if there is none.
fn curve_of(
    curves: &mut Vec<(Option<String>, Curve)>,
    label: String,
    code: Option<String>,
    estimated: bool,
) -> &mut Curve {
    let is_it = |(known, curve): &(_, Curve)| *known == code && curve.label == label && curve.estimated == estimated;
    let index = curves.iter().position(is_it).unwrap_or(curves.len());
    if index == curves.len() {
        curves.push((code, Curve { label, estimated, ..Curve::default() }));
    }
    &mut curves[index].1
}

/// One curve for each design in a file of `sim` (JSON lines or CSV) or of `floor`, with its code's fingerprint.
fn read_file(path: &Path, axes: Axes) -> Result<Vec<(Option<String>, Curve)>> {
    let mut curves: Vec<(Option<String>, Curve)> = Vec::new();
    // A record's place on the axes, from a way to look up its fields, and its word error rate.
    let place = |line: usize, field: &dyn Fn(&str) -> Option<f64>, wer: Estimate| {
        let value =
            |name: &str| field(name).ok_or_else(|| Error::at_line(path, line, format!("this result has no {name}")));
        let y = if axes.y == YAxis::Wer { wer } else { Estimate::exact(value(axes.y.field())?) };
        Ok::<_, Error>((value(axes.x.field())?, y))
    };
    let text = read_text(path)?;
    if text.trim_start().starts_with('{') {
        for (line, text) in (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty()) {
            let record: serde_json::Value = serde_json::from_str(text).unwrap_or_default();
            let field = |name: &str| record[name].as_f64();
            if record["format"] == Format::FLOOR.format {
                let point: FloorPoint = Format::FLOOR.parse(text, path, line)?;
                let (x, wer) = place(line, &field, point.estimate())?;
                let curve = curve_of(&mut curves, point.design.label, Some(point.design.fingerprint), true);
                if let Some(bound) = point.codeword_bound
                    && bound > 0.0
                {
                    curve.bound.push((x, bound));
                }
                if !point.trusted {
                    curve.rough.push(x);
                }
                // One that is not trusted and no more than the bound says nothing of its own.
                if point.trusted || point.wer > point.codeword_bound.unwrap_or(0.0) || point.wer_high < 1.0 {
                    curve.points.push((x, wer));
                }
            } else {
                let point: Point = Format::SIM.parse(text, path, line)?;
                point.check(path, line)?;
                let at = place(line, &field, point.counts.word_error_rate())?;
                curve_of(&mut curves, point.design.label, Some(point.design.fingerprint), false).points.push(at);
            }
        }
    } else {
        #[derive(Deserialize)]
        struct Row {
            frames: u64,
            frame_errors: u64,
            design: String,
        }
        let refuse = |e: csv::Error| {
            let line = e.position().map_or(1, |position| position.line() as usize);
            Error::at_line(path, line, format!("not the JSON lines or CSV of `dmbp sim`: {e}"))
        };
        let mut table = csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(text.as_bytes());
        let headings = table.headers().map_err(refuse)?.clone();
        for record in table.records() {
            let record = record.map_err(refuse)?;
            let row: Row = record.deserialize(Some(&headings)).map_err(refuse)?;
            let field = |name: &str| record.get(headings.iter().position(|heading| heading == name)?)?.parse().ok();
            let line = record.position().map_or(1, |position| position.line() as usize);
            let at = place(line, &field, Estimate::binomial(row.frame_errors, row.frames))?;
            curve_of(&mut curves, row.design, None, false).points.push(at);
        }
    }
    ensure!(!curves.is_empty(), "{}: no results in it", path.display());
    for (_, curve) in &mut curves {
        let in_range = |(x, y): &(f64, Estimate)| x.abs() <= 1e3 && !y.value.is_nan();
        ensure!(curve.points.iter().all(in_range), "{}: a value of {} is out of range", path.display(), axes.x.field());
        curve.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        curve.bound.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    Ok(curves)
}
