//! A design's link: what it sends, and its channel at a noise level.

use super::{Design, Stage, defaults};
use crate::arith::Quantizer;
use crate::channel::{BitMap, Channel, Link, Noise};
use crate::error::Result;

impl Design {
    /// What is sent of each codeword.
    pub(crate) fn bit_map(&self) -> Result<BitMap> {
        BitMap::new(&self.code, &self.link_settings.block)
    }

    /// The design's code, channel and quantizer at one Eb/N0.
    pub(crate) fn link(&self, ebn0_db: f64) -> Result<Link> {
        Link::new(&self.code, self.channel, &self.link_settings, (self.amplitude_quantizer(), self.llr_scale), ebn0_db)
    }

    /// For received amplitudes. It is symmetric in any dialect, so that one codeword's noise speaks for all.
    pub(crate) fn amplitude_quantizer(&self) -> Quantizer {
        Quantizer { table: self.input_table, ..Quantizer::symmetric(self.scale, self.llr) }
    }

    /// For users' LLRs.
    pub(crate) fn llr_quantizer(&self) -> Quantizer {
        Quantizer { scale: self.llr_scale, twos_complement: self.dialect.twos_complement, ..self.amplitude_quantizer() }
    }

    /// A noise level as an Eb/N0 in dB at which the design has a link.
    pub(crate) fn ebn0_at(&self, noise: Noise) -> Result<f64> {
        let ebn0_db = self.link(0.0)?.ebn0_at(noise)?;
        self.link(ebn0_db).map(|_| ebn0_db)
    }

    /// The same for each of some levels.
    pub(crate) fn ebn0_of(&self, levels: &[Noise]) -> Result<Vec<f64>> {
        levels.iter().map(|&noise| self.ebn0_at(noise)).collect()
    }

    /// An Eb/N0 in dB near the waterfall, judged from the link's rate, length and raw errors alone.
    pub(crate) fn nominal_ebn0(&self) -> f64 {
        let Ok(map) = self.bit_map() else { return 0.0 };
        let [soft, hard] = [Channel::Awgn, Channel::Bsc].map(|channel| defaults::nominal_ebn0(&map, channel));
        let ebn0_db = match (self.channel, self.link_settings.reads) {
            // Three reads win about two thirds of what soft values would, and seven nearly all.
            (Channel::Flash, Some(3)) => hard + (soft - hard) * 0.67,
            (Channel::Flash, Some(5)) => hard + (soft - hard) * 0.83,
            (Channel::Flash, Some(7..)) => hard + (soft - hard) * 0.9,
            (Channel::Bsc | Channel::Flash, _) => return hard,
            _ => match self.link(soft) {
                Ok(link) if link.demaps() => soft + link.loss_to_bpsk_db(),
                _ => return soft,
            },
        };
        (ebn0_db * 10.0).round() / 10.0
    }

    /// A warning if the default levels of a flash read do not tell its regions apart.
    pub(super) fn coarse_read(&self) -> Option<String> {
        let is_derived =
            self.channel == Channel::Flash && self.link_settings.levels.is_none() && self.input_table.is_none();
        let link = (is_derived && self.any(Stage::is_fixed_point)).then(|| self.link(self.nominal_ebn0()))?;
        let levels = link.ok()?.operating_point().read?.levels;
        (levels[0] == 0 || !levels.is_sorted_by(|a, b| a < b)).then(|| {
            format!(
                "warning: the {} regions of a read get the magnitudes {levels:?} near the waterfall, so some are erased or \
                 merged; raise `llr-bits` from {} or `scale` from {}, or give `levels`",
                2 * levels.len(),
                self.llr.bits(),
                self.scale
            )
        })
    }

    /// A note if too little is sent for any frame to decode.
    pub(crate) fn hopeless_link(&self) -> Option<String> {
        let map = self.bit_map().ok().filter(|_| !self.has(Stage::Milp))?;
        let lost = map.unreachable();
        let information = lost.iter().filter(|&&bit| map.is_information(bit as usize)).count();
        (!lost.is_empty()).then(|| {
            format!(
                "note: this link cannot decode even without noise: no check ever gives a value to {} of the bits that \
                 are not sent, {information} of them information bits. Send more bits, or other ones",
                lost.len()
            )
        })
    }

    /// Whether a simulation's inputs come through `llr-scale`.
    pub(crate) fn scales_llrs(&self) -> bool {
        self.any(Stage::is_fixed_point) && self.link(0.0).is_ok_and(|link| link.demaps())
    }
}
