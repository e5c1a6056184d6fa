// SPDX-License-Identifier: MIT OR Apache-2.0
// Looks up the code that a frame asks for. A code, a number of layers or a number of fillers that the core does not
// have gives the shape of code 0, marked as not known.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_shape
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire  [7:0]                     code_i,     // the code's number
    input  wire  [7:0]                     layers_i,   // how many of its layers, or 0 for all
    input  wire  [15:0]                    fillers_i,  // how many of its information bits are known
    output wire  [dmbp_pkg::DATA_BITS-1:0] data_o,     // how many are not
    output dmbp_shape_t                    shape_o     // in the same cycle
);

  localparam integer BLOCK_BITS = dmbp_pkg::BLOCK_BITS;
  localparam integer TURN_BITS = dmbp_pkg::TURN_BITS;

  dmbp_shape_t whole, first;
  wire [7:0] least, most;
  wire [dmbp_pkg::DATA_BITS-1:0] information;
  wire [dmbp_pkg::DATA_BITS+15:0] unused_limits;

  dmbp_code_table u_asked (.address_i(code_i), .word_o({least, most, information, whole}));
  dmbp_code_table u_first (.address_i(8'd0), .word_o({unused_limits, first}));

  // Each layer that is left out takes the last block column with it.
  wire [7:0] cut = layers_i == '0 ? '0 : most - layers_i;
  wire fits = layers_i == '0 || (layers_i >= least && layers_i <= most);
  wire has_data = !dmbp_pkg::FRAME_FILLERS || fillers_i < 16'(information);
  dmbp_shape_t asked, unknown;

  assign asked.known             = 1'b1;
  assign asked.size              = dmbp_pkg::SEVERAL_SIZES ? whole.size : first.size;
  assign asked.last_turn         = dmbp_pkg::SEVERAL_FOLDS ? whole.last_turn : TURN_BITS'(dmbp_pkg::FOLD - 1);
  assign asked.last_layer        = whole.last_layer - dmbp_pkg::STEP_LAYER_BITS'(cut);
  assign asked.last_part         = whole.last_part;
  assign asked.first_in          = whole.first_in;
  assign asked.last_in           = whole.last_in - BLOCK_BITS'(cut);
  assign asked.last_out          = dmbp_pkg::INFORMATION_ONLY ? whole.last_out : whole.last_out - BLOCK_BITS'(cut);
  assign asked.first_interleaved = whole.first_interleaved;
  assign asked.first_parity      = whole.first_parity;
  assign asked.span              = whole.span;
  assign asked.first_step        = whole.first_step;
  assign asked.first_shift       = whole.first_shift;

  // Where the cut is wider than the fields, the layers that fit keep its upper bits at 0.
  wire unused = ^cut;

  // `known` is the top bit.
  assign unknown = first << 1 >> 1;
  assign shape_o = whole.known && fits && has_data ? asked : unknown;
  assign data_o  = information - dmbp_pkg::DATA_BITS'(fillers_i);

endmodule

`default_nettype wire
