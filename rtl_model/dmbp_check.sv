// SPDX-License-Identifier: MIT OR Apache-2.0
// One check node. It takes its messages one at a time, and in the cycle after the last gives their two smallest
// magnitudes, which of them was the smallest, and their parity.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_check #(
    parameter integer MSG_BITS      = 6,
    parameter integer POSITION_BITS = 1,
    parameter logic   HOLDS         = 1'b1  // the outputs stay until the next check's last message
) (
    input  wire                      clk_i,       // the clock
    input  wire                      valid_i,     // q_i is a message
    input  wire                      first_i,     // it is the check's first
    input  wire                      last_i,      // it is the check's last
    input  wire  [MSG_BITS-1:0]      q_i,         // sign and magnitude
    input  wire  [POSITION_BITS-1:0] position_i,  // which message it is; DMBP does not need this
    output logic [MSG_BITS-2:0]      min1_o,      // the smallest magnitude
    output logic [MSG_BITS-2:0]      min2_o,      // the second smallest
    output logic [POSITION_BITS-1:0] index_o,     // the position of the first message that had min1_o
    output logic                     parity_o     // an odd number were negative
);

  logic [MSG_BITS-2:0] min1_q, min2_q;
  logic [POSITION_BITS-1:0] index_q;
  logic parity_q;

  wire [MSG_BITS-2:0] magnitude = q_i[MSG_BITS-2:0];
  wire smallest = first_i || magnitude < min1_q;
  wire below_min2 = magnitude < min2_q;
  wire parity_d = (parity_q && !first_i) ^ q_i[MSG_BITS-1];

  always_ff @(posedge clk_i) begin
    if (valid_i) begin
      if (smallest) begin
        min1_q  <= magnitude;
        min2_q  <= first_i ? '1 : min1_q;
        index_q <= position_i;
      end else if (below_min2) begin
        min2_q <= magnitude;
      end
      parity_q <= parity_d;
    end
  end

  if (HOLDS) begin : g_held
    wire closes = valid_i && last_i;

    always_ff @(posedge clk_i) begin
      if (closes) begin
        min1_o   <= smallest ? magnitude : min1_q;
        min2_o   <= first_i ? '1 : smallest ? min1_q : below_min2 ? magnitude : min2_q;
        index_o  <= smallest ? position_i : index_q;
        parity_o <= parity_d;
      end
    end
  end else begin : g_passing
    wire unused = last_i;
    assign min1_o   = min1_q;
    assign min2_o   = min2_q;
    assign index_o  = index_q;
    assign parity_o = parity_q;
  end

endmodule

`default_nettype wire
