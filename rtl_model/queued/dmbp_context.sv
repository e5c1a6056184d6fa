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

  // The frame in the input memory, which is `fresh` until it starts, and the frame that is being decoded.
  dmbp_tag_t loaded_tag, job;
  logic loaded, fresh, starting, busy, stopping;
  logic [15:0] iteration;
  // The bank of the current pass, or between passes of the next. Unless it is open, it holds the older contents.
  logic bank;
  // The columns that have been read and not written yet. One flag serves all the words of a block column: a layer's turns
  // use different words, so only its last turn raises the flag, unless two diagonals of the block meet.
  logic [dmbp_pkg::STEP_COLUMNS-1:0] pending;

  // What each bank holds. It is in at most one of these four states, and otherwise free.
  logic [1:0] open, written, testing, result;
  logic [1:0] success, at_limit;
  logic tested_bank;
  dmbp_tag_t tag_0, tag_1;
  logic [15:0] iterations_0, iterations_1;
  wire [1:0] free = ~(open | written | testing | result);

  /* verilator lint_off UNUSEDSIGNAL */
  dmbp_step_t step;
  /* verilator lint_on UNUSEDSIGNAL */
  wire [dmbp_pkg::CIRCULANT_BITS-1:0] number, first_number;
  wire [dmbp_pkg::LAYER_BITS-1:0] layer;
  wire opens, last_turn, is_final, gap;

  dmbp_walker u_walker (
      .clk_i, .next_i, .key_o,
      .shape_i    (job.shape),
      .start_i    (starting),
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
  wire last_pass = iteration == job.limit;

  // The first filler's block column has fillers from its lane on, and the information columns after it hold nothing else.
  wire [dmbp_pkg::BLOCK_BITS-1:0] column = dmbp_pkg::BLOCK_BITS'(step.column);
  wire has_fillers = column >= job.fillers.column && column < job.shape.first_parity;
  wire has_first_filler = has_fillers && column == job.fillers.column;

  assign unfilled_o = has_first_filler ? job.fillers.turn : '0;

  assign room_o  = !loaded;
  assign wants_o = busy && (!begins_layer || (!stopping && (!begins_pass || free[bank])));

  assign read_o.valid        = wants_o && !pending[step.column];
  assign read_o.copy         = 1'b0;
  assign read_o.frame        = FRAME;
  assign read_o.bank         = bank ^ unwritten;
  assign read_o.first        = iteration == 16'd1;
  assign read_o.second_phase = dmbp_pkg::DECODER == dmbp_pkg::RESCUE && 17'(iteration) > 17'(dmbp_pkg::RESCUE_AFTER);
  assign read_o.size         = job.shape.size;
  assign read_o.circulant    = number;
  assign read_o.layer        = layer;
  assign read_o.column       = 'x;
  assign read_o.shift        = 'x;
  assign read_o.place        = 'x;
  assign read_o.position     = step.position;
  assign read_o.filled       = has_first_filler ? job.fillers.lane : has_fillers ? '0 : job.shape.size;
  assign read_o.unwritten    = unwritten;
  assign read_o.erased       = step.erased;
  assign read_o.gap          = gap;
  assign read_o.opens        = opens;
  assign read_o.closes       = step.closes_reads;
  assign read_o.ends_pass    = step.closes_reads && is_final;

  assign write_o.valid     = 1'b1;
  assign write_o.frame     = FRAME;
  assign write_o.bank      = bank;
  assign write_o.id        = job.id;
  assign write_o.size      = job.shape.size;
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

  assign untested_o   = written != '0 && testing == '0 && !stopping;
  assign test_bank_o  = written[bank] ? bank : !bank;
  assign test_shape_o = test_bank_o ? tag_1.shape : tag_0.shape;

  assign result_o            = result != '0;
  assign result_bank_o       = result[bank] ? bank : !bank;
  assign result_tag_o        = result_bank_o ? tag_1 : tag_0;
  assign result_iterations_o = result_bank_o ? iterations_1 : iterations_0;
  assign result_success_o    = success[result_bank_o];

  // The flags of a code with other turns would stand for other words, so a frame then waits for them to clear. A frame
  // that cannot be decoded becomes a result at once, after those before it.
  wire is_clear = !dmbp_pkg::SEVERAL_FOLDS || pending == '0;
  wire may_start = fresh && !starting && !busy && !stopping && free[bank] && is_clear;
  wire rejected = loaded_tag.misframed || !loaded_tag.shape.known;
  wire start = may_start && !rejected;
  wire reject = may_start && rejected && free[!bank];
  wire claim = next_i && begins_pass;
  wire lands = landing_i.valid && landing_i.frame == FRAME;
  wire stops_early = holds_i && !(tested_bank ? tag_1.full_run : tag_0.full_run);

  always_ff @(posedge clk_i) begin
    if (give_i) begin
      loaded_tag <= tag_i;
      loaded     <= 1'b1;
      fresh      <= 1'b1;
    end
    if (input_free_i || reject) loaded <= 1'b0;
    if (start || reject) fresh <= 1'b0;

    starting <= start;
    if (start) begin
      job       <= loaded_tag;
      iteration <= 16'd1;
    end
    if (starting) busy <= 1'b1;
    if (next_i && read_o.ends_pass) begin
      bank      <= !bank;
      iteration <= iteration + 1'b1;
      if (last_pass) busy <= 1'b0;
    end

    if (next_i && settles) pending[step.column] <= 1'b1;
    if (lands && landing_i.settles) pending[landing_i.block] <= 1'b0;

    // A free bank follows the frame, so that the late signal `claim` need not reach these registers.
    if (free[0]) begin
      tag_0        <= reject ? loaded_tag : job;
      iterations_0 <= reject ? '0 : iteration;
    end
    if (free[1]) begin
      tag_1        <= reject ? loaded_tag : job;
      iterations_1 <= reject ? '0 : iteration;
    end
    if (reject) begin
      result[bank]  <= 1'b1;
      success[bank] <= 1'b0;
    end
    if (claim) begin
      open[bank]     <= 1'b1;
      at_limit[bank] <= last_pass;
    end
    if (lands && landing_i.ends_pass) begin
      open[landing_i.bank]    <= 1'b0;
      written[landing_i.bank] <= 1'b1;
    end
    if (test_i) begin
      written[test_bank_o] <= 1'b0;
      testing[test_bank_o] <= 1'b1;
      tested_bank          <= test_bank_o;
    end
    if (verdict_i) begin
      testing[tested_bank] <= 1'b0;
      result[tested_bank]  <= stops_early || at_limit[tested_bank];
      success[tested_bank] <= holds_i;
      stopping             <= stops_early && !at_limit[tested_bank];
    end
    if (copied_i) result[copied_bank_i] <= 1'b0;

    // The pass that was not needed ends with its current layer.
    if (stopping && begins_layer && pending == '0) begin
      stopping <= 1'b0;
      busy     <= 1'b0;
      open     <= '0;
      written  <= '0;
      bank     <= !tested_bank;
    end

    if (rst_i) begin
      loaded   <= 1'b0;
      fresh    <= 1'b0;
      starting <= 1'b0;
      busy     <= 1'b0;
      stopping <= 1'b0;
      bank     <= 1'b0;
      pending  <= '0;
      open     <= '0;
      written  <= '0;
      testing  <= '0;
      result   <= '0;
    end
  end

endmodule

`default_nettype wire
