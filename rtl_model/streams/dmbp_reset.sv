// SPDX-License-Identifier: MIT OR Apache-2.0
// The core's reset from the wrapper's.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

// If Yosys saw through it, every register would get an inverter of its own.
(* keep_hierarchy *)
module dmbp_reset (
    input  wire aresetn,  // active low
    output wire rst_o     // active high, in the same cycle
);

  assign rst_o = !aresetn;

endmodule

`default_nettype wire
