// SPDX-License-Identifier: MIT OR Apache-2.0
// Min-sum's correction of a reply's magnitude m: max(round(factor * m) - offset, 0). Rescue's second phase has none.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_scale #(
    parameter integer MSG_BITS     = 6,
    parameter integer FACTOR_FRAC  = 2,  // factor = (FACTOR_PLUS - FACTOR_MINUS) / 2^FACTOR_FRAC
    parameter integer FACTOR_PLUS  = 4,  // each set bit is a term that is added
    parameter integer FACTOR_MINUS = 1,  // each set bit is a term that is subtracted
    parameter integer OFFSET       = 0,
    parameter integer ROUNDING     = 0   // 0 half-away, 1 half-even, 2 toward-zero, 3 half-up, 4 floor
) (
    input  wire  [MSG_BITS-2:0] minimum_i,       // m
    input  wire                 second_phase_i,  // always 0 for min-sum
    output wire  [MSG_BITS-2:0] magnitude_o      // in the same cycle
);

  localparam integer BITS = MSG_BITS - 1;
  localparam integer PRODUCT_BITS = BITS + FACTOR_FRAC;
  localparam integer HALF = 1 << (FACTOR_FRAC - 1);

  function automatic [BITS-1:0] correct(input [BITS-1:0] minimum);
    integer i;
    logic [PRODUCT_BITS-1:0] wide, product;
    begin
      wide = PRODUCT_BITS'(minimum);
      product = 0;
      for (i = FACTOR_FRAC; i >= 0; i = i - 1) begin
        if (FACTOR_PLUS[i]) product = product + (wide << i);
        if (FACTOR_MINUS[i]) product = product - (wide << i);
      end
      if (ROUNDING == 0 || ROUNDING == 3) product = product + PRODUCT_BITS'(HALF);
      if (ROUNDING == 1) product = product + PRODUCT_BITS'(HALF - 1) + PRODUCT_BITS'(product[FACTOR_FRAC]);
      correct = product[PRODUCT_BITS-1:FACTOR_FRAC];
      correct = correct > BITS'(OFFSET) ? correct - BITS'(OFFSET) : BITS'(0);
    end
  endfunction

  // Bit m of the result is one bit of correct(m).
  function automatic [63:0] truth_table(input [BITS-1:0] bit_mask);
    integer m;
    for (m = 0; m < 64; m = m + 1) truth_table[m] = (correct(BITS'(m)) & bit_mask) != 0;
  endfunction

  wire [BITS-1:0] corrected;

  // For the usual widths, a lookup table for each bit is smaller than the adders.
  if (BITS <= 6) begin : g_table
    for (genvar i = 0; i < BITS; i = i + 1) begin : g_bit
      localparam logic [63:0] TRUTH = truth_table(BITS'(1 << i));
      assign corrected[i] = TRUTH[6'(minimum_i)];
    end
  end else begin : g_adders
    assign corrected = correct(minimum_i);
  end

  assign magnitude_o = second_phase_i ? minimum_i : corrected;

endmodule

`default_nettype wire
