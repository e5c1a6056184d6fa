//! What the generated files of a decoder and of an encoder share. They hold only numbers, and no text of the user's.

use super::rom::{Field, Rom};
use super::{Sizes, Template, localparams};
use crate::design::DesignFamily;
use crate::files::hex_digits;
use sha2::{Digest, Sha256};

/// A file's name and its text.
pub(in crate::hw) type File = (&'static str, String);

/// The core's codes, in words that hold nothing of the user's.
pub(in crate::hw) fn fingerprint(family: &DesignFamily) -> String {
    let all: Vec<String> = family.members().iter().map(|design| design.code.fingerprint()).collect();
    if !family.has_choice() {
        return format!("the code with the fingerprint {}", all[0]);
    }
    let digest = hex_digits(&Sha256::digest(all.join(","))[..8]);
    format!("the {} codes with the fingerprint {digest}", all.len())
}

/// Writes the files of one core.
pub(in crate::hw) struct Tables {
    pub sizes: Sizes,
    pub codes: String,
}

impl Tables {
    pub fn of(sizes: Sizes, family: &DesignFamily) -> Self {
        Self { sizes, codes: fingerprint(family) }
    }

    /// A field whose width is the parameter `width`.
    pub fn field(&self, name: &'static str, width: &str, value: usize) -> Field {
        (name, self.sizes.get(width), value)
    }

    /// The fewest and the most layers that a frame may name. No frame can name more than a byte holds.
    pub fn layer_limits(family: &DesignFamily, code: usize) -> Vec<Field> {
        let all = family.members()[code].code.layer_count();
        let (least, most) = if all > usize::from(u8::MAX) { (1, 0) } else { (family.least_layers(code), all) };
        vec![("least", 8, least), ("most", 8, most)]
    }

    /// `more` are declarations that follow the parameters.
    pub fn package(&self, template: Template, design: &str, more: &str) -> String {
        let mut parameters = localparams("  ", self.sizes.numbers.iter().cloned());
        for &(name, value) in &self.sizes.flags {
            parameters += &format!("  localparam logic {name} = 1'b{};\n", u8::from(value));
        }
        template.fill(&[("DESIGN", &design), ("CODES", &self.codes), ("PARAMETERS", &(parameters + more))])
    }

    fn rom<'r>(&'r self, file: &'r str, purpose: &'r str, address_bits: usize, words: &'r [Vec<Field>]) -> Rom<'r> {
        Rom { module: file.trim_end_matches(".sv"), purpose, codes: &self.codes, address_bits, words }
    }

    /// A table that gives its word in the same cycle. The width of its address is the parameter `address`.
    pub fn at_once(&self, file: &'static str, purpose: &str, address: &str, words: &[Vec<Field>]) -> File {
        (file, self.rom(file, purpose, self.sizes.get(address), words).at_once())
    }

    /// The same, with a word for each code's number.
    pub fn by_code(&self, file: &'static str, purpose: &str, words: &[Vec<Field>]) -> File {
        self.at_once(file, purpose, "USER_CODE_BITS", words)
    }

    /// A table that gives its word a cycle later, and goes to block RAM if it is large.
    pub fn clocked(&self, file: &'static str, purpose: &str, address: &str, words: &[Vec<Field>]) -> File {
        let rom = self.rom(file, purpose, self.sizes.get(address), words);
        (file, rom.clocked(self.sizes.get("BLOCK_RAM_WORDS"), self.sizes.get("BLOCK_RAM_BITS")))
    }
}
