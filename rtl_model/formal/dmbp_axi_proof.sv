// SPDX-License-Identifier: MIT OR Apache-2.0
// What the wrapper promises at its four streams. The solver drives the inputs as it likes. The first cycle is a reset, and
// any later one may be.
`default_nettype none

module dmbp_axi_proof (
    input wire                               aclk, rst_i,
    input wire [dmbp_pkg::CONTROL_BITS-1:2]  control_i,  // all but the lowest bits of the id
    input wire                               watch_i,    // watch the frame whose control word comes now
    input wire [dmbp_pkg::STREAM_BITS-1:0]   s_axis_din_tdata,
    input wire [dmbp_pkg::STREAM_BITS/8-1:0] s_axis_din_tkeep,
    input wire                               s_axis_ctrl_tvalid, s_axis_din_tvalid, s_axis_din_tlast,
    input wire                               m_axis_dout_tready, m_axis_status_tready
);

  localparam integer BYTES = dmbp_pkg::STREAM_BITS / 8;
  localparam logic [1:0] EARLIER = 2'b00, WATCHED = 2'b01, LATER = 2'b11;

  logic powered = 1'b0, has_begun, has_left, was_reset, data_stalled, status_stalled;
  wire rst = rst_i || !powered;
  wire [dmbp_pkg::CONTROL_BITS-1:0] s_axis_ctrl_tdata = {control_i, has_begun ? LATER : watch_i ? WATCHED : EARLIER};
  wire [dmbp_pkg::STREAM_BITS-1:0] m_axis_dout_tdata;
  wire [BYTES-1:0] m_axis_dout_tkeep;
  wire [dmbp_pkg::STATUS_BITS-1:0] m_axis_status_tdata;
  wire s_axis_ctrl_tready, s_axis_din_tready, m_axis_dout_tvalid, m_axis_dout_tlast, m_axis_status_tvalid;

  dmbp_decoder_axi u_wrapper (
      .aclk, .aresetn(!rst), .s_axis_ctrl_tdata, .s_axis_ctrl_tvalid, .s_axis_ctrl_tready,
      .s_axis_din_tdata, .s_axis_din_tkeep, .s_axis_din_tvalid, .s_axis_din_tready, .s_axis_din_tlast,
      .m_axis_dout_tdata, .m_axis_dout_tkeep, .m_axis_dout_tvalid, .m_axis_dout_tready, .m_axis_dout_tlast,
      .m_axis_status_tdata, .m_axis_status_tvalid, .m_axis_status_tready
  );

  wire [9*BYTES:0] beat = {m_axis_dout_tdata, m_axis_dout_tkeep, m_axis_dout_tlast};
  wire [1:0] mark = m_axis_status_tdata[1:0];
  wire reports = m_axis_status_tvalid && m_axis_status_tready;
  logic [9*BYTES:0] last_beat;
  logic [dmbp_pkg::STATUS_BITS-1:0] last_status;
  // The status words that have left, less the frames that have, plus 2.
  logic [2:0] lead;

  always @(posedge aclk) begin
    powered        <= 1'b1;
    was_reset      <= rst;
    data_stalled   <= m_axis_dout_tvalid && !m_axis_dout_tready && !rst;
    status_stalled <= m_axis_status_tvalid && !m_axis_status_tready && !rst;
    last_beat      <= beat;
    last_status    <= m_axis_status_tdata;
    lead           <= rst ? 3'd2 : lead + reports - (m_axis_dout_tvalid && m_axis_dout_tready && m_axis_dout_tlast);
    if (s_axis_ctrl_tvalid && s_axis_ctrl_tready && watch_i) has_begun <= 1'b1;
    if (reports && mark == WATCHED) has_left <= 1'b1;
    if (rst) {has_begun, has_left} <= '0;
  end

  always @* begin
    if (rst) axi_no_input_in_reset: assert (!s_axis_ctrl_tready && !s_axis_din_tready);
    if (powered) begin
      if (was_reset) axi_idle_after_reset: assert (!m_axis_dout_tvalid && !m_axis_status_tvalid);
      if (data_stalled) axi_beat_stays: assert (m_axis_dout_tvalid && beat == last_beat);
      if (status_stalled) axi_status_stays: assert (m_axis_status_tvalid && m_axis_status_tdata == last_status);

      // The status words are those of earlier frames, then the watched frame's once, and then those of later frames.
      if (m_axis_status_tvalid) in_order: assert (mark == (has_left ? LATER : has_begun && mark[0] ? WATCHED : EARLIER));
      in_step: assert (lead >= 3'd1 && lead <= 3'd4);
    end
  end

endmodule

`default_nettype wire
