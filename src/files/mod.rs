//! Reading users' files as they come, and writing files whole or not at all.

mod bits;
mod folder;
mod hex;
mod json;
mod rows;
mod shell;
mod text;
mod write;

pub(crate) use bits::{bit_string, next_bits};
pub(crate) use folder::Folder;
pub(crate) use hex::{hex_words, pack_hex, sign_extend, unpack_hex};
pub(crate) use json::{Format, json_lines};
pub(crate) use rows::{Row, Rows, excerpt, looks_hexadecimal};
pub(crate) use shell::shell_quote;
pub(crate) use text::{Lines, open, peek, read_text};
pub(crate) use write::{check_writable, write_file};
