//! Reading users' text files, and writing files whole or not at all.

mod folder;
mod json;
mod shell;
mod text;
mod write;

pub(crate) use folder::Folder;
pub(crate) use json::{Format, json_lines};
pub(crate) use shell::shell_quote;
pub(crate) use text::read_text;
pub(crate) use write::write_file;
