// SPDX-License-Identifier: MIT OR Apache-2.0
// Keeps two codewords, and streams out the bits of one that are sent while the other is made.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_sender
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                             clk_i,          // the clock
    input  wire                             rst_i,          // drop both frames
    input  wire                             write_i,        // store a word of the next codeword
    input  wire  [dmbp_pkg::WORD_BITS-1:0]  word_i,         // which
    input  wire  [dmbp_pkg::LANES-1:0]      data_i,         // the word
    input  wire                             start_i,        // that codeword is whole
    input  dmbp_tag_t                       tag_i,          // what its frame carries
    output logic                            busy_o,         // the last beat of the frame before has not been taken yet
    output wire  [dmbp_pkg::BEAT-1:0]       m_axis_tdata,   // the output stream, as at the top
    output wire                             m_axis_tvalid,  // the same
    input  wire                             m_axis_tready,  // the same
    output wire                             m_axis_tlast,   // the same
    output wire  [dmbp_pkg::WHOLE_BITS-1:0] count_o,        // the bits of its beat
    output dmbp_tag_t                       tag_o           // what its frame carries
);

  localparam integer PIECE = dmbp_pkg::PIECE;
  localparam integer FOLD = dmbp_pkg::FOLD;
  localparam integer WORD_BITS = dmbp_pkg::WORD_BITS;
  localparam integer DEPTH = 2 * dmbp_pkg::COLUMNS * FOLD;
  localparam integer ADDR_BITS = $clog2(DEPTH);
  localparam integer PADDED = dmbp_pkg::PARTS * PIECE;

  // The piece whose word is addressed, and the one whose word has been fetched.
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_piece_t piece, fetched;
  /* verilator lint_on UNUSEDSIGNAL */
  logic bank, fetching, walking, has_piece;
  wire [dmbp_pkg::LANES-1:0] word;
  wire [PIECE-1:0] part, woven;
  wire [dmbp_pkg::COUNT_BITS-1:0] woven_count;
  wire packer_ready, weaver_ready, has_woven, woven_last;

  wire advance = !has_piece || (fetched.interleaved ? weaver_ready : packer_ready);
  wire fetch = walking && advance;
  wire [WORD_BITS-1:0] address = WORD_BITS'(piece.column) * WORD_BITS'(FOLD) + WORD_BITS'(piece.turn);
  wire is_blank = fetched.zeros || tag_o.misframed || !tag_o.shape.known;
  wire [PIECE-1:0] in_use = is_blank ? '0 : ~({PIECE{1'b1}} << fetched.count);
  wire [PIECE-1:0] bits = part >> fetched.from & in_use;

  dmbp_select #(.WIDTH(PIECE), .COUNT(dmbp_pkg::PARTS)) u_part (.values_i(PADDED'(word)), .number_i(fetched.part), .value_o(part));

  dmbp_runs u_runs (
      .clk_i, .shape_i(tag_o.shape), .first_i(tag_o.shape.first_out), .cut_i(tag_o.cut),
      .start_i(fetching), .next_i(fetch), .piece_o(piece)
  );
  dmbp_ram #(.WIDTH(dmbp_pkg::LANES), .DEPTH(DEPTH)) u_codewords (
      .clk_i, .write_i, .write_addr_i(ADDR_BITS'({word_i, bank})), .write_data_i(data_i),
      .read_i(fetch), .read_addr_i(ADDR_BITS'({address, !bank})), .read_data_o(word)
  );

  if (dmbp_pkg::INTERLEAVED) begin : g_woven
    // The interleaved run is its frame's last, so no other piece comes while the weaver holds any.
    dmbp_weaver u_weaver (
        .clk_i, .rst_i, .valid_i(has_piece && fetched.interleaved), .ready_o(weaver_ready), .data_i(bits),
        .count_i(fetched.count), .ends_group_i(fetched.ends_group), .last_i(fetched.ends),
        .valid_o(has_woven), .ready_i(packer_ready), .data_o(woven), .count_o(woven_count), .last_o(woven_last)
    );
  end else begin : g_plain
    assign {weaver_ready, has_woven, woven, woven_count, woven_last} = '0;
  end

  wire [PIECE-1:0] next_bits = has_woven ? woven : bits;
  wire [dmbp_pkg::COUNT_BITS-1:0] next_count = has_woven ? woven_count : fetched.count;

  dmbp_packer #(.GROUP(dmbp_pkg::BEAT)) u_packer (
      .clk_i, .rst_i, .valid_i(has_woven || (has_piece && !fetched.interleaved)), .ready_o(packer_ready),
      .data_i(dmbp_pkg::BEAT'(next_bits)),
      .count_i(dmbp_pkg::WHOLE_BITS'(next_count)),
      .last_i(has_woven ? woven_last : fetched.ends),
      .valid_o(m_axis_tvalid), .ready_i(m_axis_tready), .data_o(m_axis_tdata), .count_o, .last_o(m_axis_tlast)
  );

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      tag_o <= tag_i;
      bank  <= !bank;
    end
    busy_o   <= busy_o ? !(m_axis_tvalid && m_axis_tready && m_axis_tlast) : start_i;
    fetching <= start_i;
    walking  <= walking ? !(advance && piece.ends) : fetching;
    if (advance) begin
      has_piece <= walking;
      fetched   <= piece;
    end
    if (rst_i) begin
      bank      <= 1'b0;
      busy_o    <= 1'b0;
      fetching  <= 1'b0;
      walking   <= 1'b0;
      has_piece <= 1'b0;
    end
  end

endmodule

`default_nettype wire
