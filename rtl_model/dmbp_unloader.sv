// SPDX-License-Identifier: MIT OR Apache-2.0
// Streams a finished frame out of memory. A block column takes one beat, or several if the port is narrow.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_unloader
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,          // the clock
    input  wire                                           rst_i,          // drop the frame
    input  wire                                           start_i,        // a frame is finished
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_tag_t                                     tag_i,          // what it carries
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire  [15:0]                                   iterations_i,   // how many it took
    input  wire                                           success_i,      // whether every check holds
    output logic                                          busy_o,         // its last beat has not been taken yet
    output wire                                           read_o,         // fetch a word of sums
    output logic [dmbp_pkg::COLUMN_BITS-1:0]              column_o,       // which
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,            // the word that was last fetched
    output logic [dmbp_pkg::OUT_BITS-1:0]                 m_axis_tdata,   // the output stream, as at the top
    output logic                                          m_axis_tvalid,  // the same
    input  wire                                           m_axis_tready,  // the same
    output logic                                          m_axis_tlast,   // the same
    output logic [7:0]                                    m_axis_tid,     // the same
    output logic [dmbp_pkg::ALL_OUT_USER_BITS-1:0]        m_axis_tuser    // the same, always with the bit for an unknown code
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer FOLD = dmbp_pkg::FOLD;
  localparam integer BEAT = dmbp_pkg::BEAT;
  localparam integer PARTS = dmbp_pkg::PARTS;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer OUT_BITS = dmbp_pkg::OUT_BITS;
  localparam integer WORD_BITS = LANES * SUM_BITS;
  localparam integer BEAT_BITS = BEAT * SUM_BITS;

  logic addressing, fetched, fetched_last, want_sums;
  logic [dmbp_pkg::COLUMN_BITS-1:0] last_out;
  logic [dmbp_pkg::PART_BITS-1:0] part, last_part;
  // A whole block column that waits to be sent.
  wire [FOLD*WORD_BITS-1:0] column;
  wire column_valid, column_last, word_taken;

  function automatic [BEAT_BITS-1:0] part_of(input [PARTS*BEAT_BITS-1:0] sums, input [dmbp_pkg::PART_BITS-1:0] which);
    integer p;
    begin
      part_of = sums[BEAT_BITS-1:0];
      for (p = 1; p < PARTS; p = p + 1) begin
        if (which == dmbp_pkg::PART_BITS'(p)) part_of = sums[p*BEAT_BITS+:BEAT_BITS];
      end
    end
  endfunction

  function automatic [BEAT-1:0] signs(input [BEAT_BITS-1:0] sums);
    integer k;
    for (k = 0; k < BEAT; k = k + 1) signs[k] = sums[k*SUM_BITS+SUM_BITS-1];
  endfunction

  // The address, the memory's output and the stream's register move on together.
  wire advance = !m_axis_tvalid || m_axis_tready;
  wire ends_column = part == last_part;
  wire column_taken = advance && column_valid && ends_column;
  wire fetch = !fetched || word_taken;
  wire rejected = m_axis_tuser[dmbp_pkg::USER_UNKNOWN] || m_axis_tuser[dmbp_pkg::USER_MISFRAMED];
  wire [BEAT_BITS-1:0] beat = part_of((PARTS * BEAT_BITS)'(column), part);

  assign read_o = fetch && addressing;

  if (FOLD == 1) begin : g_whole
    assign column       = s_i;
    assign column_valid = fetched;
    assign column_last  = fetched_last;
    assign word_taken   = column_taken;
  end else begin : g_folded
    // Word f of a block column holds its places f, f + FOLD, f + 2 FOLD and so on.
    localparam integer COUNT_BITS = $clog2(FOLD + 1);
    logic [FOLD*WORD_BITS-1:0] words;
    logic [COUNT_BITS-1:0] count;
    logic last;

    function automatic [FOLD*WORD_BITS-1:0] unfold(input [FOLD*WORD_BITS-1:0] folded);
      integer place;
      for (place = 0; place < FOLD * LANES; place = place + 1) begin
        unfold[place*SUM_BITS+:SUM_BITS] = folded[place%FOLD*WORD_BITS+place/FOLD*SUM_BITS+:SUM_BITS];
      end
    endfunction

    assign column       = unfold(words);
    assign column_valid = count == COUNT_BITS'(FOLD);
    assign column_last  = last;
    assign word_taken   = fetched && (!column_valid || column_taken);

    always_ff @(posedge clk_i) begin
      if (word_taken) begin
        words <= {s_i, words[FOLD*WORD_BITS-1:WORD_BITS]};
        last  <= fetched_last;
      end
      count <= (column_taken ? '0 : count) + COUNT_BITS'(word_taken);
      if (rst_i) count <= '0;
    end
  end

  always_ff @(posedge clk_i) begin
    if (fetch) begin
      fetched      <= addressing;
      fetched_last <= column_o == last_out;
      column_o     <= column_o + 1'b1;
      if (column_o == last_out) addressing <= 1'b0;
    end
    if (advance) begin
      m_axis_tvalid <= column_valid;
      if (m_axis_tvalid && m_axis_tlast) busy_o <= 1'b0;
    end
    if (advance && column_valid) begin
      part         <= ends_column ? '0 : part + 1'b1;
      m_axis_tlast <= column_last && ends_column;
      m_axis_tdata <= rejected || !want_sums ? '0 : OUT_BITS'(beat);
      m_axis_tdata[BEAT-1:0] <= rejected ? '0 : want_sums ? beat[BEAT-1:0] : signs(beat);
    end
    if (start_i) begin
      busy_o       <= 1'b1;
      addressing   <= 1'b1;
      column_o     <= '0;
      part         <= '0;
      last_out     <= tag_i.shape.last_out;
      last_part    <= tag_i.shape.last_part;
      want_sums    <= tag_i.want_sums;
      m_axis_tid   <= tag_i.id;

      m_axis_tuser[dmbp_pkg::USER_ITERATIONS+:dmbp_pkg::USER_ITERATIONS_BITS] <= iterations_i;
      m_axis_tuser[dmbp_pkg::USER_SUCCESS]   <= success_i;
      m_axis_tuser[dmbp_pkg::USER_MISFRAMED] <= tag_i.misframed;
      m_axis_tuser[dmbp_pkg::USER_UNKNOWN]   <= !tag_i.shape.known;
    end
    if (rst_i) begin
      busy_o        <= 1'b0;
      addressing    <= 1'b0;
      fetched       <= 1'b0;
      m_axis_tvalid <= 1'b0;
    end
  end

endmodule

`default_nettype wire
