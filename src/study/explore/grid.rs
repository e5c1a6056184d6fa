//! A grid of designs that the user gives.

use crate::code::Code;
use crate::design::{Design, Settings};
use crate::error::{Error, Result, ensure};
use crate::files::{Sweep, keys};
use std::str::FromStr;

const KEYS: [&str; 12] = [
    "llr-bits",
    "input-shift",
    "msg-bits",
    "sum-bits",
    "scale",
    "z",
    "z-terms",
    "factor",
    "offset",
    "rescue-after",
    "rounding",
    "max-iter",
];
const MAX_DESIGNS: usize = 10_000;

/// The values of one setting.
#[derive(Debug, Clone)]
pub(crate) struct Axis(Vec<Settings>);

impl FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = text.split_once('=').filter(|(key, _)| KEYS.contains(key));
        let (key, values) =
            known.ok_or_else(|| Error::new(format!("expected SETTING=VALUES, with one of {}", KEYS.join(", "))))?;
        let number = |value: f64| {
            if value.fract() == 0.0 { toml::Value::Integer(value as i64) } else { toml::Value::Float(value) }
        };
        let values: Vec<toml::Value> = match key {
            "rounding" => values.split(',').map(toml::Value::from).collect(),
            _ => values.parse::<Sweep>()?.0.into_iter().map(number).collect(),
        };
        let setting = |value| {
            toml::Table::from_iter([(key.to_owned(), value)])
                .try_into()
                .map_err(|e: toml::de::Error| Error::new(e.message()))
        };
        values.into_iter().map(setting).collect::<Result<_>>().map(Self)
    }
}

/// Every combination of the axes' values, or nothing if there is no axis.
pub(super) fn designs(code: &Code, given: &Settings, axes: &[Axis]) -> Result<Vec<Design>> {
    let mut points = vec![Settings::default(); usize::from(!axes.is_empty())];
    for Axis(values) in axes {
        ensure!(points.len() * values.len() <= MAX_DESIGNS, "the grid has more than {MAX_DESIGNS} designs");
        let combined = points.iter().flat_map(|point| values.iter().map(move |value| keys::over(value, point)));
        points = combined.collect::<Result<_>>()?;
    }
    // The LLR scale restates the scale, so it goes where an axis gives another.
    let beside =
        |point: &Settings| Settings { llr_scale: given.llr_scale.filter(|_| point.scale.is_none()), ..given.clone() };
    points.iter().map(|point| Design::new(code, &keys::over(point, &beside(point))?)).collect()
}
