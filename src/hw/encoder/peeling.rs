//! The order in which the block columns of parity follow from one layer each.
//!
//! This is the method of Richardson and Urbanke, on blocks. The columns that must be known before the others follow are the
//! *gap*, and the layers that are left over determine them.

use super::ring::Poly;
use crate::code::{Blocks, Circulant};

pub(super) struct Peeling {
    pub gap: Vec<usize>,
    /// In order: a layer, and its circulant in the column that it gives.
    pub pivots: Vec<(usize, Circulant)>,
}

/// A layer that is left over, once the pivots' layers have been added to it so that it holds no parity but the gap's.
pub(super) struct Equation {
    /// What each layer has been multiplied by.
    pub of_layers: Vec<Poly>,
    pub of_gap: Vec<Poly>,
}

impl Peeling {
    pub fn new(blocks: &Blocks, is_parity: &[bool]) -> Self {
        let (mut is_open, mut layers_of) = (is_parity.to_vec(), vec![Vec::new(); blocks.columns]);
        let mut open_terms = vec![0; blocks.layers.len()];
        for (layer, circulants) in blocks.layers.iter().enumerate() {
            for column in circulants.iter().map(|c| c.column as usize).filter(|&column| is_open[column]) {
                layers_of[column].push(layer);
                open_terms[layer] += 1;
            }
        }
        let (mut gap, mut pivots) = (Vec::new(), Vec::new());
        // The first of the layers with the fewest open terms gives a column, or else has its first one put into the gap.
        while let Some(layer) = (0..open_terms.len()).filter(|&l| open_terms[l] > 0).min_by_key(|&l| open_terms[l]) {
            let Some(&term) = blocks.layers[layer].iter().find(|c| is_open[c.column as usize]) else { break };
            let column = term.column as usize;
            if open_terms[layer] == 1 {
                pivots.push((layer, term))
            } else {
                gap.push(column)
            }
            is_open[column] = false;
            layers_of[column].iter().for_each(|&layer| open_terms[layer] -= 1);
        }
        Self { gap, pivots }
    }

    /// The equations for the gap. A layer that only repeats others gives none.
    pub fn equations(&self, blocks: &Blocks, is_parity: &[bool]) -> Vec<Equation> {
        let (size, mut is_left) = (blocks.size as u32, vec![true; blocks.layers.len()]);
        self.pivots.iter().for_each(|&(layer, _)| is_left[layer] = false);
        let equation = |left: usize| {
            let mut of_layers = vec![Poly::default(); blocks.layers.len()];
            let mut of_columns = vec![Poly::default(); blocks.columns];
            let mut add = |layer: usize, factor: Poly, of_columns: &mut [Poly]| {
                for term in blocks.layers[layer].iter().filter(|c| is_parity[c.column as usize]) {
                    of_columns[term.column as usize].add_turned(&factor, term.shift, size);
                }
                of_layers[layer] = factor;
            };
            add(left, Poly::of([0]), &mut of_columns);
            for &(layer, pivot) in self.pivots.iter().rev() {
                let mut factor = Poly::default();
                factor.add_turned(&of_columns[pivot.column as usize], size - pivot.shift, size);
                if !factor.is_zero() {
                    add(layer, factor, &mut of_columns);
                }
            }
            Equation { of_layers, of_gap: self.gap.iter().map(|&column| of_columns[column].clone()).collect() }
        };
        let equations = (0..is_left.len()).filter(|&layer| is_left[layer]).map(equation);
        equations.filter(|equation| !equation.of_gap.iter().all(Poly::is_zero)).collect()
    }
}
