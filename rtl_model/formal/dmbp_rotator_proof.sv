// SPDX-License-Identifier: MIT OR Apache-2.0
// The core's rotator, which is dmbp_rotator if its codes have one size, and dmbp_turn, against their plain descriptions.
`default_nettype none

module dmbp_rotator_proof #(
    parameter integer WIDTH = dmbp_pkg::SUM_BITS  // of one lane
) (
    input wire                             clk_i,
    input wire [dmbp_pkg::SIZE_BITS-1:0]   size_i,
    input wire [dmbp_pkg::SHIFT_BITS-1:0]  shift_i, stored_i,
    input wire [dmbp_pkg::LANES*WIDTH-1:0] data_i,
    input wire [dmbp_pkg::SHIFT_BITS-1:0]  lane_i  // the lane that is looked at
);

  localparam integer LANES = dmbp_pkg::LANES;

  wire [dmbp_pkg::SIZE_BITS-1:0] size = dmbp_pkg::SEVERAL_SIZES ? size_i : LANES;
  wire [LANES*WIDTH-1:0] data_o;
  wire [dmbp_pkg::SHIFT_BITS-1:0] turn_o;

  dmbp_sized_rotator #(.WIDTH(WIDTH)) u_rotator (.clk_i, .size_i(size), .shift_i, .data_i, .data_o);
  dmbp_turn u_turn (.size_i(size), .stored_i, .wanted_i(shift_i), .turn_o);

  // (a + b) mod size, for a sum below twice the size.
  function automatic [31:0] add(input [31:0] a, input [31:0] b);
    add = a + b < size ? a + b : a + b - size;
  endfunction

  function automatic [WIDTH-1:0] lane_of(input [LANES*WIDTH-1:0] word, input [31:0] which);
    integer k;
    begin
      lane_of = '0;
      for (k = 0; k < LANES; k = k + 1) if (k == which) lane_of = word[k*WIDTH+:WIDTH];
    end
  endfunction

  logic checked = 1'b0;
  logic [dmbp_pkg::SHIFT_BITS-1:0] lane;
  logic [WIDTH-1:0] value;

  always @(posedge clk_i) begin
    checked <= size <= LANES && shift_i <= size;
    lane    <= lane_i;
    value   <= lane_i < size ? lane_of(data_i, add(lane_i, shift_i)) : '0;
  end

  always @* begin
    if (checked) rotator_lane: assert (lane_of(data_o, lane) == value);
    if (size <= LANES && stored_i < size && shift_i < size) rotator_turn: assert (turn_o < size && add(stored_i, turn_o) == shift_i);
  end

endmodule

`default_nettype wire
