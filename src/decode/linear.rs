//! Adaptive linear-programming decoding (Taghavi and Siegel), and its mixed-integer form (Draper, Yedidia and Wang).
//!
//! The program starts with no constraint but `0 <= x <= 1`, and gains each check's parity inequality when the solution
//! violates it. An integral solution that violates none is a most likely codeword. While the solution is fractional,
//! the mixed-integer form makes its least certain bit binary, up to a limit, and solves again by branch and bound.

use super::decoder::{Decoder, Outcome, Sealed, check_frame, coins};
use crate::code::Code;
use crate::error::{Error, Result};
use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOutcome, Variable};

const TOLERANCE: f64 = 1e-6;

/// Costs are moved by up to this fraction of the largest, at random. That breaks the BSC's ties by a coin; the solver
/// alone would break them towards bit 0.
const JITTER: f64 = 1e-6;

pub(super) struct Linear {
    code: Code,
    max_binaries: u32,
    variables: Vec<Variable>,
    rounds: u32,
    bits: Vec<bool>,
}

/// A branch's solution, or `None` if it is infeasible.
fn solved(outcome: Result<SolveOutcome, microlp::Error>) -> Result<Option<Solution>> {
    match outcome.map(SolveOutcome::into_solution) {
        Ok(Ok(solution)) => Ok(Some(solution)),
        Err(microlp::Error::Infeasible) => Ok(None),
        Ok(Err(_)) => Err(Error::new("the linear-program solver was interrupted")),
        Err(error) => Err(Error::new(format!("the linear-program solver failed: {error}"))),
    }
}

impl Linear {
    /// With no binaries it is the plain LP decoder.
    pub fn new(code: &Code, max_binaries: u32) -> Self {
        Self { code: code.clone(), max_binaries, variables: Vec::new(), rounds: 0, bits: vec![false; code.n()] }
    }

    /// The one parity inequality of a check that `solution` can violate, if it does: for an odd set V of the check's
    /// bits, the sum over V less the sum over the rest is at most |V| - 1.
    fn cut(&self, bits: &[u32], solution: &Solution) -> Option<(Vec<(Variable, f64)>, f64)> {
        let value = |bit: u32| solution.var_value(self.variables[bit as usize]);
        let doubt = |bit: u32| 0.5 - (value(bit) - 0.5).abs();
        let even = bits.iter().filter(|&&bit| value(bit) > 0.5).count() % 2 == 0;
        let toggled = bits.iter().copied().max_by(|&a, &b| doubt(a).total_cmp(&doubt(b))).filter(|_| even);
        let in_set = |bit: u32| (value(bit) > 0.5) != (Some(bit) == toggled);
        let distance: f64 = bits.iter().map(|&bit| if in_set(bit) { 1.0 - value(bit) } else { value(bit) }).sum();
        let is_violated = !bits.is_empty() && distance < 1.0 - TOLERANCE;
        if !is_violated {
            return None;
        }
        let sign = |bit: u32| if in_set(bit) { 1.0 } else { -1.0 };
        let terms = bits.iter().map(|&bit| (self.variables[bit as usize], sign(bit))).collect();
        let set_size = bits.iter().filter(|&&bit| in_set(bit)).count();
        Some((terms, set_size as f64 - 1.0))
    }

    /// Adds violated inequalities until there are none.
    fn tighten(&mut self, mut solution: Option<Solution>) -> Result<Option<Solution>> {
        loop {
            self.rounds += 1;
            let mut added = false;
            for bits in self.code.graph().checks() {
                let Some(current) = solution else { return Ok(None) };
                solution = match self.cut(bits, &current) {
                    Some((terms, bound)) => {
                        added = true;
                        solved(current.add_constraint(terms, ComparisonOp::Le, bound))?
                    }
                    None => Some(current),
                };
            }
            if !added {
                return Ok(solution);
            }
        }
    }

    /// The fractional one of `bits` that is nearest to one half.
    fn least_certain(&self, solution: &Solution, bits: impl Iterator<Item = usize>) -> Option<usize> {
        let certainty = |&bit: &usize| (solution.var_value(self.variables[bit]) - 0.5).abs();
        bits.filter(|bit| certainty(bit) < 0.5 - TOLERANCE).min_by(|a, b| certainty(a).total_cmp(&certainty(b)))
    }

    /// Best-first branch and bound. When no binary is fractional in the cheapest open branch, that branch is the
    /// optimum for the binaries so far, and one more bit is made binary.
    fn search(&mut self, root: Solution) -> Result<Solution> {
        let mut best = root;
        let mut open = Vec::new();
        let mut binaries = Vec::new();
        loop {
            let bit = match self.least_certain(&best, binaries.iter().copied()) {
                Some(bit) => bit,
                None => match self.least_certain(&best, 0..self.code.n()) {
                    Some(bit) if binaries.len() < self.max_binaries as usize => {
                        binaries.push(bit);
                        bit
                    }
                    _ => return Ok(best),
                },
            };
            for value in [0.0, 1.0] {
                let branch = solved(best.clone().fix_var(self.variables[bit], value))?;
                if let Some(solution) = self.tighten(branch)? {
                    open.push(solution);
                }
            }
            open.sort_by(|a, b| b.objective().total_cmp(&a.objective()));
            best = open.pop().ok_or_else(lost_every_codeword)?;
        }
    }
}

fn lost_every_codeword() -> Error {
    Error::new("the linear-program solver called a feasible program infeasible")
}

impl Sealed for Linear {}

impl Decoder for Linear {
    fn decode(&mut self, llr: &[f64], seed: u64) -> Result<Outcome> {
        check_frame(llr, self.code.n())?;
        let largest = llr.iter().map(|l| l.abs()).filter(|l| l.is_finite()).fold(f64::MIN_POSITIVE, f64::max);
        let ties = coins(seed);
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        self.variables.clear();
        for (bit, l) in (0..).zip(llr) {
            let jitter = JITTER * (ties.at(bit) as i64 as f64 / i64::MAX as f64);
            // Scaled up, so that the jitter stays above the solver's tolerances.
            let cost = 1e3 * ((l / largest).clamp(-1e3, 1e3) + jitter);
            self.variables.push(problem.add_var(cost, (0.0, 1.0)));
        }
        self.rounds = 0;
        let root = self.tighten(solved(problem.solve())?)?.ok_or_else(lost_every_codeword)?;
        let solution = self.search(root)?;
        for (bit, &x) in self.bits.iter_mut().zip(&self.variables) {
            *bit = solution.var_value(x) > 0.5;
        }
        let integral = self.least_certain(&solution, 0..self.code.n()).is_none();
        Ok(Outcome { success: integral && self.code.is_codeword(&self.bits), iterations: self.rounds })
    }

    fn bits(&self) -> &[bool] {
        &self.bits
    }
}
