//! A list of sums of turned block columns, which is all that the encoder's solver computes.

use super::ring::Poly;
use crate::code::Circulant;
use std::collections::BTreeMap;

/// The most terms of a dense circulant that one step may stand for.
const WIDEST_WINDOW: u32 = 6;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Sum {
    /// The block column that it becomes. Those past the codeword's are scratch.
    pub target: usize,
    pub terms: Vec<Circulant>,
    /// Whether only its first bit is kept.
    pub picks: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Sums {
    pub list: Vec<Sum>,
    size: u32,
    /// For each block column that holds anything: 0 if that is data, or else the number of its sum, from 1.
    births: Vec<Option<usize>>,
}

pub(super) fn term(column: usize, shift: u32) -> Circulant {
    Circulant { column: column as u32, shift }
}

impl Sums {
    /// `has_data` has an entry for each block column of the codeword.
    pub fn new(size: usize, has_data: &[bool]) -> Self {
        Self { list: Vec::new(), size: size as u32, births: has_data.iter().map(|&has| has.then_some(0)).collect() }
    }

    /// The block columns in use.
    pub fn columns(&self) -> usize {
        self.births.len()
    }

    pub fn steps(&self) -> usize {
        self.list.iter().map(|sum| sum.terms.len()).sum()
    }

    /// A new block column. Until it is set, it counts as 0.
    pub fn scratch(&mut self) -> usize {
        self.births.push(None);
        self.births.len() - 1
    }

    pub fn set(&mut self, target: usize, mut terms: Vec<Circulant>, picks: bool) {
        // The newest columns go last, so that a step seldom waits for its source.
        terms.retain(|term| self.births[term.column as usize].is_some());
        terms.sort_by_key(|term| self.births[term.column as usize]);
        if terms.is_empty() {
            let other = (0..self.columns()).find(|&column| column != target && self.births[column].is_some());
            terms = vec![term(other.unwrap_or(0), 0); 2];
        }
        self.list.push(Sum { target, terms, picks });
        self.births[target] = Some(self.list.len());
    }

    /// A new block column with this sum.
    pub fn add(&mut self, terms: Vec<Circulant>, picks: bool) -> usize {
        let target = self.scratch();
        if terms.iter().any(|term| self.births[term.column as usize].is_some()) {
            self.set(target, terms, picks);
        }
        target
    }

    /// Adds to each list of terms the product of its factor with the block column `source`.
    ///
    /// Terms that lie close together are taken as one turn of a pattern, which is computed once for all products.
    pub fn multiply(&mut self, source: usize, factors: &[Poly], products: &mut [Vec<Circulant>]) {
        let steps = |width: &u32| {
            let mut patterns: Vec<u32> = factors.iter().flat_map(|poly| windows(poly, *width)).map(|w| w.0).collect();
            let windows = patterns.len();
            patterns.sort_unstable();
            patterns.dedup();
            windows + 3 * patterns.iter().filter(|&&pattern| pattern > 1).count()
        };
        let width = (1..=WIDEST_WINDOW).min_by_key(steps).unwrap_or(1);
        let mut columns = BTreeMap::from([(1, source)]);
        for (factor, product) in factors.iter().zip(products) {
            for (pattern, shift) in windows(factor, width) {
                product.push(term(self.pattern(pattern, &mut columns), shift));
            }
        }
    }

    /// The block column that holds the source times a pattern, whose bit `s` stands for the turn `s`.
    fn pattern(&mut self, pattern: u32, columns: &mut BTreeMap<u32, usize>) -> usize {
        if let Some(&column) = columns.get(&pattern) {
            return column;
        }
        let top = pattern.ilog2();
        let rest = self.pattern(pattern - (1 << top), columns);
        let column = self.add(vec![term(rest, 0), term(columns[&1], top % self.size)], false);
        columns.insert(pattern, column);
        column
    }
}

/// The terms in groups that span at most `width` turns, each as an odd pattern and the turn of its first.
fn windows(poly: &Poly, width: u32) -> Vec<(u32, u32)> {
    let mut windows = Vec::<(u32, u32)>::new();
    for &turn in poly.terms() {
        match windows.last_mut() {
            Some((pattern, first)) if turn - *first < width => *pattern |= 1 << (turn - *first),
            _ => windows.push((1, turn)),
        }
    }
    windows
}
