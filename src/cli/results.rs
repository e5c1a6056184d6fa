//! What the commands that simulate have in common: their limits, and how they print points.

use super::console;
use super::point_args::PointArgs;
use crate::design::Design;
use crate::error::{Result, ensure};
use crate::files::{check_writable, write_file};
use crate::report::{point_csv, point_heading, point_row};
use crate::study::sim::{Plan, Point, Shard};
use std::path::PathBuf;

/// Reads a whole number, written in full or as in `1e9`.
pub(super) fn whole_number(text: &str) -> Result<u64, String> {
    let in_floats = text.parse::<f64>().ok().filter(|n| n.fract() == 0.0 && (0.0..1e19).contains(n)).map(|n| n as u64);
    text.parse().ok().or(in_floats).ok_or_else(|| "expected a whole number, such as 20 or 1e6".to_owned())
}

pub(super) fn count(text: &str) -> Result<u64, String> {
    let positive = whole_number(text).ok().filter(|&n| n > 0);
    positive.ok_or_else(|| "expected a whole number from 1 up, such as 1e6".to_owned())
}

/// Reads a time in seconds.
pub(super) fn seconds(text: &str) -> Result<std::time::Duration, String> {
    let time =
        text.parse().ok().filter(|&seconds| seconds > 0.0).and_then(|s| std::time::Duration::try_from_secs_f64(s).ok());
    time.ok_or_else(|| "expected a number of seconds above 0".to_owned())
}

#[derive(clap::Args)]
#[command(next_help_heading = "Run")]
pub(super) struct RunArgs {
    #[command(flatten)]
    point: PointArgs,

    /// End a point at this many word errors [default: 100, unless --max-frames is given]
    #[arg(long, value_name = "E", value_parser = count)]
    min_errors: Option<u64>,

    /// End a point at this many frames [default: 1e7, unless --min-errors is given]
    #[arg(long, value_name = "F", value_parser = count)]
    max_frames: Option<u64>,

    /// The seed of all randomness
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
}

impl RunArgs {
    /// The Eb/N0 of each point, in dB.
    pub fn ebn0(&self, design: &Design) -> Result<Vec<f64>> {
        let points = self.point.ebn0(design)?;
        ensure!(!points.is_empty(), "no noise level: give --ebn0 DB, --esn0 DB or --crossover P");
        Ok(points)
    }

    pub fn plan(&self, shard: Option<Shard>) -> Plan {
        Plan { seed: self.seed, min_errors: self.min_errors, max_frames: self.max_frames, shard }.or_usual_limits()
    }
}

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
