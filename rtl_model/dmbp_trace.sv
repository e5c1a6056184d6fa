// SPDX-License-Identifier: MIT OR Apache-2.0
// Shows each write on the trace ports, with its sums in their own order and its messages in two's complement. If the
// ports are left open, synthesis removes all of this.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_trace
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,      // the clock
    input  wire                                           flush_i,    // the datapath drops every read and write
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_read_t                                    read_i,     // R6
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::MSG_BITS-1:0] q_i,        // R6, its messages as signs and magnitudes
    input  dmbp_write_t                                   write_i,    // W0
    input  dmbp_write_t                                   written_i,  // W6
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,        // W6, its sums
    output dmbp_write_t                                   shown_o,    // the write in W6, or with one rotator a cycle later
    output wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_o,        // its sums
    output wire  [dmbp_pkg::LANES*dmbp_pkg::MSG_BITS-1:0] q_o         // its messages
);

  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS;
  localparam integer BITS = dmbp_pkg::LANES * MSG_BITS;
  localparam logic [BITS-1:0] SIGNS = {dmbp_pkg::LANES{1'b1, {(MSG_BITS - 1) {1'b0}}}};

  // In each lane at once: a negative message is its sign bit less its magnitude, with the sign bit set. None is -0.
  function automatic [BITS-1:0] twos_complement(input [BITS-1:0] word);
    logic [BITS-1:0] signs, negatives;
    begin
      signs = word & SIGNS;
      negatives = word & (signs - (signs >> (MSG_BITS - 1)));
      twos_complement = (word - negatives) | (signs - negatives);
    end
  endfunction

  // A missing edge shows the message 0.
  localparam logic [BITS-1:0] MISSING = BITS'({MSG_BITS{dmbp_pkg::HAS_GAP}}) << dmbp_pkg::GAP_LANE * MSG_BITS;
  wire [BITS-1:0] q_r6 = read_i.gap ? q_i & ~MISSING : q_i;
  wire [BITS-1:0] q_w1;
  logic [BITS-1:0] q_w2, q_w3, q_w4, q_w5;

  dmbp_ram #(.WIDTH(BITS), .DEPTH(dmbp_pkg::PLACES)) u_q (
      .clk_i, .write_i(read_i.valid), .write_addr_i(read_i.place), .write_data_i(q_r6),
      .read_i(write_i.valid), .read_addr_i(write_i.place), .read_data_o(q_w1)
  );

  always_ff @(posedge clk_i) begin
    q_w2 <= twos_complement(q_w1);
    q_w3 <= q_w2;
    q_w4 <= q_w3;
    q_w5 <= q_w4;
  end

  if (dmbp_pkg::ONE_ROTATOR) begin : g_turn_back
    wire [dmbp_pkg::SHIFT_BITS-1:0] back = dmbp_pkg::SHIFT_BITS'(written_i.size) - written_i.shift;

    dmbp_sized_rotator #(.WIDTH(dmbp_pkg::SUM_BITS)) u_rotator (
        .clk_i, .size_i(written_i.size), .shift_i(back), .data_i(s_i), .data_o(s_o)
    );

    always_ff @(posedge clk_i) begin
      shown_o <= written_i;
      if (flush_i) shown_o.valid <= 1'b0;
    end

    assign q_o = q_w5;
  end else begin : g_as_stored
    wire unused = flush_i;
    logic [BITS-1:0] q_w6;

    always_ff @(posedge clk_i) q_w6 <= q_w5;

    assign shown_o = written_i;
    assign s_o     = s_i;
    assign q_o     = q_w6;
  end

endmodule

`default_nettype wire
