// The memories, rotators and lanes, and the two pipelines that move a read and a write through them:
//
//   R0 address q and the check    R4 Z * s + d / 2             W0 address the kept q    W4 rotate back
//   R1 address l and s            R5 round and saturate        W1 address the kept r    W5 add and saturate
//   R2 old reply                  R6 store q, update check     W2 new reply             W6 store s
//   R3 rotate, d = q - r          R7 store the check           W3 delta
`default_nettype none

module dmbp_datapath (
    input  wire                                                           clk_i,
    input  wire                                                           flush_i,
    input  dmbp_read_t                                                    read_i,
    input  dmbp_write_t                                                   write_i,
    input  wire                                                           first_i,
    input  wire                                                           load_i,
    input  wire                  [             dmbp_pkg::COLUMN_BITS-1:0] load_column_i,
    input  wire                  [dmbp_pkg::LANES*dmbp_pkg::LLR_BITS-1:0] load_data_i,
    output wire                                                           input_free_o,
    input  wire                                                           unloading_i,
    input  wire                                                           unload_i,
    input  wire                  [             dmbp_pkg::COLUMN_BITS-1:0] unload_column_i,
    output wire                  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_stored_o,
    output dmbp_write_t                                                   written_o,   // W6
    output wire                  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_new_o,     // W6
    output logic                 [dmbp_pkg::LANES*dmbp_pkg::MSG_BITS-1:0] q_written_o  // W6, for the trace port alone
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS;
  localparam integer MSG_BITS = dmbp_pkg::MSG_BITS;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer CHECK_BITS = 2 * MSG_BITS - 1;
  localparam integer DELTA_BITS = MSG_BITS + 1;

  // Later stages need few of an operation's fields, and synthesis drops the rest.
  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_read_t r1, r2, r3, r4, r5, r6, r7;
  dmbp_write_t w1, w2, w3, w4, w5;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [4:1] first;

  always_ff @(posedge clk_i) begin
    {r1, r2, r3, r4, r5, r6, r7} <= {read_i, r1, r2, r3, r4, r5, r6};
    {w1, w2, w3, w4, w5, written_o} <= {write_i, w1, w2, w3, w4, w5};
    first <= {first[3:1], first_i};
    if (flush_i) begin
      {r1.valid, r2.valid, r3.valid, r4.valid, r5.valid, r6.valid, r7.valid} <= '0;
      {w1.valid, w2.valid, w3.valid, w4.valid, w5.valid, written_o.valid} <= '0;
    end
  end

  assign input_free_o = r1.valid && r1.ends_pass && first[1];

  wire [LANES*LLR_BITS-1:0] loaded, l_stored;
  wire [LANES*SUM_BITS-1:0] s, s_rotated, s_kept;
  wire [LANES*MSG_BITS-1:0] first_q, first_q_rotated, q, q_stored, q_kept, minus_r, minus_r_kept;
  wire [LANES*CHECK_BITS-1:0] check, check_stored;
  wire [LANES*DELTA_BITS-1:0] delta, delta_rotated;

  // The decoder's state.
  dmbp_ram #(.WIDTH(LANES * LLR_BITS), .DEPTH(dmbp_pkg::COLUMNS), .ADDR_BITS(dmbp_pkg::COLUMN_BITS)) u_l (
      .clk_i, .write_i(load_i), .write_addr_i(load_column_i), .write_data_i(loaded),
      .read_i(r1.valid), .read_addr_i(r1.column), .read_data_o(l_stored)
  );
  dmbp_ram #(.WIDTH(LANES * SUM_BITS), .DEPTH(dmbp_pkg::COLUMNS), .ADDR_BITS(dmbp_pkg::COLUMN_BITS)) u_s (
      .clk_i, .write_i(written_o.valid), .write_addr_i(written_o.column), .write_data_i(s_new_o),
      .read_i(unloading_i ? unload_i : r1.valid), .read_addr_i(unloading_i ? unload_column_i : r1.column),
      .read_data_o(s_stored_o)
  );
  dmbp_ram #(.WIDTH(LANES * MSG_BITS), .DEPTH(dmbp_pkg::CIRCULANTS), .ADDR_BITS(dmbp_pkg::CIRCULANT_BITS)) u_q (
      .clk_i, .write_i(r6.valid), .write_addr_i(r6.circulant), .write_data_i(q),
      .read_i(read_i.valid), .read_addr_i(read_i.circulant), .read_data_o(q_stored)
  );
  dmbp_ram #(.WIDTH(LANES * CHECK_BITS), .DEPTH(dmbp_pkg::LAYERS), .ADDR_BITS(dmbp_pkg::LAYER_BITS)) u_checks (
      .clk_i, .write_i(r7.valid && r7.closes), .write_addr_i(r7.layer), .write_data_i(check),
      .read_i(read_i.valid), .read_addr_i(read_i.layer), .read_data_o(check_stored)
  );

  // What a circulant's read keeps for its write.
  dmbp_ram #(.WIDTH(LANES * SUM_BITS), .DEPTH(dmbp_pkg::PLACES), .ADDR_BITS(dmbp_pkg::PLACE_BITS)) u_s_kept (
      .clk_i, .write_i(r3.valid), .write_addr_i(r3.place), .write_data_i(s),
      .read_i(w3.valid), .read_addr_i(w3.place), .read_data_o(s_kept)
  );
  dmbp_ram #(.WIDTH(LANES * MSG_BITS), .DEPTH(dmbp_pkg::PLACES), .ADDR_BITS(dmbp_pkg::PLACE_BITS)) u_r_kept (
      .clk_i, .write_i(r3.valid), .write_addr_i(r3.place), .write_data_i(minus_r),
      .read_i(w1.valid), .read_addr_i(w1.place), .read_data_o(minus_r_kept)
  );
  dmbp_ram #(.WIDTH(LANES * MSG_BITS), .DEPTH(dmbp_pkg::PLACES), .ADDR_BITS(dmbp_pkg::PLACE_BITS)) u_q_kept (
      .clk_i, .write_i(r6.valid), .write_addr_i(r6.place), .write_data_i(q),
      .read_i(write_i.valid), .read_addr_i(write_i.place), .read_data_o(q_kept)
  );

  dmbp_rotator #(.LANES(LANES), .WIDTH(SUM_BITS), .SHIFT_BITS(dmbp_pkg::SHIFT_BITS)) u_rotate_s (
      .clk_i, .shift_i(r3.shift), .data_i(s), .data_o(s_rotated)
  );
  dmbp_rotator #(.LANES(LANES), .WIDTH(MSG_BITS), .SHIFT_BITS(dmbp_pkg::SHIFT_BITS)) u_rotate_first_q (
      .clk_i, .shift_i(r3.shift), .data_i(first_q), .data_o(first_q_rotated)
  );
  dmbp_rotator #(.LANES(LANES), .WIDTH(DELTA_BITS), .SHIFT_BITS(dmbp_pkg::SHIFT_BITS)) u_rotate_delta (
      .clk_i, .shift_i(w4.shift), .data_i(delta), .data_o(delta_rotated)
  );

  for (genvar k = 0; k < LANES; k = k + 1) begin : g_lane
    dmbp_bit u_bit (
        .clk_i,
        .input_i     (load_data_i[k*LLR_BITS+:LLR_BITS]),
        .loaded_o    (loaded[k*LLR_BITS+:LLR_BITS]),
        .from_input_i(first[2] && r2.unwritten),
        .l_stored_i  (l_stored[k*LLR_BITS+:LLR_BITS]),
        .s_stored_i  (s_stored_o[k*SUM_BITS+:SUM_BITS]),
        .first_q_o   (first_q[k*MSG_BITS+:MSG_BITS]),
        .s_o         (s[k*SUM_BITS+:SUM_BITS]),
        .s_kept_i    (s_kept[k*SUM_BITS+:SUM_BITS]),
        .valid_i     (w5.valid),
        .again_i     (dmbp_pkg::SEVERAL_DIAGONALS && w5.again),
        .delta_i     (delta_rotated[k*DELTA_BITS+:DELTA_BITS]),
        .s_new_o     (s_new_o[k*SUM_BITS+:SUM_BITS])
    );
    dmbp_lane u_lane (
        .clk_i,
        .q_stored_i    (q_stored[k*MSG_BITS+:MSG_BITS]),
        .check_stored_i(check_stored[k*CHECK_BITS+:CHECK_BITS]),
        .first_r2_i    (first[2]),
        .minus_r_o     (minus_r[k*MSG_BITS+:MSG_BITS]),
        .first_r4_i    (first[4]),
        .s_i           (s_rotated[k*SUM_BITS+:SUM_BITS]),
        .first_q_i     (first_q_rotated[k*MSG_BITS+:MSG_BITS]),
        .valid_r6_i    (r6.valid),
        .opens_r6_i    (r6.opens),
        .closes_r6_i   (r6.closes),
        .q_o           (q[k*MSG_BITS+:MSG_BITS]),
        .check_o       (check[k*CHECK_BITS+:CHECK_BITS]),
        .q_kept_i      (q_kept[k*MSG_BITS+:MSG_BITS]),
        .minus_r_kept_i(minus_r_kept[k*MSG_BITS+:MSG_BITS]),
        .delta_o       (delta[k*DELTA_BITS+:DELTA_BITS])
    );
  end

  function automatic [LANES*MSG_BITS-1:0] twos_complement(input [LANES*MSG_BITS-1:0] word);
    integer k;
    begin
      twos_complement = word;
      for (k = 0; k < LANES * MSG_BITS; k = k + MSG_BITS) begin
        if (word[k+MSG_BITS-1]) twos_complement[k+:MSG_BITS] = -{1'b0, word[k+:MSG_BITS-1]};
      end
    end
  endfunction

  logic [LANES*MSG_BITS-1:0] q_w2, q_w3, q_w4, q_w5;

  always_ff @(posedge clk_i) {q_w2, q_w3, q_w4, q_w5, q_written_o} <= {twos_complement(q_kept), q_w2, q_w3, q_w4, q_w5};

endmodule

`default_nettype wire
