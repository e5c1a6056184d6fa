// SPDX-License-Identifier: MIT OR Apache-2.0
// The encoder behind four streams of whole bytes, as a DMA wants them. docs/receivers.md describes the ports.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_encoder_axi (
    input  wire                               aclk,                  // the clock
    input  wire                               aresetn,               // a synchronous reset, active low; one cycle drops every frame
    input  wire [dmbp_pkg::CONTROL_BITS-1:0]  s_axis_ctrl_tdata,     // a word for each frame, with the fields that the package gives
    input  wire                               s_axis_ctrl_tvalid,    // it is offered
    output wire                               s_axis_ctrl_tready,    // it is taken
    input  wire [dmbp_pkg::STREAM_BITS-1:0]   s_axis_din_tdata,      // the data's bits, the first lowest
    input  wire [dmbp_pkg::STREAM_BITS/8-1:0] s_axis_din_tkeep,      // the bytes that count: all, but in a frame's last beat
    input  wire                               s_axis_din_tvalid,     // a beat is offered
    output wire                               s_axis_din_tready,     // it is taken
    input  wire                               s_axis_din_tlast,      // it is its frame's last
    output wire [dmbp_pkg::STREAM_BITS-1:0]   m_axis_dout_tdata,     // the bits that are sent, likewise
    output wire [dmbp_pkg::STREAM_BITS/8-1:0] m_axis_dout_tkeep,     // the bytes that count; the others are 0
    output wire                               m_axis_dout_tvalid,    // a beat is offered
    input  wire                               m_axis_dout_tready,    // it is taken
    output wire                               m_axis_dout_tlast,     // it is its frame's last
    output wire [dmbp_pkg::STATUS_BITS-1:0]   m_axis_status_tdata,   // a word for each frame, likewise
    output wire                               m_axis_status_tvalid,  // it is offered
    input  wire                               m_axis_status_tready,  // it is taken
    output wire                               m_axis_status_tlast    // always 1
);

  localparam integer BYTES = dmbp_pkg::STREAM_BITS / 8;
  localparam integer BYTE_BITS = $clog2(BYTES + 1);

  wire clk_i = aclk;
  wire rst_i;

  dmbp_reset u_reset (.aresetn, .rst_o(rst_i));

  // The core's beats are those of the wrapper.
  wire [dmbp_pkg::STREAM_BITS-1:0] out_data;
  wire [dmbp_pkg::WHOLE_BITS-1:0] kept_bits;
  wire [dmbp_pkg::IN_USER_BITS-1:0] in_user;
  wire [dmbp_pkg::OUT_USER_BITS-1:0] out_user;
  wire [7:0] in_id, out_id, code;
  wire [BYTE_BITS-1:0] padding, right_padding;
  wire in_ready, out_valid, out_last, may_enter, may_leave, has_holes, ragged, unused_note;
  logic had_holes, valid, last;
  logic [dmbp_pkg::STREAM_BITS-1:0] data;
  logic [BYTES-1:0] keep;

  wire advance = !valid || m_axis_dout_tready;
  wire enters = s_axis_din_tvalid && s_axis_din_tready;
  wire leaves = out_valid && may_leave && advance;

  dmbp_encoder u_core (
      .clk_i, .rst_i,
      .s_axis_tdata(s_axis_din_tdata), .s_axis_tvalid(s_axis_din_tvalid && may_enter), .s_axis_tready(in_ready),
      .s_axis_tlast(s_axis_din_tlast), .s_axis_tid(in_id), .s_axis_tuser(in_user),
      .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tready(may_leave && advance), .m_axis_tlast(out_last),
      .m_axis_tid(out_id), .m_axis_tuser(out_user), .m_count_o(kept_bits)
  );

  dmbp_beat_table u_beats (.address_i(code), .word_o(right_padding));
  dmbp_keep #(.BYTES(BYTES)) u_keep (.keep_i(s_axis_din_tkeep), .last_i(s_axis_din_tlast), .padding_o(padding), .holes_o(has_holes));

  dmbp_sidebands u_sidebands (
      .clk_i, .rst_i, .s_axis_ctrl_tdata, .s_axis_ctrl_tvalid, .s_axis_ctrl_tready,
      .m_axis_status_tdata, .m_axis_status_tvalid, .m_axis_status_tready,
      .may_enter_o(may_enter), .tid_o(in_id), .tuser_o(in_user), .code_o(code),
      .entered_i(enters && s_axis_din_tlast), .ragged_i(had_holes || has_holes || padding != right_padding), .note_i(1'bx),
      .may_leave_o(may_leave), .ragged_o(ragged), .note_o(unused_note),
      .leaves_i(leaves), .tlast_i(out_last), .tid_i(out_id), .tuser_i(out_user)
  );

  assign s_axis_din_tready   = in_ready && may_enter;
  assign m_axis_dout_tdata   = data;
  assign m_axis_dout_tkeep   = keep;
  assign m_axis_dout_tvalid  = valid;
  assign m_axis_dout_tlast   = last;
  assign m_axis_status_tlast = 1'b1;

  for (genvar b = 0; b < BYTES; b = b + 1) begin : g_byte
    always_ff @(posedge clk_i) if (advance) keep[b] <= 32'(kept_bits) > 8 * b;
  end

  always_ff @(posedge clk_i) begin
    if (enters) had_holes <= (had_holes || has_holes) && !s_axis_din_tlast;
    if (advance) begin
      valid <= leaves;
      last  <= out_last;
      data  <= ragged ? '0 : out_data;
    end
    if (rst_i) begin
      had_holes <= 1'b0;
      valid     <= 1'b0;
    end
  end

endmodule

`default_nettype wire
