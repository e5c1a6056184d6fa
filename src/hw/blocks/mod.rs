//! Vectors and benches for the decoder's single blocks.

mod cases;

use super::hardware::datapath_of;
use super::rtl::{BENCHES, SOURCES, Template, address_bits, arithmetic, dimensions, localparams, lookup_tables};
use super::simulator::{Build, put};
use super::{Simulator, UserRtl, Verdict};
use crate::channel::Stream;
use crate::design::{Design, Stage};
use crate::error::{Result, ensure};
use crate::files::pack_hex;
use crate::system::Folder;
use crate::system::tool::scratch_folder;
use cases::{Fields, Line};
use std::path::Path;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Block {
    /// From a sum to a message, with its rounding and saturation.
    Message,
    /// The check node: two minima, a parity, and for min-sum and rescue an index. With the phi rule, its two magnitudes.
    Check,
    /// The rotator, at the sums' width.
    Rotator,
    /// The factor and the offset of min-sum and rescue.
    Scale,
}

/// A block's vectors.
pub(crate) struct BlockSet {
    module: &'static str,
    files: Vec<(&'static str, String)>,
    /// What the cases cover.
    pub coverage: String,
}

impl Block {
    pub fn module(self, design: &Design) -> &'static str {
        match self {
            Self::Message if design.has(Stage::Dmbp) => "dmbp_message",
            Self::Message => "dmbp_min_sum_message",
            Self::Check if design.phi.is_some() => "dmbp_phi_check",
            Self::Check => "dmbp_check",
            Self::Rotator => "dmbp_rotator",
            Self::Scale => "dmbp_scale",
        }
    }

    /// `latency` is that of the block under test; ours is the default.
    pub fn vectors(self, design: &Design, seed: u64, latency: Option<u32>) -> Result<BlockSet> {
        let path = datapath_of(design)?;
        let draws = Stream::new(seed, "blocks");
        let is_dmbp = design.has(Stage::Dmbp);
        ensure!(
            self != Self::Scale || !is_dmbp,
            "the block scale belongs to min-sum and rescue, but the decoder is dmbp"
        );
        let has_phi = path.phi.is_some();
        ensure!(
            self != Self::Scale || !has_phi,
            "`check-rule` phi has no block scale; its tables are in the block check"
        );
        let lanes = design.code.circulant_size();
        let degree = design.code.graph().max_check_degree();
        let ((lines, coverage), our_latency) = match self {
            Self::Message if is_dmbp => (cases::dmbp_messages(&path, draws), 2),
            Self::Message => (cases::min_sum_messages(&path, draws), 2),
            Self::Check if has_phi => (cases::phi_checks(&path, degree, draws), 1),
            Self::Check => (cases::checks(&path, degree, (!is_dmbp).then_some(address_bits(degree)), draws), 1),
            Self::Rotator => (cases::rotations(&path, lanes, draws), 1),
            Self::Scale => (cases::scalings(&path), 0),
        };
        let width = |fields: &Fields| fields.iter().map(|field| field.1 as usize).sum();
        let mut sizes = arithmetic(design, &path);
        sizes.extend(dimensions(std::iter::once(&design.code), &path, lanes));
        sizes.extend([
            ("INPUT_BITS", width(&lines[0].0)),
            ("OUTPUT_BITS", width(&lines[0].1)),
            ("LINES", lines.len()),
            ("LATENCY", latency.unwrap_or(our_latency) as usize),
        ]);
        let parameters: &[&str] = match self {
            Self::Message => &["MSG_BITS", "SUM_BITS", "Z_FRAC", "Z_PLUS", "Z_MINUS", "ROUNDING"],
            Self::Check if is_dmbp => &["MSG_BITS"],
            Self::Check if has_phi => {
                &["MSG_BITS", "POSITION_BITS", "PHI_P_ENTRIES", "PHI_Q_ENTRIES", "PHI_P", "PHI_Q"]
            }
            Self::Check => &["MSG_BITS", "POSITION_BITS"],
            Self::Rotator => &["LANES", "WIDTH", "SHIFT_BITS"],
            Self::Scale => &["MSG_BITS", "FACTOR_FRAC", "FACTOR_PLUS", "FACTOR_MINUS", "OFFSET", "ROUNDING"],
        };
        let given = |&name: &&str| {
            let value = if name == "WIDTH" { "SUM_BITS" } else { name };
            format!(".{name}({value})")
        };
        let module = self.module(design);
        let kind = if self == Self::Check && !is_dmbp && !has_phi { "dmbp_indexed_check" } else { module };
        let tables = if has_phi { lookup_tables("", &path) } else { String::new() };
        let include = Template::BLOCK.fill(&[
            ("MACRO", &kind.to_uppercase()),
            ("MODULE", &module),
            ("PARAMETERS", &parameters.iter().map(given).collect::<Vec<_>>().join(", ")),
            ("SIZES", &(localparams("", sizes) + &tables)),
        ]);
        let hex = |Line(inputs, outputs, checked): Line| {
            let bits = inputs
                .into_iter()
                .chain(outputs)
                .chain([(checked.into(), 1)])
                .flat_map(|(value, bits)| (0..bits).map(move |bit| value >> bit & 1));
            pack_hex(bits, 1) + "\n"
        };
        Ok(BlockSet {
            module,
            files: vec![("block.svh", include), ("block.hex", lines.into_iter().map(hex).collect())],
            coverage,
        })
    }
}

impl BlockSet {
    /// The files of our block.
    fn sources(&self) -> Vec<String> {
        let inner: &[&str] = if self.module == "dmbp_phi_check" { &["dmbp_check", "dmbp_lookup"] } else { &[] };
        inner.iter().chain([&self.module]).map(|module| format!("{module}.sv")).collect()
    }

    /// Writes the vectors, the bench and our block.
    pub fn write(&self, path: &Path) -> Result<()> {
        let mut folder = Folder::new(path)?;
        for (name, text) in &self.files {
            folder.add(name, text)?;
        }
        let needed = |name: &str| {
            self.sources().iter().any(|source| source == name)
                || ["dmbp_block_tb.sv", "dmbp_tb_support.svh", "main.cpp"].contains(&name)
        };
        for (name, text) in BENCHES.iter().chain(SOURCES).filter(|file| needed(file.0)) {
            folder.add(name, text)?;
        }
        folder.commit()
    }

    /// Runs the user's block, or ours. A module with our block's name gets our parameters, and any other gets none.
    pub fn run(&self, simulator: Simulator, rtl: Option<&UserRtl>) -> Result<Verdict> {
        let scratch = scratch_folder()?;
        let mut build = Build { bench: "dmbp_block_tb", ..Build::default() };
        for (name, text) in &self.files {
            put(scratch.path(), name, text)?;
        }
        if let Some(rtl) = rtl {
            rtl.add_to(&mut build);
            if rtl.instance() != self.module {
                build.defines.push(format!("DMBP_BLOCK={}", rtl.instance()));
            }
        } else {
            self.write(scratch.path())?;
            build.sources.extend(self.sources().iter().map(|name| scratch.path().join(name)));
        }
        simulator.build(scratch.path(), &build)?;
        simulator.simulate(scratch.path(), &[], None)
    }
}
