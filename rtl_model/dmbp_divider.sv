// SPDX-License-Identifier: MIT OR Apache-2.0
// Finds a frame's first filler among the words of sums, while the frame loads. Bit (column * size + lane) * turns + turn
// takes two long divisions of DATA_BITS cycles each, or only one if no code is folded.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_divider
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                            clk_i,     // the clock
    input  wire                            start_i,   // a frame begins
    input  wire  [dmbp_pkg::DATA_BITS-1:0] bit_i,     // the number of its first filler
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_shape_t                    shape_i,   // its code, from the next cycle on
    /* verilator lint_on UNUSEDSIGNAL */
    output wire                            busy_o,    // it falls one cycle after the result is there
    output dmbp_fillers_t                  fillers_o  // the result
);

  localparam integer DATA_BITS = dmbp_pkg::DATA_BITS;
  localparam integer TURN_BITS = dmbp_pkg::TURN_BITS;
  localparam integer REST_BITS = dmbp_pkg::SIZE_BITS > TURN_BITS ? dmbp_pkg::SIZE_BITS : TURN_BITS + 1;
  localparam logic FOLDED = dmbp_pkg::FOLD > 1;
  localparam integer CYCLES = (FOLDED ? 2 : 1) * DATA_BITS + 1;
  localparam integer COUNT_BITS = $clog2(CYCLES + 1);
  localparam logic [COUNT_BITS-1:0] LAST_BY_TURNS = COUNT_BITS'(FOLDED ? DATA_BITS + 2 : 0);

  // The dividend leaves `quotient` at the top as the quotient enters at the bottom.
  logic [DATA_BITS-1:0] quotient;
  logic [REST_BITS-1:0] rest;
  logic [TURN_BITS-1:0] turn;
  logic [COUNT_BITS-1:0] cycles_left;

  wire by_turns = FOLDED && cycles_left >= LAST_BY_TURNS;
  wire [REST_BITS-1:0] divisor = by_turns ? REST_BITS'(shape_i.last_turn) + 1'b1 : REST_BITS'(shape_i.size);
  wire [REST_BITS:0] tried = {rest, quotient[DATA_BITS-1]};
  wire fits = tried >= {1'b0, divisor};
  wire [REST_BITS-1:0] rest_d = fits ? REST_BITS'(tried) - divisor : REST_BITS'(tried);

  assign busy_o           = cycles_left != '0;
  assign fillers_o.column = dmbp_pkg::BLOCK_BITS'(quotient);
  assign fillers_o.lane   = dmbp_pkg::SIZE_BITS'(rest);
  assign fillers_o.turn   = FOLDED ? turn : '0;

  always_ff @(posedge clk_i) if (by_turns) turn <= TURN_BITS'(rest_d);

  always_ff @(posedge clk_i) begin
    if (start_i) begin
      quotient    <= bit_i;
      rest        <= '0;
      cycles_left <= COUNT_BITS'(CYCLES);
    end else begin
      if (busy_o) cycles_left <= cycles_left - 1'b1;
      if (cycles_left > COUNT_BITS'(1)) begin
        quotient <= DATA_BITS'({quotient, fits});
        rest     <= cycles_left == LAST_BY_TURNS ? '0 : rest_d;
      end
    end
  end

endmodule

`default_nettype wire
