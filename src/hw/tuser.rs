//! The fields of `s_axis_tuser` and `m_axis_tuser`, and of the wrapper's control and status words. The RTL's package, the
//! bench, the model, the vector files and the datasheet all take them from here.

use crate::design::DesignFamily;

/// A field's name in Verilog, its lowest bit and its width.
#[derive(Clone, Copy)]
pub(super) struct Field(pub &'static str, pub u32, pub u32);

// On the way in. Only a core with a choice of codes has the last three, and the last only if it takes fillers.
pub(super) const LIMIT: Field = Field("USER_LIMIT", 0, 16);
pub(super) const FULL_RUN: Field = Field("USER_FULL_RUN", 16, 1);
pub(super) const SOFT: Field = Field("USER_SOFT", 17, 1);
pub(super) const CODE: Field = Field("USER_CODE", 18, 8);
pub(super) const LAYERS: Field = Field("USER_LAYERS", 26, 8);
pub(super) const FILLERS: Field = Field("USER_FILLERS", 34, 16);
// On the way out. Only such a core has the last.
pub(super) const ITERATIONS: Field = Field("USER_ITERATIONS", 0, 16);
pub(super) const SUCCESS: Field = Field("USER_SUCCESS", 16, 1);
pub(super) const MISFRAMED: Field = Field("USER_MISFRAMED", 17, 1);
pub(super) const UNKNOWN: Field = Field("USER_UNKNOWN", 18, 1);

pub(super) const CONTROL_BITS: usize = 64;
pub(super) const STATUS_BITS: usize = 32;

/// The cores that use a field.
#[derive(Clone, Copy)]
enum Users {
    All,
    Decoders,
    Lists,
    Fillers,
}

/// A field of `tuser` unless it is the id, its place in the wrapper's word, who uses it, and what it means.
type Entry = (Option<Field>, Field, Users, &'static str);

const ENTRIES: [Entry; 12] = [
    (None, Field("CONTROL_ID", 0, 8), Users::All, "the frame's id"),
    (Some(LIMIT), Field("CONTROL_LIMIT", 32, 16), Users::Decoders, "the iteration limit, or 0 for the design's"),
    (Some(FULL_RUN), Field("CONTROL_FULL_RUN", 24, 1), Users::Decoders, "run to the limit, with no early stop"),
    (Some(SOFT), Field("CONTROL_SOFT", 25, 1), Users::Decoders, "give the sums, and not the bits"),
    (Some(CODE), Field("CONTROL_CODE", 8, 8), Users::Lists, "the code's number"),
    (Some(LAYERS), Field("CONTROL_LAYERS", 16, 8), Users::Lists, "how many of its layers, or 0 for all"),
    (
        Some(FILLERS),
        Field("CONTROL_FILLERS", 48, 16),
        Users::Fillers,
        "how many of its last information bits are known",
    ),
    (None, Field("STATUS_ID", 0, 8), Users::All, "the frame's id"),
    (Some(ITERATIONS), Field("STATUS_ITERATIONS", 16, 16), Users::Decoders, "the iterations that it took"),
    (Some(SUCCESS), Field("STATUS_SUCCESS", 8, 1), Users::Decoders, "every check holds"),
    (Some(MISFRAMED), Field("STATUS_MISFRAMED", 9, 1), Users::All, "it had the wrong length, and its output is all 0"),
    (
        Some(UNKNOWN),
        Field("STATUS_UNKNOWN", 10, 1),
        Users::Lists,
        "the core lacks what it asked for, and its output is all 0",
    ),
];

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

    /// Its lowest bit as `NAME`, and its width as `NAME_BITS`.
    pub fn constants(self) -> [(String, usize); 2] {
        [(self.0.to_owned(), self.1 as usize), (format!("{}_BITS", self.0), self.2 as usize)]
    }
}

/// The widths of `s_axis_tuser` and of `m_axis_tuser`.
pub(super) fn widths(family: &DesignFamily) -> [usize; 2] {
    let last = match (family.has_choice(), family.has_fillers()) {
        (false, _) => [SOFT, MISFRAMED],
        (true, false) => [LAYERS, UNKNOWN],
        (true, true) => [FILLERS, UNKNOWN],
    };
    last.map(|field| field.end() as usize)
}

/// Verilog's constants: the widths of the ports, and every field.
pub(super) fn constants(family: &DesignFamily, is_wrapped: bool) -> Vec<(String, usize)> {
    let [given, reported] = widths(family);
    let mut widths = vec![
        ("IN_USER_BITS", given),
        ("OUT_USER_BITS", reported),
        ("ALL_IN_USER_BITS", FILLERS.end() as usize),
        ("ALL_OUT_USER_BITS", UNKNOWN.end() as usize),
    ];
    let mut fields: Vec<Field> = ENTRIES.iter().filter_map(|entry| entry.0).collect();
    if is_wrapped {
        widths.extend([("CONTROL_BITS", CONTROL_BITS), ("STATUS_BITS", STATUS_BITS)]);
        fields.extend(ENTRIES.map(|entry| entry.1));
    }
    let widths = widths.into_iter().map(|(name, bits)| (name.to_owned(), bits));
    widths.chain(fields.into_iter().flat_map(Field::constants)).collect()
}

/// The fields that the user of a core drives or reads, each with its port and its meaning.
pub(super) fn in_use(family: &DesignFamily, is_wrapped: bool) -> Vec<(&'static str, Field, &'static str)> {
    let entry = |(bare, wrapped, users, meaning): Entry| {
        let is_used = match users {
            Users::All => true,
            Users::Decoders => !family.is_encoder(),
            Users::Lists => family.has_choice(),
            Users::Fillers => family.has_fillers(),
        };
        let ports =
            if is_wrapped { ["s_axis_ctrl_tdata", "m_axis_status_tdata"] } else { ["s_axis_tuser", "m_axis_tuser"] };
        let field = if is_wrapped { Some(wrapped) } else { bare }.filter(|_| is_used)?;
        Some((ports[usize::from(wrapped.0.starts_with("STATUS"))], field, meaning))
    };
    ENTRIES.into_iter().filter_map(entry).collect()
}
