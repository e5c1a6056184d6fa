// SPDX-License-Identifier: MIT OR Apache-2.0
// The part of dmbp_tb that follows the trace ports. Writes may come in any order. When a layer is declared done, its
// messages and its columns must have been written since they were last checked, and must hold the expected values.
//
// A folded core declares each turn of a layer. Lane k of turn t is the layer's lane k * fold + t, and lane k of a block
// column's word w is its place k * fold + w.

localparam integer STEPS = TOTAL_STEPS;
localparam integer CODE_LINES = TOTAL_CIRCULANTS;

// A set of unknown frames alone has no steps.
logic [LANES*SUM_BITS+3:0] layer_s[0:STEPS];
logic [LANES*MSG_BITS+3:0] layer_q[0:STEPS];
logic [96+3:0] circulants[0:CODE_LINES-1];  // {layer, column, shift}
logic [TRACE_LANES*SUM_BITS-1:0] seen_s[0:(1<<TRACE_COLUMN_BITS)-1];
logic [TRACE_LANES*MSG_BITS-1:0] seen_q[0:(1<<TRACE_CIRCULANT_BITS)-1];
logic fresh_s[0:(1<<TRACE_COLUMN_BITS)-1];
logic fresh_q[0:(1<<TRACE_CIRCULANT_BITS)-1];
// For each frame: its first line of the layer files, how many circulants the core takes, and how many have been traced.
integer first_step[0:FRAMES-1], steps[0:FRAMES-1], steps_traced[0:FRAMES-1];
// The first frame that has not been traced to its end.
integer traced = 0;
integer cycle_file = 0, cycle_count = 0;

task automatic restart_trace(input integer frame);
  begin
    traced = frame;
    for (integer f = frame; f < FRAMES; f = f + 1) steps_traced[f] = 0;
    for (integer c = zero; c < 1 << TRACE_COLUMN_BITS; c = c + 1) fresh_s[c] = 1'b0;
    for (integer c = zero; c < 1 << TRACE_CIRCULANT_BITS; c = c + 1) fresh_q[c] = 1'b0;
  end
endtask

task automatic load_layers;
  integer step;
  begin
    if (STEPS > 0) begin
      `DMBP_LOAD("layer_s.hex", layer_s, STEPS, LANES * SUM_BITS)
      `DMBP_LOAD("layer_q.hex", layer_q, STEPS, LANES * MSG_BITS)
    end
    `DMBP_LOAD("code.hex", circulants, CODE_LINES, 96)
    step = 0;
    for (integer frame = zero; frame < FRAMES; frame = frame + 1) begin
      first_step[frame] = step;
      steps[frame] = iterations_of(frame) * work[frame];
      step = step + steps[frame] / fold[frame];
    end
    restart_trace(0);
    if ($value$plusargs("cycles=%d", cycle_count)) begin
      cycle_file = $fopen("cycles.hex", "r");
      if (cycle_file == 0) `DMBP_FAIL(("dmbp_tb: FAIL: cycles.hex is missing"))
    end
  end
endtask

`define DMBP_DIFFERS(what, index, width, wanted, offset, actual) \
  for (lane = 0; lane < size && (turns > 1 || wanted[TRACE_LANES*width-1:0] !== actual); lane = lane + 1) \
    if (wanted[(lane*turns+offset)*width+:width] !== actual[lane*width+:width]) \
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, iteration %0d, layer %0d, lane %0d, signal %0s %0d: expected %0d, got %0d", \
                  frame, iteration, layer, lane * turns + offset, what, index, \
                  $signed(wanted[(lane*turns+offset)*width+:width]), $signed(actual[lane*width+:width])))

// Checks the next layer or turn of a frame. Those of a pass that the frame did not need are only counted.
task automatic check_layer(input integer frame);
  integer turns, size, table_line, all, number, iteration, layer, first, count, turn, step, c, column, word, lane;
  logic needed;
  begin
    turns = fold[frame];
    size = shape[frame][31:0] / turns;
    table_line = shape[frame][127:96];
    all = shape[frame][95:64];
    number = steps_traced[frame] % work[frame];
    iteration = steps_traced[frame] / work[frame] + 1;
    needed = steps_traced[frame] < steps[frame];

    // The layer's circulants in the set.
    first = number / turns;
    layer = circulants[table_line+first][95:64];
    while (first > 0 && circulants[(table_line+first+CODE_LINES-1)%CODE_LINES][95:64] == layer) first = first - 1;
    count = 0;
    while (first + count < all && circulants[(table_line+first+count)%CODE_LINES][95:64] == layer) count = count + 1;
    turn = (number - first * turns) / count;
    step = first_step[frame] + (iteration - 1) * all + first;

    // Messages first, since a wrong message causes wrong sums.
    for (c = 0; c < count; c = c + 1) begin
      word = circulants[table_line+first+c][63:32] * turns + (circulants[table_line+first+c][31:0] + turn) % turns;
      if (!fresh_q[number+c] || !fresh_s[word])
        `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, iteration %0d, layer %0d: circulant %0d or its column was not traced", frame, iteration, layer, first + c))
      if (needed) begin
        `DMBP_DIFFERS("q of circulant", first + c, MSG_BITS, layer_q[step+c], turn, seen_q[number+c])
      end
    end
    for (c = 0; c < count; c = c + 1) begin
      column = circulants[table_line+first+c][63:32];
      word = column * turns + (circulants[table_line+first+c][31:0] + turn) % turns;
      if (needed) begin
        `DMBP_DIFFERS("s of column", column, SUM_BITS, layer_s[step+c], word % turns, seen_s[word])
      end
      fresh_q[number+c] = 1'b0;
      fresh_s[word]     = 1'b0;
    end
    steps_traced[frame] = steps_traced[frame] + count;
  end
endtask

// Finds the frame of the layer that is done. In a queued core it need not be the oldest, and may have left already.
task automatic check_layer_done;
  integer frame, oldest, spare;
  begin
    while (traced < FRAMES && steps_traced[traced%FRAMES] >= steps[traced%FRAMES]) traced = traced + 1;
    oldest = CORE_QUEUED != 0 ? taken / 2 - 8 : traced - 1;
    frame = traced;
    for (integer f = oldest < 0 ? 0 : oldest; f < FRAMES && f <= oldest + (CORE_QUEUED != 0 ? 24 : 0); f = f + 1)
      if (trace_id_o === id_of(f)) frame = f;
    if (frame == FRAMES) frame = FRAMES - 1;
    spare = CORE_QUEUED != 0 && steps[frame] > 0 ? work[frame] : 0;
    if (steps_traced[frame] >= steps[frame] + spare)
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal iterations: it goes on past the expected %0d", frame, iterations_of(frame)))
    `DMBP_EXPECT(frame, "trace_id_o", id_of(frame), trace_id_o)
    check_layer(frame);
  end
endtask

task automatic check_cycle;
  logic [TRACE_COLUMN_BITS+3:0] wanted, actual;
  begin
    actual = {trace_s_valid_o ? trace_s_column_o : TRACE_COLUMN_BITS'(0), trace_layer_done_o, trace_s_valid_o, m_axis_tvalid, s_axis_tready};
    if ($fscanf(cycle_file, "%h", wanted) != 1) `DMBP_FAIL(("dmbp_tb: FAIL: cycles.hex ends before cycle %0d", cycle))
    if (actual !== wanted)
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, cycle %0d, signals {trace_s_column_o, trace_layer_done_o, trace_s_valid_o, m_axis_tvalid, s_axis_tready}: expected %b, got %b",
                  taken / 2 < FRAMES ? taken / 2 : FRAMES - 1, cycle, wanted, actual))
  end
endtask

task automatic check_trace;
  begin
    if (^{trace_s_valid_o, trace_q_valid_o, trace_layer_done_o} === 1'bx) `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, a trace strobe is X", taken / 2))
    if (trace_s_valid_o) begin
      fresh_s[trace_s_column_o] = 1'b1;
      seen_s[trace_s_column_o]  = trace_s_o;
    end
    if (trace_q_valid_o) begin
      fresh_q[trace_q_circulant_o] = 1'b1;
      seen_q[trace_q_circulant_o]  = trace_q_o;
    end
    if (trace_layer_done_o) check_layer_done;
    if (m_axis_tvalid && taken % 2 == 1 && taken / 2 < FRAMES && steps_traced[taken/2%FRAMES] < steps[taken/2%FRAMES])
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal iterations: it leaves during iteration %0d of the expected %0d", taken / 2,
                  steps_traced[taken/2] / work[taken/2] + 1, iterations_of(taken / 2)))
    if (cycle_file != 0) check_cycle;
  end
endtask

task automatic check_trace_ended;
  if (cycle_file != 0) `DMBP_EXPECT(FRAMES - 1, "the number of cycles", cycle_count, cycle)
endtask
