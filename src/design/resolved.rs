//! A design with every setting decided and checked.

use super::defaults::Defaults;
use super::factor::{common_default_factor, default_factor, fixed_point_factor};
use super::family::least_layers;
use super::input;
use super::{AsCore, CheckRule, Dialect, Escape, HardwareOptions, LayerOrder, Settings, Stage, Stages, UpdateOrder};
use crate::arith::{InputTable, Phi, Rounding, ShiftAdd, Width};
use crate::channel::{BitMap, Channel, LinkSettings, layers_sent};
use crate::code::Code;
use crate::error::{Error, Result, ensure};
use crate::files::Ratio;
use std::fmt;
use std::sync::Arc;

/// A decoder for one code: algorithm, widths, input scale, Z, rounding and iteration limit.
///
/// Make one with [`Design::builder`] or [`Design::load`]. Its `Display` form shows the resolved settings.
///
/// ```
/// let design = dmbp::Design::builder(&dmbp::Code::load("array:47:4")?).decoder("rescue").llr_scale(2.0).build()?;
/// assert_eq!((design.llr_bits(), design.msg_bits(), design.sum_bits()), (6, 6, 8));
/// assert_eq!((design.quantize(-1.3), design.memory_bits()), (-3, Some(29_704)));
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Design {
    /// With its layers in the order in which the decoder takes them.
    pub(crate) code: Code,
    pub(crate) stages: Stages,
    pub(crate) channel: Channel,
    /// The rest of the link. With rate matching, `code` has only the layers that are sent.
    pub(crate) link_settings: LinkSettings,
    pub(crate) as_core: Option<AsCore>,
    /// The bits that the receiver knows to be 0, in ascending order. The fixed-point decoders hold their sums.
    pub(crate) known: Arc<[u32]>,
    /// The width of an input's value. With a table, its word has another: [`Self::word_bits`].
    pub(crate) llr: Width,
    pub(crate) input_table: Option<InputTable>,
    pub(crate) input_shift: u32,
    pub(crate) msg: Width,
    pub(crate) sum: Width,
    pub(crate) scale: f64,
    pub(crate) llr_scale: f64,
    /// Z as it was asked for, which floating-point decoders use.
    pub(crate) z_target: f64,
    /// Z as the fixed-point core uses it.
    pub(crate) z: ShiftAdd,
    pub(crate) rounding: Rounding,
    pub(crate) max_iter: u32,
    pub(crate) early_stop: bool,
    /// T: the iterations of rescue's first phase.
    pub(crate) rescue_after: u32,
    pub(crate) escape: Escape,
    pub(crate) schedule: UpdateOrder,
    /// The tables, if the check rule is phi. The factor is then 1 and the offset 0.
    pub(crate) phi: Option<Phi>,
    pub(crate) factor: Option<f64>,
    /// The factor in fixed point, if that is not to be the nearest multiple of 1/64.
    pub(crate) exact_factor: Option<ShiftAdd>,
    pub(crate) offset: f64,
    /// How the min-sum stage differs from ours.
    pub(crate) dialect: Dialect,
    pub(crate) epsilon: f64,
    pub(crate) max_binaries: u32,
    pub(crate) background: Arc<Background>,
}

/// What comes with a design and decides none of its results.
#[derive(Debug, Clone, Default)]
pub(crate) struct Background {
    /// The settings that were given or stored. All others are derived.
    pub chosen: Settings,
    /// The options that were stored with it. They go on into its vector sets and its RTL.
    pub hardware: HardwareOptions,
    pub notes: Vec<String>,
}

fn check_scales(channel: Channel, scale: f64, llr_scale: f64) -> Result<()> {
    for (name, value) in [("scale", scale), ("llr-scale", llr_scale)] {
        ensure!(value > 0.0 && value <= 1e9, "{name} is {value}, but must be above 0 and at most 1e9");
    }
    ensure!(!channel.is_hard() || scale >= 0.5, "scale is {scale}, which rounds every BSC input to 0");
    Ok(())
}

/// Z as so many signed powers of two. Without a count it is exact if it can be, and else has three.
fn fixed_point_z(z: f64, terms: Option<u32>) -> Result<ShiftAdd> {
    ensure!(z > 0.0 && z <= 1.0, "z is {z}, but the belief scale Z must be above 0 and at most 1");
    let Some(terms) = terms else { return Ok(ShiftAdd::exact(z).unwrap_or_else(|| ShiftAdd::nearest(z, 3))) };
    let most = ShiftAdd::MAX_TERMS;
    ensure!((1..=most).contains(&terms), "z-terms is {terms}, but must be from 1 to {most}");
    Ok(ShiftAdd::nearest(z, terms))
}

impl Design {
    pub(crate) const MAX_ITER: u32 = 65535;

    pub(crate) fn new(code: &Code, settings: &Settings) -> Result<Self> {
        let usual = if settings.has_phi() || settings.escape.is_some() { Stage::Rescue } else { Stage::Dmbp };
        let stages = settings.decoder.clone().unwrap_or(Stages(vec![usual]));
        settings.check_the_rule(&stages)?;
        let channel = settings.channel.unwrap_or(Channel::Awgn);
        let code = &layers_sent(code.as_given(), &settings.link.block, settings.as_core.is_none())?;
        let map = BitMap::new(code, &settings.link.block)?;
        let defaults = Defaults::new(code, &map, channel, &stages);
        let defaults = if settings.has_phi() { defaults.for_phi(channel) } else { defaults };
        let escape = settings.escape.unwrap_or_default();
        let number = |setting: Option<Ratio>, default: f64| setting.map_or(default, |ratio| ratio.0);

        let input_shift = settings.input_shift.unwrap_or(0);
        let (llr, input_table) = input::resolve(settings, defaults.llr_bits(settings), code, &map)?;
        let is_fixed_point = stages.0.iter().any(|stage| stage.is_fixed_point());
        let link_settings = settings.link.resolve(channel, is_fixed_point.then_some(llr), input_table.as_ref())?;
        let loaded = llr.bits().max(2) + input_shift;
        let msg = Width::new("msg-bits", settings.msg_bits.unwrap_or(defaults.msg_bits(loaded)))?;
        let sum = Width::new("sum-bits", settings.sum_bits.unwrap_or(defaults.sum_bits(loaded, msg)))?;
        let hard_level = input_table.filter(|_| channel.is_hard()).map(|table| table.top().into());
        let scale = number(settings.scale, hard_level.unwrap_or(defaults.scale(llr, input_shift, msg, sum)));
        let llr_scale = number(settings.llr_scale, defaults.llr_scale(scale));
        check_scales(channel, scale, llr_scale)?;
        let z_target = number(settings.z, defaults.z(escape));
        let z = fixed_point_z(z_target, settings.z_terms)?;

        let max_iter = settings.max_iter.unwrap_or(50);
        let design = Self {
            code: code.clone(),
            stages,
            channel,
            link_settings,
            as_core: settings.as_core,
            known: settings.as_core.map_or(map.known(), |core| core.held(code, map.known())).into(),
            llr,
            input_table,
            input_shift,
            msg,
            sum,
            scale,
            llr_scale,
            z_target,
            z,
            rounding: settings.rounding.unwrap_or(Rounding::HalfAway),
            max_iter,
            early_stop: !settings.no_early_stop,
            rescue_after: settings.rescue_after.unwrap_or(defaults.rescue_after(max_iter)),
            escape,
            schedule: settings.schedule.unwrap_or(UpdateOrder::Flooding),
            phi: None,
            factor: settings.factor.map(|ratio| ratio.0),
            exact_factor: None,
            offset: number(settings.offset, 0.0),
            dialect: settings.dialect.unwrap_or_default(),
            epsilon: number(settings.epsilon, 0.01),
            max_binaries: settings.max_binaries.unwrap_or(10),
            background: Arc::new(Background { chosen: settings.clone(), ..Background::default() }),
        };
        design.completed(settings, &defaults)
    }

    /// Adds what depends on the widths and scales: the check rule's constants and the order of the layers.
    fn completed(mut self, settings: &Settings, defaults: &Defaults) -> Result<Self> {
        if settings.has_phi() {
            self.use_phi(settings, defaults)?;
        } else if self.any(Stage::is_rescue) && settings.factor.is_none() && settings.offset.is_none() {
            let (factor, offset) = defaults.rescue_correction(|llr| self.as_offset(llr));
            (self.factor, self.offset) = (Some(factor), offset);
        }
        if let Some(order) = &settings.layer_order {
            let code = &self.code;
            let order =
                if self.as_core.is_some() { order.of_first(code, least_layers(code)) } else { order.of_all(code) };
            self = self.in_order(&order?);
        }
        self.check_algorithm_settings(settings)?;
        self.dialect.check(&self.stages, self.msg, self.sum)?;
        self.exact_factor = settings.exact_factor.then(|| self.exact_constant()).transpose()?;
        Ok(self)
    }

    /// Whether the order of the layers matters to any stage.
    pub(super) fn is_layered(&self) -> bool {
        self.any(|stage| match stage {
            Stage::MinSum => !self.dialect.flooding,
            _ => stage.is_fixed_point() || (stage.is_float_bp() && self.schedule == UpdateOrder::Layered),
        })
    }

    /// The same with its first layers in this order.
    pub(super) fn in_order(self, first: &[u32]) -> Self {
        if self.is_layered() { Self { code: self.code.in_order(first), ..self } } else { self }
    }

    fn check_algorithm_settings(&self, given: &Settings) -> Result<()> {
        let Self { max_iter, offset, epsilon, stages, .. } = self;
        ensure!(
            (1..=Self::MAX_ITER).contains(max_iter),
            "max-iter is {max_iter}, but must be from 1 to {}",
            Self::MAX_ITER
        );
        ensure!(
            self.early_stop || !self.any(|stage| matches!(stage, Stage::Dc | Stage::Lp | Stage::Milp)),
            "`no-early-stop` is for decoders that pass messages, and not for {stages}"
        );
        let factor = self.factor.unwrap_or(1.0);
        ensure!(factor > 0.0 && factor <= 1.0, "factor is {factor}, but must be above 0 and at most 1");
        ensure!(*offset >= 0.0, "offset is {offset}, but must not be negative");
        ensure!(*epsilon > -1.0 && *epsilon <= 1e3, "epsilon is {epsilon}, but must be above -1 and at most 1000");
        ensure!(
            !self.any_fixed(Stage::uses_factor) || (offset.fract() == 0.0 && *offset < f64::from(self.msg.max())),
            "offset is {offset}, but fixed-point min-sum needs a whole number of steps below {}",
            self.msg.max()
        );
        ensure!(
            (given.factor.is_none() && given.offset.is_none()) || self.any(Stage::uses_factor),
            "factor and offset belong to min-sum and rescue, but the decoder is {stages}"
        );
        ensure!(
            given.rescue_after.is_none() || self.any(Stage::is_rescue),
            "rescue-after belongs to rescue and rescue-float, but the decoder is {stages}"
        );
        ensure!(
            given.escape.is_none() || self.any(Stage::is_rescue),
            "`escape` belongs to rescue and rescue-float, but the decoder is {stages}"
        );
        ensure!(
            self.rescue_after <= Self::MAX_ITER,
            "rescue-after is {}, but must be at most {}",
            self.rescue_after,
            Self::MAX_ITER
        );
        ensure!(
            given.schedule != Some(UpdateOrder::Flooding)
                || !self.any(Stage::is_fixed_point)
                || self.any(Stage::is_float_bp),
            "{stages} is fixed-point and always layered; for a flooding schedule use dmbp-float, min-sum-float, \
             or min-sum with `dialect` flooding"
        );
        ensure!(
            given.schedule != Some(UpdateOrder::Layered)
                || self.any(Stage::is_fixed_point)
                || self.any(Stage::is_float_bp),
            "{stages} has no layered schedule"
        );
        Ok(())
    }

    /// The width of `q`, which only a dialect sets apart from that of the replies.
    pub(crate) fn q_width(&self) -> Width {
        self.dialect.q_width(self.msg, self.sum)
    }

    /// The bits whose sums a stage in this dialect holds at their largest.
    pub(crate) fn held_bits(&self, dialect: Dialect) -> Arc<[u32]> {
        if dialect.known_as_input { Arc::default() } else { self.known.clone() }
    }

    /// Refuses a design that our RTL and its cycle model do not compute.
    pub(crate) fn require_our_dialect(&self) -> Result<()> {
        ensure!(
            self.dialect.is_ours(),
            "our RTL has no dialects, and this design has {}; test your own RTL with `dmbp compare`",
            self.dialect
        );
        Ok(())
    }

    /// The settings that resolve to this design whatever the defaults are. Those that no stage uses are left out.
    pub(crate) fn settings(&self) -> Settings {
        let (fixed, min_sum) = (self.any(Stage::is_fixed_point), self.has_correction());
        Settings {
            decoder: Some(self.stages.clone()),
            channel: Some(self.channel),
            llr_bits: fixed.then_some(self.word_bits()),
            input_table: self.input_table.filter(|_| fixed).map(|table| table.values().to_vec()),
            // Its default is 0 for good, so files without a shift stay as they always were.
            input_shift: Some(self.input_shift).filter(|&shift| fixed && shift > 0),
            msg_bits: fixed.then_some(self.msg.bits()),
            sum_bits: fixed.then_some(self.sum.bits()),
            scale: fixed.then_some(Ratio(self.scale)),
            llr_scale: fixed.then_some(Ratio(self.llr_scale)),
            z: self.any(Stage::uses_z).then_some(Ratio(self.z_target)),
            z_terms: self.any_fixed(Stage::uses_z).then_some(self.z.term_count()),
            rounding: fixed.then_some(self.rounding),
            max_iter: Some(self.max_iter),
            no_early_stop: !self.early_stop,
            rescue_after: self.any(Stage::is_rescue).then_some(self.rescue_after),
            escape: Some(self.escape).filter(|&escape| self.any(Stage::is_rescue) && escape != Escape::Scale),
            schedule: self.any(Stage::is_float_bp).then_some(self.schedule),
            layer_order: self.code.layer_order().map(|order| LayerOrder::Listed(order.to_vec())),
            check_rule: self.phi.map(|_| CheckRule::Phi),
            phi_table: self.phi.map(|phi| phi.table().to_vec()),
            phi_bounds: self.phi.map(|phi| phi.bounds().to_vec()),
            factor: self.factor.or(common_default_factor(&self.stages, self.offset)).filter(|_| min_sum).map(Ratio),
            exact_factor: self.exact_factor.is_some(),
            offset: min_sum.then_some(Ratio(self.offset)),
            dialect: Some(self.dialect).filter(|dialect| !dialect.is_ours()),
            epsilon: self.has(Stage::Dc).then_some(Ratio(self.epsilon)),
            max_binaries: self.has(Stage::Milp).then_some(self.max_binaries),
            as_core: self.as_core,
            link: self.link_settings.clone(),
        }
    }

    /// The code. With 5G rate matching it has only the layers that are sent.
    pub fn code(&self) -> &Code {
        self.code.as_given()
    }

    /// What the user should know of how the design came about, such as a stored value that may no longer suit it.
    pub fn notes(&self) -> &[String] {
        &self.background.notes
    }

    /// The fixed-point input for a real LLR. With an input table, it is the word of the nearest value.
    pub fn quantize(&self, llr: f64) -> i16 {
        let value = self.llr_quantizer().quantize(llr);
        self.input_table.map_or(value, |table| table.word(value, 0))
    }

    /// Fixed-point min-sum's factor.
    pub(crate) fn fixed_factor(&self) -> ShiftAdd {
        let nearest = || fixed_point_factor(self.factor.unwrap_or(default_factor(Stage::MinSum, self.offset)));
        self.exact_factor.unwrap_or_else(nearest)
    }

    pub(crate) fn has(&self, stage: Stage) -> bool {
        self.stages.0.contains(&stage)
    }

    pub(crate) fn any(&self, test: impl Fn(Stage) -> bool) -> bool {
        self.stages.0.iter().any(|&stage| test(stage))
    }

    /// Whether a fixed-point stage passes `test`.
    pub(crate) fn any_fixed(&self, test: impl Fn(Stage) -> bool) -> bool {
        self.any(|stage| stage.is_fixed_point() && test(stage))
    }

    /// The design's one stage, if it is fixed-point. Those are the decoders that have a core, vectors and RTL.
    pub(crate) fn fixed_stage(&self) -> Result<Stage> {
        match self.stages.0[..] {
            [stage] if stage.is_fixed_point() => Ok(stage),
            _ => Err(Error::new(format!("the hardware implements dmbp, min-sum and rescue, not {}", self.stages))),
        }
    }
}

impl fmt::Display for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}, {}{}", self.stages, self.code.name(), self.channel, self.link_settings)?;
        if self.link_settings.block.rate_match.is_some() {
            write!(f, ", {} layers", self.code.layer_count())?;
        }
        if let Some(core) = self.as_core {
            write!(f, ", as a core {}", core.to_string().replace('-', " "))?;
        }
        if self.any(Stage::is_fixed_point) {
            let [llr, msg, sum] = [self.word_bits(), self.msg.bits(), self.sum.bits()];
            write!(f, ", {llr}/{msg}/{sum} bits")?;
            if let Some(table) = &self.input_table {
                write!(f, ", input table {}", Vec::from_iter(table.values().iter().map(i16::to_string)).join("/"))?;
            }
            if self.input_shift > 0 {
                write!(f, ", inputs shifted by {}", self.input_shift)?;
            }
            let (name, scale) = if self.scales_llrs() { ("llr-scale", self.llr_scale) } else { ("scale", self.scale) };
            write!(f, ", {name} {scale}, {}", self.rounding)?;
        }
        if self.any_fixed(Stage::uses_z) {
            let error = self.z.value() - self.z_target;
            write!(f, ", Z = {}", self.z)?;
            if self.z.term_count() > 1 {
                write!(f, " = {}", self.z.expansion())?;
            }
            if error == 0.0 {
                write!(f, " (exact)")?
            } else {
                write!(f, " (error {error:+.5} from {})", self.z_target)?
            }
        } else if self.any(Stage::uses_z) {
            write!(f, ", Z = {}", self.z_target)?;
        }
        if self.phi.is_some() {
            write!(f, ", phi rule")?;
            if !self.scales_llrs() {
                write!(f, " at llr-scale {}", self.llr_scale)?;
            }
        } else if self.any_fixed(Stage::uses_factor) {
            write!(f, ", factor {}, offset {}", self.fixed_factor(), self.offset)?;
        } else if self.any(Stage::uses_factor) {
            write!(f, ", factor {}, offset {}", self.factor.unwrap_or(1.0), self.offset)?;
        }
        if !self.dialect.is_ours() {
            write!(f, ", dialect {}", self.dialect)?;
        }
        if self.any(Stage::is_rescue) {
            write!(f, ", second phase after {}", self.rescue_after)?;
            if self.escape != Escape::Scale {
                write!(f, " with {}", self.escape)?;
            }
        }
        if self.any(Stage::is_float_bp) {
            write!(f, ", {}", self.schedule)?;
        }
        if let Some(order) = self.code.layer_order() {
            let shown: Vec<String> = order.iter().take(8).map(u32::to_string).collect();
            write!(f, ", layer order {}{}", shown.join("/"), if order.len() > shown.len() { "/..." } else { "" })?;
        }
        if self.has(Stage::Dc) {
            write!(f, ", epsilon {}", self.epsilon)?;
        }
        if self.has(Stage::Milp) {
            write!(f, ", at most {} binaries", self.max_binaries)?;
        }
        write!(f, ", {} {} iterations", if self.early_stop { "at most" } else { "always" }, self.max_iter)
    }
}
