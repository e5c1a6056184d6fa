//! Numbers as users write them, after a flag or a key.

use crate::error::{Error, Result, ensure};
use serde::{Deserialize, Deserializer, Serialize};
use std::str::FromStr;
use std::time::Duration;

/// Reads a whole number, written in full or as in `1e9`.
pub(crate) fn whole_number(text: &str) -> Result<u64, String> {
    let in_floats = text.parse::<f64>().ok().filter(|n| n.fract() == 0.0 && (0.0..1e19).contains(n)).map(|n| n as u64);
    text.parse().ok().or(in_floats).ok_or_else(|| "expected a whole number, such as 20 or 1e6".to_owned())
}

pub(crate) fn count(text: &str) -> Result<u64, String> {
    let positive = whole_number(text).ok().filter(|&n| n > 0);
    positive.ok_or_else(|| "expected a whole number from 1 up, such as 1e6".to_owned())
}

/// A count of things that are all held in memory.
pub(crate) fn held_count(text: &str) -> Result<u64, String> {
    whole_number(text).ok().filter(|&n| n <= 1_000_000).ok_or_else(|| "expected a whole number up to 1e6".to_owned())
}

pub(crate) fn share(text: &str) -> Result<f64, String> {
    let share = text.parse().ok().map(|Ratio(share)| share).filter(|share| (0.0..=1.0).contains(share));
    share.ok_or_else(|| "expected a share from 0 to 1, such as 0.05".to_owned())
}

/// Reads a time in seconds.
pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let time = text.parse().ok().filter(|&seconds| seconds > 0.0).and_then(|s| Duration::try_from_secs_f64(s).ok());
    time.ok_or_else(|| "expected a number of seconds above 0".to_owned())
}

/// A finite number, written as a decimal or as a fraction.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Ratio(pub f64);

impl FromStr for Ratio {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        match (above.trim().parse::<f64>(), below.trim().parse::<f64>()) {
            (Ok(above), Ok(below)) if (above / below).is_finite() => Ok(Self(above / below)),
            _ => Err(Error::new(format!("{text:?} is not a finite number such as 0.405 or a fraction such as 13/32"))),
        }
    }
}

impl<'de> Deserialize<'de> for Ratio {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "expected a number such as 0.405 or a fraction such as \"13/32\"")]
        enum Written {
            Number(f64),
            Text(String),
        }
        let text = match Written::deserialize(deserializer)? {
            Written::Number(number) => number.to_string(),
            Written::Text(text) => text,
        };
        text.parse().map_err(serde::de::Error::custom)
    }
}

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
