// SPDX-License-Identifier: MIT OR Apache-2.0
// Takes beats of WHOLE values, and gives the same values in parts, each as long as is asked for. With beats waiting, it
// gives a part in every cycle of a frame. No output depends on a beat in the cycle in which that is offered.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_unpacker #(
    parameter integer WIDTH      = 1,  // of a value
    parameter integer WHOLE      = 8,  // the values of a beat
    parameter integer PART       = 4,  // the most values of a part, up to WHOLE
    parameter integer COUNT_BITS = $clog2(PART + 1),
    parameter integer WHOLE_BITS = $clog2(WHOLE + 1)
) (
    input  wire                   clk_i,      // the clock
    input  wire                   rst_i,      // drop the frame
    input  wire                   valid_i,    // a beat is offered
    output wire                   ready_o,    // it is taken
    input  wire [WHOLE*WIDTH-1:0] data_i,     // its values, the first lowest
    input  wire                   last_i,     // it is its frame's last
    input  wire [WHOLE_BITS-1:0]  padding_i,  // once the last has been taken, how many of its upper values do not count
    input  wire [COUNT_BITS-1:0]  count_i,    // the values that the next part is to have
    output wire                   valid_o,    // that part is offered
    input  wire                   ready_i,    // it is taken
    output wire [PART*WIDTH-1:0]  data_o,     // its values, and above them any
    output wire                   last_o,     // the frame has no more values after it
    output wire                   short_o     // nor even enough for it
);

  // The window is the newest beat, above the end of the one before it.
  localparam integer SPAN = WHOLE + PART;
  localparam integer USED_BITS = $clog2(SPAN + 1);
  localparam integer SUM_BITS = USED_BITS + 1;

  // Each bit of the number halves what is left to choose from.
  function automatic [PART*WIDTH-1:0] part_at(input [SPAN*WIDTH-1:0] values, input [USED_BITS-1:0] first);
    integer i;
    logic [SPAN*WIDTH-1:0] rest;
    begin
      rest = values;
      for (i = $clog2(SPAN) - 1; i >= 0; i = i - 1) begin
        if (first[i]) rest = rest >> (WIDTH << i);
      end
      part_at = rest[PART*WIDTH-1:0];
    end
  endfunction

  logic [SPAN*WIDTH-1:0] window;
  logic [USED_BITS-1:0] used;
  logic has_last;

  wire [SUM_BITS-1:0] after_part = SUM_BITS'(used) + SUM_BITS'(count_i);
  wire [SUM_BITS-1:0] with_padding = after_part + SUM_BITS'(padding_i);
  wire gives = valid_o && ready_i;
  wire takes = valid_i && ready_o;
  wire [USED_BITS-1:0] used_d = gives ? USED_BITS'(after_part) : used;

  assign valid_o = has_last || after_part <= SUM_BITS'(SPAN);
  assign data_o  = part_at(window, used);
  assign last_o  = has_last && with_padding >= SUM_BITS'(SPAN);
  assign short_o = has_last && with_padding > SUM_BITS'(SPAN);
  assign ready_o = !has_last && used_d >= USED_BITS'(WHOLE) && !rst_i;

  always_ff @(posedge clk_i) begin
    used <= takes ? used_d - USED_BITS'(WHOLE) : used_d;
    if (takes) begin
      window   <= {data_i, window[WHOLE*WIDTH+:PART*WIDTH]};
      has_last <= last_i;
    end
    if (rst_i || (gives && last_o)) begin
      used     <= USED_BITS'(SPAN);
      has_last <= 1'b0;
    end
  end

endmodule

`default_nettype wire
