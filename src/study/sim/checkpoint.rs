//! A run's state on disk.

use super::Point;
use crate::error::{Error, Result};
use crate::system::{Claim, write_file};
use std::path::{Path, PathBuf};

/// A result file that is rewritten, atomically, as its run goes on.
pub(crate) struct Checkpoint {
    path: PathBuf,
    points: Vec<Point>,
    _claim: Claim,
}

impl Checkpoint {
    /// Opens the checkpoint of the run that `start` is a point of, or begins one. The run's limits may have been
    /// raised.
    pub fn open(path: &Path, start: &Point) -> Result<Self> {
        let _claim = Claim::on(path)?;
        let stored = if path.exists() { Point::read(path)? } else { Vec::new() };
        for (line, Point { design, plan, more_seeds, .. }) in &stored {
            let difference = if *design != start.design {
                format!("another design ({})", design.label)
            } else if plan.seed != start.plan.seed || plan.shard != start.plan.shard || !more_seeds.is_empty() {
                "another seed or shard".to_owned()
            } else if plan.frame_limit() > start.plan.frame_limit() || plan.error_limit() > start.plan.error_limit() {
                "higher limits".to_owned()
            } else {
                continue;
            };
            return Err(Error::at_line(
                path,
                *line,
                format!("this checkpoint is of a run with {difference}; choose another file"),
            ));
        }
        Ok(Self { path: path.to_owned(), points: stored.into_iter().map(|(_, point)| point).collect(), _claim })
    }

    /// The point as far as it was saved.
    pub fn resume(&self, start: Point) -> Point {
        match self.points.iter().find(|saved| saved.ebn0_db == start.ebn0_db) {
            Some(saved) if saved.plan == start.plan => Point { operating: start.operating, ..saved.clone() },
            Some(saved) => Point { plan: start.plan, operating: start.operating, complete: false, ..saved.clone() },
            None => start,
        }
    }

    pub fn save(&mut self, point: &Point) -> Result<()> {
        match self.points.iter_mut().find(|saved| saved.ebn0_db == point.ebn0_db) {
            Some(saved) => saved.clone_from(point),
            None => self.points.push(point.clone()),
        }
        write_file(&self.path, Point::to_lines(&self.points)?)
    }
}
