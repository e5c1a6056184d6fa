// SPDX-License-Identifier: MIT OR Apache-2.0
// Walks through the steps of a code, pass after pass.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_walker
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                  clk_i,           // the clock
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_shape_t                          shape_i,         // the code; it must hold from start_i on
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire                                  start_i,         // go to the first step
    input  wire                                  next_i,          // go to the next step
    output dmbp_step_t                           step_o,          // the step
    output logic [dmbp_pkg::CIRCULANT_BITS-1:0]  number_o,        // its number within the pass
    output logic [dmbp_pkg::LAYER_BITS-1:0]      layer_o,         // its layer
    output logic                                 opens_o,         // it is its layer's first
    output wire                                  last_layer_o,    // its layer is the pass's last
    output logic [dmbp_pkg::SHIFT_ADDR_BITS-1:0] shift_address_o  // where its shift is
);

  dmbp_step_t step_d;
  logic [dmbp_pkg::STEP_BITS-1:0] address_q;

  wire restart = start_i || (step_o.closes_reads && last_layer_o);
  wire [dmbp_pkg::STEP_BITS-1:0] address_d = restart ? shape_i.first_step : address_q + 1'b1;

  assign last_layer_o = layer_o == shape_i.last_layer;

  dmbp_steps u_steps (.address_i(address_d), .word_o(step_d));

  always_ff @(posedge clk_i) begin
    if (start_i || next_i) begin
      address_q       <= address_d;
      step_o          <= step_d;
      number_o        <= restart ? '0 : number_o + 1'b1;
      layer_o         <= restart ? '0 : layer_o + dmbp_pkg::LAYER_BITS'(step_o.closes_reads);
      opens_o         <= restart || step_o.closes_reads;
      shift_address_o <= restart ? shape_i.first_shift : shift_address_o + 1'b1;
    end
  end

endmodule

`default_nettype wire
