//! Which frames a point covers, and where it may stop.

use crate::channel::GROUP;
use crate::decode::Slice;
use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::str::FromStr;

/// The end of the round that holds `frame`. The error count is looked at only between rounds, so that the last frame
/// does not depend on threads or shards. Rounds double up to 1024 frames, and later grow a run by at most an eighth.
pub(crate) fn round_end(frame: u64) -> u64 {
    let power = 1 << frame.max(GROUP as u64).ilog2();
    let step = if power < 1024 { power } else { (power / 8).max(1024) };
    (frame / step + 1).saturating_mul(step)
}

/// One of several parts of a run. It takes every `count`th group of frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, count)| (index.parse::<u64>(), count.parse::<u64>())) {
            // N/N is 0/N, so that shards may be numbered from 0 or from 1.
            Some((Ok(index), Ok(count))) if count > 0 && index <= count => Ok(Self { index: index % count, count }),
            _ => Err(Error::new("expected I/N with I from 0 to N - 1, or from 1 to N")),
        }
    }
}

/// The frames of a run and its limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub seed: u64,
    pub min_errors: Option<u64>,
    pub max_frames: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
}

impl Plan {
    /// The same, with limits if it has neither.
    pub fn or_usual_limits(self) -> Self {
        match (self.min_errors, self.max_frames) {
            (None, None) => Self { min_errors: Some(100), max_frames: Some(10_000_000), ..self },
            _ => self,
        }
    }

    pub fn frame_limit(&self) -> u64 {
        self.max_frames.unwrap_or(u64::MAX)
    }

    pub fn error_limit(&self) -> u64 {
        self.min_errors.unwrap_or(u64::MAX)
    }

    /// This run's share of some frames.
    pub fn slices(&self, frames: Range<u64>) -> Vec<Slice> {
        Slice::covering(frames).filter(|slice| self.shard.is_none_or(|s| slice.group % s.count == s.index)).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn rounds_end_where_the_docs_say() {
        let ends: Vec<u64> = std::iter::successors(Some(64), |&end| Some(super::round_end(end))).take(22).collect();
        assert_eq!(ends[..7], [64, 128, 256, 512, 1024, 2048, 3072]);
        assert_eq!(ends[19..], [16384, 18432, 20480]);
        assert_eq!([0, 63, 1500].map(super::round_end), [64, 64, 2048]);
    }
}
