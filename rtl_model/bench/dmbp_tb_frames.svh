// SPDX-License-Identifier: MIT OR Apache-2.0
// The part of dmbp_tb that loads a decoder's frames.

`ifndef DMBP_CHOICE
localparam integer TOTAL_COLUMNS = FRAMES * COLUMNS;
localparam integer TOTAL_CIRCULANTS = CIRCULANTS;
localparam integer TOTAL_STEPS = TOTAL_ITERATIONS * CIRCULANTS;
`endif
localparam integer FIRST_RESET = 12 + COLUMNS / 2;
localparam integer TIMEOUT = 40 * (CORE_CIRCULANTS + CORE_COLUMNS) + 40 * COLUMNS * ((LANES - 1) / CORE_BEAT) + 1000;

logic [LANES*LLR_BITS+3:0] llr[0:TOTAL_COLUMNS-1];
logic [LANES*SUM_BITS+3:0] sums[0:TOTAL_COLUMNS-1];
logic [LANES+3:0] bits[0:TOTAL_COLUMNS-1];
logic [128+3:0] shape[0:FRAMES-1];  // {first line of code.hex, circulants, columns, circulant size}

// For each frame: its first line, the line of the first column that comes in, and the turns of a layer.
integer first_line[0:FRAMES-1], first_line_in[0:FRAMES-1], fold[0:FRAMES-1];

task automatic load_frames;
  integer line, code, lines, columns;
  begin
    `DMBP_LOAD("llr.hex", llr, TOTAL_COLUMNS, LANES * LLR_BITS)
    `DMBP_LOAD("sums.hex", sums, TOTAL_COLUMNS, LANES * SUM_BITS)
    `DMBP_LOAD("bits.hex", bits, TOTAL_COLUMNS, LANES)
    `DMBP_LOAD("control.hex", control, FRAMES, OPTION_BITS)
    `DMBP_LOAD("status.hex", status, FRAMES, REPORT_BITS)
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
      lines = CORE_LINES[32*code+:32];
      fold[frame] = CORE_FOLDS[32*code+:32];
      columns = shape[frame][63:32] / lines;
      first_line[frame] = line;
      first_line_in[frame] = line + CORE_FIRST_IN[32*code+:32] * lines;
      column_size[frame] = shape[frame][31:0] * lines;
      values_in[frame] = column_size[frame] * (columns - CORE_UNSENT[32*code+:32]);
      values_out[frame] = column_size[frame] * (CORE_OUT[32*code+:32] == 0 ? columns : CORE_OUT[32*code+:32]);
      work[frame] = shape[frame][95:64] * fold[frame];
      is_quick[frame] = status[frame][USER_SUCCESS] && iterations_of(frame) == 1;
      line = line + shape[frame][63:32];
    end
  end
endtask

function automatic [LLR_BITS-1:0] input_of(input integer frame, input integer at);
  input_of = llr[first_line_in[frame]+at/shape[frame][31:0]][at%shape[frame][31:0]*LLR_BITS+:LLR_BITS];
endfunction

function automatic signed [SUM_BITS-1:0] sum_of(input integer frame, input integer at);
  sum_of = sums[first_line[frame]+at/shape[frame][31:0]][at%shape[frame][31:0]*SUM_BITS+:SUM_BITS];
endfunction

function automatic logic bit_of(input integer frame, input integer at);
  bit_of = bits[first_line[frame]+at/shape[frame][31:0]][at%shape[frame][31:0]];
endfunction
