//! `dmbp_decoder`: the loader, a sequencer, the datapath and the unloader.

use super::fixed::Fixed;
use super::loader::{Beat, Loader};
use super::meetings::Meeting;
use super::orders::Seen;
use super::pipeline::{Pipeline, Writing};
use super::queued::Queued;
use super::unloader::{Report, Unloader};
use crate::hw::hardware::{Hardware, Plan};

/// The input ports in one cycle.
#[derive(Debug, Clone, Default)]
pub(super) struct Inputs {
    pub reset: bool,
    pub beat: Option<Beat>,
    pub ready: bool,
}

pub(super) enum Sequencer<'a> {
    Fixed(Fixed<'a>),
    Queued(Box<Queued<'a>>),
}

impl<'a> Sequencer<'a> {
    fn new(hardware: &'a Hardware) -> Self {
        match &hardware.plan {
            Plan::Fixed(schedule) => Self::Fixed(Fixed::new(hardware, schedule)),
            Plan::Queued(tables) => Self::Queued(Box::new(Queued::new(hardware, tables))),
        }
    }

    /// The frame in flight whose input memory the loader may write.
    fn room(&self) -> Option<usize> {
        match self {
            Self::Fixed(_) => Some(0),
            Self::Queued(queued) => queued.room(),
        }
    }
}

pub(in crate::hw) struct Model<'a> {
    hardware: &'a Hardware,
    loader: Loader,
    pub(super) sequencer: Sequencer<'a>,
    pub(super) pipeline: Pipeline,
    unloader: Unloader,
}

impl<'a> Model<'a> {
    pub(super) fn new(hardware: &'a Hardware) -> Self {
        Self {
            hardware,
            loader: Loader::default(),
            sequencer: Sequencer::new(hardware),
            pipeline: Pipeline::new(hardware),
            unloader: Unloader::default(),
        }
    }

    /// `s_axis_tready`, outside a reset.
    pub fn input_ready(&self) -> bool {
        self.loader.is_ready(self.hardware) && self.sequencer.room().is_some()
    }

    /// The beat on the output stream: its sums, whether it is the last, and its frame's report.
    pub fn output(&self) -> Option<(&[i16], bool, Report)> {
        let (sums, last) = self.unloader.output.as_ref()?;
        Some((sums, *last, self.unloader.report?))
    }

    /// The write that the trace ports show.
    pub(super) fn shown(&self) -> Option<&Writing> {
        self.pipeline.shown()
    }

    /// The column that the trace ports show, and whether it ends its layer.
    pub fn traced(&self) -> Option<(usize, bool)> {
        self.shown().map(|write| (write.op.column, write.op.closes))
    }

    /// Shows `meet` each way in which frames meet in this cycle.
    pub(super) fn meetings(&self, inputs: &Inputs, meet: &mut impl FnMut(Meeting)) {
        let unloading = self.unloader.report.is_some();
        if inputs.beat.is_some() && (self.loader.loaded().is_some() || self.sequencer.room().is_none()) {
            meet(Meeting::InputMemory);
        }
        match &self.sequencer {
            Sequencer::Fixed(fixed) if fixed.is_waiting(unloading) => meet(Meeting::Unloader),
            Sequencer::Fixed(_) => {}
            Sequencer::Queued(queued) => queued.meetings(&self.pipeline, unloading, meet),
        }
    }

    /// One clock edge.
    pub(super) fn clock(&mut self, inputs: &Inputs) {
        let hardware = self.hardware;
        if inputs.reset {
            self.loader = Loader::default();
            self.unloader = Unloader::default();
            self.sequencer = Sequencer::new(hardware);
            self.pipeline.clock(None, None, true);
            return;
        }
        let taken = inputs.beat.as_ref().filter(|_| self.input_ready());
        let frame = self.sequencer.room();
        let seen =
            Seen { loaded: self.loader.loaded(), unloading: self.unloader.report.is_some(), pipeline: &self.pipeline };
        let orders = match &mut self.sequencer {
            Sequencer::Fixed(fixed) => fixed.clock(&seen),
            Sequencer::Queued(queued) => queued.clock(&seen),
        };
        self.unloader.clock(hardware, inputs.ready, orders.finish, &self.pipeline);
        self.pipeline.clock(orders.read, orders.write, orders.flush);
        let stored = self.loader.clock(hardware, taken, orders.free_loader);
        if let Some((column, word)) = stored
            && let Some(frame) = frame
        {
            self.pipeline.load(frame, column, word);
        }
    }
}
