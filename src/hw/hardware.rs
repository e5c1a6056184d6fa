//! One decoder: its codes and its options, checked, with the tables of its sequencer.

use super::Schedule;
use super::ops::Shape;
use super::rtl::address_bits;
use super::stages::{WRITE_TO_READ, queued};
use super::steps::Steps;
use super::streams::{Beats, Streams};
use crate::code::Code;
use crate::decode::Datapath;
use crate::design::{Choice, Design, DesignFamily, HardwareOptions, Sequencer};
use crate::error::{Error, Result, ensure};

#[derive(Debug, Clone)]
pub(super) enum Plan {
    Fixed(Schedule),
    Queued(Steps),
}

#[derive(Debug, Clone)]
pub(crate) struct Hardware {
    pub family: DesignFamily,
    pub options: HardwareOptions,
    pub(super) path: Datapath,
    /// The codes as the lanes see them, which may be folded.
    pub(super) codes: Vec<Code>,
    pub(super) streams: Vec<Streams>,
    pub(super) plan: Plan,
    pub(super) lanes: usize,
    /// The most words of sums that a block column takes.
    pub(super) fold: usize,
    pub(super) beat: usize,
    /// Whether the beats pass through transposers.
    pub(super) is_banked: bool,
    /// The width of the wrapper's data streams, if there is one.
    pub(super) stream_bits: Option<usize>,
    /// The lane in which any code lacks an edge.
    pub(super) gap_lane: usize,
    pub(super) in_flight: usize,
}

impl Hardware {
    /// The core of one code, with the options that were stored with it.
    pub fn of(design: &Design) -> Result<Self> {
        let options = HardwareOptions { encoder: false, ..design.background.hardware.clone() };
        Self::with_only(&DesignFamily::single(design.clone()), &options)
    }

    /// The `given` options override those that were stored with the designs.
    pub fn new(family: &DesignFamily, given: &HardwareOptions) -> Result<Self> {
        Self::with_only(family, &given.over(&family.first().background.hardware)?)
    }

    pub(super) fn with_only(family: &DesignFamily, options: &HardwareOptions) -> Result<Self> {
        let path = datapath_of(family.first())?;
        let is_list = family.has_choice() || options.frame_fillers;
        let family = &if is_list { family.as_list(options.frame_fillers)? } else { family.clone() };
        let in_flight = options.in_flight.unwrap_or(1);
        ensure!((1..=2).contains(&in_flight), "in-flight is {in_flight}, but must be 1 or 2");
        ensure!(
            !options.is_wrapped() || path.word_bits() <= 8,
            "the `wrapper` takes each input in a byte, but `llr-bits` is {}",
            path.word_bits()
        );

        let (mut codes, mut streams) = (Vec::new(), Vec::new());
        for (number, Design { code, .. }) in family.members().iter().enumerate() {
            let blame =
                |error| if family.has_choice() { Error::new(format!("{}: {error}", code.name())) } else { error };
            let folded = code.on_lanes(lanes_for(code, family.has_choice(), options.lanes))?;
            streams.push(Streams::new(code, &folded, family.least_layers(number), options).map_err(blame)?);
            codes.push(folded);
        }
        let lanes = codes.iter().map(Code::circulant_size).max().unwrap_or(1);
        let fold = codes.iter().map(Code::turns).max().unwrap_or(1);
        let Beats { values: beat, is_banked, stream_bits } =
            Beats::new(&streams, family.has_choice(), &family.first().code, lanes, options)?;

        let gap_lane = codes.iter().find_map(|code| Some(code.missing_slot()? % code.circulant_size()));
        let obstacles = [
            (options.frame_fillers, "takes no fillers from its frames"),
            (in_flight == 2 || family.has_choice(), "takes one code and one frame in flight"),
            (gap_lane.is_some(), "cannot leave out the edge that this code lacks"),
            (is_banked, "has no transposers, which this code takes with this beat"),
        ];
        let obstacle = obstacles.into_iter().find_map(|(applies, why)| applies.then_some(why));
        let is_erased = |code: usize, word: usize| !streams[code].input.contains(&(word / streams[code].turns));
        let plan = match (options.sequencer, obstacle) {
            (Some(Sequencer::Fixed), Some(why)) => return Err(Error::new(format!("the fixed sequencer {why}"))),
            (Some(Sequencer::Fixed) | None, None) => {
                Plan::Fixed(Schedule::new(&codes[0], &path)?.erasing(|word| is_erased(0, word)))
            }
            _ => Plan::Queued(Steps::new(&codes, counts_turns(&codes, family.has_choice(), options)?, is_erased)),
        };
        let (family, options, gap_lane) = (family.clone(), options.clone(), gap_lane.unwrap_or(0));
        Ok(Self {
            family,
            options,
            path,
            codes,
            streams,
            plan,
            lanes,
            fold,
            beat,
            is_banked,
            stream_bits,
            gap_lane,
            in_flight,
        })
    }

    /// What the user should know of the design and of this core.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.design().notes().to_vec();
        let hidden = |design: &Design| Some((design.code.name().to_owned(), design.code.hidden_circulant_size()?));
        if let Some((name, size)) = self.family.members().iter().find_map(hidden) {
            notes.push(format!(
                "note: this core has one lane for {name}. That code has a far faster form, with `circulant` {size} or \
                 a divisor of that"
            ));
        }
        notes
    }

    pub(super) fn design(&self) -> &Design {
        self.family.first()
    }

    /// For each word of sums, whether each place holds a known bit. There are no words if no bit is known.
    pub(super) fn known_words(&self) -> Vec<Vec<bool>> {
        let mut words = Vec::new();
        for place in self.design().known.iter().map(|&bit| self.codes[0].place_of(bit as usize)) {
            words.resize(self.codes[0].block_columns(), vec![false; self.lanes]);
            words[place / self.lanes][place % self.lanes] = true;
        }
        words
    }

    /// The bits of a count of information bits, which only a core that takes fillers needs.
    pub(super) fn data_bits(&self) -> usize {
        if self.options.frame_fillers { address_bits(self.most(Code::k) + 1) as usize } else { 1 }
    }

    /// The bits of a count of the values in a beat.
    pub(super) fn count_bits(&self) -> usize {
        address_bits(self.beat + 1) as usize
    }

    /// The circulants of a code, as the lanes see it.
    pub fn circulants(&self, code: usize) -> usize {
        self.codes[code].circulants().len()
    }

    pub(super) fn is_queued(&self) -> bool {
        matches!(self.plan, Plan::Queued(_))
    }

    pub(super) fn has_several_diagonals(&self) -> bool {
        self.codes.iter().any(Code::has_several_diagonals)
    }

    pub(super) fn counts_turns(&self) -> bool {
        matches!(&self.plan, Plan::Queued(tables) if tables.counts_turns)
    }

    /// The layers that the sequencer's tables have for one of the codes.
    pub(super) fn walked_layers(&self, code: &Code) -> usize {
        code.layer_count() / if self.counts_turns() { code.turns() } else { 1 }
    }

    /// The circulants of a pass through a frame's layers.
    pub(super) fn circulants_of(&self, shape: &Shape) -> usize {
        let layers = shape.layers * if self.counts_turns() { shape.turns } else { 1 };
        self.codes[shape.code].layer_range(layers - 1).end
    }

    /// The words of a transposer's bank, on the way in and on the way out.
    pub(super) fn bank_words(&self) -> [usize; 2] {
        let most = |end: fn(&Streams) -> usize| {
            let words =
                |streams: &Streams| (streams.size / streams.turns).div_ceil(self.beat) * streams.span(end(streams));
            self.streams.iter().map(words).max().filter(|_| self.is_banked).unwrap_or(0)
        };
        [most(|streams| streams.input.end), most(|streams| streams.information.unwrap_or(streams.columns))]
    }

    /// Whether sums are stored as their last layer saw them. Two diagonals of a block would need two such orders at once,
    /// and the fixed sequencer unloads the sums without the rotator.
    pub(super) fn has_one_rotator(&self) -> bool {
        self.is_queued() && !self.has_several_diagonals()
    }

    /// Whether the loader gathers a block column before it stores it.
    pub(super) fn gathers(&self) -> bool {
        self.beat != self.lanes || self.fold > 1 || self.is_banked
    }

    /// The largest value of a measure among the codes, as the lanes see them.
    pub(super) fn most(&self, measure: impl Fn(&Code) -> usize) -> usize {
        self.codes.iter().map(measure).max().unwrap_or(0)
    }

    /// The most circulants in a layer.
    fn degree(&self) -> usize {
        self.most(Code::max_layer_degree)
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
        let fillers = usize::from(choice.fillers);
        let has_layers = |&all: &usize| asked == 0 || (self.streams[number].least_layers..=all).contains(&asked);
        let has_data = || !self.options.frame_fillers || fillers < self.codes[number].k();
        let Some(all) = all.filter(|all| has_layers(all) && has_data()) else {
            return Shape { known: false, ..self.shape(Choice::default()) };
        };
        let (code, streams) = (&self.codes[number], &self.streams[number]);
        let cut = if asked == 0 { 0 } else { all - asked };
        let (first_step, first_shift) = match &self.plan {
            Plan::Fixed(_) => (0, 0),
            Plan::Queued(tables) => tables.starts[number],
        };
        let fillers_end = if self.options.frame_fillers { code.k() } else { 0 };
        Shape {
            known: true,
            code: number,
            size: code.circulant_size(),
            turns: streams.turns,
            layers: self.walked_layers(code) - cut,
            parts: streams.size.div_ceil(self.beat),
            first_in: streams.input.start,
            last_in: streams.input.end - 1 - cut,
            columns_out: streams.information.unwrap_or(streams.columns - cut),
            first_interleaved: streams.first_interleaved,
            first_step,
            first_shift,
            first_filler: fillers_end.saturating_sub(fillers),
            fillers_end,
        }
    }
}

/// The arithmetic of a design that our RTL can compute.
pub(super) fn datapath_of(design: &Design) -> Result<Datapath> {
    design.require_our_dialect()?;
    Datapath::of(design)
}

/// The largest divisor of `size` up to `most`, or 0 if `most` is.
pub(super) fn largest_divisor(size: usize, most: usize) -> usize {
    (1..=most.min(size)).rfind(|&part| size.is_multiple_of(part)).unwrap_or(0)
}

/// The lanes that a code uses. Among several codes, that is the largest divisor of its circulant size that fits.
fn lanes_for(code: &Code, has_choice: bool, lanes: Option<usize>) -> usize {
    let size = code.circulant_size();
    match lanes {
        Some(lanes) if has_choice => largest_divisor(size, lanes),
        _ => lanes.unwrap_or(size),
    }
}

/// Whether the queued sequencer's walker counts the turns of these codes, or an error if it cannot take them.
fn counts_turns(codes: &[Code], has_choice: bool, options: &HardwareOptions) -> Result<bool> {
    let gap_of = |code: &Code| code.blocks().gap.map(|gap| (gap.lane, gap.layer % code.turns()));
    let gaps: Vec<(usize, usize)> = codes.iter().filter_map(gap_of).collect();
    ensure!(
        gaps.iter().all(|gap| *gap == gaps[0]),
        "the codes of one core must lack their edges in the same lane and turn"
    );

    let is_folded = codes.iter().any(|code| code.turns() > 1);
    let has_mixed_turns = codes.iter().any(|code| code.turns() > 1 && code.layer_order().is_some());
    ensure!(!has_choice || !has_mixed_turns, "layer-order cannot reorder the turns of several folded codes");
    ensure!(!has_choice || !is_folded || !options.tabled_turns, "tabled-turns is for a single code");
    Ok(is_folded && !has_mixed_turns && !options.tabled_turns)
}
