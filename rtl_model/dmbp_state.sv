// SPDX-License-Identifier: MIT OR Apache-2.0
// A memory with WORDS words for each of BANKS banks of each frame in flight.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_state #(
    parameter integer WIDTH     = 8,
    parameter integer WORDS     = 16,
    parameter integer BANKS     = 1,  // 1 or 2
    parameter integer WORD_BITS = WORDS < 2 ? 1 : $clog2(WORDS)
) (
    input  wire                  clk_i,          // the clock
    input  wire                  write_i,        // store write_data_i
    input  wire  [WORD_BITS-1:0] write_word_i,   // in this word
    input  wire                  write_bank_i,   // of this bank
    input  wire                  write_frame_i,  // of this frame
    input  wire  [WIDTH-1:0]     write_data_i,   // what to store
    input  wire                  read_i,         // fetch
    input  wire  [WORD_BITS-1:0] read_word_i,    // this word
    input  wire                  read_bank_i,    // of this bank
    input  wire                  read_frame_i,   // of this frame
    output wire  [WIDTH-1:0]     read_data_o     // the word, from the next cycle on
);

  localparam integer DEPTH = WORDS * BANKS * dmbp_pkg::IN_FLIGHT;
  localparam integer ADDR_BITS = DEPTH < 2 ? 1 : $clog2(DEPTH);

  // The word goes on top, so that a depth that is no power of two leaves no gaps.
  function automatic [ADDR_BITS-1:0] address(input [WORD_BITS-1:0] word, input bank, input frame);
    begin
      address = ADDR_BITS'(word);
      if (BANKS == 2) address = ADDR_BITS'({address, bank});
      if (dmbp_pkg::IN_FLIGHT == 2) address = ADDR_BITS'({address, frame});
    end
  endfunction

  dmbp_ram #(.WIDTH(WIDTH), .DEPTH(DEPTH)) u_ram (
      .clk_i, .write_i, .write_data_i, .read_i, .read_data_o,
      .write_addr_i(address(write_word_i, write_bank_i, write_frame_i)),
      .read_addr_i (address(read_word_i, read_bank_i, read_frame_i))
  );

endmodule

`default_nettype wire
