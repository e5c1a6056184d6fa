//! One encoder: its codes and its options, checked, with the sums and the runs of each code.

mod peeling;
mod program;
mod ring;
mod runs;
mod sums;
mod tables;
mod timing;

#[cfg(test)]
mod tests;

pub(crate) use program::Method;

use super::hardware::largest_divisor;
use super::wrapper::stream_bits;
use crate::design::{Choice, Design, DesignFamily, HardwareOptions};
use crate::error::{Error, Result, ensure};
use program::Program;
use runs::{Kind, Run, Words, runs_of};

/// Without `lanes`, a code is folded onto at most this many.
const USUAL_LANES: usize = 384;
const USUAL_BEAT: usize = 32;
const WIDEST_BEAT: usize = 1024;

/// The weaver's tiles have the square of a piece's bits.
const WIDEST_WOVEN_PIECE: usize = 32;

/// The most runs of one code's stream.
const MOST_RUNS: usize = 1 << 16;

#[derive(Debug, Clone)]
struct Member {
    program: Program,
    words: Words,
    data: Vec<Run>,
    sent: Vec<Run>,
}

#[derive(Debug, Clone)]
pub(crate) struct Encoder {
    pub family: DesignFamily,
    pub options: HardwareOptions,
    members: Vec<Member>,
    pub(super) lanes: usize,
    pub(super) beat: usize,
    /// The width of the wrapper's data streams, if there is one.
    pub(super) stream_bits: Option<usize>,
    /// The most bits that are loaded or sent in a cycle.
    piece: usize,
}

impl Encoder {
    pub(super) fn new(family: &DesignFamily, options: &HardwareOptions) -> Result<Self> {
        let family = family.for_encoder()?;
        let stream_bits = stream_bits(options, options.beat.unwrap_or(USUAL_BEAT))?;
        let beat = options.beat.or(stream_bits).unwrap_or(USUAL_BEAT);
        ensure!((1..=WIDEST_BEAT).contains(&beat), "beat is {beat}, but must be from 1 to {WIDEST_BEAT}");
        ensure!(
            stream_bits.is_none_or(|bits| bits == beat),
            "`beat` is {beat}, but behind a `wrapper` an encoder's beat is that of its streams; give `stream-bits` alone"
        );
        let member = |(number, design): (usize, &Design)| {
            let member = Member::new(design, family.has_choice(), options.lanes);
            let member = member.and_then(|member| member.check_cuts(&family, number).map(|()| member));
            member.map_err(|error| Error::new(format!("{}: {error}", design.code.name())))
        };
        let mut members = family.members().iter().enumerate().map(member).collect::<Result<Vec<_>>>()?;
        let lanes = members.iter().map(|member| member.words.size).max().unwrap_or(1);
        let is_woven = members.iter().any(Member::is_woven);
        let piece = beat.min(lanes).min(if is_woven { WIDEST_WOVEN_PIECE } else { WIDEST_BEAT });
        members.iter_mut().for_each(|member| member.words.piece = piece);
        Ok(Self { family, options: options.clone(), members, lanes, beat, stream_bits, piece })
    }

    pub fn method(&self, code: usize) -> Method {
        self.members[code].program.method
    }

    /// The methods of all codes, in words.
    pub fn methods(&self) -> String {
        let mut methods: Vec<String> = self.members.iter().map(|member| member.program.method.to_string()).collect();
        methods.sort();
        methods.dedup();
        methods.join(" and ")
    }

    /// The bits of a frame with all its layers, on the way in and on the way out.
    pub(super) fn lengths(&self, code: usize) -> [usize; 2] {
        let Member { data, sent, .. } = &self.members[code];
        let data = data.iter().filter(|run| run.kind == Kind::Bits);
        [data.map(|run| run.bits.len()).sum(), sent.iter().map(|run| run.bits.len()).sum()]
    }

    fn most(&self, measure: impl Fn(&Member) -> usize) -> usize {
        self.members.iter().map(measure).max().unwrap_or(0)
    }
}

impl Member {
    fn new(design: &Design, has_choice: bool, lanes: Option<usize>) -> Result<Self> {
        let (code, map) = (design.code(), design.bit_map()?);
        ensure!(!map.information().is_empty(), "it has no information bits");
        let program = Program::new(code, &map)?;
        let whole = program.size;
        let most = lanes.unwrap_or(if code.turns() > 1 { code.circulant_size() } else { USUAL_LANES });
        let size = largest_divisor(whole, most);
        ensure!(
            size > 0 && (has_choice || lanes.is_none_or(|lanes| lanes == size)),
            "lanes is {most}, but must divide the circulant size, {whole}"
        );
        let woven = if program.method == Method::Accumulator { code.k()..code.n() } else { 0..0 };
        let mut sent = runs_of(map.order()[..map.order().len() - woven.len()].iter().copied());
        sent.extend((!woven.is_empty()).then_some(Run { bits: woven, kind: Kind::Interleaved }));
        // The solver reads whole block columns, so a word with no data is cleared first if its column has any.
        let mut has_data = vec![false; code.n() / size];
        map.information().iter().for_each(|&bit| has_data[bit as usize / size] = true);
        let is_read = |word: usize| has_data[word * size / whole * (whole / size)..][..whole / size].contains(&true);
        let empty = (0..has_data.len()).filter(|&word| !has_data[word] && is_read(word));
        let mut data: Vec<Run> =
            empty.map(|word| Run { bits: word * size..word * size + 1, kind: Kind::Zeros }).collect();
        data.extend(runs_of(map.information().iter().copied().map(Some)));
        let runs = sent.len().max(data.len());
        ensure!(runs <= MOST_RUNS, "a stream has {runs} runs of consecutive bits, and the most is {MOST_RUNS}");
        Ok(Self { program, words: Words { size, turns: whole / size, piece: 1 }, data, sent })
    }

    fn is_woven(&self) -> bool {
        self.program.method == Method::Accumulator
    }

    /// Refuses a code whose frames with fewer layers are not simply its whole ones cut short.
    fn check_cuts(&self, family: &DesignFamily, number: usize) -> Result<()> {
        let whole = family.members()[number].code();
        if family.least_layers(number) == whole.layer_count() {
            return Ok(());
        }
        let fewest = family.shape(Choice { layers: family.least_layers(number) as u8, ..Choice::whole(number) }).code;
        let is_cut = |run: &Run| run.kind == Kind::Bits && run.bits.start < fewest.n() && run.bits.end == whole.n();
        ensure!(
            self.program.size == whole.circulant_size()
                && self.sent.last().is_some_and(is_cut)
                && fewest.information_positions() == whole.information_positions(),
            "a frame may leave out layers, but their block columns are not the last parity bits that are sent; give `code`"
        );
        Ok(())
    }
}
