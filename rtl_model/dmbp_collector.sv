// SPDX-License-Identifier: MIT OR Apache-2.0
// Collects the beats of a finished frame from the words of the output memory, through a transposer. Each group of block
// columns is stored there whole before its first beat is offered.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_collector
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,      // the clock
    input  wire                                           rst_i,      // drop the frame
    input  wire                                           start_i,    // a frame is finished
    input  dmbp_shape_t                                   shape_i,    // its code
    input  wire                                           copying_i,  // its words still enter the output memory
    output wire                                           read_o,     // fetch a word of sums
    output wire  [dmbp_pkg::COLUMN_BITS-1:0]              column_o,   // which
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,        // the word that was last fetched
    output logic                                          valid_o,    // a beat is offered
    output logic                                          last_o,     // it is the frame's last
    output wire  [dmbp_pkg::BEAT*dmbp_pkg::SUM_BITS-1:0]  beat_o,     // its sums
    input  wire                                           ready_i     // it is taken
);

  localparam integer BEAT_BITS = dmbp_pkg::BEAT * dmbp_pkg::SUM_BITS;
  localparam integer WORD_BITS = dmbp_pkg::PIECES * BEAT_BITS;

  dmbp_shape_t shape;
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_piece_t piece;
  /* verilator lint_on UNUSEDSIGNAL */
  // A group waits to be stored, and a group's beats are being fetched.
  logic waiting, addressing;
  logic [dmbp_pkg::BLOCK_BITS-1:0] column;
  logic [dmbp_pkg::PART_BITS-1:0] part;
  logic [dmbp_pkg::PIECE_BITS-1:0] number_p1, number_p2;
  logic [WORD_BITS-1:0] word_p2;
  wire [BEAT_BITS-1:0] piece_p2;
  wire stored;

  wire start = waiting && !copying_i;
  wire advance = !valid_o || ready_i;
  wire fetch = advance && addressing;
  wire ends_column = part == shape.last_part;
  wire ends_frame = ends_column && column == shape.last_out;
  wire ends_group = ends_frame || (ends_column && !(dmbp_pkg::INTERLEAVED && column >= shape.first_interleaved));

  dmbp_select #(.WIDTH(BEAT_BITS), .COUNT(dmbp_pkg::PIECES)) u_piece (.values_i(word_p2), .number_i(number_p2), .value_o(piece_p2));

  dmbp_transposer #(.WIDTH(dmbp_pkg::SUM_BITS), .DEPTH(dmbp_pkg::OUT_BANK_WORDS), .TO_WORDS(1'b0)) u_transposer (
      .clk_i, .rst_i,
      .shape_i (shape),
      .column_i(column),
      .beat_i  (fetch),
      .rewind_i(!addressing),
      .start_i (start),
      .piece_o (piece),
      .stored_o(stored),
      .data_i  (piece_p2),
      .data_o  (beat_o)
  );

  assign read_o   = piece.valid;
  assign column_o = piece.word;

  always_ff @(posedge clk_i) begin
    number_p1 <= piece.number;
    number_p2 <= number_p1;
    word_p2   <= WORD_BITS'(s_i);
    if (start) waiting <= 1'b0;
    if (stored) addressing <= 1'b1;
    if (advance) begin
      valid_o <= addressing;
      last_o  <= ends_frame;
    end
    if (fetch) begin
      part       <= ends_column ? '0 : part + 1'b1;
      column     <= column + dmbp_pkg::BLOCK_BITS'(ends_column);
      addressing <= !ends_group;
      waiting    <= ends_group && !ends_frame;
    end
    if (start_i) begin
      shape   <= shape_i;
      column  <= '0;
      part    <= '0;
      waiting <= 1'b1;
    end
    if (rst_i) begin
      waiting    <= 1'b0;
      addressing <= 1'b0;
      valid_o    <= 1'b0;
    end
  end

endmodule

`default_nettype wire
