//! Users' LLR files, one frame at a time.
//!
//! `recognize` looks at the start of a file and chooses a reader, and the readers guess nothing. What only the whole
//! file can show, such as that no value in it is negative, `tally` reports at the end.

mod input;
mod layout;
mod options;
mod recognize;
mod replay;
mod tally;

mod array;
mod raw;
mod text;
mod words;

#[cfg(test)]
mod tests;

pub(crate) use options::LlrOptions;

use crate::channel::{BitMap, Link};
use crate::code::Code;
use crate::design::{Design, Stage};
use crate::error::{Error, Result, ensure};
use crate::files::open;
use input::{Input, Scales};
use recognize::Expected;
use std::io::Read;
use std::path::{Path, PathBuf};

/// One format's reader.
trait Reader {
    /// The next frame, which has one of the [`Lengths`].
    fn frame(&mut self) -> Result<Option<Vec<f64>>>;

    /// An error about the place that was read last.
    fn blame(&self, cause: String) -> Error;
}

/// The numbers of values that a frame may have.
#[derive(Debug, Clone, Copy)]
struct Lengths {
    /// The length where the file does not show it.
    usual: usize,
    /// The same, or another that a line or an array's shape may show.
    other: usize,
    /// What a frame of that other length holds, and the flag that makes it the usual one.
    other_holds: &'static str,
    other_flag: Option<&'static str>,
    /// A third that they may show: all bits but the punctured ones, as rate recovery gives them.
    recovered: usize,
    /// Whether the lines of a text may be transmissions of different lengths, of which `other` is the first.
    are_uneven: bool,
}

impl Lengths {
    /// As `encode` prints them, frames have all bits unless the link does more than puncture.
    fn new(map: &BitMap, code: &Code, options: &LlrOptions) -> Self {
        let n = code.n();
        let (sent, transmissions) = (map.order().len(), map.transmissions());
        let one = transmissions[0];
        let are_uneven = !options.all_bits && transmissions.iter().any(|&length| length != one);
        let (usual, other, other_holds, other_flag) = match (options.sent_only, options.all_bits) {
            (false, true) if !map.is_plain() => (n, n, "", None),
            _ if are_uneven => (sent, one, "of the first transmission", None),
            _ if transmissions.len() > 1 => (one, sent, "of all transmissions", None),
            (true, _) => (sent, sent, "", None),
            _ if map.is_plain() => (n, sent, "without the punctured bits", Some("`sent-only`")),
            _ => (sent, n, "with the bits that are not sent", Some("`all-bits`")),
        };
        let may_be_recovered = transmissions.len() == 1 && !options.sent_only && !options.all_bits;
        let recovered = if may_be_recovered { n - code.punctured().len() } else { usual };
        Self { usual, other, recovered, other_holds, other_flag: other_flag.filter(|_| usual != other), are_uneven }
    }

    fn contains(self, length: usize) -> bool {
        [self.usual, self.other, self.recovered].contains(&length)
    }

    fn wrong(self, found: usize) -> String {
        let Self { usual, other, other_holds, .. } = self;
        let or_other = if other == usual { String::new() } else { format!(", or {other} {other_holds}") };
        format!("a frame of {found} values, but the code's frame length is {usual}{or_other}")
    }

    /// The advice for `count` values that do not make usual frames.
    fn hint(self, count: usize) -> String {
        let flag = self.other_flag.filter(|_| count > 0 && count.is_multiple_of(self.other));
        flag.map(|flag| format!("; that length fits, so give {flag}")).unwrap_or_default()
    }

    /// Why a plain run of `total` values cannot end where it does.
    fn unfinished(self, total: usize) -> String {
        format!("the file ends with {}{}", self.wrong(total % self.usual), self.hint(total))
    }
}

/// What the numbers of a file stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Real,
    Quantized,
    /// Hard decisions.
    Bits,
}

/// The frames of a design, from one file or from a file for each transmission.
pub(crate) struct LlrFile {
    inputs: Vec<Input>,
    map: BitMap,
    code: Code,
    scales: Scales,
    is_fixed_point: bool,
    /// The bits that are not sent, known ones among them, in ascending order.
    not_sent: Vec<u32>,
    /// Whether the file is a vector set's, and so holds the decoder's inputs just as they are.
    is_vector_set: bool,
}

impl LlrFile {
    /// Opens a file, or standard input for `-`, of frames for `design`.
    /// There may be a file for each transmission.
    pub fn open(paths: &[PathBuf], options: LlrOptions, design: &Design) -> Result<Self> {
        Self::new(paths.iter().map(|path| open(path)).collect::<Result<_>>()?, options, design)
    }

    fn new(sources: Vec<(Box<dyn Read>, PathBuf)>, mut options: LlrOptions, design: &Design) -> Result<Self> {
        ensure!(
            options.per_word.is_none() || options.input_layout.is_none_or(|layout| layout.values_per_word.is_none()),
            "give `per-word` or the word values-per-word of `input-layout`, and not both"
        );
        // A layout's sent inputs have the known bits too, and are never rate-matched.
        let sent_inputs = options.input_layout.is_some_and(|layout| layout.sent_inputs);
        let map = if sent_inputs { BitMap::new(design.code(), &Default::default())? } else { design.bit_map()? };
        options.sent_only |= sent_inputs;
        let files = sources.len();
        ensure!(
            files == 1 || (files == map.transmissions().len() && !options.all_bits),
            "several files are the transmissions of the same blocks, so {files} of them need as many `rv`, as in 0,2"
        );
        let is_in_set = |path: &Path| {
            (path.ends_with("llr.hex") || path.ends_with("inputs.txt"))
                && path.with_file_name("manifest.json").is_file()
        };
        let is_vector_set = files == 1 && is_in_set(&sources[0].1) && !options.sent_only;
        options.all_bits |= is_vector_set;
        let of_all = Lengths::new(&map, design.code(), &options);
        let of_one = |length| Lengths { usual: length, other: length, recovered: length, are_uneven: false, ..of_all };
        let (bits, lanes) = (design.word_bits(), design.code().circulant_size());
        let input = |((source, path), &length)| {
            let lengths = if files > 1 { of_one(length) } else { of_all };
            Input::new(source, path, Expected { lengths, bits, lanes, options: options.clone() })
        };
        let mut not_sent = [map.unsent(), map.known()].concat();
        not_sent.sort_unstable();
        Ok(Self {
            inputs: sources.into_iter().zip(map.transmissions()).map(input).collect::<Result<_>>()?,
            map,
            code: design.code().clone(),
            // A hard bit has the level that it has on the BSC.
            scales: Scales { quantizer: design.llr_quantizer(), hard_level: design.scale.max(1.0) },
            is_fixed_point: design.any(Stage::is_fixed_point),
            not_sent,
            is_vector_set,
        })
    }

    /// The next frame's `n` real LLRs, positive for bit 0. Quantized values are divided by the quantizer's scale.
    pub fn next_frame(&mut self) -> Result<Option<Vec<f64>>> {
        let Some(mut llr) = self.next_codeword()? else { return Ok(None) };
        let certain = Link::certain_llr(self.scales.quantizer);
        let known = if self.is_vector_set { &[] } else { self.map.known() };
        known.iter().for_each(|&bit| llr[bit as usize] = certain);
        Ok(Some(llr))
    }

    /// The LLRs of all bits, as they were given or as the transmissions add up to them.
    fn next_codeword(&mut self) -> Result<Option<Vec<f64>>> {
        let n = self.code.n();
        let sent = self.map.order().len();
        let transmissions = self.map.transmissions().len();
        let options = &self.inputs[0].expected.options;
        let (all_bits, may_be_whole) = (options.all_bits, transmissions == 1 && n != sent);
        // Most links send every bit once and in order, and then there is nothing to gather.
        let is_in_order = self.map.is_plain() && self.not_sent.is_empty();
        let is_whole = |length: usize| length == n && (all_bits || may_be_whole);
        let unsent = |length: usize| if is_whole(length) { &self.not_sent[..] } else { &[] };
        let (mut received, files) = (Vec::new(), self.inputs.len());
        for (turn, &length) in self.map.transmissions().iter().enumerate() {
            let input = &mut self.inputs[turn % files];
            match input.next(self.scales, unsent)? {
                Some(values) if is_whole(values.len()) => return Ok(Some(values)),
                Some(values) if is_in_order && values.len() == n => return Ok(Some(values)),
                Some(values) if values.len() == sent && turn == 0 => return Ok(Some(self.map.gather(&values))),
                Some(values) if values.len() == length => received.extend(values),
                Some(mut values) if transmissions == 1 => {
                    self.code.punctured().iter().for_each(|&bit| values.insert(bit as usize, 0.0));
                    return Ok(Some(values));
                }
                Some(values) if input.expected.lengths.are_uneven => {
                    return Err(input.blame(format!(
                        "{} values, but transmission {} has {length}",
                        values.len(),
                        turn + 1
                    )));
                }
                None if turn == 0 => break,
                _ => {
                    return Err(Error::in_file(
                        &input.path,
                        format!("a block lacks transmission {} of {transmissions}", turn + 1),
                    ));
                }
            }
        }
        if !received.is_empty() {
            return Ok(Some(self.map.gather(&received)));
        }
        for input in &mut self.inputs[1..] {
            if input.next(self.scales, unsent)?.is_some() {
                return Err(Error::in_file(&input.path, "it has more blocks than the first file"));
            }
        }
        Ok(None)
    }

    /// The next frame as the decoder's inputs. A quantized file keeps its most negative code.
    pub fn next_input(&mut self) -> Result<Option<Vec<i16>>> {
        let mut quantizer = self.scales.quantizer;
        quantizer.twos_complement |= self.inputs[0].meaning() == Meaning::Quantized;
        Ok(self.next_frame()?.map(|frame| frame.into_iter().map(|llr| quantizer.quantize(llr)).collect()))
    }

    /// Lines for the user, once the frames are read: how the files were understood, and what casts doubt on that.
    pub fn notes(&self) -> Vec<String> {
        self.inputs.iter().flat_map(|input| input.notes(self.is_fixed_point.then_some(self.scales))).collect()
    }
}
