// SPDX-License-Identifier: MIT OR Apache-2.0
// `in_time` for the fixed sequencer, in two proofs. The first shows that `on_course` always holds. The second starts from
// any state, and shows that a frame leaves in time if `on_course` holds meanwhile.
`default_nettype none

module dmbp_fixed_proof #(
    parameter integer CYCLES = 0
) (
    input wire                              clk_i, rst_i,
    input wire [dmbp_pkg::IN_BITS-1:0]      s_axis_tdata,
    input wire                              s_axis_tvalid, s_axis_tlast, m_axis_tready, watch_i,
    input wire [dmbp_pkg::IN_USER_BITS-1:0] tuser_i,
    input wire [5:0]                        tid_i
);

  // Yosys joins each of these to the signal that it names.
  (* hierconn *) wire \u.u_decoder.full , \u.u_decoder.unloading , \u.u_decoder.u_sequencer.busy , \u.m_axis_tvalid ;
  (* hierconn *) wire \u.u_decoder.u_unloader.g_split.u_splitter.addressing , \u.u_decoder.u_unloader.g_split.u_splitter.fetched ;
  (* hierconn *) wire [15:0] \u.u_decoder.iterations ;
  wire inside_o;

  wire is_somewhere = \u.u_decoder.full || \u.u_decoder.u_sequencer.busy || \u.u_decoder.unloading ;
  wire keeps_limit = !\u.u_decoder.u_sequencer.busy || \u.u_decoder.iterations <= dmbp_pkg::MAX_ITER;
  wire is_leaving = \u.u_decoder.u_unloader.g_split.u_splitter.addressing || \u.u_decoder.u_unloader.g_split.u_splitter.fetched || \u.m_axis_tvalid ;
  wire timed_i = is_somewhere && keeps_limit && \u.u_decoder.unloading == is_leaving;

  dmbp_streams_proof #(.LIMIT_BITS(1), .CYCLES(CYCLES)) u (.*);

  always @* if (inside_o) on_course: assert (timed_i);

endmodule

`default_nettype wire
