// A bench with no vector files: it makes up frames and asks the model, through DPI-C under Verilator and through VPI
// under Icarus. Run it with +design=PATH.
`default_nettype none

module live_tb (
`ifdef VERILATOR
    input wire clk  // driven by the C++ harness
`endif
);

`ifdef VERILATOR
  `define MODEL(call) dmbp_dpi_pkg::dmbp_``call
  chandle model;
`else
  `define MODEL(call) $dmbp_``call
  integer model;
  logic clk = 1'b0;
  always #5 clk = !clk;
`endif

  localparam integer FRAMES = 20;
  localparam integer LANES = dmbp_pkg::LANES, COLUMNS = dmbp_pkg::COLUMNS;
  localparam integer LLR_BITS = dmbp_pkg::LLR_BITS, SUM_BITS = dmbp_pkg::SUM_BITS;

  logic rst = 1'b1, in_valid = 1'b0, in_last = 1'b0;
  logic [dmbp_pkg::IN_BITS-1:0] in_data = '0;
  wire [dmbp_pkg::OUT_BITS-1:0] out_data;
  wire [17:0] out_status;
  wire in_ready, out_valid;

  dmbp_decoder dut (
      .clk_i(clk), .rst_i(rst),
      .s_axis_tdata(in_data), .s_axis_tvalid(in_valid), .s_axis_tready(in_ready), .s_axis_tlast(in_last),
      .s_axis_tid(8'd0), .s_axis_tuser(18'h20000),
      .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tready(1'b1), .m_axis_tuser(out_status)
  );

  string design_path;
  integer frame = 0, sent = 0, taken = 0, waited = 0, success = 0, value;
  logic [31:0] random = 32'd1;

  initial begin
    if (!$value$plusargs("design=%s", design_path)) $fatal(1, "give +design=PATH");
    model = `MODEL(open)(design_path);
    if (`MODEL(length)(model) != LANES * COLUMNS) $fatal(1, "the design does not open, or is not this decoder's");
  end

  always @(posedge clk) begin
    rst <= 1'b0;
    waited = waited + 1;
    if (waited > 1000 + 2 * dmbp_pkg::MAX_ITER * dmbp_pkg::SLOTS) $fatal(1, "live_tb: FAIL: the decoder hangs");

    // One frame at a time: the all-zero codeword with a few wrong signs.
    if (!rst && (!in_valid || in_ready)) begin
      in_valid <= sent < COLUMNS;
      in_last  <= sent == COLUMNS - 1;
      for (integer lane = 0; lane < LANES && sent < COLUMNS; lane = lane + 1) begin
        random = random * 32'd1664525 + 32'd1013904223;
        value  = 32'(random[31-:LLR_BITS-1]) - (1 << (LLR_BITS - 3));
        in_data[lane*LLR_BITS+:LLR_BITS] <= LLR_BITS'(value);
        if (`MODEL(set_input)(model, sent * LANES + lane, value) != 0) $fatal(1, "the model refused an input");
      end
      if (sent == COLUMNS - 1) success = `MODEL(decode)(model, 0, 0);
      if (sent < COLUMNS) sent = sent + 1;
    end

    if (!rst && out_valid) begin
      if (out_status !== {1'b0, 1'(success), 16'(`MODEL(iterations)(model))})
        $fatal(1, "live_tb: FAIL: frame %0d, status", frame);
      for (integer lane = 0; lane < LANES; lane = lane + 1) begin
        value = `MODEL(sum)(model, taken * LANES + lane);
        if (out_data[lane*SUM_BITS+:SUM_BITS] !== SUM_BITS'(value))
          $fatal(1, "live_tb: FAIL: frame %0d, bit %0d", frame, taken * LANES + lane);
      end
      taken = taken + 1;
      if (taken == COLUMNS) begin
        frame  = frame + 1;
        sent   = 0;
        taken  = 0;
        waited = 0;
      end
      if (frame == FRAMES) begin
        $display("live_tb: PASS: %0d frames", FRAMES);
        $finish;
      end
    end
  end

endmodule

`default_nettype wire
