//! The general medium: bits are mapped to symbols in the order that they are sent, fade and meet noise, and are
//! demapped. The LLRs of a bit that is sent several times are added before the quantizer.

use super::demap::{Row, demap};
use super::{Draw, Medium};
use crate::arith::Quantizer;
use crate::channel::gaussian::Uniforms;
use crate::channel::{Channel, Demapper, GROUP, Link, Stream, Values};
use fearless_simd::{Level, dispatch};

#[derive(Debug)]
pub(super) struct Symbols;

impl Medium for Symbols {
    fn receive(&self, link: &Link, draw: Draw, sent: &[u64], values: &mut Values<'_>) {
        let mut receiver = Receiver {
            values: values.reborrow(),
            quantizer: link.llr_quantizer(),
            sums: if link.map.repeats() { vec![[0.0; GROUP]; link.code.n()] } else { Vec::new() },
        };
        match link.modulation().axis_bits() {
            1 => dispatch!(draw.level, _simd => send::<1, 2>(link, draw, sent, &mut receiver)),
            2 => dispatch!(draw.level, _simd => send::<2, 4>(link, draw, sent, &mut receiver)),
            3 => dispatch!(draw.level, _simd => send::<3, 8>(link, draw, sent, &mut receiver)),
            _ => dispatch!(draw.level, _simd => send::<4, 16>(link, draw, sent, &mut receiver)),
        }
    }

    /// Counted in one group of frames, which is the same for all seeds.
    fn clip_probability(&self, link: &Link) -> f64 {
        let n = link.code.n();
        let level = link.llr_quantizer().clip_level();
        let mut sent = vec![0; n];
        let mut llrs = vec![0.0; n * GROUP];
        link.write_codewords(0, 0, &mut sent);
        self.receive(link, Draw { seed: 0, group: 0, level: Level::new() }, &sent, &mut Values::F32(&mut llrs));
        let clipped = llrs.iter().filter(|&&llr| f64::from(llr).abs() >= level).count();
        clipped as f64 / (link.map.distinct() * GROUP) as f64
    }
}

/// -1 in the lanes in which `word` has a 1, and +1 in the others.
#[inline(always)]
fn signs(word: u64) -> Row {
    let mut signs = [0.0; GROUP];
    for (half, signs) in signs.as_chunks_mut::<32>().0.iter_mut().enumerate() {
        let bits = (word >> (32 * half)) as u32;
        for (lane, sign) in signs.iter_mut().enumerate() {
            *sign = if bits & (1 << lane) == 0 { 1.0 } else { -1.0 };
        }
    }
    signs
}

/// The magnitude of a complex Gaussian gain whose mean energy is 1.
#[inline(always)]
fn rayleigh_gain(fading: Uniforms, symbol: u64) -> Row {
    let mut parts = [[0.0; GROUP]; 2];
    let mut gain = [0.0; GROUP];
    fading.fill_real(symbol.wrapping_mul(2), 0.0, std::f32::consts::FRAC_1_SQRT_2, parts.as_flattened_mut());
    for lane in 0..GROUP {
        gain[lane] = (parts[0][lane] * parts[0][lane] + parts[1][lane] * parts[1][lane]).sqrt();
    }
    gain
}

/// One axis of one symbol, in all lanes of a group.
pub(super) struct Axis<const BITS: usize> {
    /// Its number among all axes of the seed, which is its row of noise.
    pub row: u64,
    /// The number of its symbol, and whether it is the first axis of that.
    symbol: u64,
    is_first: bool,
    /// The bits of the codeword that it carries, and their values.
    pub bits: [Option<u32>; BITS],
    pub words: [u64; BITS],
}

impl<const BITS: usize> Axis<BITS> {
    /// Those of one group, in the order that they are sent.
    #[inline(always)]
    pub fn all(link: &Link, draw: Draw, sent: &[u64]) -> impl Iterator<Item = Self> {
        let order = link.map.order();
        let axes = link.modulation().axes();
        let symbols = order.len().div_ceil(axes * BITS);
        let padding = Stream::new(draw.seed, "padding").branch(draw.group);
        (0..symbols).flat_map(move |number| (0..axes).map(move |axis| (number, axis))).map(move |(number, axis)| {
            let symbol = draw.group.wrapping_mul(symbols as u64).wrapping_add(number as u64);
            let mut bits = [None; BITS];
            let mut words = [0; BITS];
            for rank in 0..BITS {
                let place = axis + axes * rank;
                match order.get(number * axes * BITS + place) {
                    Some(&bit) => {
                        bits[rank] = bit;
                        words[rank] = bit.map_or(0, |bit| sent[bit as usize]);
                    }
                    // Random bits fill the last symbol.
                    None => words[rank] = padding.at(place as u64),
                }
            }
            let row = symbol.wrapping_mul(axes as u64).wrapping_add(axis as u64);
            Self { row, symbol, is_first: axis == 0, bits, words }
        })
    }
}

/// Sends one group on axes of `BITS` bits and `POINTS` levels.
#[inline(always)]
fn send<const BITS: usize, const POINTS: usize>(link: &Link, draw: Draw, sent: &[u64], receiver: &mut Receiver<'_>) {
    let (noise, fading) = (Uniforms::new(draw.seed), Uniforms::of_fading(draw.seed));
    // In units in which the levels are odd integers.
    let sigma = (link.sigma / link.modulation().unit()) as f32;
    let precision = (sigma * sigma).recip();
    let hard_llr = (link.channel == Channel::Bsc).then(|| link.unit_llr());
    let demapper = link.settings.demapper.unwrap_or(Demapper::Exact);
    let mut gain = [1.0; GROUP];

    for axis in Axis::<BITS>::all(link, draw, sent) {
        if link.channel == Channel::Rayleigh && axis.is_first {
            gain = rayleigh_gain(fading, axis.symbol);
        }
        let mut bit_signs = [[0.0; GROUP]; BITS];
        let mut level = [0.0; GROUP];
        for (rank, bit_signs) in bit_signs.iter_mut().enumerate().rev() {
            *bit_signs = signs(axis.words[rank]);
            let middle = (1 << (BITS - 1 - rank)) as f32;
            for lane in 0..GROUP {
                level[lane] = bit_signs[lane] * (middle - level[lane]);
            }
        }
        let mut slope = [0.0; GROUP];
        let mut curvature = [0.0; GROUP];
        noise.fill_real(axis.row, 0.0, sigma, &mut slope);
        for lane in 0..GROUP {
            let received = gain[lane] * level[lane] + slope[lane];
            slope[lane] = received * gain[lane] * precision;
            curvature[lane] = gain[lane] * gain[lane] * (0.5 * precision);
        }
        let mut llrs = demap::<BITS, POINTS, GROUP>(demapper, &slope, &curvature);
        for ((llrs, bit_signs), bit) in llrs.iter_mut().zip(&bit_signs).zip(axis.bits) {
            let Some(bit) = bit else { continue };
            if let Some(hard_llr) = hard_llr {
                llrs.iter_mut().for_each(|llr| *llr = hard_llr.copysign(*llr));
            }
            llrs.iter_mut().zip(bit_signs).for_each(|(llr, sign)| *llr *= sign);
            receiver.add(bit as usize, llrs);
        }
    }
    receiver.finish();
}

/// Takes LLRs, relative to the bits that were sent, into a group's inputs.
struct Receiver<'a> {
    values: Values<'a>,
    quantizer: Quantizer,
    /// The LLRs so far, if bits are repeated.
    sums: Vec<Row>,
}

impl Receiver<'_> {
    #[inline(always)]
    fn add(&mut self, bit: usize, llrs: &Row) {
        match self.sums.get_mut(bit) {
            Some(sums) => sums.iter_mut().zip(llrs).for_each(|(sum, llr)| *sum += llr),
            None => self.write(bit, llrs),
        }
    }

    #[inline(always)]
    fn finish(&mut self) {
        for (bit, sums) in std::mem::take(&mut self.sums).iter().enumerate() {
            self.write(bit, sums);
        }
    }

    #[inline(always)]
    fn write(&mut self, bit: usize, llrs: &Row) {
        let quantizer = self.quantizer;
        let input = |llr: f32| quantizer.quantize_f32(llr);
        let lanes = bit * GROUP..(bit + 1) * GROUP;
        match &mut self.values {
            Values::I8(out) => out[lanes].iter_mut().zip(llrs).for_each(|(out, &llr)| *out = input(llr) as i8),
            Values::I16(out) => out[lanes].iter_mut().zip(llrs).for_each(|(out, &llr)| *out = input(llr)),
            Values::I32(out) => out[lanes].iter_mut().zip(llrs).for_each(|(out, &llr)| *out = input(llr).into()),
            Values::F32(out) => out[lanes].copy_from_slice(llrs),
        }
    }
}
