//! A parity-check matrix as layers of circulants.

use super::encoder::Encoder;
use super::form::Form;
use super::graph::Graph;
use super::limits::check_size;
use super::{Blocks, Circulant, Gap};
use crate::error::{Result, ensure};
use crate::files::hex_digits;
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
    gap: Option<Gap>,
    punctured: Vec<u32>,
    graph: Graph,
    encoders: Arc<Encoders>,
    form: Option<Arc<Form>>,
}

/// They work on the checks of [`Code::plain`].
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
        mut layers: Vec<Vec<Circulant>>,
        mut punctured: Vec<u32>,
    ) -> Result<Self> {
        ensure!(size > 0 && columns > 0 && layers.iter().any(|l| !l.is_empty()), "the matrix has no ones");
        let (n, ones) = (size.saturating_mul(columns), layers.iter().map(Vec::len).sum::<usize>());
        check_size(n, size.saturating_mul(layers.len()), size.saturating_mul(ones))?;
        for (row, layer) in layers.iter_mut().enumerate() {
            layer.sort_unstable();
            let inside = |c: &Circulant| (c.column as usize) < columns && (c.shift as usize) < size;
            ensure!(layer.iter().all(inside), "layer {row} has a column or a shift out of range");
            ensure!(layer.windows(2).all(|w| w[0] != w[1]), "layer {row} holds the same diagonal twice");
        }
        punctured.sort_unstable();
        punctured.dedup();
        ensure!(punctured.last().is_none_or(|&b| (b as usize) < n), "a punctured bit lies past the last bit");
        ensure!(punctured.len() < n, "every bit is punctured");
        let blocks = Blocks { size, columns, layers, gap: None, is_interleaved: false };
        let graph = Graph::expand(&blocks, |place| place);
        let smallest = Encoder::new(&graph)?;
        let ordered = if size > 1 { smallest.with_information_first(&graph) } else { None };
        let encoders = Arc::new(Encoders { smallest, ordered });
        let (name, (circulants, layer_starts)) = (name.to_owned(), joined(blocks.layers));
        let inner =
            Inner { name, size, columns, circulants, layer_starts, gap: None, punctured, graph, encoders, form: None };
        Ok(Self(Arc::new(inner), Arc::default()))
    }

    /// The same codewords, with other layers.
    fn with_blocks(&self, blocks: Blocks, form: Option<Arc<Form>>) -> Arc<Inner> {
        let graph = Graph::expand(&blocks, |place| form.as_ref().map_or(place, |form| form.bits[place] as usize));
        let (name, punctured, encoders) = (self.0.name.clone(), self.0.punctured.clone(), self.0.encoders.clone());
        let Blocks { size, columns, layers, gap, .. } = blocks;
        let (circulants, layer_starts) = joined(layers);
        Arc::new(Inner { name, size, columns, circulants, layer_starts, gap, punctured, graph, encoders, form })
    }

    pub(super) fn of_form(&self, form: Form) -> Self {
        let origin = Origin { notes: self.notes().to_vec(), ..Origin::default() };
        Self(self.with_blocks(form.blocks.folded(form.turns), Some(Arc::new(form))), Arc::new(origin))
    }

    /// The code as a decoder sees it that takes the first layers in this order, and then any others. Its layers,
    /// circulants and checks are numbered as they are taken. Its codewords and its fingerprint stay as they were.
    pub(crate) fn in_order(&self, first: &[u32]) -> Self {
        let given = self.as_given();
        if first.is_sorted() {
            return given.clone();
        }
        let order: Vec<u32> = first.iter().copied().chain(first.len() as u32..given.layer_count() as u32).collect();
        let mut blocks = given.blocks();
        blocks.layers = order.iter().map(|&layer| blocks.layers[layer as usize].clone()).collect();
        if let Some(gap) = &mut blocks.gap {
            gap.layer = order.iter().take_while(|&&layer| layer as usize != gap.layer).count();
        }
        let origin = Origin { rearranged: Some((given.clone(), order)), ..Origin::clone(&given.1) };
        Self(given.with_blocks(blocks, given.0.form.clone()), Arc::new(origin))
    }

    /// The matrix as it was read: in its own order, and in no form.
    pub(crate) fn plain(&self) -> &Self {
        self.0.form.as_ref().map_or(self.as_given(), |form| &form.plain)
    }

    /// Whether the code is in a quasi-cyclic form that renumbers its bits, or that lacks an edge.
    pub(crate) fn is_form(&self) -> bool {
        self.0.form.is_some()
    }

    /// How many of its layers one layer of [`Self::unfolded`] has become.
    pub(crate) fn turns(&self) -> usize {
        self.0.form.as_ref().map_or(1, |form| form.turns)
    }

    /// Its layers, in their order.
    pub(crate) fn blocks(&self) -> Blocks {
        let Inner { size, columns, gap, .. } = *self.0;
        let is_interleaved = self.0.form.as_ref().is_some_and(|form| form.turns == 1 && form.blocks.is_interleaved);
        Blocks { size, columns, layers: self.layers().map(<[_]>::to_vec).collect(), gap, is_interleaved }
    }

    /// Its blocks before they were folded, and before its layers were put in another order.
    pub(crate) fn unfolded(&self) -> Blocks {
        self.0.form.as_ref().map_or_else(|| self.as_given().blocks(), |form| form.blocks.clone())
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

    pub(crate) fn layer_numbers(&self) -> Option<&[u32]> {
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
        self.0.graph.edge_bits().len()
    }

    /// The lanes of all circulants, which is one more than the edges if one is missing.
    pub(crate) fn slots(&self) -> usize {
        self.0.size * self.0.circulants.len()
    }

    /// The missing edge, as `circulant * size + lane`.
    pub(crate) fn missing_slot(&self) -> Option<usize> {
        let Gap { layer, circulant, lane } = self.0.gap?;
        let number = self.layer_range(layer).find(|&number| self.0.circulants[number] == circulant)?;
        Some(number * self.0.size + lane)
    }

    /// The same, counted from the start of a layer, if it is in that layer.
    pub(crate) fn missing_in(&self, layer: usize) -> Option<usize> {
        self.0.gap.filter(|gap| gap.layer == layer)?;
        Some(self.missing_slot()? - self.0.layer_starts[layer] * self.0.size)
    }

    pub(crate) fn has_several_diagonals(&self) -> bool {
        self.layers().any(Circulant::share_a_block)
    }

    /// The most circulants in a layer.
    pub(crate) fn max_layer_degree(&self) -> usize {
        self.layers().map(<[_]>::len).max().unwrap_or(0)
    }

    /// Sets the inputs of the punctured bits to 0.
    pub(crate) fn erase_punctured(&self, input: &mut [i16]) {
        self.punctured().iter().for_each(|&bit| input[bit as usize] = 0);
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
        self.encoder().encode(self.plain().graph(), information, words);
    }

    /// Makes 64 random codewords at once, from `k` random words.
    pub(crate) fn draw_64(&self, random: impl FnMut() -> u64, words: &mut [u64]) {
        self.0.encoders.smallest.encode(self.plain().graph(), random, words);
    }

    pub(crate) fn sent_bits(&self) -> usize {
        self.n() - self.0.punctured.len()
    }

    /// The punctured block columns, unless some column is punctured in part.
    pub(crate) fn punctured_columns(&self) -> Option<Vec<usize>> {
        self.are_whole_columns(self.punctured()).then(|| self.columns_of(self.punctured()))
    }

    pub(crate) fn block_columns(&self) -> usize {
        self.0.columns
    }

    pub(crate) fn layer_count(&self) -> usize {
        self.0.layer_starts.len() - 1
    }

    /// All circulants: by layer, then column, then shift. In a form, those are the columns and shifts of its unfolded blocks.
    pub(crate) fn circulants(&self) -> &[Circulant] {
        &self.0.circulants
    }

    /// Where a layer's circulants stand in [`Self::circulants`].
    pub(crate) fn layer_range(&self, layer: usize) -> Range<usize> {
        self.0.layer_starts[layer]..self.0.layer_starts[layer + 1]
    }

    /// A layer's edges in the graph.
    pub(crate) fn edges_in(&self, layer: usize) -> Range<usize> {
        self.0.graph.edges_of_all(&(layer * self.0.size..(layer + 1) * self.0.size))
    }

    pub(crate) fn layers(&self) -> impl Iterator<Item = &[Circulant]> {
        (0..self.layer_count()).map(|layer| &self.0.circulants[self.layer_range(layer)])
    }

    /// The bit that `lane` of a circulant holds.
    pub(crate) fn bit(&self, circulant: Circulant, lane: usize) -> usize {
        self.bit_at(circulant.bit(self.0.size, lane))
    }

    /// The bit at `column * size + position`.
    pub(crate) fn bit_at(&self, place: usize) -> usize {
        self.0.form.as_ref().map_or(place, |form| form.bits[place] as usize)
    }

    /// The reverse.
    pub(crate) fn place_of(&self, bit: usize) -> usize {
        self.0.form.as_ref().map_or(bit, |form| form.places[bit] as usize)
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
        if let Some(form) = &self.0.form {
            let missing = self.as_given().missing_slot().map_or(0, |slot| slot + 1);
            digest.update(format!("{} {} {missing}", form.turns, form.blocks.is_interleaved));
        }
        hex_digits(&digest.finalize()[..8])
    }
}

/// The circulants of all layers, and where each layer starts and the last ends.
fn joined(layers: Vec<Vec<Circulant>>) -> (Vec<Circulant>, Vec<usize>) {
    let (mut circulants, mut starts) = (Vec::new(), vec![0]);
    for layer in layers {
        circulants.extend(layer);
        starts.push(circulants.len());
    }
    (circulants, starts)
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
