//! A small table, looked up in every lane at once by byte shuffles.

use super::integer::Integer;
use fearless_simd::prelude::*;

/// One shuffle reaches only a short stretch of a table. So the table is a sum of pieces, each of which follows it over
/// one stretch and is constant on either side. Where the table is flat, it needs none.
pub(super) struct Table<S: Simd, T: Integer<S>> {
    /// The first stretch begins at 0.
    first: S::u8s,
    /// Where each later one begins, and the table's change from there on.
    later: Vec<(T::Vector, S::u8s)>,
}

impl<S: Simd, T: Integer<S>> Table<S, T> {
    /// The last index of a piece. AVX-512 shuffles a whole register, and the others 16 bytes.
    const LAST: usize = if S::u8s::LEN == 64 { 63 } else { 15 };

    /// The last entry holds for all later indices.
    pub fn new(simd: S, entries: &[u8]) -> Self {
        let entry = |index: usize| entries[index.min(entries.len() - 1)];
        let piece = |start: usize, base: u8| {
            S::u8s::from_fn(simd, |byte| entry(start + byte % (Self::LAST + 1)).wrapping_sub(base))
        };
        let (mut later, mut covered) = (Vec::new(), Self::LAST);
        while let Some(start) = (covered..entries.len()).find(|&index| entry(index) != entry(index + 1)) {
            later.push((T::splat(simd, start as i32), piece(start, entry(start))));
            covered = start + Self::LAST;
        }
        Self { first: piece(0, 0), later }
    }

    pub fn pieces(&self) -> usize {
        1 + self.later.len()
    }

    /// The indices are unsigned.
    #[inline(always)]
    pub fn get(&self, index: T::Vector) -> T::Vector {
        let mut bytes = Self::shuffle(self.first, index);
        for &(start, piece) in &self.later {
            bytes += Self::shuffle(piece, index.cast_unsigned().saturating_sub(start.cast_unsigned()).bitcast());
        }
        let value = T::Vector::from_bytes(bytes);
        if size_of::<T>() == 1 { value } else { value & T::splat(index.token(), 255) }
    }

    #[inline(always)]
    fn shuffle(piece: S::u8s, index: T::Vector) -> S::u8s {
        let last = T::splat(index.token(), Self::LAST as i32);
        let index: T::Vector = index.cast_unsigned().min(last.cast_unsigned()).bitcast();
        if Self::LAST == 63 {
            piece.swizzle_dyn(index.to_bytes())
        } else {
            piece.swizzle_dyn_within_blocks(index.to_bytes())
        }
    }
}
