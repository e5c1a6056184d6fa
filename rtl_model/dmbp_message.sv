// SPDX-License-Identifier: MIT OR Apache-2.0
// Z scaling and the overshoot correction: two cycles later, q = saturate(round(Z * s + d / 2)), where d is the old
// message less the old reply. The result is a sign and a magnitude, and zero is never negative.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

// Z has few terms, so its products need only adders.
(* use_dsp = "no" *)
module dmbp_message #(
    parameter integer MSG_BITS = 6,
    parameter integer SUM_BITS = 8,
    parameter integer Z_FRAC   = 4,  // Z = (Z_PLUS - Z_MINUS) / 2^Z_FRAC
    parameter integer Z_PLUS   = 8,  // each set bit is a term that is added
    parameter integer Z_MINUS  = 1,  // each set bit is a term that is subtracted
    parameter integer ROUNDING = 0   // 0 half-away, 1 half-even, 2 toward-zero, 3 half-up, 4 floor
) (
    input  wire                        clk_i,  // the clock
    input  wire  signed [SUM_BITS-1:0] s_i,    // the sum
    input  wire  signed [MSG_BITS:0]   d_i,    // the old message less the old reply
    output logic [MSG_BITS-1:0]        q_o     // the new message, two cycles later
);

  localparam integer TWICE_BITS = (SUM_BITS > MSG_BITS ? SUM_BITS : MSG_BITS) + 2;
  localparam integer EXACT_BITS = TWICE_BITS + Z_FRAC - 1;
  localparam logic [EXACT_BITS-1:0] PLUS = EXACT_BITS'(Z_PLUS);
  localparam logic [EXACT_BITS-1:0] MINUS = EXACT_BITS'(Z_MINUS);
  localparam logic [EXACT_BITS-1:0] DROPPED = EXACT_BITS'((1 << (Z_FRAC - 1)) - 1);

  // Twice the exact result, rounded down, and whether that dropped anything. Together they decide every rounding.
  logic [TWICE_BITS-1:0] twice;
  logic inexact;

  // Twice the magnitude lies in [folded, folded + 1) if the result is positive, and in (folded, folded + 1] if not.
  wire negative = twice[TWICE_BITS-1];
  wire [TWICE_BITS-1:0] folded = negative ? ~twice : twice;
  wire at_end = negative && !inexact;
  wire up;

  if (ROUNDING == 0) begin : g_half_away
    assign up = folded[0] || at_end;
  end else if (ROUNDING == 1) begin : g_half_even
    assign up = folded[0] ? (negative || inexact || folded[1]) : (at_end && folded[1]);
  end else if (ROUNDING == 2) begin : g_toward_zero
    assign up = folded[0] && at_end;
  end else if (ROUNDING == 3) begin : g_half_up
    wire unused = at_end;
    assign up = folded[0];
  end else begin : g_floor
    wire unused = at_end ^ folded[0];
    assign up = negative;
  end

  // Without its lowest bit, `folded` is the magnitude rounded down.
  wire [MSG_BITS-2:0] rounded_down = folded[MSG_BITS-1:1];
  wire saturates = folded[TWICE_BITS-1:MSG_BITS] != '0 || &rounded_down;
  wire is_zero = !saturates && !up && rounded_down == '0;
  wire [MSG_BITS-2:0] magnitude = saturates ? '1 : rounded_down + (MSG_BITS - 1)'(up);
  wire [MSG_BITS-1:0] q_d = {negative && !is_zero, magnitude};

  always_ff @(posedge clk_i) begin
    twice   <= TWICE_BITS'((EXACT_BITS'(s_i) * PLUS - EXACT_BITS'(s_i) * MINUS) >> (Z_FRAC - 1)) + TWICE_BITS'(d_i);
    // Z's numerator is odd, so the product's lowest bits are 0 only if those of s are.
    inexact <= (EXACT_BITS'(s_i) & DROPPED) != '0;
    q_o     <= q_d;
  end

endmodule

`default_nettype wire
