//! The results of a width search: a table, CSV, JSON, a page and a design file.

mod charts;
mod page;
mod words;

use super::{csv, table};
use crate::error::{Error, Result};
use crate::files::Format;
use crate::study::explore::{Exploration, Verdict};
use crate::system::Folder;
use std::fmt;
use std::path::Path;
use words::{caveat, cells, conclusions, headings, premises};

/// A search's result for a person. It lists the front, and with `all` every design that was judged.
pub(crate) struct ExploreText<'a> {
    pub found: &'a Exploration,
    pub all: bool,
}

impl fmt::Display for ExploreText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = self.found;
        let listed = found.candidates.iter().filter(|c| c.on_front || (self.all && c.confirmed));
        let mut table = table(headings(found), listed.clone().map(|candidate| cells(found, candidate)));
        if listed.into_iter().any(|candidate| matches!(candidate.verdict, Verdict::Untested | Verdict::Undecided)) {
            table += "\nA design that is undecided or passed over has too few new frames for a verdict, or none.";
        }
        write!(f, "{}\n\n{table}\n\n{}", premises(found).join("\n"), conclusions(found).join("\n"))
    }
}

pub(crate) fn explore_json(found: &Exploration) -> Result<String> {
    serde_json::to_string(&Format::EXPLORE.tag(found)).map_err(Error::new)
}

/// Refuses, before the search, a folder that could not take its results.
pub(crate) fn check_exploration(path: &Path) -> Result<()> {
    Folder::check(path, ["report.html", "front.svg", "front.csv", "candidates.csv", "result.json", "design.toml"])
}

pub(crate) fn write_exploration(found: &Exploration, command: &str, path: &Path) -> Result<()> {
    let mut folder = Folder::new(path)?;
    folder.add("report.html", page::page(found, command)?)?;
    folder.add("front.svg", charts::front(found)?)?;
    folder.add("front.csv", csv(found.candidates.iter().filter(|c| c.on_front), true)?)?;
    folder.add("candidates.csv", csv(&found.candidates, true)?)?;
    folder.add("result.json", explore_json(found)? + "\n")?;
    let design = match &found.recommended {
        Some(best) => format!("# Chosen by dmbp explore{}.\n{}", caveat(best), best.design.to_toml()?),
        // An earlier run's recommendation must not outlive this one's lack of any.
        None => "# No design met the target.\n".to_owned(),
    };
    folder.add("design.toml", design)?;
    folder.commit()
}
