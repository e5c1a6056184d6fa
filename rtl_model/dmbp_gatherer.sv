// SPDX-License-Identifier: MIT OR Apache-2.0
// Gathers a block column from the beats that carry it, and stores it as FOLD words. Word f holds the column's places f,
// f + FOLD, f + 2 FOLD and so on.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_gatherer (
    input  wire                                           clk_i,          // the clock
    input  wire                                           rst_i,          // drop the column
    output wire                                           ready_o,        // a beat may come
    input  wire                                           take_i,         // a beat comes
    input  wire  [dmbp_pkg::PART_BITS-1:0]                part_i,         // which of its column's beats it is
    input  wire                                           ends_column_i,  // it is the last of them
    input  wire  [dmbp_pkg::COLUMN_BITS-1:0]              column_i,       // its block column
    input  wire  [dmbp_pkg::BEAT*dmbp_pkg::LLR_BITS-1:0]  data_i,         // its inputs
    output logic                                          write_o,        // store a word
    output logic [dmbp_pkg::COLUMN_BITS-1:0]              column_o,       // where
    output wire  [dmbp_pkg::LANES*dmbp_pkg::LLR_BITS-1:0] data_o          // the word
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer FOLD = dmbp_pkg::FOLD;
  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS;
  localparam integer BEAT_BITS = dmbp_pkg::BEAT * LLR_BITS;
  localparam integer FOLD_BITS = FOLD < 2 ? 1 : $clog2(FOLD);

  // The last beat may end in padding.
  /* verilator lint_off UNUSEDSIGNAL */
  logic [dmbp_pkg::PARTS*BEAT_BITS-1:0] gathered;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [FOLD_BITS-1:0] word;
  wire last_word = word == FOLD_BITS'(FOLD - 1);

  // The first word of a block column, with adders where a product would take a multiplier.
  function automatic [dmbp_pkg::COLUMN_BITS-1:0] first_word(input [dmbp_pkg::COLUMN_BITS-1:0] column);
    integer i;
    begin
      first_word = '0;
      for (i = 0; i <= FOLD_BITS; i = i + 1) begin
        if (FOLD[i]) first_word = first_word + (column << i);
      end
    end
  endfunction

  function automatic [LANES*LLR_BITS-1:0] word_of(input [FOLD*LANES*LLR_BITS-1:0] column, input [FOLD_BITS-1:0] which);
    integer k, f;
    for (k = 0; k < LANES; k = k + 1) begin
      word_of[k*LLR_BITS+:LLR_BITS] = column[k*FOLD*LLR_BITS+:LLR_BITS];
      for (f = 1; f < FOLD; f = f + 1) begin
        if (which == FOLD_BITS'(f)) word_of[k*LLR_BITS+:LLR_BITS] = column[(k*FOLD+f)*LLR_BITS+:LLR_BITS];
      end
    end
  endfunction

  assign ready_o = !write_o || last_word;
  assign data_o  = word_of(gathered[FOLD*LANES*LLR_BITS-1:0], word);

  for (genvar part = 0; part < dmbp_pkg::PARTS; part = part + 1) begin : g_part
    always_ff @(posedge clk_i) begin
      if (take_i && part_i == dmbp_pkg::PART_BITS'(part)) gathered[part*BEAT_BITS+:BEAT_BITS] <= data_i;
    end
  end

  always_ff @(posedge clk_i) begin
    if (ready_o) begin
      write_o  <= take_i && ends_column_i;
      word     <= '0;
      column_o <= first_word(column_i);
    end else begin
      word     <= word + 1'b1;
      column_o <= column_o + 1'b1;
    end
    if (rst_i) write_o <= 1'b0;
  end

endmodule

`default_nettype wire
