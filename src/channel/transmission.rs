//! Random codewords sent over a channel.

use super::bins::Bins;
use super::gaussian::Uniforms;
use super::{Channel, GROUP, Quantizer, Source, Stream, Values, normal_tail};
use crate::code::Code;
use crate::error::{Result, ensure};
use fearless_simd::{Level, dispatch};
use rand::Rng;

/// A code on a channel at one Eb/N0, and the receiver's quantizer. Bit 0 is sent as +1.
#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub code: Code,
    pub channel: Channel,
    pub quantizer: Quantizer,
    /// The standard deviation of the noise: `1 / sqrt(2 R Eb/N0)`.
    pub sigma: f64,
}

impl Link {
    pub fn new(code: &Code, channel: Channel, quantizer: Quantizer, ebn0_db: f64) -> Result<Self> {
        ensure!((-30.0..=40.0).contains(&ebn0_db), "Eb/N0 is {ebn0_db} dB, but must be from -30 to 40");
        ensure!(code.k() > 0, "{} has no information bits, so Eb/N0 has no meaning", code.name());
        let sigma = (2.0 * code.rate() * libm::exp10(ebn0_db / 10.0)).sqrt().recip();
        Ok(Self { code: code.clone(), channel, quantizer, sigma })
    }

    /// The probability that a hard decision is wrong, which is the BSC's crossover probability.
    pub fn crossover(&self) -> f64 {
        normal_tail(self.sigma.recip())
    }

    /// The LLR of a received +1.
    pub fn unit_llr(&self) -> f32 {
        match self.channel {
            Channel::Awgn => (2.0 / (self.sigma * self.sigma)) as f32,
            // Twelve significant bits keep small multiples exact, so that min-sum's ties stay ties.
            Channel::Bsc => {
                let p = self.crossover().max(f64::MIN_POSITIVE);
                f32::from_bits(((libm::log((1.0 - p) / p) as f32).to_bits() + 0x800) & !0xfff)
            }
        }
    }

    /// The probability that the quantizer clips a bit that was sent.
    pub fn clip_probability(&self) -> f64 {
        let level = self.quantizer.clip_level();
        match self.channel {
            Channel::Awgn => normal_tail((level - 1.0) / self.sigma) + normal_tail((level + 1.0) / self.sigma),
            Channel::Bsc => f64::from(level <= 1.0),
        }
    }

    /// Writes a noiseless group, then negates each `(bit, lane)` of `flips`.
    pub fn write_flips(&self, values: &mut Values<'_>, flips: impl IntoIterator<Item = (usize, usize)>) {
        let (level, llr) = (self.quantizer.quantize(1.0), self.unit_llr());
        values.fill(0..self.code.n(), level, llr);
        flips.into_iter().for_each(|(bit, lane)| values.set(bit, lane, -level, -llr));
        self.puncture(values);
    }

    pub fn puncture(&self, values: &mut Values<'_>) {
        self.code.punctured().iter().for_each(|&bit| values.fill(bit as usize..bit as usize + 1, 0, 0.0));
    }

    /// Writes the random codewords of one group.
    pub fn write_codewords(&self, seed: u64, group: u64, sent: &mut [u64]) {
        let mut generator = Stream::new(seed, "codewords").generator(group);
        self.code.encode_64(|| generator.next_u64(), sent);
    }
}

/// The frames of one seed on one link.
#[derive(Debug)]
pub(crate) struct Transmission {
    link: Link,
    seed: u64,
    bins: Bins,
    /// The instructions that draw the noise. They do not change it.
    pub level: Level,
}

impl Transmission {
    pub fn new(link: Link, seed: u64) -> Self {
        Self { bins: Bins::new(link.sigma, link.quantizer), link, seed, level: Level::new() }
    }

    pub fn link(&self) -> &Link {
        &self.link
    }

    fn load_awgn(&self, group: u64, values: &mut Values<'_>) {
        let (uniforms, row) = (Uniforms::new(self.seed), group.wrapping_mul(self.n() as u64));
        let llr = self.link.unit_llr();
        dispatch!(self.level, simd => match values {
            Values::I8(out) => self.bins.fill_narrow(simd, uniforms, row, out),
            Values::I16(out) => self.bins.look_up(uniforms, row, out, i16::from),
            Values::I32(out) => self.bins.look_up(uniforms, row, out, i32::from),
            Values::F32(out) => uniforms.fill_real(row, llr, llr * self.link.sigma as f32, out),
        });
        self.link.puncture(values);
    }

    /// Draws the geometric gaps between errors, through the group's frames in turn.
    fn load_bsc(&self, group: u64, values: &mut Values<'_>) {
        let n = self.n();
        let per_bit = libm::log1p(-self.link.crossover());
        let mut generator = Stream::new(self.seed, "flips").generator(group);
        let mut next = 0usize;
        let flips = std::iter::from_fn(|| {
            let uniform = ((generator.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64;
            let at = next.saturating_add((libm::log(uniform) / per_bit) as usize);
            next = at.saturating_add(1);
            (at < n * GROUP).then_some((at % n, at / n))
        });
        self.link.write_flips(values, flips);
    }
}

impl Source for Transmission {
    fn n(&self) -> usize {
        self.link.code.n()
    }

    fn load(&self, group: u64, mut values: Values<'_>, sent: &mut [u64]) {
        self.link.write_codewords(self.seed, group, sent);
        match self.link.channel {
            Channel::Awgn => self.load_awgn(group, &mut values),
            Channel::Bsc => self.load_bsc(group, &mut values),
        }
    }
}
