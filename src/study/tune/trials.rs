//! The referee of `tune`: it decodes the same frames with two designs, and counts those that only one of them loses.

use super::search::Referee;
use super::space::Point;
use super::waterfall::{Crossing, Tally, in_groups, only_in};
use crate::compute::{Compute, Task};
use crate::design::{Design, Settings};
use crate::error::Result;

/// The edge updates that a trial should take, and the fewest and most errors that the best design should make in it.
const WORK: f64 = 4e9;
const ERRORS: [f64; 2] = [100.0, 1000.0];
/// A search takes about so many trials for each code.
const USUAL_TRIALS: f64 = 60.0;

/// One code, at the Eb/N0 at which the best design so far has about the target rate.
struct Bench {
    crossing: Crossing,
    frames: u64,
    tallies: Vec<(Settings, Tally)>,
}

pub(super) struct Trials {
    target: f64,
    seed: u64,
    pub compute: Compute,
    benches: Vec<Bench>,
    task: Task,
    tried: usize,
    pub message: &'static str,
}

impl Trials {
    pub fn new(start: &Point, target: f64, seed: u64, compute: &Compute, task: Task) -> Result<Self> {
        task.show(0.0, "finding the waterfall");
        let bench = |design: &Design| {
            let work = design.code.edges() as f64 * f64::from(design.max_iter.min(20)) * start.designs.len() as f64;
            let frames = in_groups((WORK / work).clamp(ERRORS[0] / target, ERRORS[1] / target));
            let crossing = Crossing::find(design, target, (design.nominal_ebn0(), seed), compute)?;
            Ok(Bench { crossing, frames, tallies: Vec::new() })
        };
        let benches = start.designs.iter().map(bench).collect::<Result<_>>()?;
        Ok(Self { target, seed, compute: compute.clone(), benches, task, tried: 0, message: "" })
    }

    pub fn ebn0_db(&self, code: usize) -> f64 {
        self.benches[code].crossing.ebn0_db
    }

    pub fn say(&self, message: &str) {
        let share = self.tried as f64 / (USUAL_TRIALS * self.benches.len() as f64);
        self.task.show(0.8 * share.min(1.0), message);
    }

    /// A design's failures in so many eighths of its code's frames.
    fn failures(&mut self, code: usize, design: &Design, eighths: u64) -> Result<Vec<u64>> {
        let (bench, settings) = (&mut self.benches[code], design.settings());
        let index = bench.tallies.iter().position(|known| known.0 == settings).unwrap_or_else(|| {
            self.tried += 1;
            bench.tallies.push((settings, Tally::default()));
            bench.tallies.len() - 1
        });
        let (tally, frames) = (&mut bench.tallies[index].1, in_groups((bench.frames * eighths / 8) as f64));
        tally.extend(design, (bench.crossing.ebn0_db, self.seed), frames, &self.compute)?;
        Ok(tally.within(frames).to_vec())
    }

    /// Lowers a code's Eb/N0 once a design makes too few errors there to be told from the next.
    fn follow(&mut self, best: &Point) -> Result<()> {
        for (code, design) in best.designs.iter().enumerate() {
            let expected = self.target * self.benches[code].frames as f64;
            if (self.failures(code, design, 4)?.len() as f64) < 0.2 * expected {
                let crossing = Crossing::find(design, self.target, (self.ebn0_db(code), self.seed), &self.compute)?;
                self.benches[code] = Bench { crossing, tallies: Vec::new(), ..self.benches[code] };
            }
        }
        Ok(())
    }
}

impl Referee for Trials {
    fn is_better(&mut self, challenger: &Point, best: &Point, margin_db: f64) -> Result<bool> {
        self.say(self.message);
        let differs = |code: &usize| challenger.designs[*code].settings() != best.designs[*code].settings();
        let codes: Vec<usize> = (0..self.benches.len()).filter(differs).collect();
        let mut is_better = false;
        for eighths in [1, 2, 4, 8] {
            // The frames that the challenger saves and loses, and what the margin asks it to save.
            let (mut saved, mut lost, mut asked) = (0.0, 0.0, 0.0);
            for &code in &codes {
                let old = self.failures(code, &best.designs[code], eighths)?;
                let new = self.failures(code, &challenger.designs[code], eighths)?;
                saved += only_in(&old, &new) as f64;
                lost += only_in(&new, &old) as f64;
                asked += old.len() as f64 * (1.0 - (-self.benches[code].crossing.slope * margin_db).exp());
            }
            let (gain, deviation) = (saved - lost, (saved + lost).sqrt());
            is_better = gain > asked.max(deviation);
            if (gain - asked).abs() > if is_better { 3.5 } else { 2.0 } * deviation.max(1.0) {
                break;
            }
        }
        if is_better {
            self.follow(challenger)?;
        }
        Ok(is_better)
    }
}
