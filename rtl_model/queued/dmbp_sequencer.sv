// SPDX-License-Identifier: MIT OR Apache-2.0
// The queued sequencer, for any of the core's codes and for one or two frames in flight. The frames take turns, a layer
// each, so that one's reads fill the cycles in which the other waits for its writes. Frames take the contexts in turn
// too, and leave in the order in which they came.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_sequencer
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,          // the clock
    input  wire                                           rst_i,          // drop every frame
    output wire                                           room_o,         // the loader may write the input memory
    output logic                                          load_frame_o,   // for which of the frames in flight
    input  wire                                           full_i,         // the loader holds a frame
    input  dmbp_tag_t                                     tag_i,          // what that carries
    output wire                                           free_o,         // the loader may go on to the next
    output dmbp_read_t                                    read_o,         // R0
    output dmbp_write_t                                   write_o,        // W0
    output wire                                           flush_o,        // the datapath must drop every read and write
    input  wire                                           input_free_i,   // a frame's inputs are read for the last time
    input  wire                                           input_frame_i,  // which frame's
    input  wire                                           copied_i,       // the first word of a result enters the output memory
    input  dmbp_write_t                                   written_i,      // W6
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,            // W6, its sums
    input  wire                                           unloading_i,    // the output memory is still needed
    output wire                                           finish_o,       // a frame is ready for the unloader
    output dmbp_tag_t                                     tag_o,          // what it carries
    output logic [15:0]                                   iterations_o,   // how many it took
    output logic                                          success_o       // whether every check holds
);

  localparam logic TWO = dmbp_pkg::IN_FLIGHT == 2;
  localparam integer READ_BITS = dmbp_pkg::READ_BITS;
  localparam integer WRITE_BITS = dmbp_pkg::WRITE_BITS;
  localparam integer SHAPE_BITS = dmbp_pkg::SHAPE_BITS;
  localparam integer TAG_BITS = dmbp_pkg::TAG_BITS;
  localparam integer KEY_BITS = dmbp_pkg::KEY_BITS;
  localparam integer TURN_BITS = dmbp_pkg::TURN_BITS;

  // The outputs of both contexts, context 0 lowest. With one frame in flight, context 1 never gets a frame.
  wire [1:0] room, wants, untested, test_bank, result, result_bank, result_success;
  wire [2*READ_BITS-1:0] reads;
  wire [2*WRITE_BITS-1:0] writes;
  wire [2*KEY_BITS-1:0] keys;
  wire [2*TURN_BITS-1:0] unfilled;
  wire [2*SHAPE_BITS-1:0] test_shapes;
  wire [2*TAG_BITS-1:0] result_tags;
  wire [31:0] result_iterations;

  // Whose turn it is to read, and to give a result.
  logic reader, giver;
  // A result is being copied, and has not been handed to the unloader yet.
  logic copying, holding, copy_bank;
  // The word that is copied, and which word of which block column that is.
  logic [dmbp_pkg::COLUMN_BITS-1:0] copy_column;
  logic [dmbp_pkg::BLOCK_BITS-1:0] copy_block;
  logic [dmbp_pkg::TURN_BITS-1:0] copy_turn;
  wire [dmbp_pkg::COLUMN_BITS-1:0] column;
  dmbp_read_t offered, read_1, read_2, read_3;
  dmbp_write_t offered_write, write_1, write_2, write_3, entering, landing;
  wire [dmbp_pkg::PLACE_BITS-1:0] place;
  wire [dmbp_pkg::SHIFT_BITS-1:0] shift;
  wire [TURN_BITS-1:0] turn;
  logic [TURN_BITS-1:0] unfilled_1, unfilled_2, unfilled_3;
  wire queue_has_room, tester_ready, verdict, verdict_frame, holds;

  assign offered       = reader ? reads[READ_BITS+:READ_BITS] : reads[0+:READ_BITS];
  assign offered_write = reader ? writes[WRITE_BITS+:WRITE_BITS] : writes[0+:WRITE_BITS];

  wire issue = offered.valid && !copying && (!offered.opens || queue_has_room);
  wire tested_frame = !untested[0];
  wire test = tester_ready && untested != '0;
  wire begins_copy = result[giver] && !copying && !holding && !unloading_i;
  wire ends_block = dmbp_pkg::FOLD == 1 || copy_turn == tag_o.shape.last_turn;
  wire ends_copy = copying && ends_block && copy_block == tag_o.shape.last_out;

  assign room_o   = room[load_frame_o];
  assign free_o   = full_i;
  assign flush_o  = rst_i;
  assign finish_o = copied_i;

  for (genvar f = 0; f < 2; f = f + 1) begin : g_context
    localparam logic FRAME = f;

    dmbp_context #(.FRAME(FRAME)) u_context (
        .clk_i, .tag_i,
        .rst_i              (rst_i || f == dmbp_pkg::IN_FLIGHT),
        .room_o             (room[f]),
        .give_i             (full_i && load_frame_o == FRAME),
        .input_free_i       (input_free_i && input_frame_i == FRAME),
        .wants_o            (wants[f]),
        .read_o             (reads[f*READ_BITS+:READ_BITS]),
        .write_o            (writes[f*WRITE_BITS+:WRITE_BITS]),
        .unfilled_o         (unfilled[f*TURN_BITS+:TURN_BITS]),
        .key_o              (keys[f*KEY_BITS+:KEY_BITS]),
        .next_i             (issue && reader == FRAME),
        .landing_i          (landing),
        .untested_o         (untested[f]),
        .test_bank_o        (test_bank[f]),
        .test_shape_o       (test_shapes[f*SHAPE_BITS+:SHAPE_BITS]),
        .test_i             (test && tested_frame == FRAME),
        .verdict_i          (verdict && verdict_frame == FRAME),
        .holds_i            (holds),
        .result_o           (result[f]),
        .result_bank_o      (result_bank[f]),
        .result_tag_o       (result_tags[f*TAG_BITS+:TAG_BITS]),
        .result_iterations_o(result_iterations[f*16+:16]),
        .result_success_o   (result_success[f]),
        .copied_i           (ends_copy && giver == FRAME),
        .copied_bank_i      (copy_bank)
    );
  end

  dmbp_shifts u_shifts (
      .clk_i,
      .key_i   (reader ? keys[KEY_BITS+:KEY_BITS] : keys[0+:KEY_BITS]),
      .shift_o (shift),
      .column_o(column),
      .turn_o  (turn)
  );

  wire [dmbp_pkg::SIZE_BITS-1:0] filled = read_3.filled + dmbp_pkg::SIZE_BITS'(turn < unfilled_3);

  // The word and the shift join their read and their write in R0. A copy has a word of its own, and the shift 0.
  always @* begin
    read_o          = read_3;
    read_o.column   = read_3.copy ? read_3.column : column;
    read_o.shift    = read_3.copy ? '0 : shift;
    read_o.filled   = filled;
    entering        = write_3;
    entering.column = column;
    entering.shift  = shift;
    entering.filled = dmbp_pkg::FRAME_FILLERS ? filled : '0;
  end

  dmbp_write_queue u_queue (
      .clk_i, .rst_i, .write_o,
      .room_o    (queue_has_room),
      .issue_i   (issue),
      .opens_i   (offered.opens),
      .position_i(offered.position),
      .place_o   (place),
      .enter_i   (read_3.valid),
      .closes_i  (read_3.closes),
      .write_i   (entering)
  );

  // With two rotators a write takes two cycles more.
  dmbp_write_t w1, w2;

  assign landing = dmbp_pkg::ONE_ROTATOR ? write_o : w2;

  always_ff @(posedge clk_i) begin
    w1 <= write_o;
    w2 <= w1;
    if (rst_i) begin
      w1.valid <= 1'b0;
      w2.valid <= 1'b0;
    end
  end

  dmbp_tester u_tester (
      .clk_i, .rst_i, .written_i, .s_i,
      .ready_o  (tester_ready),
      .start_i  (test),
      .frame_i  (TWO && tested_frame),
      .bank_i   (test_bank[TWO && tested_frame]),
      .shape_i  (TWO && tested_frame ? test_shapes[SHAPE_BITS+:SHAPE_BITS] : test_shapes[0+:SHAPE_BITS]),
      .verdict_o(verdict),
      .frame_o  (verdict_frame),
      .holds_o  (holds)
  );

  always_ff @(posedge clk_i) begin
    if (full_i) load_frame_o <= TWO && !load_frame_o;
    if (!wants[reader] || (issue && offered.closes && wants[!reader])) reader <= TWO && !reader;

    if (begins_copy) begin
      copying      <= 1'b1;
      holding      <= 1'b1;
      copy_column  <= '0;
      copy_block   <= '0;
      copy_turn    <= '0;
      copy_bank    <= result_bank[giver];
      tag_o        <= giver ? result_tags[TAG_BITS+:TAG_BITS] : result_tags[0+:TAG_BITS];
      iterations_o <= giver ? result_iterations[31:16] : result_iterations[15:0];
      success_o    <= result_success[giver];
    end
    if (copying) begin
      copy_column <= copy_column + 1'b1;
      copy_block  <= copy_block + dmbp_pkg::BLOCK_BITS'(ends_block);
      copy_turn   <= ends_block ? '0 : copy_turn + 1'b1;
    end
    if (ends_copy) begin
      copying <= 1'b0;
      giver   <= TWO && !giver;
    end
    if (copied_i) holding <= 1'b0;

    read_1       <= offered;
    read_1.valid <= issue;
    read_1.place <= place;
    if (copying) begin
      read_1.copy   <= 1'b1;
      read_1.frame  <= giver;
      read_1.bank   <= copy_bank;
      read_1.first  <= 1'b0;
      read_1.size   <= tag_o.shape.size;
    end
    read_1.column <= copy_column;
    read_2        <= read_1;
    read_3        <= read_2;
    write_1       <= offered_write;
    write_1.place <= place;
    write_2       <= write_1;
    write_3       <= write_2;
    unfilled_1    <= reader ? unfilled[TURN_BITS+:TURN_BITS] : unfilled[0+:TURN_BITS];
    unfilled_2    <= unfilled_1;
    unfilled_3    <= unfilled_2;

    if (rst_i) begin
      load_frame_o <= 1'b0;
      reader       <= 1'b0;
      giver        <= 1'b0;
      copying      <= 1'b0;
      holding      <= 1'b0;
      read_1.valid <= 1'b0;
      read_2.valid <= 1'b0;
      read_3.valid <= 1'b0;
      read_1.copy  <= 1'b0;
      read_2.copy  <= 1'b0;
      read_3.copy  <= 1'b0;
    end
  end

endmodule

`default_nettype wire
