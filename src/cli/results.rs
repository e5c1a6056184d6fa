//! How the commands that simulate print their points.

use super::console;
use crate::error::Result;
use crate::report::{point_csv, point_heading, point_row};
use crate::study::sim::Point;
use crate::system::{check_writable, write_file};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct PointOutput {
    /// Print a line of JSON for each point
    #[arg(long, conflicts_with = "csv")]
    json: bool,

    /// Print CSV
    #[arg(long)]
    csv: bool,

    /// Also write the points as JSON lines, for `merge` and `plot`
    #[arg(long, value_name = "FILE.jsonl")]
    out: Option<PathBuf>,
}

impl PointOutput {
    pub fn is_json(&self) -> bool {
        self.json
    }

    /// Fails before any work is done if `--out` cannot be written.
    pub fn check(&self) -> Result<()> {
        self.out.as_deref().map_or(Ok(()), check_writable)
    }

    /// Reports points that are all known already. The file is written whole, and first, in case the reader goes away.
    pub fn emit_all(&self, points: &[Point]) -> Result<()> {
        let saved = self.save(points);
        saved.and((1..=points.len()).try_for_each(|count| self.print_last(&points[..count])))
    }

    /// Reports the last of `points`, which are all that there are so far.
    pub fn emit(&self, points: &[Point]) -> Result<()> {
        self.save(points).and(self.print_last(points))
    }

    fn save(&self, points: &[Point]) -> Result<()> {
        self.out.as_ref().map_or(Ok(()), |path| write_file(path, Point::to_lines(points)?))
    }

    fn print_last(&self, points: &[Point]) -> Result<()> {
        let [earlier @ .., point] = points else { return Ok(()) };
        if self.json {
            console::print(Point::to_lines(std::slice::from_ref(point))?.trim_end())
        } else if self.csv {
            console::print(point_csv(point, earlier.is_empty())?.trim_end())
        } else {
            if earlier.is_empty() {
                console::print(point_heading(point))?;
            }
            console::print(point_row(point))
        }
    }
}
