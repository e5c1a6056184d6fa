// One check of the current layer, from its rotated sum to the change in its reply. R and W number the stages of a
// read and of a write in which a signal is valid.
`default_nettype none

module dmbp_lane (
    input  wire                                  clk_i,
    input  wire         [dmbp_pkg::MSG_BITS-1:0] q_stored_i,      // R1, sign and magnitude
    input  wire       [2*dmbp_pkg::MSG_BITS-2:0] check_stored_i,  // R1, {parity, min2, min1}
    input  wire                                  first_r2_i,      // the read is of the first pass
    output logic signed [dmbp_pkg::MSG_BITS-1:0] minus_r_o,       // R3, the old reply negated
    input  wire                                  first_r4_i,
    input  wire  signed [dmbp_pkg::SUM_BITS-1:0] s_i,             // R4
    input  wire  signed [dmbp_pkg::MSG_BITS-1:0] first_q_i,       // R4
    input  wire                                  valid_r6_i,
    input  wire                                  opens_r6_i,
    input  wire                                  closes_r6_i,
    output wire         [dmbp_pkg::MSG_BITS-1:0] q_o,             // R6, sign and magnitude
    output wire       [2*dmbp_pkg::MSG_BITS-2:0] check_o,         // from R7 of a layer's last read
    input  wire         [dmbp_pkg::MSG_BITS-1:0] q_kept_i,        // W1
    input  wire         [dmbp_pkg::MSG_BITS-1:0] minus_r_kept_i,  // W2
    output logic signed [  dmbp_pkg::MSG_BITS:0] delta_o          // W4, the new reply less the old
);

  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS;

  logic [MSG_BITS-1:0] q_r2, q_r3, q_w2;
  logic [MSG_BITS-2:0] old_min1, old_min2;
  logic old_parity;
  logic signed [MSG_BITS:0] d_r4;
  logic signed [MSG_BITS-1:0] r_new, minus_r_w3;
  wire [MSG_BITS-1:0] minus_r_d, r_new_d;
  wire [MSG_BITS-2:0] min1, min2;
  wire parity;

  // Keeping the old reply negated makes both of its uses plain additions.
  dmbp_reply #(.MSG_BITS(MSG_BITS)) u_old_reply (
      .q_i     (q_r2),
      .min1_i  (old_min1),
      .min2_i  (old_min2),
      .parity_i(!old_parity),
      .r_o     (minus_r_d)
  );

  wire q_negative = q_r3[MSG_BITS-1];
  wire [MSG_BITS:0] q_folded = {2'b00, q_r3[MSG_BITS-2:0]} ^ {(MSG_BITS + 1) {q_negative}};

  always_ff @(posedge clk_i) begin
    {q_r2, old_parity, old_min2, old_min1} <= {q_stored_i, check_stored_i};
    q_r3      <= q_r2;
    minus_r_o <= first_r2_i ? '0 : minus_r_d;
    d_r4      <= {minus_r_o[MSG_BITS-1], minus_r_o} + q_folded + (MSG_BITS + 1)'(q_negative);
  end

  wire signed [MSG_BITS:0] d = first_r4_i ? {first_q_i[MSG_BITS-1], first_q_i} : d_r4;

  dmbp_message #(
      .MSG_BITS(MSG_BITS),
      .SUM_BITS(dmbp_pkg::SUM_BITS),
      .Z_FRAC  (dmbp_pkg::Z_FRAC),
      .Z_PLUS  (dmbp_pkg::Z_PLUS),
      .Z_MINUS (dmbp_pkg::Z_MINUS),
      .ROUNDING(dmbp_pkg::ROUNDING)
  ) u_message (
      .clk_i(clk_i),
      .s_i  (s_i),
      .d_i  (d),
      .q_o  (q_o)
  );

  // The new message in two's complement, for waveforms alone.
  /* verilator lint_off UNUSEDSIGNAL */
  wire signed [MSG_BITS-1:0] q_new = q_o[MSG_BITS-1] ? -{1'b0, q_o[MSG_BITS-2:0]} : q_o;
  /* verilator lint_on UNUSEDSIGNAL */

  dmbp_check #(.MSG_BITS(MSG_BITS)) u_check (
      .clk_i   (clk_i),
      .valid_i (valid_r6_i),
      .first_i (opens_r6_i),
      .last_i  (closes_r6_i),
      .q_i     (q_o),
      .min1_o  (min1),
      .min2_o  (min2),
      .parity_o(parity)
  );

  assign check_o = {parity, min2, min1};

  dmbp_reply #(.MSG_BITS(MSG_BITS)) u_new_reply (
      .q_i     (q_w2),
      .min1_i  (min1),
      .min2_i  (min2),
      .parity_i(parity),
      .r_o     (r_new_d)
  );

  always_ff @(posedge clk_i) begin
    q_w2       <= q_kept_i;
    r_new      <= r_new_d;
    minus_r_w3 <= minus_r_kept_i;
    delta_o    <= {r_new[MSG_BITS-1], r_new} + {minus_r_w3[MSG_BITS-1], minus_r_w3};
  end

endmodule

`default_nettype wire
