// SPDX-License-Identifier: MIT OR Apache-2.0
// The divider finds any first filler of any code, and dmbp_known marks the right lanes of a word at any shift.
`default_nettype none

module dmbp_fillers_proof (
    input wire                           clk_i,
    input wire [7:0]                     code_i,
    input wire [15:0]                    fillers_i,
    input wire [dmbp_pkg::SIZE_BITS-1:0] size_i, filled_i, shift_i, lane_i
);

  logic powered = 1'b0, expected, was_in_range;
  logic [dmbp_pkg::DATA_BITS-1:0] first;
  logic [dmbp_pkg::SIZE_BITS-1:0] lane;
  wire [dmbp_pkg::DATA_BITS-1:0] data;
  wire [dmbp_pkg::LANES-1:0] known;
  wire busy;
  dmbp_shape_t asked, shape;
  dmbp_fillers_t found;
  dmbp_write_t write;

  always @* begin
    write        = '0;
    write.size   = size_i;
    write.filled = filled_i;
    write.shift  = shift_i;
  end

  dmbp_shape u_shape (.code_i, .layers_i(8'd0), .fillers_i, .data_o(data), .shape_o(asked));
  dmbp_divider u_divider (.clk_i, .start_i(!powered), .bit_i(data), .shape_i(shape), .busy_o(busy), .fillers_o(found));
  dmbp_known u_known (.clk_i, .read_i('0), .coming_i(write), .write_i('0), .known_w5_o(known));

  always @(posedge clk_i) begin
    powered      <= 1'b1;
    lane         <= lane_i;
    was_in_range <= size_i <= dmbp_pkg::LANES && filled_i <= size_i && shift_i < size_i && lane_i < size_i;
    expected     <= (10'(lane_i) + shift_i) % size_i >= filled_i;
    if (!powered) {shape, first} <= {asked, data};
  end

  always @* begin
    if (powered && shape.known && !busy) begin
      fillers_found: assert (found.turn <= shape.last_turn && found.lane < shape.size &&
                             (16'(found.column) * shape.size + found.lane) * (16'(shape.last_turn) + 16'd1) + found.turn == first);
    end
    if (powered && was_in_range) fillers_marked: assert (known[lane] == expected);
  end

endmodule

`default_nettype wire
