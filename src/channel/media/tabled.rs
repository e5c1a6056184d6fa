//! QAM on AWGN with narrow inputs, from a table.
//!
//! The inputs of an axis's bits depend only on its level and on the uniform number behind its noise. The top bits of
//! that number nearly always settle them, as they do for BPSK. Only where they do not is the axis demapped. The noise
//! is that of [`Symbols`].

use super::demap::demap;
use super::symbols::{Axis, Symbols};
use super::{Draw, Medium};
use crate::arith::Quantizer;
use crate::channel::gaussian::Uniforms;
use crate::channel::modulation::level;
use crate::channel::{Channel, Demapper, GROUP, Link, Sample, Values, lanes_of, normal_quantile};
use fearless_simd::dispatch;

/// The top bits of a uniform number that choose its cell.
const CELL_BITS: u32 = 13;
const CELLS: usize = 1 << CELL_BITS;

/// An entry has a byte for each bit of an axis. No input is -128.
const UNSETTLED: u32 = 0x80;

/// For axes of `BITS` bits and `POINTS` levels.
#[derive(Debug)]
pub(super) struct Tabled<const BITS: usize, const POINTS: usize> {
    /// By the label of a positive level, then by cell. A negative level is its mirror image, with the noise negated.
    entries: Box<[u32; 1 << 16]>,
}

pub(super) fn suits(link: &Link) -> bool {
    link.channel == Channel::Awgn && !link.map.repeats() && link.quantizer.width.bits() <= 8
}

impl<const BITS: usize, const POINTS: usize> Tabled<BITS, POINTS> {
    pub fn new(link: &Link) -> Self {
        let edges: Vec<f64> = (1..CELLS).map(|cell| normal_quantile(cell as f64 / CELLS as f64)).collect();
        let mut entries = Box::new([UNSETTLED; 1 << 16]);
        for (label, entries) in entries.chunks_mut(CELLS).take(POINTS / 2).enumerate() {
            let at_edges: Vec<u32> = edges.iter().map(|&noise| Self::inputs(link, label, noise)).collect();
            // The first cell and the last have no end.
            for (entry, ends) in entries[1..].iter_mut().zip(at_edges.windows(2)) {
                if ends[0] == ends[1] {
                    *entry = ends[0];
                }
            }
        }
        Self { entries }
    }

    /// The entry for a level and a standard normal sample: the inputs, relative to the level's bits.
    fn inputs(link: &Link, label: usize, noise: f64) -> u32 {
        let sigma = link.sigma / link.modulation().unit();
        let received = f64::from(level(label, BITS)) + sigma * noise;
        let precision = (sigma * sigma).recip();
        let demapper = link.settings.demapper.unwrap_or(Demapper::Exact);
        let llrs = demap::<BITS, POINTS, 1>(demapper, &[(received * precision) as f32], &[(0.5 * precision) as f32]);
        let quantizer = Quantizer { scale: link.llr_scale, ..link.quantizer };
        let mut bytes = [0; 4];
        for (rank, [llr]) in llrs.into_iter().enumerate() {
            let is_one = label >> (BITS - 1 - rank) & 1 == 1;
            bytes[rank] = quantizer.quantize(f64::from(if is_one { -llr } else { llr })) as u8;
        }
        u32::from_le_bytes(bytes)
    }

    #[inline(always)]
    fn fill<T: Sample>(&self, link: &Link, draw: Draw, sent: &[u64], out: &mut [T]) {
        let noise = Uniforms::new(draw.seed);
        let rows = out.as_chunks_mut::<GROUP>().0;
        for axis in Axis::<BITS>::all(link, draw, sent) {
            let mut places = noise.tops(axis.row);
            places.iter_mut().for_each(|top| *top >>= 16 - CELL_BITS);
            for (rank, word) in axis.words.into_iter().enumerate() {
                let change = if rank == 0 { CELLS - 1 } else { CELLS << (BITS - 1 - rank) } as u16;
                for (quarter, places) in places.as_chunks_mut::<16>().0.iter_mut().enumerate() {
                    let bits = (word >> (16 * quarter)) as u16;
                    for (lane, place) in places.iter_mut().enumerate() {
                        *place ^= if bits & (1 << lane) == 0 { 0 } else { change };
                    }
                }
            }
            let mut entries = [0; GROUP];
            let mut unsettled = 0;
            for lane in 0..GROUP {
                entries[lane] = self.entries[usize::from(places[lane])];
            }
            for (lane, &entry) in entries.iter().enumerate() {
                unsettled |= u64::from(entry == UNSETTLED) << lane;
            }
            for lane in lanes_of(unsettled) {
                let label = axis.words.iter().fold(0, |label, word| label << 1 | (word >> lane & 1) as usize);
                entries[lane] = Self::inputs(link, label, noise.normal(axis.row, lane));
            }
            for (rank, bit) in axis.bits.into_iter().enumerate() {
                let Some(bit) = bit else { continue };
                for (out, entry) in rows[bit as usize].iter_mut().zip(entries) {
                    *out = T::pick(((entry >> (8 * rank)) as i8).into(), 0.0);
                }
            }
        }
    }
}

impl<const BITS: usize, const POINTS: usize> Medium for Tabled<BITS, POINTS> {
    fn receive(&self, link: &Link, draw: Draw, sent: &[u64], values: &mut Values<'_>) {
        match values {
            Values::I8(out) => dispatch!(draw.level, _simd => self.fill(link, draw, sent, out)),
            Values::I16(out) => dispatch!(draw.level, _simd => self.fill(link, draw, sent, out)),
            Values::I32(out) => dispatch!(draw.level, _simd => self.fill(link, draw, sent, out)),
            Values::F32(_) => Symbols.receive(link, draw, sent, values),
        }
    }

    fn clip_probability(&self, link: &Link) -> f64 {
        Symbols.clip_probability(link)
    }
}
