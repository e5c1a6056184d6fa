//! Any medium behind an input table: its real LLRs, each taken to the nearest level.

use super::{Draw, Medium};
use crate::channel::{GROUP, Link, Values};

#[derive(Debug)]
pub(super) struct ByTable(pub Box<dyn Medium>);

/// The other media know a table only as the symmetric levels of one bit's amplitude.
pub(super) fn is_needed(link: &Link) -> bool {
    link.quantizer.table.is_some_and(|table| !table.is_symmetric() || link.demaps() || link.map.repeats())
}

impl Medium for ByTable {
    fn receive(&self, link: &Link, draw: Draw, sent: &[u64], values: &mut Values<'_>) {
        if matches!(values, Values::F32(_)) {
            return self.0.receive(link, draw, sent, values);
        }
        let (quantizer, mut llrs) = (link.llr_quantizer(), vec![0.0; sent.len() * GROUP]);
        self.0.receive(link, draw, sent, &mut Values::F32(&mut llrs));
        for (bit, (row, ones)) in llrs.chunks(GROUP).zip(sent).enumerate() {
            for (lane, &llr) in row.iter().enumerate() {
                let sign = if ones >> lane & 1 == 1 { -1 } else { 1 };
                values.set(bit, lane, sign * quantizer.quantize(f64::from(sign) * f64::from(llr)), llr);
            }
        }
    }

    fn clip_probability(&self, link: &Link) -> f64 {
        self.0.clip_probability(link)
    }
}
