// The part of dmbp_tb that follows the trace ports. Writes may come in any order. When a layer is declared done, its
// messages and its columns must have been written since they were last checked, and must hold the expected values.

localparam integer STEPS = TOTAL_ITERATIONS * CIRCULANTS;

logic [LANES*SUM_BITS+3:0] layer_s[0:STEPS-1];
logic [LANES*MSG_BITS+3:0] layer_q[0:STEPS-1];
logic [96+3:0] circulants[0:CIRCULANTS-1];  // {layer, column, shift}
logic [LANES*SUM_BITS-1:0] seen_s[0:(1<<COLUMN_BITS)-1];
logic [LANES*MSG_BITS-1:0] seen_q[0:(1<<CIRCULANT_BITS)-1];
logic [(1<<COLUMN_BITS)-1:0] fresh_s = '0;
logic [(1<<CIRCULANT_BITS)-1:0] fresh_q = '0;
integer traced = 0, traced_iteration = 1, traced_circulant = 0, step = 0;
integer cycle_file = 0, cycle_count = 0;

initial begin
  `DMBP_LOAD("layer_s.hex", layer_s, STEPS, LANES * SUM_BITS)
  `DMBP_LOAD("layer_q.hex", layer_q, STEPS, LANES * MSG_BITS)
  `DMBP_LOAD("code.hex", circulants, CIRCULANTS, 96)
  if ($value$plusargs("cycles=%d", cycle_count)) begin
    cycle_file = $fopen("cycles.hex", "r");
    if (cycle_file == 0) `DMBP_FAIL(("dmbp_tb: FAIL: cycles.hex is missing"))
  end
end

task automatic restart_trace(input integer frame);
  begin
    {traced, traced_iteration, traced_circulant, step} = {frame, 32'd1, 64'd0};
    for (integer f = 0; f < frame; f = f + 1) step = step + 32'(status[f][15:0]) * CIRCULANTS;
  end
endtask

`define DMBP_DIFFERS(what, index, width, wanted, actual) \
  for (lane = 0; lane < LANES && wanted[LANES*width-1:0] !== actual; lane = lane + 1) \
    if (wanted[lane*width+:width] !== actual[lane*width+:width]) \
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, iteration %0d, layer %0d, lane %0d, signal %0s %0d: expected %0d, got %0d", \
                  traced, traced_iteration, layer, lane, what, index, \
                  $signed(wanted[lane*width+:width]), $signed(actual[lane*width+:width])))

task automatic check_layer;
  integer layer, count, c, column, lane;
  begin
    if (traced > 0 && (traced == FRAMES || trace_id_o === id_of(traced - 1)))
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal iterations: it goes on past the expected %0d", traced - 1, status[traced-1][15:0]))
    `DMBP_EXPECT(traced, "trace_id_o", id_of(traced), trace_id_o)
    layer = circulants[traced_circulant][95:64];
    count = 0;
    // Messages first, since a wrong message causes wrong sums.
    for (c = traced_circulant; c < CIRCULANTS && circulants[c%CIRCULANTS][95:64] == layer; c = c + 1) begin
      if (!fresh_q[c] || !fresh_s[circulants[c][63:32]])
        `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, iteration %0d, layer %0d: circulant %0d or its column was not traced", traced, traced_iteration, layer, c))
      `DMBP_DIFFERS("q of circulant", c, MSG_BITS, layer_q[step+count], seen_q[c])
      count = count + 1;
    end
    for (c = 0; c < count; c = c + 1) begin
      column = circulants[traced_circulant+c][63:32];
      `DMBP_DIFFERS("s of column", column, SUM_BITS, layer_s[step+c], seen_s[column])
      {fresh_q[traced_circulant+c], fresh_s[column]} = 2'b00;
    end
    step = step + count;
    traced_circulant = (traced_circulant + count) % CIRCULANTS;
    if (traced_circulant == 0) traced_iteration = traced_iteration + 1;
    if (traced_iteration > 32'(status[traced][15:0])) {traced, traced_iteration} = {traced + 32'd1, 32'd1};
  end
endtask

task automatic check_cycle;
  logic [COLUMN_BITS+3:0] wanted, actual;
  begin
    actual = {trace_s_valid_o ? trace_s_column_o : COLUMN_BITS'(0), trace_layer_done_o, trace_s_valid_o, m_axis_tvalid, s_axis_tready};
    if ($fscanf(cycle_file, "%h", wanted) != 1) `DMBP_FAIL(("dmbp_tb: FAIL: cycles.hex ends before cycle %0d", cycle))
    if (actual !== wanted)
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, cycle %0d, signals {trace_s_column_o, trace_layer_done_o, trace_s_valid_o, m_axis_tvalid, s_axis_tready}: expected %b, got %b",
                  taken / 2 < FRAMES ? taken / 2 : FRAMES - 1, cycle, wanted, actual))
  end
endtask

task automatic check_trace;
  begin
    if (^{trace_s_valid_o, trace_q_valid_o, trace_layer_done_o} === 1'bx) `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, a trace strobe is X", taken / 2))
    if (trace_s_valid_o) {fresh_s[trace_s_column_o], seen_s[trace_s_column_o]} = {1'b1, trace_s_o};
    if (trace_q_valid_o) {fresh_q[trace_q_circulant_o], seen_q[trace_q_circulant_o]} = {1'b1, trace_q_o};
    if (trace_layer_done_o) check_layer;
    if (m_axis_tvalid && taken % 2 == 1 && traced <= taken / 2 && taken / 2 < FRAMES)
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal iterations: it leaves during iteration %0d of the expected %0d", taken / 2, traced_iteration, status[taken/2][15:0]))
    if (cycle_file != 0) check_cycle;
  end
endtask

task automatic check_trace_ended;
  if (cycle_file != 0) `DMBP_EXPECT(FRAMES - 1, "the number of cycles", cycle_count, cycle)
endtask
