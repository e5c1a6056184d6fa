//! Error-rate curves, read from result files.

use crate::error::{Error, Result, ensure};
use crate::files::{Format, read_text};
use crate::study::floor::FloorPoint;
use crate::study::sim::Point;
use crate::study::{Curve, Estimate};
use serde::Deserialize;
use std::path::{Path, PathBuf};

/// The curves of some result files. The first files take the given `labels`, and the others their designs'. Designs that
/// read alike but have different codes are told apart by the fingerprints.
pub(crate) fn read_curves(paths: &[PathBuf], labels: &[String]) -> Result<Vec<Curve>> {
    let mut all = Vec::new();
    for (i, path) in paths.iter().enumerate() {
        all.extend(read_file(path)?.into_iter().map(|(fingerprint, curve)| (labels.get(i), fingerprint, curve)));
    }
    let labelled = |(given, fingerprint, curve): &(Option<&String>, Option<String>, Curve)| {
        let twin = all.iter().any(|other| other.2.label == curve.label && other.1.is_some() && other.1 != *fingerprint);
        let code = fingerprint.as_ref().filter(|_| twin).map(|code| format!("code {code}: ")).unwrap_or_default();
        Curve { label: given.cloned().unwrap_or(code + &curve.label), ..curve.clone() }
    };
    Ok(all.iter().map(labelled).collect())
}

/// One curve for each design in a file of `sim` (JSON lines or CSV) or of `floor`, with its code's fingerprint.
fn read_file(path: &Path) -> Result<Vec<(Option<String>, Curve)>> {
    let mut curves: Vec<(Option<String>, Curve)> = Vec::new();
    let mut add = |label: String, code: Option<String>, estimated: bool, point: (f64, Estimate)| match curves
        .iter_mut()
        .find(|(known, curve)| *known == code && curve.label == label && curve.estimated == estimated)
    {
        Some((_, curve)) => curve.points.push(point),
        None => curves.push((code, Curve { label, estimated, points: vec![point] })),
    };
    let text = read_text(path)?;
    if text.trim_start().starts_with('{') {
        for (line, text) in (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty()) {
            if serde_json::from_str::<serde_json::Value>(text).is_ok_and(|head| head["format"] == Format::FLOOR.format)
            {
                let point: FloorPoint = Format::FLOOR.parse(text, path, line)?;
                // Of an estimate that cannot be trusted, only the upper limit is drawn.
                let wer = Estimate { value: if point.trusted { point.wer } else { 0.0 }, ..point.estimate() };
                add(point.design.label, Some(point.design.fingerprint), true, (point.ebn0_db, wer));
            } else {
                let point: Point = Format::SIM.parse(text, path, line)?;
                point.check(path, line)?;
                add(
                    point.design.label,
                    Some(point.design.fingerprint),
                    false,
                    (point.ebn0_db, point.counts.word_error_rate()),
                );
            }
        }
    } else {
        #[derive(Deserialize)]
        struct Row {
            ebn0_db: f64,
            frames: u64,
            frame_errors: u64,
            design: String,
        }
        for row in csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(text.as_bytes()).deserialize::<Row>() {
            let row = row.map_err(|e| {
                let line = e.position().map_or(1, |position| position.line() as usize);
                Error::at_line(path, line, format!("not the JSON lines or CSV of `dmbp sim`: {e}"))
            })?;
            add(row.design, None, false, (row.ebn0_db, Estimate::binomial(row.frame_errors, row.frames)));
        }
    }
    ensure!(!curves.is_empty(), "{}: no results in it", path.display());
    for (_, curve) in &mut curves {
        ensure!(curve.points.iter().all(|p| p.0.abs() <= 100.0), "{}: an Eb/N0 is out of range", path.display());
        curve.points.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    Ok(curves)
}
