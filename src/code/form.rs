//! A code in a quasi-cyclic form that renumbers its bits, or that lacks an edge.
//!
//! The circulants of a form work on *places*. Everything outside the decoder keeps the matrix's own numbers for the bits.

use super::layout::Layout;
use super::{Blocks, Code, Gap};
use crate::error::{Result, ensure};

/// The least circulant size for which a form is worth a mention.
const WORTHWHILE: usize = 8;

pub(super) struct Form {
    /// The matrix as it is read without a circulant size. The codewords are its own.
    pub plain: Code,
    /// The blocks before they are folded.
    pub blocks: Blocks,
    pub turns: usize,
    /// The bit in each place, and the place of each bit.
    pub bits: Vec<u32>,
    pub places: Vec<u32>,
}

impl Form {
    fn new(plain: &Code, blocks: Blocks, turns: usize) -> Self {
        let folded_place = |bit: usize| {
            let place = blocks.place_of(bit);
            let position = place % blocks.size;
            (place - position + position % turns * (blocks.size / turns) + position / turns) as u32
        };
        let places: Vec<u32> = (0..plain.n()).map(folded_place).collect();
        let mut bits = vec![0; places.len()];
        (0..).zip(&places).for_each(|(bit, &place)| bits[place as usize] = bit);
        Self { plain: plain.clone(), blocks, turns, bits, places }
    }
}

impl Code {
    /// The matrix in its form with circulants of `size`, if it has one.
    pub(super) fn in_form(&self, size: usize) -> Option<Self> {
        let blocks = match self.circulant_size() {
            1 => Blocks::hidden_in(self.graph(), size),
            own => Some(self.blocks()).filter(|blocks| own > size && own % size == 0 && blocks.has_several_diagonals()),
        };
        let turns = blocks.as_ref()?.size / size;
        Some(self.of_form(Form::new(self, blocks?, turns)))
    }

    /// A code of much the same blocks that has only a form: one that lacks the edge `slot`, or is interleaved, or both.
    pub(crate) fn hidden(&self, slot: Option<usize>, is_interleaved: bool, size: usize) -> Option<Self> {
        let mut blocks = Blocks { is_interleaved, ..self.blocks() };
        blocks.gap = slot.map(|slot| {
            let number = slot / blocks.size % self.circulants().len();
            let layer = (0..self.layer_count()).take_while(|&layer| self.layer_range(layer).end <= number).count();
            Gap { layer, circulant: self.circulants()[number], lane: slot % blocks.size }
        });
        let layout = Layout::from_checks(self.n(), blocks.checks().ok()?, None).ok()?;
        Layout { punctured: self.punctured().to_vec(), ..layout }.into_code(self.name()).ok()?.in_form(size)
    }

    /// The circulant size of a form, if the code has a large one and is not in it.
    pub(crate) fn hidden_circulant_size(&self) -> Option<usize> {
        let is_plain = self.circulant_size() == 1 && !self.is_form();
        is_plain.then(|| self.largest_blocks().size).filter(|&size| size >= WORTHWHILE)
    }

    /// Its blocks at their largest: before they are folded, or those that are hidden in a plain matrix.
    pub(crate) fn largest_blocks(&self) -> Blocks {
        let is_plain = self.circulant_size() == 1 && !self.is_form();
        is_plain.then(|| Blocks::hidden_in(self.as_given().graph(), 1)).flatten().unwrap_or_else(|| self.unfolded())
    }

    /// The code as a decoder with fewer lanes sees it. The checks of a layer must share no bit, so that it changes no
    /// result that they come in turns.
    pub(crate) fn on_lanes(&self, lanes: usize) -> Result<Self> {
        let (name, size) = (self.name(), self.circulant_size());
        if lanes == size {
            return Ok(self.clone());
        }
        ensure!(
            lanes > 0 && size.is_multiple_of(lanes),
            "lanes is {lanes}, but must divide the circulant size, {size}"
        );
        ensure!(
            !self.has_several_diagonals(),
            "lanes cannot fold {name}: a block has several diagonals, so the results would change. `circulant` {lanes} \
             gives the code in that form"
        );
        ensure!(self.turns() == 1, "lanes cannot fold {name} again: give `circulant` {lanes} alone");
        Ok(self.of_form(Form::new(self.plain(), self.blocks(), size / lanes)))
    }

    /// The values of a block column on a core's streams. That is the circulant size, but in a folded form of a code the
    /// size of its own blocks, such as 360 for DVB-S2.
    pub fn stream_column_size(&self) -> usize {
        self.circulant_size() * self.turns()
    }

    /// Whether the information bits fill the first block columns of a core's streams.
    pub(crate) fn has_information_columns(&self) -> bool {
        let (k, size) = (self.k(), self.stream_column_size());
        let leads = self.information_positions().last().is_some_and(|&last| last as usize + 1 == k);
        leads && k.is_multiple_of(size) && k / size <= self.unfolded().first_interleaved()
    }

    /// Values by bit, in the order of the places.
    pub(crate) fn by_place<T: Copy>(&self, values: &[T]) -> Vec<T> {
        (0..values.len()).map(|place| values[self.bit_at(place)]).collect()
    }

    /// The reverse.
    pub(crate) fn by_bit<T: Copy>(&self, values: &[T]) -> Vec<T> {
        (0..values.len()).map(|bit| values[self.place_of(bit)]).collect()
    }

    /// Values by bit, with every block column turned up by some lanes.
    pub(crate) fn turned<T: Copy>(&self, values: &[T], lanes: usize) -> Vec<T> {
        let mut places = self.by_place(values);
        places.chunks_mut(self.circulant_size()).for_each(|column| column.rotate_right(lanes));
        self.by_bit(&places)
    }

    /// The block column of a bit.
    pub(crate) fn column_of(&self, bit: usize) -> usize {
        self.place_of(bit) / self.circulant_size()
    }

    /// The block columns that hold any of these bits, in ascending order.
    pub(crate) fn columns_of(&self, bits: &[u32]) -> Vec<usize> {
        let mut columns: Vec<usize> = bits.iter().map(|&bit| self.column_of(bit as usize)).collect();
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// Whether each block column has all of its bits in the list, or none.
    pub(crate) fn are_whole_columns(&self, bits: &[u32]) -> bool {
        self.columns_of(bits).len() * self.circulant_size() == bits.len()
    }

    /// The bits of a block column, from position 0.
    pub(crate) fn bits_in(&self, column: usize) -> impl Iterator<Item = usize> {
        (column * self.circulant_size()..(column + 1) * self.circulant_size()).map(|place| self.bit_at(place))
    }

    /// The length of the runs of consecutive bits whose rotation keeps the code, its puncturing and its layers.
    pub(crate) fn period(&self) -> usize {
        if self.is_form() || self.punctured_columns().is_none() { 1 } else { self.circulant_size() }
    }
}
