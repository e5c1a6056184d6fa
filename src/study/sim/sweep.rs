//! Lists of values on the command line.

use crate::design::Ratio;
use crate::error::{Error, Result, ensure};
use std::str::FromStr;

/// Values and `START:STEP:END` ranges, separated by commas. Each value stands once.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sweep(pub Vec<f64>);

impl FromStr for Sweep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut values = Vec::new();
        for part in text.split(',') {
            let numbers: Vec<f64> =
                part.split(':').map(|number| number.parse().map(|Ratio(n)| n)).collect::<Result<_>>()?;
            let (start, step, end) = match numbers[..] {
                [value] => (value, 1.0, value),
                [start, step, end] => (start, step, end),
                _ => return Err(Error::new(format!("{part:?} is neither a number nor START:STEP:END"))),
            };
            let steps = ((end - start) / step + 1e-9).floor();
            ensure!(
                (0.0..1000.0).contains(&steps),
                "{part:?} is not a START:STEP:END that reaches its end within 1000 steps"
            );
            // Rounded, so that 4:0.1:5 holds the same 4.3 that a person would type.
            for value in (0..=steps as u32).map(|i| ((start + f64::from(i) * step) * 1e12).round() / 1e12) {
                if !values.contains(&value) {
                    values.push(value);
                }
            }
        }
        Ok(Self(values))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_ranges_and_lists() {
        assert_eq!("4:0.1:4.3,-1,4.1,7/16".parse::<Sweep>().unwrap().0, [4.0, 4.1, 4.2, 4.3, -1.0, 0.4375]);
        for bad in ["", "4:5", "4:0:5", "5:1:4", "nan", "0:1e-9:1", "4:0:4"] {
            assert!(bad.parse::<Sweep>().is_err(), "{bad}");
        }
    }
}
