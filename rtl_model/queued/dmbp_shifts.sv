// SPDX-License-Identifier: MIT OR Apache-2.0
// The shift of a step, three cycles later. Codes whose sizes differ by a power of two may share their words of
// dmbp_shift_table, as in 5G, so a word is reduced modulo the code's size.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_shifts (
    input  wire                                  clk_i,      // the clock
    input  wire  [dmbp_pkg::SHIFT_ADDR_BITS-1:0] address_i,  // the step's word
    input  wire  [dmbp_pkg::SIZE_BITS-1:0]       size_i,     // its code's size
    output logic [dmbp_pkg::SHIFT_BITS-1:0]      shift_o     // its shift
);

  localparam integer SHIFT_BITS = dmbp_pkg::SHIFT_BITS;
  localparam integer SIZE_BITS = dmbp_pkg::SIZE_BITS;
  localparam integer HALVINGS = dmbp_pkg::HALVINGS;
  localparam integer WIDE_BITS = SIZE_BITS + HALVINGS;

  // Long division, by the size times 2^i for each i below `from`, down to `to`.
  function automatic [SHIFT_BITS-1:0] reduce(input [SHIFT_BITS-1:0] shift, input [SIZE_BITS-1:0] size,
                                             input integer from, input integer to);
    integer i;
    begin
      reduce = shift;
      for (i = HALVINGS - 1; i >= 0; i = i - 1) begin
        if (i < from && i >= to && WIDE_BITS'(reduce) >= WIDE_BITS'(size) << i) reduce = reduce - (SHIFT_BITS'(size) << i);
      end
    end
  endfunction

  wire [SHIFT_BITS-1:0] word;
  logic [SHIFT_BITS-1:0] shift_1, shift_2;
  logic [SIZE_BITS-1:0] size_1, size_2;

  dmbp_shift_table u_table (.address_i, .word_o(word));

  always_ff @(posedge clk_i) begin
    shift_1 <= word;
    size_1  <= size_i;
    shift_2 <= reduce(shift_1, size_1, HALVINGS, HALVINGS / 2);
    size_2  <= size_1;
    shift_o <= reduce(shift_2, size_2, HALVINGS / 2, 0);
  end

endmodule

`default_nettype wire
