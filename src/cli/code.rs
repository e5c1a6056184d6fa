//! `dmbp code`.

use super::{Status, console};
use crate::code::{Code, FAMILIES, LoadOptions, write_alist, write_qc};
use crate::design::DesignRequest;
use crate::design::{CodeRequest, Settings};
use crate::error::Result;
use crate::report::CodeInfo;
use crate::system::write_file;
use std::path::{Path, PathBuf};

/// Describe, list and export codes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dmbp code info array:47:4")]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Sizes, rank, degrees, girth, information positions and the decoder's memory
    #[command(after_help = "Example:\n  dmbp code info nr:2:16 --json")]
    Info {
        /// A built-in code or a parity-check file
        #[arg(required_unless_present = "design")]
        code: Option<String>,
        /// A design file or folder, as for the other commands
        #[arg(long, value_name = "FILE.toml")]
        design: Option<PathBuf>,
        /// Print JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        options: LoadOptions,
        #[command(flatten, next_help_heading = "Design")]
        settings: Box<Settings>,
    },
    /// The names of the built-in codes
    #[command(after_help = "Example:\n  dmbp code list")]
    List {
        /// Print a line of JSON for each family
        #[arg(long)]
        json: bool,
    },
    /// Write a code as alist or .qc
    #[command(after_help = "Example:\n  dmbp code export array:47:4 --out array.alist")]
    Export {
        /// A built-in code or a parity-check file
        code: String,
        /// The file format [default: qc if --out ends in .qc, else alist]
        #[arg(long, value_name = "NAME")]
        format: Option<Format>,
        /// The file to write [default: standard output]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
        #[command(flatten)]
        options: LoadOptions,
    },
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Alist,
    Qc,
}

impl Args {
    pub fn run(self) -> Result<Status> {
        match self.action {
            Action::Info { code, design, json, options, settings } => {
                let code = CodeRequest { code, design, options, loaded: None };
                let design = console::noted(DesignRequest { code, settings: *settings }.resolve()?);
                console::report(&CodeInfo::new(&design)?, json)?;
            }
            Action::List { json: true } => {
                for family in &FAMILIES {
                    console::print_json(family)?;
                }
            }
            Action::List { json: false } => {
                for family in &FAMILIES {
                    console::print(format_args!(
                        "{:<28}for example {}\n    {}",
                        family.name, family.example, family.description
                    ))?;
                }
            }
            Action::Export { code, format, out, options } => {
                let code = Code::load_with(&code, Path::new(""), &options)?;
                for note in code.notes() {
                    console::note(note);
                }
                let named_qc = out.as_ref().is_some_and(|path| path.extension().is_some_and(|e| e == "qc"));
                let qc = format.map_or(named_qc, |format| format == Format::Qc);
                let text = if qc { write_qc(code.plain())? } else { write_alist(code.plain()) };
                match out {
                    Some(path) => write_file(&path, &text)?,
                    None => console::print(text.trim_end())?,
                }
                if !qc && !code.punctured().is_empty() {
                    let bits = crate::report::ranges(code.punctured());
                    console::note(format_args!(
                        "note: an alist cannot hold puncturing; read it with --puncture {bits}"
                    ));
                }
                if !qc && code.m() > code.n() {
                    console::note("note: the matrix has more checks than bits; read it with --more-checks");
                }
            }
        }
        Ok(Status::Done)
    }
}
