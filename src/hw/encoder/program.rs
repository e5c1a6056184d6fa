//! From a code to the sums that give its parity bits. docs/encoder.md explains the methods.

use super::peeling::Peeling;
use super::ring::{Poly, inverse};
use super::sums::{Sums, term};
use crate::channel::BitMap;
use crate::code::{Blocks, Circulant, Code};
use crate::error::{Error, Result};

/// The most steps of one code, and the most bits of its gap.
const MOST_STEPS: usize = 1 << 17;
const MOST_GAP: usize = 1 << 14;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    Accumulator,
    DualDiagonal,
    Substitution,
    ParityTables,
    Dense,
}

impl std::fmt::Display for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Accumulator => "an accumulator",
            Self::DualDiagonal => "a dual diagonal",
            Self::Substitution => "substitution alone",
            Self::ParityTables => "block-circulant parity tables",
            Self::Dense => "a dense table, one bit at a time",
        })
    }
}

#[derive(Debug, Clone)]
pub(super) struct Program {
    pub method: Method,
    /// The bits of a block column, and the block columns of a codeword.
    pub size: usize,
    pub columns: usize,
    pub sums: Sums,
}

/// Whether each check holds its own parity bit and the one before, and all parity bits are sent last and in order.
fn is_accumulator(code: &Code, map: &BitMap) -> bool {
    let k = code.k() as u32;
    let is_stair = |(bits, own): (&[u32], u32)| {
        let parity = || bits.iter().filter(|&&bit| bit >= k);
        parity().count() == if own == k { 1 } else { 2 } && parity().all(|&bit| bit == own || bit + 1 == own)
    };
    let parity: Vec<Option<u32>> = (k..code.n() as u32).map(Some).collect();
    code.m() == code.rank() && code.graph().checks().zip(k..).all(is_stair) && map.order().ends_with(&parity)
}

fn too_large(what: String) -> Error {
    Error::new(format!("its encoder would need {what}. The code has too little structure for one of a sensible size"))
}

impl Program {
    pub fn new(code: &Code, map: &BitMap) -> Result<Self> {
        let mut blocks = code.largest_blocks();
        let has_accumulator = blocks.is_interleaved && is_accumulator(code.plain(), map);
        if !has_accumulator && (blocks.is_interleaved || blocks.gap.is_some()) {
            blocks = code.plain().blocks();
        }
        let circulants = blocks.layers.iter().map(Vec::len).sum::<usize>();
        if circulants > MOST_STEPS {
            return Err(too_large(format!("over {circulants} steps for a frame, and the most is {MOST_STEPS}")));
        }
        let (size, columns) = (blocks.size, blocks.columns);
        let (mut information, mut has_data) = (vec![0; columns], vec![false; columns]);
        code.information_positions().iter().for_each(|&bit| information[bit as usize / size] += 1);
        map.information().iter().for_each(|&bit| has_data[bit as usize / size] = true);
        let is_parity = information.iter().map(|&count| count < size).collect();

        let sums = Sums::new(size, &has_data);
        let mut builder = Builder { code, map, blocks, is_parity, sums, homes: (0..columns).collect() };
        let method = if has_accumulator { builder.layer_sums() } else { builder.solve()? };
        match builder.sums.steps() {
            steps if steps > MOST_STEPS => {
                Err(too_large(format!("{steps} steps for a frame, and the most is {MOST_STEPS}")))
            }
            _ => Ok(Self { method, size, columns, sums: builder.sums }),
        }
    }
}

struct Builder<'a> {
    code: &'a Code,
    map: &'a BitMap,
    blocks: Blocks,
    /// Whether a block column has any parity bit.
    is_parity: Vec<bool>,
    sums: Sums,
    /// Where each block column of some codeword with the right information columns is.
    homes: Vec<usize>,
}

impl Builder<'_> {
    fn terms(&self, layer: usize, of_parity: bool) -> Vec<Circulant> {
        let terms = self.blocks.layers[layer].iter().filter(|c| self.is_parity[c.column as usize] == of_parity);
        terms.map(|c| term(self.homes[c.column as usize], c.shift)).collect()
    }

    fn parity_columns(&self) -> Vec<usize> {
        (0..self.blocks.columns).filter(|&column| self.is_parity[column]).collect()
    }

    /// Each layer's sum of information goes where its parity bits are. The sender accumulates them.
    fn layer_sums(&mut self) -> Method {
        for (layer, column) in self.parity_columns().into_iter().enumerate() {
            self.sums.set(column, self.terms(layer, false), false);
        }
        Method::Accumulator
    }

    fn solve(&mut self) -> Result<Method> {
        let size = self.blocks.size;
        let is_in_parity = |bit: &usize| self.is_parity[bit / size];
        let stray: Vec<usize> =
            self.code.information_positions().iter().map(|&bit| bit as usize).filter(is_in_parity).collect();
        if !stray.is_empty() {
            for column in self.parity_columns() {
                self.homes[column] = self.sums.scratch();
            }
        }
        let peeling = Peeling::new(&self.blocks, &self.is_parity);
        let mut information: Vec<_> = (0..self.blocks.layers.len()).map(|layer| self.terms(layer, false)).collect();
        let method = self.solve_gap(&peeling, &mut information)?;
        for &(layer, pivot) in &peeling.pivots {
            let own = self.homes[pivot.column as usize];
            let others = information[layer].iter().copied().chain(self.terms(layer, true));
            let others = others.filter(|other| other.column as usize != own);
            let turned = others.map(|c| Circulant { shift: (c.shift + size as u32 - pivot.shift) % size as u32, ..c });
            self.sums.set(own, turned.collect(), false);
        }
        if !stray.is_empty() {
            self.correct(&stray)?;
        }
        Ok(method)
    }

    /// `information` has the terms of each layer's information columns. Those that it adds up are replaced by their sum.
    fn solve_gap(&mut self, peeling: &Peeling, information: &mut [Vec<Circulant>]) -> Result<Method> {
        let (size, gap) = (self.blocks.size, &peeling.gap);
        let left_over = self.blocks.layers.len() - peeling.pivots.len();
        if gap.len().max(left_over) * size > MOST_GAP || gap.len() * gap.len() * size > 8 * MOST_STEPS {
            return Err(too_large(format!("a dense table of {} by {} bits", gap.len() * size, left_over * size)));
        }
        let equations = peeling.equations(&self.blocks, &self.is_parity);
        let matrix: Vec<Vec<Poly>> = equations.iter().map(|equation| equation.of_gap.clone()).collect();
        let mut products = vec![Vec::new(); gap.len()];
        if let Some(inverse) = inverse(&matrix, gap.len(), size) {
            let mut sides = vec![Vec::new(); equations.len()];
            for (layer, terms) in information.iter_mut().enumerate() {
                let factors: Vec<Poly> = equations.iter().map(|equation| equation.of_layers[layer].clone()).collect();
                if !factors.iter().all(Poly::is_zero) {
                    let sum = self.sums.add(std::mem::take(terms), false);
                    *terms = vec![term(sum, 0)];
                    self.sums.multiply(sum, &factors, &mut sides);
                }
            }
            for (number, side) in sides.into_iter().enumerate() {
                let (side, factors) = (self.sums.add(side, false), inverse.iter().map(|row| row[number].clone()));
                self.sums.multiply(side, &factors.collect::<Vec<_>>(), &mut products);
            }
        } else {
            // The turns of a codeword are codewords, so one for each block column of information gives all.
            for column in (0..self.blocks.columns).filter(|&column| !self.is_parity[column]) {
                let factors = self.generator_row(column * size, gap)?;
                self.sums.multiply(column, &factors, &mut products);
            }
        }
        for (&column, product) in gap.iter().zip(products) {
            self.sums.set(self.homes[column], product, false);
        }
        Ok(match &matrix[..] {
            _ if gap.is_empty() => Method::Substitution,
            _ if size == 1 => Method::Dense,
            [row] if row.len() == 1 && row[0].terms().len() == 1 => Method::DualDiagonal,
            _ => Method::ParityTables,
        })
    }

    /// Some block columns of the codeword that has only this information bit set.
    fn generator_row(&self, bit: usize, columns: &[usize]) -> Result<Vec<Poly>> {
        let alone: Vec<bool> = self.code.information_positions().iter().map(|&other| other as usize == bit).collect();
        let (word, size) = (self.code.encode(&alone)?, self.blocks.size);
        Ok(columns.iter().map(|column| Poly::giving(&word[column * size..][..size])).collect())
    }

    /// Where the rank is not full, some information bits stray into the block columns of parity. For each that came out wrong,
    /// this adds the codeword that has that bit alone.
    fn correct(&mut self, stray: &[usize]) -> Result<()> {
        let (size, columns) = (self.blocks.size, self.parity_columns());
        let mut results: Vec<Vec<Circulant>> =
            columns.iter().map(|&column| vec![term(self.homes[column], 0)]).collect();
        // A standard may settle that freedom by a rule of its own: a block column is inverted if a sum of columns is odd.
        for (column, others) in self.map.parity_rules() {
            let sum = others.iter().chain([&column]).map(|&other| term(self.homes[other], 0)).collect();
            let all_ones = |&other: &usize| Poly::of(0..if other == column { size as u32 } else { 0 });
            let sum = self.sums.add(sum, false);
            self.sums.multiply(sum, &columns.iter().map(all_ones).collect::<Vec<_>>(), &mut results);
        }
        for &bit in stray.iter().filter(|_| self.map.parity_rules().is_empty()) {
            let (column, place) = (bit / size, (bit % size) as u32);
            let is_wrong = self.sums.add(vec![term(column, place), term(self.homes[column], place)], true);
            let factors = self.generator_row(bit, &columns)?;
            self.sums.multiply(is_wrong, &factors, &mut results);
        }
        columns.into_iter().zip(results).for_each(|(column, result)| self.sums.set(column, result, false));
        Ok(())
    }
}
