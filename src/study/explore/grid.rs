//! A grid of designs that the user gives.

use crate::code::Code;
use crate::design::{Design, Settings};
use crate::error::{Error, Result, ensure};
use crate::files::{Sweep, keys};
use std::str::FromStr;

const KEYS: &str = "llr-bits input-shift msg-bits sum-bits scale z z-terms factor offset rescue-after rounding max-iter \
    check-rule escape";
const MAX_DESIGNS: usize = 10_000;

/// The values of one setting.
#[derive(Debug, Clone)]
pub(crate) struct Axis(Vec<Settings>);

impl FromStr for Axis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (key, values) = text.split_once('=').ok_or_else(|| Error::new("expected SETTING=VALUES"))?;
        let values: Vec<String> = match key {
            "rounding" | "check-rule" | "escape" => values.split(',').map(String::from).collect(),
            _ => values.parse::<Sweep>()?.0.iter().map(f64::to_string).collect(),
        };
        let known: Vec<&str> = KEYS.split(' ').collect();
        values.iter().map(|value| keys::parse(&[(key, value)], &known)).collect::<Result<_>>().map(Self)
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
