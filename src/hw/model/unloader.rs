//! `dmbp_unloader`.

use super::collector::{Collector, Splitter, Sums};
use super::loader::Tag;
use super::pipeline::{Pipeline, Word};
use crate::hw::hardware::Hardware;
use crate::hw::tuser::{ITERATIONS, MISFRAMED, SUCCESS, UNKNOWN};

/// A finished frame.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::hw) struct Report {
    pub(super) tag: Tag,
    pub success: bool,
    pub iterations: u32,
}

impl Report {
    /// `m_axis_tuser`.
    pub fn status(&self) -> u64 {
        let flags = UNKNOWN.put(!self.tag.shape.known) | MISFRAMED.put(self.tag.misframed) | SUCCESS.put(self.success);
        flags | ITERATIONS.put(self.iterations)
    }
}

#[derive(Default)]
pub(super) struct Unloader {
    /// The frame that is leaving.
    pub report: Option<Report>,
    splitter: Splitter,
    collector: Collector,
    pub output: Option<Sums>,
}

impl Unloader {
    /// One clock edge.
    pub fn clock(&mut self, hardware: &Hardware, ready: bool, start: Option<Report>, pipeline: &Pipeline) {
        if let Some(Report { tag, .. }) = self.report {
            let advances = ready || self.output.is_none();
            let beat = if hardware.is_banked {
                self.collector.clock(hardware, &tag.shape, advances, pipeline)
            } else {
                self.splitter.clock(hardware, &tag.shape, advances, pipeline)
            };
            if advances {
                let next = beat.map(|(sums, is_last)| (if tag.is_rejected() { Word::new() } else { sums }, is_last));
                if let Some((_, true)) = std::mem::replace(&mut self.output, next) {
                    self.report = None;
                }
            }
        }
        if start.is_some() {
            *self = Self { report: start, ..Self::default() };
        }
    }
}
