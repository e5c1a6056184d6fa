// SPDX-License-Identifier: MIT OR Apache-2.0
// A small table of constants, as logic. Beyond its last entry it gives 0.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_lookup #(
    parameter integer                INDEX_BITS = 1,
    parameter integer                VALUE_BITS = 1,
    parameter integer                ENTRIES    = 1,  // at most 256
    parameter logic [16*ENTRIES-1:0] TABLE      = '0  // 16 bits for each entry, the first lowest
) (
    input  wire [INDEX_BITS-1:0] index_i,  // which entry
    output wire [VALUE_BITS-1:0] value_o   // its low bits, in the same cycle
);

  localparam integer LOW_BITS = ENTRIES < 2 ? 1 : $clog2(ENTRIES);
  localparam integer PLACES = 1 << LOW_BITS;

  // Bit i of the result is one bit of entry i.
  function automatic [PLACES-1:0] truth_table(input integer place);
    integer i;
    begin
      truth_table = '0;
      for (i = 0; i < ENTRIES; i = i + 1) truth_table[i] = TABLE[16*i+place];
    end
  endfunction

  wire [LOW_BITS-1:0] low = LOW_BITS'(index_i);
  wire is_inside = INDEX_BITS'(low) == index_i;

  for (genvar b = 0; b < VALUE_BITS; b = b + 1) begin : g_bit
    localparam logic [PLACES-1:0] TRUTH = truth_table(b);
    assign value_o[b] = is_inside && TRUTH[low];
  end

endmodule

`default_nettype wire
