// SPDX-License-Identifier: MIT OR Apache-2.0
// The part of dmbp_tb that joins its two streams to the four of the wrapper. The data pass straight through. A packet's tid
// and tuser become a control word, and a status word becomes those of the output.
//
// Under stress, a control word comes before its data or after their start, and a status word is taken before any beat of its
// frame, or only some time after the last. That beat is held here meanwhile.

logic [CONTROL_BITS-1:0] ctrl_tdata = '0;
logic [STATUS_BITS-1:0] status_word, stalled_status;
logic ctrl_tvalid = 1'b0, in_packet = 1'b0, has_control = 1'b0, control_first = 1'b0;
logic has_status = 1'b0, status_first = 1'b0, status_stalled = 1'b0;
logic holds_last = 1'b0;
logic [CORE_STREAM_BITS+KEEP_BITS-1:0] last_beat;
logic [7:0] status_delay;
wire [CORE_STREAM_BITS-1:0] dout_tdata;
wire [KEEP_BITS-1:0] dout_tkeep;
logic [15:0] dice = 16'hace1;
wire [STATUS_BITS-1:0] status_tdata;
wire ctrl_tready, din_tready, dout_tvalid, dout_tlast, status_tvalid, status_tlast;

wire [ALL_IN_USER_BITS-1:0] request = ALL_IN_USER_BITS'(s_axis_tuser);
wire passes_in = in_packet && !(control_first && has_control);
wire passes_out = !holds_last && (has_status || !(status_first || dout_tlast === 1'b1));
wire takes_last = !holds_last && !has_status && !status_first && dout_tlast === 1'b1;
wire status_tready = !has_status && (!stress || (status_first ? dice[9:8] != '0 : holds_last && status_delay == '0));
wire has_sideband = has_status;
wire has_stray_status = has_status || status_tvalid !== 1'b0;

assign s_axis_tready = din_tready && passes_in;
assign m_axis_tvalid = holds_last ? has_status : dout_tvalid && passes_out;
assign {m_axis_tdata, m_axis_tkeep, m_axis_tlast} = holds_last ? {last_beat, 1'b1} : {dout_tdata, dout_tkeep, dout_tlast};
assign m_axis_tid = status_word[STATUS_ID+:8];
assign m_axis_tuser = OUT_USER_BITS'({
  status_word[STATUS_UNKNOWN], status_word[STATUS_MISFRAMED], status_word[STATUS_SUCCESS], status_word[STATUS_ITERATIONS+:16]
});

`DMBP_TOP dut (
    .aclk(clk), .aresetn(!rst),
    .s_axis_ctrl_tdata(ctrl_tdata), .s_axis_ctrl_tvalid(ctrl_tvalid && !rst), .s_axis_ctrl_tready(ctrl_tready),
    .s_axis_din_tdata(s_axis_tdata), .s_axis_din_tkeep(s_axis_tkeep), .s_axis_din_tvalid(s_axis_tvalid && passes_in),
    .s_axis_din_tready(din_tready), .s_axis_din_tlast(s_axis_tlast),
    .m_axis_dout_tdata(dout_tdata), .m_axis_dout_tkeep(dout_tkeep), .m_axis_dout_tvalid(dout_tvalid),
    .m_axis_dout_tready(takes_last || (m_axis_tready && passes_out)), .m_axis_dout_tlast(dout_tlast),
    .m_axis_status_tdata(status_tdata), .m_axis_status_tvalid(status_tvalid), .m_axis_status_tready(status_tready),
    .m_axis_status_tlast(status_tlast)
);

task automatic check_status;
  logic [STATUS_BITS-1:0] unused_bits;
  begin
    unused_bits = status_tdata;
    {unused_bits[STATUS_ID+:8], unused_bits[STATUS_SUCCESS], unused_bits[STATUS_MISFRAMED], unused_bits[STATUS_ITERATIONS+:16]} = '0;
    if (OUT_USER_BITS > USER_UNKNOWN) unused_bits[STATUS_UNKNOWN] = 1'b0;
    if (^{ctrl_tready, din_tready, dout_tvalid, status_tvalid} === 1'bx) `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, a tvalid or a tready is X", taken / 2))
    if (status_stalled && (!status_tvalid || status_tdata !== stalled_status))
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal m_axis_status_tdata: it changes before it is taken", taken / 2))
    if (status_tvalid) begin
      `DMBP_EXPECT(taken / 2, "the unused bits of m_axis_status_tdata", STATUS_BITS'(0), unused_bits)
      `DMBP_EXPECT(taken / 2, "m_axis_status_tlast", 1'b1, status_tlast)
    end
  end
endtask

always @(posedge clk) begin
  dice <= {dice[14:0], dice[15] ^ dice[13] ^ dice[12] ^ dice[10]};
  if (s_axis_tvalid && !in_packet && !has_control) begin
    in_packet                       <= 1'b1;
    has_control                     <= 1'b1;
    control_first                   <= dice[0];
    ctrl_tdata                      <= {CONTROL_BITS{stress && dice[1]}};
    ctrl_tdata[CONTROL_ID+:8]       <= s_axis_tid;
    ctrl_tdata[CONTROL_FULL_RUN]    <= request[USER_FULL_RUN];
    ctrl_tdata[CONTROL_SOFT]        <= request[USER_SOFT];
    ctrl_tdata[CONTROL_LIMIT+:16]   <= request[USER_LIMIT+:16];
    if (IN_USER_BITS > USER_CODE) {ctrl_tdata[CONTROL_LAYERS+:8], ctrl_tdata[CONTROL_CODE+:8]} <= request[USER_CODE+:16];
    if (IN_USER_BITS > USER_FILLERS) ctrl_tdata[CONTROL_FILLERS+:16] <= request[USER_FILLERS+:16];
  end
  if (has_control && (!stress || dice[5:4] == '0)) ctrl_tvalid <= 1'b1;
  if (ctrl_tvalid && ctrl_tready) begin
    ctrl_tvalid <= 1'b0;
    has_control <= 1'b0;
    ctrl_tdata  <= ~ctrl_tdata;
  end
  if (s_axis_tvalid && s_axis_tready && s_axis_tlast) in_packet <= 1'b0;

  if (!rst) check_status;
  status_stalled <= status_tvalid && !status_tready;
  stalled_status <= status_tdata;
  if (status_tvalid && status_tready) begin
    has_status  <= 1'b1;
    status_word <= status_tdata;
  end
  if (status_delay != '0) status_delay <= status_delay - 1'b1;
  if (takes_last && dout_tvalid) begin
    holds_last   <= 1'b1;
    last_beat    <= {dout_tdata, dout_tkeep};
    status_delay <= dice[2] ? dice[15:8] : '0;
  end
  if (m_axis_tvalid && m_axis_tready && m_axis_tlast) begin
    holds_last   <= 1'b0;
    has_status   <= 1'b0;
    status_first <= stress && dice[0];
  end
  if (rst) {in_packet, has_control, ctrl_tvalid, has_status, holds_last, status_stalled} <= '0;
end
