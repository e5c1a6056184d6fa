//! Directed frames for a core whose frames give their fillers.
//!
//! Their inputs are random, on the fillers too, so a sum is at its largest only if the core holds it there.

use super::generate::{Sink, fewest_layers};
use super::{Control, Stimulus};
use crate::channel::Stream;
use crate::design::{Choice, DesignFamily};
use crate::error::Result;
use rand::RngExt;

/// The code with the largest circulants gets its first filler in at most this many places of a block column.
const MOST_PLACES: usize = 48;

pub(super) fn frames(family: &DesignFamily, widest: Choice, seed: u64, sink: Sink) -> Result<()> {
    let mut random = Stream::new(seed, "fillers").generator(0);
    for (code, design) in family.members().iter().enumerate() {
        let (k, size, max) = (design.code.k(), design.code.stream_column_size(), design.llr.max() as i16);
        let mut counts = vec![k - 1, k, random.random_range(0..k as u32) as usize];
        if code == usize::from(widest.code) {
            // An odd stride meets every turn of a code that is folded by a power of two.
            counts.extend((1..size).step_by(size.div_ceil(MOST_PLACES) | 1));
            counts.extend([size, size + 1, 0x8001, u16::MAX.into()]);
        }
        for count in counts {
            let choice = Choice { fillers: count as u16, ..fewest_layers(family, code) };
            let input = (0..family.shape(choice).code.n()).map(|_| random.random_range(-max..=max)).collect();
            let label = if count < k { format!("{count} fillers") } else { "too many fillers".to_owned() };
            sink(choice, Stimulus::new(&label, Control { limit: 2, full_run: false }, input))?;
        }
    }
    Ok(())
}
