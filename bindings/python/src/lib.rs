//! `dmbp._native`: the Rust library on flat arrays. The Python files beside it add shapes, defaults and docstrings.

mod code;
mod design;
mod errors;
mod search;
mod waiting;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::path::PathBuf;

/// Settings as their keys and their values in TOML.
type Keys = Vec<(String, String)>;

fn borrowed(keys: &Keys) -> Vec<(&str, &str)> {
    keys.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect()
}

#[pyfunction]
fn command_line(py: Python<'_>, program: OsString, arguments: Vec<OsString>) -> u8 {
    py.detach(|| dmbp::command_line_of(program, arguments))
}

#[pyfunction]
fn check_vectors(py: Python<'_>, folder: PathBuf) -> PyResult<Vec<String>> {
    waiting::for_task(py, move || dmbp::Vectors::check(folder))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<code::Code>()?;
    module.add_class::<design::Design>()?;
    module.add_function(wrap_pyfunction!(search::tune, module)?)?;
    module.add_function(wrap_pyfunction!(search::explore, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(check_vectors, module)?)
}
