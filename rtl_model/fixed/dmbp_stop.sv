// SPDX-License-Identifier: MIT OR Apache-2.0
// The fixed sequencer's codeword test. It gathers each column's signs at the column's last write of a pass, and gives
// its verdict three cycles after the pass's last write. A zero sum fails the test.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_stop (
    input  wire                                           clk_i,        // the clock
    input  wire                                           flush_i,      // drop the pass
    input  wire                                           settles_i,    // s_i is the last write of its column in this pass
    input  wire                                           ends_pass_i,  // it is the pass's last write
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,          // the sums
    output logic                                          verdict_o,    // success_o is valid
    output logic                                          success_o     // every check holds
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer BITS = LANES * dmbp_pkg::COLUMNS;

  logic [BITS-1:0] hard;  // block columns in the order in which they settle, the first lowest
  logic test, tested, undecided, was_undecided;
  wire [LANES*dmbp_pkg::LAYERS-1:0] syndrome;

  function automatic [LANES-1:0] signs(input [LANES*SUM_BITS-1:0] s);
    integer k;
    for (k = 0; k != LANES; k = k + 1) signs[k] = s[k*SUM_BITS+SUM_BITS-1];
  endfunction

  function automatic [LANES-1:0] zeros(input [LANES*SUM_BITS-1:0] s);
    integer k;
    for (k = 0; k != LANES; k = k + 1) begin
      zeros[k] = s[k*SUM_BITS+:SUM_BITS] == '0;
    end
  endfunction

  dmbp_parity u_parity (
      .clk_i     (clk_i),
      .test_i    (test),
      .hard_i    (hard),
      .syndrome_o(syndrome)
  );

  always_ff @(posedge clk_i) begin
    if (settles_i) begin
      hard <= BITS'({signs(s_i), hard} >> LANES);
      if (zeros(s_i) != '0) undecided <= 1'b1;
    end
    if (test) undecided <= 1'b0;
    was_undecided <= undecided;
    success_o     <= !(|syndrome) && !was_undecided;
    test          <= ends_pass_i;
    tested        <= test;
    verdict_o     <= tested;
    if (flush_i) begin
      undecided <= 1'b0;
      test      <= 1'b0;
      tested    <= 1'b0;
      verdict_o <= 1'b0;
    end
  end

endmodule

`default_nettype wire
