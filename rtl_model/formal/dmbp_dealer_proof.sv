// SPDX-License-Identifier: MIT OR Apache-2.0
// The dealer puts every input of a group of block columns into its own word and lane. The solver chooses the code, the
// group, one input to watch, and the pauses between the beats.
`default_nettype none

module dmbp_dealer_proof (
    input wire                                         clk_i, offer_i,
    input wire [dmbp_pkg::BEAT*dmbp_pkg::LLR_BITS-1:0] data_i,
    input wire [7:0]                                   code_i,
    input wire [dmbp_pkg::BLOCK_BITS-1:0]              column_i,
    input wire [5:0]                                   watch_i
);

  localparam integer BEAT = dmbp_pkg::BEAT;
  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS;

  logic powered = 1'b0, has_come, is_stored;
  logic [7:0] code;
  logic [dmbp_pkg::BLOCK_BITS-1:0] chosen;
  logic [5:0] watched, beats;
  logic [LLR_BITS-1:0] value;
  dmbp_shape_t shape;
  wire busy, write;
  wire [dmbp_pkg::COLUMN_BITS-1:0] word;
  wire [dmbp_pkg::LANES*LLR_BITS-1:0] data;

  dmbp_shape u_shape (.code_i(code), .layers_i(8'd0), .fillers_i(16'd0), .shape_o(shape));

  // Input j of `count` interleaved columns is in place j / count of column j % count.
  wire [5:0] first = chosen < shape.first_interleaved ? chosen : shape.first_interleaved;
  wire [5:0] count = chosen < shape.first_interleaved ? 1 : shape.last_in + 1 - first;
  wire [5:0] turns = shape.last_turn + 1;
  wire [5:0] place = watched / count;
  wire [5:0] its_word = (first + watched % count) * turns + place % turns;
  wire [5:0] its_lane = place / turns;
  wire [5:0] parts = shape.last_part + 1;
  wire ends = beats + 1 == count * parts;
  wire take = powered && offer_i && !has_come;

  dmbp_dealer u_dealer (
      .clk_i, .rst_i(!powered), .busy_o(busy), .take_i(take), .ends_group_i(ends), .last_i(1'b0),
      .column_i(dmbp_pkg::BLOCK_BITS'(first + beats / parts)), .data_i, .shape_i(shape), .write_o(write), .column_o(word), .data_o(data)
  );

  always @(posedge clk_i) begin
    powered <= 1'b1;
    if (take) beats <= beats + 1;
    if (take && ends) has_come <= 1'b1;
    if (take && beats == watched / BEAT) value <= data_i[watched%BEAT*LLR_BITS+:LLR_BITS];
    if (write && word == its_word) is_stored <= 1'b1;
    if (!powered) {code, chosen, watched, beats, has_come, is_stored} <= {code_i, column_i, watch_i, 8'd0};
  end

  always @* begin
    if (powered && its_lane < shape.size) begin
      if (write && word == its_word) dealer_value: assert (data[its_lane*LLR_BITS+:LLR_BITS] == value);
      if (has_come && !busy) dealer_done: assert (is_stored);
    end
  end

endmodule

`default_nettype wire
