//! Faults that cannot change what the ports show.

/// The file, a piece of the changed line, and why.
pub const HARMLESS: &[(&str, &str, &str)] = &[
    ("bit", "total >= HIGHEST", "a total at the limit gives the limit either way"),
    ("bit", "total <= -HIGHEST", "the same"),
    ("check", "magnitude <= min1_q", "of two equal magnitudes, either may count as the smaller"),
    ("check", "magnitude <= min2_q", "the same"),
    ("min_sum_message", "EXCESS <= 0", "an excess of 0 has no terms"),
    ("scale", "correct >= BITS'(OFFSET)", "the offset less itself is 0 as well"),
    ("shifts", "i <= from", "it repeats a step of the division, which then finds nothing to subtract"),
    ("shifts", "(reduce) > WIDE_BITS", "it leaves a shift of the whole size, which turns a word as 0 does"),
    ("datapath", "_bank_i(1'b1)", "a memory of one bank ignores the bank"),
    ("datapath", "assign known_r2 = '1", "in a core with no known bits, dmbp_bit ignores it"),
    ("datapath", "assign known_w5 = '1", "the same"),
    ("sequencer", "assign read.copy = 1'b1", "the fixed sequencer's datapath makes no copies"),
    ("sequencer", ".bank = 1'b1", "the fixed sequencer's datapath has one bank"),
    ("sequencer", "assign load_frame_o = 1'b1", "with one frame in flight, the memories ignore the frame"),
    ("context", "assign write_o.valid = 1'b0", "the write queue gives each write its own valid"),
    ("context", "if ($time < 30) bank <=", "with both banks free, a frame may begin in either"),
    ("stop", "if ($time < 30) test", "the stray verdict is over before two beats of a new frame can start the decoder"),
    ("stop", "if ($time < 30) verdict_o", "the same"),
];
