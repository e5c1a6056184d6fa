// SPDX-License-Identifier: MIT OR Apache-2.0
// The part of dmbp_tb that plays meetings.hex: short scenes whose timing makes frames meet where they seldom do.
//
// A scene begins with a reset, and has SCENE_FRAMES lines of three numbers: a frame of the set, the idle cycles before
// it goes in, and the cycles for which its first output beat is refused.

localparam integer SCENE_FRAMES = 6;

integer scene_file = 0, scene_sent, scene_taken, gap_left, stall_left, scene_waited;
integer scene_frame[0:SCENE_FRAMES], scene_gap[0:SCENE_FRAMES], scene_stall[0:SCENE_FRAMES];
logic in_scene = 1'b0;

task automatic begin_scene;
  integer frame, gap, stall;
  begin
    in_scene = 1'b1;
    for (integer line = zero; line < SCENE_FRAMES && in_scene; line = line + 1) begin
      in_scene = $fscanf(scene_file, "%h %h %h", frame, gap, stall) == 3;
      if (in_scene ? frame < 0 || frame >= FRAMES : line > 0) `DMBP_FAIL(("dmbp_tb: FAIL: meetings.hex is malformed"))
      scene_frame[line] = frame;
      scene_gap[line]   = gap;
      scene_stall[line] = stall;
    end
    scene_gap[SCENE_FRAMES] = 0;
    scene_stall[SCENE_FRAMES] = 0;
    scene_sent = 0;
    scene_taken = 0;
    scene_waited = 0;
    sent_beat = 0;
    taken_beat = 0;
    gap_left = scene_gap[0];
    stall_left = scene_stall[0];
    rst <= in_scene;
    s_axis_tvalid <= 1'b0;
  end
endtask

task automatic begin_meetings;
  if ($test$plusargs("meetings")) begin
    scene_file = $fopen("meetings.hex", "r");
    if (scene_file == 0) `DMBP_FAIL(("dmbp_tb: FAIL: meetings.hex is missing"))
    begin_scene;
  end
endtask

task automatic count_scene_beats;
  begin
    taken = 2 * scene_frame[scene_taken] + 1;
    scene_waited = m_axis_tvalid === 1'b1 || gap_left > 0 ? 0 : scene_waited + 1;
    if (scene_waited / timeout > iterations_of(taken / 2))
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal m_axis_tvalid: the decoder hangs where frames meet", taken / 2))
    if (m_axis_tvalid !== 1'b0) begin
      `DMBP_EXPECT(taken / 2, "m_axis_tvalid", 1'b1, m_axis_tvalid)
      check_output;
      if (m_axis_tready) taken_beat = taken_beat + 1;
      else stall_left = stall_left - 1;
    end
    if (taken_beat == beats_out(taken)) begin
      scene_taken = scene_taken + 1;
      taken_beat = 0;
      stall_left = scene_stall[scene_taken];
    end

    if (gap_left > 0) gap_left = gap_left - 1;
    if (s_axis_tvalid && s_axis_tready) sent_beat = sent_beat + 1;
    if (s_axis_tvalid && sent_beat == beats_in(sent / 2)) begin
      scene_sent = scene_sent + 1;
      sent_beat = 0;
      gap_left = scene_gap[scene_sent];
    end
  end
endtask

task automatic scene_cycle;
  begin
    rst <= 1'b0;
    if (!rst) count_scene_beats;
    m_axis_tready <= stall_left == 0;
    if (scene_taken == SCENE_FRAMES) begin
      begin_scene;
    end else if (rst || gap_left > 0 || scene_sent == SCENE_FRAMES) begin
      s_axis_tvalid <= 1'b0;
    end else begin
      sent = 2 * scene_frame[scene_sent] + 1;
      offer_beat;
      s_axis_tvalid <= 1'b1;
    end
  end
endtask
