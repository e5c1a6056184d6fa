//! A matrix on its way to becoming a [`Code`], and the search for its quasi-cyclic structure.

use super::{Circulant, Code};
use crate::error::{Result, ensure};

#[derive(Debug, Clone)]
pub(super) struct Layout {
    pub size: usize,
    pub columns: usize,
    pub layers: Vec<Vec<Circulant>>,
    pub punctured: Vec<u32>,
}

impl Layout {
    /// From the bits of each check. The circulants have the given size, or else the largest that the matrix allows.
    pub fn from_checks(n: usize, mut checks: Vec<Vec<u32>>, size: Option<usize>) -> Result<Self> {
        for bits in &mut checks {
            bits.sort_unstable();
        }
        let fits =
            |size: &usize| n.is_multiple_of(*size) && checks.len().is_multiple_of(*size) && is_cyclic(&checks, *size);
        if let Some(size) = size {
            ensure!(size > 0 && fits(&size), "the matrix is not made of circulants of size {size}");
        }
        let size = size.or_else(|| (1..=n.min(checks.len())).rev().find(fits)).unwrap_or(1);
        let circulant = |&bit: &u32| Circulant { column: bit / size as u32, shift: bit % size as u32 };
        let layers = checks.iter().step_by(size).map(|bits| bits.iter().map(circulant).collect()).collect();
        Ok(Self { size, columns: n / size, layers, punctured: Vec::new() })
    }

    /// Rotates every circulant the other way.
    pub fn reverse_shifts(&mut self) {
        let size = self.size as u32;
        for c in self.layers.iter_mut().flatten() {
            c.shift = (size - c.shift) % size;
        }
    }

    pub fn into_code(self, name: &str) -> Result<Code> {
        Code::new(name, self.size, self.columns, self.layers, self.punctured)
    }
}

/// Whether, within each run of `size` checks, each is the one before with every block turned by one place.
fn is_cyclic(checks: &[Vec<u32>], size: usize) -> bool {
    let turned = |bit: u32| if (bit as usize + 1).is_multiple_of(size) { bit + 1 - size as u32 } else { bit + 1 };
    let follows = |pair: &[Vec<u32>]| {
        pair[0].len() == pair[1].len() && pair[0].iter().all(|&bit| pair[1].binary_search(&turned(bit)).is_ok())
    };
    checks.chunks(size).all(|layer| layer.windows(2).all(follows))
}
