// SPDX-License-Identifier: MIT OR Apache-2.0
// The decoder behind four streams of whole bytes, as a DMA wants them. docs/receivers.md describes the ports.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_decoder_axi (
    input  wire                               aclk,                  // the clock
    input  wire                               aresetn,               // a synchronous reset, active low; one cycle drops every frame
    input  wire [dmbp_pkg::CONTROL_BITS-1:0]  s_axis_ctrl_tdata,     // a word for each frame, with the fields that the package gives
    input  wire                               s_axis_ctrl_tvalid,    // it is offered
    output wire                               s_axis_ctrl_tready,    // it is taken
    input  wire [dmbp_pkg::STREAM_BITS-1:0]   s_axis_din_tdata,      // a signed byte for each input, the first lowest
    input  wire [dmbp_pkg::STREAM_BITS/8-1:0] s_axis_din_tkeep,      // the bytes that count: all, but in a frame's last beat
    input  wire                               s_axis_din_tvalid,     // a beat is offered
    output wire                               s_axis_din_tready,     // it is taken
    input  wire                               s_axis_din_tlast,      // it is its frame's last
    output wire [dmbp_pkg::STREAM_BITS-1:0]   m_axis_dout_tdata,     // a bit for each decision, or if soft a signed byte for each sum
    output wire [dmbp_pkg::STREAM_BITS/8-1:0] m_axis_dout_tkeep,     // the bytes that count; the others are 0
    output wire                               m_axis_dout_tvalid,    // a beat is offered
    input  wire                               m_axis_dout_tready,    // it is taken
    output wire                               m_axis_dout_tlast,     // it is its frame's last
    output wire [dmbp_pkg::STATUS_BITS-1:0]   m_axis_status_tdata,   // a word for each frame, likewise
    output wire                               m_axis_status_tvalid,  // it is offered
    input  wire                               m_axis_status_tready,  // it is taken
    output wire                               m_axis_status_tlast    // always 1
);

  localparam integer BEAT = dmbp_pkg::BEAT;
  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer PART_BITS = dmbp_pkg::PART_BITS;
  localparam integer BYTES = dmbp_pkg::STREAM_BITS / 8;
  localparam integer BYTE_BITS = $clog2(BYTES + 1);
  localparam integer COUNT_BITS = $clog2(BEAT + 1);
  localparam integer GROUP = 8 << $clog2(BEAT);
  localparam integer GROUP_BITS = $clog2(GROUP + 1);

  wire clk_i = aclk;
  wire rst_i;

  dmbp_reset u_reset (.aresetn, .rst_o(rst_i));

  // The core's streams.
  wire [dmbp_pkg::IN_BITS-1:0] in_data;
  /* verilator lint_off UNUSEDSIGNAL */
  wire [dmbp_pkg::OUT_BITS-1:0] out_data;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [dmbp_pkg::IN_USER_BITS-1:0] in_user;
  wire [dmbp_pkg::OUT_USER_BITS-1:0] out_user;
  wire [7:0] in_id, out_id, code;
  wire in_valid, in_ready, in_last, out_valid, out_ready, out_last;
  wire enters = in_valid && in_ready, leaves = out_valid && out_ready;

  /* verilator lint_off PINMISSING */
  dmbp_decoder u_core (
      .clk_i, .rst_i,
      .s_axis_tdata(in_data), .s_axis_tvalid(in_valid), .s_axis_tready(in_ready), .s_axis_tlast(in_last),
      .s_axis_tid(in_id), .s_axis_tuser(in_user),
      .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tready(out_ready), .m_axis_tlast(out_last),
      .m_axis_tid(out_id), .m_axis_tuser(out_user)
  );
  /* verilator lint_on PINMISSING */

  // A block column takes last_part + 1 of the core's beats, and the last of them has `spare` values fewer.
  wire [PART_BITS-1:0] in_last_part, noted_last_part, first_last_part;
  wire [COUNT_BITS-1:0] in_spare, noted_spare, first_spare;
  logic [PART_BITS-1:0] in_part, out_part;
  wire may_enter, may_leave, is_short, ragged, want_sums;
  logic had_holes;

  dmbp_beat_table u_beats (.address_i(code), .word_o({in_last_part, in_spare}));
  dmbp_beat_table u_first_beats (.address_i(8'd0), .word_o({first_last_part, first_spare}));

  dmbp_sidebands #(.NOTE_BITS(1 + PART_BITS + COUNT_BITS)) u_sidebands (
      .clk_i, .rst_i, .s_axis_ctrl_tdata, .s_axis_ctrl_tvalid, .s_axis_ctrl_tready,
      .m_axis_status_tdata, .m_axis_status_tvalid, .m_axis_status_tready,
      .may_enter_o(may_enter), .tid_o(in_id), .tuser_o(in_user), .code_o(code),
      .entered_i(enters && in_last), .ragged_i(is_short || had_holes),
      .note_i({in_user[dmbp_pkg::USER_SOFT], in_last_part, in_spare}),
      .may_leave_o(may_leave), .ragged_o(ragged), .note_o({want_sums, noted_last_part, noted_spare}),
      .leaves_i(leaves), .tlast_i(out_last), .tid_i(out_id), .tuser_i(out_user)
  );

  assign m_axis_status_tlast = 1'b1;

  // The way in.
  wire [8*BEAT-1:0] bytes;
  wire [BEAT*LLR_BITS-1:0] inputs;
  wire [BYTE_BITS-1:0] padding_d;
  logic [BYTE_BITS-1:0] padding;
  wire has_holes, has_bytes;
  wire ends_in_column = in_part == in_last_part;

  dmbp_keep #(.BYTES(BYTES)) u_keep (
      .keep_i(s_axis_din_tkeep), .last_i(s_axis_din_tlast), .padding_o(padding_d), .holes_o(has_holes)
  );
  dmbp_unpacker #(.WIDTH(8), .WHOLE(BYTES), .PART(BEAT)) u_unpacker (
      .clk_i, .rst_i, .valid_i(s_axis_din_tvalid), .ready_o(s_axis_din_tready), .data_i(s_axis_din_tdata),
      .last_i(s_axis_din_tlast), .padding_i(padding), .count_i(COUNT_BITS'(BEAT) - (ends_in_column ? in_spare : '0)),
      .valid_o(has_bytes), .ready_i(in_ready && may_enter), .data_o(bytes), .last_o(in_last), .short_o(is_short)
  );

  assign in_valid = has_bytes && may_enter;
  assign in_data  = dmbp_pkg::IN_BITS'(inputs);

  // The way out. A frame of an unknown code is as long as one of code 0.
  wire unknown = 1'(dmbp_pkg::ALL_OUT_USER_BITS'(out_user) >> dmbp_pkg::USER_UNKNOWN);
  wire ends_out_column = out_part == (unknown ? first_last_part : noted_last_part);
  wire [COUNT_BITS-1:0] out_count = COUNT_BITS'(BEAT) - (!ends_out_column ? '0 : unknown ? first_spare : noted_spare);
  wire [8*BEAT-1:0] sums;
  wire [$clog2(8*BYTES+1)-1:0] kept_bits;
  wire has_room;

  for (genvar k = 0; k < BEAT; k = k + 1) begin : g_value
    /* verilator lint_off UNUSEDSIGNAL */
    wire [7:0] given = bytes[8*k+:8];
    /* verilator lint_on UNUSEDSIGNAL */

    if (dmbp_pkg::HAS_INPUT_TABLE) begin : g_word
      assign inputs[k*LLR_BITS+:LLR_BITS] = given[LLR_BITS-1:0];
    end else begin : g_number
      localparam logic [LLR_BITS-1:0] LOWEST = LLR_BITS'(1 << (LLR_BITS - 1));
      wire fits = given[7:LLR_BITS-1] == {(9 - LLR_BITS) {given[7]}};

      assign inputs[k*LLR_BITS+:LLR_BITS] = fits ? given[LLR_BITS-1:0] : given[7] ? LOWEST : ~LOWEST;
    end

    dmbp_saturate #(.IN_BITS(SUM_BITS), .OUT_BITS(8)) u_sum (.value_i(out_data[k*SUM_BITS+:SUM_BITS]), .value_o(sums[8*k+:8]));
  end

  dmbp_packer #(.GROUP(GROUP), .GROUPS(8 * BYTES / GROUP)) u_packer (
      .clk_i, .rst_i, .valid_i(out_valid && may_leave), .ready_o(has_room), .last_i(out_last),
      .data_i(ragged ? '0 : want_sums ? GROUP'(sums) : GROUP'(out_data[BEAT-1:0])),
      .count_i(want_sums ? GROUP_BITS'(out_count) << 3 : GROUP_BITS'(out_count)),
      .valid_o(m_axis_dout_tvalid), .ready_i(m_axis_dout_tready), .data_o(m_axis_dout_tdata), .count_o(kept_bits),
      .last_o(m_axis_dout_tlast)
  );

  assign out_ready = has_room && may_leave;

  for (genvar b = 0; b < BYTES; b = b + 1) begin : g_byte
    assign m_axis_dout_tkeep[b] = 32'(kept_bits) > 8 * b;
  end

  always_ff @(posedge clk_i) begin
    if (s_axis_din_tready) padding <= padding_d;
    if (s_axis_din_tready && s_axis_din_tvalid && has_holes) had_holes <= 1'b1;
    if (enters) in_part <= ends_in_column || in_last ? '0 : in_part + 1'b1;
    if (enters && in_last) had_holes <= 1'b0;
    if (leaves) out_part <= ends_out_column ? '0 : out_part + 1'b1;
    if (rst_i) begin
      had_holes <= 1'b0;
      in_part   <= '0;
      out_part  <= '0;
    end
  end

endmodule

`default_nettype wire
