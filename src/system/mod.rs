//! All that outlasts the process or lies outside it: signals, other programs, locks, and output that is written whole or
//! not at all. docs/simulation.md says what users can count on.

mod claim;
mod folder;
mod leftovers;
pub(crate) mod signals;
pub(crate) mod tool;
mod write;

pub(crate) use claim::Claim;
pub(crate) use folder::Folder;
pub(crate) use leftovers::Leftover;
pub(crate) use write::{StagedFile, check_writable, write_file};
