// Plays the schedule until a verdict ends the frame. The next pass is always begun before the verdict on the last is
// known, and is flushed if it is not needed; the schedule keeps its writes back until then.
`default_nettype none

module dmbp_sequencer (
    input  wire                         clk_i,
    input  wire                         rst_i,
    input  wire                         full_i,        // the loader holds a frame
    input  wire                         misframed_i,
    input  wire                  [ 7:0] id_i,
    input  wire                  [17:0] control_i,     // {soft, full_run, limit}
    input  wire                         unloading_i,   // the sums of the frame before are still needed
    input  wire                         ends_pass_i,
    input  wire                         verdict_i,
    input  wire                         success_i,
    output dmbp_read_t                  read_o,
    output dmbp_write_t                 write_o,
    output logic                        first_o,       // read_o is of the first pass
    output wire                         finish_o,
    output logic                        misframed_o,
    output logic                        soft_o,
    output logic                 [ 7:0] id_o,
    output logic                 [15:0] iterations_o
);

  localparam integer SLOT_BITS = dmbp_pkg::SLOT_BITS;

  dmbp_read_t read;
  dmbp_write_t write;
  logic [SLOT_BITS-1:0] slot;
  logic [15:0] limit;
  logic busy, first, full_run, at_limit;

  dmbp_table u_table (
      .slot_i (slot),
      .read_o (read),
      .write_o(write)
  );

  // The first layer reads only the input memory, so it can run while the frame before is unloaded.
  wire waiting = unloading_i && slot == SLOT_BITS'(dmbp_pkg::FIRST_WRITE_SLOT);
  wire step = busy && !misframed_o && !waiting && !finish_o && !rst_i;
  wire last_slot = slot == SLOT_BITS'(dmbp_pkg::SLOTS - 1);

  assign finish_o = busy && (misframed_o ? !unloading_i : verdict_i && (at_limit || (success_i && !full_run)));

  always_ff @(posedge clk_i) begin
    {read_o, write_o, first_o} <= {read, write, first};
    read_o.valid  <= step && read.valid;
    write_o.valid <= step && write.valid && !(first && write.wrapped);
    at_limit      <= iterations_o == limit;
    if (step) slot <= last_slot ? '0 : slot + 1'b1;
    if (step && last_slot) first <= 1'b0;
    if (ends_pass_i) iterations_o <= iterations_o + 1'b1;
    if (!busy) begin
      {busy, first, slot, iterations_o} <= {full_i, 1'b1, SLOT_BITS'(0), 16'd0};
      {misframed_o, id_o, soft_o, full_run} <= {misframed_i, id_i, control_i[17:16]};
      limit <= control_i[15:0] == '0 ? 16'(dmbp_pkg::MAX_ITER) : control_i[15:0];
    end
    if (finish_o || rst_i) busy <= 1'b0;
  end

endmodule

`default_nettype wire
