// SPDX-License-Identifier: MIT OR Apache-2.0
// The fixed sequencer, for one code and one frame at a time. It plays a table of slots until a verdict ends the frame.
// The next pass is always begun before the verdict on the last is known, and is flushed if it is not needed; the table
// keeps its writes back until then.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_sequencer
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,          // the clock
    input  wire                                           rst_i,          // drop the frame
    output wire                                           room_o,         // the loader may write the input memory
    output wire                                           load_frame_o,   // for which of the frames in flight
    input  wire                                           full_i,         // the loader holds a frame
    input  dmbp_tag_t                                     tag_i,          // what that carries
    output wire                                           free_o,         // the loader may go on to the next
    output dmbp_read_t                                    read_o,         // R0
    output dmbp_write_t                                   write_o,        // W0
    output wire                                           flush_o,        // the datapath must drop every read and write
    input  wire                                           input_free_i,   // a frame's inputs are read for the last time
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire                                           input_frame_i,  // for the queued sequencer
    input  wire                                           copied_i,       // the same
    input  dmbp_write_t                                   written_i,      // W6
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire  [dmbp_pkg::LANES*dmbp_pkg::SUM_BITS-1:0] s_i,            // W6, its sums
    input  wire                                           unloading_i,    // the sums of the frame before are still needed
    output wire                                           finish_o,       // a frame is ready for the unloader
    output dmbp_tag_t                                     tag_o,          // what it carries
    output logic [15:0]                                   iterations_o,   // how many it took
    output wire                                           success_o       // whether every check holds
);

  localparam integer SLOT_BITS = dmbp_pkg::SLOT_BITS;

  dmbp_read_t read;
  dmbp_write_t write;
  logic [SLOT_BITS-1:0] slot;
  logic [15:0] passes;  // how often the table has ended
  logic busy, first, second_phase, at_limit;
  wire wrapped, verdict, holds;

  // A slot's write may belong to the pass before that of its read. It is then `wrapped`.
  dmbp_table u_table (
      .address_i(slot),
      .word_o({
        read.valid, read.circulant, read.layer, read.column, read.shift, read.place, read.position,
        read.unwritten, read.erased, read.opens, read.closes, read.ends_pass,
        write.valid, write.circulant, write.column, write.shift, write.place, write.position,
        wrapped, write.again, write.settles, write.closes, write.ends_pass
      })
  );

  assign read.copy         = 1'b0;
  assign read.frame        = 1'b0;
  assign read.bank         = 1'b0;
  assign read.first        = first;
  assign read.second_phase = dmbp_pkg::DECODER == dmbp_pkg::RESCUE && second_phase;
  assign read.size         = dmbp_pkg::SIZE_BITS'(dmbp_pkg::LANES);
  assign read.gap          = 1'b0;
  assign write.gap         = 1'b0;
  assign read.filled       = 'x;
  assign write.filled      = 'x;
  assign write.block       = 'x;
  assign write.frame       = 1'b0;
  assign write.bank        = 1'b0;
  assign write.id          = tag_o.id;
  assign write.size        = dmbp_pkg::SIZE_BITS'(dmbp_pkg::LANES);

  wire ends_pass = written_i.valid && written_i.ends_pass;

  dmbp_stop u_stop (
      .clk_i, .s_i,
      .flush_i    (flush_o),
      .settles_i  (written_i.valid && written_i.settles),
      .ends_pass_i(ends_pass),
      .verdict_o  (verdict),
      .success_o  (holds)
  );

  // The first layer reads only the input memory, so it can run while the frame before is unloaded.
  wire waiting = unloading_i && slot == SLOT_BITS'(dmbp_pkg::FIRST_WRITE_SLOT);
  wire step = busy && !tag_o.misframed && !waiting && !flush_o;
  wire last_slot = slot == SLOT_BITS'(dmbp_pkg::SLOTS - 1);

  assign finish_o     = busy && (tag_o.misframed ? !unloading_i : verdict && (at_limit || (holds && !tag_o.full_run)));
  assign flush_o      = finish_o || rst_i;
  assign success_o    = holds && !tag_o.misframed;
  assign free_o       = input_free_i || (finish_o && tag_o.misframed);
  assign room_o       = 1'b1;
  assign load_frame_o = 1'b0;

  always_ff @(posedge clk_i) begin
    read_o        <= read;
    read_o.valid  <= step && read.valid;
    write_o       <= write;
    write_o.valid <= step && write.valid && !(first && wrapped);
    at_limit      <= iterations_o == tag_o.limit;
    if (step) slot <= last_slot ? '0 : slot + 1'b1;
    if (step && last_slot) begin
      first  <= 1'b0;
      passes <= passes + 1'b1;
      if (passes == 16'(dmbp_pkg::RESCUE_AFTER - 1)) second_phase <= 1'b1;
    end
    if (ends_pass) iterations_o <= iterations_o + 1'b1;
    if (!busy) begin
      busy         <= full_i;
      tag_o        <= tag_i;
      first        <= 1'b1;
      second_phase <= dmbp_pkg::RESCUE_AFTER == 0;
      slot         <= '0;
      passes       <= '0;
      iterations_o <= '0;
    end
    if (flush_o) busy <= 1'b0;
  end

endmodule

`default_nettype wire
