//! Reading users' files as they come.

pub(crate) mod arrays;
mod bits;
mod choice;
mod headings;
mod hex;
mod json;
pub(crate) mod keys;
mod literals;
mod numbers;
mod rows;
mod shell;
mod signature;
mod text;
mod unpack;

pub(crate) use bits::{bit_string, next_bits};
pub(crate) use choice::{Named, choose};
pub(crate) use hex::{hex_digits, hex_words, pack_hex, sign_extend, unpack_hex};
pub(crate) use json::{Format, json_lines};
pub(crate) use literals::{MAX_TABLES, Table, literals};
pub(crate) use numbers::{Ratio, Sweep, count, held_count, seconds, share, whole_number};
pub(crate) use rows::{Row, Rows, excerpt, is_prose, looks_hexadecimal, without_comment};
pub(crate) use shell::shell_quote;
pub(crate) use signature::{SIGNATURE_BYTES, Signature};
pub(crate) use text::{Lines, line_at, open, peek, read_text};
pub(crate) use unpack::{open_bounded, read_whole};
