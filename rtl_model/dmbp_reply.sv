// The min-sum reply of a check to the edge that sent it q.
`default_nettype none

module dmbp_reply #(
    parameter integer MSG_BITS = 6
) (
    input  wire [MSG_BITS-1:0] q_i,       // sign and magnitude
    input  wire [MSG_BITS-2:0] min1_i,
    input  wire [MSG_BITS-2:0] min2_i,
    input  wire                parity_i,
    output wire [MSG_BITS-1:0] r_o        // two's complement
);

  wire [MSG_BITS-1:0] magnitude = {1'b0, q_i[MSG_BITS-2:0] == min1_i ? min2_i : min1_i};
  wire negative = parity_i ^ q_i[MSG_BITS-1];

  assign r_o = (magnitude ^ {MSG_BITS{negative}}) + MSG_BITS'(negative);

endmodule

`default_nettype wire
