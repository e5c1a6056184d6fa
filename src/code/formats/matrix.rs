//! What every reader gives: the ones of a matrix, or its circulants.

use super::Reading;
use crate::code::layout::Layout;
use crate::code::limits::check_size;
use crate::error::{Error, Result, ensure};

pub(super) enum Matrix {
    Ones(Ones),
    Circulants(Layout),
}

/// A matrix by the bits of each check, counted from 0.
pub(super) struct Ones {
    pub n: usize,
    pub checks: Vec<Vec<u32>>,
    pub punctured: Vec<u32>,
}

impl Ones {
    pub fn new(n: usize, checks: Vec<Vec<u32>>) -> Self {
        Self { n, checks, punctured: Vec::new() }
    }

    /// From the check and the bit of each one.
    pub fn at(m: usize, n: usize, places: impl Iterator<Item = (usize, usize)>) -> Result<Self> {
        check_size(n, m, 0)?;
        let mut checks = vec![Vec::new(); m];
        for (count, (check, bit)) in (1..).zip(places) {
            ensure!(
                check < m && bit < n,
                "row {check}, column {bit}, counted from 0, is outside the {m} by {n} matrix"
            );
            check_size(0, 0, count)?;
            checks[check].push(bit as u32);
        }
        for (check, bits) in checks.iter_mut().enumerate() {
            bits.sort_unstable();
            if let Some(pair) = bits.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(Error::new(format!("row {check}, column {}, counted from 0, stands twice", pair[0])));
            }
        }
        Ok(Self::new(n, checks))
    }

    /// A small parity-check matrix may be so too.
    pub fn is_half_full(&self) -> bool {
        let ones: usize = self.checks.iter().map(Vec::len).sum();
        self.n.min(self.checks.len()) >= 10 && 5 * ones > 2 * self.n * self.checks.len()
    }

    pub fn transposed(&self) -> Self {
        let mut checks = vec![Vec::new(); self.n];
        for (old_check, bits) in (0..).zip(&self.checks) {
            for &bit in bits {
                checks[bit as usize].push(old_check);
            }
        }
        Self::new(self.checks.len(), checks)
    }

    /// Refuses a table with more rows than columns, unless the user has said what that means.
    pub fn wide(self, reading: &Reading<'_>) -> Result<Self> {
        let rows = self.checks.len();
        let columns = self.n;
        if rows <= columns || reading.more_checks || reading.options.transpose {
            return Ok(self);
        }
        Err(reading.blame(format!(
            "more rows ({rows}) than columns ({columns}); if each row is a bit give `transpose`, and if each is a \
             check, `more-checks`"
        )))
    }
}
