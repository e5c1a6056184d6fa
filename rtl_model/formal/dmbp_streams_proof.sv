// SPDX-License-Identifier: MIT OR Apache-2.0
// What a core promises at its two streams. The solver drives the inputs as it likes, so a frame may have any length and
// any options, and either stream may pause for any time. The first cycle is a reset, and any later one may be.
`default_nettype none

module dmbp_streams_proof #(
    parameter integer LIMIT_BITS = dmbp_pkg::USER_LIMIT_BITS,  // a frame's own iteration limit has no more bits
    parameter integer CYCLES     = 0                           // the bound of `in_time`
) (
    input wire                              clk_i, rst_i,
    input wire [dmbp_pkg::IN_BITS-1:0]      s_axis_tdata,
    input wire                              s_axis_tvalid, s_axis_tlast, m_axis_tready,
    input wire [dmbp_pkg::IN_USER_BITS-1:0] tuser_i,
    input wire [5:0]                        tid_i,    // the upper bits of the id
    input wire                              watch_i,  // watch the frame that begins now
    input wire                              timed_i,  // `in_time` counts this cycle
    output wire                             inside_o  // the watched frame has come in, and has not left
);

  // One frame is watched, which may be any. The lowest bits of an id say whether a frame came before it or after.
  localparam logic [1:0] EARLIER = 2'b00, WATCHED = 2'b01, LATER = 2'b11;

  logic powered = 1'b0;
  logic in_frame, has_begun, has_entered, has_left;  // the last three are of the watched frame
  logic [dmbp_pkg::IN_USER_BITS-1:0] s_axis_tuser;
  wire rst = rst_i || !powered;
  wire [7:0] s_axis_tid = {tid_i, has_begun ? LATER : watch_i ? WATCHED : EARLIER};
  wire [dmbp_pkg::OUT_BITS-1:0] m_axis_tdata;
  wire [7:0] m_axis_tid;
  wire [dmbp_pkg::OUT_USER_BITS-1:0] m_axis_tuser;
  wire s_axis_tready, m_axis_tvalid, m_axis_tlast;

  always @* begin
    s_axis_tuser = tuser_i;
    s_axis_tuser[dmbp_pkg::USER_LIMIT+:dmbp_pkg::USER_LIMIT_BITS] = tuser_i[dmbp_pkg::USER_LIMIT+:LIMIT_BITS];
  end

  dmbp_decoder u_decoder (
      .clk_i, .rst_i(rst), .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast, .s_axis_tid, .s_axis_tuser,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tid, .m_axis_tuser
  );

  wire takes = s_axis_tvalid && s_axis_tready;
  wire begins = takes && !in_frame && s_axis_tid[1:0] == WATCHED;
  wire leaves = m_axis_tvalid && m_axis_tready && m_axis_tlast;
  wire [dmbp_pkg::OUT_BITS+dmbp_pkg::OUT_USER_BITS+8:0] beat = {m_axis_tdata, m_axis_tuser, m_axis_tid, m_axis_tlast};
  logic [dmbp_pkg::OUT_BITS+dmbp_pkg::OUT_USER_BITS+8:0] last_beat;
  logic was_reset, was_stalled;
  // Cycles in a row with a ready sink, the watched frame inside and no frame leaving.
  logic [$clog2(CYCLES+2)-1:0] waited;

  assign inside_o = powered && has_entered && !has_left;

  always @(posedge clk_i) begin
    powered     <= 1'b1;
    was_reset   <= rst;
    was_stalled <= m_axis_tvalid && !m_axis_tready && !rst;
    last_beat   <= beat;
    if (takes) in_frame <= !s_axis_tlast;
    if (begins) has_begun <= 1'b1;
    if (takes && s_axis_tlast && (begins || has_begun)) has_entered <= 1'b1;
    if (leaves && m_axis_tid[1:0] == WATCHED) has_left <= 1'b1;
    waited <= inside_o && m_axis_tready && timed_i ? waited + 1'b1 : '0;
    if (leaves || rst) waited <= '0;
    if (rst) {in_frame, has_begun, has_entered, has_left} <= '0;
  end

  always @* begin
    if (rst) axi_no_input_in_reset: assert (!s_axis_tready);
    if (powered) begin
      if (was_reset) axi_idle_after_reset: assert (!m_axis_tvalid);
      if (was_stalled) axi_beat_stays: assert (m_axis_tvalid && beat == last_beat);

      // The output is earlier frames, then the watched frame once, and then later frames.
      if (m_axis_tvalid) begin
        in_order: assert (m_axis_tid[1:0] == (has_left ? LATER : has_entered && m_axis_tid[0] ? WATCHED : EARLIER));
      end
      in_time: assert (waited <= CYCLES);
    end
  end

endmodule

`default_nettype wire
