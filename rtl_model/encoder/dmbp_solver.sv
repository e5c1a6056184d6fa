// SPDX-License-Identifier: MIT OR Apache-2.0
// Computes a frame's parity bits by the steps of its code, one in a cycle. The steps make sums of turned block columns, and
// each sum becomes a block column. A folded code goes through a sum's steps once for each word of a block column.
//
//   E0 find the two words    E1 address them    E2 turn    E3 add    E4 store
//
// A step waits in E0 while its source is still to be stored. No sum has its own target as a source.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_solver
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                              clk_i,     // the clock
    input  wire                              rst_i,     // drop the frame
    input  wire                              start_i,   // all data are stored by the end of this cycle
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_shape_t                      shape_i,   // the code, until the frame is solved
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire                              load_i,    // store a word of data; no frame is being solved
    input  wire  [dmbp_pkg::COLUMN_BITS-1:0] column_i,  // its block column
    input  wire  [dmbp_pkg::TURN_BITS-1:0]   turn_i,    // which of that column's words
    input  wire  [dmbp_pkg::LANES-1:0]       data_i,    // the word
    output wire                              write_o,   // a word of the codeword is stored, loaded or in E4
    output wire  [dmbp_pkg::WORD_BITS-1:0]   word_o,    // which: its block column times FOLD, plus its turn
    output wire  [dmbp_pkg::LANES-1:0]       data_o,    // the word
    output logic                             solved_o   // E4 holds the frame's last sum
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer FOLD = dmbp_pkg::FOLD;
  localparam integer TURN_BITS = dmbp_pkg::TURN_BITS;
  localparam integer WORD_BITS = dmbp_pkg::WORD_BITS;
  localparam integer SHIFT_BITS = dmbp_pkg::SHIFT_BITS;
  localparam integer WORDS = dmbp_pkg::WORK_COLUMNS * FOLD;

  function automatic [WORD_BITS-1:0] word_of(input [dmbp_pkg::COLUMN_BITS-1:0] column, input [TURN_BITS-1:0] which);
    word_of = WORD_BITS'(column) * WORD_BITS'(FOLD) + (FOLD > 1 ? WORD_BITS'(which) : '0);
  endfunction

  // E0. A shift is whole words, which are `ahead`, and lanes.
  dmbp_step_t e0;
  logic running;
  logic [dmbp_pkg::STEP_BITS-1:0] address_q, first_of_sum;
  logic [TURN_BITS-1:0] turn;
  wire [TURN_BITS-1:0] ahead;
  wire [SHIFT_BITS-1:0] shift;
  // The later stages.
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_step_t e1, e2, e3, e4;
  logic [WORD_BITS-1:0] low_1, high_1;
  /* verilator lint_on UNUSEDSIGNAL */
  logic valid_1, valid_2, valid_3, stores_4, opens_3;
  logic [TURN_BITS-1:0] turn_1, turn_2, turn_3, turn_4;
  logic [SHIFT_BITS-1:0] shift_1, shift_2;
  wire [LANES-1:0] low_2, high_2, turned_3;
  logic [LANES-1:0] sum_4;

  wire waits = (valid_1 && e1.target == e0.source) || (valid_2 && e2.target == e0.source) || (valid_3 && e3.target == e0.source);
  wire issue = running && !waits;
  wire in_last_turn = FOLD == 1 || turn == shape_i.last_turn;
  wire repeats = e0.closes && !in_last_turn;
  wire advance = start_i || issue;
  wire [dmbp_pkg::STEP_BITS-1:0] address_d = start_i ? shape_i.first_step : repeats ? first_of_sum : address_q + 1'b1;
  wire [TURN_BITS-1:0] turns_left = shape_i.last_turn - turn;
  wire [TURN_BITS-1:0] low_turn = ahead > turns_left ? ahead + ~turns_left : ahead + turn;
  wire [TURN_BITS-1:0] high_turn = low_turn == shape_i.last_turn ? '0 : low_turn + 1'b1;

  dmbp_steps u_steps (.clk_i, .read_i(advance), .address_i(address_d), .word_o(e0));
  dmbp_shift_table u_shifts (
      .clk_i, .read_i(advance), .address_i(dmbp_pkg::SHIFT_ADDR_BITS'(address_d) + shape_i.shift_offset), .word_o({ahead, shift})
  );

  wire [dmbp_pkg::COLUMN_BITS-1:0] column = load_i ? column_i : e4.target;
  wire store = load_i || stores_4;

  assign write_o = store && 32'(column) < dmbp_pkg::COLUMNS;
  assign word_o  = word_of(column, load_i ? turn_i : turn_4);
  assign data_o  = load_i ? data_i : sum_4;

  dmbp_ram #(.WIDTH(LANES), .DEPTH(WORDS)) u_low (
      .clk_i, .write_i(store), .write_addr_i(word_o), .write_data_i(data_o),
      .read_i(valid_1), .read_addr_i(low_1), .read_data_o(low_2)
  );

  if (FOLD > 1) begin : g_folded
    dmbp_ram #(.WIDTH(LANES), .DEPTH(WORDS)) u_high (
        .clk_i, .write_i(store), .write_addr_i(word_o), .write_data_i(data_o),
        .read_i(valid_1), .read_addr_i(high_1), .read_data_o(high_2)
    );
  end else begin : g_whole
    assign high_2 = low_2;
  end

  dmbp_funnel u_funnel (.clk_i, .size_i(shape_i.size), .shift_i(shift_2), .low_i(low_2), .high_i(high_2), .data_o(turned_3));

  wire [LANES-1:0] sum_3 = opens_3 ? turned_3 : sum_4 ^ turned_3;

  always_ff @(posedge clk_i) begin
    if (advance) address_q <= address_d;
    if (start_i || (issue && e0.closes)) begin
      first_of_sum <= address_d;
      turn         <= start_i || in_last_turn ? '0 : turn + 1'b1;
    end
    running <= running ? !(issue && e0.ends && in_last_turn) : start_i;

    {e1, e2, e3, e4}                 <= {e0, e1, e2, e3};
    {valid_1, valid_2, valid_3}      <= {issue, valid_1, valid_2};
    {turn_1, turn_2, turn_3, turn_4} <= {turn, turn_1, turn_2, turn_3};
    {shift_1, shift_2}               <= {shift, shift_1};
    e1.ends                          <= e0.ends && in_last_turn;
    low_1                            <= word_of(e0.source, low_turn);
    high_1                           <= word_of(e0.source, high_turn);
    stores_4                         <= valid_3 && e3.closes;
    solved_o                         <= valid_3 && e3.ends;
    if (start_i || valid_3) opens_3 <= start_i || e3.closes;
    if (valid_3) sum_4 <= dmbp_pkg::PICKS && e3.picks ? LANES'(sum_3[0] && turn_3 == '0) : sum_3;

    if (rst_i) begin
      running  <= 1'b0;
      valid_1  <= 1'b0;
      valid_2  <= 1'b0;
      valid_3  <= 1'b0;
      solved_o <= 1'b0;
    end
  end

endmodule

`default_nettype wire
