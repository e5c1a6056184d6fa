//! Simulation points as rows, which can be printed as they come.

use super::{csv, interval};
use crate::error::Result;
use crate::study::sim::Point;
use serde::Serialize;

const COLUMNS: [(&str, usize); 11] = [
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
];

fn line(cells: [String; COLUMNS.len()]) -> String {
    cells.iter().zip(COLUMNS).map(|(cell, (_, width))| format!("{cell:>width$}")).collect::<Vec<_>>().join(" ")
}

pub(crate) fn point_heading() -> String {
    line(COLUMNS.map(|(heading, _)| heading.to_owned()))
}

pub(crate) fn point_row(point: &Point) -> String {
    let (counts, rates) = (&point.counts, point.rates());
    let percent =
        |rate: f64| if counts.saturations.updates == 0 { "-".to_owned() } else { format!("{:.2}%", 100.0 * rate) };
    let mut row = line([
        point.ebn0_db.to_string(),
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
    let counts = &point.counts;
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
    csv([(row, point.rates())], headings)
}
