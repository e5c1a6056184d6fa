// Streams a finished frame out of the sum memory, a block column in each beat.
`default_nettype none

module dmbp_unloader (
    input  wire                                           clk_i,
    input  wire                                           rst_i,
    input  wire                                           start_i,
    input  wire  [                                   7:0] id_i,
    input  wire  [                                  17:0] status_i,  // {misframed, success, iterations}
    input  wire                                           soft_i,
    output logic                                          busy_o,
    output wire                                           read_o,
    output logic [             dmbp_pkg::COLUMN_BITS-1:0] column_o,
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,
    output logic [                dmbp_pkg::OUT_BITS-1:0] m_axis_tdata,
    output logic                                          m_axis_tvalid,
    input  wire                                           m_axis_tready,
    output logic                                          m_axis_tlast,
    output logic [                                   7:0] m_axis_tid,
    output logic [                                  17:0] m_axis_tuser
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer COLUMN_BITS = dmbp_pkg::COLUMN_BITS;
  localparam integer OUT_BITS = dmbp_pkg::OUT_BITS;

  logic addressing, fetched, fetched_last, want_sums;
  wire [LANES-1:0] signs;
  wire misframed = m_axis_tuser[17];
  wire last_column = column_o == COLUMN_BITS'(dmbp_pkg::COLUMNS - 1);

  for (genvar k = 0; k < LANES; k = k + 1) begin : g_sign
    assign signs[k] = s_i[k*SUM_BITS+SUM_BITS-1];
  end

  // The address, the memory's output and the stream's register move on together.
  assign read_o = !m_axis_tvalid || m_axis_tready;

  always_ff @(posedge clk_i) begin
    if (read_o) begin
      column_o <= column_o + COLUMN_BITS'(addressing);
      if (last_column) addressing <= 1'b0;
      {fetched, fetched_last} <= {addressing, last_column};
      {m_axis_tvalid, m_axis_tlast} <= {fetched, fetched_last};
      m_axis_tdata <= misframed || !want_sums ? '0 : OUT_BITS'(s_i);
      m_axis_tdata[LANES-1:0] <= misframed ? '0 : want_sums ? s_i[LANES-1:0] : signs;
      if (m_axis_tvalid && m_axis_tlast) busy_o <= 1'b0;
    end
    if (start_i) {busy_o, addressing, column_o, m_axis_tid, m_axis_tuser, want_sums} <= {2'b11, COLUMN_BITS'(0), id_i, status_i, soft_i};
    if (rst_i) {busy_o, addressing, fetched, m_axis_tvalid} <= '0;
  end

endmodule

`default_nettype wire
