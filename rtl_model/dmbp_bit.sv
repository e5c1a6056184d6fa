// One bit of the current block column: its sum on the way to the checks, and its new sum on the way back.
`default_nettype none

module dmbp_bit (
    input  wire                                  clk_i,
    input  wire         [dmbp_pkg::LLR_BITS-1:0] input_i,
    output wire         [dmbp_pkg::LLR_BITS-1:0] loaded_o,      // the input as it is stored
    input  wire                                  from_input_i,  // R2, the frame has not written this sum yet
    input  wire         [dmbp_pkg::LLR_BITS-1:0] l_stored_i,    // R2
    input  wire         [dmbp_pkg::SUM_BITS-1:0] s_stored_i,    // R2
    output logic signed [dmbp_pkg::MSG_BITS-1:0] first_q_o,     // R3
    output logic signed [dmbp_pkg::SUM_BITS-1:0] s_o,           // R3
    input  wire         [dmbp_pkg::SUM_BITS-1:0] s_kept_i,      // W4
    input  wire                                  valid_i,       // W5
    input  wire                                  again_i,       // W5, add to the previous result instead
    input  wire  signed [  dmbp_pkg::MSG_BITS:0] delta_i,       // W5
    output logic signed [dmbp_pkg::SUM_BITS-1:0] s_new_o        // W6
);

  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS;
  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer TOTAL_BITS = (SUM_BITS > MSG_BITS ? SUM_BITS : MSG_BITS + 1) + 1;

  wire [MSG_BITS-1:0] first_q;
  wire [SUM_BITS-1:0] first_s, s_new_d;
  logic signed [SUM_BITS-1:0] s_w5;

  dmbp_saturate #(.IN_BITS(LLR_BITS), .OUT_BITS(LLR_BITS)) u_input (.value_i(input_i), .value_o(loaded_o));

  // A stored input is symmetric already, so a word of its own width takes it as it is.
  if (MSG_BITS == LLR_BITS) begin : g_same_q
    assign first_q = l_stored_i;
  end else begin : g_first_q
    dmbp_saturate #(.IN_BITS(LLR_BITS), .OUT_BITS(MSG_BITS)) u_first_q (.value_i(l_stored_i), .value_o(first_q));
  end
  dmbp_saturate #(.IN_BITS(LLR_BITS), .OUT_BITS(SUM_BITS)) u_first_s (.value_i(l_stored_i), .value_o(first_s));

  wire signed [SUM_BITS-1:0] s_old = again_i ? s_new_o : s_w5;
  wire signed [TOTAL_BITS-1:0] total = TOTAL_BITS'(s_old) + TOTAL_BITS'(delta_i);

  dmbp_saturate #(.IN_BITS(TOTAL_BITS), .OUT_BITS(SUM_BITS)) u_sum (.value_i(total), .value_o(s_new_d));

  always_ff @(posedge clk_i) begin
    first_q_o <= first_q;
    s_o       <= from_input_i ? first_s : s_stored_i;
    s_w5      <= s_kept_i;
    if (valid_i) s_new_o <= s_new_d;
  end

endmodule

`default_nettype wire
