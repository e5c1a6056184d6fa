//! How the frames of a code lie on a core's streams.

use super::Schedule;
use super::wrapper::stream_bits;
use crate::code::Code;
use crate::design::HardwareOptions;
use crate::error::{Error, Result, ensure};
use std::ops::Range;

/// The widest beat that a transposer takes.
const MOST_BANKS: usize = 32;

/// From this many lanes on, transposers need beats of 8 values to keep up with about ten iterations.
const WIDE_LANES: usize = 90;

/// The streams carry the block columns that a code had before it was folded, with the bits in their own order.
#[derive(Debug, Clone)]
pub(super) struct Streams {
    /// The values of such a block column, and the words of sums that it takes.
    pub size: usize,
    pub turns: usize,
    pub columns: usize,
    /// The block columns that come in.
    pub input: Range<usize>,
    /// How many go out, from column 0, unless all do.
    pub information: Option<usize>,
    /// The block columns from here on must be transposed together. It is the last one if none are interleaved.
    pub first_interleaved: usize,
    /// The fewest layers that a frame may choose.
    pub least_layers: usize,
}

impl Streams {
    /// `folded` is `code` as the lanes see it.
    pub fn new(code: &Code, folded: &Code, least_layers: usize, options: &HardwareOptions) -> Result<Self> {
        Schedule::check(code)?;
        let mut used = vec![false; code.block_columns() - (code.layer_count() - least_layers)];
        for circulant in code.layers().take(least_layers).flatten() {
            used[circulant.column as usize] = true;
        }
        ensure!(
            !used.contains(&false),
            "the hardware needs every bit to be in a check, even with {least_layers} layers"
        );

        let blocks = folded.unfolded();
        let (size, columns) = (blocks.size, blocks.columns);
        let first_interleaved = blocks.first_interleaved().min(columns - 1);
        let is_interleaved = first_interleaved + 1 < columns;
        let mut input = 0..columns;
        if options.sent_only {
            let mut punctured: Vec<usize> = code.punctured().iter().map(|&bit| bit as usize / size).collect();
            punctured.dedup();
            ensure!(
                punctured.len() * size == code.punctured().len(),
                "sent-only needs whole block columns to be punctured"
            );
            ensure!(
                !is_interleaved || punctured.iter().all(|&column| column < first_interleaved),
                "sent-only cannot leave out interleaved parity bits"
            );
            let sent: Vec<usize> = input.filter(|column| !punctured.contains(column)).collect();
            input = sent[0]..sent[sent.len() - 1] + 1;
            ensure!(
                sent.len() == input.len(),
                "sent-only needs the punctured block columns to be the first or the last"
            );
            ensure!(
                least_layers == code.layer_count() || (input.end == columns && input.start < used.len()),
                "sent-only cannot leave out a block column that a frame may leave out with its layer"
            );
        }
        ensure!(
            !options.information_only || code.has_information_columns(),
            "information-only needs the information bits to fill the first block columns; `dmbp code info` shows where \
             they are"
        );
        let information = options.information_only.then_some(code.k() / size);
        Ok(Self { size, turns: folded.turns(), columns, input, information, first_interleaved, least_layers })
    }

    pub fn is_interleaved(&self) -> bool {
        self.first_interleaved + 1 < self.columns
    }

    /// The words of the largest group that is transposed among the block columns before `end`.
    pub fn span(&self, end: usize) -> usize {
        self.turns * end.saturating_sub(self.first_interleaved).max(1)
    }
}

/// The values in a beat, and whether they pass through transposers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Beats {
    pub values: usize,
    pub is_banked: bool,
    /// The width of the wrapper's data streams, if there is one.
    pub stream_bits: Option<usize>,
}

impl Beats {
    /// Registers serve where every block column takes the same words, one column after another. A folded form of a code
    /// gets transposers too unless its beat rules them out, since they are smaller.
    pub fn new(
        streams: &[Streams],
        has_choice: bool,
        code: &Code,
        lanes: usize,
        options: &HardwareOptions,
    ) -> Result<Self> {
        let size = streams.iter().map(|streams| streams.size).max().unwrap_or(1);
        let needs_banks = streams.iter().any(|streams| streams.is_interleaved() || (has_choice && streams.turns > 1));
        let fits = |beat: &usize| streams.iter().all(|streams| !streams.is_interleaved() || streams.size % beat == 0);
        let banked: Vec<usize> =
            (0..=MOST_BANKS.ilog2()).map(|log| 1 << log).filter(|&beat| beat <= size).filter(fits).collect();
        let wants_banks = needs_banks || code.turns() > 1;
        let enough = if lanes < WIDE_LANES { 4 } else { 8 };
        let stream_bits = stream_bits(options, options.beat.unwrap_or(enough).saturating_mul(8))?;
        let bytes = stream_bits.map_or(usize::MAX, |bits| bits / 8);
        let usual = banked.iter().copied().rfind(|&beat| beat <= enough.min(bytes));
        let values = options.beat.or(usual.filter(|_| wants_banks)).unwrap_or(size.min(bytes));
        ensure!(values <= bytes, "beat is {values}, but the wrapper's streams have only {bytes} bytes");
        if needs_banks && !banked.contains(&values) {
            let choices = banked.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
            return Err(Error::new(format!(
                "beat is {values}, but the transposers of this core take one of {choices}"
            )));
        }
        ensure!((1..=size).contains(&values), "beat is {values}, but must be from 1 to the circulant size, {size}");
        Ok(Self { values, is_banked: wants_banks && banked.contains(&values), stream_bits })
    }
}
