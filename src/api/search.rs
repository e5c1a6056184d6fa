//! `dmbp tune` and `dmbp explore` as a library.

use crate::compute::Compute;
use crate::design::{Design, DesignBuilder};
use crate::error::{Error, ErrorKind, Result};
use crate::files::keys;
use crate::report::{check_exploration, explore_json, tune_json, tuned_file, write_exploration};
use crate::study::explore::{Effort, Goal, explore};
use crate::study::tune::TuneRequest;
use crate::system::write_file;
use std::path::Path;

/// The result of [`DesignBuilder::tune`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tuned {
    /// For a file with several codes, that of the first.
    pub design: Design,
    /// How much more Eb/N0 it needs than layered sum-product, in dB, unless the time ran out. For several codes, the
    /// most of any that was measured.
    pub loss_db: Option<f64>,
    /// What the command prints with `--json`, which has each loss's interval.
    pub json: String,
    file: String,
}

impl Tuned {
    /// Writes the design file, as the command does.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), &self.file)
    }
}

/// The result of [`DesignBuilder::explore`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Explored {
    /// The recommended design, if there is one. The JSON says whether its verdict is decided.
    pub design: Option<Design>,
    /// What the command prints with `--json`.
    pub json: String,
}

#[derive(clap::Args)]
struct ExploreOptions {
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    goal: Goal,
}

impl DesignBuilder {
    /// Chooses by simulation what was left out, as `dmbp tune` does. The options are `target-wer`, `time-limit` and `seed`.
    ///
    /// ```
    /// use dmbp::{Code, Compute, Design};
    ///
    /// let builder = Design::builder(&Code::load("array:11:3")?).max_iter(8).msg_bits(5);
    /// let tuned = builder.tune(&[("target-wer", "0.1")], &Compute::new())?;
    /// assert!(tuned.design.msg_bits() == 5 && tuned.loss_db < Some(0.2));
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a setting or an option is unknown or out of range, the link never reaches the target, or the work is cancelled.
    pub fn tune(self, options: &[(&str, &str)], compute: &Compute) -> Result<Tuned> {
        let tuned = keys::parse_as_flags::<TuneRequest>(options)?.run(&self.into_request()?, compute)?;
        Ok(Tuned {
            design: tuned.family.first().clone(),
            loss_db: tuned.codes.iter().filter_map(|code| code.loss_db).reduce(f64::max),
            json: tune_json(&tuned)?,
            file: tuned_file(&tuned, "the library's tune")?,
        })
    }

    /// Searches for the cheapest widths, and writes the report to a folder, as `dmbp explore` does. The options are that
    /// command's own flags, such as `max-loss`.
    ///
    /// ```
    /// # use dmbp::{Code, Compute, Design};
    /// # let folder = tempfile::tempdir().unwrap();
    /// let options = [("grid", "msg-bits=6"), ("target-wer", "0.1"), ("max-loss", "1"), ("no-floor", "true")];
    /// let found = Design::builder(&Code::load("array:7:3")?).explore(folder.path(), &options, &Compute::new())?;
    /// assert_eq!(found.design.map(|design| design.msg_bits()), Some(6));
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::tune`], or if the folder cannot be written.
    pub fn explore(self, folder: impl AsRef<Path>, options: &[(&str, &str)], compute: &Compute) -> Result<Explored> {
        let ExploreOptions { mut effort, goal } = keys::parse_as_flags(options)?;
        effort.out = folder.as_ref().to_owned();
        let (code, given, _) = self.into_request()?.design.fixed()?;
        check_exploration(&effort.out)?;
        let cancelled = || Error::of_kind(ErrorKind::Cancelled, "the work was cancelled");
        let found = explore(&code, &given, goal, &effort, compute)?.ok_or_else(cancelled)?;
        write_exploration(&found, "the library's explore", &effort.out)?;
        Ok(Explored { json: explore_json(&found)?, design: found.recommended.map(|candidate| candidate.design) })
    }
}
