// SPDX-License-Identifier: MIT OR Apache-2.0
// The queued sequencer's codeword test. It keeps the signs of every bank of sums, and walks through a finished pass's
// circulants, one a cycle, with a rotator of one bit a lane. A zero sum fails the test.
//
//   T0 look up the shift    T2 address the signs    T3 find the turn    T4 rotate    T5 add up parities    T6 judge
//
// With COUNTS_TURNS the word of signs must be looked up too, so T0 takes two cycles.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_tester
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,      // the clock
    input  wire                                           rst_i,      // drop every test
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_write_t                                   written_i,  // W6
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,        // W6, its sums
    output wire                                           ready_o,    // a test may begin
    input  wire                                           start_i,    // a test begins
    input  wire                                           frame_i,    // for this frame
    input  wire                                           bank_i,     // on this bank
    input  dmbp_shape_t                                   shape_i,    // with this code
    output logic                                          verdict_o,  // a test has ended
    output logic                                          frame_o,    // for this frame
    output logic                                          holds_o     // every check holds
);

  localparam logic COUNTS_TURNS = dmbp_pkg::COUNTS_TURNS;
  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer SHIFT_BITS = dmbp_pkg::SHIFT_BITS;

  function automatic [LANES-1:0] signs(input [LANES*SUM_BITS-1:0] s);
    integer k;
    for (k = 0; k != LANES; k = k + 1) signs[k] = s[k*SUM_BITS+SUM_BITS-1];
  endfunction

  function automatic [LANES-1:0] zeros(input [LANES*SUM_BITS-1:0] s);
    integer k;
    for (k = 0; k != LANES; k = k + 1) begin
      zeros[k] = s[k*SUM_BITS+:SUM_BITS] == '0;
    end
  endfunction

  // A test moves through its stages as a read does, and uses few of a read's fields.
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_read_t t0, t0_late, t1, t2, t3, t4, t5, t6;
  dmbp_step_t step;
  wire [dmbp_pkg::CIRCULANT_BITS-1:0] number, first_number;
  wire [dmbp_pkg::LAYER_BITS-1:0] layer;
  wire last_turn;
  /* verilator lint_on UNUSEDSIGNAL */
  dmbp_shape_t shape;
  logic starting, walking, frame, bank, failed;
  logic [3:1] undecided;  // a sum of the column in T4, T5 or T6 is 0
  logic [SHIFT_BITS-1:0] shift_late, turn;
  logic [LANES-1:0] signs_t4, parities;
  wire [LANES-1:0] signs_t3, signs_t5;
  dmbp_key_t key;
  wire [dmbp_pkg::COLUMN_BITS-1:0] column;
  wire [SHIFT_BITS-1:0] shift, shift_stored, turn_d;
  wire opens, is_final, gap, has_zero;

  dmbp_walker u_walker (
      .clk_i,
      .shape_i    (shape),
      .start_i    (starting),
      .next_i     (walking),
      .step_o     (step),
      .key_o      (key),
      .number_o   (number),
      .first_o    (first_number),
      .layer_o    (layer),
      .opens_o    (opens),
      .last_turn_o(last_turn),
      .final_o    (is_final),
      .gap_o      (gap)
  );

  wire [dmbp_pkg::TURN_BITS-1:0] unused_turn;

  dmbp_shifts u_shifts (.clk_i, .key_i(key), .shift_o(shift), .column_o(column), .turn_o(unused_turn));

  wire [dmbp_pkg::COLUMN_BITS-1:0] column_t2 = COUNTS_TURNS ? column : t2.column;
  wire [SHIFT_BITS-1:0] shift_t3 = COUNTS_TURNS ? shift_late : shift;
  wire [LANES-1:0] in_use = dmbp_pkg::SEVERAL_SIZES ? ~({LANES{1'b1}} << written_i.size) : {LANES{1'b1}};
  wire [SHIFT_BITS-1:0] shift_written = dmbp_pkg::ONE_ROTATOR ? written_i.shift : '0;

  dmbp_state #(.WIDTH(1 + SHIFT_BITS + LANES), .WORDS(dmbp_pkg::COLUMNS), .BANKS(2)) u_signs (
      .clk_i,
      .write_i(written_i.valid), .write_word_i(written_i.column), .write_bank_i(written_i.bank),
      .write_frame_i(written_i.frame), .write_data_i({(zeros(s_i) & in_use) != '0, shift_written, signs(s_i)}),
      .read_i(t2.valid), .read_word_i(column_t2), .read_bank_i(t2.bank), .read_frame_i(t2.frame),
      .read_data_o({has_zero, shift_stored, signs_t3})
  );
  dmbp_turn u_turn (.size_i(t3.size), .stored_i(shift_stored), .wanted_i(shift_t3), .turn_o(turn_d));
  dmbp_sized_rotator #(.WIDTH(1)) u_rotator (
      .clk_i, .size_i(t4.size), .shift_i(turn), .data_i(signs_t4), .data_o(signs_t5)
  );

  wire ends_pass = step.closes_reads && is_final;
  wire [LANES-1:0] edges_t5 = signs_t5 & ~(LANES'(t5.gap) << dmbp_pkg::GAP_LANE);
  wire fails = failed || undecided[3] || (t6.closes && parities != '0);

  assign ready_o = !starting && (!walking || ends_pass);

  always @* begin
    t0           = 'x;
    t0.valid     = walking;
    t0.frame     = frame;
    t0.bank      = bank;
    t0.size      = shape.size;
    t0.column    = dmbp_pkg::COLUMN_BITS'(step.column);
    t0.gap       = gap;
    t0.opens     = opens;
    t0.closes    = step.closes_reads;
    t0.ends_pass = ends_pass;
  end

  always_ff @(posedge clk_i) begin
    starting <= start_i;
    if (start_i) begin
      shape <= shape_i;
      frame <= frame_i;
      bank  <= bank_i;
    end
    walking <= starting || (walking && !ends_pass);

    t0_late    <= t0;
    shift_late <= shift;

    t1 <= COUNTS_TURNS ? t0_late : t0;
    t2 <= t1;
    t3 <= t2;
    t4 <= t3;
    t5 <= t4;
    t6 <= t5;

    turn      <= turn_d;
    signs_t4  <= signs_t3;
    undecided <= {undecided[2:1], has_zero};
    parities  <= t5.opens ? edges_t5 : parities ^ edges_t5;
    if (t6.valid) failed <= fails && !t6.ends_pass;
    verdict_o <= t6.valid && t6.ends_pass;
    frame_o   <= t6.frame;
    holds_o   <= !fails;

    if (rst_i) t0_late.valid <= 1'b0;
    if (rst_i) begin
      starting  <= 1'b0;
      walking   <= 1'b0;
      t1.valid  <= 1'b0;
      t2.valid  <= 1'b0;
      t3.valid  <= 1'b0;
      t4.valid  <= 1'b0;
      t5.valid  <= 1'b0;
      t6.valid  <= 1'b0;
      failed    <= 1'b0;
      verdict_o <= 1'b0;
    end
  end

endmodule

`default_nettype wire
