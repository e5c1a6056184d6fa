// SPDX-License-Identifier: MIT OR Apache-2.0
// One check of the current layer, from its rotated sum to the change in its reply. R and W number the stages of a
// read and of a write in which a signal is valid.
//
// DMBP stores each message, and a check as {parity, min2, min1}. Min-sum and rescue store only a message's sign, and a
// check as {index, parity, min2, min1} with both magnitudes already scaled.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_lane (
    input  wire                                  clk_i,              // the clock
    input  wire  [dmbp_pkg::EDGE_BITS-1:0]       q_stored_i,         // R2, the old message
    input  wire  [dmbp_pkg::CHECK_BITS-1:0]      check_stored_i,     // R2, the old check
    input  wire  [dmbp_pkg::POSITION_BITS-1:0]   position_r2_i,      // R2, which edge of the check this is
    input  wire                                  none_r2_i,          // R2, there is no old reply: in the first pass, or at a missing edge
    output wire  signed [dmbp_pkg::MSG_BITS-1:0] minus_r_o,          // R3, the old reply negated
    input  wire                                  first_r4_i,         // R4, the read is of the first pass
    input  wire                                  second_phase_r4_i,  // R4, the read is of rescue's second phase
    input  wire  signed [dmbp_pkg::SUM_BITS-1:0] s_i,                // R4, the sum
    input  wire  signed [dmbp_pkg::MSG_BITS-1:0] first_q_i,          // R4, the message that DMBP starts from
    output logic signed [dmbp_pkg::T_BITS-1:0]   t_o,                // R5, s - r
    input  wire                                  valid_r6_i,         // R6 holds a read
    input  wire                                  opens_r6_i,         // R6, it is its layer's first
    input  wire                                  closes_r6_i,        // R6, it is its layer's last
    input  wire  [dmbp_pkg::POSITION_BITS-1:0]   position_r6_i,      // R6, which edge of the check this is
    output wire  [dmbp_pkg::MSG_BITS-1:0]        q_o,                // R6, the new message as a sign and a magnitude
    input  wire                                  second_phase_r7_i,  // with check_o, its phase
    output wire  [dmbp_pkg::CHECK_BITS-1:0]      check_o,            // from R7 of a layer's last read, the new check
    input  wire  [dmbp_pkg::EDGE_BITS-1:0]       q_kept_i,           // W2, the new message again
    input  wire  [dmbp_pkg::CHECK_BITS-1:0]      check_kept_i,       // W2, the new check again
    input  wire  [dmbp_pkg::POSITION_BITS-1:0]   position_w2_i,      // W2, which edge of the check this is
    input  wire                                  none_w2_i,          // W2, the edge is missing, so there is no new reply
    input  wire  signed [dmbp_pkg::MSG_BITS-1:0] minus_r_kept_i,     // W3, minus_r_o again; not with one rotator
    output logic signed [dmbp_pkg::MSG_BITS:0]   delta_o             // W4, r_new - r; with one rotator W5, r_new
);

  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS;
  localparam integer POSITION_BITS = dmbp_pkg::POSITION_BITS;
  localparam integer T_BITS = dmbp_pkg::T_BITS;
  localparam logic IS_RESCUE = dmbp_pkg::DECODER == dmbp_pkg::RESCUE;

  wire signed [MSG_BITS-1:0] r_new;
  wire [MSG_BITS-2:0] found_min1, found_min2;
  wire [POSITION_BITS-1:0] found_index;
  wire found_parity;

  // Keeping the old reply negated makes all of its uses plain additions.
  dmbp_reply #(.NEGATED(1'b1)) u_old_reply (
      .clk_i, .check_i(check_stored_i), .q_i(q_stored_i), .position_i(position_r2_i), .none_i(none_r2_i), .r_o(minus_r_o)
  );

  // With the phi rule, what is found is the magnitudes of the replies already.
  if (dmbp_pkg::PHI) begin : g_phi
    wire unused = closes_r6_i;

    dmbp_phi_check #(
        .MSG_BITS(MSG_BITS), .POSITION_BITS(POSITION_BITS), .PHI_P(dmbp_pkg::PHI_P), .PHI_Q(dmbp_pkg::PHI_Q),
        .PHI_P_ENTRIES(dmbp_pkg::PHI_P_ENTRIES), .PHI_Q_ENTRIES(dmbp_pkg::PHI_Q_ENTRIES)
    ) u_check (
        .clk_i,
        .valid_i       (valid_r6_i),
        .first_i       (opens_r6_i),
        .q_i           (q_o),
        .position_i    (position_r6_i),
        .second_phase_i(IS_RESCUE && second_phase_r7_i),
        .others_o      (found_min1),
        .weakest_o     (found_min2),
        .index_o       (found_index),
        .parity_o      (found_parity)
    );
  end else begin : g_minima
    dmbp_check #(.MSG_BITS(MSG_BITS), .POSITION_BITS(POSITION_BITS), .HOLDS(!dmbp_pkg::QUEUED)) u_check (
        .clk_i,
        .valid_i   (valid_r6_i),
        .first_i   (opens_r6_i),
        .last_i    (closes_r6_i),
        .q_i       (q_o),
        .position_i(position_r6_i),
        .min1_o    (found_min1),
        .min2_o    (found_min2),
        .index_o   (found_index),
        .parity_o  (found_parity)
    );
  end

  dmbp_reply u_new_reply (
      .clk_i, .check_i(check_kept_i), .q_i(q_kept_i), .position_i(position_w2_i),
      .none_i(dmbp_pkg::HAS_GAP && none_w2_i), .r_o(r_new)
  );

  // For waveforms alone: the new message in two's complement, the new check's fields, and DMBP's q - r.
  /* verilator lint_off UNUSEDSIGNAL */
  wire signed [MSG_BITS-1:0] q_new = q_o[MSG_BITS-1] ? MSG_BITS'(1 << (MSG_BITS - 1)) - q_o : q_o;
  wire [MSG_BITS-2:0] min1 = check_kept_i[0+:MSG_BITS-1];
  wire [MSG_BITS-2:0] min2 = check_kept_i[MSG_BITS-1+:MSG_BITS-1];
  wire parity = check_kept_i[2*MSG_BITS-2];
  wire signed [MSG_BITS:0] d;
  /* verilator lint_on UNUSEDSIGNAL */

  if (dmbp_pkg::DECODER == dmbp_pkg::DMBP) begin : g_dmbp
    wire unused = ^{found_index, second_phase_r4_i, second_phase_r7_i};
    logic [MSG_BITS-1:0] q_r3;
    logic signed [MSG_BITS:0] d_r4;

    // Adding the inverted magnitude and the sign subtracts the magnitude.
    wire [MSG_BITS:0] magnitude = (MSG_BITS + 1)'(q_r3[MSG_BITS-2:0]);
    wire [MSG_BITS:0] inverted = q_r3[MSG_BITS-1] ? ~magnitude : magnitude;
    wire [MSG_BITS:0] d_r3 = (MSG_BITS + 1)'(minus_r_o) + inverted + (MSG_BITS + 1)'(q_r3[MSG_BITS-1]);

    always_ff @(posedge clk_i) begin
      q_r3 <= q_stored_i;
      d_r4 <= d_r3;
    end

    assign d = first_r4_i ? (MSG_BITS + 1)'(first_q_i) : d_r4;

    dmbp_message #(
        .MSG_BITS(MSG_BITS), .SUM_BITS(dmbp_pkg::SUM_BITS), .ROUNDING(dmbp_pkg::ROUNDING),
        .Z_FRAC(dmbp_pkg::Z_FRAC), .Z_PLUS(dmbp_pkg::Z_PLUS), .Z_MINUS(dmbp_pkg::Z_MINUS)
    ) u_message (
        .clk_i, .s_i, .d_i(d), .q_o
    );

    assign check_o = {found_parity, found_min2, found_min1};

    if (dmbp_pkg::ONE_ROTATOR) begin : g_t
      logic signed [MSG_BITS-1:0] minus_r_r4;

      always_ff @(posedge clk_i) begin
        minus_r_r4 <= minus_r_o;
        t_o        <= T_BITS'(s_i) + T_BITS'(minus_r_r4);
      end
    end else begin : g_no_t
      assign t_o = 'x;
    end
  end else begin : g_min_sum
    wire unused = ^{first_r4_i, first_q_i};
    logic signed [MSG_BITS-1:0] minus_r_r4;
    wire [2*MSG_BITS-3:0] found = {found_min2, found_min1};
    wire [2*MSG_BITS-3:0] scaled;

    always_ff @(posedge clk_i) minus_r_r4 <= minus_r_o;

    assign d = 'x;

    dmbp_min_sum_message #(
        .MSG_BITS(MSG_BITS), .SUM_BITS(dmbp_pkg::SUM_BITS), .ROUNDING(dmbp_pkg::ROUNDING),
        .Z_FRAC(dmbp_pkg::Z_FRAC), .Z_PLUS(dmbp_pkg::Z_PLUS), .Z_MINUS(dmbp_pkg::Z_MINUS)
    ) u_message (
        .clk_i, .s_i, .t_o, .q_o, .minus_r_i(minus_r_r4), .second_phase_i(IS_RESCUE && second_phase_r4_i)
    );

    for (genvar m = 0; m < 2; m = m + 1) begin : g_minimum
      dmbp_scale #(
          .MSG_BITS(MSG_BITS), .ROUNDING(dmbp_pkg::ROUNDING), .OFFSET(dmbp_pkg::OFFSET),
          .FACTOR_FRAC(dmbp_pkg::FACTOR_FRAC), .FACTOR_PLUS(dmbp_pkg::FACTOR_PLUS), .FACTOR_MINUS(dmbp_pkg::FACTOR_MINUS)
      ) u_scale (
          .minimum_i     (found[m*(MSG_BITS-1)+:MSG_BITS-1]),
          .second_phase_i(IS_RESCUE && second_phase_r7_i),
          .magnitude_o   (scaled[m*(MSG_BITS-1)+:MSG_BITS-1])
      );
    end

    // With the escape `bias`, a check that holds replies at half strength in the second phase.
    wire holds = !found_parity && found_min1 != '0;
    wire halves = dmbp_pkg::BIAS && second_phase_r7_i && holds;
    wire [2*MSG_BITS-3:0] halved = {found_min2 >> 1, found_min1 >> 1};

    assign check_o = {found_index, found_parity, halves ? halved : scaled};
  end

  if (dmbp_pkg::ONE_ROTATOR) begin : g_reply
    // The old reply has been taken from the kept sum already.
    wire unused = ^minus_r_kept_i;
    assign delta_o = {r_new[MSG_BITS-1], r_new};
  end else begin : g_difference
    always_ff @(posedge clk_i) delta_o <= (MSG_BITS + 1)'(r_new) + (MSG_BITS + 1)'(minus_r_kept_i);
  end

endmodule

`default_nettype wire
