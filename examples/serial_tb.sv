// Feeds serial_decoder the frames of +inputs=FILE, and writes its results for `dmbp compare`. It checks nothing itself.
module serial_tb #(
    parameter integer STOP = 0
);

  localparam integer N = 49;

  logic clk = 1'b0, rst = 1'b1, write = 1'b0, start = 1'b0;
  logic [5:0] address, llr;
  wire done, success;
  wire [2:0] iterations;
  wire [6:0] sum;

  serial_decoder #(.STOP(STOP)) dut (
      .clk_i(clk), .rst_i(rst), .write_i(write), .address_i(address), .llr_i(llr), .start_i(start),
      .done_o(done), .success_o(success), .iterations_o(iterations), .sum_o(sum)
  );

  always #5 clk = !clk;

  string path;
  integer inputs, bits_file, sums_file, iterations_file, success_file;
  logic [N-1:0] bits;

  // The messages and replies as the decoder makes them, check by check, and all sums after each layer.
  integer messages_file, replies_file, layer_sums_file;
  logic layer_ended = 1'b0;
  always @(negedge clk) begin
    if (layer_ended) for (integer i = 0; i < N; i = i + 1) $fdisplay(layer_sums_file, "%h", dut.s[i]);
    layer_ended = dut.state == dut.WRITE && dut.last_edge && dut.check % dut.P == dut.P - 1;
    if (dut.state == dut.READ) $fdisplay(messages_file, "%h", dut.q_new);
    if (dut.state == dut.WRITE) $fdisplay(replies_file, "%h", dut.r_new);
  end

  task automatic decode;
    begin
      start = 1'b1;
      @(negedge clk) start = 1'b0;
      while (!done) @(negedge clk);
      for (integer i = 0; i < N; i = i + 1) begin
        address = 6'(i);
        @(negedge clk) bits[i] = sum[6];
        $fdisplay(sums_file, "%h", sum);
      end
      $fdisplay(bits_file, "%h", bits);
      $fdisplay(iterations_file, "%h", iterations);
      $fdisplay(success_file, "%h", success);
    end
  endtask

  initial begin
    if (!$value$plusargs("inputs=%s", path)) $fatal(1, "give +inputs=FILE");
    inputs          = $fopen(path, "r");
    bits_file       = $fopen("bits.txt", "w");
    sums_file       = $fopen("sums.txt", "w");
    iterations_file = $fopen("iterations.txt", "w");
    success_file    = $fopen("success.txt", "w");
    messages_file   = $fopen("messages.txt", "w");
    replies_file    = $fopen("replies.txt", "w");
    layer_sums_file = $fopen("layer_sums.txt", "w");
    @(negedge clk) rst = 1'b0;
    for (integer count = 0; $fscanf(inputs, "%h", llr) == 1; count = count + 1) begin
      write   = 1'b1;
      address = 6'(count % N);
      @(negedge clk) write = 1'b0;
      if (count % N == N - 1) decode;
    end
    $finish;
  end

endmodule
