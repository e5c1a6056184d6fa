// SPDX-License-Identifier: MIT OR Apache-2.0
// The part of dmbp_tb that loads the frames, and knows how they lie in beats.

`ifndef DMBP_CHOICE
localparam integer TOTAL_COLUMNS = FRAMES * COLUMNS;
localparam integer TOTAL_CIRCULANTS = CIRCULANTS;
localparam integer TOTAL_STEPS = TOTAL_ITERATIONS * CIRCULANTS;
`endif
// A line of control.hex is the start of s_axis_tuser, one of choice.hex its end, and one of status.hex the start of
// m_axis_tuser.
localparam integer CONTROL_BITS = USER_FULL_RUN + 1;
localparam integer CHOICE_BITS = USER_CODE_BITS + USER_LAYERS_BITS;
localparam integer STATUS_BITS = (OUT_USER_BITS > USER_UNKNOWN ? USER_UNKNOWN : USER_SUCCESS) + 1;

logic [LANES*LLR_BITS+3:0] llr[0:TOTAL_COLUMNS-1];
logic [LANES*SUM_BITS+3:0] sums[0:TOTAL_COLUMNS-1];
logic [LANES+3:0] bits[0:TOTAL_COLUMNS-1];
logic [CONTROL_BITS+3:0] control[0:FRAMES-1];
logic [STATUS_BITS+3:0] status[0:FRAMES-1];
logic [CHOICE_BITS+3:0] choice[0:FRAMES-1];
logic [128+3:0] shape[0:FRAMES-1];  // {first line of code.hex, circulants, columns, circulant size}

// For each frame: its first line, the line of the first column that comes in, the lines of a column, the turns of a layer,
// and its beats.
integer first_line[0:FRAMES-1], first_line_in[0:FRAMES-1], lines[0:FRAMES-1], fold[0:FRAMES-1];
integer parts[0:FRAMES-1], beats_in[0:FRAMES-1], beats_out[0:FRAMES-1];

function automatic [ALL_IN_USER_BITS-1:0] request_of(input integer frame, input logic want_sums);
  begin
    request_of = ALL_IN_USER_BITS'(control[frame][CONTROL_BITS-1:0]);
    request_of[USER_SOFT] = want_sums;
    request_of[USER_CODE+:CHOICE_BITS] = choice[frame][CHOICE_BITS-1:0];
  end
endfunction

function automatic [ALL_OUT_USER_BITS-1:0] status_of(input integer frame);
  status_of = ALL_OUT_USER_BITS'(status[frame][STATUS_BITS-1:0]);
endfunction

function automatic integer iterations_of(input integer frame);
  iterations_of = 32'(status[frame][USER_ITERATIONS+:USER_ITERATIONS_BITS]);
endfunction

function automatic logic is_unknown(input integer frame);
  is_unknown = 1'(status_of(frame) >> USER_UNKNOWN);
endfunction

task automatic load_frames;
  integer line, code, columns;
  begin
    `DMBP_LOAD("llr.hex", llr, TOTAL_COLUMNS, LANES * LLR_BITS)
    `DMBP_LOAD("sums.hex", sums, TOTAL_COLUMNS, LANES * SUM_BITS)
    `DMBP_LOAD("bits.hex", bits, TOTAL_COLUMNS, LANES)
    `DMBP_LOAD("control.hex", control, FRAMES, CONTROL_BITS)
    `DMBP_LOAD("status.hex", status, FRAMES, STATUS_BITS)
`ifdef DMBP_CHOICE
    `DMBP_LOAD("choice.hex", choice, FRAMES, CHOICE_BITS)
    `DMBP_LOAD("shape.hex", shape, FRAMES, 128)
`else
    for (integer frame = zero; frame < FRAMES; frame = frame + 1) begin
      choice[frame] = '0;
      shape[frame]  = 132'({32'(CIRCULANTS), 32'(COLUMNS), 32'(LANES)});
    end
`endif
    line = 0;
    for (integer frame = zero; frame < FRAMES; frame = frame + 1) begin
      code = is_unknown(frame) ? 0 : 32'(choice[frame][USER_CODE_BITS-1:0]) % CORE_CODES;
      lines[frame] = CORE_LINES[32*code+:32];
      fold[frame] = CORE_FOLDS[32*code+:32];
      columns = shape[frame][63:32] / lines[frame];
      first_line[frame] = line;
      first_line_in[frame] = line + CORE_FIRST_IN[32*code+:32] * lines[frame];
      parts[frame] = (shape[frame][31:0] * lines[frame] + BEAT - 1) / BEAT;
      beats_in[frame] = parts[frame] * (columns - CORE_UNSENT[32*code+:32]);
      beats_out[frame] = parts[frame] * (CORE_OUT[32*code+:32] == 0 ? columns : CORE_OUT[32*code+:32]);
      line = line + shape[frame][63:32];
    end
  end
endtask

// With `litter`, the values past the end of the block column are not 0, as the core must ignore them.
function automatic [BEAT*LLR_BITS-1:0] input_beat(input integer frame, input integer beat, input logic litter);
  integer size, line, first;
  begin
    size = shape[frame][31:0];
    line = first_line_in[frame] + beat / parts[frame] * lines[frame];
    first = beat % parts[frame] * BEAT;
    for (integer at = first; at < first + BEAT; at = at + 1) begin
      input_beat[(at-first)*LLR_BITS+:LLR_BITS] =
          at < size * lines[frame] ? llr[line+at/size][at%size*LLR_BITS+:LLR_BITS] : {LLR_BITS{litter}};
    end
  end
endfunction

// Checks the beat on the output stream. A frame that is rejected must be all 0.
task automatic check_beat(input integer frame, input integer beat, input logic want_sums, input logic rejected);
  integer size, column, line, first, lane, at;
  logic signed [SUM_BITS-1:0] wanted_sum;
  logic wanted_bit;
  begin
    size = shape[frame][31:0];
    column = beat / parts[frame];
    line = first_line[frame] + column * lines[frame];
    first = beat % parts[frame] * BEAT;
    for (lane = zero; lane < BEAT && !rejected; lane = lane + 1) begin
      at = first + lane;
      wanted_sum = at < size * lines[frame] ? sums[line+at/size][at%size*SUM_BITS+:SUM_BITS] : '0;
      wanted_bit = at < size * lines[frame] && bits[line+at/size][at%size];
      if (want_sums && m_axis_tdata[lane*SUM_BITS+:SUM_BITS] !== wanted_sum)
        `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, output column %0d, lane %0d, signal s: expected %0d, got %0d", frame, column, at,
                    wanted_sum, $signed(m_axis_tdata[lane*SUM_BITS+:SUM_BITS])))
      if (m_axis_tdata[want_sums ? lane*SUM_BITS+SUM_BITS-1 : lane] !== wanted_bit)
        `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, output column %0d, lane %0d, signal bit: expected %0d, got %0d", frame, column, at,
                    wanted_bit, m_axis_tdata[want_sums ? lane*SUM_BITS+SUM_BITS-1 : lane]))
    end
    if ((m_axis_tdata >> (rejected ? 0 : want_sums ? BEAT * SUM_BITS : BEAT)) !== '0)
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, output column %0d, signal m_axis_tdata: unused bits are not 0", frame, column))
  end
endtask
