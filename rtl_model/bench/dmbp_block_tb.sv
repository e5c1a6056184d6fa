// SPDX-License-Identifier: MIT OR Apache-2.0
// Plays block.hex through one block, a line each cycle. A line is {checked, expected outputs, inputs}, and its outputs
// are compared LATENCY cycles later. block.svh names the block and gives the sizes.
`default_nettype none

module dmbp_block_tb (
`ifdef VERILATOR
    input wire clk
`endif
);

`ifndef VERILATOR
  logic clk = 1'b0;
  always #5 clk = !clk;
`endif

  `include "block.svh"
  `include "dmbp_tb_support.svh"

  localparam integer LINE_BITS = 1 + OUTPUT_BITS + INPUT_BITS;

  logic [LINE_BITS+3:0] lines[0:LINES-1];
  logic [INPUT_BITS-1:0] inputs = '0;
  wire [OUTPUT_BITS-1:0] outputs;
  integer cycle = 0, checked = 0, line;

  // `DMBP_BLOCK is the module's name, with its parameters if it is ours.
`ifdef DMBP_MESSAGE
  `DMBP_BLOCK dut (.clk_i(clk), .s_i(inputs[SUM_BITS-1:0]), .d_i(inputs[SUM_BITS+:MSG_BITS+1]), .q_o(outputs));
  `define DMBP_SHOW "s %0d, d %0d: expected q %0s%0d, got %0s%0d", $signed(lines[line][SUM_BITS-1:0]), $signed(lines[line][SUM_BITS+:MSG_BITS+1]), \
      lines[line][LINE_BITS-2] ? "-" : "+", lines[line][INPUT_BITS+:MSG_BITS-1], outputs[MSG_BITS-1] ? "-" : "+", outputs[MSG_BITS-2:0]
`elsif DMBP_MIN_SUM_MESSAGE
  `DMBP_BLOCK dut (
      .clk_i(clk), .s_i(inputs[SUM_BITS-1:0]), .minus_r_i(inputs[SUM_BITS+:MSG_BITS]), .second_phase_i(inputs[INPUT_BITS-1]), .q_o(outputs)
  );
  `define DMBP_SHOW "s %0d, -r %0d, phase %0d: expected q %0s%0d, got %0s%0d", $signed(lines[line][SUM_BITS-1:0]), \
      $signed(lines[line][SUM_BITS+:MSG_BITS]), lines[line][INPUT_BITS-1] ? 2 : 1, \
      lines[line][LINE_BITS-2] ? "-" : "+", lines[line][INPUT_BITS+:MSG_BITS-1], outputs[MSG_BITS-1] ? "-" : "+", outputs[MSG_BITS-2:0]
`elsif DMBP_SCALE
  `DMBP_BLOCK dut (.minimum_i(inputs[MSG_BITS-2:0]), .second_phase_i(inputs[MSG_BITS-1]), .magnitude_o(outputs));
  `define DMBP_SHOW "minimum %0d, phase %0d: expected %0d, got %0d", lines[line][MSG_BITS-2:0], lines[line][MSG_BITS-1] ? 2 : 1, \
      lines[line][INPUT_BITS+:OUTPUT_BITS], outputs
`elsif DMBP_PHI_CHECK
  // A line has the phase beside the message, and the block takes it a cycle later.
  logic second_phase = 1'b0;
  always @(posedge clk) second_phase <= inputs[MSG_BITS];

  `DMBP_BLOCK dut (
      .clk_i(clk), .q_i(inputs[MSG_BITS-1:0]), .second_phase_i(second_phase), .first_i(inputs[MSG_BITS+1]), .valid_i(inputs[MSG_BITS+2]),
      .position_i(inputs[INPUT_BITS-1-:POSITION_BITS]), .index_o(outputs[OUTPUT_BITS-1-:POSITION_BITS]),
      .others_o(outputs[MSG_BITS-2:0]), .weakest_o(outputs[MSG_BITS-1+:MSG_BITS-1]), .parity_o(outputs[2*MSG_BITS-2])
  );
  `define DMBP_SHOW "the check that ends there: expected others %0d, weakest %0d, parity %0d, index %0d, got %0d, %0d, %0d, %0d", \
      lines[line][INPUT_BITS+:MSG_BITS-1], lines[line][INPUT_BITS+MSG_BITS-1+:MSG_BITS-1], lines[line][INPUT_BITS+2*MSG_BITS-2], \
      lines[line][LINE_BITS-2-:POSITION_BITS], \
      outputs[MSG_BITS-2:0], outputs[MSG_BITS-1+:MSG_BITS-1], outputs[2*MSG_BITS-2], outputs[OUTPUT_BITS-1-:POSITION_BITS]
`elsif DMBP_INDEXED_CHECK
  `DMBP_BLOCK dut (
      .clk_i(clk), .q_i(inputs[MSG_BITS-1:0]), .last_i(inputs[MSG_BITS]), .first_i(inputs[MSG_BITS+1]), .valid_i(inputs[MSG_BITS+2]),
      .position_i(inputs[INPUT_BITS-1-:POSITION_BITS]), .index_o(outputs[OUTPUT_BITS-1-:POSITION_BITS]),
      .min1_o(outputs[MSG_BITS-2:0]), .min2_o(outputs[MSG_BITS-1+:MSG_BITS-1]), .parity_o(outputs[2*MSG_BITS-2])
  );
  `define DMBP_SHOW "the check that ends there: expected min1 %0d, min2 %0d, parity %0d, index %0d, got %0d, %0d, %0d, %0d", \
      lines[line][INPUT_BITS+:MSG_BITS-1], lines[line][INPUT_BITS+MSG_BITS-1+:MSG_BITS-1], lines[line][INPUT_BITS+2*MSG_BITS-2], \
      lines[line][LINE_BITS-2-:POSITION_BITS], \
      outputs[MSG_BITS-2:0], outputs[MSG_BITS-1+:MSG_BITS-1], outputs[2*MSG_BITS-2], outputs[OUTPUT_BITS-1-:POSITION_BITS]
`elsif DMBP_CHECK
  `DMBP_BLOCK dut (
      .clk_i(clk), .q_i(inputs[MSG_BITS-1:0]), .last_i(inputs[MSG_BITS]), .first_i(inputs[MSG_BITS+1]), .valid_i(inputs[MSG_BITS+2]),
      .min1_o(outputs[MSG_BITS-2:0]), .min2_o(outputs[MSG_BITS-1+:MSG_BITS-1]), .parity_o(outputs[OUTPUT_BITS-1])
  );
  `define DMBP_SHOW "the check that ends there: expected min1 %0d, min2 %0d, parity %0d, got %0d, %0d, %0d", \
      lines[line][INPUT_BITS+:MSG_BITS-1], lines[line][INPUT_BITS+MSG_BITS-1+:MSG_BITS-1], lines[line][LINE_BITS-2], \
      outputs[MSG_BITS-2:0], outputs[MSG_BITS-1+:MSG_BITS-1], outputs[OUTPUT_BITS-1]
`else
  `DMBP_BLOCK dut (.clk_i(clk), .data_i(inputs[OUTPUT_BITS-1:0]), .shift_i(inputs[INPUT_BITS-1:OUTPUT_BITS]), .data_o(outputs));
  `define DMBP_SHOW "shift %0d: lane %0d is wrong", lines[line][INPUT_BITS-1:OUTPUT_BITS], wrong_lane(lines[line][INPUT_BITS+:OUTPUT_BITS])

  function automatic integer wrong_lane(input [OUTPUT_BITS-1:0] wanted);
    wrong_lane = 0;
    for (integer lane = LANES - 1; lane >= 0; lane = lane - 1)
      if (wanted[lane*SUM_BITS+:SUM_BITS] !== outputs[lane*SUM_BITS+:SUM_BITS]) wrong_lane = lane;
  endfunction
`endif

  initial `DMBP_LOAD("block.hex", lines, LINES, LINE_BITS)

  always @(posedge clk) begin
    line = cycle - 1 - LATENCY;
    if (line >= 0 && lines[line][LINE_BITS-1]) begin
      checked = checked + 1;
      if (outputs !== lines[line][INPUT_BITS+:OUTPUT_BITS]) begin
        if (!failed) $write("dmbp_tb: FAIL: line %0d of block.hex, ", line + 1);
        `DMBP_FAIL((`DMBP_SHOW))
      end
    end
    if (line == LINES - 1) begin
      if (checked == 0) `DMBP_FAIL(("dmbp_tb: FAIL: nothing was checked"))
      if (!failed) $display("dmbp_tb: PASS: %0d cases", checked);
      $finish;
    end
    inputs <= lines[cycle%LINES][INPUT_BITS-1:0];
    cycle = cycle + 1;
  end

endmodule

`default_nettype wire
