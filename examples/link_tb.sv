// A whole link in one bench: our encoder, noise, and our decoder. It needs no vector files.
//
//   dmbp rtl --code wifi:648:1/2 --encoder --beat 9 --prefix tx --out tx
//   dmbp rtl --code wifi:648:1/2 --decoder rescue --max-iter 10 --beat 9 --information-only --prefix rx --out rx
//
// The beat divides the circulant size, so each beat of the encoder's becomes one of the decoder's. Run it with +sigma=N,
// the noise's standard deviation in hundredths of the signal.
`default_nettype none

module link_tb;

  localparam integer FRAMES = 4;
  localparam integer BEAT = tx_pkg::BEAT, LLR_BITS = rx_pkg::LLR_BITS;
  localparam integer DATA_BEATS = tx_constants::BEATS_IN;
  localparam integer SCALE_X100 = rx_constants::SCALE_X100;
  localparam integer LARGEST = (1 << (LLR_BITS - 1)) - 1;

  logic clk = 1'b0, rst = 1'b1, data_valid = 1'b0;
  logic [BEAT-1:0] data[0:FRAMES*DATA_BEATS-1];
  integer given = 0, taken = 0, wrong_on_air = 0, wrong = 0, sigma, seed = 1;
  // The noise on each bit of the beat that is on the air, in hundredths.
  logic [32*BEAT-1:0] noise = '0;
  logic [rx_pkg::IN_BITS-1:0] received;
  wire [tx_pkg::OUT_BITS-1:0] sent;
  wire [rx_pkg::OUT_BITS-1:0] decoded;
  wire data_ready, sent_valid, sent_ready, sent_last, decoded_valid;

  always #5 clk = !clk;

  tx_encoder u_encoder (
      .clk_i(clk), .rst_i(rst),
      .s_axis_tdata(tx_pkg::IN_BITS'(data[given%(FRAMES*DATA_BEATS)])), .s_axis_tvalid(data_valid && given < FRAMES * DATA_BEATS),
      .s_axis_tready(data_ready), .s_axis_tlast(given % DATA_BEATS == DATA_BEATS - 1), .s_axis_tid(8'd0), .s_axis_tuser(18'd0),
      .m_axis_tdata(sent), .m_axis_tvalid(sent_valid), .m_axis_tready(sent_ready), .m_axis_tlast(sent_last)
  );

  // A 0 is sent as +1 and a 1 as -1. The receiver scales, rounds and saturates.
  function automatic [LLR_BITS-1:0] input_of(input logic value, input integer added);
    integer steps;
    begin
      steps = (((value ? -100 : 100) + added) * SCALE_X100 + 5000 + 10000 * 1000) / 10000 - 1000;
      input_of = LLR_BITS'(steps > LARGEST ? LARGEST : steps < -LARGEST ? -LARGEST : steps);
    end
  endfunction

  always @* begin
    received = '0;
    for (integer k = 0; k < BEAT; k = k + 1) received[k*LLR_BITS+:LLR_BITS] = input_of(sent[k], noise[32*k+:32]);
  end

  rx_decoder u_decoder (
      .clk_i(clk), .rst_i(rst),
      .s_axis_tdata(received), .s_axis_tvalid(sent_valid), .s_axis_tready(sent_ready), .s_axis_tlast(sent_last),
      .s_axis_tid(8'd0), .s_axis_tuser(18'd0),
      .m_axis_tdata(decoded), .m_axis_tvalid(decoded_valid), .m_axis_tready(1'b1)
  );

  initial begin
    if (!$value$plusargs("sigma=%d", sigma)) sigma = 70;
    for (integer beat = 0; beat < FRAMES * DATA_BEATS; beat = beat + 1) data[beat] = BEAT'($random(seed));
    repeat (2) @(posedge clk);
    rst <= 1'b0;
    @(posedge clk) data_valid <= 1'b1;
    #(FRAMES * 200000) $fatal(1, "link_tb: FAIL: the link hangs");
  end

  always @(posedge clk) begin
    if (data_valid && data_ready && given < FRAMES * DATA_BEATS) given <= given + 1;
    for (integer k = 0; k < BEAT && !rst; k = k + 1) begin
      if (sent_valid && sent_ready) begin
        wrong_on_air = wrong_on_air + (received[k*LLR_BITS+LLR_BITS-1] != sent[k]);
        noise[32*k+:32] <= $dist_normal(seed, 0, sigma);
      end
      if (decoded_valid) wrong = wrong + (decoded[k] !== data[taken][k]);
    end
    if (!rst && decoded_valid) taken = taken + 1;
    if (taken == FRAMES * DATA_BEATS) begin
      if (wrong != 0) $fatal(1, "link_tb: FAIL: %0d bits of the data are wrong", wrong);
      $display("link_tb: PASS: %0d bits were wrong on the air, and none of the data", wrong_on_air);
      $finish;
    end
  end

endmodule

`default_nettype wire
