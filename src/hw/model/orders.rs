//! What passes between a sequencer and the rest of the decoder.

use super::loader::Tag;
use super::pipeline::Pipeline;
use super::unloader::Report;
use crate::hw::ops::{Read, Write};

/// What a sequencer sees in one cycle.
pub(super) struct Seen<'a> {
    pub loaded: Option<Tag>,
    pub unloading: bool,
    pub pipeline: &'a Pipeline,
}

/// What it does at the clock edge.
#[derive(Default)]
pub(super) struct Orders {
    /// These enter stage 0.
    pub read: Option<Read>,
    pub write: Option<Write>,
    pub flush: bool,
    pub free_loader: bool,
    pub finish: Option<Report>,
}
