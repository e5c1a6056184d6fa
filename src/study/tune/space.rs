//! The designs that a search may visit: where it starts, and the steps from one design to the next.

use crate::arith::Rounding;
use crate::channel::Channel;
use crate::code::Code;
use crate::design::{CheckRule, Design, DesignFamily, Escape, LayerOrder, Settings, Stage};
use crate::error::Result;
use crate::files::{Ratio, keys};

const DMBP_Z: [f64; 7] = [11.0 / 32.0, 3.0 / 8.0, 13.0 / 32.0, 7.0 / 16.0, 15.0 / 32.0, 31.0 / 64.0, 0.5];
const RESCUE_Z: [f64; 5] = [1.0 / 4.0, 5.0 / 16.0, 3.0 / 8.0, 7.0 / 16.0, 15.0 / 32.0];
const FACTORS: [f64; 9] = [0.5, 0.5625, 0.625, 0.6875, 0.75, 0.8125, 0.875, 0.9375, 1.0];

/// Where an offset starts, as an LLR.
const OFFSET_LLR: f64 = 0.45;
/// Inputs of these widths gain from levels that are not evenly spaced.
const TABLED_BITS: std::ops::RangeInclusive<u32> = 2..=3;

/// One way to change a design. A number is the ratio of one step.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Axis {
    /// How many steps an LLR is. The scales, the levels and phi's tables all follow.
    Resolution(f64),
    /// The scale of one code, and nothing else.
    Scale(usize, f64),
    /// The LLR that phi's tables take a step for, and nothing else.
    Tables(f64),
    /// One magnitude of the input table or of a flash read.
    Level(usize),
    Factor,
    Offset,
    /// The offset, with the resolution that keeps it the same LLR.
    OffsetAsLlr,
    Shift,
    Order,
    Rounding,
    Z,
    Escape,
    /// When rescue's second phase begins.
    Switch,
}

/// Settings that some codes share, and a scale for each.
#[derive(Debug, Clone)]
pub(crate) struct Point {
    pub settings: Settings,
    /// For each code.
    pub designs: Vec<Design>,
}

impl Point {
    pub fn first(&self) -> &Design {
        &self.designs[0]
    }

    fn scales(&self) -> Vec<f64> {
        self.designs.iter().map(|design| design.scale).collect()
    }

    /// The positive values of the input table, or else the levels of a flash read.
    pub fn magnitudes(&self) -> Vec<i32> {
        let tabled = self.first().input_table.map(|table| Vec::from_iter(table.magnitudes().iter().map(|&m| m.into())));
        tabled.or(self.settings.link.levels.clone()).unwrap_or_default()
    }
}

pub(crate) struct Space {
    pub codes: Vec<Code>,
    /// These settings never change.
    pub given: Settings,
    /// The order of the layers to try beside the matrix's own.
    pub other_order: LayerOrder,
}

impl Space {
    pub fn of_code(code: &Code, given: Settings) -> Self {
        Self { codes: vec![code.clone()], given, other_order: LayerOrder::Fast }
    }

    /// The designs with these settings, as far as the given ones allow. Without `scales` each code has its default.
    fn point(&self, settings: &Settings, scales: Option<&[f64]>) -> Result<Point> {
        let settings = keys::over(&self.given, settings)?;
        let design = |(index, code): (usize, &Code)| {
            let scale = settings.scale.or(scales.map(|scales| Ratio(scales[index])));
            Design::new(code, &Settings { scale, ..settings.clone() })
        };
        let designs = self.codes.iter().enumerate().map(design).collect::<Result<_>>()?;
        Ok(Point { settings, designs })
    }

    /// The defaults beside some settings. All but the scale are stated, so that no step moves them by the way.
    fn defaults(&self, settings: &Settings) -> Result<Point> {
        let mut settings = keys::over(&self.given, settings)?;
        let widest = |settings: &Settings| {
            let designs = self.point(settings, None)?.designs;
            Ok(DesignFamily::widest(&designs)?.clone())
        };
        // Narrow inputs are no reason for narrow messages.
        if settings.msg_bits.is_none() && settings.llr_bits.is_some_and(|bits| bits < 5) {
            let roomy = Self {
                given: Settings { llr_bits: None, ..self.given.clone() },
                codes: self.codes.clone(),
                other_order: LayerOrder::Natural,
            };
            settings.msg_bits = roomy.defaults(&Settings { llr_bits: None, ..settings.clone() })?.settings.msg_bits;
        }
        let design: Design = widest(&settings)?;
        let all = design.settings();
        let llr_scale = design.phi.and(all.llr_scale);
        let Settings { llr_bits, msg_bits, sum_bits, z, factor, offset, rescue_after, .. } = all;
        let stated = Settings { llr_bits, msg_bits, sum_bits, llr_scale, z, factor, offset, rescue_after, ..settings };
        self.point(&stated, None)
    }

    /// The decoder's default design.
    pub fn usual(&self) -> Result<Point> {
        self.defaults(&Settings::default())
    }

    /// The default design with the phi rule, if the given settings allow it.
    pub fn with_phi(&self) -> Option<Point> {
        let point = self.defaults(&Settings { check_rule: Some(CheckRule::Phi), ..Settings::default() }).ok()?;
        point.first().phi.is_some().then_some(point)
    }

    /// A design with a correction of each kind: a factor and an offset. No short walk leads from the one to the other.
    pub fn corrections(&self, usual: &Point) -> Vec<Point> {
        let design = usual.first();
        if !design.has_correction() {
            return vec![usual.clone()];
        }
        let corrected = |factor: f64, offset: f64, times: f64| {
            let settings =
                Settings { factor: Some(Ratio(factor)), offset: Some(Ratio(offset)), ..usual.settings.clone() };
            self.resolved(usual, settings, times)
        };
        let other = if design.offset > 0.0 {
            corrected(0.8125, 0.0, 1.0)
        } else {
            let steps = OFFSET_LLR * design.steps_for_an_llr();
            let offset = steps.floor().max(1.0);
            corrected(1.0, offset, offset / steps)
        };
        let is_other = |point: &Point| point.first().settings().offset != design.settings().offset;
        [usual.clone()].into_iter().chain(other.filter(is_other)).collect()
    }

    /// The choices of a design of other widths, with these.
    pub fn like(&self, design: &Design) -> Option<Point> {
        let chosen = design.settings();
        let llr_scale = design.phi.and(chosen.llr_scale);
        let settings = Settings { scale: None, llr_scale, z_terms: None, phi_table: None, phi_bounds: None, ..chosen };
        self.point(&settings, Some(&[design.scale])).ok()
    }

    /// The same design with some settings changed.
    pub fn with(&self, from: &Point, changes: &Settings) -> Option<Point> {
        self.point(&keys::over(changes, &from.settings).ok()?, Some(&from.scales())).ok()
    }

    /// Inputs of few bits get a table, whose values start evenly spaced over those of a wider input.
    pub fn tabled(&self, from: &Point) -> Option<Point> {
        let Settings { llr_bits, input_table: None, input_shift: None, scale: None, .. } = self.given else {
            return None;
        };
        let bits = llr_bits.filter(|bits| TABLED_BITS.contains(bits) && self.given.link.levels.is_none())?;
        let wide_bits = Some(from.first().msg.bits() - 1).filter(|&wide| wide > bits)?;
        let wide = Settings { llr_bits: Some(wide_bits), llr_scale: None, ..from.settings.clone() };
        let wide = self.codes.iter().map(|code| Design::new(code, &wide).ok()).collect::<Option<Vec<_>>>()?;
        let (design, count) = (&wide[0], 1 << (bits - 1));
        let magnitudes: Vec<i32> = match design.channel {
            Channel::Bsc => return None,
            Channel::Flash => design.link(design.nominal_ebn0()).ok()?.operating_point().read?.levels,
            _ => {
                let has_zero = !design.bit_map().ok()?.unsent().is_empty();
                let first = if has_zero { 0.0 } else { 0.5 };
                let step = 1.3 * design.scale / (f64::from(count - 1) + first);
                (0..count).map(|level| ((f64::from(level) + first) * step).round() as i32).collect()
            }
        };
        let llr_scale = design.phi.map(|_| Ratio(design.llr_scale));
        let settings = Settings { input_table: Some(table_of(&magnitudes, bits)?), llr_scale, ..from.settings.clone() };
        self.point(&settings, Some(&Vec::from_iter(wide.iter().map(|design| design.scale)))).ok()
    }

    /// States the levels that a flash read has at this Eb/N0. Until then they follow the noise, which no hardware does.
    pub fn with_levels_of(&self, from: &Point, ebn0_db: f64) -> Option<Point> {
        let design = Some(from.first()).filter(|design| design.input_table.is_none())?;
        let mut changes = Settings::default();
        changes.link.levels = Some(design.link(ebn0_db).ok()?.operating_point().read?.levels);
        self.with(from, &changes)
    }

    /// The next design up or down an axis, if there is one.
    pub fn step(&self, from: &Point, axis: Axis, is_up: bool) -> Option<Point> {
        let (design, mut settings, mut scales) = (from.first(), from.settings.clone(), from.scales());
        let directed = |ratio: f64| if is_up { ratio } else { ratio.recip() };
        let one = if is_up { 1 } else { -1 };
        let has_second_phase = design.has(Stage::Rescue) && design.rescue_after < design.max_iter;
        match axis {
            Axis::Resolution(ratio) => {
                return self.resolved(from, settings, directed(ratio)).filter(|to| differ(to, from));
            }
            Axis::Scale(code, ratio) => scales[code] = scaled(&from.designs[code], directed(ratio)),
            Axis::Tables(ratio) => {
                settings.llr_scale = Some(Ratio(two_digits(settings.llr_scale?.0 * directed(ratio))))
            }
            Axis::Level(index) => {
                let mut magnitudes = from.magnitudes();
                let level = magnitudes.get_mut(index).filter(|level| **level > 0)?;
                *level = Some(*level + one * (*level / 8).max(1)).filter(|&level| level > 0)?;
                settings = with_magnitudes(settings, design, magnitudes)?;
            }
            Axis::Factor => settings.factor = Some(next(&FACTORS, settings.factor?, is_up)?),
            Axis::Offset => settings.offset = Some(Ratio(settings.offset?.0 + f64::from(one))),
            Axis::OffsetAsLlr => {
                let (old, new) = (design.offset, design.offset + f64::from(one));
                settings.offset = Some(Ratio(new));
                return (old > 0.0 && new > 0.0 && self.given.offset.is_none())
                    .then(|| self.resolved(from, settings, new / old))?;
            }
            Axis::Shift => {
                let shift = design.input_shift.checked_add_signed(one).filter(|_| design.input_table.is_none())?;
                // Unless a reply can outvote the largest input, a bit in one or two checks makes a floor.
                let headroom = u32::from(design.code.graph().bit_degrees().any(|degree| degree < 3));
                if self.given.input_shift.is_some() || design.llr.bits() + shift + headroom > design.msg.bits() {
                    return None;
                }
                settings.input_shift = Some(shift);
                settings.offset = settings.offset.map(|offset| Ratio((offset.0 * directed(2.0)).ceil()));
            }
            Axis::Order => settings.layer_order = is_up.then(|| self.other_order.clone()),
            Axis::Rounding => {
                let multiplies = design.has(Stage::Dmbp) || design.fixed_factor().value() < 1.0;
                let other = if is_up { Rounding::HalfEven } else { Rounding::TowardZero };
                settings.rounding = Some(multiplies.then_some(other)?);
            }
            Axis::Z if design.has(Stage::Dmbp) => settings.z = Some(next(&DMBP_Z, settings.z?, is_up)?),
            Axis::Z if has_second_phase => settings.z = Some(next(&RESCUE_Z, settings.z?, is_up)?),
            Axis::Escape if has_second_phase => {
                settings.escape = Some(if is_up { Escape::Bias } else { Escape::Scale })
            }
            Axis::Switch if has_second_phase && is_up => {
                // A second phase of fewer than five iterations frees next to nothing.
                let half = Some((design.max_iter - design.rescue_after) / 2).filter(|&half| half >= 5);
                // Whoever gives a setting of the second phase wants one.
                if half.is_none() && (self.given.escape.is_some() || self.given.z.is_some()) {
                    return None;
                }
                settings.rescue_after = Some(design.max_iter - half.unwrap_or(0));
            }
            Axis::Z | Axis::Escape | Axis::Switch => return None,
        }
        self.point(&settings, Some(&scales)).ok().filter(|to| differ(to, from))
    }

    /// `settings`, with so many times the steps for an LLR that `from` has.
    fn resolved(&self, from: &Point, mut settings: Settings, times: f64) -> Option<Point> {
        settings.llr_scale = settings.llr_scale.map(|steps| Ratio(two_digits(steps.0 * times)));
        let magnitudes = from.magnitudes();
        if !magnitudes.is_empty() {
            let scaled = |&level: &i32| ((f64::from(level) * times).round() as i32).max(level.min(1));
            settings = with_magnitudes(settings, from.first(), magnitudes.iter().map(scaled).collect())?;
        }
        let scales: Vec<f64> = from.designs.iter().map(|design| scaled(design, times)).collect();
        self.point(&settings, Some(&scales)).ok()
    }
}

fn differ(a: &Point, b: &Point) -> bool {
    a.designs.iter().zip(&b.designs).any(|(a, b)| a.settings() != b.settings())
}

/// The nearest of some ascending values that is above or below one.
fn next(values: &[f64], from: Ratio, is_up: bool) -> Option<Ratio> {
    let found = if is_up { values.iter().find(|&&v| v > from.0) } else { values.iter().rfind(|&&v| v < from.0) };
    found.copied().map(Ratio)
}

fn two_digits(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}

/// So many times a design's scale. A hard input's level is whole, so it moves by at least 1.
fn scaled(design: &Design, times: f64) -> f64 {
    let (old, new) = (design.scale, design.scale * times);
    if !design.channel.is_hard() || times == 1.0 {
        return two_digits(new);
    }
    let whole = if times > 1.0 { new.round().max(old + 1.0) } else { new.round().min(old - 1.0) };
    whole.clamp(1.0, design.llr.max().into())
}

/// Other magnitudes in the design's input table, or else as its flash levels.
fn with_magnitudes(mut settings: Settings, design: &Design, magnitudes: Vec<i32>) -> Option<Settings> {
    match design.input_table {
        Some(table) => settings.input_table = Some(table_of(&magnitudes, table.word_bits())?),
        None => settings.link.levels = Some(magnitudes),
    }
    Some(settings)
}

/// The table for words in two's complement. Unless the first magnitude is 0, the word -1 mirrors the word 0.
fn table_of(magnitudes: &[i32], bits: u32) -> Option<Vec<i16>> {
    let half = 1 << (bits - 1);
    let level = |index: usize| magnitudes[index.min(magnitudes.len() - 1)] as i16;
    let negative = (0..half).rev().map(|index| -level(index + usize::from(magnitudes[0] == 0)));
    let fits = magnitudes.len() <= half && magnitudes.is_sorted_by(|a, b| a < b);
    fits.then(|| (0..half).map(level).chain(negative).collect())
}
