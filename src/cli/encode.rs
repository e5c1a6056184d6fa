//! `dmbp encode`.

use super::{Status, console};
use crate::channel::{BitMap, BlockSettings, layers_sent};
use crate::design::CodeRequest;
use crate::error::{Result, ensure};
use crate::files::{Lines, Rows, bit_string, keys, next_bits, open};
use std::path::PathBuf;

/// Encode information bits
#[derive(clap::Args)]
#[command(after_help = "`dmbp code info` shows where the information bits stand.\n\nExample:\n  \
    echo 101100111000 | dmbp encode --code array:5:3")]
pub(super) struct Args {
    /// K zeros and ones for each frame, on one line or on several; or - for standard input
    #[arg(value_name = "FILE", default_value = "-")]
    file: PathBuf,

    /// Print only the bits that are sent [default with any known bits, or with --rate-match]
    #[arg(long)]
    sent_only: bool,

    /// Print all N bits of the codeword [default otherwise]
    #[arg(long, conflicts_with = "sent_only")]
    all_bits: bool,

    /// Print a line of JSON for each codeword
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    code: CodeRequest,
    #[command(flatten)]
    block: BlockSettings,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        let file = self.code.file()?;
        let code = self.code.load(file.as_ref())?;
        code.notes().iter().for_each(console::note);
        let stored = file.unwrap_or_default().settings()?;
        let block = keys::over(&self.block, &stored.link.block)?;
        let map = BitMap::new(&layers_sent(&code, &block, stored.as_core.is_none())?, &block)?;
        let sent_only = self.sent_only || !(self.all_bits || map.is_plain());
        let (source, name) = open(&self.file)?;
        let mut rows = Rows::new(Lines::new(source, &name)?);
        ensure!(rows.peek(0)?.is_some(), "{}: there are no bits in it", name.display());
        while let Some(information) = next_bits(&mut rows, map.information().len(), !map.known().is_empty())? {
            let bits = if sent_only { map.send(&information) } else { map.encode(&information) };
            let (whole, mut rest) = ([bits.len()], bits.into_iter());
            for &length in if sent_only { map.transmissions() } else { &whole } {
                let bits = bit_string(rest.by_ref().take(length));
                if self.json {
                    console::print_json(&serde_json::json!({ "bits": bits }))?
                } else {
                    console::print(bits)?
                }
            }
        }
        Ok(Status::Done)
    }
}
