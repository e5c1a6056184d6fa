// SPDX-License-Identifier: MIT OR Apache-2.0
// One cycle later, output lane k holds input lane (k + shift) mod size, for a shift from 0 to size. Lanes from size up
// are 0. Where every code uses all lanes, this is dmbp_rotator.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

// Mapped on its own, two of its stages fit one 6-input lookup table.
(* keep_hierarchy *)
module dmbp_sized_rotator #(
    parameter integer WIDTH = 8  // of one lane
) (
    input  wire                              clk_i,    // the clock
    input  wire  [dmbp_pkg::SIZE_BITS-1:0]   size_i,   // the lanes in use
    input  wire  [dmbp_pkg::SHIFT_BITS-1:0]  shift_i,  // how far to turn
    input  wire  [dmbp_pkg::LANES*WIDTH-1:0] data_i,   // lane 0 lowest
    output logic [dmbp_pkg::LANES*WIDTH-1:0] data_o    // the turned word
);

  localparam integer BITS = dmbp_pkg::LANES * WIDTH;
  localparam integer SIZE_BITS = dmbp_pkg::SIZE_BITS;

  function automatic [BITS-1:0] down(input [BITS-1:0] data, input [SIZE_BITS-1:0] lanes);
    integer i;
    begin
      down = data;
      for (i = SIZE_BITS - 1; i >= 0; i = i - 1) begin
        if (lanes[i]) down = down >> (WIDTH << i);
      end
    end
  endfunction

  function automatic [BITS-1:0] up(input [BITS-1:0] data, input [SIZE_BITS-1:0] lanes);
    integer i;
    begin
      up = data;
      for (i = SIZE_BITS - 1; i >= 0; i = i - 1) begin
        if (lanes[i]) up = up << (WIDTH << i);
      end
    end
  endfunction

  if (dmbp_pkg::SEVERAL_SIZES) begin : g_network
    // The lowest size - shift lanes come down from above, and the others wrap around from below.
    localparam logic [BITS-1:0] NONE = 0;
    wire [SIZE_BITS-1:0] shift = SIZE_BITS'(shift_i);
    wire [SIZE_BITS-1:0] rest = size_i - shift;
    wire [BITS-1:0] below_rest = ~up(~NONE, rest);
    wire [BITS-1:0] below_size = ~up(~NONE, size_i);

    always_ff @(posedge clk_i) data_o <= down(data_i, shift) & below_rest | up(data_i, rest) & below_size;
  end else begin : g_whole
    wire unused = ^size_i;

    dmbp_rotator #(.LANES(dmbp_pkg::LANES), .WIDTH(WIDTH), .SHIFT_BITS(dmbp_pkg::SHIFT_BITS)) u_rotator (
        .clk_i, .shift_i, .data_i, .data_o
    );
  end

endmodule

`default_nettype wire
