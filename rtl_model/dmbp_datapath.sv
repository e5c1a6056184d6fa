// SPDX-License-Identifier: MIT OR Apache-2.0
// The memories, rotators and lanes, and the two pipelines that move a read and a write through them:
//
//   R0 address q and the check    R4 combine s and r           W0 address the kept q    W4 rotate back
//   R1 address l and s            R5 round and saturate        W1 address the kept r    W5 add and saturate
//   R2 old reply                  R6 store q, update check     W2 new reply             W6 store s
//   R3 rotate                     R7 store the check           W3 delta
//
// With ONE_ROTATOR a word of sums is stored as its last layer saw it, turned by that circulant's shift, and R3 turns it
// by the difference. Nothing is rotated back, and a write goes from W2 straight to W5.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_datapath
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,            // the clock
    input  wire                                           flush_i,          // drop every read and write
    input  dmbp_read_t                                    read_i,           // R0
    input  dmbp_write_t                                   write_i,          // W0
    input  wire                                           load_i,           // store a word of inputs
    input  wire                                           load_frame_i,     // for which of the frames in flight
    input  wire  [dmbp_pkg::COLUMN_BITS-1:0]              load_column_i,    // where
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::LLR_BITS-1:0] load_data_i,      // the inputs
    output wire                                           input_free_o,     // a frame's inputs are read for the last time
    output wire                                           input_frame_o,    // which frame's
    output wire                                           copied_o,         // the first word of a frame enters the output memory
    output wire                                           copying_o,        // any word does
    input  wire                                           unloading_i,      // the unloader has a frame
    input  wire                                           unload_i,         // it fetches a word
    input  wire  [dmbp_pkg::COLUMN_BITS-1:0]              unload_column_i,  // which
    output wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_stored_o,       // that word, from the next cycle on
    output dmbp_write_t                                   written_o,        // W6
    output logic [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_new_o,          // W6, its sums
    output dmbp_read_t                                    traced_o,         // R6, for the trace ports alone
    output logic [dmbp_pkg::LANES*dmbp_pkg::MSG_BITS-1:0] q_o               // R6, its messages, for the same
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS;
  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer T_BITS = dmbp_pkg::T_BITS;
  localparam integer EDGE_BITS = dmbp_pkg::EDGE_BITS;
  localparam integer CHECK_BITS = dmbp_pkg::CHECK_BITS;
  localparam integer KEPT_BITS = dmbp_pkg::KEPT_BITS;
  localparam integer DELTA_BITS = MSG_BITS + 1;
  localparam integer SHIFT_BITS = dmbp_pkg::SHIFT_BITS;
  localparam logic [SUM_BITS-1:0] LIMIT = SUM_BITS'((1 << (SUM_BITS - 1)) - 1);

  // Later stages need few of an operation's fields, and synthesis drops the rest.
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_read_t r1, r2, r3, r4, r5, r6, r7;
  dmbp_write_t w1, w2, w3, w4, w5, w6;
  /* verilator lint_on UNUSEDSIGNAL */
  logic second_phase_held;

  always_ff @(posedge clk_i) begin
    r1 <= read_i;
    r2 <= r1;
    r3 <= r2;
    r4 <= r3;
    r5 <= r4;
    r6 <= r5;
    r7 <= r6;
    w1 <= write_i;
    w2 <= w1;
    w3 <= w2;
    w4 <= w3;
    w5 <= dmbp_pkg::ONE_ROTATOR ? w2 : w4;
    w6 <= w5;
    if (r6.valid && r6.closes) second_phase_held <= r6.second_phase;
    if (flush_i) begin
      r1.valid <= 1'b0;
      r2.valid <= 1'b0;
      r3.valid <= 1'b0;
      r4.valid <= 1'b0;
      r5.valid <= 1'b0;
      r6.valid <= 1'b0;
      r7.valid <= 1'b0;
      r1.copy  <= 1'b0;
      r2.copy  <= 1'b0;
      r3.copy  <= 1'b0;
      r4.copy  <= 1'b0;
      w1.valid <= 1'b0;
      w2.valid <= 1'b0;
      w3.valid <= 1'b0;
      w4.valid <= 1'b0;
      w5.valid <= 1'b0;
      w6.valid <= 1'b0;
    end
  end

  assign input_free_o  = r1.valid && r1.ends_pass && r1.first;
  assign input_frame_o = r1.frame;
  assign copied_o      = r4.copy && r4.column == '0;
  assign copying_o     = r4.copy;
  assign written_o     = w6;
  assign traced_o      = r6;

  // Words with a value for each lane. Those that the lanes drive are variables, which Icarus gathers far faster.
  /* verilator lint_off UNUSEDSIGNAL */
  logic [LANES*LLR_BITS-1:0] loaded;
  logic [LANES*SUM_BITS-1:0] first_s, s;
  logic [LANES*T_BITS-1:0] t;
  logic [LANES*MSG_BITS-1:0] first_q, minus_r;
  logic [LANES*CHECK_BITS-1:0] check;
  logic [LANES*DELTA_BITS-1:0] delta;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [LANES*LLR_BITS-1:0] l_stored;
  wire [LANES*SUM_BITS-1:0] s_stored, s_rotated;
  wire [LANES*KEPT_BITS-1:0] s_kept;
  wire [LANES*MSG_BITS-1:0] first_q_rotated, minus_r_kept;
  wire [LANES*EDGE_BITS-1:0] q, q_stored, q_kept;
  wire [LANES*CHECK_BITS-1:0] check_stored, check_kept;
  wire [LANES*DELTA_BITS-1:0] delta_rotated;
  wire [SHIFT_BITS-1:0] turn;

  // A first pass has no old messages or checks. If it read them, it could meet the last writes of the frame before.
  wire needs_old = read_i.valid && !read_i.first;

  // The decoder's state.
  dmbp_state #(.WIDTH(LANES * LLR_BITS), .WORDS(dmbp_pkg::COLUMNS), .BANKS(1)) u_l (
      .clk_i,
      .write_i(load_i), .write_word_i(load_column_i), .write_bank_i(1'b0), .write_frame_i(load_frame_i),
      .write_data_i(loaded),
      .read_i(r1.valid && r1.first), .read_word_i(r1.column), .read_bank_i(1'b0), .read_frame_i(r1.frame),
      .read_data_o(l_stored)
  );
  dmbp_state #(.WIDTH(LANES * EDGE_BITS), .WORDS(dmbp_pkg::CIRCULANTS), .BANKS(1)) u_q (
      .clk_i,
      .write_i(r6.valid), .write_word_i(r6.circulant), .write_bank_i(1'b0), .write_frame_i(r6.frame),
      .write_data_i(q),
      .read_i(needs_old), .read_word_i(read_i.circulant), .read_bank_i(1'b0), .read_frame_i(read_i.frame),
      .read_data_o(q_stored)
  );
  dmbp_state #(.WIDTH(LANES * CHECK_BITS), .WORDS(dmbp_pkg::LAYERS), .BANKS(1)) u_checks (
      .clk_i,
      .write_i(r7.valid && r7.closes), .write_word_i(r7.layer), .write_bank_i(1'b0), .write_frame_i(r7.frame),
      .write_data_i(check),
      .read_i(needs_old), .read_word_i(read_i.layer), .read_bank_i(1'b0), .read_frame_i(read_i.frame),
      .read_data_o(check_stored)
  );

  if (dmbp_pkg::QUEUED) begin : g_queued
    // A pass writes one bank of sums, so the other keeps the result of the pass before until that has been tested.
    dmbp_state #(.WIDTH(LANES * SUM_BITS), .WORDS(dmbp_pkg::COLUMNS), .BANKS(2)) u_s (
        .clk_i,
        .write_i(w6.valid), .write_word_i(w6.column), .write_bank_i(w6.bank), .write_frame_i(w6.frame),
        .write_data_i(s_new_o),
        .read_i(r1.valid || r1.copy), .read_word_i(r1.column), .read_bank_i(r1.bank), .read_frame_i(r1.frame),
        .read_data_o(s_stored)
    );

    // A result is turned back and copied here, so that the output stream never holds up the decoding.
    wire unused = unloading_i;

    dmbp_ram #(.WIDTH(LANES * SUM_BITS), .DEPTH(dmbp_pkg::COLUMNS)) u_output (
        .clk_i, .write_i(r4.copy), .write_addr_i(r4.column), .write_data_i(s_rotated),
        .read_i(unload_i), .read_addr_i(unload_column_i), .read_data_o(s_stored_o)
    );

    // The checks of the layers that wait for their writes, in order.
    logic [$clog2(dmbp_pkg::WAITING_LAYERS)-1:0] newest, oldest;

    always_ff @(posedge clk_i) begin
      if (r7.valid && r7.closes) newest <= newest + 1'b1;
      if (w1.valid && w1.closes) oldest <= oldest + 1'b1;
      if (flush_i) begin
        newest <= '0;
        oldest <= '0;
      end
    end

    dmbp_ram #(.WIDTH(LANES * CHECK_BITS), .DEPTH(dmbp_pkg::WAITING_LAYERS)) u_check_kept (
        .clk_i, .write_i(r7.valid && r7.closes), .write_addr_i(newest), .write_data_i(check),
        .read_i(w1.valid), .read_addr_i(oldest), .read_data_o(check_kept)
    );
  end else begin : g_fixed
    // The unloader borrows the read port while the next frame's first layer reads only inputs.
    dmbp_ram #(.WIDTH(LANES * SUM_BITS), .DEPTH(dmbp_pkg::COLUMNS)) u_s (
        .clk_i, .write_i(w6.valid), .write_addr_i(w6.column), .write_data_i(s_new_o),
        .read_i(unloading_i ? unload_i : r1.valid), .read_addr_i(unloading_i ? unload_column_i : r1.column),
        .read_data_o(s_stored)
    );

    assign s_stored_o = s_stored;

    // The phi rule's tables take the whole of R7, so its checks get a register before the writes use them.
    if (dmbp_pkg::PHI) begin : g_registered
      logic [LANES*CHECK_BITS-1:0] closed;

      always_ff @(posedge clk_i) if (r7.valid && r7.closes) closed <= check;

      assign check_kept = closed;
    end else begin : g_held
      assign check_kept = check;
    end
  end

  // What a circulant's read keeps for its write.
  dmbp_ram #(.WIDTH(LANES * EDGE_BITS), .DEPTH(dmbp_pkg::PLACES)) u_q_kept (
      .clk_i, .write_i(r6.valid), .write_addr_i(r6.place), .write_data_i(q),
      .read_i(write_i.valid), .read_addr_i(write_i.place), .read_data_o(q_kept)
  );

  dmbp_sized_rotator #(.WIDTH(SUM_BITS)) u_rotate_s (
      .clk_i, .size_i(r3.size), .shift_i(turn), .data_i(s), .data_o(s_rotated)
  );

  if (dmbp_pkg::ONE_ROTATOR) begin : g_one_rotator
    wire [SHIFT_BITS-1:0] shift_stored, turn_d;
    logic [SHIFT_BITS-1:0] turn_q;

    dmbp_state #(.WIDTH(SHIFT_BITS), .WORDS(dmbp_pkg::COLUMNS), .BANKS(2)) u_shifts (
        .clk_i,
        .write_i(w6.valid), .write_word_i(w6.column), .write_bank_i(w6.bank), .write_frame_i(w6.frame),
        .write_data_i(w6.shift),
        .read_i(r1.valid || r1.copy), .read_word_i(r1.column), .read_bank_i(r1.bank), .read_frame_i(r1.frame),
        .read_data_o(shift_stored)
    );
    dmbp_turn u_turn (
        .size_i  (r2.size),
        .stored_i(r2.first && r2.unwritten ? SHIFT_BITS'(0) : shift_stored),
        .wanted_i(r2.shift),
        .turn_o  (turn_d)
    );

    always_ff @(posedge clk_i) turn_q <= turn_d;

    dmbp_ram #(.WIDTH(LANES * T_BITS), .DEPTH(dmbp_pkg::PLACES)) u_t_kept (
        .clk_i, .write_i(r5.valid), .write_addr_i(r5.place), .write_data_i(t),
        .read_i(w1.valid), .read_addr_i(w1.place), .read_data_o(s_kept)
    );

    assign turn          = turn_q;
    assign minus_r_kept  = 'x;
    assign delta_rotated = delta;
  end else begin : g_rotate_back
    dmbp_ram #(.WIDTH(LANES * SUM_BITS), .DEPTH(dmbp_pkg::PLACES)) u_s_kept (
        .clk_i, .write_i(r3.valid), .write_addr_i(r3.place), .write_data_i(s),
        .read_i(w3.valid), .read_addr_i(w3.place), .read_data_o(s_kept)
    );
    dmbp_ram #(.WIDTH(LANES * MSG_BITS), .DEPTH(dmbp_pkg::PLACES)) u_r_kept (
        .clk_i, .write_i(r3.valid), .write_addr_i(r3.place), .write_data_i(minus_r),
        .read_i(w1.valid), .read_addr_i(w1.place), .read_data_o(minus_r_kept)
    );

    logic [SHIFT_BITS-1:0] back;

    always_ff @(posedge clk_i) back <= SHIFT_BITS'(w3.size) - w3.shift;

    dmbp_sized_rotator #(.WIDTH(DELTA_BITS)) u_rotate_delta (
        .clk_i, .size_i(w4.size), .shift_i(back), .data_i(delta), .data_o(delta_rotated)
    );

    assign turn = r3.shift;
  end

  // DMBP's first messages are the inputs, even where the sums have changed since. It stores whole messages.
  if (dmbp_pkg::DECODER == dmbp_pkg::DMBP) begin : g_dmbp
    logic [LANES*MSG_BITS-1:0] first_q_r3;
    logic [SHIFT_BITS-1:0] first_shift_r3;

    // After the first pass, this rotator stands still.
    always_ff @(posedge clk_i) begin
      first_q_r3 <= first_q;
      if (r2.first) first_shift_r3 <= r2.shift;
    end

    dmbp_sized_rotator #(.WIDTH(MSG_BITS)) u_rotate_first_q (
        .clk_i, .size_i(r3.size), .shift_i(first_shift_r3), .data_i(first_q_r3), .data_o(first_q_rotated)
    );

    assign q = q_o;
  end else begin : g_min_sum
    assign first_q_rotated = 'x;
  end

  // The places of a word of sums that hold a known bit, as it starts in R2 and as it is written in W5.
  wire [LANES-1:0] known_r2, known_w5;

  if (dmbp_pkg::KNOWN_BITS) begin : g_known
    dmbp_known u_known (
        .clk_i, .read_i(r2), .coming_i(dmbp_pkg::ONE_ROTATOR ? w2 : w4), .write_i(w5),
        .known_r2_o(known_r2), .known_w5_o(known_w5)
    );
  end else begin : g_none_known
    assign known_r2 = '0;
    assign known_w5 = '0;
  end

  // A word from a memory gets a register of its own before the lanes use it.
  logic [LANES*EDGE_BITS-1:0] q_r2, q_w2;
  logic [LANES*CHECK_BITS-1:0] check_r2;
  logic [LANES*MSG_BITS-1:0] minus_r_w3;
  logic [LANES*KEPT_BITS-1:0] s_w5;

  always_ff @(posedge clk_i) begin
    q_r2       <= q_stored;
    check_r2   <= check_stored;
    q_w2       <= q_kept;
    minus_r_w3 <= minus_r_kept;
    s_w5       <= s_kept;
    s          <= r2.first && r2.unwritten ? first_s : s_stored;
  end

  wire again = w5.again;
  wire first_r2 = r2.first, erased_r2 = r2.erased, first_r4 = r4.first, second_phase_r4 = r4.second_phase;
  wire valid_r6 = r6.valid, opens_r6 = r6.opens, closes_r6 = r6.closes, valid_w5 = w5.valid;
  wire [dmbp_pkg::POSITION_BITS-1:0] position_r2 = r2.position, position_r6 = r6.position, position_w2 = w2.position;

  for (genvar k = 0; k < LANES; k = k + 1) begin : g_lane
    wire [LLR_BITS-1:0] its_loaded;
    wire [SUM_BITS-1:0] its_first_s, its_s_new;
    wire [T_BITS-1:0] its_t;
    wire [MSG_BITS-1:0] its_first_q, its_minus_r, its_q;
    wire [CHECK_BITS-1:0] its_check;
    wire [DELTA_BITS-1:0] its_delta;
    wire none_r2, none_w2, counts_r6, first_r6;

    // A missing edge has no replies, and its check passes over its message.
    if (dmbp_pkg::HAS_GAP && k == dmbp_pkg::GAP_LANE) begin : g_gap
      logic opened_by_gap;

      always_ff @(posedge clk_i) if (valid_r6) opened_by_gap <= opens_r6 && r6.gap;

      assign none_r2   = first_r2 || r2.gap;
      assign none_w2   = w2.gap;
      assign counts_r6 = valid_r6 && !r6.gap;
      assign first_r6  = opens_r6 || opened_by_gap;
    end else begin : g_whole
      assign none_r2   = first_r2;
      assign none_w2   = 1'b0;
      assign counts_r6 = valid_r6;
      assign first_r6  = opens_r6;
    end

    dmbp_bit u_bit (
        .clk_i,
        .input_i     (load_data_i[k*LLR_BITS+:LLR_BITS]),
        .loaded_o    (its_loaded),
        .erased_i    (erased_r2),
        .l_stored_i  (l_stored[k*LLR_BITS+:LLR_BITS]),
        .first_q_o   (its_first_q),
        .first_s_o   (its_first_s),
        .s_i         (s[k*SUM_BITS+:SUM_BITS]),
        .s_kept_i    (s_w5[k*KEPT_BITS+:KEPT_BITS]),
        .valid_i     (valid_w5),
        .known_w5_i  (known_w5[k]),
        .again_i     (again),
        .delta_i     (delta_rotated[k*DELTA_BITS+:DELTA_BITS]),
        .s_new_o     (its_s_new)
    );
    dmbp_lane u_lane (
        .clk_i,
        .q_stored_i       (q_r2[k*EDGE_BITS+:EDGE_BITS]),
        .check_stored_i   (check_r2[k*CHECK_BITS+:CHECK_BITS]),
        .position_r2_i    (position_r2),
        .none_r2_i        (none_r2),
        .minus_r_o        (its_minus_r),
        .first_r4_i       (first_r4),
        .second_phase_r4_i(second_phase_r4),
        .s_i              (s_rotated[k*SUM_BITS+:SUM_BITS]),
        .first_q_i        (first_q_rotated[k*MSG_BITS+:MSG_BITS]),
        .t_o              (its_t),
        .valid_r6_i       (counts_r6),
        .opens_r6_i       (first_r6),
        .closes_r6_i      (closes_r6),
        .position_r6_i    (position_r6),
        .q_o              (its_q),
        .second_phase_r7_i(second_phase_held),
        .check_o          (its_check),
        .q_kept_i         (q_w2[k*EDGE_BITS+:EDGE_BITS]),
        .check_kept_i     (check_kept[k*CHECK_BITS+:CHECK_BITS]),
        .position_w2_i    (position_w2),
        .none_w2_i        (none_w2),
        .minus_r_kept_i   (minus_r_w3[k*MSG_BITS+:MSG_BITS]),
        .delta_o          (its_delta)
    );

    // The inputs may have a value from the start, which `always @*` could miss.
    always_comb loaded[k*LLR_BITS+:LLR_BITS] = its_loaded;

    always @* first_s[k*SUM_BITS+:SUM_BITS] = dmbp_pkg::KNOWN_BITS && known_r2[k] ? LIMIT : its_first_s;
    always @* s_new_o[k*SUM_BITS+:SUM_BITS] = its_s_new;
    always @* t[k*T_BITS+:T_BITS] = its_t;
    always @* first_q[k*MSG_BITS+:MSG_BITS] = its_first_q;
    always @* minus_r[k*MSG_BITS+:MSG_BITS] = its_minus_r;
    always @* q_o[k*MSG_BITS+:MSG_BITS] = its_q;
    always @* check[k*CHECK_BITS+:CHECK_BITS] = its_check;
    always @* delta[k*DELTA_BITS+:DELTA_BITS] = its_delta;

    if (dmbp_pkg::DECODER != dmbp_pkg::DMBP) begin : g_sign
      assign q[k] = its_q[MSG_BITS-1];
    end
  end

`ifndef SYNTHESIS
  dmbp_guarantees u_guarantees (.clk_i, .flush_i, .r1_i(r1), .r7_i(r7), .w2_i(w2), .w6_i(w6));
`endif

endmodule

`default_nettype wire
