//! The report as one HTML page that needs no other file.

use super::charts;
use super::words::{cells, conclusions, headings, premises, subject};
use crate::error::Result;
use crate::report::escape;
use crate::study::explore::{Candidate, Exploration, Verdict};

const STYLE: &str = "body { font: 16px/1.45 sans-serif; max-width: 1120px; margin: 2em auto; padding: 0 1em; \
    color: #111; background: #fff; overflow-wrap: anywhere }
svg { max-width: 100%; height: auto }
table { border-collapse: collapse; font-size: 13px; overflow-wrap: normal }
th, td { padding: 2px 7px; text-align: right; border-bottom: 1px solid #ddd }
tr.meets { background: #e6f4ea }
.answer { border-left: 4px solid #555; padding-left: 1em }";

const TERMS: &str = "Bits are input/message/sum. Memory is the bits of the decoder's state and of one frame of input. \
    Cycles are for a mean frame. The loss is how much more Eb/N0 a design needs than the reference, and beside it \
    stands the same against layered sum-product. Errors are counted at the reference's Eb/N0, or for a verdict with the \
    allowed loss on top. The floor is the \
    word error rate at a high Eb/N0, estimated by importance sampling; a rough one may be far too low. A verdict is \
    undecided while an interval holds a limit.";

fn paragraphs(lines: &[String]) -> String {
    lines.iter().map(|line| format!("<p>{}</p>\n", escape(line))).collect()
}

fn listing<'a>(found: &Exploration, candidates: impl Iterator<Item = &'a Candidate>) -> String {
    let row = |candidate: &Candidate| {
        let class = if candidate.verdict == Verdict::Meets { " class=\"meets\"" } else { "" };
        let cells = cells(found, candidate).map(|cell| format!("<td>{}</td>", escape(&cell)));
        format!("<tr{class}>{}</tr>\n", cells.concat())
    };
    let headings = headings(found).map(|heading| format!("<th>{heading}</th>")).concat();
    format!("<table>\n<tr>{headings}</tr>\n{}</table>\n", candidates.map(row).collect::<String>())
}

fn curves(found: &Exploration) -> Result<String> {
    if found.portrait.subjects.iter().all(|subject| subject.counted.is_empty()) {
        return Ok(String::new());
    }
    let designs: Vec<String> = found.portrait.subjects.iter().map(|subject| subject.design.to_string()).collect();
    let estimates = || found.portrait.subjects.iter().flat_map(|subject| &subject.estimated);
    let counts = || found.portrait.subjects.iter().flat_map(|subject| &subject.counted);
    let marks = [
        (true, "Solid lines are counted."),
        (counts().any(|point| point.1.wer.value == 0.0), "A triangle is the upper limit of a count with no error."),
        (estimates().next().is_some(), "Dashed lines are estimates."),
        (estimates().any(|point| point.1.doubt.is_some()), "A ring marks a rough one."),
        (!found.portrait.bound.is_empty(), "No decoder can go below the codeword bound."),
    ];
    Ok(format!(
        "<h2>Curves</h2>\n<p>{}</p>\n{}\n<ul>{}</ul>\n",
        marks.iter().filter(|mark| mark.0).map(|mark| mark.1).collect::<Vec<_>>().join(" "),
        charts::curves(found)?,
        designs.iter().map(|design| format!("<li>{}</li>", escape(design))).collect::<String>()
    ))
}

pub(super) fn page(found: &Exploration, command: &str) -> Result<String> {
    let Exploration { n, k, seed, portrait, .. } = found;
    let title = escape(&format!("Widths for {}", subject(found)));
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}</title>\n<style>\n{STYLE}\n</style>\n\
         <h1>{title}</h1>\n"
    );
    page += &format!(
        "<p>N = {n}, K = {k}. Made by dmbp {} with seed {seed}: <code>{}</code></p>\n",
        env!("CARGO_PKG_VERSION"),
        escape(command)
    );
    page +=
        &format!("<div class=\"answer\">\n{}</div>\n{}", paragraphs(&conclusions(found)), paragraphs(&premises(found)));
    page += "<h2>The front</h2>\n<p>These are the designs that no other of the same decoder equals in memory, logic, \
             loss and floor at once. A filled mark meets the target, and a cross is rejected. A hollow mark has no verdict: \
             it is undecided, or the search passed it over for a cheaper one. The recommended design has a black ring. \
             A dashed line is a limit.</p>\n";
    page += &charts::front(found)?;
    page += &format!("\n<p>{TERMS}</p>\n{}", listing(found, found.candidates.iter().filter(|c| c.on_front)));
    page += &curves(found)?;
    page += &format!(
        "<h2>Values and saturation</h2>\n<p>The share of each value in 64 frames at {:.2} dB, for {}.</p>\n",
        found.reference.ebn0_db,
        escape(&portrait.histograms_of)
    );
    for histogram in &portrait.histograms {
        page += &charts::histogram(histogram)?;
    }
    let all = listing(found, found.candidates.iter());
    page +=
        &format!("\n<details><summary>All {} candidates</summary>\n{all}</details>\n</html>\n", found.candidates.len());
    Ok(page)
}
