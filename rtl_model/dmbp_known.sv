// SPDX-License-Identifier: MIT OR Apache-2.0
// The lanes of a word of sums that hold a known bit, as the word starts in R2 and as it is written in W5. They are those of
// dmbp_known_table, or with FRAME_FILLERS the frame's fillers. With ONE_ROTATOR the word in W5 is turned by its shift.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_known
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire                        clk_i,       // the clock
    input  dmbp_read_t                 read_i,      // R2
    input  dmbp_write_t                coming_i,    // the write that goes to W5 next
    input  dmbp_write_t                write_i,     // W5
    /* verilator lint_on UNUSEDSIGNAL */
    output wire  [dmbp_pkg::LANES-1:0] known_r2_o,  // R2, a bit for each lane
    output wire  [dmbp_pkg::LANES-1:0] known_w5_o   // W5, the same
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer SIZE_BITS = dmbp_pkg::SIZE_BITS;

  if (dmbp_pkg::FRAME_FILLERS) begin : g_fillers
    localparam logic [LANES-1:0] ALL = ~(LANES'(0));

    // Turned, the fillers lie from lane `first` to just before lane `past`. If they wrap, the other bits lie between the two.
    logic [SIZE_BITS-1:0] first, past;
    logic wraps;
    wire [SIZE_BITS-1:0] shift = dmbp_pkg::ONE_ROTATOR ? SIZE_BITS'(coming_i.shift) : '0;
    wire [SIZE_BITS-1:0] past_d = coming_i.size - shift;
    wire wraps_d = coming_i.filled < shift;

    always_ff @(posedge clk_i) begin
      first <= wraps_d ? coming_i.filled + past_d : coming_i.filled - shift;
      past  <= past_d;
      wraps <= wraps_d;
    end

    assign known_r2_o = ALL << read_i.filled;
    assign known_w5_o = (ALL << first) ^ (ALL << past) ^ {LANES{wraps}};
  end else begin : g_table
    wire [LANES-1:0] unturned;

    dmbp_known_table u_known_r2 (.address_i(read_i.column), .word_o(known_r2_o));
    dmbp_known_table u_known_w5 (.address_i(write_i.column), .word_o(unturned));

    assign known_w5_o = dmbp_pkg::ONE_ROTATOR ? LANES'({unturned, unturned} >> write_i.shift) : unturned;
  end

endmodule

`default_nettype wire
