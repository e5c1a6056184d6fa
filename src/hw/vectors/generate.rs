//! Which frames a vector set has, and in what order.

use super::coverage::Coverage;
use super::layout::Layout;
use super::solve::Solver;
use super::sweeps::{Plan, Sweeps};
use super::{Control, Stimulus, Vector, VectorSet, directed, fillers, limits, phi_tables, sequences, switch, words};
use crate::channel::{Frame, GROUP, Noise, Source, Stream, Transmission};
use crate::code::Code;
use crate::design::{Choice, Design, DesignFamily};
use crate::error::Result;
use rand::RngExt;
use std::cmp::Reverse;

#[derive(Debug, Clone)]
pub(crate) struct Recipe {
    /// The number of noisy frames.
    pub frames: u64,
    pub seed: u64,
    /// The noisy frames take these in turn. If there are none, they lie around the waterfall.
    pub ebn0: Vec<Noise>,
    pub directed: bool,
    /// Whether directed frames may have their own iteration limits and stopping rules.
    pub controls: bool,
    pub layers: bool,
    /// It multiplies the budgets of the sweeps. The usual is 1.
    pub sweep_effort: u16,
}

/// Takes each frame of a set in turn.
pub(super) type Sink<'a> = &'a mut dyn FnMut(Choice, Stimulus) -> Result<()>;

impl Recipe {
    /// The whole set. It has at least one noisy frame of each code.
    pub fn set(&self, family: &DesignFamily) -> Result<VectorSet> {
        let least = if family.has_choice() { family.members().len() as u64 } else { 0 };
        let mut frames = Vec::new();
        Self { frames: self.frames.max(least), ..self.clone() }.make_for(family, true, |vector| {
            frames.push(vector);
            Ok(())
        })?;
        Ok(VectorSet::of_family(family.clone(), frames))
    }

    /// Makes the noisy frames, then the directed ones. The last of those are the `sweeps`.
    pub fn make_for(&self, family: &DesignFamily, sweeps: bool, take: impl FnMut(Vector) -> Result<()>) -> Result<()> {
        self.make_within(family, sweeps, Layout::default(), take).map(drop)
    }

    /// The same for a bench's layout. If that has only the sent inputs, every punctured bit has the input 0. Returns
    /// what the sweeps cover, if there are any.
    pub fn make_within(
        &self,
        family: &DesignFamily,
        sweeps: bool,
        layout: Layout,
        take: impl FnMut(Vector) -> Result<()>,
    ) -> Result<Option<Coverage>> {
        let sent_only = layout.sent_inputs;
        let mut solver = Solver::new(family, self.layers, take);
        let sink: Sink = &mut |choice, mut frame| {
            if !self.controls {
                frame.control = Control::default();
            }
            frame.control = frame.control.under(family.first());
            if sent_only && !family.is_encoder() {
                family.shape(choice).code.erase_punctured(&mut frame.input);
            }
            solver.add(choice, frame)
        };
        if family.is_encoder() {
            let notes = Vec::from_iter(words::frames(self, family, sweeps, sink)?);
            return Ok(Some(Coverage { notes, ..Coverage::default() }));
        } else if family.has_choice() {
            self.noisy_of_many(family, sink)?;
        } else {
            self.noisy_of_one(family.first(), sink)?;
        }
        if self.directed {
            self.directed(family, sent_only, sink)?;
        }
        let coverage = if self.directed && sweeps { Some(self.sweeps(family, layout, sink)?) } else { None };
        solver.flush()?;
        Ok(coverage)
    }

    pub(super) fn points(&self, design: &Design) -> Result<Vec<f64>> {
        let around = [0.0, 0.7, -0.3].map(|offset| ((design.nominal_ebn0() + offset) * 10.0).round() / 10.0);
        if self.ebn0.is_empty() {
            Ok(around.to_vec())
        } else {
            self.ebn0.iter().map(|&noise| design.ebn0_at(noise)).collect()
        }
    }

    fn noisy(&self, number: u64, ebn0: f64, frame: Frame) -> Stimulus {
        let label = format!("noisy: frame {number} of seed {} at {ebn0} dB", self.seed);
        Stimulus { label, control: Control::default(), input: frame.input }
    }

    fn noisy_of_one(&self, design: &Design, sink: Sink) -> Result<()> {
        let ebn0 = self.points(design)?;
        let sources: Vec<Transmission> =
            ebn0.iter().map(|&db| Ok(Transmission::new(design.link(db)?, self.seed))).collect::<Result<_>>()?;
        for group in 0..self.frames.div_ceil(GROUP as u64) {
            let numbers = group * GROUP as u64..self.frames.min((group + 1) * GROUP as u64);
            let turn = |number: u64| (number % ebn0.len() as u64) as usize;
            let lanes = |i: usize| {
                numbers
                    .clone()
                    .filter(|&number| turn(number) == i)
                    .fold(0, |mask, number| mask | 1 << (number % GROUP as u64))
            };
            let draw = |(i, source): (usize, &Transmission)| {
                if lanes(i) == 0 { Vec::new() } else { source.frames(group, lanes(i)) }.into_iter()
            };
            let mut frames: Vec<_> = sources.iter().enumerate().map(draw).collect();
            for (number, frame) in numbers.clone().filter_map(|number| Some((number, frames[turn(number)].next()?))) {
                sink(Choice::default(), self.noisy(number, ebn0[turn(number)], frame))?;
            }
        }
        Ok(())
    }

    /// Each round takes every code once, in a new order. Three frames in four choose their layers, where they can,
    /// and as many have fillers.
    fn noisy_of_many(&self, family: &DesignFamily, sink: Sink) -> Result<()> {
        let mut random = Stream::new(self.seed, "choices").generator(0);
        let mut waiting: Vec<usize> = Vec::new();
        for number in 0..self.frames {
            if waiting.is_empty() {
                waiting.extend(0..family.members().len());
            }
            let code = waiting.swap_remove(random.random_range(0..waiting.len() as u32) as usize);
            let (least, all) = (family.least_layers(code), family.members()[code].code.layer_count());
            let chooses = least < all && random.random_range(0..4u32) > 0;
            let layers = if chooses { random.random_range(least as u32..=all as u32) } else { 0 };
            let is_filled = family.has_fillers() && random.random_range(0..4u32) > 0;
            let fillers =
                if is_filled { random.random_range(0..=family.members()[code].code.k() as u32 / 2) } else { 0 };
            let choice = Choice { code: code as u8, layers: layers as u8, fillers: fillers as u16 };
            let design = family.shape(choice);
            let points = self.points(&design)?;
            let ebn0 = points[(number % points.len() as u64) as usize];
            let frame = Transmission::new(design.link(ebn0)?, self.seed).frame(number);
            sink(choice, self.noisy(number, ebn0, frame))?;
        }
        Ok(())
    }

    fn directed(&self, family: &DesignFamily, sent_only: bool, sink: Sink) -> Result<()> {
        let choice = widest(family);
        let design = family.shape(choice);
        let noisy_frame = |design: &Design| -> Result<Frame> {
            let link = design.link(design.nominal_ebn0() - 0.3)?;
            Ok(Transmission::new(link, Stream::new(self.seed, "directed").at(0)).frame(0))
        };
        let mut frames = directed::corners(&design, &noisy_frame(&design)?, self.seed, sent_only)?;
        frames.extend(switch::frames(&design, self.seed, self.controls)?);
        frames.into_iter().try_for_each(|frame| sink(choice, frame))?;
        if family.has_choice() {
            let input = noisy_frame(family.first())?.input;
            let control = Control { limit: 2, full_run: false };
            for (label, choice) in unknown_choices(family) {
                sink(choice, Stimulus::new(label, Control::default(), input.clone()))?;
                sink(Choice::default(), Stimulus::new("after an unknown choice", control, input.clone()))?;
            }
        }
        if family.has_fillers() { fillers::frames(family, choice, self.seed, sink) } else { Ok(()) }
    }

    /// All codes share the budgets for their checks and their limits. The widest has one of its own for the limits.
    fn sweeps(&self, family: &DesignFamily, layout: Layout, sink: Sink) -> Result<Coverage> {
        let effort = self.sweep_effort.max(1).into();
        let (sent_only, lowest_input) = (layout.sent_inputs, layout.lowest_input(family.first()));
        let plan = Plan { seed: self.seed, sent_only, lowest_input, controls: self.controls, effort, codes: 1 };
        let shared = Plan { codes: family.members().len(), ..plan };
        let (widest, deepest) = (widest(family), deepest(family));

        // The deepest code has the zero sums of all columns, and the widest those of all lanes.
        let mut zero_sums =
            |choice| Sweeps::new(&family.shape(choice), plan)?.zero_sums(&mut |frame| sink(choice, frame));
        let mut coverage = zero_sums(deepest)?;
        if family.shape(deepest).code.circulant_size() < family.most(Code::circulant_size) {
            coverage.zero_lanes = zero_sums(widest)?.zero_lanes;
        }
        for (number, design) in family.members().iter().enumerate() {
            let (code, choice) = (&design.code, Choice::whole(number));
            let lanes = if choice.code == widest.code { code.circulant_size() } else { 0 };
            let layers = if choice == deepest { code.layer_count() } else { 0 };
            let frames = shared.for_few_lanes(code).frames(code).max(lanes.max(layers).min(plan.frames(code)));
            Sweeps::new(design, shared)?.checks(frames, &mut coverage, &mut |frame| sink(choice, frame))?;
            limits::sweep(
                design,
                if choice.code == widest.code { plan } else { shared },
                &mut coverage,
                &mut |frame| sink(choice, frame),
            )?;
            if family.has_choice() {
                let shortest = fewest_layers(family, number);
                Sweeps::new(&family.shape(shortest), plan)?.top_lane(&mut |frame| sink(shortest, frame))?;
            }
        }
        let heaviest = best(family, |code| (code.graph().max_check_degree(), Reverse(code.edges())));
        let heaviest = Choice::whole(heaviest);
        phi_tables::sweep(&family.shape(heaviest), plan, &mut coverage, &mut |frame| sink(heaviest, frame))?;
        sequences::sweep(family, plan, &mut coverage, sink)?;
        Ok(coverage)
    }
}

/// A few short frames of the cheapest code, for a first look at a core.
pub(in crate::hw) fn sample(family: &DesignFamily) -> Result<VectorSet> {
    let choice = fewest_layers(family, best(family, |code| Reverse(code.edges())));
    let (design, mut random) = (family.shape(choice), Stream::new(1, "sample").generator(0));
    let (length, range) = match family.is_encoder() {
        true => (design.bit_map()?.information().len(), 0..=1),
        false => (design.code.n(), -(design.llr.max() as i16) / 4..=design.llr.max() as i16),
    };
    let frame = |limit| {
        let input = (0..length).map(|_| random.random_range(range.clone())).collect();
        Vector::chosen(
            family,
            choice,
            Stimulus::new("random values", Control { limit, full_run: false }.under(&design), input),
            false,
        )
    };
    Ok(VectorSet::of_family(family.clone(), [1, 2].into_iter().map(frame).collect::<Result<_>>()?))
}

pub(super) fn fewest_layers(family: &DesignFamily, code: usize) -> Choice {
    let (least, all) = (family.least_layers(code), family.members()[code].code.layer_count());
    Choice { code: code as u8, layers: if least < all { least as u8 } else { 0 }, fillers: 0 }
}

/// The number of the code that ranks highest.
fn best<K: Ord>(family: &DesignFamily, rank: impl Fn(&Code) -> K) -> usize {
    (0..family.members().len()).max_by_key(|&code| rank(&family.members()[code].code)).unwrap_or(0)
}

/// The cheapest choice that uses every lane.
fn widest(family: &DesignFamily) -> Choice {
    fewest_layers(family, best(family, |code| (code.circulant_size(), Reverse(code.edges()))))
}

/// The cheapest choice that uses every column, and of those the most layers.
fn deepest(family: &DesignFamily) -> Choice {
    let code = best(family, |code| (code.block_columns(), code.layer_count(), Reverse(code.edges())));
    Choice::whole(code)
}

/// A code with all its layers, by their number if a byte holds that.
pub(super) fn counted_layers(family: &DesignFamily, code: usize) -> Choice {
    Choice { layers: family.members()[code].code.layer_count().try_into().unwrap_or(0), ..Choice::whole(code) }
}

/// The choices just beyond those that the core knows, and the last of all.
pub(super) fn unknown_choices(family: &DesignFamily) -> Vec<(&'static str, Choice)> {
    let with_layers =
        |code: usize, layers: usize| Choice { code: code as u8, layers: layers.min(u8::MAX.into()) as u8, fillers: 0 };
    let last = family.members().len() - 1;
    let mut choices = vec![
        ("an unknown code number", with_layers(last + 1, 0)),
        ("the code number 255", with_layers(255, 0)),
        ("too few layers", with_layers(0, family.least_layers(0) - 1)),
        ("too few layers for the last code", with_layers(last, family.least_layers(last) - 1)),
        ("too many layers", with_layers(0, family.first().code.layer_count() + 1)),
        ("255 layers", with_layers(0, 255)),
    ];
    choices.retain(|&(_, choice)| family.design(choice).is_none());
    choices
}
