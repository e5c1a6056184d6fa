// SPDX-License-Identifier: MIT OR Apache-2.0
// The part of dmbp_tb that loads an encoder's frames.

localparam integer FIRST_RESET = 20;
localparam integer TIMEOUT = 40 * CORE_CIRCULANTS + 1000;

logic [32+3:0] data[0:DATA_WORDS-1];
logic [32+3:0] sent_bits[0:SENT_WORDS-1];
logic [64+3:0] lengths[0:FRAMES-1];  // {the bits that are sent, those of the data}
integer first_data[0:FRAMES-1], first_sent[0:FRAMES-1];

task automatic load_frames;
  integer data_line, sent_line;
  begin
    `DMBP_LOAD("data.hex", data, DATA_WORDS, 32)
    `DMBP_LOAD("sent.hex", sent_bits, SENT_WORDS, 32)
    `DMBP_LOAD("lengths.hex", lengths, FRAMES, 64)
    `DMBP_LOAD("choice.hex", choice, FRAMES, CHOICE_BITS)
    `DMBP_LOAD("status.hex", status, FRAMES, REPORT_BITS)
    data_line = 0;
    sent_line = 0;
    for (integer frame = zero; frame < FRAMES; frame = frame + 1) begin
      control[frame] = '0;
      values_in[frame] = lengths[frame][31:0];
      values_out[frame] = lengths[frame][63:32];
      column_size[frame] = values_out[frame];
      work[frame] = (values_in[frame] + values_out[frame]) / CORE_BEAT + CORE_CIRCULANTS / 8;
      is_quick[frame] = !is_unknown(frame);
      first_data[frame] = data_line;
      first_sent[frame] = sent_line;
      data_line = data_line + (values_in[frame] + 31) / 32;
      sent_line = sent_line + (values_out[frame] + 31) / 32;
    end
  end
endtask

function automatic logic input_of(input integer frame, input integer at);
  input_of = data[first_data[frame]+at/32][at%32];
endfunction

function automatic logic bit_of(input integer frame, input integer at);
  bit_of = sent_bits[first_sent[frame]+at/32][at%32];
endfunction

// An encoder gives no sums.
function automatic logic sum_of(input integer frame, input integer at);
  sum_of = 1'bx;
endfunction
