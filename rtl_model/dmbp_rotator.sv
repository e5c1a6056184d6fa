// SPDX-License-Identifier: MIT OR Apache-2.0
// One cycle later, output lane k holds input lane (k + shift) mod LANES.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

// Mapped on its own, two of its stages fit one 6-input lookup table.
(* keep_hierarchy *)
module dmbp_rotator #(
    parameter integer LANES      = 47,
    parameter integer WIDTH      = 8,   // of one lane
    parameter integer SHIFT_BITS = 6
) (
    input  wire                    clk_i,    // the clock
    input  wire  [SHIFT_BITS-1:0]  shift_i,  // how far to turn
    input  wire  [LANES*WIDTH-1:0] data_i,   // lane 0 lowest
    output logic [LANES*WIDTH-1:0] data_o    // the turned word
);

  localparam integer BITS = LANES * WIDTH;

  // Each bit of the shift turns the word by a fixed amount, which works for any number of lanes.
  function automatic [BITS-1:0] rotate(input [BITS-1:0] data, input [SHIFT_BITS-1:0] shift);
    integer i;
    begin
      rotate = data;
      for (i = 0; i != SHIFT_BITS; i = i + 1) begin
        if (shift[i]) rotate = (rotate >> (WIDTH << i)) | (rotate << (BITS - (WIDTH << i)));
      end
    end
  endfunction

  always_ff @(posedge clk_i) data_o <= rotate(data_i, shift_i);

endmodule

`default_nettype wire
