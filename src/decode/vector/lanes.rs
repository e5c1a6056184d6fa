//! Keeps a kernel's lanes full: tests each frame after each pass, reports the finished ones and refills their lanes.
//!
//! A sign-symmetric kernel fares alike on every codeword, so where the source allows it, each frame is decoded as if all
//! zeros had been sent. The real codeword then matters only for a sum that ends at 0, which is decided as bit 0.

use super::codewords::Codewords;
use crate::channel::{GROUP, Sample, Source, Stream, coin, lanes_of};
use crate::code::Code;
use crate::decode::batch::{Clips, Engine, Finished, Job, Memory, Slice};
use crate::decode::decoder::coins;
use crate::error::Result;
use fearless_simd::prelude::*;
use std::sync::Arc;

/// What a kernel works on in one pass.
pub(super) struct Pass<'a, V> {
    pub s: &'a mut [V],
    /// Each bit's first message.
    pub l: &'a [V],
    /// Lanes in their first pass, whose messages and replies belong to an earlier frame.
    pub fresh: u64,
    /// Lanes whose saturations are counted.
    pub counted: u64,
    /// Lanes that hold a frame.
    pub active: u64,
    pub occupants: &'a [Occupant],
}

impl<V> Pass<'_, V> {
    /// The lanes whose frames have finished at least so many passes.
    pub fn lanes_after(&self, passes: u32) -> u64 {
        let late = lanes_of(self.active).filter(|&lane| self.occupants[lane].iterations >= passes);
        late.fold(0, |lanes, lane| lanes | 1 << lane)
    }
}

/// The message passing of one algorithm.
pub(super) trait Kernel<S: Simd>: Send {
    type Sample: Sample + Into<f64> + Send;
    type Vector: SimdBase<S, Element = Self::Sample>;
    /// Whether a zero sum is decided by a coin. Otherwise it fails its checks.
    const COIN_TIES: bool;

    /// A function that gives the first sum and the first message for an input.
    fn starter(&self) -> impl Fn(Self::Vector) -> (Self::Vector, Self::Vector);

    fn pass(&mut self, pass: Pass<'_, Self::Vector>) -> Clips;

    /// Whether a pass reads the first messages. If not, they are not kept, which leaves more of the cache to the rest.
    #[inline(always)]
    fn reads_first_messages(&self) -> bool {
        true
    }

    /// Whether adding a codeword to the input only flips the signs of the sums, and a zero sum fails its checks.
    fn is_symmetric(&self) -> bool {
        false
    }

    /// Whether a zero sum passes the codeword test as bit 0.
    #[inline(always)]
    fn zero_is_0(&self) -> bool {
        false
    }

    /// Whether a frame whose input passes the codeword test ends before its first pass.
    #[inline(always)]
    fn tests_input(&self) -> bool {
        false
    }

    /// If the kernel tests on the fly, the lanes that failed its last pass. That then stands for the codeword test.
    fn unsettled(&self) -> Option<u64> {
        None
    }
}

/// The frame in a lane.
#[derive(Clone, Copy)]
pub(super) struct Occupant {
    frame: u64,
    /// The passes that it has finished.
    pub iterations: u32,
    pub coins: Stream,
}

pub(super) struct Lanes<S: Simd, K: Kernel<S>> {
    simd: S,
    code: Code,
    kernel: K,
    s: Vec<K::Vector>,
    l: Vec<K::Vector>,
    /// For each bit, the lanes in which a 1 was sent, and those in which it is decided as 1.
    sent: Vec<u64>,
    hard: Vec<u64>,
    /// For each bit, all ones if any check holds it.
    checked: Vec<u64>,
    /// The known bits, and the sum that they keep.
    held: Arc<[u32]>,
    held_sum: K::Vector,
    occupants: [Occupant; GROUP],
    active: u64,
    /// The group that frames are being taken from.
    staged: Vec<K::Sample>,
    staged_sent: Vec<u64>,
    waiting: Slice,
}

impl<S: Simd, K: Kernel<S>> Lanes<S, K> {
    const LANES: usize = K::Vector::LEN;
    const ALL: u64 = u64::MAX >> (GROUP - Self::LANES);

    pub fn new(simd: S, code: &Code, kernel: K) -> Self {
        let (n, zero) = (code.n(), K::Vector::splat(simd, K::Sample::default()));
        Self {
            simd,
            code: code.clone(),
            kernel,
            s: vec![zero; n],
            l: vec![zero; n],
            sent: vec![0; n],
            hard: vec![0; n],
            checked: code.graph().bit_degrees().map(|degree| if degree > 0 { u64::MAX } else { 0 }).collect(),
            held: Arc::default(),
            held_sum: zero,
            occupants: [Occupant { frame: 0, iterations: 0, coins: coins(0) }; GROUP],
            active: 0,
            staged: vec![K::Sample::default(); n * GROUP],
            staged_sent: vec![0; n],
            waiting: Slice { group: 0, lanes: 0 },
        }
    }

    /// The same, with some bits whose sums never change. The kernel must hold them between its layers.
    pub fn holding(self, held: Arc<[u32]>, held_sum: K::Vector) -> Self {
        Self { held, held_sum, ..self }
    }

    fn hold_known_bits(&mut self) {
        for &bit in self.held.iter() {
            self.s[bit as usize] = self.held_sum;
        }
    }

    /// Fills the free lanes, as far as frames are left, and returns those that it filled.
    fn refill(
        &mut self,
        job: &Job<'_>,
        skipped: Option<&Codewords<'_>>,
        slices: &mut impl Iterator<Item = Slice>,
    ) -> u64 {
        let before = self.active;
        while self.active != Self::ALL {
            if self.waiting.lanes == 0 {
                let Some(slice) = slices.next() else { break };
                let values = Sample::values(&mut self.staged);
                match skipped {
                    Some(codewords) => codewords.source.load_inputs(slice.group, values),
                    None => Source::load(job.source, slice.group, values, &mut self.staged_sent),
                }
                self.waiting = slice;
                continue;
            }
            // One vector's worth of the staged lanes can be moved at a time.
            let window = self.waiting.lanes.trailing_zeros() as usize / Self::LANES * Self::LANES;
            let (mut origins, mut filled) = ([0; GROUP], 0);
            for (lane, origin) in
                lanes_of(Self::ALL & !self.active).zip(lanes_of(self.waiting.lanes >> window & Self::ALL))
            {
                let frame = self.waiting.frame(window + origin);
                let coins = if K::COIN_TIES { coins(job.frame_seed(frame)) } else { self.occupants[lane].coins };
                self.occupants[lane] = Occupant { frame, iterations: 0, coins };
                self.waiting.lanes &= !(1 << (window + origin));
                origins[lane] = origin;
                filled |= 1 << lane;
            }
            self.active |= filled;
            self.simd.vectorize(
                #[inline(always)]
                || match skipped {
                    Some(_) => self.move_in::<false>(window, &origins, filled),
                    None => self.move_in::<true>(window, &origins, filled),
                },
            );
        }
        self.active & !before
    }

    /// Without `SENT`, all zeros were sent.
    #[inline(always)]
    fn move_in<const SENT: bool>(&mut self, window: usize, origins: &[usize; GROUP], filled: u64) {
        let (simd, bytes) = (self.simd, size_of::<K::Sample>());
        let mask = |bits| <K::Vector as SimdBase<S>>::Mask::from_bitmask(simd, bits);
        let shuffle =
            <K::Vector as SimdBase<S>>::ByteVector::from_fn(simd, |i| (origins[i / bytes] * bytes + i % bytes) as u8);
        let zero = K::Vector::splat(simd, K::Sample::default());
        let one = K::Vector::splat(simd, K::Sample::pick(1, 1.0));
        let target = mask(filled);
        let start = self.kernel.starter();
        let keeps_l = self.kernel.reads_first_messages();
        let staged = self.staged.as_chunks::<GROUP>().0.iter().zip(&self.staged_sent);
        for (((row, &ones), sent), (s, l)) in staged.zip(&mut self.sent).zip(self.s.iter_mut().zip(&mut self.l)) {
            let mut input = K::Vector::from_slice(simd, &row[window..][..Self::LANES]).swizzle_dyn(shuffle);
            if SENT {
                let ones = mask(ones >> window).select(one, zero).swizzle_dyn(shuffle).simd_eq(one);
                input = ones.select(zero - input, input);
                *sent = *sent & !filled | ones.to_bitmask() & filled;
            }
            let (first_s, first_l) = start(input);
            *s = target.select(first_s, *s);
            if keeps_l {
                *l = target.select(first_l, *l);
            }
        }
    }

    /// Takes the decisions. Returns the lanes that fail a check, and those that differ from what was sent.
    #[inline(always)]
    fn decide(&mut self) -> (u64, u64) {
        let zero = K::Vector::splat(self.simd, K::Sample::default());
        let (mut failing, mut wrong) = (!self.active, 0);
        let known = self.sent.iter().zip(&self.checked);
        for (bit, ((s, hard), (sent, checked))) in self.s.iter().zip(&mut self.hard).zip(known).enumerate() {
            let (mut ones, ties) = (s.simd_lt(zero).to_bitmask(), s.simd_eq(zero).to_bitmask());
            if K::COIN_TIES {
                for lane in lanes_of(ties & self.active) {
                    let Occupant { coins, iterations, .. } = self.occupants[lane];
                    ones |= u64::from(coin(coins, iterations, bit)) << lane;
                }
            } else if !self.kernel.zero_is_0() {
                failing |= ties & checked;
            }
            *hard = ones;
            wrong |= ones ^ sent;
        }
        // A lane that equals its codeword passes every check, so only the others need the test.
        let graph = self.code.graph();
        for check in 0..graph.m() {
            if wrong & !failing == 0 {
                break;
            }
            failing |= graph.parity(check, &self.hard);
        }
        (failing, wrong)
    }

    /// Tests every frame, and reports those that have ended.
    fn retire(
        &mut self,
        job: &Job<'_>,
        mut skipped: Option<&mut Codewords<'_>>,
        report: &mut dyn FnMut(&Finished<'_>),
    ) {
        let (failing, wrong) = self.simd.vectorize(
            #[inline(always)]
            || self.decide(),
        );
        for lane in lanes_of(self.active) {
            let Occupant { frame, iterations, .. } = self.occupants[lane];
            let failing = self.kernel.unsettled().filter(|_| iterations > 0).unwrap_or(failing);
            let success = failing >> lane & 1 == 0;
            if (success && job.limits.early_stop) || iterations >= job.limits.max_iter {
                self.active &= !(1 << lane);
                let mut wrong_bits = Vec::new();
                if job.lists_wrong_bits && wrong >> lane & 1 == 1 {
                    let differs = |&bit: &usize| (self.hard[bit] ^ self.sent[bit]) >> lane & 1 == 1;
                    wrong_bits.extend((0..self.s.len()).filter(differs));
                }
                if let Some(codewords) = skipped.as_deref_mut().filter(|_| !success) {
                    let ties = (0..self.s.len()).filter(|&bit| self.s[bit].as_slice()[lane].quantized() == 0);
                    wrong_bits.extend(ties.filter(|&bit| codewords.has_one(frame, bit)));
                    wrong_bits.sort_unstable();
                }
                let memory = &Lane { lanes: self, lane };
                report(&Finished { frame, success, iterations, stage: 0, wrong_bits: &wrong_bits, memory });
            }
        }
    }
}

/// One lane, just after its frame has ended.
struct Lane<'a, S: Simd, K: Kernel<S>> {
    lanes: &'a Lanes<S, K>,
    lane: usize,
}

impl<S: Simd, K: Kernel<S>> Memory for Lane<'_, S, K> {
    fn copy_bits(&self, bits: &mut [bool]) {
        let mask = 1 << self.lane;
        self.lanes.simd.vectorize(
            #[inline(always)]
            || bits.iter_mut().zip(&self.lanes.hard).for_each(|(bit, &hard)| *bit = hard & mask != 0),
        );
    }

    fn copy_sums(&self, sums: &mut [i16]) {
        let lane = self.lane % Lanes::<S, K>::LANES;
        for (sum, s) in sums.iter_mut().zip(&self.lanes.s) {
            *sum = s.as_slice()[lane].quantized();
        }
    }

    #[cfg(test)]
    fn sums(&self) -> Vec<f64> {
        self.lanes.s.iter().map(|s| s[self.lane].into()).collect()
    }
}

impl<S: Simd, K: Kernel<S>> Engine for Lanes<S, K> {
    fn run(&mut self, job: &Job<'_>, slices: &[Slice], report: &mut dyn FnMut(&Finished<'_>)) -> Result<Clips> {
        let (mut slices, mut clips) = (slices.iter().copied(), Clips::default());
        // A bit that no check holds could end at 0 in a frame that succeeds.
        let may_skip = self.kernel.is_symmetric() && !self.checked.contains(&0);
        let mut skipped = job.source.apart().filter(|_| may_skip).map(|source| Codewords::new(source, self.s.len()));
        self.sent.fill(0);
        // A run that was stopped has left its frames.
        (self.active, self.waiting.lanes) = (0, 0);
        loop {
            job.check()?;
            let fresh = self.refill(job, skipped.as_ref(), &mut slices);
            if self.active == 0 {
                return Ok(clips);
            }
            self.hold_known_bits();
            if self.kernel.tests_input() && job.limits.early_stop && fresh != 0 {
                // The older frames have just failed their own test, so only fresh ones can end here.
                self.retire(job, skipped.as_mut(), report);
                if self.active == 0 {
                    continue;
                }
            }
            let counted = if job.count_clips { self.active } else { 0 };
            let (active, occupants) = (self.active, &self.occupants);
            clips += self.kernel.pass(Pass { s: &mut self.s, l: &self.l, fresh, counted, active, occupants });
            self.hold_known_bits();
            let mut any_at_limit = false;
            for lane in lanes_of(self.active) {
                self.occupants[lane].iterations += 1;
                any_at_limit |= self.occupants[lane].iterations >= job.limits.max_iter;
            }
            if !job.limits.early_stop && !any_at_limit {
                continue;
            }
            self.retire(job, skipped.as_mut(), report);
        }
    }
}
