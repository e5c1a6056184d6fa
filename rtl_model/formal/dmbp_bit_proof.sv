// SPDX-License-Identifier: MIT OR Apache-2.0
// dmbp_bit against its plain description: the first values of a frame, and the saturating adder.
`default_nettype none

module dmbp_bit_proof (
    input wire                                  clk_i,
    input wire signed [dmbp_pkg::LLR_BITS-1:0]  input_i,
    input wire                                  erased_i, valid_i, known_w5_i, again_i,
    input wire signed [dmbp_pkg::KEPT_BITS-1:0] s_kept_i,
    input wire signed [dmbp_pkg::MSG_BITS:0]    delta_i
);

  `include "dmbp_plain.svh"

  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS, MSG_BITS = dmbp_pkg::MSG_BITS, SUM_BITS = dmbp_pkg::SUM_BITS;

  wire [LLR_BITS-1:0] loaded;
  wire signed [MSG_BITS-1:0] first_q_o;
  wire signed [SUM_BITS-1:0] first_s_o, s_new_o;

  dmbp_bit u_bit (
      .clk_i, .input_i, .erased_i, .first_q_o, .first_s_o, .s_kept_i, .valid_i, .known_w5_i, .again_i,
      .delta_i, .s_new_o, .loaded_o(loaded), .l_stored_i(loaded), .s_i(first_s_o)
  );

  integer l, first_q, first_s, s, s_new;
  logic checked = 1'b0;

  // With one rotator the adder is given s - r and r_new, and is only as wide as those need.
  wire fits = abs(s_kept_i) <= largest(SUM_BITS) + largest(MSG_BITS) && abs(delta_i) <= largest(MSG_BITS);

  always @* begin
    l = LLR_BITS > 1 ? saturate(input_i, LLR_BITS) : input_i[0] ? -1 : 1;
    if (dmbp_pkg::HAS_INPUT_TABLE) l = $signed(16'(dmbp_pkg::INPUT_TABLE >> 16 * $unsigned(input_i)));
    l = dmbp_pkg::SENT_ONLY && erased_i ? 0 : l << dmbp_pkg::INPUT_SHIFT;
    first_q = saturate(l, MSG_BITS);
    first_s = saturate(l, SUM_BITS);
    s = dmbp_pkg::SEVERAL_DIAGONALS && again_i ? s_new_o : s_kept_i;

    bit_first: assert (first_q_o == first_q && first_s_o == first_s);
    if (checked) bit_sum: assert (s_new_o == s_new);
  end

  always @(posedge clk_i) begin
    checked <= fits || !dmbp_pkg::ONE_ROTATOR;
    if (!valid_i) s_new <= s_new_o;
    else if (dmbp_pkg::KNOWN_BITS && known_w5_i) s_new <= largest(SUM_BITS);
    else s_new <= saturate(s + delta_i, SUM_BITS);
  end

endmodule

`default_nettype wire
