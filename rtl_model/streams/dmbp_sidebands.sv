// SPDX-License-Identifier: MIT OR Apache-2.0
// Turns the wrapper's control words into a core's tid and tuser, and those of its output into status words. It also keeps
// a note of each frame from the frame's end on the way in to its end on the way out.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_sidebands #(
    parameter integer NOTE_BITS = 1
) (
    input  wire                                 clk_i,                 // the clock
    input  wire                                 rst_i,                 // drop every frame
    input  wire  [dmbp_pkg::CONTROL_BITS-1:0]   s_axis_ctrl_tdata,     // the control stream, as at the top
    input  wire                                 s_axis_ctrl_tvalid,    // the same
    output wire                                 s_axis_ctrl_tready,    // the same
    output logic [dmbp_pkg::STATUS_BITS-1:0]    m_axis_status_tdata,   // the status stream, as at the top
    output logic                                m_axis_status_tvalid,  // the same
    input  wire                                 m_axis_status_tready,  // the same
    output logic                                may_enter_o,           // the next frame's control word has come
    output wire  [7:0]                          tid_o,                 // its id
    output logic [dmbp_pkg::IN_USER_BITS-1:0]   tuser_o,               // its options
    output wire  [7:0]                          code_o,                // its code, or 0 if the core has no choice
    input  wire                                 entered_i,             // the core takes its last beat
    input  wire                                 ragged_i,              // its bytes are wrong in a way that the core cannot see
    input  wire  [NOTE_BITS-1:0]                note_i,                // what its output will need
    output wire                                 may_leave_o,           // a beat of the core's output may be taken
    output wire                                 ragged_o,              // what was noted for that beat's frame
    output wire  [NOTE_BITS-1:0]                note_o,                // the same
    input  wire                                 leaves_i,              // the beat is taken
    input  wire                                 tlast_i,               // it is its frame's last
    input  wire  [7:0]                          tid_i,                 // its id
    input  wire  [dmbp_pkg::OUT_USER_BITS-1:0]  tuser_i                // how its frame ended
);

  // A core holds at most 8 frames.
  localparam integer NOTES = 16;

  /* verilator lint_off UNUSEDSIGNAL */
  logic [dmbp_pkg::CONTROL_BITS-1:0] control;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [dmbp_pkg::ALL_IN_USER_BITS-1:0] request;
  logic [dmbp_pkg::STATUS_BITS-1:0] status;
  logic [$clog2(NOTES)-1:0] newest, oldest;
  logic has_note, is_leaving;

  wire [dmbp_pkg::ALL_OUT_USER_BITS-1:0] report = dmbp_pkg::ALL_OUT_USER_BITS'(tuser_i);
  wire unknown = report[dmbp_pkg::USER_UNKNOWN];
  wire fetch = !has_note && oldest != newest;

  assign s_axis_ctrl_tready = !may_enter_o && !rst_i;
  assign tid_o              = control[dmbp_pkg::CONTROL_ID+:8];
  assign code_o             = dmbp_pkg::IN_USER_BITS > dmbp_pkg::USER_CODE ? control[dmbp_pkg::CONTROL_CODE+:8] : '0;
  assign may_leave_o        = has_note && (is_leaving || !m_axis_status_tvalid);

  always @* begin
    request[dmbp_pkg::USER_LIMIT+:16]   = control[dmbp_pkg::CONTROL_LIMIT+:16];
    request[dmbp_pkg::USER_FULL_RUN]    = control[dmbp_pkg::CONTROL_FULL_RUN];
    request[dmbp_pkg::USER_SOFT]        = control[dmbp_pkg::CONTROL_SOFT];
    request[dmbp_pkg::USER_CODE+:8]     = control[dmbp_pkg::CONTROL_CODE+:8];
    request[dmbp_pkg::USER_LAYERS+:8]   = control[dmbp_pkg::CONTROL_LAYERS+:8];
    request[dmbp_pkg::USER_FILLERS+:16] = control[dmbp_pkg::CONTROL_FILLERS+:16];
    tuser_o                             = request[dmbp_pkg::IN_USER_BITS-1:0];
  end

  wire unused = ^request;

  always @* begin
    status                                  = '0;
    status[dmbp_pkg::STATUS_ID+:8]          = tid_i;
    status[dmbp_pkg::STATUS_SUCCESS]        = report[dmbp_pkg::USER_SUCCESS] && !ragged_o;
    status[dmbp_pkg::STATUS_MISFRAMED]      = report[dmbp_pkg::USER_MISFRAMED] || (ragged_o && !unknown);
    status[dmbp_pkg::STATUS_UNKNOWN]        = unknown;
    status[dmbp_pkg::STATUS_ITERATIONS+:16] = ragged_o ? '0 : report[dmbp_pkg::USER_ITERATIONS+:16];
  end

  dmbp_ram #(.WIDTH(NOTE_BITS + 1), .DEPTH(NOTES)) u_notes (
      .clk_i, .write_i(entered_i), .write_addr_i(newest), .write_data_i({ragged_i, note_i}),
      .read_i(fetch), .read_addr_i(oldest), .read_data_o({ragged_o, note_o})
  );

  always_ff @(posedge clk_i) begin
    if (s_axis_ctrl_tready) control <= s_axis_ctrl_tdata;
    may_enter_o <= may_enter_o ? !entered_i : s_axis_ctrl_tvalid;
    if (entered_i) newest <= newest + 1'b1;
    if (fetch) oldest <= oldest + 1'b1;
    has_note <= has_note ? !(leaves_i && tlast_i) : fetch;
    if (leaves_i) is_leaving <= !tlast_i;
    if (!m_axis_status_tvalid) m_axis_status_tdata <= status;
    m_axis_status_tvalid <= m_axis_status_tvalid ? !m_axis_status_tready : leaves_i && !is_leaving;
    if (rst_i) begin
      may_enter_o          <= 1'b0;
      newest               <= '0;
      oldest               <= '0;
      has_note             <= 1'b0;
      is_leaving           <= 1'b0;
      m_axis_status_tvalid <= 1'b0;
    end
  end

endmodule

`default_nettype wire
