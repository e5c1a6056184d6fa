// SPDX-License-Identifier: MIT OR Apache-2.0
// The unpacker and the packer, one after the other, give a frame's bits back in their order, however long the parts between
// them are. The solver chooses those lengths, the pauses, the frames and one bit to watch.
`default_nettype none

module dmbp_gears_proof #(
    parameter integer PART   = 3,
    parameter integer GROUPS = 2
) (
    input wire                             clk_i, valid_i, last_i, ready_i, pause_i,
    input wire [PART*GROUPS-1:0]           data_i,
    input wire [$clog2(PART*GROUPS+1)-1:0] padding_i,
    input wire [$clog2(PART+1)-1:0]        count_i,
    input wire [5:0]                       watch_i
);

  localparam integer WHOLE = PART * GROUPS;

  // The first frame is watched. It has at most 4 beats, and its last is not empty.
  logic powered = 1'b0, has_come, has_left, value;
  logic [5:0] watched, given, moved, taken, length;
  logic [$clog2(WHOLE+1)-1:0] padding;
  wire [PART-1:0] part;
  wire [WHOLE-1:0] data;
  wire [$clog2(WHOLE+1)-1:0] kept;
  wire in_ready, has_part, has_room, is_last, is_short, valid, last;

  wire in_last = last_i || given == 3 * WHOLE;
  wire [5:0] wanted = count_i == 0 || count_i > PART ? PART : count_i;
  wire [5:0] count = has_come && moved < length && wanted > length - moved ? length - moved : wanted;
  wire takes = valid_i && in_ready, moves = has_part && has_room && !pause_i;

  dmbp_unpacker #(.WHOLE(WHOLE), .PART(PART)) u_unpacker (
      .clk_i, .rst_i(!powered), .valid_i, .ready_o(in_ready), .data_i, .last_i(in_last), .padding_i(padding),
      .count_i(count), .valid_o(has_part), .ready_i(has_room && !pause_i), .data_o(part), .last_o(is_last), .short_o(is_short)
  );
  dmbp_packer #(.GROUP(PART), .GROUPS(GROUPS)) u_packer (
      .clk_i, .rst_i(!powered), .valid_i(has_part && !pause_i), .ready_o(has_room), .data_i(part & ~({PART{1'b1}} << count)),
      .count_i(count), .last_i(is_last), .valid_o(valid), .ready_i, .data_o(data), .count_o(kept), .last_o(last)
  );

  always @(posedge clk_i) begin
    powered <= 1'b1;
    if (takes && !has_come) begin
      given    <= given + WHOLE;
      has_come <= in_last;
      length   <= given + WHOLE - padding;
      if (watched >= given && watched < given + WHOLE) value <= data_i[watched-given];
    end
    if (moves && !(has_come && moved == length)) moved <= moved + count;
    if (valid && ready_i && !has_left) begin
      taken    <= taken + WHOLE;
      has_left <= last;
    end
    if (!powered) begin
      {given, moved, taken, has_come, has_left} <= '0;
      watched <= watch_i;
      padding <= padding_i < WHOLE ? padding_i : '0;
    end
  end

  always @* begin
    if (powered && has_part && !(has_come && moved == length)) gears_whole: assert (!is_short);
    if (powered && valid && !has_left) begin
      gears_length: assert (last ? has_come && taken + kept == length : kept == WHOLE && !(has_come && taken + WHOLE >= length));
      if (watched >= taken && watched < taken + WHOLE) gears_value: assert (data[watched-taken] == (value && watched < taken + kept));
    end
  end

endmodule

`default_nettype wire
