//! Finding a code by name or path.

use super::formats::FileOptions;
use super::layout::Layout;
use super::limits::{MAX_BITS, check_size};
use super::{Circulant, Code, builtin, formats};
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::files::{keys, open_bounded};
use clap::Args;
use serde::{Deserialize, Serialize};
use std::io::Read;
use std::path::Path;

/// What a code file may leave unsaid. Each field is a key of a design file, as in docs/codes.md.
#[derive(Debug, Clone, Default, PartialEq, Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", default)]
pub(crate) struct LoadOptions {
    /// Circulant size: of a base matrix whose file lacks it, or of a form of DVB-S2 or C2 [default: the largest that the
    /// matrix has]
    #[arg(long, value_name = "N")]
    pub circulant: Option<usize>,

    /// Rotate circulants the other way: check k holds bit k - shift, not k + shift
    #[arg(long)]
    pub reverse_shifts: bool,

    /// Bits that are not sent, counted from 0, such as 0-47,100; or none [default: the code's own]
    #[arg(long, value_name = "BITS")]
    pub puncture: Option<String>,

    /// The matrix has more checks than bits; otherwise an alist's larger size is taken as its bits
    #[arg(long)]
    pub more_checks: bool,

    #[command(flatten)]
    #[serde(flatten)]
    pub file: FileOptions,
}

impl LoadOptions {
    /// The code of a layout that did not come from a code file.
    pub(super) fn finish(&self, layout: Layout, name: &str) -> Result<Code> {
        if let Some(key) = keys::given(&self.file).keys().next() {
            return Err(Error::new(format!("`{key}` is for a code file, but {name} is built in or stored whole")));
        }
        self.apply(layout, name)
    }

    /// The code that `load` gives with these options. If that cannot have their circulant size, a form of it may.
    pub(super) fn in_any_form(&self, load: impl Fn(&Self) -> Result<Code>) -> Result<Code> {
        load(self).or_else(|error| {
            let Some(size) = self.circulant.filter(|&size| size > 0) else { return Err(error) };
            let plain = load(&Self { circulant: None, ..self.clone() });
            let Some(form) = plain.ok().and_then(|plain| plain.in_form(size)) else { return Err(error) };
            ensure!(
                !self.reverse_shifts || form.plain().circulant_size() > 1,
                "`reverse-shifts` cannot apply to {}, which is no table of shifts",
                form.name()
            );
            Ok(form)
        })
    }

    /// The code in a file, whose `path` is for messages and for its name.
    pub(super) fn read(&self, source: Box<dyn Read>, path: &Path) -> Result<Code> {
        ensure!(self.file.count_from.is_none_or(|first| first <= 1), "count-from must be 0 or 1");
        let (layout, notes) = formats::read(source, path, &self.file, self.circulant, self.more_checks)?;
        let code = self.apply(layout, &path.file_name().unwrap_or_default().to_string_lossy());
        Ok(code.map_err(|e| Error::in_file(path, e))?.with_notes(notes))
    }

    /// The code of `n` bits with these checks.
    pub fn code_of_checks(&self, n: usize, checks: Vec<Vec<u32>>) -> Result<Code> {
        check_size(n, checks.len(), checks.iter().map(Vec::len).sum())?;
        for (row, bits) in checks.iter().enumerate() {
            let mut sorted = bits.clone();
            sorted.sort_unstable();
            ensure!(
                sorted.last().is_none_or(|&bit| (bit as usize) < n),
                "check {row} holds a bit past the last of {n}"
            );
            ensure!(sorted.is_sorted_by(|a, b| a < b), "check {row} holds a bit twice");
        }
        let name = name_by_size(checks.len(), n);
        self.in_any_form(|options| options.apply(Layout::from_checks(n, checks.clone(), options.circulant)?, &name))
    }

    /// The code of a table of shifts, with negative numbers for its empty blocks.
    pub fn code_of_shifts(&self, size: usize, rows: &[&[i64]]) -> Result<Code> {
        let (columns, mut layers) = (rows.first().map_or(0, |row| row.len()), Vec::new());
        ensure!(size > 0, "the circulant size is 0");
        check_size(size.saturating_mul(columns.max(1)), size.saturating_mul(rows.len()), 0)?;
        for (number, row) in rows.iter().enumerate() {
            ensure!(row.len() == columns, "row {number} has {} shifts, but row 0 has {columns}", row.len());
            let mut layer = Vec::new();
            for (column, &shift) in (0..).zip(*row).filter(|(_, shift)| **shift >= 0) {
                ensure!(shift < size as i64, "row {number} has the shift {shift}, but the circulant size is {size}");
                layer.push(Circulant { column, shift: shift as u32 });
            }
            layers.push(layer);
        }
        let name = name_by_size(size * rows.len(), size * columns);
        self.apply(Layout { size, columns, layers, punctured: Vec::new() }, &name)
    }

    fn apply(&self, mut layout: Layout, name: &str) -> Result<Code> {
        if self.reverse_shifts {
            layout.reverse_shifts();
        }
        if let Some(list) = &self.puncture {
            layout.punctured = bit_list("puncture", list, layout.size * layout.columns)?;
        }
        layout.into_code(name)
    }
}

/// The name of a code that has no other.
pub(super) fn name_by_size(checks: usize, bits: usize) -> String {
    format!("a {checks} by {bits} matrix")
}

/// The bits, in ascending order, that the setting `name` gives as in `0-47,100`.
pub(crate) fn bit_list(name: &str, list: &str, n: usize) -> Result<Vec<u32>> {
    let mut chosen = vec![false; n];
    for part in list.split(',').filter(|_| list != "none") {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        match (first.trim().parse::<usize>(), last.trim().parse::<usize>()) {
            (Ok(first), Ok(last)) if first <= last && last < n => chosen[first..=last].fill(true),
            _ => {
                return Err(Error::new(format!(
                    "{name}: {part:?} is not a bit or a range FIRST-LAST within 0-{}",
                    n.max(1) - 1
                )));
            }
        }
    }
    Ok((0..).zip(chosen).filter(|(_, chosen)| *chosen).map(|(bit, _)| bit).collect())
}

impl Code {
    /// Loads a built-in code by name, such as `array:47:4`, or a parity-check file by path.
    ///
    /// # Errors
    /// If the name is unknown, or the file is missing or malformed.
    pub fn load(name: &str) -> Result<Self> {
        Self::load_with(name, Path::new(""), &LoadOptions::default())
    }

    /// As [`Self::load`], with a relative path taken from `folder`.
    pub(crate) fn load_with(name: &str, folder: &Path, options: &LoadOptions) -> Result<Self> {
        ensure!(
            options.circulant.is_none_or(|size| (1..=MAX_BITS).contains(&size)),
            "circulant must be from 1 to {MAX_BITS}"
        );
        let path = folder.join(name);
        // A pipe cannot be read twice.
        if path.exists() && !path.is_file() {
            return Self::load_plain(name, &path, options);
        }
        options.in_any_form(|options| Self::load_plain(name, &path, options))
    }

    fn load_plain(name: &str, path: &Path, options: &LoadOptions) -> Result<Self> {
        // A file may begin like a family's name, but an actual built-in code is never hidden by one.
        match builtin::build(name, options.circulant) {
            Some(Ok(layout)) => return options.finish(layout, name),
            Some(Err(error)) if !path.is_file() => return Err(error),
            _ if path.exists() => {}
            _ => {
                let cause = "no such file, and no such built-in code (see `dmbp code list`)";
                return Err(Error::of_kind(ErrorKind::NotFound, format!("{}: {cause}", path.display())));
            }
        }
        options.read(Box::new(open_bounded(path)?), path)
    }
}
