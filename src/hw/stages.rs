//! The stages of `rtl_model/dmbp_datapath.sv`, and the gaps that follow from them. The schedules, the cycle model and
//! the waveforms all take their numbers from here.

/// The stages of a read, R0 to R7.
pub(super) mod read {
    pub const FETCH_CHECK: usize = 0;
    pub const FETCH_SUMS: usize = 1;
    pub const OLD_REPLY: usize = 2;
    pub const ROTATE: usize = 3;
    pub const COMBINE: usize = 4;
    pub const SATURATE: usize = 5;
    pub const ABSORB: usize = 6;
    pub const STORE_CHECK: usize = 7;
    pub const COUNT: usize = 8;
}

/// The stages of a write, W0 to W6. A core with one rotator goes from `NEW_REPLY` straight to `ADD`.
pub(super) mod write {
    pub const FETCH_Q: usize = 0;
    pub const FETCH_R: usize = 1;
    pub const NEW_REPLY: usize = 2;
    pub const DELTA: usize = 3;
    pub const ROTATE_BACK: usize = 4;
    pub const ADD: usize = 5;
    pub const STORE: usize = 6;
    pub const COUNT: usize = 7;
    /// How many of them a core with one rotator lacks.
    pub const SKIPPED: usize = ADD - DELTA;
}

// Gaps are in cycles, from one operation's stage 0 to the other's.

/// From a column's write to a read that sees it.
pub(super) const WRITE_TO_READ: usize = write::STORE + 1 - read::FETCH_SUMS;
/// From a circulant's read to its own write.
pub(super) const READ_TO_WRITE: usize = read::ABSORB + 1 - write::FETCH_Q;

/// The fixed sequencer's lanes hold one layer's checks, in registers.
pub(super) mod fixed {
    use super::{read, write};
    use crate::decode::Datapath;

    /// The stage of a layer's last read from which the writes see its checks. The phi rule needs R7 to finish them.
    fn checks_ready(path: &Datapath) -> usize {
        read::STORE_CHECK + usize::from(path.phi.is_some())
    }

    /// From a layer's last read to a write that uses its checks.
    pub fn close_to_write(path: &Datapath) -> usize {
        checks_ready(path) - write::NEW_REPLY
    }

    /// How long before a layer's last write the next layer's last read may come, which replaces the checks.
    pub fn close_before_write(path: &Datapath) -> usize {
        close_to_write(path) - 1
    }

    /// From the storing of a pass's last write to its verdict.
    pub const TEST: usize = 3;
    /// From a pass's last write to the next pass's first, which the verdict must be able to flush.
    pub const VERDICT: usize = TEST + 1;
    /// From a frame's verdict to the next frame's first read.
    pub const RESTART: usize = 3;
}

/// The queued sequencer keeps the checks of several layers, in a memory.
pub(super) mod queued {
    use super::{read, write};

    /// From the choice of a read to its R0, while its shift is looked up.
    pub const ISSUE: usize = 3;
    /// From a layer's last read to its first write.
    pub const CLOSE_TO_WRITE: usize = read::STORE_CHECK + 1 - write::FETCH_R;
    /// From the codeword test's last step to its verdict.
    pub const TEST: usize = 7;
    /// What that takes more if the walker counts turns, while the word of signs is looked up.
    pub const TEST_LOOKUP: usize = 1;
    /// How many layers may be between their first read and their last write.
    pub const WAITING_LAYERS: usize = 4;
}

/// The stages of a piece in `dmbp_transposer`, from P0.
pub(super) mod transposer {
    pub const ADDRESS: usize = 3;
    pub const ORDER: usize = 4;
    /// The cycles for which the dealer is busy with a group, beyond one for each piece. It starts P0 in one, and stores
    /// the last word in another.
    pub const DEALING: usize = ORDER + 2;
}
