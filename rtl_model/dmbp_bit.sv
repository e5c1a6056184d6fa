// SPDX-License-Identifier: MIT OR Apache-2.0
// One place of a word of sums: the sum on its way to the checks, and the new sum on its way back.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_bit (
    input  wire                                   clk_i,       // the clock
    input  wire  [dmbp_pkg::LLR_BITS-1:0]         input_i,     // an input as it comes in
    output wire  [dmbp_pkg::LLR_BITS-1:0]         loaded_o,    // the input as it is stored
    input  wire                                   erased_i,    // R2, the input is 0, whatever is stored
    input  wire  [dmbp_pkg::LLR_BITS-1:0]         l_stored_i,  // R2, the stored input
    output wire  [dmbp_pkg::MSG_BITS-1:0]         first_q_o,   // R2, the message that DMBP starts from
    output wire  [dmbp_pkg::SUM_BITS-1:0]         first_s_o,   // R2, the sum that a frame starts from, unless the bit is known
    input  wire  [dmbp_pkg::SUM_BITS-1:0]         s_i,         // R3, the sum, for waveforms alone
    input  wire  signed [dmbp_pkg::KEPT_BITS-1:0] s_kept_i,    // W5, s_i again, or with one rotator s - r
    input  wire                                   valid_i,     // W5 holds a write
    input  wire                                   known_w5_i,  // W5, the bit is known to be 0
    input  wire                                   again_i,     // W5, add to the previous result instead
    input  wire  signed [dmbp_pkg::MSG_BITS:0]    delta_i,     // W5, what to add
    output logic signed [dmbp_pkg::SUM_BITS-1:0]  s_new_o      // W6, the new sum
);

  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS;
  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer KEPT_BITS = dmbp_pkg::KEPT_BITS;
  localparam integer VALUE_BITS = dmbp_pkg::VALUE_BITS;
  localparam integer L_BITS = VALUE_BITS + dmbp_pkg::INPUT_SHIFT;
  localparam integer TOTAL_BITS = (SUM_BITS > MSG_BITS ? SUM_BITS : MSG_BITS + 1) + 1;
  localparam logic [SUM_BITS-1:0] LIMIT = SUM_BITS'((1 << (SUM_BITS - 1)) - 1);
  localparam logic signed [TOTAL_BITS-1:0] HIGHEST = TOTAL_BITS'(LIMIT);

  wire [VALUE_BITS-1:0] value;
  /* verilator lint_off UNUSEDSIGNAL */
  wire signed [SUM_BITS-1:0] s_o = s_i;
  /* verilator lint_on UNUSEDSIGNAL */

  if (dmbp_pkg::HAS_INPUT_TABLE) begin : g_table
    // The word is stored, since it is the narrower of the two.
    assign loaded_o = input_i;

    dmbp_lookup #(
        .INDEX_BITS(LLR_BITS), .VALUE_BITS(VALUE_BITS), .ENTRIES(dmbp_pkg::INPUT_TABLE_ENTRIES), .TABLE(dmbp_pkg::INPUT_TABLE)
    ) u_value (
        .index_i(l_stored_i), .value_o(value)
    );
  end else if (LLR_BITS == 1) begin : g_sign_only
    assign loaded_o = input_i;
    assign value    = {l_stored_i, 1'b1};
  end else begin : g_number
    // The most negative code differs from the lower limit in its lowest bit alone.
    assign loaded_o = input_i | LLR_BITS'(input_i == LLR_BITS'(1 << (LLR_BITS - 1)));
    assign value    = l_stored_i;
  end

  wire [L_BITS-1:0] l = dmbp_pkg::SENT_ONLY && erased_i ? '0 : L_BITS'(value) << dmbp_pkg::INPUT_SHIFT;

  // The input is symmetric already, so a word of its own width takes it as it is.
  if (MSG_BITS == L_BITS) begin : g_same_q
    assign first_q_o = l;
  end else begin : g_first_q
    dmbp_saturate #(.IN_BITS(L_BITS), .OUT_BITS(MSG_BITS)) u_first_q (.value_i(l), .value_o(first_q_o));
  end

  dmbp_saturate #(.IN_BITS(L_BITS), .OUT_BITS(SUM_BITS)) u_first_s (.value_i(l), .value_o(first_s_o));

  wire signed [KEPT_BITS-1:0] s_old;

  if (dmbp_pkg::SEVERAL_DIAGONALS) begin : g_diagonals
    assign s_old = again_i ? KEPT_BITS'(s_new_o) : s_kept_i;
  end else begin : g_one_diagonal
    wire unused = again_i;
    assign s_old = s_kept_i;
  end

  wire signed [TOTAL_BITS-1:0] total = TOTAL_BITS'(s_old) + TOTAL_BITS'(delta_i);
  wire known = dmbp_pkg::KNOWN_BITS && known_w5_i;
  wire [SUM_BITS-1:0] s_new_d = known || total > HIGHEST ? LIMIT : total < -HIGHEST ? -LIMIT : total[SUM_BITS-1:0];

  always_ff @(posedge clk_i) begin
    if (valid_i) s_new_o <= s_new_d;
  end

endmodule

`default_nettype wire
