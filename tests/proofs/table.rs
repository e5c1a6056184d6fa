//! The proofs. Their assertions are in `rtl_model/formal/`, and in the RTL itself.

#[derive(Clone, Copy)]
pub enum Method {
    /// Unbounded: the solver finds an invariant of its own.
    Pdr,
    /// Unbounded: the assertions hold for this many cycles from power-up, and go on holding once they have held so long.
    Induction(u32),
    /// Bounded: they hold for this many cycles from power-up.
    Search(u32),
}

pub struct Proof {
    pub name: &'static str,
    /// The flags of `dmbp rtl` for each core.
    pub cores: &'static [&'static str],
    pub top: &'static str,
    pub parameters: &'static [(&'static str, u32)],
    /// Modules and wires whose values the solver chooses, as Yosys selects them.
    pub free: &'static [&'static str],
    /// The labels of the assertions, after the instances that they are in.
    pub assertions: &'static [&'static str],
    /// Assertions that are proved along with those.
    pub lemmas: &'static [&'static str],
    /// Assertions that are taken as true. An earlier proof of the same top and cores must have them as its lemmas.
    pub given: &'static [&'static str],
    /// A file that is included at the end of every module, with `INSIDE_` and the module's name defined.
    pub inside: Option<&'static str>,
    pub method: Method,
    /// A file, a piece of it, and what replaces that.
    pub fault: [&'static str; 3],
}

/// Every decoder, check rule and rounding, with one rotator and with two. At 16 bits the solver takes too long.
const ARITHMETIC: &[&str] = &[
    "--design designs/array-awgn.toml",
    "--design designs/wifi-1944-5-6.toml",
    "--design testvectors/half-even --sequencer queued",
    "--design testvectors/toward-zero",
    "--design testvectors/half-up",
    "--code array:5:3 --rounding floor",
    "--design testvectors/narrow-sum",
    "--design testvectors/min-sum-offset",
    "--design testvectors/rescue-hard",
    "--design testvectors/rescue-bias",
    "--design testvectors/phi",
    "--design testvectors/phi-rescue-table --sequencer queued",
    "--design testvectors/known-bits --sequencer queued",
    "--code array:5:3 --decoder rescue --llr-bits 7 --msg-bits 9 --sum-bits 10 --factor 13/16 --z 19/32 --rounding half-even",
];

const FIXED: &str = "--code tests/proofs/chain.qc --decoder min-sum --max-iter 2";
const FIXED_PHI: &str = "--code tests/proofs/chain.qc --decoder min-sum --check-rule phi --max-iter 2";
const FOLDED: &str = "--code tests/proofs/row.qc --decoder min-sum --max-iter 2 --lanes 1 --beat 1";
const QUEUED: &str = "--code tests/proofs/square.qc --decoder min-sum --max-iter 2 --sequencer queued";
const TWO_FRAMES: &str =
    "--codes tests/proofs/square.qc,tests/proofs/row.qc --decoder min-sum --max-iter 2 --in-flight 2";

/// Two turns and one, through transposers.
const COUNTED: &str =
    "--codes tests/proofs/turns.qc,tests/proofs/row.qc --decoder min-sum --max-iter 2 --lanes 1 --beat 2 --in-flight 2";

const LANE: Proof = Proof {
    name: "lane: replies and messages equal their plain description",
    cores: ARITHMETIC,
    top: "dmbp_lane_proof",
    parameters: &[],
    free: &[],
    assertions: &["lane_*"],
    lemmas: &[],
    given: &[],
    inside: None,
    method: Method::Induction(6),
    fault: ["dmbp_reply.sv", "inverted + MSG_BITS'(negative)", "inverted + MSG_BITS'(negative && !(&min1[1:0]))"],
};

const STREAMS: Proof = Proof {
    name: "both sequencers: the streams keep the rules of AXI4-Stream",
    cores: &[FIXED, FOLDED, QUEUED, TWO_FRAMES, COUNTED],
    top: "dmbp_streams_proof",
    parameters: &[],
    // The proofs of the control hold for any arithmetic.
    free: &["*dmbp_lane*", "*dmbp_bit"],
    assertions: &["axi_*"],
    method: Method::Pdr,
    fault: ["dmbp_unloader.sv", "!m_axis_tvalid || m_axis_tready", "!m_axis_tvalid || m_axis_tready || m_axis_tlast"],
    ..LANE
};

const QUEUED_ORDER: Proof = Proof {
    name: "queued: no frame is lost, repeated or reordered",
    cores: &[TWO_FRAMES, QUEUED],
    top: "dmbp_queued_proof",
    assertions: &["in_order"],
    lemmas: &["*invariant_*"],
    inside: Some("dmbp_queued_invariant.svh"),
    method: Method::Induction(2),
    fault: ["dmbp_context.sv", "rejected && free[!bank_q]", "rejected"],
    ..STREAMS
};

/// With tables and stray bits, folded, with two codes, and with an accumulator.
const ENCODERS: &[&str] = &[
    "--encoder --code array:3:2 --beat 2",
    "--encoder --codes tests/proofs/turns.qc,tests/proofs/chain.qc --lanes 1 --beat 2",
    "--encoder --code tests/proofs/stairs.alist --beat 2",
];

const ENCODER: Proof = Proof {
    name: "encoder: the streams keep the rules of AXI4-Stream, and no frame is lost, repeated or reordered",
    cores: ENCODERS,
    free: &["*dmbp_funnel"],
    assertions: &["axi_*", "in_order"],
    fault: ["dmbp_encoder.sv", "finished && !sending", "finished"],
    ..STREAMS
};

const WRAPPER: Proof = Proof {
    name: "wrapper: the streams keep the rules of AXI4-Stream, and each frame has its status word, in order",
    cores: &[
        "--code tests/proofs/chain.qc --decoder min-sum --max-iter 2 --wrapper axi --stream-bits 16",
        "--encoder --code tests/proofs/chain.qc --wrapper axi --stream-bits 16",
    ],
    top: "dmbp_axi_proof",
    free: &[],
    assertions: &["axi_*", "in_order", "in_step"],
    fault: ["dmbp_sidebands.sv", "(is_leaving || !m_axis_status_tvalid)", "1'b1"],
    ..STREAMS
};

pub const PROOFS: &[Proof] = &[
    Proof {
        name: "bit: the first values and the saturating adder equal their plain description",
        top: "dmbp_bit_proof",
        assertions: &["bit_first", "bit_sum"],
        fault: ["dmbp_bit.sv", "total < -HIGHEST", "total < -HIGHEST - 1"],
        ..LANE
    },
    LANE,
    Proof {
        name: "lane: a check of any degree equals its plain description",
        assertions: &["check_all"],
        method: Method::Pdr,
        fault: ["dmbp_check.sv", "else if (below_min2)", "else if (below_min2 && magnitude != min1_q)"],
        ..LANE
    },
    Proof {
        name: "rotator: every shift",
        cores: &["--code array:47:4", "--code wifi:1944:5/6"],
        top: "dmbp_rotator_proof",
        parameters: &[("WIDTH", 2)],
        assertions: &["rotator_lane", "rotator_turn"],
        method: Method::Induction(3),
        fault: ["dmbp_rotator.sv", "if (shift[i])", "if (shift[i] && shift != 33)"],
        ..LANE
    },
    Proof {
        name: "rotator: every size and shift",
        cores: &["--codes wifi:648:1/2,wifi:1944:1/2"],
        top: "dmbp_rotator_proof",
        parameters: &[("WIDTH", 2)],
        assertions: &["rotator_lane", "rotator_turn"],
        method: Method::Induction(3),
        fault: ["dmbp_sized_rotator.sv", "& below_size", ""],
        ..LANE
    },
    STREAMS,
    Proof {
        name: "fixed: no frame is lost, repeated or reordered",
        cores: &[FIXED, FOLDED],
        assertions: &["in_order"],
        fault: ["dmbp_sequencer.sv", "input_free_i || (finish_o && tag_o.misframed)", "input_free_i"],
        ..STREAMS
    },
    Proof {
        name: "fixed: no word is read while it is written, or before",
        cores: &[FIXED, FIXED_PHI, FOLDED],
        assertions: &["*u_datapath*"],
        fault: ["dmbp_datapath.sv", "r1.valid && r1.first)", "r1.valid)"],
        ..STREAMS
    },
    Proof {
        name: "fixed: a frame stays on course",
        cores: &[FIXED],
        top: "dmbp_fixed_proof",
        assertions: &["on_course"],
        fault: ["dmbp_unloader.sv", "if (m_axis_tvalid && m_axis_tlast) busy_o", "if (m_axis_tvalid) busy_o"],
        ..STREAMS
    },
    Proof {
        name: "fixed: a frame of 2 iterations leaves within 90 cycles",
        cores: &[FIXED],
        top: "dmbp_fixed_proof",
        parameters: &[("CYCLES", 90)],
        assertions: &["u.in_time"],
        method: Method::Induction(100),
        fault: ["dmbp_sequencer.sv", "tag_o.misframed ? !unloading_i :", "tag_o.misframed ? unloading_i :"],
        ..STREAMS
    },
    QUEUED_ORDER,
    Proof {
        name: "queued: no word is read while it is written",
        assertions: &["*dmbp_ram.sv*"],
        lemmas: &["*ring_in_step"],
        given: QUEUED_ORDER.lemmas,
        method: Method::Induction(18),
        fault: ["dmbp_write_queue.sv", "written != complete", "written != complete || enter_i"],
        ..QUEUED_ORDER
    },
    Proof {
        name: "queued: one cycle in 21 has a read, a write, a verdict or a frame's end",
        parameters: &[("CYCLES", 20)],
        assertions: &["moves_on"],
        lemmas: &[],
        given: QUEUED_ORDER.lemmas,
        method: Method::Induction(24),
        fault: [
            "dmbp_context.sv",
            "wire start = may_start && !rejected",
            "wire start = may_start && !rejected && !loaded_tag_q.full_run",
        ],
        ..QUEUED_ORDER
    },
    Proof {
        name: "queued, with layers that overlap: no word is read while it is written, or before",
        cores: &["--codes tests/proofs/chain.qc,tests/proofs/row.qc --decoder min-sum --max-iter 2 --in-flight 2"],
        assertions: &["*u_datapath*"],
        method: Method::Search(32),
        fault: ["dmbp_context.sv", "wants_o && !pending_q[step.column]", "wants_o"],
        ..STREAMS
    },
    Proof {
        name: "folded: no word is read while it is written, or before",
        cores: &["--code tests/proofs/turns.qc --decoder min-sum --max-iter 2 --lanes 1 --in-flight 2"],
        assertions: &["*u_datapath*"],
        method: Method::Search(36),
        fault: ["dmbp_context.sv", "step.settles && (last_turn || meets)", "step.settles && meets"],
        ..STREAMS
    },
    Proof {
        name: "folded: the dealer puts each input into its word and lane",
        cores: &[
            "--code tests/fixtures/staircase.alist --circulant 6 --llr-bits 3",
            "--codes array:12:1,array:5:1,array:9:1,array:8:1 --llr-bits 3 --lanes 4",
        ],
        top: "dmbp_dealer_proof",
        assertions: &["dealer_*"],
        method: Method::Search(32),
        fault: ["dmbp_transposer.sv", "+ skew + lag)", "+ skew)"],
        ..LANE
    },
    Proof {
        name: "fillers: the first is found, and the right lanes are held",
        cores: &["--codes nr:2:36,nr:2:5,nr:1:22 --lanes 12 --frame-fillers", "--code wifi:648:1/2 --frame-fillers"],
        top: "dmbp_fillers_proof",
        assertions: &["fillers_*"],
        method: Method::Search(24),
        fault: ["dmbp_divider.sv", "tried >= ", "tried > "],
        ..LANE
    },
    WRAPPER,
    Proof {
        name: "wrapper and encoder: the unpacker and the packer keep every bit of a frame in its place",
        cores: &["--code array:3:2 --wrapper axi"],
        top: "dmbp_gears_proof",
        assertions: &["gears_*"],
        method: Method::Pdr,
        fault: ["dmbp_packer.sv", "last && total > SUM_BITS'(GROUP)", "last && total > SUM_BITS'(GROUP + 1)"],
        ..LANE
    },
    ENCODER,
    Proof {
        name: "encoder: no word is read while it is written",
        assertions: &["*dmbp_ram.sv*"],
        fault: [
            "dmbp_sender.sv",
            "(fetch), .read_addr_i(ADDR_BITS'({address, !bank",
            "(1'b1), .read_addr_i(ADDR_BITS'({address, bank",
        ],
        ..ENCODER
    },
];
