// SPDX-License-Identifier: MIT OR Apache-2.0
// Takes one frame from the input stream into the input memory, and holds its tag until the sequencer frees it.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_loader
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                           clk_i,          // the clock
    input  wire                                           rst_i,          // drop the frame
    input  wire  [dmbp_pkg::BEAT*dmbp_pkg::LLR_BITS-1:0]  s_axis_tdata,   // the input stream, as at the top
    input  wire                                           s_axis_tvalid,  // the same
    output wire                                           s_axis_tready,  // the same
    input  wire                                           s_axis_tlast,   // the same
    input  wire  [7:0]                                    s_axis_tid,     // the same
    input  wire  [dmbp_pkg::ALL_IN_USER_BITS-1:0]         s_axis_tuser,   // the same, with code 0 if the core has no choice
    input  wire                                           room_i,         // the input memory may be written
    output wire                                           write_o,        // store a word of inputs
    output wire  [dmbp_pkg::COLUMN_BITS-1:0]              column_o,       // where
    output wire  [dmbp_pkg::LANES*dmbp_pkg::LLR_BITS-1:0] data_o,         // the inputs
    output wire                                           full_o,         // a whole frame has been stored
    output dmbp_tag_t                                     tag_o,          // what it carries
    input  wire                                           free_i          // go on to the next frame
);

  dmbp_shape_t asked, shape;
  logic started, overrun, full;
  logic [dmbp_pkg::BLOCK_BITS-1:0] next_column;
  logic [dmbp_pkg::PART_BITS-1:0] part;
  wire [dmbp_pkg::DATA_BITS-1:0] data_bits;
  dmbp_fillers_t fillers;
  wire gathering, storing, dividing;
  wire [dmbp_pkg::USER_LIMIT_BITS-1:0] limit = s_axis_tuser[dmbp_pkg::USER_LIMIT+:dmbp_pkg::USER_LIMIT_BITS];

  dmbp_shape u_shape (
      .code_i   (s_axis_tuser[dmbp_pkg::USER_CODE+:dmbp_pkg::USER_CODE_BITS]),
      .layers_i (s_axis_tuser[dmbp_pkg::USER_LAYERS+:dmbp_pkg::USER_LAYERS_BITS]),
      .fillers_i(s_axis_tuser[dmbp_pkg::USER_FILLERS+:dmbp_pkg::USER_FILLERS_BITS]),
      .data_o   (data_bits),
      .shape_o  (asked)
  );

  assign shape = started ? tag_o.shape : asked;

  wire take = s_axis_tvalid && s_axis_tready;
  wire [dmbp_pkg::BLOCK_BITS-1:0] column = started ? next_column : shape.first_in;
  wire ends_column = part == shape.last_part;
  wire ends_frame = ends_column && column == shape.last_in;

  assign s_axis_tready = !full && room_i && gathering && !rst_i;
  assign full_o        = full && !storing && !dividing;

  always_ff @(posedge clk_i) begin
    if (take && !started) begin
      tag_o.id        <= s_axis_tid;
      tag_o.want_sums <= s_axis_tuser[dmbp_pkg::USER_SOFT];
      tag_o.full_run  <= s_axis_tuser[dmbp_pkg::USER_FULL_RUN];
      tag_o.limit     <= limit == '0 ? dmbp_pkg::USER_LIMIT_BITS'(dmbp_pkg::MAX_ITER) : limit;
    end
    if (take) begin
      tag_o.shape     <= shape;
      tag_o.misframed <= shape.known && (overrun || !ends_frame);
      started         <= !s_axis_tlast;
      part            <= s_axis_tlast || ends_column ? '0 : part + 1'b1;
      next_column     <= ends_column && !ends_frame ? column + 1'b1 : column;
      overrun         <= !s_axis_tlast && (overrun || ends_frame);
      full            <= s_axis_tlast;
    end
    tag_o.fillers <= fillers;
    if (free_i) full <= 1'b0;
    if (rst_i) begin
      started <= 1'b0;
      part    <= '0;
      overrun <= 1'b0;
      full    <= 1'b0;
    end
  end

  if (dmbp_pkg::FRAME_FILLERS) begin : g_fillers
    dmbp_divider u_divider (
        .clk_i,
        .start_i  (take && !started),
        .bit_i    (data_bits),
        .shape_i  (tag_o.shape),
        .busy_o   (dividing),
        .fillers_o(fillers)
    );
  end else begin : g_no_fillers
    wire unused = ^data_bits;
    assign fillers  = '0;
    assign dividing = 1'b0;
  end

  if (dmbp_pkg::BANKED) begin : g_dealt
    // What follows a frame's last block column is not stored.
    dmbp_dealer u_dealer (
        .clk_i, .rst_i, .write_o, .column_o, .data_o,
        .busy_o      (storing),
        .take_i      (take && !overrun),
        .ends_group_i(ends_frame || (ends_column && !(dmbp_pkg::INTERLEAVED && column >= shape.first_interleaved))),
        .last_i      (s_axis_tlast),
        .column_i    (column),
        .data_i      (s_axis_tdata),
        .shape_i     (tag_o.shape)
    );

    assign gathering = !storing;
  end else if (dmbp_pkg::BEAT == dmbp_pkg::LANES && dmbp_pkg::FOLD == 1) begin : g_direct
    assign write_o   = take;
    assign column_o  = column;
    assign data_o    = s_axis_tdata;
    assign gathering = 1'b1;
    assign storing   = 1'b0;
  end else begin : g_gathered
    dmbp_gatherer u_gatherer (
        .clk_i, .rst_i, .write_o, .column_o, .data_o,
        .ready_o      (gathering),
        .take_i       (take),
        .part_i       (part),
        .ends_column_i(ends_column),
        .column_i     (dmbp_pkg::COLUMN_BITS'(column)),
        .data_i       (s_axis_tdata)
    );

    assign storing = write_o;
  end

endmodule

`default_nettype wire
