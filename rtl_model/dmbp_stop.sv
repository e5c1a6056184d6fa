// The codeword test. It gathers each column's signs at the column's last write of a pass, and gives its verdict three
// cycles after the pass's last write. A zero sum fails the test.
`default_nettype none

module dmbp_stop (
    input  wire                                           clk_i,
    input  wire                                           flush_i,
    input  wire                                           settles_i,
    input  wire                                           ends_pass_i,
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,
    output logic                                          verdict_o,
    output logic                                          success_o
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer BITS = LANES * dmbp_pkg::COLUMNS;

  logic [LANES-1:0] signs, zeros;
  logic [BITS-1:0] hard;  // block columns in the order in which they settle, the first lowest
  logic test, tested, undecided, was_undecided;
  wire [LANES*dmbp_pkg::LAYERS-1:0] syndrome;

  for (genvar k = 0; k < LANES; k = k + 1) begin : g_decide
    assign signs[k] = s_i[k*SUM_BITS+SUM_BITS-1];
    assign zeros[k] = s_i[k*SUM_BITS+:SUM_BITS] == '0;
  end

  dmbp_parity u_parity (
      .clk_i     (clk_i),
      .test_i    (test),
      .hard_i    (hard),
      .syndrome_o(syndrome)
  );

  always_ff @(posedge clk_i) begin
    if (settles_i) hard <= BITS'({signs, hard} >> LANES);
    undecided     <= !flush_i && !test && (undecided || (settles_i && zeros != '0));
    was_undecided <= undecided;
    success_o     <= !(|syndrome) && !was_undecided;
    {verdict_o, tested, test} <= flush_i ? 3'b000 : {tested, test, ends_pass_i};
  end

endmodule

`default_nettype wire
