// SPDX-License-Identifier: MIT OR Apache-2.0
// Keeps each circulant's write from its read until its layer's checks are complete, and then gives a layer's writes in
// the order of their positions. It also hands out the places where the datapath keeps what those writes need.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_write_queue
`ifndef YOSYS
  import dmbp_ops::*;
`endif
(
    input  wire                                clk_i,       // the clock
    input  wire                                rst_i,       // drop every write
    output wire                                room_o,      // another layer may begin
    input  wire                                issue_i,     // a read is made, three cycles before its R0
    input  wire                                opens_i,     // it is its layer's first
    input  wire  [dmbp_pkg::POSITION_BITS-1:0] position_i,  // its position
    output wire  [dmbp_pkg::PLACE_BITS-1:0]    place_o,     // its place
    input  wire                                enter_i,     // R0 holds a read
    input  wire                                closes_i,    // R0, it is its layer's last
    input  dmbp_write_t                        write_i,     // R0, its write
    output dmbp_write_t                        write_o      // W0
);

  localparam integer PLACE_BITS = dmbp_pkg::PLACE_BITS;
  localparam integer LAYER_BITS = $clog2(dmbp_pkg::WAITING_LAYERS + 1);
  // A layer's first write is in W0 seven cycles after its last read was in R0. Two of them pass in `complete` and the
  // memory.
  localparam integer DELAY = 5;

  // Counts of circulants, with one more bit than a place has.
  logic [PLACE_BITS:0] arrived, complete, written;
  logic [PLACE_BITS-1:0] issued, first_place;
  logic [LAYER_BITS-1:0] layers;
  logic [DELAY-1:0] entered, closed;
  logic valid;
  dmbp_write_t fetched;

  wire fetch = written != complete;

  // Writes leave as fast as reads come, so PLACES always leaves room for one more layer. dmbp_guarantees asserts that.
  assign room_o  = layers != LAYER_BITS'(dmbp_pkg::WAITING_LAYERS);
  assign place_o = (opens_i ? issued : first_place) + PLACE_BITS'(position_i);

  dmbp_ram #(.WIDTH(dmbp_pkg::WRITE_BITS), .DEPTH(dmbp_pkg::PLACES)) u_writes (
      .clk_i, .write_i(enter_i), .write_addr_i(write_i.place), .write_data_i(write_i),
      .read_i(fetch), .read_addr_i(written[PLACE_BITS-1:0]), .read_data_o(fetched)
  );

  // `valid` is a write's top bit.
  wire unused = fetched.valid;
  assign write_o = {valid, fetched[dmbp_pkg::WRITE_BITS-2:0]};

  always_ff @(posedge clk_i) begin
    if (issue_i) issued <= issued + 1'b1;
    if (issue_i && opens_i) first_place <= issued;
    layers  <= layers + LAYER_BITS'(issue_i && opens_i) - LAYER_BITS'(valid && fetched.closes);
    entered <= {entered[DELAY-2:0], enter_i};
    closed  <= {closed[DELAY-2:0], closes_i};
    if (entered[DELAY-1]) arrived <= arrived + 1'b1;
    if (entered[DELAY-1] && closed[DELAY-1]) complete <= arrived + 1'b1;
    if (fetch) written <= written + 1'b1;
    valid <= fetch;
    if (rst_i) begin
      issued   <= '0;
      layers   <= '0;
      entered  <= '0;
      arrived  <= '0;
      complete <= '0;
      written  <= '0;
      valid    <= 1'b0;
    end
  end

endmodule

`default_nettype wire
