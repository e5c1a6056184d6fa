// SPDX-License-Identifier: MIT OR Apache-2.0
// Symmetric saturation of a two's complement value: the most negative output code is never produced.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_saturate #(
    parameter integer IN_BITS  = 9,
    parameter integer OUT_BITS = 8
) (
    input  wire  [IN_BITS-1:0]  value_i,  // any value
    output wire  [OUT_BITS-1:0] value_o   // the nearest that fits, in the same cycle
);

  wire negative = value_i[IN_BITS-1];

  if (IN_BITS < OUT_BITS) begin : g_extend
    assign value_o = {{(OUT_BITS - IN_BITS) {negative}}, value_i};
  end else begin : g_clip
    wire overflow = value_i[IN_BITS-1:OUT_BITS-1] != {(IN_BITS - OUT_BITS + 1) {negative}};
    // Both limits are odd, and the most negative code differs from the lower limit in that bit alone.
    wire lowest = negative && value_i[OUT_BITS-2:1] == '0;
    assign value_o[OUT_BITS-1]   = negative;
    assign value_o[OUT_BITS-2:1] = overflow ? {(OUT_BITS - 2) {!negative}} : value_i[OUT_BITS-2:1];
    assign value_o[0]            = value_i[0] || overflow || lowest;
  end

endmodule

`default_nettype wire
