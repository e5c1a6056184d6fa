//! The bit-accurate layered decoder over circulant memories. It is the specification: the vector kernels, the cycle
//! model and the RTL are each tested equal to it.

use super::datapath::{Check, Datapath};
use super::decoder::{Decoder, Limits, Outcome, Sealed, check_frame};
use super::dialect::{DialectCore, DialectPath};
use super::state::{Saturations, State};
use crate::arith::Quantizer;
use crate::code::Code;
use crate::design::{Design, Dialect};
use crate::error::{Error, Result, ensure};
use std::sync::Arc;

/// What a layer has computed. [`Core::decode_by_layer`] has an example.
#[derive(Debug, Clone, Copy, serde::Serialize)]
#[non_exhaustive]
pub struct LayerState<'a> {
    /// From 1.
    pub iteration: u32,
    /// From 0.
    pub layer: usize,
    /// The layer's new messages, by circulant and then by lane.
    pub q: &'a [i16],
    /// Its new replies, in the same order.
    pub r: &'a [i16],
    /// The sums of all bits.
    pub s: &'a [i16],
}

/// The fixed-point decoder, bit for bit what the hardware computes. It does not allocate while decoding.
///
/// It takes one frame at a time, and shows everything. [`Batch`](crate::Batch) gives the same results much faster.
///
/// ```
/// use dmbp::{Code, Core, Decoder, Design};
///
/// let design = Design::builder(&Code::load("array:3:2")?).llr_bits(4).msg_bits(4).sum_bits(5).z(7.0 / 16.0).build()?;
/// let mut core = Core::new(&design)?;
/// assert!(core.decode_quantized(&[5, -2, 3, 7, 4, -1, 6, 2, -8])?.success);
/// assert_eq!(core.sums(), [8, -2, 5, 13, -5, -5, 12, 3, -5]);
/// assert!(core.bits()[1]);
/// # Ok::<(), dmbp::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Core {
    code: Code,
    path: Datapath,
    quantizer: Quantizer,
    /// Whether quantized inputs are the words of an input table, and not its values.
    takes_words: bool,
    limits: Limits,
    /// The known bits, whose sums stay at their largest.
    held: Arc<[u32]>,
    state: State,
    /// The replies that the current layer's checks gave in the previous pass.
    r: Vec<i16>,
    /// What updates the state instead, if the design is min-sum in a dialect.
    dialect: Option<DialectCore>,
    bits: Vec<bool>,
    saturations: Saturations,
}

impl Core {
    /// The core of a fixed-point design.
    ///
    /// # Errors
    /// If the design's decoder is not `dmbp`, `min-sum` or `rescue`.
    pub fn new(design: &Design) -> Result<Self> {
        Ok(Self { takes_words: true, ..Self::of_values(design)? })
    }

    /// The same for inputs as the crate holds them, which are values even where the design has an input table.
    pub(crate) fn of_values(design: &Design) -> Result<Self> {
        let refusal = |_| Error::new(format!("the core is dmbp, min-sum or rescue, not {}", design.stages));
        Ok(Self::with_path(design, Datapath::of(design).map_err(refusal)?))
    }

    pub(crate) fn with_path(design: &Design, path: Datapath) -> Self {
        let code = design.code.clone();
        Self {
            path,
            quantizer: design.llr_quantizer(),
            takes_words: false,
            limits: design.limits(),
            held: design.held_bits(path.dialect),
            state: State { s: vec![0; code.n()], q: vec![0; code.slots()], checks: vec![Check::default(); code.m()] },
            r: vec![0; code.graph().max_check_degree() * code.circulant_size()],
            dialect: DialectPath::new(&path).map(|path| DialectCore::new(&code, path)),
            bits: vec![false; code.n()],
            saturations: Saturations::default(),
            code,
        }
    }

    /// Decodes `n` inputs that are already quantized. Values beyond the input width saturate. With an input table,
    /// they are its words.
    ///
    /// # Errors
    /// If the length is wrong, or an input is no word of the table.
    pub fn decode_quantized(&mut self, input: &[i16]) -> Result<Outcome> {
        self.decode_within(input, self.limits)
    }

    /// The same, with [`Limits`] for this frame alone.
    ///
    /// # Errors
    /// If the length is wrong.
    pub fn decode_within(&mut self, input: &[i16], limits: Limits) -> Result<Outcome> {
        self.decode_observed(input, limits, |_, _, _| {})
    }

    /// The same, and shows `observe` what each layer has computed.
    ///
    /// ```
    /// # use dmbp::{Code, Core, Design};
    /// # let design = Design::builder(&Code::load("array:3:2")?).llr_bits(4).msg_bits(4).sum_bits(5).z(7.0 / 16.0).build()?;
    /// let mut sums = Vec::new();
    /// let input = [5, -2, 3, 7, 4, -1, 6, 2, -8];
    /// Core::new(&design)?.decode_by_layer(&input, design.limits(), |layer| sums.push(layer.s.to_vec()))?;
    /// assert_eq!(sums[0], [11, 0, 4, 12, 2, -4, 11, 0, -8]);
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the length is wrong.
    pub fn decode_by_layer(
        &mut self,
        input: &[i16],
        limits: Limits,
        mut observe: impl FnMut(LayerState<'_>),
    ) -> Result<Outcome> {
        let code = self.code.clone();
        let path = self.path;
        let dialect = DialectPath::new(&self.path);
        let (lanes, mut r) = (code.circulant_size(), Vec::new());
        self.decode_observed(input, limits, |iteration, layer, state| {
            let range = code.layer_range(layer);
            let q = &state.q[range.start * lanes..range.end * lanes];
            let checks = state.checks[layer * lanes..][..lanes].iter().cycle();
            r.clear();
            for (&q, &check) in q.iter().zip(checks) {
                r.push(match dialect {
                    Some(dialect) => dialect.reply(check, q),
                    None => path.reply(path.phase(iteration), check, q),
                });
            }
            if let Some(missing) = code.missing_in(layer) {
                r[missing] = 0;
            }
            observe(LayerState { iteration, layer, q, r: &r, s: &state.s });
        })
    }

    /// The final sums of the last frame. A negative sum is bit 1.
    pub fn sums(&self) -> &[i16] {
        &self.state.s
    }

    /// The saturations of the last frame.
    pub fn saturations(&self) -> Saturations {
        self.saturations
    }

    /// Decodes, and shows `observe` the iteration (from 1), the layer (from 0) and the state after every layer.
    pub(crate) fn decode_observed(
        &mut self,
        input: &[i16],
        limits: Limits,
        observe: impl FnMut(u32, usize, &State),
    ) -> Result<Outcome> {
        ensure!(
            input.len() == self.code.n(),
            "the frame has {} inputs, but the code has {} bits",
            input.len(),
            self.code.n()
        );
        match self.path.input_table.filter(|_| self.takes_words) {
            Some(table) => {
                input.iter().try_for_each(|&word| table.value(word.into()).map(drop))?;
                self.load(input.iter().flat_map(|&word| table.value(word.into())).map(i32::from));
            }
            None => self.load(input.iter().map(|&l| l.into())),
        }
        Ok(self.iterate(limits, observe))
    }

    fn load_real(&mut self, llr: &[f64]) -> Result<()> {
        check_frame(llr, self.code.n())?;
        let quantizer = self.quantizer;
        self.load(llr.iter().map(|&l| quantizer.nearest(l) as i32));
        Ok(())
    }

    /// `s = l`, `q = l`, `r = 0`.
    fn load(&mut self, input: impl Iterator<Item = i32>) {
        let Self { code, path, state, saturations, .. } = self;
        *saturations = Saturations::default();
        for (s, l) in state.s.iter_mut().zip(input) {
            saturations.input += u64::from(l > path.llr.max() || l < path.dialect.lowest(path.llr));
            *s = path.load(l);
        }
        if let Some(dialect) = &mut self.dialect {
            return dialect.load(state, saturations);
        }
        let State { s, q, checks } = state;
        let (lanes, missing) = (code.circulant_size(), code.missing_slot());
        for (i, &circulant) in code.circulants().iter().enumerate() {
            for lane in (0..lanes).filter(|lane| missing != Some(i * lanes + lane)) {
                let l = s[code.bit(circulant, lane)];
                q[i * lanes + lane] = path.msg.saturate_counting(l.into(), &mut saturations.load);
            }
        }
        for s in s {
            *s = path.sum.saturate_counting((*s).into(), &mut saturations.load);
        }
        checks.fill(Check::default());
    }

    fn iterate(&mut self, limits: Limits, mut observe: impl FnMut(u32, usize, &State)) -> Outcome {
        let mut iterations = 0;
        self.hold_known_bits();
        let Dialect { test_input, stop_on_the_fly, .. } = self.path.dialect;
        let passes = (test_input || stop_on_the_fly || limits.max_iter == 0) && self.decide();
        if (passes && test_input && limits.early_stop) || limits.max_iter == 0 {
            return Outcome { success: passes, iterations };
        }
        loop {
            iterations += 1;
            let mut is_settled = stop_on_the_fly;
            for layer in 0..self.code.layer_count() {
                is_settled = is_settled && self.layer_holds(layer);
                match &mut self.dialect {
                    Some(dialect) => dialect.update_layer(&self.code, layer, &mut self.state, &mut self.saturations),
                    None => self.update_layer(iterations, layer),
                }
                self.hold_known_bits();
                is_settled = is_settled && self.keeps_decisions(layer);
                observe(iterations, layer, &self.state);
            }
            let passes = self.decide();
            let success = if stop_on_the_fly { is_settled } else { passes };
            if (success && limits.early_stop) || iterations >= limits.max_iter {
                return Outcome { success, iterations };
            }
        }
    }

    fn hold_known_bits(&mut self) {
        for &bit in self.held.iter() {
            self.state.s[bit as usize] = self.path.sum.max() as i16;
        }
    }

    fn update_layer(&mut self, iteration: u32, layer: usize) {
        let Self { code, path, state: State { s, q, checks }, r, saturations, .. } = self;
        let (lanes, range) = (code.circulant_size(), code.layer_range(layer));
        let circulants = &code.circulants()[range.clone()];
        let q = &mut q[range.start * lanes..range.end * lanes];
        let checks = &mut checks[layer * lanes..][..lanes];
        // An old reply is the one that was added to the sum, so it is rebuilt in the phase of the iteration before.
        let (old_phase, phase) = (path.phase(iteration - 1), path.phase(iteration));
        let missing = code.missing_in(layer);

        // Every check reads the sums as they stood when the layer began.
        for (lane, check) in checks.iter_mut().enumerate() {
            let old = std::mem::replace(check, Check::empty(path.msg));
            for (i, &circulant) in circulants.iter().enumerate() {
                let edge = i * lanes + lane;
                if missing == Some(edge) {
                    continue;
                }
                r[edge] = path.reply(old_phase, old, q[edge]);
                let rounded = path.message(phase, s[code.bit(circulant, lane)], q[edge], r[edge]);
                let q_new = path.msg.saturate_counting(rounded, &mut saturations.message);
                path.absorb(check, q_new);
                q[edge] = q_new;
            }
        }
        // The differences are added circulant by circulant, which matters when a block has several diagonals.
        for (i, &circulant) in circulants.iter().enumerate() {
            for (lane, &check) in checks.iter().enumerate() {
                let (edge, s) = (i * lanes + lane, &mut s[code.bit(circulant, lane)]);
                if missing == Some(edge) {
                    continue;
                }
                let r_new = path.reply(phase, check, q[edge]);
                let delta = i32::from(r_new) - i32::from(r[edge]);
                *s = path.sum.saturate_counting(i32::from(*s) + delta, &mut saturations.sum);
            }
        }
    }

    /// Whether the checks of a layer hold on the sums as they stand.
    fn layer_holds(&self, layer: usize) -> bool {
        let (lanes, zero_is_0) = (self.code.circulant_size(), self.path.dialect.zero_is_0);
        let sign = |&bit: &u32| match self.state.s[bit as usize] {
            0 if zero_is_0 => 1,
            s => s.signum(),
        };
        let mut checks = self.code.graph().checks().skip(layer * lanes).take(lanes);
        checks.all(|bits| bits.iter().map(sign).product::<i16>() == 1)
    }

    /// Whether the sums that a layer has written still have the decisions with which the iteration began.
    fn keeps_decisions(&self, layer: usize) -> bool {
        let Self { code, state, bits, .. } = self;
        let is_kept = |bit: usize| (state.s[bit] < 0) == bits[bit];
        if self.path.dialect.flooding {
            return layer + 1 < code.layer_count() || (0..code.n()).all(is_kept);
        }
        code.graph().edge_bits()[code.edges_in(layer)].iter().all(|&bit| is_kept(bit as usize))
    }

    /// Takes the signs, and tells whether every check holds.
    fn decide(&mut self) -> bool {
        self.bits.iter_mut().zip(&self.state.s).for_each(|(bit, &s)| *bit = s < 0);
        if self.path.dialect.zero_is_0 {
            self.code.is_codeword(&self.bits)
        } else {
            checks_hold(&self.code, &self.state.s)
        }
    }
}

/// The codeword test. A zero sum favours neither bit, so it fails its checks; passing it as bit 0 would make the
/// all-zero codeword decode better than the others.
pub(crate) fn checks_hold(code: &Code, s: &[i16]) -> bool {
    code.graph().checks().all(|bits| bits.iter().map(|&bit| s[bit as usize].signum()).product::<i16>() == 1)
}

impl Sealed for Core {}

impl Decoder for Core {
    fn decode(&mut self, llr: &[f64], _seed: u64) -> Result<Outcome> {
        self.load_real(llr)?;
        Ok(self.iterate(self.limits, |_, _, _| {}))
    }

    fn bits(&self) -> &[bool] {
        &self.bits
    }
}
