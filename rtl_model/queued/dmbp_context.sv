// SPDX-License-Identifier: MIT OR Apache-2.0
// One of the frames in flight: it offers that frame's reads in order, each once the sums that it needs are written.
//
// Passes write the frame's two banks of sums in turn. While the codeword test reads one, the next pass already writes
// the other, and is dropped if the test ends the frame. The bank then holds the result until that has been copied.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_context
`ifndef YOSYS
  import dmbp_ops::*;
`endif
#(
    parameter logic FRAME = 1'b0  // which of the frames in flight
) (
    input  wire                                  clk_i,                // the clock
    input  wire                                  rst_i,                // drop every frame
    output wire                                  room_o,               // the input memory is free for the next frame
    input  wire                                  give_i,               // the next frame has been loaded
    input  dmbp_tag_t                            tag_i,                // what it carries
    input  wire                                  input_free_i,         // the inputs are read for the last time
    output wire                                  wants_o,              // there is a read to make
    output dmbp_read_t                           read_o,               // that read, valid if it can be made now; it lacks its word, shift and place
    output dmbp_write_t                          write_o,              // its write, likewise
    output wire  [dmbp_pkg::TURN_BITS-1:0]       unfilled_o,           // in this many turns, the word's fillers begin a lane later than the read says
    output dmbp_key_t                            key_o,                // what gives the word and the shift
    input  wire                                  next_i,               // the read is made
    /* verilator lint_off UNUSEDSIGNAL */
    input  dmbp_write_t                          landing_i,            // a write of any frame that a read made in the next cycle would see
    /* verilator lint_on UNUSEDSIGNAL */
    output wire                                  untested_o,           // a pass waits for the codeword test
    output wire                                  test_bank_o,          // its bank
    output dmbp_shape_t                          test_shape_o,         // its code
    input  wire                                  test_i,               // its test begins
    input  wire                                  verdict_i,            // its test ends
    input  wire                                  holds_i,              // every check holds
    output wire                                  result_o,             // a result waits to be copied
    output wire                                  result_bank_o,        // its bank
    output dmbp_tag_t                            result_tag_o,         // what its frame carries
    output wire  [15:0]                          result_iterations_o,  // how many it took
    output wire                                  result_success_o,     // whether every check holds
    input  wire                                  copied_i,             // a result has been copied
    input  wire                                  copied_bank_i         // from this bank
);

  // A register ends in `_q`, and its next value in `_d`.
  // The frame in the input memory, which is `fresh` until it starts, and the frame that is being decoded.
  dmbp_tag_t loaded_tag_q, job_q;
  logic loaded_d, fresh_d, busy_d, stopping_d;
  logic loaded_q, fresh_q, busy_q, stopping_q, starting_q;
  logic [15:0] iteration_q;
  // The bank of the current pass, or between passes of the next. Unless it is open, it holds the older contents.
  logic bank_d, bank_q;
  // The columns that have been read and not written yet. One flag serves all the words of a block column: a layer's turns
  // use different words, so only its last turn raises the flag, unless two diagonals of the block meet.
  logic [dmbp_pkg::STEP_COLUMNS-1:0] pending_d, pending_q;

  // What each bank holds. It is in at most one of these four states, and otherwise free.
  logic [1:0] open_d, written_d, testing_d, result_d;
  logic [1:0] open_q, written_q, testing_q, result_q;
  logic [1:0] success_q, at_limit_q;
  logic tested_bank_q;
  dmbp_tag_t tag_0_q, tag_1_q;
  logic [15:0] iterations_0_q, iterations_1_q;
  wire [1:0] free = ~(open_q | written_q | testing_q | result_q);

  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_step_t step;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [dmbp_pkg::CIRCULANT_BITS-1:0] number, first_number;
  wire [dmbp_pkg::LAYER_BITS-1:0] layer;
  wire opens, last_turn, is_final, gap;

  dmbp_walker u_walker (
      .clk_i, .next_i, .key_o,
      .shape_i    (job_q.shape),
      .start_i    (starting_q),
      .step_o     (step),
      .number_o   (number),
      .first_o    (first_number),
      .layer_o    (layer),
      .opens_o    (opens),
      .last_turn_o(last_turn),
      .final_o    (is_final),
      .gap_o      (gap)
  );

  wire meets = dmbp_pkg::COUNTS_TURNS && step.meets != '0;
  wire unwritten = step.unwritten && !(meets && key_o.turn >= step.meets);
  wire settles = step.settles && (last_turn || meets);
  wire begins_layer = opens && key_o.turn == '0;
  wire begins_pass = opens && layer == '0;
  wire last_pass = iteration_q == job_q.limit;

  // The first filler's block column has fillers from its lane on, and the information columns after it hold nothing else.
  wire [dmbp_pkg::BLOCK_BITS-1:0] column = dmbp_pkg::BLOCK_BITS'(step.column);
  wire has_fillers = column >= job_q.fillers.column && column < job_q.shape.first_parity;
  wire has_first_filler = has_fillers && column == job_q.fillers.column;

  assign unfilled_o = has_first_filler ? job_q.fillers.turn : '0;

  assign room_o  = !loaded_q;
  assign wants_o = busy_q && (!begins_layer || (!stopping_q && (!begins_pass || free[bank_q])));

  assign read_o.valid        = wants_o && !pending_q[step.column];
  assign read_o.copy         = 1'b0;
  assign read_o.frame        = FRAME;
  assign read_o.bank         = bank_q ^ unwritten;
  assign read_o.first        = iteration_q == 16'd1;
  assign read_o.second_phase = dmbp_pkg::DECODER == dmbp_pkg::RESCUE && 17'(iteration_q) > 17'(dmbp_pkg::RESCUE_AFTER);
  assign read_o.size         = job_q.shape.size;
  assign read_o.circulant    = number;
  assign read_o.layer        = layer;
  assign read_o.column       = 'x;
  assign read_o.shift        = 'x;
  assign read_o.place        = 'x;
  assign read_o.position     = step.position;
  assign read_o.filled       = has_first_filler ? job_q.fillers.lane : has_fillers ? '0 : job_q.shape.size;
  assign read_o.unwritten    = unwritten;
  assign read_o.erased       = step.erased;
  assign read_o.gap          = gap;
  assign read_o.opens        = opens;
  assign read_o.closes       = step.closes_reads;
  assign read_o.ends_pass    = step.closes_reads && is_final;

  assign write_o.valid     = 1'b1;
  assign write_o.frame     = FRAME;
  assign write_o.bank      = bank_q;
  assign write_o.id        = job_q.id;
  assign write_o.size      = job_q.shape.size;
  assign write_o.circulant = first_number + dmbp_pkg::CIRCULANT_BITS'(step.rank);
  assign write_o.block     = step.column;
  assign write_o.column    = 'x;
  assign write_o.shift     = 'x;
  assign write_o.place     = 'x;
  assign write_o.position  = step.position;
  assign write_o.filled    = 'x;
  assign write_o.gap       = gap;
  assign write_o.again     = step.again;
  assign write_o.settles   = settles;
  assign write_o.closes    = step.closes_writes;
  assign write_o.ends_pass = step.closes_writes && is_final;

  assign untested_o   = written_q != '0 && testing_q == '0 && !stopping_q;
  assign test_bank_o  = written_q[bank_q] ? bank_q : !bank_q;
  assign test_shape_o = test_bank_o ? tag_1_q.shape : tag_0_q.shape;

  assign result_o            = result_q != '0;
  assign result_bank_o       = result_q[bank_q] ? bank_q : !bank_q;
  assign result_tag_o        = result_bank_o ? tag_1_q : tag_0_q;
  assign result_iterations_o = result_bank_o ? iterations_1_q : iterations_0_q;
  assign result_success_o    = success_q[result_bank_o];

  // The flags of a code with other turns would stand for other words, so a frame then waits for them to clear. A frame
  // that cannot be decoded becomes a result at once, after those before it.
  wire is_clear = !dmbp_pkg::SEVERAL_FOLDS || pending_q == '0;
  wire may_start = fresh_q && !starting_q && !busy_q && !stopping_q && free[bank_q] && is_clear;
  wire rejected = loaded_tag_q.misframed || !loaded_tag_q.shape.known;
  wire start = may_start && !rejected;
  wire reject = may_start && rejected && free[!bank_q];
  wire claim = next_i && begins_pass;
  wire lands = landing_i.valid && landing_i.frame == FRAME;
  wire stops_early = holds_i && !(tested_bank_q ? tag_1_q.full_run : tag_0_q.full_run);
  wire pass_is_read = next_i && read_o.ends_pass;
  wire pass_is_written = lands && landing_i.ends_pass;
  wire column_is_written = lands && landing_i.settles;
  // The pass that was not needed ends with its current layer.
  wire has_stopped = stopping_q && begins_layer && pending_q == '0;

  // The way of a frame: loaded, started, decoded, and perhaps stopped early.
  always @* begin
    loaded_d   = loaded_q;
    fresh_d    = fresh_q;
    busy_d     = busy_q;
    stopping_d = stopping_q;
    bank_d     = bank_q;
    if (give_i) begin
      loaded_d = 1'b1;
      fresh_d  = 1'b1;
    end
    if (input_free_i || reject) loaded_d = 1'b0;
    if (start || reject) fresh_d = 1'b0;
    if (starting_q) busy_d = 1'b1;
    if (pass_is_read) begin
      bank_d = !bank_q;
      if (last_pass) busy_d = 1'b0;
    end
    if (verdict_i) stopping_d = stops_early && !at_limit_q[tested_bank_q];
    if (has_stopped) begin
      stopping_d = 1'b0;
      busy_d     = 1'b0;
      bank_d     = !tested_bank_q;
    end
  end

  always @* begin
    pending_d = pending_q;
    if (next_i && settles) pending_d[step.column] = 1'b1;
    if (column_is_written) pending_d[landing_i.block] = 1'b0;
  end

  // The way of a bank: open, written, testing, and then free again or a result.
  always @* begin
    open_d    = open_q;
    written_d = written_q;
    testing_d = testing_q;
    result_d  = result_q;
    if (reject) result_d[bank_q] = 1'b1;
    if (claim) open_d[bank_q] = 1'b1;
    if (pass_is_written) begin
      open_d[landing_i.bank]    = 1'b0;
      written_d[landing_i.bank] = 1'b1;
    end
    if (test_i) begin
      written_d[test_bank_o] = 1'b0;
      testing_d[test_bank_o] = 1'b1;
    end
    if (verdict_i) begin
      testing_d[tested_bank_q] = 1'b0;
      result_d[tested_bank_q]  = stops_early || at_limit_q[tested_bank_q];
    end
    if (copied_i) result_d[copied_bank_i] = 1'b0;
    if (has_stopped) begin
      open_d    = '0;
      written_d = '0;
    end
  end

  always_ff @(posedge clk_i) begin
    if (rst_i) begin
      loaded_q   <= 1'b0;
      fresh_q    <= 1'b0;
      starting_q <= 1'b0;
      busy_q     <= 1'b0;
      stopping_q <= 1'b0;
      bank_q     <= 1'b0;
      pending_q  <= '0;
      open_q     <= '0;
      written_q  <= '0;
      testing_q  <= '0;
      result_q   <= '0;
    end else begin
      loaded_q   <= loaded_d;
      fresh_q    <= fresh_d;
      starting_q <= start;
      busy_q     <= busy_d;
      stopping_q <= stopping_d;
      bank_q     <= bank_d;
      pending_q  <= pending_d;
      open_q     <= open_d;
      written_q  <= written_d;
      testing_q  <= testing_d;
      result_q   <= result_d;
    end
  end

  // The other registers need no reset: the flags above say when they count.
  always_ff @(posedge clk_i) begin
    if (give_i) loaded_tag_q <= tag_i;
    if (start) begin
      job_q       <= loaded_tag_q;
      iteration_q <= 16'd1;
    end
    if (pass_is_read) iteration_q <= iteration_q + 1'b1;
  end

  // A free bank follows the frame, so that the late signal `claim` need not reach these registers.
  always_ff @(posedge clk_i) begin
    if (free[0]) begin
      tag_0_q        <= reject ? loaded_tag_q : job_q;
      iterations_0_q <= reject ? '0 : iteration_q;
    end
    if (free[1]) begin
      tag_1_q        <= reject ? loaded_tag_q : job_q;
      iterations_1_q <= reject ? '0 : iteration_q;
    end
    if (reject) success_q[bank_q] <= 1'b0;
    if (claim) at_limit_q[bank_q] <= last_pass;
    if (test_i) tested_bank_q <= test_bank_o;
    if (verdict_i) success_q[tested_bank_q] <= holds_i;
  end

endmodule

`default_nettype wire
