// One check node. It takes its messages one at a time, and from the cycle after the last holds their two smallest
// magnitudes and their parity, while it already takes the messages of the next layer.
`default_nettype none

module dmbp_check #(
    parameter integer MSG_BITS = 6
) (
    input  wire                 clk_i,
    input  wire                 valid_i,
    input  wire                 first_i,
    input  wire                 last_i,
    input  wire  [MSG_BITS-1:0] q_i,      // sign and magnitude
    output logic [MSG_BITS-2:0] min1_o,
    output logic [MSG_BITS-2:0] min2_o,
    output logic                parity_o
);

  logic [MSG_BITS-2:0] min1_q, min2_q;
  logic parity_q;

  wire [MSG_BITS-2:0] magnitude = q_i[MSG_BITS-2:0];
  wire smallest = first_i || magnitude < min1_q;
  wire [MSG_BITS-2:0] min1_d = smallest ? magnitude : min1_q;
  wire [MSG_BITS-2:0] min2_d = first_i ? '1 : smallest ? min1_q : magnitude < min2_q ? magnitude : min2_q;
  wire parity_d = (parity_q && !first_i) ^ q_i[MSG_BITS-1];

  always_ff @(posedge clk_i) begin
    if (valid_i) {min1_q, min2_q, parity_q} <= {min1_d, min2_d, parity_d};
    if (valid_i && last_i) {min1_o, min2_o, parity_o} <= {min1_d, min2_d, parity_d};
  end

endmodule

`default_nettype wire
