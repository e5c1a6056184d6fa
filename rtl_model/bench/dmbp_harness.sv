// Gives the decoder three pins, so that any design can be placed and routed for its clock. Every input comes from a
// register and every output reaches one, and nothing can be optimized away.
`default_nettype none

module dmbp_harness (
    input  wire clk_i,
    input  wire serial_i,
    output wire serial_o
);

  localparam integer INPUTS = dmbp_pkg::IN_BITS + 30;
  localparam integer OUTPUTS = dmbp_pkg::OUT_BITS + 29;

  logic [INPUTS-1:0] inputs;
  logic [OUTPUTS-1:0] folded;
  wire [OUTPUTS-1:0] outputs;

  dmbp_decoder u_decoder (
      .clk_i, .rst_i(inputs[0]), .s_axis_tvalid(inputs[1]), .s_axis_tlast(inputs[2]), .m_axis_tready(inputs[3]),
      .s_axis_tid(inputs[11:4]), .s_axis_tuser(inputs[29:12]), .s_axis_tdata(inputs[INPUTS-1:30]),
      .s_axis_tready(outputs[0]), .m_axis_tvalid(outputs[1]), .m_axis_tlast(outputs[2]),
      .m_axis_tid(outputs[10:3]), .m_axis_tuser(outputs[28:11]), .m_axis_tdata(outputs[OUTPUTS-1:29])
  );

  always_ff @(posedge clk_i) begin
    inputs <= {inputs[INPUTS-2:0], serial_i};
    folded <= (folded << 1) ^ outputs;
  end

  assign serial_o = folded[OUTPUTS-1];

endmodule

`default_nettype wire
