//! Tuning and the width search.

use crate::code::Code;
use crate::design::{Design, builder};
use crate::waiting::for_study;
use crate::{Keys, borrowed};
use pyo3::prelude::*;
use std::path::PathBuf;

/// A code, settings and a design file, as a `Design` takes them.
type Given<'py> = (Option<PyRef<'py, Code>>, Keys, Option<PathBuf>);

/// Returns the design and a line of JSON.
#[pyfunction]
pub(crate) fn tune(
    py: Python<'_>,
    given: Given<'_>,
    options: Keys,
    out: Option<PathBuf>,
    threads: u32,
    progress: Option<Bound<'_, PyAny>>,
) -> PyResult<(Design, String)> {
    let builder = builder(given.0.as_deref(), given.1, given.2);
    for_study(py, threads, progress, |compute| {
        let tuned = builder.tune(&borrowed(&options), compute)?;
        out.map(|path| tuned.save(path)).transpose()?;
        Ok((Design(tuned.design), tuned.json))
    })
}

/// Returns the recommended design, if there is one, and a line of JSON.
#[pyfunction]
pub(crate) fn explore(
    py: Python<'_>,
    given: Given<'_>,
    options: Keys,
    out: PathBuf,
    threads: u32,
    progress: Option<Bound<'_, PyAny>>,
) -> PyResult<(Option<Design>, String)> {
    let builder = builder(given.0.as_deref(), given.1, given.2);
    let found = for_study(py, threads, progress, |compute| builder.explore(out, &borrowed(&options), compute))?;
    Ok((found.design.map(Design), found.json))
}
