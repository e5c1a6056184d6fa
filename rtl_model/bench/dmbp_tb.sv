// SPDX-License-Identifier: MIT OR Apache-2.0
// Plays a vector set through a decoder or an encoder and checks it. Run it in the set's folder, with that folder and this
// one on the include path. It ends with "dmbp_tb: PASS", or with "dmbp_tb: FAIL" and $fatal.
//
// Macros: DMBP_TOP      the module to test [ours]
//         DMBP_LAYERS   also check the state after each layer, through the trace ports
// Plusargs: +stress     idle and stall at random, ask for hard output too, misplace tlast, and reset in mid-frame;
//                       then reset in each cycle of one frame's decoding
//           +meetings   after +stress, play the scenes of meetings.hex, which `dmbp cosim` writes
//           +cycles=N   also check the handshakes and trace strobes of each of N cycles against cycles.hex
//           +timeout=N  cycles without an output beat, for each iteration, after which the decoder counts as hung
//           +vcd        write rtl.vcd
//           +progress   add a byte to progress.txt for each frame that has left
`default_nettype none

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
  `include "dmbp_tb_core.svh"
`ifdef DMBP_ENCODER
  localparam logic ENCODES = 1'b1;
  localparam integer LLR_BITS = 1, SUM_BITS = 1;
`else
  localparam logic ENCODES = 1'b0;
`ifdef DMBP_CHOICE
  `include "choices.svh"
`endif
`endif

  // The values of a beat, and their widths.
  localparam logic WRAPPED = CORE_STREAM_BITS != 0, PACKED = WRAPPED || ENCODES, IN_BYTES = WRAPPED && !ENCODES;
  localparam integer IN_FIELD = IN_BYTES ? 8 : LLR_BITS, SOFT_FIELD = IN_BYTES ? 8 : SUM_BITS;
  localparam integer IN_VALUES = IN_BYTES ? CORE_STREAM_BITS / 8 : CORE_BEAT, SOFT_VALUES = IN_VALUES;
  localparam integer HARD_VALUES = WRAPPED ? CORE_STREAM_BITS : CORE_BEAT;
  localparam integer IN_DATA_BITS = (IN_VALUES * IN_FIELD + 7) / 8 * 8;
  localparam integer KEEP_BITS = WRAPPED ? CORE_STREAM_BITS / 8 : 1;
  localparam integer QUIET_CYCLES = 100;  // watched for stray output after the last frame

  logic rst = 1'b1;
  logic [IN_DATA_BITS-1:0] s_axis_tdata = '0;
  logic [KEEP_BITS-1:0] s_axis_tkeep = '0;
  logic s_axis_tvalid = 1'b0, s_axis_tlast = 1'b0, m_axis_tready = 1'b0;
  logic [7:0] s_axis_tid = '0;
  logic [IN_USER_BITS-1:0] s_axis_tuser = '0;
  wire [(SOFT_VALUES*SOFT_FIELD+7)/8*8-1:0] m_axis_tdata;
  wire [KEEP_BITS-1:0] m_axis_tkeep;
  wire s_axis_tready, m_axis_tvalid, m_axis_tlast;
  wire [7:0] m_axis_tid;
  wire [OUT_USER_BITS-1:0] m_axis_tuser;
`ifdef DMBP_LAYERS
  // A folded core shows the words of the folded code.
  localparam integer TRACE_LANES = CORE_LANES;
  localparam integer TRACE_COLUMN_BITS = CORE_COLUMNS < 2 ? 1 : $clog2(CORE_COLUMNS);
  localparam integer TRACE_CIRCULANT_BITS = CORE_CIRCULANTS < 2 ? 1 : $clog2(CORE_CIRCULANTS);
  wire trace_s_valid_o, trace_q_valid_o, trace_layer_done_o;
  wire [TRACE_COLUMN_BITS-1:0] trace_s_column_o;
  wire [TRACE_CIRCULANT_BITS-1:0] trace_q_circulant_o;
  wire [TRACE_LANES*SUM_BITS-1:0] trace_s_o;
  wire [TRACE_LANES*MSG_BITS-1:0] trace_q_o;
  wire [7:0] trace_id_o;
`endif

  integer cycle = 0, sent = 1, sent_beat = 0, taken = 1, taken_beat = 0, idle = 0, timeout, progress_file = 0;
  logic stress, stalled = 1'b0;
  logic [31:0] random = 32'h2545f491;

  `include "dmbp_tb_support.svh"

`ifdef DMBP_AXI
  `include "dmbp_tb_axi.svh"
`else
  wire has_sideband = 1'b1, has_stray_status = 1'b0;

  `DMBP_TOP dut (
`ifdef DMBP_LAYERS
      .trace_s_valid_o, .trace_s_column_o, .trace_s_o, .trace_q_valid_o, .trace_q_circulant_o, .trace_q_o,
      .trace_layer_done_o, .trace_id_o,
`endif
      .clk_i(clk), .rst_i(rst),
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tlast, .s_axis_tid, .s_axis_tuser,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tlast, .m_axis_tid, .m_axis_tuser
  );
`endif

  // A frame's line of control.hex is the start of s_axis_tuser, that of choice.hex its end, and that of status.hex the
  // start of m_axis_tuser.
  localparam integer OPTION_BITS = USER_FULL_RUN + 1;
  localparam integer CHOICE_BITS = (IN_USER_BITS > USER_FILLERS ? ALL_IN_USER_BITS : USER_FILLERS) - USER_CODE;
  localparam integer REPORT_BITS = (OUT_USER_BITS > USER_UNKNOWN ? USER_UNKNOWN : USER_SUCCESS) + 1;

  logic [OPTION_BITS+3:0] control[0:FRAMES-1];
  logic [CHOICE_BITS+3:0] choice[0:FRAMES-1];
  logic [REPORT_BITS+3:0] status[0:FRAMES-1];
  // For each frame: its values on each stream and in a block column, the cycles of a pass at their fewest, and whether one
  // pass is enough for it.
  integer values_in[0:FRAMES-1], values_out[0:FRAMES-1], column_size[0:FRAMES-1], work[0:FRAMES-1];
  logic is_quick[0:FRAMES-1];

  function automatic [ALL_OUT_USER_BITS-1:0] status_of(input integer frame);
    status_of = ALL_OUT_USER_BITS'(status[frame][REPORT_BITS-1:0]);
  endfunction

  function automatic integer iterations_of(input integer frame);
    iterations_of = 32'(status[frame][USER_ITERATIONS+:USER_ITERATIONS_BITS]);
  endfunction

  function automatic logic is_unknown(input integer frame);
    is_unknown = 1'(status_of(frame) >> USER_UNKNOWN);
  endfunction

`ifdef DMBP_ENCODER
  `include "dmbp_tb_words.svh"
`else
  `include "dmbp_tb_frames.svh"
`endif
  `include "dmbp_tb_beats.svh"
`ifdef DMBP_LAYERS
  `include "dmbp_tb_layers.svh"
`endif

  initial begin
    load_frames;
`ifdef DMBP_LAYERS
    load_layers;
`endif
    stress = $test$plusargs("stress") != 0;
    if (!$value$plusargs("timeout=%d", timeout)) timeout = TIMEOUT;
    if ($test$plusargs("progress")) progress_file = $fopen("progress.txt", "w");
    if ($test$plusargs("vcd")) begin
      $dumpfile("rtl.vcd");
      $dumpvars(0, dut);
    end
  end

  task automatic check_output;
    integer frame;
    logic [ALL_OUT_USER_BITS-1:0] expected, actual;
    begin
      frame = taken / 2;
      if (frame >= FRAMES) begin
        `DMBP_FAIL(("dmbp_tb: FAIL: output after the last frame"))
      end else begin
        expected = taken % 2 == 0 && !is_unknown(frame) ? ALL_OUT_USER_BITS'(1 << USER_MISFRAMED) : status_of(frame);
        actual = ALL_OUT_USER_BITS'(m_axis_tuser);
        if (has_sideband) begin
          `DMBP_EXPECT(frame, "m_axis_tid", id_of(frame), m_axis_tid)
          `DMBP_EXPECT(frame, "unknown", expected[USER_UNKNOWN], actual[USER_UNKNOWN])
          `DMBP_EXPECT(frame, "misframed", expected[USER_MISFRAMED], actual[USER_MISFRAMED])
          `DMBP_EXPECT(frame, "iterations", expected[USER_ITERATIONS+:USER_ITERATIONS_BITS], actual[USER_ITERATIONS+:USER_ITERATIONS_BITS])
          `DMBP_EXPECT(frame, "success", expected[USER_SUCCESS], actual[USER_SUCCESS])
        end
        `DMBP_EXPECT(frame, "m_axis_tlast", taken_beat == beats_out(taken) - 1, m_axis_tlast)
        check_beat(frame, taken_beat, is_soft(taken), taken % 2 == 0);
      end
    end
  endtask

  // Under stress, a reset finds the decoder in each of the states that its ports show, so that a register which the reset
  // misses holds something harmful. That is done again from frame 8. Other resets come at ever longer intervals, and soon
  // after every third of the first 32 frames has left.
  logic [5:0] states, states_reset = '0;
  integer next_reset = FIRST_RESET, soon_reset = 0;
  logic resets;

  task automatic choose_reset;
    begin
      states[0] = taken_beat > 0;  // a frame is leaving
      states[1] = sent / 2 < FRAMES && sent_beat >= beats_in(sent / 2 % FRAMES);  // tlast is overdue
      states[2] = sent > 1 && sent_beat > 0;  // a frame is coming in
      states[3] = s_axis_tvalid && !s_axis_tready;  // the input is held up
      states[4] = taken > 3 && stalled;  // the output is held up
      states[5] = taken > 5 && taken_beat == beats_out(taken) - 1;  // the last beat is about to leave
      if (rst) states = '0;
      resets = (states & ~states_reset) != '0 || cycle == next_reset || cycle == soon_reset;
      states_reset = states_reset | states;
      if (cycle == next_reset) next_reset = cycle + cycle / 2 + 32'(random[29:24]);
    end
  endtask

  task automatic count_beats;
    begin
      idle = m_axis_tvalid ? 0 : idle + 1;
      if (m_axis_tvalid && m_axis_tready) taken_beat = taken_beat + 1;
      if (taken_beat == beats_out(taken)) begin
        if (progress_file != 0 && taken % 2 == 1) begin
          $fwrite(progress_file, ".");
          $fflush(progress_file);
        end
        if (taken == 15) states_reset = '0;
        if (taken % 6 == 5 && taken < 64) soon_reset = cycle + 2 + 32'(random[27:12]) % (2 * CORE_CIRCULANTS + 40);
        taken = after(taken);
        taken_beat = 0;
      end
      if (s_axis_tvalid && s_axis_tready) sent_beat = sent_beat + 1;
      if (sent_beat == beats_of(sent)) begin
        sent = after(sent);
        sent_beat = 0;
      end
    end
  endtask

  // Under stress each side is slow for 256 cycles at a time, and seldom pauses otherwise.
  task automatic offer_beat;
    integer frame;
    logic later;
    logic [ALL_IN_USER_BITS-1:0] user;
    begin
      frame = sent / 2 % FRAMES;
      // Only the first beat's side channels count.
      later = stress && sent_beat > 0;
      user = ALL_IN_USER_BITS'({choice[frame][CHOICE_BITS-1:0], is_soft(sent), control[frame][OPTION_BITS-1:0]});
      // The core behind a wrapper may decode a misframed packet before that is rejected.
      if (WRAPPED && sent % 2 == 0) user[USER_LIMIT+:USER_LIMIT_BITS] = 1;
      drive_beat(frame, sent_beat % beats_in(frame));
      if (WRAPPED) s_axis_tkeep <= keep_of(sent, sent_beat);
      s_axis_tvalid <= sent / 2 < FRAMES && !(stress && random[2:0] < (cycle[8] ? 3'd6 : 3'd1));
      s_axis_tlast  <= sent_beat == beats_of(sent) - 1;
      s_axis_tid    <= id_of(sent / 2) ^ {8{later}};
      s_axis_tuser  <= IN_USER_BITS'(user ^ {ALL_IN_USER_BITS{later}});
    end
  endtask

  logic played = 1'b0;

  task automatic play_cycle;
    begin
      if (!rst) begin
        if (^{s_axis_tready, m_axis_tvalid} === 1'bx) `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal s_axis_tready or m_axis_tvalid is X", taken / 2))
        if (stalled) `DMBP_EXPECT(taken / 2, "m_axis_tvalid, while stalled", 1'b1, m_axis_tvalid)
`ifdef DMBP_LAYERS
        check_trace;
`endif
        if (m_axis_tvalid) check_output;
        count_beats;
      end
      stalled = !rst && m_axis_tvalid && !m_axis_tready;
      cycle   = cycle + 1;

      if (taken / 2 < FRAMES && idle / timeout > iterations_of(taken / 2))
        `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal m_axis_tvalid: the decoder hangs, with no output for %0d cycles", taken / 2, idle))
      if (taken / 2 >= FRAMES && idle >= QUIET_CYCLES) begin
`ifdef DMBP_LAYERS
        check_trace_ended;
`endif
        if (has_stray_status) `DMBP_FAIL(("dmbp_tb: FAIL: a status word after the last frame"))
        played = 1'b1;
      end

      // The first reset lasts three cycles, and under stress one. After a reset, unfinished packets are sent again.
      resets = !stress && cycle < 3;
      if (stress && taken / 2 < FRAMES) choose_reset;
      rst <= resets;
      if (resets) begin
        sent = taken;
        sent_beat = 0;
        taken_beat = 0;
        idle = 0;
`ifdef DMBP_LAYERS
        restart_trace(taken / 2);
`endif
        s_axis_tvalid <= 1'b0;
      end else if (!rst && (!s_axis_tvalid || s_axis_tready)) begin
        // AXI4-Stream asks for an idle cycle after a reset.
        if (s_axis_tvalid || sent / 2 < FRAMES) offer_beat;
      end
      // For every fifth frame the sink waits for tvalid, as AXI allows.
      m_axis_tready <= !(stress && (random[10:8] < (cycle[9] ? 3'd6 : 3'd1) || (taken % 10 == 3 && (rst || !m_axis_tvalid))));
    end
  endtask

  `include "dmbp_tb_sweep.svh"
  `include "dmbp_tb_meetings.svh"

  // Everything is sampled and driven at the rising edge.
  always @(posedge clk) begin
    random = random ^ (random << 13);
    random = random ^ (random >> 17);
    random = random ^ (random << 5);
    if (in_scene) begin
      scene_cycle;
    end else begin
      if (played) begin
        sweep_cycle;
      end else begin
        play_cycle;
        if (played && stress) begin_sweep;
      end
      if (played && stress && sweep == NOT_SWEEPING) begin_meetings;
    end
    if (played && sweep == NOT_SWEEPING && !in_scene) begin
      if (!failed) $display("dmbp_tb: PASS: %0d frames in %0d cycles", FRAMES, cycle - QUIET_CYCLES);
      $finish;
    end
  end

endmodule

`default_nettype wire
