//! One bit on each axis, in Gaussian noise. QPSK is two such axes, so its frames are those of BPSK.

use super::{Draw, Medium};
use crate::channel::bins::Bins;
use crate::channel::gaussian::Uniforms;
use crate::channel::{Link, Values, normal_tail};
use fearless_simd::dispatch;

#[derive(Debug)]
pub(super) struct Awgn(Bins);

impl Awgn {
    pub fn new(link: &Link) -> Self {
        Self(Bins::new(link.sigma, link.quantizer))
    }
}

impl Medium for Awgn {
    fn receive(&self, link: &Link, draw: Draw, _sent: &[u64], values: &mut Values<'_>) {
        let uniforms = Uniforms::new(draw.seed);
        let row = draw.group.wrapping_mul(link.code.n() as u64);
        let llr = link.unit_llr();
        dispatch!(draw.level, simd => match values {
            Values::F32(out) => uniforms.fill_real(row, llr, llr * link.sigma as f32, out),
            _ => self.0.fill(simd, uniforms, row, values),
        });
    }

    fn reads_codewords(&self) -> bool {
        false
    }

    fn clip_probability(&self, link: &Link) -> f64 {
        let level = link.quantizer.clip_level();
        normal_tail((level - 1.0) / link.sigma) + normal_tail((level + 1.0) / link.sigma)
    }
}
