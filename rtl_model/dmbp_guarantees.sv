// SPDX-License-Identifier: MIT OR Apache-2.0
// What both sequencers guarantee to the datapath, as assertions. Synthesis skips this module, and dmbp_ram asserts that
// no word is read while it is written.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

`ifndef SYNTHESIS
// The message is a $fatal list in parentheses. Yosys, which proves these assertions, takes none.
`ifdef FORMAL
`define DMBP_GUARANTEE(condition, message) assert (condition);
`else
`define DMBP_GUARANTEE(condition, message) assert (condition) else $fatal message;
`endif

module dmbp_guarantees
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire         clk_i,    // the clock
    input  wire         flush_i,  // the datapath drops every read and write
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_read_t  r1_i,     // the read that fetches its sums
    input  dmbp_read_t  r7_i,     // the read that has left everything for its write
    input  dmbp_write_t w2_i,     // the write that uses its check
    input  dmbp_write_t w6_i      // the write that stores its sums
    /* verilator lint_on UNUSEDSIGNAL */
);

  localparam integer SUMS = 2 << dmbp_pkg::COLUMN_BITS;
  localparam integer PLACES = 1 << dmbp_pkg::PLACE_BITS;

  // The words of sums that the layer at R1 has read so far, and those that earlier layers have yet to write.
  logic [SUMS-1:0] being_read, awaited;
  logic [PLACES-1:0] occupied;
  // The layers whose checks are complete, and whose writes are not.
  integer waiting;
  logic was_flushed, was_stored;

  initial was_flushed = 1'b0;

  wire [dmbp_pkg::COLUMN_BITS:0] read_word = {r1_i.column, r1_i.frame};
  wire [SUMS-1:0] reading = r1_i.valid ? SUMS'(1) << read_word : SUMS'(0);
  wire [SUMS-1:0] writing = w6_i.valid ? SUMS'(1) << {w6_i.column, w6_i.frame} : SUMS'(0);
  wire closes = r1_i.valid && r1_i.closes;
  wire stored = r7_i.valid && r7_i.closes;
  wire checked = dmbp_pkg::PHI && !dmbp_pkg::QUEUED ? was_stored : stored;
  wire last_use = w2_i.valid && w2_i.closes;
  wire signed [31:0] complete = waiting + 32'(checked);

  always @(posedge clk_i) begin
    if (was_flushed && !flush_i) begin
      if (r1_i.valid)
        `DMBP_GUARANTEE(!awaited[read_word], (1, "assertion error: column %0d is read before its write", r1_i.column))
      if (r7_i.valid)
        `DMBP_GUARANTEE(!occupied[r7_i.place], (1, "assertion error: place %0d is taken twice", r7_i.place))
      if (w2_i.valid)
        `DMBP_GUARANTEE(occupied[w2_i.place], (1, "assertion error: place %0d is written before its read", w2_i.place))
      if (w2_i.valid)
        `DMBP_GUARANTEE(complete > 0, (1, "assertion error: a write comes before its checks are complete"))
      `DMBP_GUARANTEE(complete <= dmbp_pkg::WAITING_LAYERS, (1, "assertion error: checks are replaced before their writes"))
    end

    being_read <= closes ? SUMS'(0) : being_read | reading;
    awaited    <= awaited & ~writing | (closes ? being_read | reading : SUMS'(0));
    waiting    <= complete - 32'(last_use);
    was_stored <= stored && !flush_i;
    if (w2_i.valid) occupied[w2_i.place] <= 1'b0;
    if (r7_i.valid) occupied[r7_i.place] <= 1'b1;
    if (flush_i) begin
      was_flushed <= 1'b1;
      being_read  <= 0;
      awaited     <= 0;
      occupied    <= 0;
      waiting     <= 0;
    end
  end

endmodule
`endif

`default_nettype wire
