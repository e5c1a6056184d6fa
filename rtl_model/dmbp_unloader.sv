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
    input  wire                                           copying_i,      // its words still enter the output memory
    output logic                                          busy_o,         // its last beat has not been taken yet
    output wire                                           read_o,         // fetch a word of sums
    output wire  [dmbp_pkg::COLUMN_BITS-1:0]              column_o,       // which
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,            // the word that was last fetched
    output logic [dmbp_pkg::OUT_BITS-1:0]                 m_axis_tdata,   // the output stream, as at the top
    output logic                                          m_axis_tvalid,  // the same
    input  wire                                           m_axis_tready,  // the same
    output logic                                          m_axis_tlast,   // the same
    output logic [7:0]                                    m_axis_tid,     // the same
    output logic [dmbp_pkg::ALL_OUT_USER_BITS-1:0]        m_axis_tuser    // the same, always with the bit for an unknown code
);

  localparam integer BEAT = dmbp_pkg::BEAT;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer OUT_BITS = dmbp_pkg::OUT_BITS;
  localparam integer BEAT_BITS = BEAT * SUM_BITS;

  function automatic [BEAT-1:0] signs(input [BEAT_BITS-1:0] sums);
    integer k;
    for (k = 0; k < BEAT; k = k + 1) signs[k] = sums[k*SUM_BITS+SUM_BITS-1];
  endfunction

  logic want_sums;
  // The next beat.
  wire [BEAT_BITS-1:0] beat;
  wire valid, last;

  wire advance = !m_axis_tvalid || m_axis_tready;
  wire rejected = m_axis_tuser[dmbp_pkg::USER_UNKNOWN] || m_axis_tuser[dmbp_pkg::USER_MISFRAMED];

  if (dmbp_pkg::BANKED) begin : g_collected
    dmbp_collector u_collector (
        .clk_i, .rst_i, .start_i, .copying_i, .read_o, .column_o, .s_i,
        .shape_i(tag_i.shape), .valid_o(valid), .last_o(last), .beat_o(beat), .ready_i(advance)
    );
  end else begin : g_split
    // It is never ahead of the copy.
    wire unused = copying_i;

    dmbp_splitter u_splitter (
        .clk_i, .rst_i, .start_i, .read_o, .column_o, .s_i,
        .shape_i(tag_i.shape), .valid_o(valid), .last_o(last), .beat_o(beat), .ready_i(advance)
    );
  end

  always_ff @(posedge clk_i) begin
    if (advance) begin
      m_axis_tvalid <= valid;
      if (m_axis_tvalid && m_axis_tlast) busy_o <= 1'b0;
    end
    if (advance && valid) begin
      m_axis_tlast <= last;
      m_axis_tdata <= rejected || !want_sums ? '0 : OUT_BITS'(beat);
      m_axis_tdata[BEAT-1:0] <= rejected ? '0 : want_sums ? beat[BEAT-1:0] : signs(beat);
    end
    if (start_i) begin
      busy_o     <= 1'b1;
      want_sums  <= tag_i.want_sums;
      m_axis_tid <= tag_i.id;

      m_axis_tuser[dmbp_pkg::USER_ITERATIONS+:dmbp_pkg::USER_ITERATIONS_BITS] <= iterations_i;
      m_axis_tuser[dmbp_pkg::USER_SUCCESS]   <= success_i;
      m_axis_tuser[dmbp_pkg::USER_MISFRAMED] <= tag_i.misframed;
      m_axis_tuser[dmbp_pkg::USER_UNKNOWN]   <= !tag_i.shape.known;
    end
    if (rst_i) begin
      busy_o        <= 1'b0;
      m_axis_tvalid <= 1'b0;
    end
  end

endmodule

`default_nettype wire
