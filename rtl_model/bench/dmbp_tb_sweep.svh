// SPDX-License-Identifier: MIT OR Apache-2.0
// The part of dmbp_tb that ends the stress traffic: a reset in each cycle of a frame's stay in the decoder.
//
// A decoy goes in, and the reset comes `delay` cycles after its last beat. Then a frame that succeeds in one iteration
// must decode as usual. The delay grows until the decoy comes out before the reset. The decoy is by turns that frame, and
// all zeros, which fail the codeword test. A long stay is sampled in strides.
//
// With two frames in flight, the frame is sent twice or three times after each reset. So both of the decoder's places
// are tried, and the next decoy is by turns in either.

localparam integer NOT_SWEEPING = 0, SENDING_DECOY = 1, DELAYING = 2, IDLING = 3, DECODING = 4;

integer sweep = NOT_SWEEPING, swept_frame, delay = 0, trials = 0, repeats = 0, waited;
logic decoy_came_out = 1'b0;

// Neither the frame's id, nor that of the decoys just before.
function automatic [7:0] decoy_id(input integer trial);
  decoy_id = id_of(swept_frame) + 8'(1 + trial % 200);
endfunction

task automatic begin_sweep_state(input integer state);
  begin
    sweep = state;
    waited = 0;
    sent_beat = 0;
    taken_beat = 0;
  end
endtask

// A set with no such frame has no sweep.
task automatic begin_sweep;
  for (integer frame = FRAMES - 1; frame >= zero; frame = frame - 1) begin
    if (is_quick[frame]) begin
      swept_frame = frame;
      sent = 2 * frame + 1;
      taken = sent;
      begin_sweep_state(SENDING_DECOY);
    end
  end
endtask

task automatic sweep_cycle;
  logic is_sent;
  begin
    if (s_axis_tvalid && s_axis_tready) sent_beat = sent_beat + 1;
    is_sent = sent_beat == beats_in(swept_frame);
    waited = m_axis_tvalid === 1'b1 || (s_axis_tvalid && s_axis_tready) ? 0 : waited + 1;
    if (waited > 2 * timeout)
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal m_axis_tvalid: the decoder hangs after a reset", swept_frame))
    rst <= 1'b0;
    m_axis_tready <= 1'b1;

    case (sweep)
      SENDING_DECOY: begin
        repeats = CORE_IN_FLIGHT == 1 ? 1 : 2 + trials / 2 % 2;
        `DMBP_EXPECT(swept_frame, "m_axis_tvalid, with no frame inside", 1'b0, m_axis_tvalid)
        if (is_sent) begin_sweep_state(DELAYING);
      end
      DELAYING: begin
        // What an earlier reset has left behind must not pass for the decoy.
        decoy_came_out = m_axis_tvalid !== 1'b0;
        if (decoy_came_out && has_sideband) `DMBP_EXPECT(swept_frame, "m_axis_tid, after a reset", decoy_id(trials), m_axis_tid)
      end
      IDLING: begin
        if (!rst) `DMBP_EXPECT(swept_frame, "m_axis_tvalid, after a reset", 1'b0, m_axis_tvalid)
        if (waited >= 12) begin_sweep_state(DECODING);
      end
      default: begin
        if (m_axis_tvalid !== 1'b0) begin
          check_output;
          taken_beat = taken_beat + 1;
        end
        if (taken_beat == beats_out(taken) && repeats > 1) begin
          repeats = repeats - 1;
          begin_sweep_state(DECODING);
        end else if (taken_beat == beats_out(taken)) begin
          delay = delay + 1 + (work[swept_frame] / 29) ** 2 + (delay / 128) ** 2;
          trials = trials + 1;
          begin_sweep_state(decoy_came_out ? NOT_SWEEPING : SENDING_DECOY);
        end
      end
    endcase

    if (sweep == DELAYING && (waited >= delay || decoy_came_out)) begin
      rst <= 1'b1;
      begin_sweep_state(IDLING);
    end
    if ((sweep != SENDING_DECOY && sweep != DECODING) || sent_beat == beats_in(swept_frame)) begin
      s_axis_tvalid <= 1'b0;
    end else begin
      offer_beat;
      s_axis_tvalid <= 1'b1;
      if (sweep == SENDING_DECOY && sent_beat == 0) s_axis_tid <= decoy_id(trials);
      if (sweep == SENDING_DECOY && trials % 2 == 1) s_axis_tdata <= '0;
      if (sweep == SENDING_DECOY && trials % 2 == 1 && sent_beat == 0) s_axis_tuser[OPTION_BITS-1:0] <= OPTION_BITS'(1 << USER_LIMIT);
    end
  end
endtask
