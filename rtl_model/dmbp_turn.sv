// SPDX-License-Identifier: MIT OR Apache-2.0
// How far to turn a word that is stored turned by `stored`, so that it is turned by `wanted`.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_turn (
    input  wire  [dmbp_pkg::SIZE_BITS-1:0]  size_i,    // the lanes in use
    input  wire  [dmbp_pkg::SHIFT_BITS-1:0] stored_i,  // below size_i
    input  wire  [dmbp_pkg::SHIFT_BITS-1:0] wanted_i,  // below size_i
    output wire  [dmbp_pkg::SHIFT_BITS-1:0] turn_o     // their difference, modulo size_i
);

  localparam integer SHIFT_BITS = dmbp_pkg::SHIFT_BITS;

  wire [SHIFT_BITS:0] difference = {1'b0, wanted_i} - {1'b0, stored_i};
  wire [SHIFT_BITS:0] wrapped = difference + (SHIFT_BITS + 1)'(size_i);
  wire unused = wrapped[SHIFT_BITS];

  assign turn_o = difference[SHIFT_BITS] ? wrapped[SHIFT_BITS-1:0] : difference[SHIFT_BITS-1:0];

endmodule

`default_nettype wire
