//! A link as a core for several codes decodes it.
//!
//! Such a core takes the first layers of a code with no gaps, may reorder only those that every frame has, and holds no
//! known bits but a frame's fillers.

use super::defaults::{Defaults, WEAK_OFFSET};
use super::{Choice, Design, DesignFamily, Settings};
use crate::code::{Circulant, Code};
use crate::error::Result;
use crate::files::keys;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum AsCore {
    /// The core has --frame-fillers.
    WithFillers,
    /// It has not, so a known bit only gets the largest input.
    WithoutFillers,
}

impl AsCore {
    pub fn new(has_fillers: bool) -> Self {
        if has_fillers { Self::WithFillers } else { Self::WithoutFillers }
    }

    /// Those of the `known` bits that the core holds.
    pub(crate) fn held<'a>(self, code: &Code, known: &'a [u32]) -> &'a [u32] {
        let from_the_end = known.iter().rev().zip(code.information_positions().iter().rev());
        let fillers = from_the_end.take_while(|(bit, last)| bit == last).count();
        &known[known.len() - if self == Self::WithFillers { fillers } else { 0 }..]
    }
}

impl std::fmt::Display for AsCore {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

impl Design {
    /// A note if a core for several codes would decode this design's link in another way.
    pub(super) fn unlike(&self, core: AsCore) -> Option<String> {
        let drops_known = core.held(&self.code, &self.known).len() < self.known.len();
        let differences = [
            (drops_known, "does not hold these known bits"),
            (self.code().layer_numbers().is_some(), "also takes the layers between those that are sent"),
        ];
        let differences: Vec<&str> = differences.iter().filter(|pair| pair.0).map(|pair| pair.1).collect();
        (self.as_core.is_none() && !differences.is_empty()).then(|| {
            format!(
                "note: the design's core {}; to decode as it does, give `as-core` {core}",
                differences.join(", and ")
            )
        })
    }
}

/// How the frames of one code lie in those of a core for several.
pub(crate) struct Placing {
    pub choice: Choice,
    /// The core's block column for each of the code's, and how many the core takes.
    columns: Vec<usize>,
    all_columns: usize,
}

impl Placing {
    /// A frame's inputs, with 0 for the parity bits of the layers that only the core has.
    pub fn inputs(&self, given: &[i16]) -> Vec<i16> {
        let size = given.len() / self.columns.len();
        let mut inputs = vec![0; self.all_columns * size];
        for (column, values) in self.columns.iter().zip(given.chunks(size)) {
            inputs[column * size..][..size].copy_from_slice(values);
        }
        inputs
    }
}

/// If `code` is `whole` with some of its layers: the layers up to the last of those, or 0 for all, and its block columns.
fn within(code: &Code, whole: &Code) -> Option<(usize, Vec<usize>)> {
    if code.circulant_size() != whole.circulant_size() {
        return None;
    } else if code.fingerprint() == whole.fingerprint() {
        return Some((0, (0..code.block_columns()).collect()));
    }
    let numbers = code.layer_numbers().map_or_else(|| (0..code.layer_count() as u32).collect(), <[u32]>::to_vec);
    let shared = code.block_columns().checked_sub(code.layer_count())?;
    let columns: Vec<usize> = (0..shared).chain(numbers.iter().map(|&number| shared + number as usize)).collect();
    let moved = |c: &Circulant| Some(Circulant { column: *columns.get(c.column as usize)? as u32, ..*c });
    let is_there = |(layer, &number): (&[Circulant], &u32)| {
        whole.layers().nth(number as usize).is_some_and(|its| its.iter().copied().map(Some).eq(layer.iter().map(moved)))
    };
    let is_alike = whole.block_columns() == shared + whole.layer_count() && !code.is_form() && !whole.is_form();
    let is_part = is_alike && numbers.len() == code.layer_count() && code.layers().zip(&numbers).all(is_there);
    is_part.then_some((*numbers.last()? as usize + 1, columns))
}

impl DesignFamily {
    /// Where the frames of a design go in this core, if it has their code.
    pub fn place(&self, design: &Design) -> Option<Placing> {
        let fillers = AsCore::new(self.has_fillers()).held(&design.code, &design.known).len().try_into().ok()?;
        self.members().iter().enumerate().find_map(|(number, member)| {
            let (layers, columns) = within(design.code(), member.code())?;
            let choice = Choice { code: number as u8, layers: layers.try_into().ok()?, fillers };
            Some(Placing { choice, columns, all_columns: self.design(choice)?.code.block_columns() })
        })
    }

    /// The `scale` and the `llr-scale` for a receiver to start from, for one of the codes. A list has one design for all, whose
    /// phi tables or offset fix the steps for an LLR of 1. A factor fixes nothing, so each code then has its own default.
    pub fn input_scales(&self, code: usize) -> Result<[f64; 2]> {
        let design = &self.members()[code];
        if !self.has_choice() {
            return Ok([design.scale, design.llr_scale]);
        }
        let unscaled = Settings { scale: None, llr_scale: None, layer_order: None, ..design.settings() };
        let own = Design::new(design.code(), &unscaled)?;
        let unit_llr = Defaults::new(design.code(), &design.bit_map()?, design.channel, &design.stages).unit_llr;
        // Faint inputs want a smaller offset, as far as that leaves the messages room for an LLR of 7.
        let offset_llr = WEAK_OFFSET * (unit_llr / 4.0).sqrt().min(1.0);
        let steps = (design.offset / offset_llr).min(f64::from(design.msg.max()) / 7.0);
        let llr_scale = match design.phi {
            _ if design.channel.is_hard() || design.input_table.is_some() => {
                return Ok([design.scale, design.llr_scale]);
            }
            Some(_) => design.llr_scale,
            None if design.offset > 0.0 => steps / f64::from(1 << design.input_shift),
            None => return Ok([own.scale, own.llr_scale]),
        };
        Ok([llr_scale * unit_llr, llr_scale].map(|scale| (scale * 100.0).round() / 100.0))
    }

    /// The design of one of the codes on a link of its own, for making its frames. Those are the frames of `sim --as-core`.
    pub fn on_link(&self, code: usize, link: &Settings) -> Result<Design> {
        let own =
            Settings { layer_order: None, as_core: Some(AsCore::WithFillers), ..self.first().settings() }.beside(link);
        Design::new(self.members()[code].code(), &keys::over(link, &own)?)
    }
}
