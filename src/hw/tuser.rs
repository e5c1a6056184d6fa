//! The fields of `s_axis_tuser` and `m_axis_tuser`, for the RTL's package, the bench, the model and the vector files.

/// A field's name in Verilog, its lowest bit and its width.
#[derive(Clone, Copy)]
pub(super) struct Field(&'static str, u32, u32);

// On the way in. Only a core with a choice of codes has the last two.
pub(super) const LIMIT: Field = Field("USER_LIMIT", 0, 16);
pub(super) const FULL_RUN: Field = Field("USER_FULL_RUN", 16, 1);
pub(super) const SOFT: Field = Field("USER_SOFT", 17, 1);
pub(super) const CODE: Field = Field("USER_CODE", 18, 8);
pub(super) const LAYERS: Field = Field("USER_LAYERS", 26, 8);
// On the way out. Only such a core has the last.
pub(super) const ITERATIONS: Field = Field("USER_ITERATIONS", 0, 16);
pub(super) const SUCCESS: Field = Field("USER_SUCCESS", 16, 1);
pub(super) const MISFRAMED: Field = Field("USER_MISFRAMED", 17, 1);
pub(super) const UNKNOWN: Field = Field("USER_UNKNOWN", 18, 1);

impl Field {
    /// The bits of a word that ends with this field.
    pub fn end(self) -> u32 {
        self.1 + self.2
    }

    pub fn put(self, value: impl Into<u64>) -> u64 {
        value.into() << self.1
    }

    pub fn get(self, word: impl Into<u64>) -> u32 {
        (word.into() >> self.1 & ((1 << self.2) - 1)) as u32
    }
}

/// Verilog's constants: each field's lowest bit as `NAME` and its width as `NAME_BITS`, and the widths of the ports.
pub(super) fn constants(has_choice: bool) -> Vec<(String, usize)> {
    let (last_in, last_out) = if has_choice { (LAYERS, UNKNOWN) } else { (SOFT, MISFRAMED) };
    let ports = [("IN_USER", last_in), ("OUT_USER", last_out), ("ALL_IN_USER", LAYERS), ("ALL_OUT_USER", UNKNOWN)];
    let mut constants = ports.map(|(port, last)| (format!("{port}_BITS"), last.end() as usize)).to_vec();
    for Field(name, low, bits) in [LIMIT, FULL_RUN, SOFT, CODE, LAYERS, ITERATIONS, SUCCESS, MISFRAMED, UNKNOWN] {
        constants.extend([(name.to_owned(), low as usize), (format!("{name}_BITS"), bits as usize)]);
    }
    constants
}
