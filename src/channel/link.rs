//! A code on a channel at one noise level, and the receiver's quantizer.

use super::{BitMap, Channel, LinkSettings, Modulation, Stream, Values, media, normal_tail};
use crate::arith::Quantizer;
use crate::code::Code;
use crate::error::{Result, ensure};
use rand::Rng;
use std::sync::Arc;

/// Bit 0 is sent as +1, or on the positive side of an axis.
#[derive(Debug, Clone)]
pub(crate) struct Link {
    pub code: Code,
    pub channel: Channel,
    /// From received amplitudes to inputs.
    pub quantizer: Quantizer,
    /// The standard deviation of the noise on an axis whose signal has the mean energy 1. For BPSK and QPSK that is
    /// `1 / sqrt(2 R Eb/N0)`.
    pub sigma: f64,
    /// Input steps for an LLR of 1, where the receiver demaps.
    pub(super) llr_scale: f64,
    pub(super) settings: LinkSettings,
    pub map: Arc<BitMap>,
}

/// One of the few things that a receiver can see of a bit, relative to what was sent.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Level {
    pub chance: f64,
    /// What the fixed-point decoders get, and what the floating-point ones do.
    pub input: i16,
    pub llr: f32,
}

/// Twelve significant bits keep small multiples of an LLR exact, so that min-sum's ties stay ties.
pub(super) fn with_exact_multiples(llr: f64) -> f32 {
    f32::from_bits(((llr as f32).to_bits() + 0x800) & !0xfff)
}

impl Link {
    /// The LLR of a known bit for the floating-point decoders. Fixed-point ones get their largest input.
    pub const KNOWN_LLR: f32 = 1e4;

    /// An LLR for a known bit that also saturates the input of a fixed-point decoder with this quantizer of LLRs.
    pub fn certain_llr(quantizer: Quantizer) -> f64 {
        f64::from(Self::KNOWN_LLR).max(2.0 * quantizer.clip_level())
    }

    /// `settings` are resolved.
    pub fn new(
        code: &Code,
        channel: Channel,
        settings: &LinkSettings,
        (quantizer, llr_scale): (Quantizer, f64),
        ebn0_db: f64,
    ) -> Result<Self> {
        ensure!((-30.0..=40.0).contains(&ebn0_db), "Eb/N0 is {ebn0_db} dB, but must be from -30 to 40");
        ensure!(code.k() > 0, "{} has no information bits, so Eb/N0 has no meaning", code.name());
        let map = BitMap::new(code, &settings.block)?;
        let (information, sent) = (map.information().len(), map.order().len());
        ensure!(
            settings.block.rate_match.is_none() || information <= sent,
            "`rate-match` sends {sent} bits, which clashes with the {information} bits of information that `code` and \
             `fillers` leave"
        );
        let axis_bits = settings.block.modulation().axis_bits() as f64;
        let sigma = (2.0 * map.rate() * axis_bits * libm::exp10(ebn0_db / 10.0)).sqrt().recip();
        Ok(Self {
            code: code.clone(),
            channel,
            quantizer,
            sigma,
            llr_scale,
            settings: settings.clone(),
            map: map.into(),
        })
    }

    pub(super) fn modulation(&self) -> Modulation {
        self.settings.block.modulation()
    }

    /// Whether the inputs are a demapper's LLRs times `llr-scale`. If not, they are amplitudes times `scale`.
    pub fn demaps(&self) -> bool {
        let combines = self.channel == Channel::Awgn && self.map.repeats();
        self.channel == Channel::Rayleigh || self.modulation().axis_bits() > 1 || combines
    }

    /// From this link's true LLRs to inputs. On the BSC, each copy of a bit has the level `scale`.
    pub fn llr_quantizer(&self) -> Quantizer {
        let scale = if self.demaps() { self.llr_scale } else { self.quantizer.scale / f64::from(self.unit_llr()) };
        Quantizer { scale, ..self.quantizer }
    }

    /// Refuses any link but one on which each bit is known, punctured, or else sent once as ±1 through the same noise.
    /// Those are the links on which one codeword speaks for all and the noise on a bit is known.
    pub fn require_plain(&self) -> Result<()> {
        let channel = self.channel;
        let modulation = self.modulation();
        let needs = "a floor is estimated from bits that all see the same noise, each by itself";
        ensure!(channel != Channel::Rayleigh, "{needs}, which `channel` {channel} does not give");
        ensure!(modulation.axis_bits() == 1, "{needs}, but with `modulation` {modulation} several share their noise");
        let is_symmetric = self.quantizer.table.is_none_or(|table| table.is_symmetric());
        ensure!(is_symmetric, "{needs}, but this `input-table` treats bits 0 and 1 differently");
        ensure!(!self.map.repeats(), "{needs}, but this `rate-match` repeats some");
        Ok(())
    }

    /// The length of the runs of consecutive bits whose rotation keeps the code, and what is sent of it.
    pub fn period(&self) -> usize {
        let period = self.code.period();
        let is_in_blocks = |bits: &[u32]| {
            bits.chunk_by(|a, b| *a as usize / period == *b as usize / period).all(|block| block.len() == period)
        };
        if is_in_blocks(self.map.known()) && is_in_blocks(self.map.unsent()) { period } else { 1 }
    }

    /// What can become of a sent bit on the BSC or in flash, from the surest right level to its mirror image.
    pub fn levels(&self) -> Option<Vec<Level>> {
        match self.channel {
            Channel::Flash => Some(media::flash_levels(self)),
            Channel::Bsc => {
                let (input, llr, p) = (self.quantizer.quantize(1.0), self.unit_llr(), self.crossover().max(1e-300));
                Some(vec![Level { chance: 1.0 - p, input, llr }, Level { chance: p, input: -input, llr: -llr }])
            }
            Channel::Awgn | Channel::Rayleigh => None,
        }
    }

    /// The probability that the hard decision on a sent bit is wrong. On the BSC it is the crossover probability.
    pub fn crossover(&self) -> f64 {
        let awgn = |distance: f64| normal_tail(distance / self.sigma);
        let rayleigh = |distance: f64| {
            let snr = distance * distance / (2.0 * self.sigma * self.sigma);
            (1.0 - (snr / (1.0 + snr)).sqrt()) / 2.0
        };
        match self.channel {
            Channel::Rayleigh => self.modulation().bit_error_rate(rayleigh),
            _ if self.modulation().axis_bits() > 1 => self.modulation().bit_error_rate(awgn),
            _ => awgn(1.0),
        }
    }

    /// The LLR of a received +1, where one bit is sent on each axis.
    pub fn unit_llr(&self) -> f32 {
        if self.channel.is_hard() {
            let p = self.crossover().max(f64::MIN_POSITIVE);
            with_exact_multiples(libm::log((1.0 - p) / p))
        } else {
            (2.0 / (self.sigma * self.sigma)) as f32
        }
    }

    /// Writes a noiseless group, then negates each `(bit, lane)` of `flips`.
    pub fn write_flips(&self, values: &mut Values<'_>, flips: impl IntoIterator<Item = (usize, usize)>) {
        let (level, llr) = (self.quantizer.quantize(1.0), self.unit_llr());
        values.fill(0..self.code.n(), level, llr);
        flips.into_iter().for_each(|(bit, lane)| values.set(bit, lane, -level, -llr));
        self.puncture(values);
    }

    /// Writes the inputs of the bits that are not sent: 0, or for a known bit the largest.
    pub fn puncture(&self, values: &mut Values<'_>) {
        let certain = self.quantizer.top();
        for (bits, input, llr) in [(self.map.unsent(), 0, 0.0), (self.map.known(), certain, Self::KNOWN_LLR)] {
            bits.iter().for_each(|&bit| values.fill(bit as usize..bit as usize + 1, input, llr));
        }
    }

    /// Writes the random codewords of one group.
    pub fn write_codewords(&self, seed: u64, group: u64, sent: &mut [u64]) {
        let mut generator = Stream::new(seed, "codewords").generator(group);
        if self.map.known().is_empty() {
            self.code.draw_64(|| generator.next_u64(), sent);
        } else {
            self.map.encode_64(|| generator.next_u64(), sent);
        }
    }
}
