// SPDX-License-Identifier: MIT OR Apache-2.0
// The min-sum reply of a check to one of its edges, one cycle later. dmbp_lane describes how both are stored.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_reply #(
    parameter logic NEGATED = 1'b0  // give -r
) (
    input  wire                                clk_i,       // the clock
    input  wire  [dmbp_pkg::CHECK_BITS-1:0]    check_i,     // the check
    input  wire  [dmbp_pkg::EDGE_BITS-1:0]     q_i,         // the edge's message
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire  [dmbp_pkg::POSITION_BITS-1:0] position_i,  // which edge of the check it is; DMBP does not need this
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire                                none_i,      // the check has not replied yet, so the reply is 0
    output logic [dmbp_pkg::MSG_BITS-1:0]      r_o          // the reply, in two's complement
);

  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS;

  wire [MSG_BITS-1:0] min1 = MSG_BITS'(check_i[0+:MSG_BITS-1]);
  wire [MSG_BITS-1:0] min2 = MSG_BITS'(check_i[MSG_BITS-1+:MSG_BITS-1]);
  wire parity = check_i[2*MSG_BITS-2] ^ NEGATED;
  wire negative = parity ^ q_i[dmbp_pkg::EDGE_BITS-1];
  wire smallest;  // this edge sent the check's smallest message

  if (dmbp_pkg::DECODER == dmbp_pkg::DMBP) begin : g_by_magnitude
    assign smallest = q_i[MSG_BITS-2:0] == min1[MSG_BITS-2:0];
  end else begin : g_by_index
    assign smallest = position_i == check_i[2*MSG_BITS-1+:dmbp_pkg::POSITION_BITS];
  end

  // To negate, invert and add 1. That takes one lookup table a bit, with the choice of the magnitude in it.
  wire [MSG_BITS-1:0] magnitude = smallest ? min2 : min1;
  wire [MSG_BITS-1:0] inverted = negative ? ~magnitude : magnitude;
  wire [MSG_BITS-1:0] r_d = none_i ? '0 : inverted + MSG_BITS'(negative);

  always_ff @(posedge clk_i) r_o <= r_d;

endmodule

`default_nettype wire
