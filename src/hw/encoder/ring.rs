//! Square circulants as polynomials, and the inverse of a matrix of them.

use bitvec::prelude::*;

/// A sum of turns. Each term `s` stands for the matrix whose row `k` has its 1 in column `(k + s) % size`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Poly(Vec<u32>);

impl Poly {
    /// Terms that come twice cancel.
    pub fn of(terms: impl IntoIterator<Item = u32>) -> Self {
        let mut terms: Vec<u32> = terms.into_iter().collect();
        terms.sort_unstable();
        Self(terms.chunk_by(u32::eq).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect())
    }

    /// The circulant that takes a block with only its first bit set to `block`.
    pub fn giving(block: &[bool]) -> Self {
        let size = block.len();
        Self::of((0..size).filter(|&place| block[place]).map(|place| ((size - place) % size) as u32))
    }

    /// In ascending order.
    pub fn terms(&self) -> &[u32] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds `other`, turned by `shift` more.
    pub fn add_turned(&mut self, other: &Self, shift: u32, size: u32) {
        *self = Self::of(self.0.iter().copied().chain(other.0.iter().map(|term| (term + shift) % size)));
    }
}

/// A matrix `W` of circulants, such that `W b` solves `A x = b` whenever anything does. There is one if `A` can be inverted,
/// or if the size is odd. In any other case it gives `None`.
pub(super) fn inverse(matrix: &[Vec<Poly>], columns: usize, size: usize) -> Option<Vec<Vec<Poly>>> {
    let (height, width) = (matrix.len() * size, columns * size);
    let solutions = solve_in_bits(matrix, width, size);
    let is_invertible = height == width && solutions.iter().all(Option::is_some);
    // Any turn of a generalized inverse is another, and so is the sum of an odd number of them. That of all is circulant.
    let places = match (is_invertible, size % 2) {
        (true, _) => 1,
        (false, 1) => size,
        _ => return None,
    };
    let block_row = |rows: &[Option<BitVec<u64>>]| {
        let mut terms = vec![vec![false; size]; matrix.len()];
        for (place, row) in rows.iter().enumerate().take(places) {
            for check in row.iter().flat_map(|row| row.iter_ones()) {
                terms[check / size][(check + size - place) % size] ^= true;
            }
        }
        terms.iter().map(|terms| Poly::of((0..size as u32).filter(|&term| terms[term as usize]))).collect()
    };
    Some(solutions.chunks(size).map(block_row).collect())
}

/// Gauss-Jordan elimination. For each unknown bit, the equations whose sum gives it, or `None` if it may be 0.
fn solve_in_bits(matrix: &[Vec<Poly>], width: usize, size: usize) -> Vec<Option<BitVec<u64>>> {
    let (height, split) = (matrix.len() * size, width.div_ceil(64));
    let mut rows = vec![vec![0u64; split + height.div_ceil(64)]; height];
    for (number, row) in rows.iter_mut().enumerate() {
        let bits = row.view_bits_mut::<Lsb0>();
        for (column, poly) in matrix[number / size].iter().enumerate() {
            poly.terms().iter().for_each(|&term| bits.set(column * size + (number + term as usize) % size, true));
        }
        bits.set(64 * split + number, true);
    }
    let mut pivots = vec![None; width];
    for number in 0..height {
        let source = rows[number].clone();
        let Some(pivot) = source[..split].view_bits::<Lsb0>().first_one() else { continue };
        for (other, row) in rows.iter_mut().enumerate() {
            if other != number && row[pivot / 64] >> (pivot % 64) & 1 == 1 {
                row.iter_mut().zip(&source).skip(pivot / 64).for_each(|(word, source)| *word ^= source);
            }
        }
        pivots[pivot] = Some(number);
    }
    pivots.into_iter().map(|number| Some(BitVec::from_slice(&rows[number?][split..]))).collect()
}
