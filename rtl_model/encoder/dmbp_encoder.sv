// SPDX-License-Identifier: MIT OR Apache-2.0
// An LDPC encoder that adds one turned word in a cycle. The codes are in the generated files, and docs/encoder.md describes
// the ports and the method. One frame is loaded and solved while the one before it is sent.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_encoder
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                clk_i,          // the clock
    input  wire                                rst_i,          // a synchronous reset; one cycle of it drops every frame inside
    // The input stream. The first beat's tid and tuser count.
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire  [dmbp_pkg::IN_BITS-1:0]       s_axis_tdata,   // the next BEAT bits of the data, the first lowest
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire                                s_axis_tvalid,  // a beat is offered
    output wire                                s_axis_tready,  // it is taken; low in reset
    input  wire                                s_axis_tlast,   // it is its frame's last
    input  wire  [7:0]                         s_axis_tid,     // the frame's id
    input  wire  [dmbp_pkg::IN_USER_BITS-1:0]  s_axis_tuser,   // its code and its layers, in the decoder's places
    // The output stream.
    output wire  [dmbp_pkg::OUT_BITS-1:0]      m_axis_tdata,   // the next BEAT bits that are sent, and 0 past the frame's end
    output wire                                m_axis_tvalid,  // a beat is offered
    input  wire                                m_axis_tready,  // it is taken
    output wire                                m_axis_tlast,   // it is its frame's last
    output wire  [7:0]                         m_axis_tid,     // the frame's id
    output wire  [dmbp_pkg::OUT_USER_BITS-1:0] m_axis_tuser,   // whether it is misframed or unknown, likewise
    output wire  [dmbp_pkg::WHOLE_BITS-1:0]    m_count_o       // the bits of the beat that count; it may be left open
);

  localparam integer REPORT_BITS = dmbp_pkg::ALL_OUT_USER_BITS;

  dmbp_tag_t tag;
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_tag_t sent_tag;
  wire [dmbp_pkg::ALL_IN_USER_BITS-1:0] request = dmbp_pkg::ALL_IN_USER_BITS'(s_axis_tuser);
  wire [REPORT_BITS-1:0] report;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [dmbp_pkg::COLUMN_BITS-1:0] column;
  wire [dmbp_pkg::TURN_BITS-1:0] turn;
  wire [dmbp_pkg::WORD_BITS-1:0] word;
  wire [dmbp_pkg::LANES-1:0] data, stored;
  wire [dmbp_pkg::BEAT-1:0] sent;
  wire load, loaded, write, solved, sending;
  // A frame waits for the sender. One that is rejected is not solved.
  logic finished;

  wire rejected = tag.misframed || !tag.shape.known;
  wire hand_over = finished && !sending;

  dmbp_intake u_intake (
      .clk_i, .rst_i, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast, .s_axis_tid,
      .s_axis_tdata(s_axis_tdata[dmbp_pkg::BEAT-1:0]),
      .code_i      (request[dmbp_pkg::USER_CODE+:8]),
      .layers_i    (request[dmbp_pkg::USER_LAYERS+:8]),
      .write_o     (load),
      .column_o    (column),
      .turn_o      (turn),
      .data_o      (data),
      .loaded_o    (loaded),
      .tag_o       (tag),
      .free_i      (hand_over)
  );

  dmbp_solver u_solver (
      .clk_i, .rst_i,
      .start_i (loaded && !rejected),
      .shape_i (tag.shape),
      .load_i  (load),
      .column_i(column),
      .turn_i  (turn),
      .data_i  (data),
      .write_o (write),
      .word_o  (word),
      .data_o  (stored),
      .solved_o(solved)
  );

  dmbp_sender u_sender (
      .clk_i, .rst_i, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast,
      .write_i     (write),
      .word_i      (word),
      .data_i      (stored),
      .start_i     (hand_over),
      .tag_i       (tag),
      .busy_o      (sending),
      .m_axis_tdata(sent),
      .count_o     (m_count_o),
      .tag_o       (sent_tag)
  );

  assign report = REPORT_BITS'(sent_tag.misframed) << dmbp_pkg::USER_MISFRAMED | REPORT_BITS'({!sent_tag.shape.known}) << dmbp_pkg::USER_UNKNOWN;

  assign m_axis_tdata = dmbp_pkg::OUT_BITS'(sent);
  assign m_axis_tid   = sent_tag.id;
  assign m_axis_tuser = report[dmbp_pkg::OUT_USER_BITS-1:0];

  always_ff @(posedge clk_i) begin
    finished <= finished ? sending : solved || (loaded && rejected);
    if (rst_i) finished <= 1'b0;
  end

endmodule

`default_nettype wire
