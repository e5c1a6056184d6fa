//! The results of a width search: a table, CSV, JSON, a page and a design file.

mod charts;
mod page;

use super::{csv, table};
use crate::arith::ShiftAdd;
use crate::error::{Error, Result};
use crate::files::{Folder, Format};
use crate::study::Estimate;
use crate::study::explore::{Candidate, Exploration, Verdict};
use crate::study::floor::is_trusted;
use std::fmt;
use std::path::Path;

const HEADINGS: [&str; 14] = [
    "decoder",
    "bits",
    "scale",
    "Z or factor",
    "adders",
    "rounding",
    "limit",
    "memory bits",
    "cycles",
    "LUTs",
    "loss dB",
    "floor",
    "seed",
    "verdict",
];

fn widths(candidate: &Candidate) -> String {
    format!("{}/{}/{}", candidate.llr_bits, candidate.msg_bits, candidate.sum_bits)
}

fn floor(wer: Estimate) -> String {
    match wer.value {
        0.0 => "none seen".to_owned(),
        value if is_trusted(wer) => format!("{value:.1e}"),
        value => format!("({value:.1e})"),
    }
}

fn cells(candidate: &Candidate) -> [String; HEADINGS.len()] {
    let or_dash = |value: Option<String>| value.unwrap_or_else(|| "-".to_owned());
    let verdict = match candidate.verdict {
        Verdict::Meets if candidate.floor_judged => "meets the target",
        Verdict::Meets => "waterfall only",
        Verdict::Loss => "rejected: loss",
        Verdict::Floor => "rejected: floor",
        Verdict::Untested => "floor not measured",
    };
    [
        candidate.decoder.to_owned(),
        widths(candidate),
        candidate.scale.to_string(),
        or_dash(candidate.z.or(candidate.factor).and_then(ShiftAdd::exact).map(|z| z.to_string())),
        candidate.adders.to_string(),
        candidate.rounding.to_string(),
        candidate.max_iter.to_string(),
        candidate.memory_bits.to_string(),
        or_dash(candidate.cycles_per_frame.map(|cycles| cycles.to_string())),
        or_dash(candidate.luts.map(|luts| luts.to_string())),
        format!("{:.2}", candidate.loss_db),
        or_dash(
            candidate.floor.zip(candidate.floor_high).map(|(value, high)| floor(Estimate { value, low: 0.0, high })),
        ),
        if candidate.confirmed { "fresh" } else { "search" }.to_owned(),
        verdict.to_owned(),
    ]
}

/// What the designs were held against.
fn premises(found: &Exploration) -> Vec<String> {
    let (goal, reference) = (found.goal, &found.reference);
    let mut lines = vec![format!(
        "Reference: layered floating-point DMBP at Z = {} reaches a word error rate of {:e} at {:.2} dB. A design may need {} dB more.",
        reference.z, goal.target_wer, reference.ebn0_db, goal.max_loss
    )];
    if reference.waterfall_z != reference.z {
        lines.push(format!(
            "Z = {} would gain {:.2} dB in the waterfall, but raises the floor.",
            reference.waterfall_z, reference.waterfall_z_gain_db
        ));
    }
    lines.push(match reference.floor.zip(reference.floor_limit) {
        Some((lowest, limit)) => format!(
            "Floors are importance-sampling estimates at {} dB, rough where in parentheses. Floating point's lowest is {}, and a design may have {limit:.1e}.",
            reference.floor_ebn0_db, floor(lowest)
        ),
        None if goal.no_floor => "Floors were not measured.".to_owned(),
        None => "Floors were NOT judged: no absorbing set that makes floating point fail was found. Raise --max-odd or --effort.".to_owned(),
    });
    lines.extend(
        (!found.complete)
            .then(|| "The time budget ended the search early; run the same command again to go on.".to_owned()),
    );
    lines
}

fn caveat(candidate: &Candidate) -> &'static str {
    if candidate.floor_judged { "" } else { " for its waterfall alone, with its floor not judged" }
}

/// The recommendation, and whether DMBP is worth its memory.
fn conclusions(found: &Exploration) -> Vec<String> {
    let describe = |c: &Candidate| format!("{} ({} bits of memory, loss {:.2} dB)", c.design, c.memory_bits, c.loss_db);
    let first = found.recommended.as_ref().map_or_else(
        || {
            "No DMBP design met the target. Allow more with --max-loss or --floor-factor, or give wider --msg-bits."
                .to_owned()
        },
        |best| format!("Recommended{}: {}.", caveat(best), describe(best)),
    );
    let second = match (&found.recommended, &found.rival) {
        (Some(dmbp), Some(rival)) if rival.memory_bits < dmbp.memory_bits => format!(
            "For this target DMBP is not worth its memory: min-sum meets it with {:.0}% as much, as {}.",
            100.0 * rival.memory_bits as f64 / dmbp.memory_bits as f64,
            describe(rival)
        ),
        (_, Some(rival)) => format!("Min-sum meets the target as {}.", describe(rival)),
        (_, None) => "No min-sum design that was tried meets the target.".to_owned(),
    };
    vec![first, second]
}

/// A search's result for a person. It lists the front, or with `all` every design whose verdict is settled.
pub(crate) struct ExploreText<'a> {
    pub found: &'a Exploration,
    pub all: bool,
}

impl fmt::Display for ExploreText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.found.candidates.iter().filter(|c| c.on_front || (self.all && c.decoder == "dmbp")).map(cells);
        write!(
            f,
            "{}\n\n{}\n\n{}",
            premises(self.found).join("\n"),
            table(HEADINGS, rows),
            conclusions(self.found).join("\n")
        )
    }
}

pub(crate) fn explore_json(found: &Exploration) -> Result<String> {
    serde_json::to_string(&Format::EXPLORE.tag(found)).map_err(Error::new)
}

pub(crate) fn write_exploration(found: &Exploration, path: &Path) -> Result<()> {
    let mut folder = Folder::new(path)?;
    folder.add("report.html", page::page(found)?)?;
    folder.add("front.svg", charts::front(found)?)?;
    folder.add("front.csv", csv(found.candidates.iter().filter(|c| c.on_front), true)?)?;
    folder.add("candidates.csv", csv(&found.candidates, true)?)?;
    folder.add("result.json", explore_json(found)? + "\n")?;
    // An earlier run's recommendation must not outlive this one's lack of any.
    let none = "# No design met the target.\n".to_owned();
    folder.add(
        "design.toml",
        found.recommended.as_ref().map_or(Ok(none), |best| {
            Ok(format!("# Chosen by dmbp explore{}.\n{}", caveat(best), best.design.to_toml()?))
        })?,
    )?;
    folder.commit()
}
