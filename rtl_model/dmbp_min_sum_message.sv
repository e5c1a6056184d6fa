// SPDX-License-Identifier: MIT OR Apache-2.0
// The message of min-sum and rescue: two cycles later, q = saturate(s - r). In rescue's second phase, s is first
// multiplied by 2 Z, and the product's magnitude is rounded. The result is a sign and a magnitude.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_min_sum_message #(
    parameter integer MSG_BITS = 6,
    parameter integer SUM_BITS = 8,
    parameter integer Z_FRAC   = 3,  // Z = (Z_PLUS - Z_MINUS) / 2^Z_FRAC
    parameter integer Z_PLUS   = 4,
    parameter integer Z_MINUS  = 1,
    parameter integer ROUNDING = 0,  // 0 half-away, 1 half-even, 2 toward-zero, 3 half-up, 4 floor
    parameter integer T_BITS   = (SUM_BITS > MSG_BITS ? SUM_BITS : MSG_BITS) + 1  // holds s - r; do not set
) (
    input  wire                        clk_i,           // the clock
    input  wire  signed [SUM_BITS-1:0] s_i,             // the sum
    input  wire  signed [MSG_BITS-1:0] minus_r_i,       // the old reply, negated
    input  wire                        second_phase_i,  // always 0 for min-sum
    output logic signed [T_BITS-1:0]   t_o,             // s - r, one cycle later
    output logic [MSG_BITS-1:0]        q_o              // the message, two cycles later
);

  // 2 Z s is s less an excess of (1 - 2 Z) s. For the usual Z, such as 3/8 or 7/16, the excess is s shifted right.
  localparam integer EXCESS = (1 << Z_FRAC) - 2 * (Z_PLUS - Z_MINUS);
  localparam integer MAGNITUDE = EXCESS < 0 ? -EXCESS : EXCESS;
  // The digits +1 and -1 of the form with the fewest terms.
  localparam integer ADDED = (3 * MAGNITUDE & ~MAGNITUDE) >> 1;
  localparam integer SUBTRACTED = (MAGNITUDE & ~(3 * MAGNITUDE)) >> 1;
  localparam integer PRODUCT_BITS = SUM_BITS + Z_FRAC;
  localparam integer WIDE_BITS = EXCESS < 0 ? T_BITS + 1 : T_BITS;

  function automatic [PRODUCT_BITS-1:0] excess_of(input [PRODUCT_BITS-1:0] s);
    integer i;
    begin
      excess_of = '0;
      for (i = Z_FRAC; i >= 0; i = i - 1) begin
        if (EXCESS < 0 ? SUBTRACTED[i] : ADDED[i]) excess_of = excess_of + (s << i);
        if (EXCESS < 0 ? ADDED[i] : SUBTRACTED[i]) excess_of = excess_of - (s << i);
      end
    end
  endfunction

  wire [PRODUCT_BITS-1:0] excess = second_phase_i ? excess_of({{Z_FRAC{s_i[SUM_BITS-1]}}, s_i}) : '0;
  wire signed [SUM_BITS-1:0] whole = excess[PRODUCT_BITS-1:Z_FRAC];
  wire half = excess[Z_FRAC-1];
  wire more = PRODUCT_BITS'(excess << (SUM_BITS + 1)) != '0;
  wire positive = !s_i[SUM_BITS-1];

  // Whether the excess rounds up. On a magnitude, half-up is half-away and floor is toward-zero.
  wire up;

  if (ROUNDING == 0 || ROUNDING == 3) begin : g_half_away
    assign up = half && (more || !positive);
  end else if (ROUNDING == 1) begin : g_half_even
    wire unused = positive;
    assign up = half && (more || (s_i[0] ^ whole[0]));
  end else begin : g_toward_zero
    assign up = positive && (half || more);
  end

  // The lowest bit of the subtraction only borrows.
  wire signed [T_BITS-1:0] t = T_BITS'(s_i) + T_BITS'(minus_r_i);
  wire [WIDE_BITS:0] difference = {WIDE_BITS'(t), 1'b0} - {WIDE_BITS'(whole), up};
  wire unused_borrow = difference[0];
  logic [WIDE_BITS-1:0] wide;

  always_ff @(posedge clk_i) begin
    t_o  <= t;
    wide <= difference[WIDE_BITS:1];
  end

  // Negation flips the bits above the lowest 1. Written as gates, it shares its lookup tables with the saturation.
  wire negative = wide[WIDE_BITS-1];
  wire [MSG_BITS-2:0] low = wide[MSG_BITS-2:0];
  wire [MSG_BITS-2:0] magnitude;
  wire full = wide[WIDE_BITS-1:MSG_BITS-1] != {(WIDE_BITS - MSG_BITS + 1) {negative}} || (negative && low == '0);

  assign magnitude[0] = low[0];
  for (genvar i = 1; i < MSG_BITS - 1; i = i + 1) begin : g_magnitude
    assign magnitude[i] = low[i] ^ (negative && low[i-1:0] != '0);
  end

  always_ff @(posedge clk_i) q_o <= {negative, full ? {(MSG_BITS - 1) {1'b1}} : magnitude};

endmodule

`default_nettype wire
