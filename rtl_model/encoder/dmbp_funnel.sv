// SPDX-License-Identifier: MIT OR Apache-2.0
// One cycle later, the `size` bits that begin at bit `shift` of two words in a row. With one word twice, that turns it.
// Bits from `size` up are 0, in the words and in the result.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

// Mapped on its own, two of its stages fit one 6-input lookup table.
(* keep_hierarchy *)
module dmbp_funnel (
    input  wire                             clk_i,    // the clock
    input  wire  [dmbp_pkg::SIZE_BITS-1:0]  size_i,   // the lanes in use
    input  wire  [dmbp_pkg::SHIFT_BITS-1:0] shift_i,  // below size_i
    input  wire  [dmbp_pkg::LANES-1:0]      low_i,    // the first word
    input  wire  [dmbp_pkg::LANES-1:0]      high_i,   // the second; it is taken to be the first unless FOLD is above 1
    output logic [dmbp_pkg::LANES-1:0]      data_o    // the result
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer SIZE_BITS = dmbp_pkg::SIZE_BITS;
  localparam logic [LANES-1:0] NONE = 0;

  function automatic [LANES-1:0] down(input [2*LANES-1:0] data, input [dmbp_pkg::SHIFT_BITS-1:0] lanes);
    integer i;
    logic [2*LANES-1:0] rest;
    begin
      rest = data;
      for (i = dmbp_pkg::SHIFT_BITS - 1; i >= 0; i = i - 1) begin
        if (lanes[i]) rest = rest >> (1 << i);
      end
      down = rest[LANES-1:0];
    end
  endfunction

  function automatic [LANES-1:0] up(input [LANES-1:0] data, input [SIZE_BITS-1:0] lanes);
    integer i;
    begin
      up = data;
      for (i = SIZE_BITS - 1; i >= 0; i = i - 1) begin
        if (lanes[i]) up = up << (1 << i);
      end
    end
  endfunction

  wire [LANES-1:0] high = dmbp_pkg::FOLD > 1 ? high_i : low_i;

  if (dmbp_pkg::SEVERAL_SIZES) begin : g_sized
    wire [LANES-1:0] wrapped = up(high, size_i - SIZE_BITS'(shift_i)) & ~up(~NONE, size_i);

    always_ff @(posedge clk_i) data_o <= down({NONE, low_i}, shift_i) | wrapped;
  end else begin : g_whole
    wire unused = ^size_i;

    always_ff @(posedge clk_i) data_o <= down({high, low_i}, shift_i);
  end

endmodule

`default_nettype wire
