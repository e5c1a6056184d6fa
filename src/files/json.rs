//! Versioned JSON records.

use crate::error::{Error, Result};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::path::Path;

/// The name and current version that every record of a stored format begins with.
#[derive(Debug, Clone, Copy, Serialize)]
pub(crate) struct Format {
    pub format: &'static str,
    pub version: u64,
}

impl Format {
    pub const VECTORS: Self = Self { format: "dmbp-vectors", version: 1 };
    pub const SIM: Self = Self { format: "dmbp-sim", version: 1 };
    pub const FLOOR: Self = Self { format: "dmbp-floor", version: 1 };
    pub const EXPLORE: Self = Self { format: "dmbp-explore", version: 1 };
    pub const TUNE: Self = Self { format: "dmbp-tune", version: 1 };
    pub const MEASUREMENTS: Self = Self { format: "dmbp-measurements", version: 1 };

    /// `record`'s fields after the format's name and version.
    pub fn tag<T: Serialize>(self, record: T) -> impl Serialize {
        #[derive(Serialize)]
        struct Tagged<T> {
            #[serde(flatten)]
            format: Format,
            #[serde(flatten)]
            record: T,
        }
        Tagged { format: self, record }
    }

    /// Parses one record, which starts at `line` of `path`.
    pub fn parse<T: DeserializeOwned>(self, text: &str, path: &Path, line: usize) -> Result<T> {
        let blame = |e: serde_json::Error| {
            let message = e.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            Error::at_line(
                path,
                line + e.line().saturating_sub(1),
                format!("not a valid {} record: {}", self.format, super::keys::quoted(cause)),
            )
        };
        let head: Value = serde_json::from_str(text).map_err(blame)?;
        if head["format"] != self.format {
            return Err(Error::at_line(
                path,
                line,
                format!("expected the format {:?}, found {}", self.format, head["format"]),
            ));
        }
        if head["version"] != self.version {
            let cause =
                format!("{} version {}; this dmbp reads version {}", self.format, head["version"], self.version);
            return Err(Error::at_line(path, line, cause));
        }
        serde_json::from_str(text).map_err(blame)
    }

    /// Parses a record from each line that is not blank, and gives its line number with it.
    pub fn parse_lines<T: DeserializeOwned>(self, text: &str, path: &Path) -> Result<Vec<(usize, T)>> {
        let lines = (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty());
        lines.map(|(line, text)| Ok((line, self.parse(text, path, line)?))).collect()
    }
}

/// One line of JSON for each record.
pub(crate) fn json_lines(records: impl IntoIterator<Item = impl Serialize>) -> Result<String> {
    records
        .into_iter()
        .map(|record| serde_json::to_string(&record).map(|line| line + "\n").map_err(Error::new))
        .collect()
}
