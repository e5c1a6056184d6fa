// SPDX-License-Identifier: MIT OR Apache-2.0
// Walks through the steps of a code, pass after pass. With COUNTS_TURNS it goes through each layer's steps once for
// each of the code's turns, and the datapath takes each turn for a layer.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_walker
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                 clk_i,        // the clock
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_shape_t                         shape_i,      // the code; it must hold from start_i on
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire                                 start_i,      // go to the first step
    input  wire                                 next_i,       // go to the next step
    output dmbp_step_t                          step_o,       // the step
    output dmbp_key_t                           key_o,        // what gives its shift and its word
    output logic [dmbp_pkg::CIRCULANT_BITS-1:0] number_o,     // its number within the pass
    output logic [dmbp_pkg::CIRCULANT_BITS-1:0] first_o,      // the number of its turn's first step
    output logic [dmbp_pkg::LAYER_BITS-1:0]     layer_o,      // its turn's number within the pass
    output logic                                opens_o,      // it is its turn's first
    output wire                                 last_turn_o,  // its turn is its layer's last
    output wire                                 final_o,      // its turn is the pass's last
    output wire                                 gap_o         // its circulant lacks an edge in this turn
);

  localparam logic COUNTS_TURNS = dmbp_pkg::COUNTS_TURNS;

  // Where the step and its shift are in their tables, and where the first ones of its layer are.
  logic [dmbp_pkg::STEP_BITS-1:0] address_q, layer_address;
  logic [dmbp_pkg::SHIFT_ADDR_BITS-1:0] shift_address_q, layer_shift_address;
  logic [dmbp_pkg::TURN_BITS-1:0] turn;
  logic [dmbp_pkg::STEP_LAYER_BITS-1:0] layers_done;

  wire advance = start_i || next_i;
  wire restart = start_i || (step_o.closes_reads && final_o);
  wire repeats = step_o.closes_reads && !last_turn_o;
  wire [dmbp_pkg::STEP_BITS-1:0] address_d = restart ? shape_i.first_step : repeats ? layer_address : address_q + 1'b1;
  wire [dmbp_pkg::SHIFT_ADDR_BITS-1:0] shift_address_d =
      restart ? shape_i.first_shift : repeats ? layer_shift_address : shift_address_q + 1'b1;
  wire [dmbp_pkg::CIRCULANT_BITS-1:0] number_d = restart ? '0 : number_o + 1'b1;

  assign key_o.address   = shift_address_q;
  assign key_o.size      = shape_i.size;
  assign key_o.column    = step_o.column;
  assign key_o.turn      = COUNTS_TURNS ? turn : '0;
  assign key_o.last_turn = shape_i.last_turn;

  assign last_turn_o = !COUNTS_TURNS || turn == shape_i.last_turn;
  assign final_o     = last_turn_o && (COUNTS_TURNS ? layers_done : dmbp_pkg::STEP_LAYER_BITS'(layer_o)) == shape_i.last_layer;
  assign gap_o       = dmbp_pkg::HAS_GAP && step_o.gap && key_o.turn == dmbp_pkg::TURN_BITS'(dmbp_pkg::GAP_TURN);

  dmbp_steps u_steps (.clk_i, .read_i(advance), .address_i(address_d), .word_o(step_o));

  always_ff @(posedge clk_i) begin
    if (advance) begin
      address_q       <= address_d;
      shift_address_q <= shift_address_d;
      number_o        <= number_d;
      opens_o         <= restart || step_o.closes_reads;
      if (restart || step_o.closes_reads) begin
        layer_address       <= address_d;
        layer_shift_address <= shift_address_d;
        first_o             <= number_d;
        layer_o             <= restart ? '0 : layer_o + 1'b1;
        turn                <= restart || last_turn_o ? '0 : turn + 1'b1;
        layers_done         <= restart ? '0 : layers_done + dmbp_pkg::STEP_LAYER_BITS'(last_turn_o);
      end
    end
  end

endmodule

`default_nettype wire
