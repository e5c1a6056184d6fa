//! One core: its codes and its options, checked, with the tables of its sequencer.

use super::Schedule;
use super::fold::{fold_bits, fold_code, has_several_diagonals};
use super::ops::Shape;
use super::stages::{WRITE_TO_READ, queued};
use super::steps::Steps;
use crate::code::Code;
use crate::decode::Datapath;
use crate::design::{Choice, Design, DesignFamily, FamilyRequest, HardwareOptions, Sequencer};
use crate::error::{Error, Result, ensure};
use crate::files::keys;
use std::ops::Range;

#[derive(Debug, Clone)]
pub(super) enum Plan {
    Fixed(Schedule),
    Queued(Steps),
}

/// The block columns of a code that the streams carry.
#[derive(Debug, Clone)]
pub(super) struct Streams {
    pub input: Range<usize>,
    /// How many go out, from column 0, unless all do.
    pub information: Option<usize>,
    /// The fewest layers that a frame may choose.
    pub least_layers: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Hardware {
    pub family: DesignFamily,
    pub options: HardwareOptions,
    pub(super) path: Datapath,
    /// The codes as the lanes see them, which is folded if `fold` is above 1.
    pub(super) codes: Vec<Code>,
    pub(super) streams: Vec<Streams>,
    pub(super) plan: Plan,
    pub(super) lanes: usize,
    /// The words of sums that a block column takes.
    pub(super) fold: usize,
    pub(super) beat: usize,
    pub(super) in_flight: usize,
}

/// A core as it is asked for.
#[derive(Debug, Clone, clap::Args)]
pub(crate) struct CoreRequest {
    #[command(flatten)]
    family: FamilyRequest,
    #[command(flatten)]
    options: HardwareOptions,
}

impl CoreRequest {
    pub fn resolve(&self) -> Result<Hardware> {
        let family = self.family.resolve()?;
        Hardware::new(&family, &self.options).map_err(|error| match &self.family.design.code.design {
            // The file is to blame if what is given is in order by itself.
            Some(path) if Hardware::with_only(&family, &self.options).is_ok() => Error::in_file(path, error),
            _ => error,
        })
    }
}

impl Hardware {
    /// The core of one code, with the options that were stored with it.
    pub fn of(design: &Design) -> Result<Self> {
        Self::new(&DesignFamily::single(design.clone()), &HardwareOptions::default())
    }

    /// The `given` options override those that were stored with the designs.
    pub fn new(family: &DesignFamily, given: &HardwareOptions) -> Result<Self> {
        Self::with_only(family, &keys::over(given, &family.first().background.hardware)?)
    }

    pub(super) fn with_only(family: &DesignFamily, options: &HardwareOptions) -> Result<Self> {
        let path = datapath_of(family.first())?;
        let size = family.most(Code::circulant_size);
        let (in_flight, beat) = (options.in_flight.unwrap_or(1), options.beat.unwrap_or(size));
        ensure!((1..=2).contains(&in_flight), "in-flight is {in_flight}, but must be 1 or 2");
        ensure!((1..=size).contains(&beat), "beat is {beat}, but must be from 1 to the circulant size, {size}");
        ensure!(options.lanes.is_none() || !family.has_choice(), "lanes folds a single code, and cannot go with codes");
        let needs_queue = in_flight == 2 || family.has_choice();
        ensure!(
            !needs_queue || options.sequencer != Some(Sequencer::Fixed),
            "the fixed sequencer takes one code and one frame in flight"
        );
        check_prefix(options.prefix())?;

        let (mut codes, mut streams) = (Vec::new(), Vec::new());
        for (number, Design { code, .. }) in family.members().iter().enumerate() {
            let blame =
                |error| if family.has_choice() { Error::new(format!("{}: {error}", code.name())) } else { error };
            streams.push(Streams::new(code, family.least_layers(number), options).map_err(blame)?);
            codes.push(fold_code(code, options.lanes.unwrap_or(code.circulant_size()))?);
        }
        let lanes = options.lanes.unwrap_or(size);
        let fold = size / lanes;
        let is_erased = |code: usize, word: usize| !streams[code].input.contains(&(word / fold));
        let plan = if needs_queue || options.sequencer == Some(Sequencer::Queued) {
            Plan::Queued(Steps::new(&codes, is_erased))
        } else {
            Plan::Fixed(Schedule::new(&codes[0], &path)?.erasing(|word| is_erased(0, word)))
        };
        let (family, options) = (family.clone(), options.clone());
        Ok(Self { family, options, path, codes, streams, plan, lanes, fold, beat, in_flight })
    }

    pub(super) fn design(&self) -> &Design {
        self.family.first()
    }

    /// The known bits, as the lanes see them.
    pub(super) fn known_bits(&self) -> Vec<u32> {
        fold_bits(&self.design().known, self.lanes * self.fold, self.lanes)
    }

    /// For each word of sums, whether each place holds a known bit. There are no words if no bit is known.
    pub(super) fn known_words(&self) -> Vec<Vec<bool>> {
        let mut words = Vec::new();
        for bit in self.known_bits() {
            words.resize(self.codes[0].block_columns(), vec![false; self.lanes]);
            words[bit as usize / self.lanes][bit as usize % self.lanes] = true;
        }
        words
    }

    /// The circulants of a code, as the lanes see it.
    pub fn circulants(&self, code: usize) -> usize {
        self.codes[code].circulants().len()
    }

    pub(super) fn is_queued(&self) -> bool {
        matches!(self.plan, Plan::Queued(_))
    }

    pub(super) fn has_several_diagonals(&self) -> bool {
        self.codes.iter().any(has_several_diagonals)
    }

    /// Whether sums are stored as their last layer saw them. Two diagonals of a block would need two such orders at once,
    /// and the fixed sequencer unloads the sums without the rotator.
    pub(super) fn has_one_rotator(&self) -> bool {
        self.is_queued() && !self.has_several_diagonals()
    }

    /// Whether the loader gathers a block column before it stores it.
    pub(super) fn gathers(&self) -> bool {
        self.beat != self.lanes || self.fold > 1
    }

    /// The largest value of a measure among the codes, as the lanes see them.
    pub(super) fn most(&self, measure: impl Fn(&Code) -> usize) -> usize {
        self.codes.iter().map(measure).max().unwrap_or(0)
    }

    /// The most circulants in a layer.
    fn degree(&self) -> usize {
        self.most(|code| code.graph().max_check_degree())
    }

    /// How many circulants can wait between their read and their write.
    pub(super) fn places(&self) -> usize {
        match &self.plan {
            Plan::Fixed(schedule) => schedule.places,
            // Writes leave at one a cycle, which is as fast as reads can come. So when a layer begins, those that wait
            // are at most one layer and the reads of the cycles between a layer's last read and its first write.
            Plan::Queued(_) => (2 * self.degree() + queued::CLOSE_TO_WRITE + WRITE_TO_READ).next_power_of_two(),
        }
    }

    /// What `dmbp_shape` gives.
    pub(super) fn shape(&self, choice: Choice) -> Shape {
        let (number, asked) = (usize::from(choice.code), usize::from(choice.layers));
        let all = self.family.members().get(number).map(|design| design.code.layer_count());
        let Some(all) = all.filter(|&all| asked == 0 || (self.streams[number].least_layers..=all).contains(&asked))
        else {
            return Shape { known: false, ..self.shape(Choice::default()) };
        };
        let (code, streams) = (&self.codes[number], &self.streams[number]);
        let cut = if asked == 0 { 0 } else { all - asked };
        let (first_step, first_shift) = match &self.plan {
            Plan::Fixed(_) => (0, 0),
            Plan::Queued(tables) => tables.starts[number],
        };
        Shape {
            known: true,
            size: code.circulant_size(),
            layers: code.layer_count() - cut,
            parts: (code.circulant_size() * self.fold).div_ceil(self.beat),
            first_in: streams.input.start,
            last_in: streams.input.end - 1 - cut,
            words_out: streams.information.map_or(code.block_columns() - cut, |columns| columns * self.fold),
            first_step,
            first_shift,
        }
    }
}

/// The arithmetic of a design that our RTL can compute.
pub(super) fn datapath_of(design: &Design) -> Result<Datapath> {
    design.require_our_dialect()?;
    Datapath::of(design)
}

fn check_prefix(prefix: &str) -> Result<()> {
    let is_word = prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    ensure!(
        is_word && prefix.starts_with(|c: char| c.is_ascii_alphabetic()) && prefix.len() <= 64,
        "prefix is {prefix:?}, but must be a letter and then at most 63 letters, digits and underscores"
    );
    Ok(())
}

impl Streams {
    fn new(code: &Code, least_layers: usize, options: &HardwareOptions) -> Result<Self> {
        let (columns, size) = (code.block_columns(), code.circulant_size());
        Schedule::check(code)?;
        let mut used = vec![false; columns - (code.layer_count() - least_layers)];
        for circulant in code.layers().take(least_layers).flatten() {
            used[circulant.column as usize] = true;
        }
        ensure!(
            !used.contains(&false),
            "the hardware needs every bit to be in a check, even with {least_layers} layers"
        );

        let mut input = 0..columns;
        if options.sent_only {
            let punctured = code.punctured_columns();
            let punctured =
                punctured.ok_or_else(|| Error::new("sent-only needs whole block columns to be punctured"))?;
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
        let leads = code.information_positions().iter().copied().eq(0..code.k() as u32);
        ensure!(
            !options.information_only || (leads && code.k() > 0 && code.k().is_multiple_of(size)),
            "information-only needs the information bits to fill the first block columns; `dmbp code info` shows where \
             they are"
        );
        Ok(Self { input, information: options.information_only.then_some(code.k() / size), least_layers })
    }
}
