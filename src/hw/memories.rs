//! The memories of a core, each a `dmbp_ram`.

use super::Hardware;
use super::rtl::Sizes;
use crate::design::{HardwareOptions, Stage};

#[derive(Debug, Clone)]
pub(super) struct Ram {
    /// Its instance in the RTL.
    pub name: &'static str,
    pub holds: &'static str,
    pub words: usize,
    pub width: usize,
    pub copies: usize,
    /// The bits of a word that hold values of frames.
    value_width: usize,
}

impl Ram {
    pub fn new(name: &'static str, holds: &'static str, words: usize, width: usize) -> Self {
        Self { name, holds, words, width, copies: 1, value_width: width }
    }

    fn with_values(self, value_width: usize) -> Self {
        Self { value_width, ..self }
    }

    pub fn value_bits(&self) -> usize {
        self.copies * self.words * self.value_width
    }

    pub fn is_block_ram(&self, options: &HardwareOptions) -> bool {
        let [words, bits] = options.block_ram();
        self.words >= words && self.words * self.width >= bits
    }
}

impl Hardware {
    pub(super) fn memories(&self) -> Vec<Ram> {
        let (sizes, lanes, frames) = (Sizes::new(self), self.lanes, self.in_flight);
        let [llr, msg, sum, position, shift] =
            ["LLR_BITS", "MSG_BITS", "SUM_BITS", "POSITION_BITS", "SHIFT_BITS"].map(|name| sizes.get(name));
        let [columns, layers, circulants, places] =
            ["COLUMNS", "LAYERS", "CIRCULANTS", "PLACES"].map(|name| sizes.get(name));
        let (edge, index) = if self.design().has(Stage::Dmbp) { (msg, 0) } else { (1, position) };
        let (check, banks) = (2 * msg - 1 + index, if self.is_queued() { 2 * frames } else { 1 });
        let mut all = vec![
            Ram::new("u_l", "the inputs", frames * columns, lanes * llr),
            Ram::new("u_s", "the sums", banks * columns, lanes * sum),
            Ram::new("u_q", "the messages, or their signs", frames * circulants, lanes * edge),
            Ram::new("u_checks", "the checks", frames * layers, lanes * check),
            Ram::new("u_q_kept", "messages between a read and its write", places, lanes * edge),
        ];
        if self.has_one_rotator() {
            all.push(Ram::new("u_t_kept", "s - r between a read and its write", places, lanes * (sum.max(msg) + 1)));
            all.push(
                Ram::new("u_shifts", "how far each word of sums is turned", banks * columns, shift).with_values(0),
            );
        } else {
            all.push(Ram::new("u_s_kept", "sums between a read and its write", places, lanes * sum));
            all.push(Ram::new("u_r_kept", "replies between a read and its write", places, lanes * msg));
        }
        if self.is_queued() {
            all.extend([
                Ram::new(
                    "u_check_kept",
                    "checks that wait for their writes",
                    sizes.get("WAITING_LAYERS"),
                    lanes * check,
                ),
                Ram::new("u_writes", "the writes that wait", places, sizes.record_bits("dmbp_write_t")).with_values(0),
                Ram::new("u_signs", "signs for the codeword test", banks * columns, 1 + shift + lanes)
                    .with_values(lanes),
                Ram::new("u_output", "a finished frame", columns, lanes * sum),
            ]);
        }
        if self.is_banked {
            let [words_in, words_out] = self.bank_words();
            all.push(Ram { copies: self.beat, ..Ram::new("u_dealer", "the banks of a transposer", words_in, llr) });
            all.push(Ram { copies: self.beat, ..Ram::new("u_collector", "the same", words_out, sum) });
        }
        all
    }
}
