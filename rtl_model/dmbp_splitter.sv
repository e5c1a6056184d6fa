// SPDX-License-Identifier: MIT OR Apache-2.0
// Fetches the FOLD words of each block column of a finished frame, and splits the column into its beats.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_splitter
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,     // the clock
    input  wire                                           rst_i,     // drop the frame
    input  wire                                           start_i,   // a frame is finished
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_shape_t                                   shape_i,   // its code
    /* verilator lint_on UNUSEDSIGNAL */
    output wire                                           read_o,    // fetch a word of sums
    output logic [dmbp_pkg::COLUMN_BITS-1:0]              column_o,  // which
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,       // the word that was last fetched
    output wire                                           valid_o,   // a beat is offered
    output wire                                           last_o,    // it is the frame's last
    output wire  [dmbp_pkg::BEAT*dmbp_pkg::SUM_BITS-1:0]  beat_o,    // its sums
    input  wire                                           ready_i    // it is taken
);

  localparam integer LANES = dmbp_pkg::LANES;
  localparam integer FOLD = dmbp_pkg::FOLD;
  localparam integer PARTS = dmbp_pkg::PARTS;
  localparam integer SUM_BITS = dmbp_pkg::SUM_BITS;
  localparam integer WORD_BITS = LANES * SUM_BITS;
  localparam integer BEAT_BITS = dmbp_pkg::BEAT * SUM_BITS;

  logic addressing, fetched, fetched_last;
  logic [dmbp_pkg::COLUMN_BITS-1:0] last_word;
  logic [dmbp_pkg::PART_BITS-1:0] part, last_part;
  // A whole block column that waits to be sent.
  wire [FOLD*WORD_BITS-1:0] column;
  wire column_last, word_taken;

  // The address, the memory's output and the stream's register move on together.
  wire ends_column = part == last_part;
  wire column_taken = ready_i && valid_o && ends_column;
  wire fetch = !fetched || word_taken;

  assign read_o = fetch && addressing;
  assign last_o = column_last && ends_column;

  dmbp_select #(.WIDTH(BEAT_BITS), .COUNT(PARTS)) u_part (.values_i((PARTS * BEAT_BITS)'(column)), .number_i(part), .value_o(beat_o));

  if (FOLD == 1) begin : g_whole
    assign column      = s_i;
    assign valid_o     = fetched;
    assign column_last = fetched_last;
    assign word_taken  = column_taken;
  end else begin : g_folded
    // Word f of a block column holds its places f, f + FOLD, f + 2 FOLD and so on.
    localparam integer COUNT_BITS = $clog2(FOLD + 1);
    logic [FOLD*WORD_BITS-1:0] words;
    logic [COUNT_BITS-1:0] count;
    logic last;

    function automatic [FOLD*WORD_BITS-1:0] unfold(input [FOLD*WORD_BITS-1:0] folded);
      integer place;
      for (place = 0; place < FOLD * LANES; place = place + 1) begin
        unfold[place*SUM_BITS+:SUM_BITS] = folded[place%FOLD*WORD_BITS+place/FOLD*SUM_BITS+:SUM_BITS];
      end
    endfunction

    assign column      = unfold(words);
    assign valid_o     = count == COUNT_BITS'(FOLD);
    assign column_last = last;
    assign word_taken  = fetched && (!valid_o || column_taken);

    always_ff @(posedge clk_i) begin
      if (word_taken) begin
        words <= {s_i, words[FOLD*WORD_BITS-1:WORD_BITS]};
        last  <= fetched_last;
      end
      count <= (column_taken ? '0 : count) + COUNT_BITS'(word_taken);
      if (rst_i) count <= '0;
    end
  end

  always_ff @(posedge clk_i) begin
    if (fetch) begin
      fetched      <= addressing;
      fetched_last <= column_o == last_word;
      column_o     <= column_o + 1'b1;
      if (column_o == last_word) addressing <= 1'b0;
    end
    if (ready_i && valid_o) part <= ends_column ? '0 : part + 1'b1;
    if (start_i) begin
      addressing <= 1'b1;
      column_o   <= '0;
      part       <= '0;
      last_word  <= dmbp_pkg::COLUMN_BITS'(32'(shape_i.last_out) * FOLD + (FOLD - 1));
      last_part  <= shape_i.last_part;
    end
    if (rst_i) begin
      addressing <= 1'b0;
      fetched    <= 1'b0;
    end
  end

endmodule

`default_nettype wire
