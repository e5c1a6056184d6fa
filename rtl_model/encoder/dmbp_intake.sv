// SPDX-License-Identifier: MIT OR Apache-2.0
// Takes one frame's data from the input stream, and puts each bit into its place in a word. A word's other places are 0.
// It holds the frame's tag until it is freed.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_intake
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                              clk_i,          // the clock
    input  wire                              rst_i,          // drop the frame
    input  wire  [dmbp_pkg::BEAT-1:0]        s_axis_tdata,   // the input stream, as at the top
    input  wire                              s_axis_tvalid,  // the same
    output wire                              s_axis_tready,  // the same
    input  wire                              s_axis_tlast,   // the same
    input  wire  [7:0]                       s_axis_tid,     // the same
    input  wire  [7:0]                       code_i,         // the code's number, with the first beat
    input  wire  [7:0]                       layers_i,       // how many of its layers, or 0 for all
    output logic                             write_o,        // store a word, in place of any that was stored there
    output logic [dmbp_pkg::COLUMN_BITS-1:0] column_o,       // its block column
    output logic [dmbp_pkg::TURN_BITS-1:0]   turn_o,         // which of that column's words
    output wire  [dmbp_pkg::LANES-1:0]       data_o,         // the word
    output logic                             loaded_o,       // it is the frame's last
    output dmbp_tag_t                        tag_o,          // what the frame carries
    input  wire                              free_i          // go on to the next frame
);

  localparam integer PIECE = dmbp_pkg::PIECE;

  // A frame has begun. Its code is then looked up, its first run is fetched, and its pieces are taken.
  logic started, looking, fetching, walking, overrun, closed;
  logic [7:0] code, layers;
  dmbp_shape_t asked, first, unknown;
  wire [7:0] least, most;
  wire [15:0] unused_layers;
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_piece_t piece;
  // The last part may reach past the last lane.
  logic [dmbp_pkg::PARTS*PIECE-1:0] word;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [PIECE-1:0] part;
  wire [PIECE-1:0] bits;
  wire has_room, has_bits, is_last, is_short;

  dmbp_code_table u_asked (.address_i(code), .word_o({least, most, asked}));
  dmbp_code_table u_first (.address_i(8'd0), .word_o({unused_layers, first}));

  wire [dmbp_pkg::COUNT_BITS-1:0] count = piece.zeros ? '0 : piece.count;
  wire is_known = asked.known && (layers == '0 || (layers >= least && layers <= most));

  // `known` is the top bit.
  assign unknown = first << 1 >> 1;

  dmbp_unpacker #(.WIDTH(1), .WHOLE(dmbp_pkg::BEAT), .PART(PIECE)) u_unpacker (
      .clk_i, .rst_i, .valid_i(s_axis_tvalid && !closed), .ready_o(has_room), .data_i(s_axis_tdata),
      .last_i(s_axis_tlast), .padding_i(tag_o.shape.padding), .count_i(count),
      .valid_o(has_bits), .ready_i(walking), .data_o(bits), .last_o(is_last), .short_o(is_short)
  );

  wire takes = walking && has_bits;
  wire begins = s_axis_tvalid && s_axis_tready && !started;

  dmbp_runs u_runs (
      .clk_i, .shape_i(tag_o.shape), .first_i(tag_o.shape.first_in), .cut_i(dmbp_pkg::COLUMN_BITS'(0)),
      .start_i(fetching), .next_i(takes), .piece_o(piece)
  );

  wire [PIECE-1:0] part_d = (piece.same_part ? part : '0) | (bits & ~({PIECE{1'b1}} << count)) << piece.from;

  assign s_axis_tready = has_room && !closed;
  assign data_o        = word[dmbp_pkg::LANES-1:0];

  for (genvar p = 0; p < dmbp_pkg::PARTS; p = p + 1) begin : g_part
    always_ff @(posedge clk_i) begin
      if (takes && piece.part == dmbp_pkg::PART_BITS'(p)) word[p*PIECE+:PIECE] <= part_d;
      else if (takes && !piece.same_word) word[p*PIECE+:PIECE] <= '0;
    end
  end

  always_ff @(posedge clk_i) begin
    if (!started) begin
      tag_o.id <= s_axis_tid;
      code     <= code_i;
      layers   <= layers_i;
      overrun  <= 1'b0;
    end
    started  <= started ? !free_i : begins;
    looking  <= begins;
    fetching <= looking;
    walking  <= walking ? !(has_bits && is_last) : fetching;
    closed   <= closed ? !free_i : takes && is_last;
    write_o  <= takes;
    loaded_o <= takes && is_last;
    column_o <= piece.column;
    turn_o   <= piece.turn;
    if (looking) begin
      tag_o.shape <= is_known ? asked : unknown;
      tag_o.cut   <= is_known && layers != '0 ? dmbp_pkg::COLUMN_BITS'(32'(most) - 32'(layers)) : '0;
    end
    if (takes) begin
      part            <= part_d;
      overrun         <= piece.ends;
      tag_o.misframed <= tag_o.shape.known && (overrun || !piece.ends || is_short);
    end
    if (rst_i) begin
      started  <= 1'b0;
      fetching <= 1'b0;
      walking  <= 1'b0;
      closed   <= 1'b0;
      loaded_o <= 1'b0;
    end
  end

endmodule

`default_nettype wire
