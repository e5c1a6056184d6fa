// SPDX-License-Identifier: MIT OR Apache-2.0
// The part of dmbp_tb that knows how frames lie in beats.
//
// Packet 2f + 1 is frame f. Under stress, packet 2f goes before every fourth frame, and is misframed.
// On a decoder's own streams each block column begins a new beat. On any other, a frame's values follow with no gap.

function automatic integer after(input integer packet);
  after = packet + (packet % 2 == 0 || (stress && packet % 8 == 1 && packet + 2 < 2 * FRAMES) ? 1 : 2);
endfunction

// Ids are spread out, so that a few frames use every bit.
function automatic [7:0] id_of(input integer frame);
  id_of = 8'(frame * 109);
endfunction

function automatic logic is_soft(input integer packet);
  is_soft = !ENCODES && (!stress || packet % 6 == 3);
endfunction

// The beats that some values of a frame take, at `in_beat` values in each.
function automatic integer beats_for(input integer frame, input integer values, input integer in_beat);
  if (PACKED) beats_for = (values + in_beat - 1) / in_beat;
  else beats_for = values / column_size[frame] * ((column_size[frame] + in_beat - 1) / in_beat);
endfunction

// Finds the first value of a beat, and the end of the values that it may hold.
integer first_value, end_value;

task automatic find_values(input integer frame, input integer values, input integer in_beat, input integer beat);
  integer parts;
  begin
    parts = (column_size[frame] + in_beat - 1) / in_beat;
    first_value = PACKED ? beat * in_beat : beat / parts * column_size[frame] + beat % parts * in_beat;
    end_value = PACKED ? values : (beat / parts + 1) * column_size[frame];
  end
endtask

function automatic integer beats_in(input integer frame);
  beats_in = beats_for(frame, values_in[frame], IN_VALUES);
endfunction

function automatic integer beats_out(input integer packet);
  beats_out = beats_for(packet / 2 % FRAMES, values_out[packet/2%FRAMES], is_soft(packet) ? SOFT_VALUES : HARD_VALUES);
endfunction

// The bytes of a packet for the wrapper. Of the misframed ones, two in six have the right length, and a null byte.
function automatic integer bytes_of(input integer packet);
  integer bytes;
  begin
    bytes = (values_in[packet/2%FRAMES] * IN_FIELD + 7) / 8;
    case (packet % 2 == 1 ? -1 : packet / 8 % 6)
      0: bytes_of = bytes > 1 ? bytes - 1 : 2;
      1: bytes_of = bytes + 1;
      3: bytes_of = bytes > 1 ? 1 + packet / 48 * 5 % (bytes - 1) : 3;
      4: bytes_of = 2 * bytes;
      default: bytes_of = bytes;
    endcase
  end
endfunction

function automatic integer beats_of(input integer packet);
  integer beats;
  begin
    beats = beats_in(packet / 2 % FRAMES);
    if (WRAPPED) beats_of = (bytes_of(packet) + KEEP_BITS - 1) / KEEP_BITS;
    else if (packet % 2 == 1) beats_of = beats;
    else if (packet % 16 == 2 && beats > 1) beats_of = 1 + (packet / 16) % (beats - 1);
    else beats_of = packet % 32 == 10 ? 2 * beats : beats + 1;
  end
endfunction

function automatic [KEEP_BITS-1:0] keep_of(input integer packet, input integer beat);
  integer null_byte;
  begin
    null_byte = packet % 48 == 18 ? KEEP_BITS - 1 : packet % 48 == 42 ? (beats_of(packet) - 1) * KEEP_BITS : -1;
    if (null_byte >= bytes_of(packet)) null_byte = 0;
    for (integer b = 0; b < KEEP_BITS; b = b + 1) keep_of[b] = beat * KEEP_BITS + b < bytes_of(packet) && beat * KEEP_BITS + b != null_byte;
  end
endfunction

// An input as the port carries it. Under stress, a byte for the wrapper may lie beyond the limit that it stands for.
function automatic [IN_FIELD-1:0] field_of(input [LLR_BITS-1:0] value, input integer at);
  integer number, most;
  begin
    number = 32'($signed(value));
    most = (1 << (LLR_BITS - 1)) - 1;
    if (stress && IN_FIELD > LLR_BITS && number == most) number = most + at % (128 - most);
    if (stress && IN_FIELD > LLR_BITS && number < 0 && number <= -most) number = number - at % (129 + number);
    field_of = CORE_HAS_TABLE != 0 ? IN_FIELD'(value) : IN_FIELD'(number);
  end
endfunction

// Under stress, the values past the end of a block column or of the frame are not 0, as the core must ignore them.
task automatic drive_beat(input integer frame, input integer beat);
  logic [IN_DATA_BITS-1:0] data;
  begin
    find_values(frame, values_in[frame], IN_VALUES, beat);
    data = '0;
    for (integer at = first_value; at < first_value + IN_VALUES; at = at + 1)
      data[(at-first_value)*IN_FIELD+:IN_FIELD] = at < end_value ? field_of(input_of(frame, at), at) : {IN_FIELD{stress}};
    s_axis_tdata <= data;
  end
endtask

task automatic differs(input integer frame, input integer lane, input [23:0] signal, input integer wanted, input integer actual);
  integer column;
  begin
    column = (PACKED ? first_value + lane : first_value) / column_size[frame];
    if (ENCODES) `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, sent bit %0d: expected %0d, got %0d", frame, first_value + lane, wanted, actual))
    else
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, output column %0d, lane %0d, signal %0s: expected %0d, got %0d", frame, column,
                  first_value + lane - column * column_size[frame], signal, wanted, actual))
  end
endtask

// Checks the beat on the output stream. A frame that is rejected must be all 0.
task automatic check_beat(input integer frame, input integer beat, input logic want_sums, input logic rejected);
  integer values, width, lane, wanted_sum;
  logic signed [SOFT_FIELD-1:0] sum;
  logic wanted_bit, actual_bit;
  begin
    values = want_sums ? SOFT_VALUES : HARD_VALUES;
    width = want_sums ? SOFT_FIELD : 1;
    find_values(frame, values_out[frame], values, beat);
    for (lane = zero; lane < values && !rejected; lane = lane + 1) begin
      if (want_sums) begin
        wanted_sum = first_value + lane < end_value ? 32'(sum_of(frame, first_value + lane)) : 0;
        if (WRAPPED) wanted_sum = wanted_sum > 127 ? 127 : wanted_sum < -127 ? -127 : wanted_sum;
        sum = m_axis_tdata[lane*SOFT_FIELD+:SOFT_FIELD];
        if (32'(sum) !== wanted_sum) differs(frame, lane, "s", wanted_sum, 32'(sum));
      end
      wanted_bit = first_value + lane < end_value && bit_of(frame, first_value + lane);
      actual_bit = m_axis_tdata[lane*width+width-1];
      if (actual_bit !== wanted_bit) differs(frame, lane, "bit", 32'(wanted_bit), 32'(actual_bit));
    end
    if ((m_axis_tdata >> (rejected ? 0 : values * width)) !== '0)
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, output column %0d, signal m_axis_tdata: unused bits are not 0", frame, first_value / column_size[frame]))
    for (lane = zero; lane < KEEP_BITS && WRAPPED; lane = lane + 1)
      `DMBP_EXPECT(frame, "a bit of tkeep", first_value + 8 * lane / width < end_value, m_axis_tkeep[lane])
  end
endtask
