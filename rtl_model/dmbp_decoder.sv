// SPDX-License-Identifier: MIT OR Apache-2.0
// A layered LDPC decoder that handles one circulant a cycle: DMBP, min-sum or rescue. The codes and the design are in the
// generated files. docs/hardware.md describes the ports, and docs/datapath.md the arithmetic.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_decoder
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,                // the clock
    input  wire                                           rst_i,                // a synchronous reset; one cycle of it drops every frame inside
    // The input stream. The first beat's tid and tuser count.
    input  wire  [dmbp_pkg::IN_BITS-1:0]                  s_axis_tdata,         // BEAT inputs of a block column, the first lowest
    input  wire                                           s_axis_tvalid,        // a beat is offered
    output wire                                           s_axis_tready,        // it is taken; low in reset
    input  wire                                           s_axis_tlast,         // it is its frame's last
    input  wire  [7:0]                                    s_axis_tid,           // the frame's id
    input  wire  [dmbp_pkg::IN_USER_BITS-1:0]             s_axis_tuser,         // its options, at the places that the package gives
    // The output stream.
    output wire  [dmbp_pkg::OUT_BITS-1:0]                 m_axis_tdata,         // BEAT sums of a block column if soft, and otherwise its bits
    output wire                                           m_axis_tvalid,        // a beat is offered
    input  wire                                           m_axis_tready,        // it is taken
    output wire                                           m_axis_tlast,         // it is its frame's last
    output wire  [7:0]                                    m_axis_tid,           // the frame's id
    output wire  [dmbp_pkg::OUT_USER_BITS-1:0]            m_axis_tuser,         // how it ended, likewise
    // Every write of the state, for a bench. Left open, these cost nothing.
    output wire                                           trace_s_valid_o,      // a word of sums is written
    output wire  [dmbp_pkg::COLUMN_BITS-1:0]              trace_s_column_o,     // which
    output wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] trace_s_o,            // the sums, not rotated
    output wire                                           trace_q_valid_o,      // a circulant has new messages
    output wire  [dmbp_pkg::CIRCULANT_BITS-1:0]           trace_q_circulant_o,  // which
    output wire  [dmbp_pkg::LANES*dmbp_pkg::MSG_BITS-1:0] trace_q_o,            // the messages, in two's complement
    output wire                                           trace_layer_done_o,   // this is a layer's last write
    output wire  [7:0]                                    trace_id_o            // the id of that layer's frame
);

  dmbp_read_t read, traced;
  dmbp_write_t write, written;
  dmbp_tag_t loaded_tag, finished_tag;
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_write_t shown;
  wire [dmbp_pkg::IN_BITS-1:0] padded = s_axis_tdata;
  wire [dmbp_pkg::ALL_OUT_USER_BITS-1:0] status;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [dmbp_pkg::COLUMN_BITS-1:0] load_column, unload_column;
  wire [dmbp_pkg::LANES*dmbp_pkg::LLR_BITS-1:0] load_data;
  wire [dmbp_pkg::LANES*dmbp_pkg::MSG_BITS-1:0] q;
  wire [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_stored, s_new;
  wire [15:0] iterations;
  wire room, load, load_frame, full, free, input_free, input_frame;
  wire flush, copied, copying, finish, success, unloading, unload;

  dmbp_loader u_loader (
      .clk_i, .rst_i, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast, .s_axis_tid,
      .s_axis_tdata(padded[dmbp_pkg::BEAT*dmbp_pkg::LLR_BITS-1:0]),
      .s_axis_tuser(dmbp_pkg::ALL_IN_USER_BITS'(s_axis_tuser)),
      .room_i      (room),
      .write_o     (load),
      .column_o    (load_column),
      .data_o      (load_data),
      .full_o      (full),
      .tag_o       (loaded_tag),
      .free_i      (free)
  );

  dmbp_sequencer u_sequencer (
      .clk_i, .rst_i,
      .room_o       (room),
      .load_frame_o (load_frame),
      .full_i       (full),
      .tag_i        (loaded_tag),
      .free_o       (free),
      .read_o       (read),
      .write_o      (write),
      .flush_o      (flush),
      .input_free_i (input_free),
      .input_frame_i(input_frame),
      .copied_i     (copied),
      .written_i    (written),
      .s_i          (s_new),
      .unloading_i  (unloading),
      .finish_o     (finish),
      .tag_o        (finished_tag),
      .iterations_o (iterations),
      .success_o    (success)
  );

  dmbp_datapath u_datapath (
      .clk_i,
      .flush_i        (flush),
      .read_i         (read),
      .write_i        (write),
      .load_i         (load),
      .load_frame_i   (load_frame),
      .load_column_i  (load_column),
      .load_data_i    (load_data),
      .input_free_o   (input_free),
      .input_frame_o  (input_frame),
      .copied_o       (copied),
      .copying_o      (copying),
      .unloading_i    (unloading),
      .unload_i       (unload),
      .unload_column_i(unload_column),
      .s_stored_o     (s_stored),
      .written_o      (written),
      .s_new_o        (s_new),
      .traced_o       (traced),
      .q_o            (q)
  );

  dmbp_unloader u_unloader (
      .clk_i, .rst_i, .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tid,
      .m_axis_tuser(status),
      .start_i (finish),
      .tag_i   (finished_tag),
      .iterations_i(iterations),
      .success_i(success),
      .copying_i(copying),
      .busy_o  (unloading),
      .read_o  (unload),
      .column_o(unload_column),
      .s_i     (s_stored)
  );

  assign m_axis_tuser = status[dmbp_pkg::OUT_USER_BITS-1:0];

  dmbp_trace u_trace (
      .clk_i,
      .flush_i  (flush),
      .read_i   (traced),
      .q_i      (q),
      .write_i  (write),
      .written_i(written),
      .s_i      (s_new),
      .shown_o  (shown),
      .s_o      (trace_s_o),
      .q_o      (trace_q_o)
  );

  assign trace_s_valid_o     = shown.valid;
  assign trace_s_column_o    = shown.column;
  assign trace_q_valid_o     = shown.valid;
  assign trace_q_circulant_o = shown.circulant;
  assign trace_layer_done_o  = shown.valid && shown.closes;
  assign trace_id_o          = shown.id;

endmodule

`default_nettype wire
