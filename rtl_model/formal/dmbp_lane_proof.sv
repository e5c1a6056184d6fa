// SPDX-License-Identifier: MIT OR Apache-2.0
// dmbp_lane against its plain description. A name that ends in a stage holds the value that the lane must have there.
`default_nettype none

module dmbp_lane_proof (
    input wire                                 clk_i,
    input wire [dmbp_pkg::EDGE_BITS-1:0]       q_stored_i, q_kept_i,
    input wire [dmbp_pkg::CHECK_BITS-1:0]      check_stored_i, check_kept_i,
    input wire [dmbp_pkg::POSITION_BITS-1:0]   position_r2_i, position_r6_i, position_w2_i,
    input wire                                 none_r2_i, first_r4_i, second_phase_r4_i, second_phase_r7_i,
    input wire                                 valid_r6_i, opens_r6_i, closes_r6_i,
    input wire signed [dmbp_pkg::SUM_BITS-1:0] s_i,
    input wire signed [dmbp_pkg::MSG_BITS-1:0] first_q_i, minus_r_kept_i
);

  `include "dmbp_plain.svh"

  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS, M = MSG_BITS - 1;  // M is the width of a magnitude
  localparam integer Z = dmbp_pkg::Z_PLUS - dmbp_pkg::Z_MINUS, Z_FRAC = dmbp_pkg::Z_FRAC;
  localparam integer FACTOR = dmbp_pkg::FACTOR_PLUS - dmbp_pkg::FACTOR_MINUS;
  localparam logic IS_DMBP = dmbp_pkg::DECODER == dmbp_pkg::DMBP, IS_RESCUE = dmbp_pkg::DECODER == dmbp_pkg::RESCUE;

  wire signed [MSG_BITS-1:0] minus_r_o;
  wire signed [dmbp_pkg::T_BITS-1:0] t_o;
  wire [MSG_BITS-1:0] q_o;
  wire [dmbp_pkg::CHECK_BITS-1:0] check_o;
  wire signed [MSG_BITS:0] delta_o;

  dmbp_lane u_lane (.none_w2_i(1'b0), .*);

  // A check is {index, parity, min2, min1}, and DMBP's has no index.
  function automatic integer reply(input [dmbp_pkg::CHECK_BITS-1:0] check, input [dmbp_pkg::EDGE_BITS-1:0] q,
                                   input [dmbp_pkg::POSITION_BITS-1:0] position);
    logic is_smallest;
    begin
      is_smallest = IS_DMBP ? M'(q) == check[0+:M] : position == check >> 2 * M + 1;
      reply = is_smallest ? check[M+:M] : check[0+:M];
      if (check[2*M] != q[dmbp_pkg::EDGE_BITS-1]) reply = -reply;
    end
  endfunction

  function automatic integer message(input integer s, input integer r, input integer q);
    if (IS_DMBP) message = round(2 * Z * s + ((first_r4_i ? first_q_i : q - r) << Z_FRAC), Z_FRAC + 1);
    else if (!IS_RESCUE || !second_phase_r4_i) message = s - r;
    else if (s < 0) message = -round(2 * Z * -s, Z_FRAC) - r;
    else message = round(2 * Z * s, Z_FRAC) - r;
  endfunction

  function automatic [M-1:0] corrected(input integer minimum);
    if (IS_DMBP || (IS_RESCUE && second_phase_r7_i)) corrected = minimum;
    else corrected = max(round(FACTOR * minimum, dmbp_pkg::FACTOR_FRAC) - dmbp_pkg::OFFSET, 0);
  endfunction

  function automatic integer term(input integer m);
    term = m < dmbp_pkg::PHI_P_ENTRIES ? 16'(dmbp_pkg::PHI_P >> 16 * m) : 0;
  endfunction

  function automatic [M-1:0] limited(input integer minimum, input integer sum);
    limited = sum < dmbp_pkg::PHI_Q_ENTRIES ? min(minimum, 16'(dmbp_pkg::PHI_Q >> 16 * sum)) : 0;
  endfunction

  // The pipeline is full after four cycles.
  logic [3:0] filled = '0;
  logic signed [MSG_BITS-1:0] r_r3, r_r4, q_r3, q_r4, q_new_r5, q_new_r6, r_new_w3;
  integer t_r5, delta_w4;

  always @(posedge clk_i) begin
    filled   <= {filled, 1'b1};
    r_r3     <= none_r2_i ? 0 : reply(check_stored_i, q_stored_i, position_r2_i);
    q_r3     <= q_stored_i[dmbp_pkg::EDGE_BITS-1] ? -(q_stored_i & largest(MSG_BITS)) : q_stored_i;
    r_r4     <= r_r3;
    q_r4     <= q_r3;
    t_r5     <= s_i - r_r4;
    q_new_r5 <= saturate(message(s_i, r_r4, q_r4), MSG_BITS);
    q_new_r6 <= q_new_r5;
    r_new_w3 <= reply(check_kept_i, q_kept_i, position_w2_i);
    delta_w4 <= r_new_w3 + minus_r_kept_i;
  end

  always @* begin
    if (filled[3]) begin
      lane_old_reply: assert (minus_r_o == -r_r3);
      lane_message: assert (q_o == {q_new_r6 < 0, M'(abs(q_new_r6))});
      if (dmbp_pkg::ONE_ROTATOR) lane_new_reply: assert (t_o == t_r5 && delta_o == r_new_w3);
      else lane_delta: assert (delta_o == delta_w4);
    end
  end

  // The check of the messages since the layer opened. The fixed sequencer's lane holds it until the next layer closes,
  // unless it has the phi rule.
  logic opened = 1'b0, closed = 1'b0;
  logic [M-1:0] min1_q, min2_q, min1_d, min2_d, min1, min2;
  logic [dmbp_pkg::POSITION_BITS-1:0] index_q, index_d, index;
  logic parity_q, parity_d, parity;
  logic [7:0] rest_q, rest_d;
  logic [M-1:0] others, weakest;
  wire [M-1:0] magnitude = q_o[M-1:0];

  always @* begin
    min1_d   = opens_r6_i ? magnitude : min(min1_q, magnitude);
    min2_d   = opens_r6_i ? largest(MSG_BITS) : min(min2_q, max(min1_q, magnitude));
    index_d  = opens_r6_i || magnitude < min1_q ? position_r6_i : index_q;
    parity_d = q_o[M] ^ (parity_q && !opens_r6_i);
    rest_d   = opens_r6_i ? 0 : min(rest_q + term(max(min1_q, magnitude)), 255);
    weakest  = corrected(min2);
    others   = corrected(min1);
    if (dmbp_pkg::PHI && !(IS_RESCUE && second_phase_r7_i)) begin
      weakest = limited(min2, rest_q);
      others  = min1 == min2 ? weakest : limited(min1, rest_q + term(min1));
    end
    if (dmbp_pkg::BIAS && second_phase_r7_i && !parity && min1 > 0) begin
      weakest = min2 / 2;
      others  = min1 / 2;
    end
    if (closed) check_all: assert (check_o == dmbp_pkg::CHECK_BITS'({index, parity, weakest, others}));
  end

  always @(posedge clk_i) begin
    if (dmbp_pkg::QUEUED || dmbp_pkg::PHI) closed <= 1'b0;
    if (valid_r6_i) begin
      opened <= opened || opens_r6_i;
      {rest_q, index_q, parity_q, min2_q, min1_q} <= {rest_d, index_d, parity_d, min2_d, min1_d};
    end
    if (valid_r6_i && closes_r6_i) begin
      closed <= opened || opens_r6_i;
      {index, parity, min2, min1} <= {index_d, parity_d, min2_d, min1_d};
    end
  end

endmodule

`default_nettype wire
