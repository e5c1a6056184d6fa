//! The report as one HTML page that needs no other file.

use super::{HEADINGS, cells, charts, conclusions, premises};
use crate::error::Result;
use crate::report::{error_rate_plot, escape};
use crate::study::explore::{Candidate, Exploration, Verdict};

const STYLE: &str = "body { font: 16px/1.45 sans-serif; max-width: 1040px; margin: 2em auto; padding: 0 1em; color: #111; background: #fff }
svg { max-width: 100%; height: auto }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; white-space: nowrap }
th, td { padding: 2px 9px; text-align: right; border-bottom: 1px solid #ddd }
tr.meets { background: #e6f4ea }
.answer { border-left: 4px solid #0072b2; padding-left: 1em }";

fn paragraphs(lines: &[String]) -> String {
    lines.iter().map(|line| format!("<p>{}</p>\n", escape(line))).collect()
}

fn listing<'a>(candidates: impl Iterator<Item = &'a Candidate>) -> String {
    let row = |candidate: &Candidate| {
        let class = if candidate.verdict == Verdict::Meets { " class=\"meets\"" } else { "" };
        format!("<tr{class}>{}</tr>\n", cells(candidate).map(|cell| format!("<td>{}</td>", escape(&cell))).concat())
    };
    let headings = HEADINGS.map(|heading| format!("<th>{heading}</th>")).concat();
    format!(
        "<div class=\"scroll\"><table>\n<tr>{headings}</tr>\n{}</table></div>",
        candidates.map(row).collect::<String>()
    )
}

pub(super) fn page(found: &Exploration) -> Result<String> {
    let title = escape(&format!("Widths for {}, {}", found.code, found.channel));
    let histograms: String = found.portrait.histograms.iter().map(charts::histogram).collect::<Result<_>>()?;
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title>\n<style>\n{STYLE}\n</style>\n<h1>{title}</h1>\n<div class=\"answer\">\n{}</div>\n{}\
         <h2>The front</h2>\n<p>No other design of the same decoder is as good in memory, adders, loss and floor at once. \
         Bits are input/message/sum. Designs marked fresh were measured again on frames that took no part in the search.</p>\n{}\n{}\n\
         <h2>Curves</h2>\n<p>Solid lines are counted. Dashed lines are importance-sampling estimates.</p>\n{}\n\
         <h2>Values and saturation</h2>\n<p>The share of each value in 64 frames at {:.2} dB, for {}.</p>\n{histograms}\n\
         <details><summary>All {} candidates</summary>\n{}\n</details>\n</html>\n",
        paragraphs(&conclusions(found)),
        paragraphs(&premises(found)),
        charts::front(found)?,
        listing(found.candidates.iter().filter(|candidate| candidate.on_front)),
        error_rate_plot("Word error rate", &found.portrait.curves)?,
        found.reference.ebn0_db,
        escape(&found.portrait.subject),
        found.candidates.len(),
        listing(found.candidates.iter()),
    ))
}
