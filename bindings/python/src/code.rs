//! `dmbp::Code`.

use crate::errors::{exception, with_keywords};
use crate::waiting::for_task;
use crate::{Keys, borrowed};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "dmbp._native")]
pub(crate) struct Code(pub dmbp::Code);

#[pymethods]
impl Code {
    #[staticmethod]
    fn load(py: Python<'_>, name: String, keys: Keys) -> PyResult<Self> {
        for_task(py, move || dmbp::Code::load_as(&name, &borrowed(&keys))).map(Self)
    }

    #[staticmethod]
    fn from_checks(py: Python<'_>, n: usize, checks: Vec<Vec<u32>>, keys: Keys) -> PyResult<Self> {
        for_task(py, move || dmbp::Code::from_checks(n, checks, &borrowed(&keys))).map(Self)
    }

    #[staticmethod]
    fn from_shifts(py: Python<'_>, size: usize, shifts: Vec<Vec<i64>>, keys: Keys) -> PyResult<Self> {
        for_task(py, move || dmbp::Code::from_shifts(size, &shifts, &borrowed(&keys))).map(Self)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().iter().map(|note| with_keywords(note)).collect()
    }

    /// N, K, M, the edges, the circulant size and the size of a block column on the streams.
    fn sizes(&self) -> [usize; 6] {
        [self.0.n(), self.0.k(), self.0.m(), self.0.edges(), self.0.circulant_size(), self.0.stream_column_size()]
    }

    fn rate(&self) -> f64 {
        self.0.rate()
    }

    fn punctured(&self) -> Vec<u32> {
        self.0.punctured().to_vec()
    }

    fn information_positions(&self) -> Vec<u32> {
        self.0.information_positions().to_vec()
    }

    fn checks(&self) -> Vec<Vec<u32>> {
        self.0.checks().collect()
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).map_err(exception)
    }

    fn encode<'py>(&self, py: Python<'py>, bits: PyReadonlyArray1<'py, bool>) -> PyResult<Bound<'py, PyArray1<bool>>> {
        let (bits, code) = (bits.as_slice()?, &self.0);
        let words = crate::waiting::for_study(py, 1, None, |compute| {
            let mut words = Vec::new();
            for frame in bits.chunks(code.k().max(1)).take_while(|_| !compute.is_cancelled()) {
                words.extend(code.encode(frame)?);
            }
            Ok(words)
        })?;
        Ok(words.into_pyarray(py))
    }

    fn are_codewords(&self, py: Python<'_>, bits: PyReadonlyArray1<'_, bool>) -> PyResult<Vec<bool>> {
        let bits = bits.as_slice()?;
        Ok(py.detach(|| bits.chunks(self.0.n()).map(|word| self.0.is_codeword(word)).collect()))
    }
}
