// SPDX-License-Identifier: MIT OR Apache-2.0
// Every memory of the decoder: one write port and one registered read port. Replace this module to use your own
// memories. No word is read in the cycle in which it is written, and read_data_o must hold while read_i is low.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_ram #(
    parameter integer WIDTH     = 8,
    parameter integer DEPTH     = 16,
    parameter integer ADDR_BITS = DEPTH < 2 ? 1 : $clog2(DEPTH)
) (
    input  wire                  clk_i,         // the clock
    input  wire                  write_i,       // store write_data_i
    input  wire  [ADDR_BITS-1:0] write_addr_i,  // where
    input  wire  [WIDTH-1:0]     write_data_i,  // what
    input  wire                  read_i,        // fetch a word
    input  wire  [ADDR_BITS-1:0] read_addr_i,   // which
    output logic [WIDTH-1:0]     read_data_o    // the word, from the next cycle on
);

  localparam integer WORDS = DEPTH < 2 ? 2 : DEPTH;

  if (DEPTH >= dmbp_pkg::BLOCK_RAM_WORDS && DEPTH * WIDTH >= dmbp_pkg::BLOCK_RAM_BITS) begin : g_block
    (* ram_style = "block", no_rw_check *) logic [WIDTH-1:0] words[0:WORDS-1];

    always_ff @(posedge clk_i) begin
      if (write_i) words[write_addr_i] <= write_data_i;
      if (read_i) read_data_o <= words[read_addr_i];
    end
  end else begin : g_lut
    (* ram_style = "distributed", no_rw_check *) logic [WIDTH-1:0] words[0:WORDS-1];

    always_ff @(posedge clk_i) begin
      if (write_i) words[write_addr_i] <= write_data_i;
      if (read_i) read_data_o <= words[read_addr_i];
    end
  end

`ifndef SYNTHESIS
  // At the first clock edge no reset has taken effect yet.
  logic clocked;

  initial clocked = 1'b0;

  always @(posedge clk_i) begin
    clocked <= 1'b1;
    if (clocked && write_i && read_i)
`ifdef FORMAL
      assert (write_addr_i != read_addr_i);
`else
      assert (write_addr_i !== read_addr_i) else $fatal(1, "assertion error: %m reads the word that it writes");
`endif
  end
`endif

endmodule

`default_nettype wire
