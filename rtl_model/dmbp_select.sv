// SPDX-License-Identifier: MIT OR Apache-2.0
// One of several values, by its number. Each bit of the number halves what is left to choose from.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_select #(
    parameter integer WIDTH       = 1,
    parameter integer COUNT       = 2,
    parameter integer NUMBER_BITS = COUNT < 2 ? 1 : $clog2(COUNT)  // do not set
) (
    input  wire [COUNT*WIDTH-1:0] values_i,  // the first lowest
    input  wire [NUMBER_BITS-1:0] number_i,  // below COUNT; ignored if that is 1
    output wire [WIDTH-1:0]       value_o    // in the same cycle
);

  function automatic [WIDTH-1:0] selected(input [COUNT*WIDTH-1:0] values, input [NUMBER_BITS-1:0] number);
    integer i;
    logic [COUNT*WIDTH-1:0] rest;
    begin
      rest = values;
      for (i = $clog2(COUNT) - 1; i >= 0; i = i - 1) begin
        if (number[i]) rest = rest >> (WIDTH << i);
      end
      selected = rest[WIDTH-1:0];
    end
  endfunction

  assign value_o = selected(values_i, number_i);

endmodule

`default_nettype wire
