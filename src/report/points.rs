//! Simulation points as rows, which can be printed as they come.

use super::{csv, interval};
use crate::error::Result;
use crate::study::sim::Point;
use serde::Serialize;

const COLUMNS: [(&str, usize); 14] = [
    ("Eb/N0", 6),
    ("frames", 12),
    ("errors", 7),
    ("WER", 9),
    ("95% interval", 19),
    ("BER", 9),
    ("undetected", 10),
    ("iterations", 10),
    ("sat. input", 10),
    ("message", 8),
    ("sum", 7),
    ("info BER", 9),
    ("Es/N0", 7),
    ("sigma", 9),
];

fn line(cells: [String; COLUMNS.len()]) -> String {
    cells.iter().zip(COLUMNS).map(|(cell, (_, width))| format!("{cell:>width$}")).collect::<Vec<_>>().join(" ")
}

/// The design and the headings, above the rows of which `first` is one.
pub(crate) fn point_heading(first: &Point) -> String {
    let mut headings = COLUMNS.map(|(heading, _)| heading.to_owned());
    if first.operating.as_ref().is_some_and(|at| at.crossover.is_some()) {
        headings[COLUMNS.len() - 1] = "crossover".to_owned();
    }
    let rate = first.operating.as_ref().map(|at| format!("; rate {:.4}", at.rate)).unwrap_or_default();
    format!("{}{rate}\n{}", first.design.label, line(headings))
}

/// As it was typed, or if it was computed, to three decimals.
fn decibels(value: f64) -> String {
    let text = value.to_string();
    if text.len() <= 8 { text } else { format!("{value:.3}") }
}

pub(crate) fn point_row(point: &Point) -> String {
    let counts = &point.counts;
    let rates = point.rates();
    let percent =
        |rate: f64| if counts.saturations.updates == 0 { "-".to_owned() } else { format!("{:.2}%", 100.0 * rate) };
    let at = point.operating.as_ref();
    let unknown = || "-".to_owned();
    let mut row = line([
        decibels(point.ebn0_db),
        counts.frames.to_string(),
        counts.frame_errors.to_string(),
        format!("{:.2e}", rates.wer),
        interval(counts.word_error_rate()),
        format!("{:.2e}", rates.ber),
        counts.undetected.to_string(),
        format!("{:.2}", rates.mean_iterations),
        percent(point.input_saturation_rate),
        percent(rates.message_saturation_rate),
        percent(rates.sum_saturation_rate),
        point.information_ber().map_or_else(unknown, |ber| format!("{ber:.2e}")),
        at.map_or_else(unknown, |at| decibels(at.esn0_db)),
        at.map_or_else(unknown, |at| at.crossover.map_or(format!("{:.4}", at.sigma), |p| format!("{p:.3e}"))),
    ]);
    if counts.undetected > 0 {
        row += &format!(
            "  undetected: {} less likely, {} more",
            counts.undetected_less_likely, counts.undetected_more_likely
        );
    }
    if counts.settled.len() > 1 {
        let shares: Vec<String> =
            counts.settled.iter().map(|&frames| format!("{:.4}%", 100.0 * counts.per_frame(frames))).collect();
        row += &format!("  settled by stage: {}", shares.join(", "));
    }
    if !point.complete {
        row += "  (cut short)";
    }
    row
}

pub(crate) fn point_csv(point: &Point, headings: bool) -> Result<String> {
    #[derive(Serialize)]
    struct Row<'a> {
        ebn0_db: f64,
        frames: u64,
        frame_errors: u64,
        undetected: u64,
        undetected_less_likely: u64,
        undetected_more_likely: u64,
        bit_errors: u64,
        input_saturation_rate: f64,
        seed: u64,
        complete: bool,
        /// It begins with the decoder's name, so a spreadsheet never takes a code's name for a formula.
        design: &'a str,
    }
    #[derive(Serialize)]
    struct OfLink {
        information_bit_errors: Option<u64>,
        information_frame_errors: Option<u64>,
        information_ber: Option<f64>,
        esn0_db: Option<f64>,
        sigma: Option<f64>,
        crossover: Option<f64>,
        raw_ber: Option<f64>,
        rate: Option<f64>,
    }
    let counts = &point.counts;
    let at = point.operating.as_ref();
    let of_link = OfLink {
        information_bit_errors: counts.information.map(|errors| errors.bits),
        information_frame_errors: counts.information.map(|errors| errors.frames),
        information_ber: point.information_ber(),
        esn0_db: at.map(|at| at.esn0_db),
        sigma: at.map(|at| at.sigma),
        crossover: at.and_then(|at| at.crossover),
        raw_ber: at.map(|at| at.raw_ber),
        rate: at.map(|at| at.rate),
    };
    let row = Row {
        ebn0_db: point.ebn0_db,
        frames: counts.frames,
        frame_errors: counts.frame_errors,
        undetected: counts.undetected,
        undetected_less_likely: counts.undetected_less_likely,
        undetected_more_likely: counts.undetected_more_likely,
        bit_errors: counts.bit_errors,
        input_saturation_rate: point.input_saturation_rate,
        seed: point.plan.seed,
        complete: point.complete,
        design: point.design.label.trim_start_matches(|c: char| !c.is_alphabetic()),
    };
    csv([(row, point.rates(), of_link)], headings)
}
