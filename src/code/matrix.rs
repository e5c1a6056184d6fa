//! A parity-check matrix as layers of circulants.

use super::Circulant;
use super::encoder::Encoder;
use super::graph::Graph;
use super::limits::check_size;
use crate::error::{Result, ensure};
use sha2::{Digest, Sha256};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A binary LDPC code: its parity-check matrix, and which bits are punctured. Cloning is cheap.
///
/// The matrix is held as layers (block rows) of circulants. A code with no quasi-cyclic structure has circulant size 1.
///
/// ```
/// let code = dmbp::Code::load("wifi:648:1/2")?;
/// assert_eq!((code.n(), code.k(), code.circulant_size()), (648, 324, 27));
/// let codeword = code.encode(&vec![true; code.k()])?;
/// assert!(code.is_codeword(&codeword));
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Clone)]
pub struct Code(Arc<Inner>, Arc<Origin>);

/// What is known of a code beside its matrix.
#[derive(Debug, Clone, Default)]
struct Origin {
    notes: Vec<String>,
    /// If it is a 5G code that lacks some layers before its last, the standard's number for each of its layers.
    layer_numbers: Option<Vec<u32>>,
    /// If the layers are in a decoder's order: the code as it was given, and the number that each layer has there.
    rearranged: Option<(Code, Vec<u32>)>,
}

struct Inner {
    name: String,
    size: usize,
    columns: usize,
    circulants: Vec<Circulant>,
    layer_starts: Vec<usize>,
    punctured: Vec<u32>,
    graph: Graph,
    encoders: Arc<Encoders>,
}

/// They work on the checks of the code as it was given.
struct Encoders {
    /// The codewords of a seed come from this one.
    smallest: Encoder,
    /// For a large quasi-cyclic code, another that keeps the information bits first, as the standards do.
    ordered: Option<Encoder>,
}

impl Code {
    /// Builds a code of `columns` block columns from circulants of side `size`. `punctured` lists bits, not blocks.
    pub(crate) fn new(
        name: &str,
        size: usize,
        columns: usize,
        layers: Vec<Vec<Circulant>>,
        mut punctured: Vec<u32>,
    ) -> Result<Self> {
        ensure!(size > 0 && columns > 0 && layers.iter().any(|l| !l.is_empty()), "the matrix has no ones");
        let (n, ones) = (size.saturating_mul(columns), layers.iter().map(Vec::len).sum::<usize>());
        check_size(n, size.saturating_mul(layers.len()), size.saturating_mul(ones))?;
        let mut circulants = Vec::new();
        let mut layer_starts = vec![0];
        for (row, mut layer) in layers.into_iter().enumerate() {
            layer.sort_unstable();
            let inside = |c: &Circulant| (c.column as usize) < columns && (c.shift as usize) < size;
            ensure!(layer.iter().all(inside), "layer {row} has a column or a shift out of range");
            ensure!(layer.windows(2).all(|w| w[0] != w[1]), "layer {row} holds the same diagonal twice");
            circulants.append(&mut layer);
            layer_starts.push(circulants.len());
        }
        punctured.sort_unstable();
        punctured.dedup();
        ensure!(punctured.last().is_none_or(|&b| (b as usize) < n), "a punctured bit lies past the last bit");
        ensure!(punctured.len() < n, "every bit is punctured");
        let graph = Graph::expand(size, n, layer_starts.windows(2).map(|w| &circulants[w[0]..w[1]]));
        let smallest = Encoder::new(&graph)?;
        let ordered = if size > 1 { smallest.with_information_first(&graph) } else { None };
        let (name, encoders) = (name.to_owned(), Arc::new(Encoders { smallest, ordered }));
        let inner = Inner { name, size, columns, circulants, layer_starts, punctured, graph, encoders };
        Ok(Self(Arc::new(inner), Arc::default()))
    }

    /// The code as a decoder sees it that takes the first layers in this order, and then any others. Its layers,
    /// circulants and checks are numbered as they are taken. Its codewords and its fingerprint stay as they were.
    pub(crate) fn in_order(&self, first: &[u32]) -> Self {
        let given = self.as_given();
        if first.is_sorted() {
            return given.clone();
        }
        let order: Vec<u32> = first.iter().copied().chain(first.len() as u32..given.layer_count() as u32).collect();
        let (mut circulants, mut layer_starts) = (Vec::new(), vec![0]);
        for &layer in &order {
            circulants.extend(&given.circulants()[given.layer_range(layer as usize)]);
            layer_starts.push(circulants.len());
        }
        let Inner { size, columns, .. } = *given.0;
        let graph = Graph::expand(size, given.n(), layer_starts.windows(2).map(|w| &circulants[w[0]..w[1]]));
        let (name, punctured, encoders) = (given.0.name.clone(), given.0.punctured.clone(), given.0.encoders.clone());
        let inner = Inner { name, size, columns, circulants, layer_starts, punctured, graph, encoders };
        Self(Arc::new(inner), Arc::new(Origin { rearranged: Some((given.clone(), order)), ..Origin::clone(&given.1) }))
    }

    /// The code with its layers in the matrix's own order.
    pub(crate) fn as_given(&self) -> &Self {
        self.1.rearranged.as_ref().map_or(self, |(given, _)| given)
    }

    /// The matrix's number for each layer, unless they are in its own order.
    pub(crate) fn layer_order(&self) -> Option<&[u32]> {
        self.1.rearranged.as_ref().map(|(_, order)| &order[..])
    }

    pub(super) fn with_notes(self, notes: Vec<String>) -> Self {
        Self(self.0, Arc::new(Origin { notes, ..Origin::clone(&self.1) }))
    }

    pub(super) fn with_layer_numbers(self, layer_numbers: Option<Vec<u32>>) -> Self {
        Self(self.0, Arc::new(Origin { layer_numbers, ..Origin::clone(&self.1) }))
    }

    pub(super) fn layer_numbers(&self) -> Option<&[u32]> {
        self.1.layer_numbers.as_deref()
    }

    fn encoder(&self) -> &Encoder {
        self.0.encoders.ordered.as_ref().unwrap_or(&self.0.encoders.smallest)
    }

    /// Lines for the user on how the code's file was read, where the file left room for doubt. One that begins with
    /// `warning` means that the file may well mean another code.
    pub fn notes(&self) -> &[String] {
        &self.1.notes
    }

    /// The built-in name or the file name that the code came from.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Bits in a codeword, punctured ones included.
    pub fn n(&self) -> usize {
        self.0.size * self.0.columns
    }

    /// Rows of the parity-check matrix, dependent ones included.
    pub fn m(&self) -> usize {
        self.0.size * self.layer_count()
    }

    /// Information bits: `n` less the rank.
    pub fn k(&self) -> usize {
        self.information_positions().len()
    }

    /// The rank of the parity-check matrix over GF(2).
    pub fn rank(&self) -> usize {
        self.n() - self.k()
    }

    /// Ones in the parity-check matrix.
    pub fn edges(&self) -> usize {
        self.0.size * self.0.circulants.len()
    }

    /// The side of a circulant, which is the number of lanes in the hardware.
    pub fn circulant_size(&self) -> usize {
        self.0.size
    }

    /// Information bits for each bit that is sent.
    pub fn rate(&self) -> f64 {
        self.k() as f64 / self.sent_bits() as f64
    }

    /// The bits that are not sent, in ascending order. Their decoder input is 0.
    pub fn punctured(&self) -> &[u32] {
        &self.0.punctured
    }

    /// Where the information bits stand in a codeword, in ascending order.
    pub fn information_positions(&self) -> &[u32] {
        self.encoder().information()
    }

    /// The codeword that carries `information` at the [information positions](Self::information_positions).
    ///
    /// # Errors
    /// If there are not `k` bits.
    pub fn encode(&self, information: &[bool]) -> Result<Vec<bool>> {
        ensure!(
            information.len() == self.k(),
            "{} information bits, but the code takes {}",
            information.len(),
            self.k()
        );
        let mut bits = information.iter();
        let mut words = vec![0; self.n()];
        self.encode_64(|| bits.next().map_or(0, |&b| u64::from(b)), &mut words);
        Ok(words.iter().map(|&w| w == 1).collect())
    }

    /// Whether `bits` has length `n` and satisfies every check.
    pub fn is_codeword(&self, bits: &[bool]) -> bool {
        bits.len() == self.n() && self.graph().checks().all(|c| !c.iter().fold(false, |p, &b| p ^ bits[b as usize]))
    }

    /// Encodes 64 frames at once, one in each bit of the words. `information` is called `k` times.
    pub(crate) fn encode_64(&self, information: impl FnMut() -> u64, words: &mut [u64]) {
        self.encoder().encode(self.as_given().graph(), information, words);
    }

    /// Makes 64 random codewords at once, from `k` random words.
    pub(crate) fn draw_64(&self, random: impl FnMut() -> u64, words: &mut [u64]) {
        self.0.encoders.smallest.encode(self.as_given().graph(), random, words);
    }

    pub(crate) fn sent_bits(&self) -> usize {
        self.n() - self.0.punctured.len()
    }

    /// The punctured block columns, unless some column is punctured in part.
    pub(crate) fn punctured_columns(&self) -> Option<Vec<usize>> {
        let size = self.0.size;
        let blocks = self.0.punctured.chunk_by(|a, b| *a as usize / size == *b as usize / size);
        blocks.map(|bits| (bits.len() == size).then_some(bits[0] as usize / size)).collect()
    }

    pub(crate) fn block_columns(&self) -> usize {
        self.0.columns
    }

    pub(crate) fn layer_count(&self) -> usize {
        self.0.layer_starts.len() - 1
    }

    /// All circulants: by layer, then column, then shift.
    pub(crate) fn circulants(&self) -> &[Circulant] {
        &self.0.circulants
    }

    /// Where a layer's circulants stand in [`Self::circulants`].
    pub(crate) fn layer_range(&self, layer: usize) -> Range<usize> {
        self.0.layer_starts[layer]..self.0.layer_starts[layer + 1]
    }

    pub(crate) fn layers(&self) -> impl Iterator<Item = &[Circulant]> {
        (0..self.layer_count()).map(|layer| &self.0.circulants[self.layer_range(layer)])
    }

    /// The bit that `lane` of a circulant holds.
    pub(crate) fn bit(&self, circulant: Circulant, lane: usize) -> usize {
        circulant.bit(self.0.size, lane)
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.0.graph
    }

    /// A digest of the layers and the puncturing, but not of the name.
    pub(crate) fn fingerprint(&self) -> String {
        let Inner { size, columns, layer_starts, circulants, punctured, .. } = &*self.as_given().0;
        let shape = [*size, *columns, self.layer_count()].into_iter().chain(layer_starts.iter().copied());
        let diagonals = circulants.iter().flat_map(|c| [c.column, c.shift]);
        let mut digest = Sha256::new();
        for word in shape.map(|w| w as u32).chain(diagonals).chain(punctured.iter().copied()) {
            digest.update(word.to_le_bytes());
        }
        digest.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

/// What defines the code, without the graph and the encoder that follow from it.
impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = |layer: &[Circulant]| layer.iter().map(|c| [c.column, c.shift]).collect::<Vec<_>>();
        f.debug_struct("Code")
            .field("name", &self.name())
            .field("circulant", &self.circulant_size())
            .field("columns", &self.block_columns())
            .field("layers", &format_args!("{:?}", self.layers().map(pairs).collect::<Vec<_>>()))
            .field("punctured", &format_args!("{:?}", self.punctured()))
            .finish()
    }
}
