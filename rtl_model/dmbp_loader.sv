// Takes one frame from the input stream, and holds it until the decoder has read it.
`default_nettype none

module dmbp_loader (
    input  wire                              clk_i,
    input  wire                              rst_i,
    input  wire                              s_axis_tvalid,
    output wire                              s_axis_tready,
    input  wire                              s_axis_tlast,
    input  wire  [                      7:0] s_axis_tid,
    input  wire  [                     17:0] s_axis_tuser,
    output wire                              write_o,
    output logic [dmbp_pkg::COLUMN_BITS-1:0] column_o,
    output logic                             full_o,
    output logic                             misframed_o,  // tlast was not on the last column
    output logic [                      7:0] id_o,
    output logic [                     17:0] control_o,
    input  wire                              free_i
);

  localparam integer COLUMN_BITS = dmbp_pkg::COLUMN_BITS;

  logic overrun;
  wire last_column = column_o == COLUMN_BITS'(dmbp_pkg::COLUMNS - 1);

  assign s_axis_tready = !full_o;
  assign write_o       = s_axis_tvalid && s_axis_tready;

  always_ff @(posedge clk_i) begin
    if (write_o) begin
      if (column_o == '0 && !overrun) {id_o, control_o} <= {s_axis_tid, s_axis_tuser};
      column_o    <= s_axis_tlast || last_column ? '0 : column_o + 1'b1;
      overrun     <= !s_axis_tlast && (overrun || last_column);
      misframed_o <= overrun || !last_column;
      full_o      <= s_axis_tlast;
    end
    if (free_i) full_o <= 1'b0;
    if (rst_i) {column_o, overrun, full_o} <= '0;
  end

endmodule

`default_nettype wire
