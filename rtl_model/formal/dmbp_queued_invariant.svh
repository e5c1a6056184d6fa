// SPDX-License-Identifier: MIT OR Apache-2.0
// The invariant of dmbp_queued_proof. Each part is put at the end of the module that it names. Yosys joins a `hierconn`
// wire to the signal that it names. All of this is asserted, and none of it is assumed.
//
// It is written for codes whose layers all read column 0 and then column 1, and write them in that order.

`define DMBP_INVARIANT always @* if (!$initstate)

`ifdef INSIDE_dmbp_walker
wire is_at_a_step = address_q == number_o && number_o == {layer_o, !opens_o} && layer_o <= shape_i.last_layer
    && {step_o.column, step_o.position, step_o.closes_reads, step_o.closes_writes} == {4{!opens_o}} && step_o.settles;
`endif

`ifdef INSIDE_dmbp_shifts
wire column_1 = key_1.column, column_2 = key_2.column;
`endif

`ifdef INSIDE_dmbp_context
(* hierconn *) wire \u_walker.is_at_a_step ;
wire in_pass = busy_q && !begins_pass, in_layer = busy_q && !opens;
wire older = bank_q ^ in_pass, newer = !older;
wire [1:0] passing = 2'(in_pass) << bank_q;
wire [1:0] closing = open_q & ~passing;  // every read of the pass is made, and its last write is not
wire needs_input = (starting_q || busy_q) && iteration_q == 1;
wire [1:0] input_users = fresh_q + needs_input;

// The context's frames stand in a row: in the older bank, in the newer, being decoded, and fresh. A frame may be in
// several of those places, and `ends` marks the bank of its last pass. What a stop is about to drop does not count.
wire [1:0] counts = stopping_q ? result_q : ~free;
wire [1:0] ends = counts & (result_q | at_limit_q) & ~passing;
wire decodes = (starting_q || busy_q) && !stopping_q;
wire [15:0] ids = {tag_1_q.id, tag_0_q.id};
logic [7:0] first_id;
wire [7:0] newer_id = first_id + ends[older] * dmbp_pkg::IN_FLIGHT;
wire [7:0] job_id = newer_id + ends[newer] * dmbp_pkg::IN_FLIGHT;
wire [7:0] fresh_id = job_id + decodes * dmbp_pkg::IN_FLIGHT;
wire [7:0] next_id = fresh_id + fresh_q * dmbp_pkg::IN_FLIGHT;

always @(posedge clk_i) first_id <= rst_i ? FRAME : first_id + copied_i * dmbp_pkg::IN_FLIGHT;

`DMBP_INVARIANT begin
  if (counts[older]) invariant_older: assert (ids[older*8+:8] == first_id);
  if (counts[newer]) invariant_newer: assert (ids[newer*8+:8] == newer_id);
  if (decodes) invariant_job: assert (job_q.id == job_id);
  if (fresh_q) invariant_fresh: assert (loaded_tag_q.id == fresh_id && loaded_tag_q.limit != 0
      && loaded_tag_q.shape.first_step == 0);
  if (counts[newer] && !ends[newer]) invariant_goes_on: assert (busy_q);
  if (counts[older] && !ends[older] && ends[newer]) invariant_last_pass: assert (!busy_q);

  // A bank goes from open through written and testing to result, and the older is always ahead.
  invariant_states: assert ((open_q & written_q | (open_q | written_q) & testing_q
      | (open_q | written_q | testing_q) & result_q) == 0);
  if (!free[older] && !result_q[older]) invariant_ahead: assert (open_q[newer] || (written_q[newer] && !open_q[older]));
  if (testing_q != 0) invariant_tested: assert (testing_q[tested_bank_q] && !stopping_q);
  if (closing != 0) invariant_closing: assert (closing != 3 && pending_q[1] && (!in_pass || layer == 0));
  if (in_pass) invariant_open: assert (open_q[bank_q] && at_limit_q[bank_q] == last_pass);

  if (starting_q || busy_q) invariant_limit: assert (iteration_q != 0 && iteration_q <= job_q.limit
      && job_q.shape.first_step == 0);
  if (starting_q) invariant_starting: assert (!busy_q && !stopping_q && free[bank_q] && iteration_q == 1);
  if (busy_q && (stopping_q || (counts & ~ends & ~passing) != 0)) invariant_not_first: assert (iteration_q != 1);
  if (!busy_q && (stopping_q || (open_q | written_q | testing_q) != 0)) invariant_idle: assert (opens);
  if (busy_q) invariant_walker: assert (\u_walker.is_at_a_step );
  if (stopping_q) begin
    invariant_stopping: assert (!open_q[tested_bank_q] && !written_q[tested_bank_q]);
    if (result_q[!tested_bank_q]) invariant_stopped: assert (result_q[tested_bank_q] && tested_bank_q == newer);
  end
end
`endif

`ifdef INSIDE_dmbp_ram
wire [DEPTH*WIDTH-1:0] contents;
if (WIDTH == dmbp_pkg::WRITE_BITS && DEPTH == dmbp_pkg::PLACES) begin : g_contents
  for (genvar a = 0; a < DEPTH; a = a + 1) assign contents[a*WIDTH+:WIDTH] = g_lut.words[a];
end
`endif

`ifdef INSIDE_dmbp_write_queue
// The queue holds the writes from `written` up to `stored`. Every second one closes its layer.
(* hierconn *) wire [dmbp_pkg::PLACES*dmbp_pkg::WRITE_BITS-1:0] \u_writes.contents ;
wire [PLACE_BITS:0] unfetched = arrived - written;
logic [PLACE_BITS-1:0] stored;
logic alternates;
integer i;

always @* begin
  stored = arrived;
  alternates = 1'b1;
  for (i = DELAY - 1; i >= 0; i = i - 1) begin
    if (entered[i] && closed[i] != stored[0]) alternates = 1'b0;
    stored = stored + entered[i];
  end
end

`DMBP_INVARIANT begin
  invariant_queue: assert (alternates && complete == (arrived & ~1) && unfetched <= 2 && unfetched >= arrived[0]);
  invariant_layers: assert (2 * layers == PLACE_BITS'(issued + issued[0] - ((written - valid) & ~1)));
  if (issued[0]) invariant_first_place: assert (first_place == issued - 1);
end
`endif

`ifdef INSIDE_dmbp_tester
// Where tests are under way, and for which frames.
wire is_reading = starting || walking;
wire [1:0] read_bank = {frame, bank};
wire [7:0] tests = {is_reading, verdict_o, {t1.valid, t2.valid, t3.valid, t4.valid, t5.valid, t6.valid}
    & {t1.ends_pass, t2.ends_pass, t3.ends_pass, t4.ends_pass, t5.ends_pass, t6.ends_pass}};
wire [7:0] frames = {frame, frame_o, t1.frame, t2.frame, t3.frame, t4.frame, t5.frame, t6.frame};
wire [7:0] tests_0 = tests & ~frames, tests_1 = tests & frames;
wire [1:0] is_testing = {tests_1 != 0, tests_0 != 0};

`DMBP_INVARIANT invariant_tests: assert (!(starting && walking) && $onehot0(tests_0) && $onehot0(tests_1));
`endif

`ifdef INSIDE_dmbp_sequencer
`define DMBP_OF_CONTEXTS(name, bits, from_0, from_1) \
  (* hierconn *) wire [bits-1:0] from_0 , from_1 ; \
  wire [2*bits-1:0] name = {from_1 , from_0 };

`DMBP_OF_CONTEXTS(in_layer, 1, \g_context[0].u_context.in_layer , \g_context[1].u_context.in_layer )
`DMBP_OF_CONTEXTS(loaded, 1, \g_context[0].u_context.loaded_q , \g_context[1].u_context.loaded_q )
`DMBP_OF_CONTEXTS(input_users, 2, \g_context[0].u_context.input_users , \g_context[1].u_context.input_users )
`DMBP_OF_CONTEXTS(pending, 2, \g_context[0].u_context.pending_q , \g_context[1].u_context.pending_q )
`DMBP_OF_CONTEXTS(closing, 2, \g_context[0].u_context.closing , \g_context[1].u_context.closing )
`DMBP_OF_CONTEXTS(open, 2, \g_context[0].u_context.open_q , \g_context[1].u_context.open_q )
`DMBP_OF_CONTEXTS(testing, 2, \g_context[0].u_context.testing_q , \g_context[1].u_context.testing_q )
`DMBP_OF_CONTEXTS(first_ids, 8, \g_context[0].u_context.first_id , \g_context[1].u_context.first_id )
`DMBP_OF_CONTEXTS(next_ids, 8, \g_context[0].u_context.next_id , \g_context[1].u_context.next_id )
(* hierconn *) wire [1:0] \u_tester.is_testing , \u_tester.read_bank ;
(* hierconn *) wire \u_tester.is_reading , \u_shifts.column_1 , \u_shifts.column_2 ;
(* hierconn *) wire [dmbp_pkg::PLACE_BITS:0] \u_queue.written ;
(* hierconn *) wire [dmbp_pkg::PLACE_BITS-1:0] \u_queue.stored , \u_queue.issued ;
(* hierconn *) wire [dmbp_pkg::PLACES*WRITE_BITS-1:0] \u_queue.u_writes.contents ;

// The writes on their way: the three before the queue, its words, and the one that has left it.
localparam integer P = dmbp_pkg::PLACE_BITS;
logic [4*P-1:0] places;  // the last that was given out for each column of each frame
wire [P-1:0] place_0 = \u_queue.written , place_3 = \u_queue.stored , issued = \u_queue.issued ;
wire [P-1:0] place_2 = place_3 + read_3.valid, place_1 = place_2 + read_2.valid, words = place_3 - place_0;

always @(posedge clk_i) if (issue) places[{reader, offered_write.block}*P+:P] <= place;

dmbp_write_invariant u_1 (.exists(read_1.valid), .w(write_1), .place(place_1), .places, .pending, .open, .closing);
dmbp_write_invariant u_2 (.exists(read_2.valid), .w(write_2), .place(place_2), .places, .pending, .open, .closing);
dmbp_write_invariant u_3 (.exists(read_3.valid), .w(write_3), .place(place_3), .places, .pending, .open, .closing);
dmbp_write_invariant #(.HAS_WORD(1)) u_0 (.exists(write_o.valid), .w(write_o), .place(P'(place_0 - 1)), .places, .pending, .open, .closing);

for (genvar a = 0; a < dmbp_pkg::PLACES; a = a + 1) begin : g_word
  wire [WRITE_BITS-1:0] w = \u_queue.u_writes.contents [a*WRITE_BITS+:WRITE_BITS];
  dmbp_write_invariant #(.HAS_WORD(1)) u (.exists(P'(a) - place_0 < words), .w, .place(P'(a)), .places, .pending, .open, .closing);
end

// The ids of the next frame to come in and of the next to be copied.
wire [7:0] next_in = next_ids[load_frame_o*8+:8], next_copy = first_ids[giver*8+:8];
wire [7:0] next_out = next_copy - (holding && !copying);

// Where the first word of a copy is, and the read that frees the input memory. The last stages are the datapath's.
wire [3:0] first_words;
wire [7:0] first_word = {copying && copy_column == 0, read_1.copy && read_1.column == 0,
    read_2.copy && read_2.column == 0, read_3.copy && read_3.column == 0, first_words};
wire [3:0] frees = {input_free_i, {read_1.valid, read_2.valid, read_3.valid} & {read_1.first, read_2.first, read_3.first}
    & {read_1.ends_pass, read_2.ends_pass, read_3.ends_pass}};
wire [3:0] frees_for = {input_frame_i, read_1.frame, read_2.frame, read_3.frame};

`DMBP_INVARIANT begin
  if (read_1.valid) invariant_key_1: assert (\u_shifts.column_1 == write_1.block);
  if (read_2.valid) invariant_key_2: assert (\u_shifts.column_2 == write_2.block);
  if (read_3.valid) invariant_key_3: assert (column == write_3.block);
  invariant_issued: assert (issued == P'(place_1 + read_1.valid) && in_layer == 2'(issued[0]) << reader);
  invariant_pending: assert ($countones(pending) == P'(issued - place_0 + write_o.valid));
  if (issued[0]) invariant_opened: assert (places[2*reader*P+:P] == P'(issued - 1));
  invariant_closes: assert ((({read_1.closes, read_2.closes, read_3.closes} ^ {place_1[0], place_2[0], place_3[0]})
      & {read_1.valid, read_2.valid, read_3.valid}) == 0);
  invariant_testing: assert (\u_tester.is_testing == {testing[3:2] != 0, testing[1:0] != 0});
  if (\u_tester.is_reading ) invariant_tested_bank: assert (testing[\u_tester.read_bank ]);
  invariant_inputs: assert ($countones(frees & ~frees_for) + input_users[1:0] == loaded[0]
      && $countones(frees & frees_for) + input_users[3:2] == loaded[1]);

  if (TWO) invariant_turns: assert (next_ids[!load_frame_o*8+:8] == 8'(next_in + 1) && first_ids[!giver*8+:8] == 8'(next_copy + 1));
  else invariant_one_frame: assert ({load_frame_o, reader, giver, pending[3:2], testing[3:2], loaded[1], untested[1], wants[1]} == 0);
  invariant_first_word: assert ($countones(first_word) == holding);
  if (copying) invariant_copy_column: assert (first_word[7:6] != 0 && copy_block == copy_column && copy_column <= tag_o.shape.last_out);
  if (copying) invariant_copying: assert (result[giver] && copy_bank == result_bank[giver]);
  if (holding) invariant_holding: assert (tag_o.id == next_out && !unloading_i);
end
`endif

`ifdef INSIDE_dmbp_datapath
wire [3:0] first_words = {r1.copy, r2.copy, r3.copy, r4.copy} & ~{r1.column, r2.column, r3.column, r4.column};

// The ring of checks keeps step with the write queue. This shows only once the pipelines have been refilled.
wire [2:0] arrived, fetched;
wire [2:0] checked = arrived - r6.valid - r7.valid, used = fetched - write_i.valid - w1.valid;

`DMBP_INVARIANT ring_in_step: assert (g_queued.newest == checked[2:1] && g_queued.oldest == used[2:1]);
`endif

`ifdef INSIDE_dmbp_unloader
(* hierconn *) wire \g_split.u_splitter.addressing , \g_split.u_splitter.fetched , \g_split.u_splitter.fetched_last ;
wire addressing = \g_split.u_splitter.addressing , fetched = \g_split.u_splitter.fetched ;
wire fetched_last = \g_split.u_splitter.fetched_last ;

`DMBP_INVARIANT begin
  invariant_busy: assert (busy_o == (addressing || (fetched && fetched_last) || (m_axis_tvalid && m_axis_tlast)));
  if (fetched || m_axis_tvalid) invariant_still_busy: assert (busy_o);
  if (fetched && fetched_last) invariant_last_fetched: assert (!addressing);
  if (m_axis_tvalid && m_axis_tlast) invariant_last_offered: assert (!addressing && !fetched);
end
`endif

`ifdef INSIDE_dmbp_decoder
(* hierconn *) wire \u_loader.started ;
(* hierconn *) wire [3:0] \u_datapath.first_words , \u_sequencer.first_words ;
(* hierconn *) wire [7:0] \u_sequencer.next_in , \u_sequencer.next_out ;
(* hierconn *) wire [2:0] \u_datapath.arrived , \u_datapath.fetched ;
(* hierconn *) wire [dmbp_pkg::PLACE_BITS:0] \u_sequencer.u_queue.arrived , \u_sequencer.u_queue.written ;

assign \u_datapath.arrived = \u_sequencer.u_queue.arrived , \u_datapath.fetched = \u_sequencer.u_queue.written ;
assign \u_sequencer.first_words = \u_datapath.first_words ;

wire [7:0] next_in = \u_sequencer.next_in + full, next_out = \u_sequencer.next_out - unloading;

`DMBP_INVARIANT begin
  if (\u_loader.started || full) begin
    invariant_room: assert (room && \u_loader.started != full);
    invariant_loaded: assert (loaded_tag.id == \u_sequencer.next_in && loaded_tag.limit != 0 && loaded_tag.shape.first_step == 0);
  end
  if (unloading) invariant_leaving: assert (m_axis_tid == next_out);
end
`endif
