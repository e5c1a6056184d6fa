// SPDX-License-Identifier: MIT OR Apache-2.0
// Walks through the runs of a frame, a piece at a time. An interleaved run takes one part from each of its block columns
// before it goes on to the next part.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_runs
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                              clk_i,    // the clock
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_shape_t                      shape_i,  // the code
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire  [dmbp_pkg::RUN_BITS-1:0]    first_i,  // the first run
    input  wire  [dmbp_pkg::COLUMN_BITS-1:0] cut_i,    // the block columns by which the last run is shorter
    input  wire                              start_i,  // go to the first piece
    input  wire                              next_i,   // go to the next piece, unless this is the last
    output dmbp_piece_t                      piece_o   // the piece
);

  dmbp_run_t run;
  dmbp_place_t place, later;
  logic [dmbp_pkg::RUN_BITS-1:0] address_q;
  logic is_first;

  assign place = is_first ? run.first : later;

  wire interleaved = dmbp_pkg::INTERLEAVED && run.interleaved;
  wire in_last_column = place.column == run.last.column - (run.ends ? cut_i : '0);
  wire ends_run = in_last_column && place.turn == run.last.turn && place.part == run.last.part;
  wire ends_word = place.part == shape_i.last_part;
  wire ends_column = ends_word && place.turn == shape_i.last_turn;
  wire [dmbp_pkg::COUNT_BITS-1:0] from = is_first ? run.from : '0;
  wire [dmbp_pkg::COUNT_BITS-1:0] to = ends_run ? run.to : ends_word ? shape_i.tail : dmbp_pkg::COUNT_BITS'(dmbp_pkg::PIECE);
  wire moves = next_i && !(ends_run && run.ends);
  wire fetch = start_i || (moves && ends_run);
  wire [dmbp_pkg::RUN_BITS-1:0] address_d = start_i ? first_i : address_q + 1'b1;

  dmbp_run_table u_table (.clk_i, .read_i(fetch), .address_i(address_d), .word_o(run));

  assign piece_o.column      = place.column;
  assign piece_o.turn        = place.turn;
  assign piece_o.part        = place.part;
  assign piece_o.from        = from;
  assign piece_o.count       = to - from;
  assign piece_o.same_word   = is_first ? run.same_word : place.part != '0;
  assign piece_o.same_part   = is_first && run.same_part;
  assign piece_o.zeros       = run.zeros;
  assign piece_o.interleaved = interleaved;
  assign piece_o.ends_group  = in_last_column;
  assign piece_o.ends        = ends_run && run.ends;

  always_ff @(posedge clk_i) begin
    if (moves) begin
      is_first <= 1'b0;
      later    <= place;
      if (interleaved && in_last_column) later.column <= run.first.column;
      else if (interleaved || ends_column) later.column <= place.column + 1'b1;
      if (!interleaved || in_last_column) begin
        later.part <= ends_word ? '0 : place.part + 1'b1;
        later.turn <= ends_column ? '0 : place.turn + dmbp_pkg::TURN_BITS'(ends_word);
      end
    end
    if (fetch) begin
      address_q <= address_d;
      is_first  <= 1'b1;
    end
  end

endmodule

`default_nettype wire
