// SPDX-License-Identifier: MIT OR Apache-2.0
// The shift of a step and its word of sums, three cycles later.
//
// With COUNTS_TURNS, a word of dmbp_shift_table is the circulant's shift as a remainder and a quotient of the code's
// turns. Otherwise codes whose sizes differ by a power of two may share their words, as in 5G, so a word is reduced
// modulo the code's size.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_shifts
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                              clk_i,    // the clock
    input  dmbp_key_t                        key_i,    // the step
    output logic [dmbp_pkg::SHIFT_BITS-1:0]  shift_o,  // its shift
    output logic [dmbp_pkg::COLUMN_BITS-1:0] column_o, // its word
    output logic [dmbp_pkg::TURN_BITS-1:0]   turn_o    // which of its block column's words that is
);

  localparam integer COLUMN_BITS = dmbp_pkg::COLUMN_BITS;
  localparam integer TURN_BITS = dmbp_pkg::TURN_BITS;
  localparam integer SHIFT_BITS = dmbp_pkg::SHIFT_BITS;
  localparam integer SIZE_BITS = dmbp_pkg::SIZE_BITS;
  localparam integer HALVINGS = dmbp_pkg::HALVINGS;
  localparam integer WIDE_BITS = SIZE_BITS + HALVINGS;

  // Long division, by the size times 2^i for each i below `from`, down to `to`.
  function automatic [SHIFT_BITS-1:0] reduce(input [SHIFT_BITS-1:0] shift, input [SIZE_BITS-1:0] size,
                                             input integer from, input integer to);
    integer i;
    begin
      reduce = shift;
      for (i = HALVINGS - 1; i >= 0; i = i - 1) begin
        if (i < from && i >= to && WIDE_BITS'(reduce) >= WIDE_BITS'(size) << i) reduce = reduce - (SHIFT_BITS'(size) << i);
      end
    end
  endfunction

  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_key_t key_1, key_2;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [dmbp_pkg::SHIFT_WORD_BITS-1:0] word_1;
  logic [SHIFT_BITS-1:0] shift_2;

  dmbp_shift_table u_table (.clk_i, .read_i(1'b1), .address_i(key_i.address), .word_o(word_1));

  always_ff @(posedge clk_i) begin
    key_1 <= key_i;
    key_2 <= key_1;
  end

  if (dmbp_pkg::COUNTS_TURNS) begin : g_turns
    // The turn and the remainder give the word within the block column. Past its last word, they carry into the shift.
    logic [TURN_BITS-1:0] remainder_2, turns_left_2;
    logic [COLUMN_BITS-1:0] own_2;
    wire carry = remainder_2 > turns_left_2;
    wire wraps = SIZE_BITS'(shift_2) == key_2.size - 1'b1;
    wire [COLUMN_BITS-1:0] column_1 = COLUMN_BITS'(key_1.column);
    wire [COLUMN_BITS-1:0] ahead = own_2 + COLUMN_BITS'(remainder_2);

    always_ff @(posedge clk_i) begin
      {remainder_2, shift_2} <= word_1;

      turns_left_2 <= key_1.last_turn - key_1.turn;
      own_2        <= column_1 * COLUMN_BITS'(key_1.last_turn) + column_1 + COLUMN_BITS'(key_1.turn);
      column_o     <= carry ? ahead + ~(COLUMN_BITS'(key_2.last_turn)) : ahead;
      turn_o       <= carry ? remainder_2 + ~turns_left_2 : remainder_2 + key_2.turn;
      shift_o      <= !carry ? shift_2 : wraps ? '0 : shift_2 + 1'b1;
    end
  end else begin : g_whole
    always_ff @(posedge clk_i) begin
      shift_2  <= reduce(word_1, key_1.size, HALVINGS, HALVINGS / 2);
      shift_o  <= reduce(shift_2, key_2.size, HALVINGS / 2, 0);
      column_o <= key_2.column;
      turn_o   <= '0;
    end
  end

endmodule

`default_nettype wire
