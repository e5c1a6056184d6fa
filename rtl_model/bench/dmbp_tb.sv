// Plays a vector set through a decoder and checks it. Run it in the set's folder, with that folder on the include path.
// It ends with "dmbp_tb: PASS", or with "dmbp_tb: FAIL" and $fatal.
//
// Macros: DMBP_TOP      the decoder's module [dmbp_decoder]
//         DMBP_LAYERS   also check the state after each layer, through the trace ports
// Plusargs: +stress     idle and stall at random, ask for hard output too, misplace tlast, and reset in mid-frame
//           +cycles=N   also check the handshakes and trace strobes of each of N cycles against cycles.hex
//           +timeout=N  cycles without an output beat, for each iteration, after which the decoder counts as hung
//           +vcd        write rtl.vcd
`default_nettype none

`ifndef DMBP_TOP
`define DMBP_TOP dmbp_decoder
`endif

module dmbp_tb (
`ifdef VERILATOR
    input wire clk
`endif
);

`ifndef VERILATOR
  logic clk = 1'b0;
  always #5 clk = !clk;
`endif

  `include "sizes.svh"

  localparam integer BEATS = FRAMES * COLUMNS;
  localparam integer QUIET_CYCLES = 100;  // watched for stray output after the last frame

  logic rst = 1'b1;
  logic [IN_BITS-1:0] s_axis_tdata = '0;
  logic s_axis_tvalid = 1'b0, s_axis_tlast = 1'b0, m_axis_tready = 1'b0;
  logic [7:0] s_axis_tid = '0;
  logic [17:0] s_axis_tuser = '0;
  wire [OUT_BITS-1:0] m_axis_tdata;
  wire s_axis_tready, m_axis_tvalid, m_axis_tlast;
  wire [7:0] m_axis_tid;
  wire [17:0] m_axis_tuser;
`ifdef DMBP_LAYERS
  wire trace_s_valid_o, trace_q_valid_o, trace_layer_done_o;
  wire [COLUMN_BITS-1:0] trace_s_column_o;
  wire [CIRCULANT_BITS-1:0] trace_q_circulant_o;
  wire [LANES*SUM_BITS-1:0] trace_s_o;
  wire [LANES*MSG_BITS-1:0] trace_q_o;
  wire [7:0] trace_id_o;
`endif

  `DMBP_TOP dut (
`ifdef DMBP_LAYERS
      .trace_s_valid_o, .trace_s_column_o, .trace_s_o, .trace_q_valid_o, .trace_q_circulant_o, .trace_q_o,
      .trace_layer_done_o, .trace_id_o,
`endif
      .clk_i(clk), .rst_i(rst),
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast, .s_axis_tid, .s_axis_tuser,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tid, .m_axis_tuser
  );

  `include "dmbp_tb_support.svh"

  logic [LANES*LLR_BITS+3:0] llr[0:BEATS-1];
  logic [LANES*SUM_BITS+3:0] sums[0:BEATS-1];
  logic [LANES+3:0] bits[0:BEATS-1];
  logic [17+3:0] control[0:FRAMES-1], status[0:FRAMES-1];
  logic stress;
  integer timeout;

  initial begin
    `DMBP_LOAD("llr.hex", llr, BEATS, LANES * LLR_BITS)
    `DMBP_LOAD("sums.hex", sums, BEATS, LANES * SUM_BITS)
    `DMBP_LOAD("bits.hex", bits, BEATS, LANES)
    `DMBP_LOAD("control.hex", control, FRAMES, 17)
    `DMBP_LOAD("status.hex", status, FRAMES, 17)
    stress = $test$plusargs("stress") != 0;
    if (!$value$plusargs("timeout=%d", timeout)) timeout = 40 * (CIRCULANTS + COLUMNS) + 1000;
    if ($test$plusargs("vcd")) begin
      $dumpfile("rtl.vcd");
      $dumpvars(0, dut);
    end
  end

  // Packet 2f + 1 is frame f. Under stress, packet 2f goes before every fourth frame, with its tlast misplaced.
  integer cycle = 0, sent = 1, sent_beat = 0, taken = 1, taken_beat = 0, idle = 0, next_reset = 12 + COLUMNS / 2;
  logic reset_in_output = 1'b0, stalled = 1'b0;
  logic [31:0] random = 32'h2545f491;

  function automatic integer after(input integer packet);
    after = packet + (packet % 2 == 0 || (stress && packet % 8 == 1 && packet + 2 < 2 * FRAMES) ? 1 : 2);
  endfunction

  function automatic integer beats_of(input integer packet);
    if (packet % 2 == 1) beats_of = COLUMNS;
    else if (packet % 16 == 2 && COLUMNS > 1) beats_of = 1 + (packet / 16) % (COLUMNS - 1);
    else beats_of = packet % 32 == 10 ? 2 * COLUMNS : COLUMNS + 1;
  endfunction

  // Ids are spread out, so that a few frames use every bit.
  function automatic [7:0] id_of(input integer frame);
    id_of = 8'(frame * 109);
  endfunction

  function automatic logic is_soft(input integer packet);
    is_soft = !stress || packet % 6 == 3;
  endfunction

`ifdef DMBP_LAYERS
  `include "dmbp_tb_layers.svh"
`endif

  task automatic check_output;
    integer frame, beat, lane;
    logic [17:0] expected;
    begin
      frame = taken / 2;
      beat = frame * COLUMNS + taken_beat;
      expected = taken % 2 == 0 ? 18'h20000 : {1'b0, status[frame][16:0]};
      if (frame >= FRAMES) `DMBP_FAIL(("dmbp_tb: FAIL: output after the last frame"))
      `DMBP_EXPECT(frame, "m_axis_tid", id_of(frame), m_axis_tid)
      `DMBP_EXPECT(frame, "misframed", expected[17], m_axis_tuser[17])
      `DMBP_EXPECT(frame, "iterations", expected[15:0], m_axis_tuser[15:0])
      `DMBP_EXPECT(frame, "success", expected[16], m_axis_tuser[16])
      `DMBP_EXPECT(frame, "m_axis_tlast", taken_beat == COLUMNS - 1, m_axis_tlast)
      for (lane = 0; lane < LANES && taken % 2 == 1; lane = lane + 1) begin
        if (is_soft(taken) && m_axis_tdata[lane*SUM_BITS+:SUM_BITS] !== sums[beat][lane*SUM_BITS+:SUM_BITS])
          `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, output column %0d, lane %0d, signal s: expected %0d, got %0d", frame, taken_beat,
                      lane, $signed(sums[beat][lane*SUM_BITS+:SUM_BITS]), $signed(m_axis_tdata[lane*SUM_BITS+:SUM_BITS])))
        if (m_axis_tdata[is_soft(taken) ? lane*SUM_BITS+SUM_BITS-1 : lane] !== bits[beat][lane])
          `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, output column %0d, lane %0d, signal bit: expected %0d, got %0d", frame, taken_beat,
                      lane, bits[beat][lane], m_axis_tdata[is_soft(taken) ? lane*SUM_BITS+SUM_BITS-1 : lane]))
      end
      if ((m_axis_tdata >> (taken % 2 == 0 ? 0 : is_soft(taken) ? LANES * SUM_BITS : LANES)) !== '0)
        `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, output column %0d, signal m_axis_tdata: unused bits are not 0", frame, taken_beat))
    end
  endtask

  // Everything is sampled and driven at the rising edge.
  always @(posedge clk) begin
    random = random ^ (random << 13);
    random = random ^ (random >> 17);
    random = random ^ (random << 5);
    if (!rst) begin
      if (^{s_axis_tready, m_axis_tvalid} === 1'bx) `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal s_axis_tready or m_axis_tvalid is X", taken / 2))
      if (stalled) `DMBP_EXPECT(taken / 2, "m_axis_tvalid, while stalled", 1'b1, m_axis_tvalid)
`ifdef DMBP_LAYERS
      check_trace;
`endif
      if (m_axis_tvalid) check_output;
      idle = m_axis_tvalid ? 0 : idle + 1;
      if (m_axis_tvalid && m_axis_tready) taken_beat = taken_beat + 1;
      if (taken_beat == COLUMNS) {taken, taken_beat} = {after(taken), 32'd0};
      if (s_axis_tvalid && s_axis_tready) sent_beat = sent_beat + 1;
      if (sent_beat == beats_of(sent)) {sent, sent_beat} = {after(sent), 32'd0};
    end
    stalled = !rst && m_axis_tvalid && !m_axis_tready;
    cycle   = cycle + 1;

    if (taken / 2 < FRAMES && idle / timeout > 32'(status[taken/2][15:0]))
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal m_axis_tvalid: the decoder hangs, with no output for %0d cycles", taken / 2, idle))
    if (taken / 2 >= FRAMES && idle >= QUIET_CYCLES) begin
`ifdef DMBP_LAYERS
      check_trace_ended;
`endif
      if (!failed) $display("dmbp_tb: PASS: %0d frames in %0d cycles", FRAMES, cycle - QUIET_CYCLES);
      $finish;
    end

    // Resets come at ever longer intervals, and once while a frame is leaving. Unfinished packets are sent again.
    if (cycle < 3 || (stress && taken / 2 < FRAMES && (cycle == next_reset || (taken_beat > 0 && !reset_in_output)))) begin
      if (cycle == next_reset) next_reset = cycle + cycle / 2 + 32'(random[29:24]);
      else if (taken_beat > 0) reset_in_output = 1'b1;
      {sent, sent_beat, taken_beat, idle} = {taken, 96'd0};
`ifdef DMBP_LAYERS
      restart_trace(taken / 2);
`endif
      {rst, s_axis_tvalid} <= 2'b10;
    end else begin
      rst <= 1'b0;
      // Under stress each side is slow for 256 cycles at a time, and seldom pauses otherwise.
      if (!s_axis_tvalid || s_axis_tready) begin
        s_axis_tvalid <= sent / 2 < FRAMES && !(stress && random[2:0] < (cycle[8] ? 3'd6 : 3'd1));
        s_axis_tdata  <= IN_BITS'(llr[(sent/2%FRAMES)*COLUMNS+sent_beat%COLUMNS]);
        s_axis_tlast  <= sent_beat == beats_of(sent) - 1;
        // Only the first beat's side channels count.
        {s_axis_tid, s_axis_tuser} <= {id_of(sent / 2), is_soft(sent), control[sent/2%FRAMES][16:0]} ^ {26{stress && sent_beat > 0}};
      end
    end
    // For every fifth frame the sink waits for tvalid, as AXI allows.
    m_axis_tready <= !(stress && (random[10:8] < (cycle[9] ? 3'd6 : 3'd1) || (taken % 10 == 3 && (rst || !m_axis_tvalid))));
  end

endmodule

`default_nettype wire
