// SPDX-License-Identifier: MIT OR Apache-2.0
// Reads the tkeep of the wrapper's input. A frame has no null bytes but those that end its last beat.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_keep #(
    parameter integer BYTES      = 4,
    parameter integer COUNT_BITS = $clog2(BYTES + 1)
) (
    input  wire  [BYTES-1:0]      keep_i,     // tkeep
    input  wire                   last_i,     // tlast
    output logic [COUNT_BITS-1:0] padding_o,  // the null bytes that end the beat, in the same cycle
    output wire                   holes_o     // it has others, or it is not the last and has any
);

  assign holes_o = (BYTES'({1'b0, keep_i} >> 1) & ~keep_i) != '0 || !(last_i || keep_i[BYTES-1]);

  always_comb begin
    padding_o = COUNT_BITS'(BYTES);
    for (integer i = 0; i < BYTES; i = i + 1) begin
      if (keep_i[i]) padding_o = COUNT_BITS'(BYTES - 1 - i);
    end
  end

endmodule

`default_nettype wire
