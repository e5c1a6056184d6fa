// SPDX-License-Identifier: MIT OR Apache-2.0
// Deals the beats of a frame out to the words of the input memory, through a transposer. No beat may come while a group
// of block columns is being dealt out.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_dealer
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,         // the clock
    input  wire                                           rst_i,         // drop the group
    output logic                                          busy_o,        // a group has come, and is not stored yet
    input  wire                                           take_i,        // a beat comes
    input  wire                                           ends_group_i,  // it is its group's last
    input  wire                                           last_i,        // it is its frame's last, even if too early
    input  wire  [dmbp_pkg::BLOCK_BITS-1:0]               column_i,      // its block column
    input  wire  [dmbp_pkg::BEAT*dmbp_pkg::LLR_BITS-1:0]  data_i,        // its inputs
    input  dmbp_shape_t                                   shape_i,       // its code, from the next cycle on
    output logic                                          write_o,       // store a word
    output logic [dmbp_pkg::COLUMN_BITS-1:0]              column_o,      // where
    output wire  [dmbp_pkg::LANES*dmbp_pkg::LLR_BITS-1:0] data_o         // the word
);

  localparam integer BEAT_BITS = dmbp_pkg::BEAT * dmbp_pkg::LLR_BITS;

  logic taken, rewind, start, ends;
  logic [dmbp_pkg::BLOCK_BITS-1:0] column;
  logic [BEAT_BITS-1:0] beat;
  wire [BEAT_BITS-1:0] values;
  wire unused_stored;
  dmbp_piece_t piece;
  // The last piece may reach past the last lane.
  /* verilator lint_off UNUSEDSIGNAL */
  logic [dmbp_pkg::PIECES*BEAT_BITS-1:0] word;
  /* verilator lint_on UNUSEDSIGNAL */

  dmbp_transposer #(.WIDTH(dmbp_pkg::LLR_BITS), .DEPTH(dmbp_pkg::IN_BANK_WORDS), .TO_WORDS(1'b1)) u_transposer (
      .clk_i, .rst_i, .shape_i,
      .column_i(column),
      .beat_i  (taken),
      .rewind_i(rewind),
      .start_i (start),
      .piece_o (piece),
      .stored_o(unused_stored),
      .data_i  (beat),
      .data_o  (values)
  );

  for (genvar number = 0; number < dmbp_pkg::PIECES; number = number + 1) begin : g_piece
    always_ff @(posedge clk_i) begin
      if (piece.number == dmbp_pkg::PIECE_BITS'(number)) word[number*BEAT_BITS+:BEAT_BITS] <= values;
    end
  end

  assign data_o = word[dmbp_pkg::LANES*dmbp_pkg::LLR_BITS-1:0];

  always_ff @(posedge clk_i) begin
    taken    <= take_i;
    rewind   <= take_i && (ends_group_i || last_i);
    start    <= take_i && ends_group_i;
    beat     <= data_i;
    write_o  <= piece.valid && piece.closes;
    ends     <= piece.ends;
    column_o <= piece.word;
    if (take_i) column <= column_i;
    if (write_o && ends) busy_o <= 1'b0;
    if (take_i && ends_group_i) busy_o <= 1'b1;
    if (rst_i) begin
      write_o <= 1'b0;
      busy_o  <= 1'b0;
    end
  end

endmodule

`default_nettype wire
