//! Codewords that are drawn only when a failing frame needs them.

use crate::channel::{Apart, GROUP};

/// Frames that are in the lanes together come from a few groups in a row.
const KEPT_GROUPS: usize = 4;

pub(super) struct Codewords<'a> {
    pub source: &'a dyn Apart,
    n: usize,
    /// A group's number and its words, at the place of that number's remainder.
    kept: [Option<(u64, Vec<u64>)>; KEPT_GROUPS],
}

impl<'a> Codewords<'a> {
    pub fn new(source: &'a dyn Apart, n: usize) -> Self {
        Self { source, n, kept: Default::default() }
    }

    /// Whether a frame's codeword has a 1 at `bit`.
    pub fn has_one(&mut self, frame: u64, bit: usize) -> bool {
        let group = frame / GROUP as u64;
        let place = &mut self.kept[group as usize % KEPT_GROUPS];
        place.take_if(|(number, _)| *number != group);
        let (_, words) = place.get_or_insert_with(|| {
            let mut words = vec![0; self.n];
            self.source.load_codewords(group, &mut words);
            (group, words)
        });
        words[bit] >> (frame % GROUP as u64) & 1 == 1
    }
}
