// SPDX-License-Identifier: MIT OR Apache-2.0
// Changes a group of block columns between the order of the streams and that of the words of sums, BEAT values a cycle.
// A group is one block column, or all the interleaved ones. It is stored whole, and then fetched.
//
// Value j of a group is in lane j / span of its word j % span. A beat is BEAT consecutive values, and a piece is BEAT
// consecutive lanes of a word. Value j lies in bank (j + j / lcm(span, BEAT)) % BEAT at address j / BEAT, so no two
// values of a beat or of a piece share a bank. A piece has five stages:
//
//   P0 count    P1 find each lane's bank    P2 find each bank's lane    P3 address the banks    P4 order what they give
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_transposer
`ifndef YOSYS
  import dmbp_ops::*;
`endif
#(
    parameter integer WIDTH    = 8,    // of a value
    parameter integer DEPTH    = 16,   // of a bank
    parameter logic   TO_WORDS = 1'b1  // beats are stored and pieces fetched, and not the reverse
) (
    input  wire                              clk_i,     // the clock
    input  wire                              rst_i,     // drop the group
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_shape_t                      shape_i,   // the code
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire  [dmbp_pkg::BLOCK_BITS-1:0]  column_i,  // any block column of the group
    input  wire                              beat_i,    // store or fetch the next beat
    input  wire                              rewind_i,  // the next beat is a group's first
    input  wire                              start_i,   // fetch or store all pieces, from the next cycle on
    output dmbp_piece_t                      piece_o,   // the piece in P4 if it is fetched, and else in P0
    output wire                              stored_o,  // the last piece is in P3
    input  wire  [dmbp_pkg::BEAT*WIDTH-1:0]  data_i,    // the beat, or the piece in P2
    output wire  [dmbp_pkg::BEAT*WIDTH-1:0]  data_o     // the piece in P4, or the beat that was last fetched
);

  localparam integer BANKS = dmbp_pkg::BEAT;
  localparam integer LOG = $clog2(BANKS);
  localparam integer BANK_BITS = LOG < 1 ? 1 : LOG;
  localparam integer COUNT_BITS = LOG + 1;
  localparam integer PRODUCT_BITS = COUNT_BITS + LOG;
  localparam integer ADDR_BITS = DEPTH < 2 ? 1 : $clog2(DEPTH);
  localparam integer INDEX_BITS = ADDR_BITS + LOG;
  localparam integer SPAN_BITS = dmbp_pkg::SPAN_BITS;
  localparam integer COLUMN_BITS = dmbp_pkg::COLUMN_BITS;
  localparam logic [BANK_BITS-1:0] LAST_BANK = BANK_BITS'(BANKS - 1);

  // The group: its words, and the greatest divisor that those have in common with the banks.
  wire interleaved = dmbp_pkg::INTERLEAVED && column_i >= shape_i.first_interleaved;
  wire [SPAN_BITS-1:0] turns = SPAN_BITS'(shape_i.last_turn) + 1'b1;
  wire [SPAN_BITS-1:0] span = interleaved ? shape_i.span : turns;
  wire [COUNT_BITS-1:0] low = COUNT_BITS'(span) | COUNT_BITS'(BANKS);
  wire [COUNT_BITS-1:0] common = low & -low;

  // The beats. `run` is their number times `common`, modulo the span.
  logic [ADDR_BITS-1:0] beat_address;
  logic [BANK_BITS-1:0] beat_skew, fetched_skew;
  logic [SPAN_BITS-1:0] run;
  wire [SPAN_BITS-1:0] next_run = run + SPAN_BITS'(common);

  always_ff @(posedge clk_i) begin
    if (beat_i) begin
      beat_address <= beat_address + 1'b1;
      run          <= next_run == span ? '0 : next_run;
      fetched_skew <= beat_skew;
      if (next_run == span) beat_skew <= beat_skew + 1'b1;
    end
    if (rewind_i || rst_i) begin
      beat_address <= '0;
      beat_skew    <= '0;
      run          <= '0;
    end
  end

  // The pieces. The words of interleaved columns come turn by turn, and within a turn column by column.
  dmbp_piece_t p0, p1, p2, p3, p4;
  logic running;
  logic [dmbp_pkg::PIECE_BITS-1:0] number;
  logic [SPAN_BITS-1:0] words_done, held_span;
  logic [INDEX_BITS-1:0] index;
  logic [BANK_BITS-1:0] skew;
  logic [COLUMN_BITS-1:0] word, first_of_turn;
  logic [dmbp_pkg::BLOCK_BITS-1:0] column;
  wire [dmbp_pkg::BLOCK_BITS-1:0] first_column = interleaved ? shape_i.first_interleaved : column_i;
  wire [COLUMN_BITS-1:0] first_word = COLUMN_BITS'(first_column) * COLUMN_BITS'(turns);
  wire [SPAN_BITS-1:0] next_done = words_done + 1'b1;
  wire closes = number == dmbp_pkg::PIECE_BITS'((shape_i.size - 1'b1) >> LOG);
  wire ends_turn = !interleaved || column >= shape_i.last_in;

  assign p0.valid  = running;
  assign p0.number = number;
  assign p0.word   = word;
  assign p0.closes = closes;
  assign p0.ends   = closes && next_done == held_span;

  always_ff @(posedge clk_i) begin
    held_span <= span;
    if (start_i) begin
      number        <= '0;
      words_done    <= '0;
      index         <= '0;
      skew          <= '0;
      word          <= first_word;
      first_of_turn <= first_word;
      column        <= first_column;
    end else if (!closes) begin
      number <= number + 1'b1;
      index  <= index + (INDEX_BITS'(held_span) << LOG);
      skew   <= skew + BANK_BITS'(common);
    end else begin
      number        <= '0;
      words_done    <= next_done;
      index         <= INDEX_BITS'(next_done);
      skew          <= '0;
      word          <= ends_turn ? first_of_turn + 1'b1 : word + COLUMN_BITS'(turns);
      first_of_turn <= first_of_turn + COLUMN_BITS'(ends_turn);
      column        <= ends_turn ? first_column : column + 1'b1;
    end
    running <= start_i || (running && !p0.ends);
    p1      <= p0;
    p2      <= p1;
    p3      <= p2;
    p4      <= p3;
    if (rst_i) begin
      running  <= 1'b0;
      p1.valid <= 1'b0;
      p2.valid <= 1'b0;
      p3.valid <= 1'b0;
      p4.valid <= 1'b0;
    end
  end

  assign piece_o  = TO_WORDS ? p4 : p0;
  assign stored_o = p3.valid && p3.ends;

  function automatic [BANK_BITS-1:0] lane_of(input [BANKS*BANK_BITS-1:0] banks, input [BANK_BITS-1:0] bank);
    integer i;
    begin
      lane_of = '0;
      for (i = 1; i < BANKS; i = i + 1) if (banks[i*BANK_BITS+:BANK_BITS] == bank) lane_of = lane_of | BANK_BITS'(i);
    end
  endfunction

  // For each lane of a piece, its address and its bank.
  logic [BANKS*ADDR_BITS-1:0] addresses_p1, addresses_p2;
  logic [BANKS*BANK_BITS-1:0] banks_p1, banks_p2, banks_p3, banks_p4;
  wire [BANKS*WIDTH-1:0] fetched;

  always_ff @(posedge clk_i) begin
    addresses_p2 <= addresses_p1;
    banks_p2     <= banks_p1;
    banks_p3     <= banks_p2;
    banks_p4     <= banks_p3;
  end

  for (genvar n = 0; n < BANKS; n = n + 1) begin : g_bank
    localparam logic [BANK_BITS-1:0] N = n;

    // As lane n of a piece, or value n of a beat.
    logic [INDEX_BITS-1:0] stride;
    logic [BANK_BITS-1:0] lag;
    wire [INDEX_BITS-1:0] its_index = index + stride;
    wire [BANK_BITS-1:0] source = TO_WORDS ? banks_p4[n*BANK_BITS+:BANK_BITS] : N + fetched_skew;

    always_ff @(posedge clk_i) begin
      stride <= INDEX_BITS'(span) * INDEX_BITS'(n);
      lag    <= BANK_BITS'((PRODUCT_BITS'(common) * PRODUCT_BITS'(n)) >> LOG);

      addresses_p1[n*ADDR_BITS+:ADDR_BITS] <= its_index[LOG+:ADDR_BITS];
      banks_p1[n*BANK_BITS+:BANK_BITS]     <= (BANK_BITS'(its_index) + skew + lag) & LAST_BANK;
    end

    dmbp_select #(.WIDTH(WIDTH), .COUNT(BANKS)) u_out (.values_i(fetched), .number_i(source), .value_o(data_o[n*WIDTH+:WIDTH]));

    // As bank n.
    logic [BANK_BITS-1:0] lane_p2;
    logic [ADDR_BITS-1:0] address_p3;
    logic [WIDTH-1:0] value_p3;
    wire [ADDR_BITS-1:0] address_p2;
    wire [WIDTH-1:0] value;
    wire [BANK_BITS-1:0] giver = TO_WORDS ? N - beat_skew : lane_p2;

    dmbp_select #(.WIDTH(ADDR_BITS), .COUNT(BANKS)) u_address (.values_i(addresses_p2), .number_i(lane_p2), .value_o(address_p2));
    dmbp_select #(.WIDTH(WIDTH), .COUNT(BANKS)) u_in (.values_i(data_i), .number_i(giver), .value_o(value));

    always_ff @(posedge clk_i) begin
      lane_p2    <= lane_of(banks_p1, N);
      address_p3 <= address_p2;
      value_p3   <= value;
    end

    dmbp_ram #(.WIDTH(WIDTH), .DEPTH(DEPTH)) u_ram (
        .clk_i,
        .write_i     (TO_WORDS ? beat_i : p3.valid),
        .write_addr_i(TO_WORDS ? beat_address : address_p3),
        .write_data_i(TO_WORDS ? value : value_p3),
        .read_i      (TO_WORDS ? p3.valid : beat_i),
        .read_addr_i (TO_WORDS ? address_p3 : beat_address),
        .read_data_o (fetched[n*WIDTH+:WIDTH])
    );
  end

endmodule

`default_nettype wire
