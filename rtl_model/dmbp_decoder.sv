// A layered DMBP decoder that handles one circulant a cycle. The code and the design are in the generated dmbp_pkg,
// dmbp_table and dmbp_parity. docs/hardware.md describes the ports, and docs/datapath.md the arithmetic.
`default_nettype none

module dmbp_decoder (
    input  wire                                          clk_i,
    input  wire                                          rst_i,  // synchronous
    // A beat for each block column, lane 0 in the lowest bits. The first beat's tid and tuser count.
    input  wire [                 dmbp_pkg::IN_BITS-1:0] s_axis_tdata,
    input  wire                                          s_axis_tvalid,
    output wire                                          s_axis_tready,
    input  wire                                          s_axis_tlast,
    input  wire [                                   7:0] s_axis_tid,
    input  wire [                                  17:0] s_axis_tuser,  // {soft, full_run, limit}
    // A beat for each block column: its sums if soft, and otherwise its bits.
    output wire [                dmbp_pkg::OUT_BITS-1:0] m_axis_tdata,
    output wire                                          m_axis_tvalid,
    input  wire                                          m_axis_tready,
    output wire                                          m_axis_tlast,
    output wire [                                   7:0] m_axis_tid,
    output wire [                                  17:0] m_axis_tuser,  // {misframed, success, iterations}
    // Every write of the state, for a bench. Left open, these cost nothing.
    output wire                                          trace_s_valid_o,
    output wire [             dmbp_pkg::COLUMN_BITS-1:0] trace_s_column_o,
    output wire [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] trace_s_o,
    output wire                                          trace_q_valid_o,
    output wire [          dmbp_pkg::CIRCULANT_BITS-1:0] trace_q_circulant_o,
    output wire [dmbp_pkg::LANES*dmbp_pkg::MSG_BITS-1:0] trace_q_o,
    output wire                                          trace_layer_done_o,
    output wire [                                   7:0] trace_id_o
);

  localparam integer INPUT_BITS = dmbp_pkg::LANES * dmbp_pkg::LLR_BITS;

  dmbp_read_t read;
  dmbp_write_t write;
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_write_t written;
  wire [dmbp_pkg::IN_BITS-1:0] padded = s_axis_tdata;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [dmbp_pkg::COLUMN_BITS-1:0] load_column, unload_column;
  wire [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_stored, s_new;
  wire [7:0] loaded_id, id;
  wire [17:0] control;
  wire [15:0] iterations;
  wire load, full, loaded_misframed, input_free, first, finish, misframed, want_sums, unloading, unload, verdict, success;

  wire flush = finish || rst_i;
  wire ends_pass = written.valid && written.ends_pass;

  dmbp_loader u_loader (
      .clk_i, .rst_i, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast, .s_axis_tid, .s_axis_tuser,
      .write_o    (load),
      .column_o   (load_column),
      .full_o     (full),
      .misframed_o(loaded_misframed),
      .id_o       (loaded_id),
      .control_o  (control),
      .free_i     (input_free || (finish && misframed))
  );

  dmbp_sequencer u_sequencer (
      .clk_i, .rst_i,
      .full_i      (full),
      .misframed_i (loaded_misframed),
      .id_i        (loaded_id),
      .control_i   (control),
      .unloading_i (unloading),
      .ends_pass_i (ends_pass),
      .verdict_i   (verdict),
      .success_i   (success),
      .read_o      (read),
      .write_o     (write),
      .first_o     (first),
      .finish_o    (finish),
      .misframed_o (misframed),
      .soft_o      (want_sums),
      .id_o        (id),
      .iterations_o(iterations)
  );

  dmbp_datapath u_datapath (
      .clk_i,
      .flush_i        (flush),
      .read_i         (read),
      .write_i        (write),
      .first_i        (first),
      .load_i         (load),
      .load_column_i  (load_column),
      .load_data_i    (padded[INPUT_BITS-1:0]),
      .input_free_o   (input_free),
      .unloading_i    (unloading),
      .unload_i       (unload),
      .unload_column_i(unload_column),
      .s_stored_o     (s_stored),
      .written_o      (written),
      .s_new_o        (s_new),
      .q_written_o    (trace_q_o)
  );

  dmbp_stop u_stop (
      .clk_i,
      .flush_i    (flush),
      .settles_i  (written.valid && written.settles),
      .ends_pass_i(ends_pass),
      .s_i        (s_new),
      .verdict_o  (verdict),
      .success_o  (success)
  );

  dmbp_unloader u_unloader (
      .clk_i, .rst_i, .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tid, .m_axis_tuser,
      .start_i (finish),
      .id_i    (id),
      .status_i({misframed, success && !misframed, iterations}),
      .soft_i  (want_sums),
      .busy_o  (unloading),
      .read_o  (unload),
      .column_o(unload_column),
      .s_i     (s_stored)
  );

  assign trace_s_valid_o     = written.valid;
  assign trace_s_column_o    = written.column;
  assign trace_s_o           = s_new;
  assign trace_q_valid_o     = written.valid;
  assign trace_q_circulant_o = written.circulant;
  assign trace_layer_done_o  = written.valid && written.closes;
  assign trace_id_o          = id;

endmodule

`default_nettype wire
