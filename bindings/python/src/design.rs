//! `dmbp::Design`, and all that is done with one.

use crate::code::Code;
use crate::errors::{exception, with_keywords};
use crate::waiting::{for_study, for_task};
use crate::{Keys, borrowed};
use dmbp::{Batch, Core, FloorEstimator, Limits, Simulation, Vectors};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use std::path::PathBuf;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// Bits, iterations, successes and sums.
type Decoded<'py> = (Array<'py, bool>, Array<'py, u32>, Array<'py, bool>, Array<'py, i16>);
/// An iteration and a layer, with its `q`, `r` and `s`.
type Layer<'py> = (u32, usize, Array<'py, i16>, Array<'py, i16>, Array<'py, i16>);
/// Codewords, LLRs and inputs.
type Frames<'py> = (Array<'py, bool>, Array<'py, f64>, Array<'py, i16>);
/// A label, an iteration limit, whether to stop early, and the inputs.
type Stimulus<'py> = (String, u32, bool, Array<'py, i16>);

#[derive(FromPyObject)]
enum Values<'py> {
    Bytes(PyReadonlyArray1<'py, i8>),
    Words(PyReadonlyArray1<'py, i16>),
    Single(PyReadonlyArray1<'py, f32>),
    Double(PyReadonlyArray1<'py, f64>),
}

/// The arguments of `dmbp vectors`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Recipe {
    frames: u64,
    seed: u64,
    ebn0: Vec<f64>,
    directed: bool,
    controls: bool,
    layers: bool,
}

#[pyclass(frozen, module = "dmbp._native")]
pub(crate) struct Design(pub dmbp::Design);

pub(crate) fn builder(code: Option<&Code>, keys: Keys, file: Option<PathBuf>) -> dmbp::DesignBuilder {
    let builder = match (code, file) {
        (Some(code), Some(path)) => dmbp::Design::builder(&code.0).based_on(path),
        (Some(code), None) => dmbp::Design::builder(&code.0),
        (None, path) => dmbp::DesignBuilder::of_file(path.unwrap_or_default()),
    };
    keys.into_iter().fold(builder, |builder, (key, value)| builder.set(&key, value))
}

impl Design {
    fn limits(&self, max_iter: Option<u32>, early_stop: bool) -> PyResult<Limits> {
        let limits = Limits::new(max_iter.unwrap_or(self.0.max_iter())).map_err(exception)?;
        Ok(if early_stop && self.0.limits().early_stop() { limits } else { limits.without_early_stop() })
    }

    fn vectors(&self, recipe: &Recipe) -> Vectors {
        let noisy = Vectors::new(&self.0).frames(recipe.frames).seed(recipe.seed).ebn0(&recipe.ebn0);
        noisy.directed(recipe.directed).controls(recipe.controls).layers(recipe.layers)
    }
}

#[pymethods]
impl Design {
    #[new]
    fn new(code: Option<&Code>, keys: Keys, file: Option<PathBuf>) -> PyResult<Self> {
        builder(code, keys, file).build().map(Self).map_err(exception)
    }

    #[staticmethod]
    fn load_all(py: Python<'_>, path: PathBuf) -> PyResult<Vec<Self>> {
        Ok(for_task(py, move || dmbp::Design::load_all(path))?.into_iter().map(Self).collect())
    }

    fn code(&self) -> Code {
        Code(self.0.code().clone())
    }

    fn label(&self) -> String {
        self.0.to_string()
    }

    fn notes(&self) -> Vec<String> {
        self.0
            .notes()
            .iter()
            .filter(|note| !self.0.code().notes().contains(note))
            .map(|note| with_keywords(note))
            .collect()
    }

    fn entries(&self) -> Keys {
        self.0.entries()
    }

    fn llr_scale(&self) -> f64 {
        self.0.llr_scale()
    }

    fn memory_bits(&self) -> Option<u64> {
        self.0.memory_bits()
    }

    fn data_positions(&self) -> Vec<u32> {
        self.0.data_positions()
    }

    fn sent_length(&self) -> usize {
        self.0.sent_positions().len()
    }

    fn ebn0_for_esn0(&self, esn0_db: f64) -> PyResult<f64> {
        self.0.ebn0_for_esn0(esn0_db).map_err(exception)
    }

    fn ebn0_for_crossover(&self, crossover: f64) -> PyResult<f64> {
        self.0.ebn0_for_crossover(crossover).map_err(exception)
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).map_err(exception)
    }

    fn quantize<'py>(&self, py: Python<'py>, llr: PyReadonlyArray1<'py, f64>) -> PyResult<Array<'py, i16>> {
        let llr = llr.as_slice()?;
        Ok(py.detach(|| llr.iter().map(|&llr| self.0.quantize(llr)).collect::<Vec<_>>()).into_pyarray(py))
    }

    fn send<'py>(&self, py: Python<'py>, data: PyReadonlyArray1<'py, bool>) -> PyResult<Array<'py, bool>> {
        let data = data.as_slice()?;
        Ok(py.detach(|| self.0.send(data)).map_err(exception)?.into_pyarray(py))
    }

    fn receive<'py>(&self, py: Python<'py>, llr: PyReadonlyArray1<'py, f64>) -> PyResult<Array<'py, f64>> {
        let llr = llr.as_slice()?;
        Ok(py.detach(|| self.0.receive(llr)).map_err(exception)?.into_pyarray(py))
    }

    fn decode<'py>(
        &self,
        py: Python<'py>,
        values: Values<'py>,
        max_iter: Option<u32>,
        early_stop: bool,
        seed: u64,
        threads: u32,
    ) -> PyResult<Decoded<'py>> {
        let limits = self.limits(max_iter, early_stop)?;
        let run = |decode: &(dyn Fn(&Batch) -> dmbp::Result<dmbp::Decoded> + Sync)| {
            for_study(py, threads, None, |compute| {
                let mut batch = Batch::new(&self.0, compute);
                if limits != self.0.limits() {
                    batch.set_limits(limits)?;
                }
                decode(&batch)
            })
        };
        let decoded = match &values {
            Values::Bytes(array) => array.as_slice().map(|input| run(&|batch| batch.decode_quantized(input))),
            Values::Words(array) => array.as_slice().map(|input| run(&|batch| batch.decode_quantized(input))),
            Values::Single(array) => array.as_slice().map(|llr| run(&|batch| batch.decode(llr, seed))),
            Values::Double(array) => array.as_slice().map(|llr| run(&|batch| batch.decode(llr, seed))),
        }??;
        let (iterations, successes): (Vec<u32>, Vec<bool>) =
            decoded.outcomes.iter().map(|outcome| (outcome.iterations, outcome.success)).unzip();
        let (bits, sums) = (decoded.bits.into_pyarray(py), decoded.sums.into_pyarray(py));
        Ok((bits, iterations.into_pyarray(py), successes.into_pyarray(py), sums))
    }

    fn layers<'py>(
        &self,
        py: Python<'py>,
        input: Vec<i16>,
        max_iter: Option<u32>,
        early_stop: bool,
    ) -> PyResult<Vec<Layer<'py>>> {
        let (limits, mut layers) = (self.limits(max_iter, early_stop)?, Vec::new());
        let mut core = Core::new(&self.0).map_err(exception)?;
        let keep = |layer: dmbp::LayerState<'_>| {
            let [q, r, s] = [layer.q, layer.r, layer.s].map(|values| PyArray1::from_slice(py, values));
            layers.push((layer.iteration, layer.layer, q, r, s));
        };
        core.decode_by_layer(&input, limits, keep).map_err(exception)?;
        Ok(layers)
    }

    fn frames<'py>(&self, py: Python<'py>, ebn0_db: f64, seed: u64, first: u64, count: u64) -> PyResult<Frames<'py>> {
        let design = self.0.clone();
        let frames = for_task(py, move || design.frames(ebn0_db, seed, first..first.saturating_add(count)))?;
        Ok((frames.sent.into_pyarray(py), frames.llr.into_pyarray(py), frames.inputs.into_pyarray(py)))
    }

    /// Returns a line of JSON. The limits are the errors and the frames.
    fn simulate(
        &self,
        py: Python<'_>,
        ebn0_db: f64,
        limits: (Option<u64>, Option<u64>),
        seed: u64,
        threads: u32,
        progress: Option<Bound<'_, PyAny>>,
    ) -> PyResult<String> {
        let mut simulation = Simulation::new(&self.0).seed(seed);
        if let Some(errors) = limits.0 {
            simulation = simulation.min_errors(errors);
        }
        if let Some(frames) = limits.1 {
            simulation = simulation.max_frames(frames);
        }
        Ok(for_study(py, threads, progress, |compute| simulation.run(ebn0_db, compute))?.json)
    }

    /// Returns a line of JSON for each Eb/N0. The limits are the accuracy, the frames and the effort.
    fn floor(
        &self,
        py: Python<'_>,
        ebn0_db: Vec<f64>,
        limits: (f64, Option<u64>, u32),
        seed: u64,
        threads: u32,
        progress: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Vec<String>> {
        let mut estimator = FloorEstimator::new(&self.0).accuracy(limits.0).effort(limits.2).seed(seed);
        if let Some(frames) = limits.1 {
            estimator = estimator.max_frames(frames);
        }
        let floors = for_study(py, threads, progress, |compute| estimator.run(&ebn0_db, compute))?;
        Ok(floors.into_iter().map(|floor| floor.json).collect())
    }

    fn make_vectors<'py>(&self, py: Python<'py>, recipe: Recipe) -> PyResult<Vec<Stimulus<'py>>> {
        let vectors = self.vectors(&recipe);
        let stimulus = |vector: dmbp::Vector| {
            (vector.label, vector.limits.max_iter(), vector.limits.early_stop(), vector.input.into_pyarray(py))
        };
        Ok(for_task(py, move || vectors.make())?.into_iter().map(stimulus).collect())
    }

    fn write_vectors(
        &self,
        py: Python<'_>,
        folder: PathBuf,
        recipe: Recipe,
        inputs: Option<PyReadonlyArray1<'_, i16>>,
    ) -> PyResult<usize> {
        let vectors = self.vectors(&recipe);
        let inputs = inputs.map(|inputs| inputs.as_slice().map(<[i16]>::to_vec)).transpose()?;
        for_task(py, move || match inputs {
            Some(inputs) => vectors.write_inputs(folder, &inputs),
            None => vectors.write(folder),
        })
    }

    fn write_rtl(&self, py: Python<'_>, folder: PathBuf, keys: Keys) -> PyResult<()> {
        py.detach(|| self.0.write_rtl(folder, &borrowed(&keys))).map_err(exception)
    }
}
