// SPDX-License-Identifier: MIT OR Apache-2.0
// The queued sequencer keeps its frames in order and moving. The solver cannot find the invariant of so deep a pipeline
// by itself, so dmbp_queued_invariant.svh states it. The inputs are as free as in dmbp_streams_proof, but ids count up.
`default_nettype none

module dmbp_queued_proof #(
    parameter integer CYCLES = 0  // the bound of `moves_on`
) (
    input wire                              clk_i, rst_i,
    input wire [dmbp_pkg::IN_BITS-1:0]      s_axis_tdata,
    input wire                              s_axis_tvalid, s_axis_tlast, m_axis_tready,
    input wire [dmbp_pkg::IN_USER_BITS-1:0] s_axis_tuser
);

  logic [7:0] entered, left;  // counts of frames
  wire rst = rst_i || $initstate;
  wire [7:0] m_axis_tid;
  wire s_axis_tready, m_axis_tvalid, m_axis_tlast;
  (* hierconn *) wire [7:0] \u.next_in , \u.next_out ;
  (* hierconn *) wire \u.u_sequencer.issue , \u.u_sequencer.verdict , \u.u_sequencer.u_queue.valid ;

  dmbp_decoder u (
      .clk_i, .rst_i(rst), .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast, .s_axis_tid(entered),
      .s_axis_tuser, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tid
  );

  // Cycles in a row with a ready sink and a frame inside, but no read, no write, no verdict and no frame leaving.
  logic [5:0] stalled;
  wire leaves = m_axis_tvalid && m_axis_tready && m_axis_tlast;
  wire moves = \u.u_sequencer.issue || \u.u_sequencer.u_queue.valid || \u.u_sequencer.verdict || leaves;

  always @(posedge clk_i) begin
    stalled <= rst || moves || entered == left || !m_axis_tready ? '0 : stalled + 1'b1;
    entered <= rst ? '0 : entered + (s_axis_tvalid && s_axis_tready && s_axis_tlast);
    left    <= rst ? '0 : left + leaves;
  end

  always @* begin
    if (!$initstate) begin
      invariant_counts: assert (\u.next_in == entered && \u.next_out == left);
      if (m_axis_tvalid) in_order: assert (m_axis_tid == left && left != entered);
      moves_on: assert (stalled <= CYCLES);
    end
  end

endmodule

// A write on its way is the only one of a pending column. If its frame's pass is closing, that of column 1 ends the pass.
module dmbp_write_invariant #(
    parameter integer HAS_WORD = 0,  // the write has its word of sums already
    parameter integer P        = dmbp_pkg::PLACE_BITS
) (
    input wire           exists,
    input dmbp_write_t   w,
    input wire [P-1:0]   place,
    input wire [4*P-1:0] places,
    input wire [3:0]     pending, open, closing
);

  wire [2*P-1:0] frames_places = w.frame ? places[2*P+:2*P] : places[0+:2*P];
  wire [1:0] closes = w.frame ? closing[3:2] : closing[1:0];

  always @* begin
    if (exists && !$initstate) begin
      invariant_place: assert (w.place == place && (w.block ? frames_places[P+:P] : frames_places[0+:P]) == place);
      invariant_column: assert (w.block == place[0] && w.closes == w.block && w.settles && pending[{w.frame, w.block}]);
      if (HAS_WORD) invariant_word: assert (w.column == w.block);
      invariant_bank: assert (open[{w.frame, w.bank}] && (w.block || !closes[w.bank] || frames_places[P+:P] == P'(place + 1)));
      invariant_ends: assert (w.ends_pass ? w.block && closes[w.bank] : !w.block || closes == 0);
    end
  end

endmodule

`default_nettype wire
