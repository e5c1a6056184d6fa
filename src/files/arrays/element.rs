//! Numbers as machines store them.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Float,
    Signed,
    Unsigned,
}

/// The type of one stored number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Element {
    pub kind: Kind,
    pub bytes: usize,
    pub big_endian: bool,
}

impl Element {
    /// A little-endian type.
    pub const fn new(kind: Kind, bytes: usize) -> Self {
        Self { kind, bytes, big_endian: false }
    }

    pub fn value(self, bytes: &[u8]) -> f64 {
        let gather = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word = if self.big_endian { bytes.iter().fold(0, gather) } else { bytes.iter().rev().fold(0, gather) };
        let spare = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            (Kind::Float, 2) => half(word as u16),
            (Kind::Float, 4) => f32::from_bits(word as u32).into(),
            (Kind::Float, _) => f64::from_bits(word),
            (Kind::Signed, _) => ((word << spare).cast_signed() >> spare) as f64,
            (Kind::Unsigned, _) => word as f64,
        }
    }

    /// All of [`Self::values`] at once, which is several times faster for the usual types.
    pub fn to_vec(self, bytes: &[u8]) -> Vec<f64> {
        fn convert<const BYTES: usize, T: Into<f64>>(bytes: &[u8], read: impl Fn([u8; BYTES]) -> T) -> Vec<f64> {
            bytes.as_chunks().0.iter().map(|&value| read(value).into()).collect()
        }
        match (self.kind, self.bytes, self.big_endian) {
            (Kind::Float, 4, false) => convert(bytes, f32::from_le_bytes),
            (Kind::Float, 8, false) => convert(bytes, f64::from_le_bytes),
            (Kind::Signed, 1, _) => convert(bytes, i8::from_le_bytes),
            (Kind::Signed, 2, false) => convert(bytes, i16::from_le_bytes),
            (Kind::Signed, 4, false) => convert(bytes, i32::from_le_bytes),
            _ => self.values(bytes).collect(),
        }
    }

    pub fn values(self, bytes: &[u8]) -> impl Iterator<Item = f64> + Clone {
        bytes.chunks_exact(self.bytes).map(move |bytes| self.value(bytes))
    }
}

/// An IEEE number of 16 bits: a sign, 5 bits of exponent and 10 of fraction.
fn half(word: u16) -> f64 {
    let exponent = i32::from(word >> 10 & 31);
    let fraction = f64::from(word & 1023);
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if word >> 15 == 1 { -magnitude } else { magnitude }
}

/// Numbers that are kept as they were stored, since a matrix of bytes would grow eightfold as floats.
#[derive(Debug)]
pub(crate) struct Numbers {
    pub element: Element,
    pub bytes: Vec<u8>,
}

impl Numbers {
    pub fn of_floats(values: impl IntoIterator<Item = f64>) -> Self {
        Self { element: Element::new(Kind::Float, 8), bytes: values.into_iter().flat_map(f64::to_le_bytes).collect() }
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / self.element.bytes
    }

    pub fn get(&self, index: usize) -> f64 {
        self.element.value(&self.bytes[index * self.element.bytes..][..self.element.bytes])
    }

    pub fn iter(&self) -> impl Iterator<Item = f64> + Clone {
        self.element.values(&self.bytes)
    }
}
