// SPDX-License-Identifier: MIT OR Apache-2.0
// Takes parts of up to GROUP bits, and gives the same bits in whole beats. Only a frame's last beat is short, and it is 0
// above its bits. The parts are first joined to groups, so that the shifter is no wider than one of those.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_packer #(
    parameter integer GROUP      = 8,  // the most bits of a part
    parameter integer GROUPS     = 1,  // in a beat
    parameter integer COUNT_BITS = $clog2(GROUP + 1),
    parameter integer WHOLE_BITS = $clog2(GROUP * GROUPS + 1)
) (
    input  wire                     clk_i,    // the clock
    input  wire                     rst_i,    // drop the frame
    input  wire                     valid_i,  // a part is offered
    output wire                     ready_o,  // it is taken
    input  wire  [GROUP-1:0]        data_i,   // its bits, the first lowest, and 0 above them
    input  wire  [COUNT_BITS-1:0]   count_i,  // how many, and at least 1
    input  wire                     last_i,   // it is its frame's last
    output logic                    valid_o,  // a beat is offered
    input  wire                     ready_i,  // it is taken
    output logic [GROUP*GROUPS-1:0] data_o,   // its bits
    output logic [WHOLE_BITS-1:0]   count_o,  // how many
    output logic                    last_o    // it is its frame's last
);

  localparam integer FILL_BITS = GROUP < 2 ? 1 : $clog2(GROUP);
  localparam integer SLOT_BITS = GROUPS < 2 ? 1 : $clog2(GROUPS);
  localparam integer SUM_BITS = COUNT_BITS + 1;

  // The part, and the `fill` bits before it that make no whole group.
  logic valid, last;
  logic [GROUP-1:0] data, rest;
  logic [COUNT_BITS-1:0] count;
  logic [FILL_BITS-1:0] fill;
  // The beat's next group.
  logic [SLOT_BITS-1:0] slot;

  wire [2*GROUP-1:0] joined = (2 * GROUP)'(rest) | (2 * GROUP)'(data) << fill;
  wire [SUM_BITS-1:0] total = SUM_BITS'(fill) + SUM_BITS'(count);
  wire is_full = total >= SUM_BITS'(GROUP);
  // A last part that reaches into a second group stays for one more cycle, with no bits.
  wire spills = valid && last && total > SUM_BITS'(GROUP);
  wire advance = !valid_o || ready_i;
  wire has_group = valid && (is_full || last);
  wire ends_frame = last && !spills;
  wire ends_beat = ends_frame || slot == SLOT_BITS'(GROUPS - 1);

  assign ready_o = advance && !spills;

  for (genvar g = 0; g < GROUPS; g = g + 1) begin : g_group
    always_ff @(posedge clk_i) begin
      if (g != 0 && advance && slot == '0) data_o[g*GROUP+:GROUP] <= '0;
      else if (advance && slot == SLOT_BITS'(g)) data_o[g*GROUP+:GROUP] <= joined[GROUP-1:0];
    end
  end

  always_ff @(posedge clk_i) begin
    if (advance) begin
      data    <= spills ? '0 : data_i;
      count   <= spills ? '0 : count_i;
      valid   <= spills || valid_i;
      last    <= spills || last_i;
      valid_o <= has_group && ends_beat;
      last_o  <= ends_frame;
      count_o <= WHOLE_BITS'(slot) * WHOLE_BITS'(GROUP) + (is_full ? WHOLE_BITS'(GROUP) : WHOLE_BITS'(total));
      if (valid) begin
        rest <= is_full ? joined[GROUP+:GROUP] : joined[GROUP-1:0];
        fill <= FILL_BITS'(total) - (is_full ? FILL_BITS'(GROUP) : '0);
      end
      if (has_group) slot <= ends_beat ? '0 : slot + 1'b1;
    end
    if (rst_i || (advance && valid && ends_frame)) begin
      rest <= '0;
      fill <= '0;
    end
    if (rst_i) begin
      valid   <= 1'b0;
      valid_o <= 1'b0;
      slot    <= '0;
    end
  end

endmodule

`default_nettype wire
