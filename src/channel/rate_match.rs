//! Rate matching of a 5G code block: TS 38.212, 5.4.2.

use super::BlockSettings;
use crate::code::{Code, NrShape};
use crate::error::{Error, Result, ensure};

/// The most bits of one block, over all its transmissions.
const MAX_SENT: usize = 1 << 22;

/// For each base graph, the block columns of the circular buffer at its longest, and those at which the four
/// redundancy versions then start.
const BUFFER_COLUMNS: [usize; 2] = [66, 50];
const START_COLUMNS: [[usize; 4]; 2] = [[0, 17, 33, 56], [0, 13, 25, 43]];

/// The shape of a code that `flag` was given for.
pub(super) fn shape_for(flag: &str, code: &Code) -> Result<NrShape> {
    NrShape::of(code).ok_or_else(|| {
        Error::new(format!(
            "{flag} clashes with `code` {}, which is not a 5G code; for any other, use `shorten` and `puncture`",
            code.name()
        ))
    })
}

/// The bits that are sent in turn, by their places in the standard's whole codeword.
fn select(shape: &NrShape, settings: &BlockSettings, lengths: &[usize]) -> Result<Vec<usize>> {
    let lifting = shape.lifting;
    let modulation = settings.modulation();
    let versions = settings.versions();
    let k = shape.information_columns() * lifting;
    let skipped = 2 * lifting;
    let symbol_bits = modulation.bits();
    let longest = BUFFER_COLUMNS[shape.graph - 1] * lifting;
    let buffer = settings.buffer.map_or(longest, |length| length as usize);
    ensure!(
        (k - skipped + 1..=longest).contains(&buffer),
        "`buffer` {buffer} clashes with the `code`, whose buffer holds from {} to {longest} bits",
        k - skipped + 1
    );
    ensure!(!versions.is_empty() && versions.iter().all(|&version| version < 4), "rv must be from 0 to 3");

    let fillers = k.saturating_sub(settings.fillers.unwrap_or(0) as usize)..k;
    let mut sent = Vec::new();
    for (&version, &count) in versions.iter().zip(lengths) {
        let most = MAX_SENT / versions.len();
        ensure!((1..=most).contains(&count), "rate-match is {count}, but must be from 1 to {most}");
        ensure!(
            count.is_multiple_of(symbol_bits),
            "`rate-match` {count} clashes with `modulation` {modulation}, whose symbols have {symbol_bits} bits each"
        );
        let start = START_COLUMNS[shape.graph - 1][version as usize] * buffer / longest * lifting;
        let around = (start..).map(|place| skipped + place % buffer);
        let selected: Vec<usize> = around.filter(|bit| !fillers.contains(bit)).take(count).collect();
        // The interleaver writes a row for each bit of a symbol, and reads the columns.
        let symbols = count / symbol_bits;
        sent.extend((0..count).map(|place| selected[place % symbol_bits * symbols + place / symbol_bits]));
    }
    Ok(sent)
}

/// The bits of `code` that are sent in turn, in transmissions of these lengths.
pub(super) fn order(code: &Code, settings: &BlockSettings, lengths: &[usize]) -> Result<Vec<u32>> {
    let shape = shape_for("`rate-match`", code)?;
    let skipped = 2 * shape.lifting as u32;
    ensure!(
        code.punctured().iter().copied().eq(0..skipped),
        "`rate-match` clashes with this code's `puncture`, which for 5G is 0-{}",
        skipped - 1
    );
    let lacking = |bit: usize| {
        Error::new(format!(
            "`rate-match` {} sends bits of layer {}, which clashes with a `code` of {} layers without it; give \
             the whole code as nr:{}:{}, or a shorter `buffer`",
            Vec::from_iter(lengths.iter().map(usize::to_string)).join(","),
            shape.layer_of(bit).unwrap_or(0),
            code.layer_count(),
            shape.graph,
            shape.lifting
        ))
    };
    select(&shape, settings, lengths)?.into_iter().map(|bit| shape.place(bit).ok_or_else(|| lacking(bit))).collect()
}

/// The code that a receiver decodes. A layer none of whose parity bits is sent could only reply 0, so it is left out.
/// Without `gaps`, that holds only for those after the last that is sent.
pub(crate) fn layers_sent(code: &Code, settings: &BlockSettings, gaps: bool) -> Result<Code> {
    let Some(lengths) = settings.lengths()? else { return Ok(code.clone()) };
    order(code, settings, &lengths)?;
    let shape = shape_for("`rate-match`", code)?;
    let sent: std::collections::BTreeSet<u32> =
        select(&shape, settings, &lengths)?.into_iter().filter_map(|bit| shape.layer_of(bit)).collect();
    shape.keep_layers(code, |layer| if gaps { sent.contains(&layer) } else { Some(&layer) <= sent.last() })
}
