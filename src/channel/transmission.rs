//! Random codewords sent over a link.

use super::media::{self, Draw, Medium};
use super::{Apart, Link, Source, Values};
use fearless_simd::Level;

/// The frames of one seed on one link.
#[derive(Debug)]
pub(crate) struct Transmission {
    link: Link,
    seed: u64,
    medium: Box<dyn Medium>,
    /// The instructions that draw the noise. They do not change it.
    pub level: Level,
}

impl Transmission {
    pub fn new(link: Link, seed: u64) -> Self {
        Self { medium: media::of(&link), link, seed, level: Level::new() }
    }

    pub fn link(&self) -> &Link {
        &self.link
    }

    fn receive(&self, group: u64, sent: &[u64], mut values: Values<'_>) {
        self.medium.receive(&self.link, Draw { seed: self.seed, group, level: self.level }, sent, &mut values);
        self.link.puncture(&mut values);
    }
}

impl Source for Transmission {
    fn n(&self) -> usize {
        self.link.code.n()
    }

    fn is_information(&self, bit: usize) -> bool {
        self.link.map.is_information(bit)
    }

    fn is_known(&self, bit: usize) -> bool {
        self.link.map.known().binary_search(&(bit as u32)).is_ok()
    }

    fn load(&self, group: u64, values: Values<'_>, sent: &mut [u64]) {
        self.load_codewords(group, sent);
        self.receive(group, sent, values);
    }

    fn apart(&self) -> Option<&dyn Apart> {
        if self.medium.reads_codewords() { None } else { Some(self) }
    }
}

impl Apart for Transmission {
    fn load_inputs(&self, group: u64, values: Values<'_>) {
        self.receive(group, &[], values);
    }

    fn load_codewords(&self, group: u64, sent: &mut [u64]) {
        self.link.write_codewords(self.seed, group, sent);
    }
}
