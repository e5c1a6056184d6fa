//! The decoding of one frame with every value kept, to learn whether a faulty saturation would show in the outputs.
//!
//! A fault changes few values, so only those that depend on it are computed again. That makes it cheap to try the
//! faults of every edge one by one.

use crate::arith::Width;
use crate::code::Code;
use crate::decode::{Check, Datapath, DialectPath, Limits};
use crate::design::Design;
use crate::error::Result;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// What an edge saturates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    Message,
    Sum,
}

impl Word {
    /// The width whose limits it saturates at.
    fn width(self, design: &Design) -> Width {
        match self {
            Self::Sum => design.sum,
            Self::Message if design.dialect.sticky_sums => design.msg,
            Self::Message => design.q_width(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Flaw {
    /// A value beyond the limit keeps only its low bits.
    Wraps,
    /// The limit is one step nearer to 0.
    Short,
}

/// A flaw in one limit of one edge.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fault {
    /// `circulant * lanes + lane`.
    pub edge: usize,
    pub word: Word,
    pub flaw: Flaw,
    pub is_lower: bool,
}

impl Fault {
    /// The eight of an edge.
    pub fn all(edge: usize) -> impl Iterator<Item = Self> {
        let kinds = [Word::Message, Word::Sum].into_iter().flat_map(|word| [(word, Flaw::Wraps), (word, Flaw::Short)]);
        kinds.flat_map(move |(word, flaw)| [false, true].map(|is_lower| Self { edge, word, flaw, is_lower }))
    }

    /// The least magnitude, before saturation, at which the fault changes a value.
    pub fn threshold(&self, design: &Design) -> i32 {
        let width = self.word.width(design);
        match (self.flaw, self.is_lower) {
            (Flaw::Wraps, false) => width.max() + 1,
            (Flaw::Wraps, true) => width.max() + 2,
            (Flaw::Short, false) => width.max(),
            (Flaw::Short, true) => -design.dialect.lowest(width),
        }
    }
}

/// Which input of a frame of `lanes` lanes a bit has: its own, or that of its block column.
pub(super) fn input_of(code: &Code, lanes: usize, bit: usize) -> usize {
    if lanes == code.circulant_size() { bit } else { code.column_of(bit) }
}

/// The writes of one step to one bit. A step is a layer, or with flooding a whole iteration.
struct Write {
    bit: usize,
    step: usize,
    /// A range of [`Unrolled::edges_by_bit`].
    edges: Range<usize>,
}

/// Within a step, all checks come before all writes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Check(usize),
    Write(usize),
}

/// What an iteration leaves: `q` and `r` of each edge, and the sum after each write.
#[derive(Clone)]
struct Values {
    q: Vec<i16>,
    r: Vec<i16>,
    s: Vec<i16>,
}

/// A value as it was before a fault changed it.
enum Undo {
    Edge { iteration: usize, edge: usize, q: i16, r: i16 },
    Sum { iteration: usize, write: usize, s: i16 },
}

pub(super) struct Unrolled<'a> {
    design: &'a Design,
    path: Datapath,
    dialect: Option<DialectPath>,
    q_width: Width,
    lanes: usize,
    missing: Option<usize>,
    is_held: Vec<bool>,
    edges_by_bit: Vec<usize>,
    /// By bit, and then in their order.
    writes: Vec<Write>,
    writes_of_bit: Vec<Range<usize>>,
    write_of_edge: Vec<usize>,
    check_of_edge: Vec<usize>,
    /// The nodes of an iteration, in their order.
    nodes: Vec<Node>,
    /// From iteration 0, which is the frame as it loads.
    values: Vec<Values>,
    /// For each edge and word, the lowest and the highest value before saturation.
    extremes: Vec<[(i32, i32); 2]>,
    fault: Option<Fault>,
    /// The nodes that a fault has reached, each after its iteration and step.
    reached: BinaryHeap<Reverse<(usize, usize, Node)>>,
    undo: Vec<Undo>,
    messages: Vec<i16>,
    /// How many times an edge has been computed.
    pub work: usize,
}

impl<'a> Unrolled<'a> {
    /// `lanes` is the circulant size, or 1 for one lane of a frame whose lanes are all alike.
    pub fn new(design: &'a Design, lanes: usize) -> Result<Self> {
        let (code, path) = (&design.code, Datapath::of(design)?);
        let is_whole = lanes == code.circulant_size();
        let missing = code.missing_slot().filter(|_| is_whole);
        let (mut bit_of_edge, mut check_of_edge) = (Vec::new(), Vec::new());
        for (layer, circulants) in code.layers().enumerate() {
            for &circulant in circulants {
                let bit = |lane| if is_whole { code.bit(circulant, lane) } else { circulant.column as usize };
                bit_of_edge.extend((0..lanes).map(bit));
                check_of_edge.extend(layer * lanes..(layer + 1) * lanes);
            }
        }
        let step_of_check = |check: usize| if path.dialect.flooding { 0 } else { check / lanes };
        let place = |edge: usize| (bit_of_edge[edge], step_of_check(check_of_edge[edge]));
        let mut edges_by_bit: Vec<usize> = (0..bit_of_edge.len()).filter(|&edge| missing != Some(edge)).collect();
        edges_by_bit.sort_by_key(|&edge| bit_of_edge[edge]);

        let mut writes: Vec<Write> = Vec::new();
        let mut writes_of_bit = vec![0..0; code.block_columns() * lanes];
        let mut write_of_edge = vec![0; bit_of_edge.len()];
        for edges in edges_by_bit.chunk_by(|&a, &b| place(a) == place(b)) {
            let (bit, step) = place(edges[0]);
            let start = writes.last().map_or(0, |write| write.edges.end);
            edges.iter().for_each(|&edge| write_of_edge[edge] = writes.len());
            writes_of_bit[bit] = writes.len() - writes_of_bit[bit].len()..writes.len() + 1;
            writes.push(Write { bit, step, edges: start..start + edges.len() });
        }
        let checks = (0..code.layer_count() * lanes).map(|check| (step_of_check(check), Node::Check(check)));
        let mut nodes: Vec<_> = checks.chain((0..writes.len()).map(|at| (writes[at].step, Node::Write(at)))).collect();
        nodes.sort_unstable();

        // One lane stands for a block column only where all of that is held.
        let merged = code.circulant_size() / lanes;
        let mut held = vec![0; writes_of_bit.len()];
        design.held_bits(path.dialect).iter().for_each(|&bit| held[input_of(code, lanes, bit as usize)] += 1);
        Ok(Self {
            design,
            path,
            dialect: DialectPath::new(&path),
            q_width: design.q_width(),
            lanes,
            missing,
            is_held: held.into_iter().map(|count| count == merged).collect(),
            extremes: vec![Default::default(); bit_of_edge.len()],
            edges_by_bit,
            writes,
            writes_of_bit,
            write_of_edge,
            check_of_edge,
            nodes: nodes.into_iter().map(|(_, node)| node).collect(),
            values: Vec::new(),
            fault: None,
            reached: BinaryHeap::new(),
            undo: Vec::new(),
            messages: Vec::new(),
            work: 0,
        })
    }

    /// Decodes a frame with no fault, and returns its iterations.
    pub fn decode(&mut self, input: &[i16], limits: Limits) -> usize {
        self.load(input);
        let mut iteration = 0;
        while iteration < limits.max_iter as usize && !(limits.early_stop && self.stops_after(iteration)) {
            iteration += 1;
            self.values.push(self.values[0].clone());
            for number in 0..self.nodes.len() {
                self.compute(iteration, self.nodes[number]);
            }
        }
        iteration
    }

    /// The final sum of a bit, if it is in a check.
    pub fn sum(&self, bit: usize) -> Option<i16> {
        Some(self.values.last()?.s[self.writes_of_bit[bit].clone().next_back()?])
    }

    /// By how much the last frame's values fell short of those that the fault changes.
    pub fn distance(&self, fault: Fault) -> i32 {
        let (lowest, highest) = self.extremes[fault.edge][fault.word as usize];
        (fault.threshold(self.design) - if fault.is_lower { -lowest } else { highest }).max(0)
    }

    /// Whether the fault would change a final sum of the last frame. If it ended the frame after another iteration
    /// instead, the outputs would show that too.
    pub fn shows(&mut self, fault: Fault) -> bool {
        if self.distance(fault) > 0 {
            return false;
        }
        self.fault = Some(fault);
        for iteration in 1..self.values.len() {
            match fault.word {
                Word::Message => self.reach(iteration, Node::Check(self.check_of_edge[fault.edge])),
                Word::Sum => self.reach(iteration, Node::Write(self.write_of_edge[fault.edge])),
            }
        }
        let (mut shows, mut last) = (false, None);
        while !shows && let Some(Reverse((iteration, _, node))) = self.reached.pop() {
            if last.replace((iteration, node)) != Some((iteration, node)) {
                shows = self.compute(iteration, node);
            }
        }
        self.fault = None;
        self.reached.clear();
        for undo in self.undo.drain(..) {
            match undo {
                Undo::Edge { iteration, edge, q, r } => {
                    self.values[iteration].q[edge] = q;
                    self.values[iteration].r[edge] = r;
                }
                Undo::Sum { iteration, write, s } => self.values[iteration].s[write] = s,
            }
        }
        shows
    }

    fn load(&mut self, input: &[i16]) {
        let Self { path, q_width, .. } = *self;
        let loaded = |write: &Write, width| self.clamp(width, path.load(input[write.bit].into()).into());
        let first_s =
            |write: &Write| if self.is_held[write.bit] { path.sum.max() as i16 } else { loaded(write, path.sum) };
        let s = self.writes.iter().map(first_s).collect();
        let q = self.write_of_edge.iter().map(|&write| loaded(&self.writes[write], q_width)).collect();
        self.values = vec![Values { q, r: vec![0; self.write_of_edge.len()], s }];
        self.extremes.fill(Default::default());
    }

    fn edges_of(&self, check: usize) -> impl Iterator<Item = usize> + use<> {
        let (circulants, lanes) = (self.design.code.layer_range(check / self.lanes), self.lanes);
        let (lane, missing) = (check % lanes, self.missing);
        circulants.map(move |circulant| circulant * lanes + lane).filter(move |&edge| missing != Some(edge))
    }

    /// Whether every check holds, if each write's edges have these sums.
    fn checks_hold(&self, sum: impl Fn(usize) -> i16) -> bool {
        let sign = |edge: usize| match sum(self.write_of_edge[edge]) {
            0 if self.path.dialect.zero_is_0 => 1,
            sum => sum.signum(),
        };
        (0..self.design.code.layer_count() * self.lanes)
            .all(|check| self.edges_of(check).map(sign).product::<i16>() == 1)
    }

    fn stops_after(&self, iteration: usize) -> bool {
        let (dialect, s) = (self.path.dialect, &self.values[iteration].s);
        if iteration > 0 && dialect.stop_on_the_fly {
            let found = |write: usize| self.sum_before(iteration, write);
            return self.checks_hold(found) && (0..s.len()).all(|write| (found(write) < 0) == (s[write] < 0));
        }
        (iteration > 0 || dialect.test_input)
            && self.checks_hold(|write| s[self.writes_of_bit[self.writes[write].bit].end - 1])
    }

    /// The sum that a write's step finds.
    fn sum_before(&self, iteration: usize, write: usize) -> i16 {
        let own = &self.writes_of_bit[self.writes[write].bit];
        if write > own.start { self.values[iteration].s[write - 1] } else { self.values[iteration - 1].s[own.end - 1] }
    }

    /// Whether the sums are sticky, and this one is past the range in which they move.
    fn sticks(&self, sum: i32) -> bool {
        self.path.dialect.sticky_sums && sum.abs() > self.path.msg.max()
    }

    fn clamp(&self, width: Width, value: i32) -> i16 {
        value.clamp(self.path.dialect.lowest(width), width.max()) as i16
    }

    fn saturate(&mut self, edge: usize, word: Word, exact: i32) -> i16 {
        let width = word.width(self.design);
        let right = self.clamp(width, exact);
        let Some(fault) = self.fault else {
            let (lowest, highest) = &mut self.extremes[edge][word as usize];
            (*lowest, *highest) = (exact.min(*lowest), exact.max(*highest));
            return right;
        };
        let sign = if fault.is_lower { -1 } else { 1 };
        if fault.edge != edge || fault.word != word || sign * exact < fault.threshold(self.design) {
            return right;
        }
        let unused = i32::BITS - width.bits();
        match fault.flaw {
            Flaw::Wraps => self.clamp(width, exact << unused >> unused),
            Flaw::Short => right - sign as i16,
        }
    }

    fn reach(&mut self, iteration: usize, node: Node) {
        let step = match node {
            Node::Check(_) if self.path.dialect.flooding => 0,
            Node::Check(check) => check / self.lanes,
            Node::Write(write) => self.writes[write].step,
        };
        if iteration < self.values.len() {
            self.reached.push(Reverse((iteration, step, node)));
        }
    }

    /// Tells whether a fault has changed a final sum.
    fn compute(&mut self, iteration: usize, node: Node) -> bool {
        match node {
            Node::Check(check) => {
                self.compute_check(iteration, check);
                false
            }
            Node::Write(write) => self.compute_write(iteration, write),
        }
    }

    fn compute_check(&mut self, iteration: usize, number: usize) {
        let phase = self.path.phase(iteration as u32);
        let mut check = self.dialect.map_or(Check::empty(self.path.msg), |dialect| dialect.empty_check());
        self.messages.clear();
        for edge in self.edges_of(number) {
            let (s, old) = (self.sum_before(iteration, self.write_of_edge[edge]), &self.values[iteration - 1]);
            let exact = self.path.message(phase, s, old.q[edge], old.r[edge]);
            let q = if self.sticks(s.into()) { s } else { self.saturate(edge, Word::Message, exact) };
            self.path.absorb(&mut check, q);
            self.messages.push(q);
        }
        self.work += self.messages.len();
        for (position, edge) in self.edges_of(number).enumerate() {
            let q = self.messages[position];
            let r = match &self.dialect {
                Some(dialect) => dialect.reply(check, q),
                None => self.path.reply(phase, check, q),
            };
            let values = &mut self.values[iteration];
            let before = (std::mem::replace(&mut values.q[edge], q), std::mem::replace(&mut values.r[edge], r));
            if self.fault.is_some() && before != (q, r) {
                self.undo.push(Undo::Edge { iteration, edge, q: before.0, r: before.1 });
                self.reach(iteration, Node::Write(self.write_of_edge[edge]));
                self.reach(iteration + 1, Node::Write(self.write_of_edge[edge]));
                self.reach(iteration + 1, Node::Check(number));
            }
        }
    }

    fn new_sum(&mut self, iteration: usize, write: usize) -> i16 {
        let Write { bit, edges, .. } = &self.writes[write];
        if self.is_held[*bit] {
            return self.path.sum.max() as i16;
        }
        if self.path.dialect.flooding {
            // The sum is made once, and counts as that of the bit's first edge.
            let edges = &self.edges_by_bit[edges.clone()];
            let replies: i32 = edges.iter().map(|&edge| i32::from(self.values[iteration].r[edge])).sum();
            return self.saturate(edges[0], Word::Sum, i32::from(self.values[0].s[write]) + replies);
        }
        let mut s = self.sum_before(iteration, write);
        for at in edges.clone() {
            let edge = self.edges_by_bit[at];
            let (old, new) = (&self.values[iteration - 1], &self.values[iteration]);
            let rest =
                if self.path.dialect.q_plus_r { new.q[edge].into() } else { i32::from(s) - i32::from(old.r[edge]) };
            let mut exact = rest + i32::from(new.r[edge]);
            if self.sticks(exact) {
                exact = exact.signum() * exact.abs().max(self.path.sum.max());
            }
            if !self.sticks(s.into()) {
                s = self.saturate(edge, Word::Sum, exact);
            }
        }
        s
    }

    fn compute_write(&mut self, iteration: usize, write: usize) -> bool {
        self.work += 1;
        let s = self.new_sum(iteration, write);
        let before = std::mem::replace(&mut self.values[iteration].s[write], s);
        if self.fault.is_none() || before == s {
            return false;
        }
        self.undo.push(Undo::Sum { iteration, write, s: before });
        let own = &self.writes_of_bit[self.writes[write].bit];
        let (iteration, next) = if write + 1 < own.end { (iteration, write + 1) } else { (iteration + 1, own.start) };
        self.reach(iteration, Node::Write(next));
        for at in self.writes[next].edges.clone() {
            self.reach(iteration, Node::Check(self.check_of_edge[self.edges_by_bit[at]]));
        }
        iteration == self.values.len()
    }
}

#[cfg(test)]
mod tests {
    use super::super::reach::Reach;
    use super::*;
    use crate::decode::Core;
    use crate::testing::{draw, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_fault_shows_if_a_whole_faulty_decoding_differs_and_no_bound_denies_it(
            design in prop_oneof![draw::design(), draw::dialect_design()],
            noisy in draw::noisy(),
            (gain, max_iter, early_stop) in (1..20i16, 1..8u32, any::<bool>()),
        ) {
            let input: Vec<i16> = noisy.frame(&design).input.iter().map(|l| l.saturating_mul(gain)).collect();
            let (size, limits) = (design.code.circulant_size(), Limits { max_iter, early_stop });
            let (mut core, mut right) = (Core::of_values(&design)?, Unrolled::new(&design, size)?);
            let iterations = core.decode_within(&input, limits)?.iterations;
            prop_assert_eq!(right.decode(&input, limits), iterations as usize);
            let differs = |other: &Unrolled| (0..input.len()).any(|bit| other.sum(bit).is_some_and(|s| s != core.sums()[bit]));
            prop_assert!(!differs(&right));

            let (reach, mut faulty) = (Reach::new(&design)?, Unrolled::new(&design, size)?);
            let edges = (0..design.code.slots()).filter(|&slot| design.code.missing_slot() != Some(slot));
            for fault in edges.step_by(1 + design.code.edges() / 12).flat_map(Fault::all) {
                faulty.fault = Some(fault);
                faulty.decode(&input, Limits { max_iter: iterations, early_stop: false });
                faulty.undo.clear();
                faulty.reached.clear();
                prop_assert_eq!(right.shows(fault), differs(&faulty), "{:?}", fault);
                prop_assert!(!(differs(&faulty) && reach.rules_out(fault)), "{:?}", fault);
            }
        }
    }
}
