// SPDX-License-Identifier: MIT OR Apache-2.0
// One check node with the phi rule. It takes its messages one at a time. In the cycle after the last, and only then, it
// gives the two magnitudes of its replies, which message was the weakest, and their parity.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_phi_check #(
    parameter integer                      MSG_BITS      = 6,
    parameter integer                      POSITION_BITS = 1,
    parameter integer                      PHI_P_ENTRIES = 1,
    parameter integer                      PHI_Q_ENTRIES = 1,
    parameter logic [16*PHI_P_ENTRIES-1:0] PHI_P         = 16'd1,  // the tables, as dmbp_lookup takes them
    parameter logic [16*PHI_Q_ENTRIES-1:0] PHI_Q         = 16'd31
) (
    input  wire                      clk_i,           // the clock
    input  wire                      valid_i,         // q_i is a message
    input  wire                      first_i,         // it is the check's first
    input  wire  [MSG_BITS-1:0]      q_i,             // sign and magnitude
    input  wire  [POSITION_BITS-1:0] position_i,      // which message it is
    input  wire                      second_phase_i,  // with the outputs: give the plain minima
    output wire  [MSG_BITS-2:0]      others_o,        // the magnitude of every other reply
    output wire  [MSG_BITS-2:0]      weakest_o,       // the magnitude of the reply to the weakest message
    output wire  [POSITION_BITS-1:0] index_o,         // the position of the first message that was the weakest
    output wire                      parity_o         // an odd number were negative
);

  localparam integer BITS = MSG_BITS - 1;
  // These bits hold every term, and every sum for which Q is above 0. A sum has one more, which stays set once it is.
  localparam integer ABOVE_TERMS = 32'(PHI_P[15:0]) + 1;
  localparam integer TERM_BITS = $clog2(ABOVE_TERMS > PHI_Q_ENTRIES ? ABOVE_TERMS : PHI_Q_ENTRIES);

  wire [BITS-1:0] min1, min2;
  wire [TERM_BITS-1:0] term;

  dmbp_check #(.MSG_BITS(MSG_BITS), .POSITION_BITS(POSITION_BITS), .HOLDS(1'b0)) u_minima (
      .clk_i, .valid_i, .first_i, .last_i(1'b0), .q_i, .position_i, .min1_o(min1), .min2_o(min2), .index_o, .parity_o
  );
  dmbp_lookup #(.INDEX_BITS(BITS), .VALUE_BITS(TERM_BITS), .ENTRIES(PHI_P_ENTRIES), .TABLE(PHI_P)) u_p (
      .index_i(q_i[BITS-1:0]), .value_o(term)
  );

  function automatic [TERM_BITS:0] plus(input [TERM_BITS:0] sum, input [TERM_BITS-1:0] more);
    plus = {1'b0, sum[TERM_BITS-1:0]} + {1'b0, more} | {sum[TERM_BITS], TERM_BITS'(0)};
  endfunction

  // The terms of all messages so far, and of all but the weakest. Behind a new weakest one, the rest is all before it.
  logic [TERM_BITS:0] all, rest;

  always_ff @(posedge clk_i) begin
    if (valid_i) begin
      all  <= first_i ? {1'b0, term} : plus(all, term);
      rest <= first_i ? '0 : q_i[BITS-1:0] < min1 ? all : plus(rest, term);
    end
  end

  wire [BITS-1:0] limit_all, limit_rest;

  dmbp_lookup #(.INDEX_BITS(TERM_BITS + 1), .VALUE_BITS(BITS), .ENTRIES(PHI_Q_ENTRIES), .TABLE(PHI_Q)) u_q_all (
      .index_i(all), .value_o(limit_all)
  );
  dmbp_lookup #(.INDEX_BITS(TERM_BITS + 1), .VALUE_BITS(BITS), .ENTRIES(PHI_Q_ENTRIES), .TABLE(PHI_Q)) u_q_rest (
      .index_i(rest), .value_o(limit_rest)
  );

  // On a tie every edge is treated as the weakest, so the order of the reads cannot matter.
  wire [BITS-1:0] limit_others = min1 == min2 ? limit_rest : limit_all;

  assign others_o  = !second_phase_i && limit_others < min1 ? limit_others : min1;
  assign weakest_o = !second_phase_i && limit_rest < min2 ? limit_rest : min2;

endmodule

`default_nettype wire
