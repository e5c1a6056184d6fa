//! Faults that cannot change what the ports show outside a reset.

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
    // Dropped terms that another term implies, or that only save work.
    ("shape", "fits = (32'(layers_i) <= all", "no layers named gives a cut of 0, which fits as well"),
    (
        "loader",
        "next_column <= ends_column ? column",
        "the columns of a frame that is too long land in its own input memory, and it is rejected",
    ),
    ("shifts", "if (i >= to && WIDE", "the second stage repeats steps of the division, which find nothing to subtract"),
    ("shifts", "if (i < from && WIDE", "the first stage does the whole division"),
    (
        "datapath",
        "if (r6.closes) second",
        "a read that is not valid has the phase of the held layer, or no layer is held",
    ),
    ("datapath", "write_i(r7.valid), .write_addr_i(newest)", "a layer's last read overwrites what its others stored"),
    (
        "sequencer",
        "if (last_slot) begin",
        "a frame stands still only at its first write, which is never in the last slot",
    ),
    (
        "sequencer",
        "result[giver] && !holding && !unloading_i",
        "a copy is held or being unloaded for as long as it lasts",
    ),
    ("sequencer", ".rst_i (rst_i),", "with one frame in flight, the second context never gets one"),
    ("context", "begins_pass = layer == '0", "a bank that is claimed again within its pass gets the same values"),
    ("context", "claim = next_i;", "the same"),
    ("context", "may_start = fresh && !busy", "a frame that is starting is no longer fresh"),
    ("write_queue", "if (opens_i) first_place", "no layer is half read while a first read is offered"),
    (
        "datapath",
        "needs_old = read_i.valid;",
        "a first pass ignores what it reads, so at worst a memory's assertion objects",
    ),
    // No beat is offered in a reset, and RTL of version 0.1.0 is ready then. `no_beat_is_taken_in_reset` has its own bench.
    ("loader", "room_i && gathering;", "only `s_axis_tready` in a reset differs"),
    // Events that never come in one cycle.
    ("loader", "(free_i) && !(take)", "only a full loader is freed, and it takes no beat"),
    ("unloader", "(start_i) && !(advance", "a frame starts only when the one before has left"),
    ("stop", "(test) && !(settles_i)", "the table keeps the next pass's writes back until the verdict"),
    (
        "sequencer",
        "(ends_pass) && !(step && last_slot)",
        "a pass's last write is stored early in the table's next round",
    ),
    ("sequencer", "(!busy) && !(ends_pass)", "the flush that ends a frame drops every write"),
    ("sequencer", "(copying) && !(begins_copy)", "no copy begins during another"),
    ("context", "(input_free_i || reject) && !(give_i)", "a frame is given only while none is loaded"),
    ("context", "(starting) && !(start)", "no frame starts while one is starting"),
    ("context", "read_o.ends_pass) && !(starting)", "a frame starts only while none is being read"),
    ("context", "(claim) && !(reject)", "a frame is rejected only while none is being read"),
    ("context", "(verdict_i) && !(test_i)", "a frame's next test waits for the verdict on its last"),
    // Tags that are the same whenever they matter.
    (
        "context",
        ": job.full_run)",
        "the next frame begins only once all tests but the last are over, and that one ends its frame anyway",
    ),
    ("context", "? job.full_run", "the same"),
];
