//! The description of a code.

use crate::code::girth;
use crate::design::{Design, DesignId, Memory, Stage};
use crate::error::Result;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

#[derive(Debug, Serialize)]
pub(crate) struct CodeInfo {
    name: String,
    n: usize,
    m: usize,
    rank: usize,
    k: usize,
    edges: usize,
    circulant: usize,
    layers: usize,
    block_columns: usize,
    circulants: usize,
    sent: usize,
    rate: f64,
    /// How many bits have each degree.
    bit_degrees: BTreeMap<usize, usize>,
    check_degrees: BTreeMap<usize, usize>,
    girth: Option<usize>,
    girth_exact: bool,
    fingerprint: String,
    design: DesignId,
    state_bits: u64,
    state: Memory,
    min_sum_state_bits: u64,
    punctured: Vec<u32>,
    known: Vec<u32>,
    information_positions: Vec<u32>,
}

fn histogram(degrees: impl Iterator<Item = usize>) -> BTreeMap<usize, usize> {
    let mut counts = BTreeMap::new();
    for degree in degrees {
        *counts.entry(degree).or_default() += 1;
    }
    counts
}

/// An ascending list as in `0-47,100`.
pub(crate) fn ranges(bits: &[u32]) -> String {
    let run = |run: &[u32]| if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() };
    bits.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(",")
}

impl CodeInfo {
    pub fn new(design: &Design) -> Result<Self> {
        let code = design.code();
        let map = design.bit_map()?;
        let girth = girth(code);
        let memory = Memory::of(design);
        Ok(Self {
            name: code.name().to_owned(),
            n: code.n(),
            m: code.m(),
            rank: code.rank(),
            k: map.information().len(),
            edges: code.edges(),
            circulant: code.circulant_size(),
            layers: code.layer_count(),
            block_columns: code.block_columns(),
            circulants: code.circulants().len(),
            sent: map.order().len(),
            rate: map.rate(),
            bit_degrees: histogram(code.graph().bit_degrees()),
            check_degrees: histogram(code.graph().checks().map(<[u32]>::len)),
            girth: girth.length,
            girth_exact: girth.exact,
            fingerprint: code.fingerprint(),
            design: DesignId::new(design),
            state_bits: memory.total(),
            state: memory,
            min_sum_state_bits: Memory::new(design, Stage::MinSum).total(),
            punctured: map.unsent().to_vec(),
            known: map.known().to_vec(),
            information_positions: map.information().to_vec(),
        })
    }
}

impl fmt::Display for CodeInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            name, n, m, rank, k, edges, circulant, layers, block_columns, circulants, sent, rate, state, ..
        } = self;
        let degrees = |counts: &BTreeMap<usize, usize>| {
            counts.iter().map(|(d, count)| format!("{count} of degree {d}")).collect::<Vec<_>>().join(", ")
        };
        let positions = |bits: &[u32]| match ranges(bits) {
            list if list.is_empty() => "none".to_owned(),
            list if list.len() > 200 => {
                format!("{}... (--json lists all)", &list[..=list[..200].rfind(',').unwrap_or(0)])
            }
            list => list,
        };
        let girth = match (self.girth, self.girth_exact) {
            (Some(length), true) => length.to_string(),
            (Some(length), false) => format!("at most {length} (the search was cut short)"),
            (None, true) => "no cycles".to_owned(),
            (None, false) => "unknown (the search was cut short)".to_owned(),
        };
        writeln!(f, "code         {name} (fingerprint {})", self.fingerprint)?;
        writeln!(f, "size         N = {n}, M = {m}, rank {rank}, K = {k}, {edges} edges")?;
        writeln!(f, "rate         {rate:.4} = {k}/{sent}")?;
        writeln!(
            f,
            "structure    circulant size {circulant}: {layers} layers, {block_columns} block columns, \
             {circulants} circulants"
        )?;
        writeln!(f, "rotation     check k of a circulant holds bit k + shift")?;
        writeln!(f, "bits         {}", degrees(&self.bit_degrees))?;
        writeln!(f, "checks       {}", degrees(&self.check_degrees))?;
        writeln!(f, "girth        {girth}")?;
        writeln!(f, "information  {}", positions(&self.information_positions))?;
        writeln!(f, "punctured    {}", positions(&self.punctured))?;
        if !self.known.is_empty() {
            writeln!(f, "known        {}", positions(&self.known))?;
        }
        writeln!(f, "design       {}", self.design.label)?;
        let Memory { sums, edges, checks } = state;
        write!(f, "memory       {} bits: sums {sums}, edges {edges}, checks {checks} ", self.state_bits)?;
        write!(f, "(min-sum at these widths: {})", self.min_sum_state_bits)
    }
}
