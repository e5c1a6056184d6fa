// SPDX-License-Identifier: MIT OR Apache-2.0
// Turns the sums of DVB-S2's layers into its parity bits, in the standard's order.
//
// With q layers, parity bit j is the XOR of the sums 0 to j, and sum j is in lane j / q of layer j % q. A group is the same
// PIECE lanes of every layer. It comes layer by layer, is stored in square tiles, and leaves lane by lane, while the next
// group fills the other bank.
/* verilator lint_off TIMESCALEMOD */
`default_nettype none

module dmbp_weaver (
    input  wire                             clk_i,         // the clock
    input  wire                             rst_i,         // drop both groups
    input  wire                             valid_i,       // one layer's sums are offered
    output wire                             ready_o,       // they are taken
    input  wire  [dmbp_pkg::PIECE-1:0]      data_i,        // a bit for each lane
    input  wire  [dmbp_pkg::COUNT_BITS-1:0] count_i,       // the group's lanes
    input  wire                             ends_group_i,  // it is the last layer
    input  wire                             last_i,        // and the last group
    output logic                            valid_o,       // parity bits are offered
    input  wire                             ready_i,       // they are taken
    output wire  [dmbp_pkg::PIECE-1:0]      data_o,        // the bits, the first lowest, and 0 above them
    output logic [dmbp_pkg::COUNT_BITS-1:0] count_o,       // how many
    output logic                            last_o         // they are the frame's last
);

  localparam integer PIECE = dmbp_pkg::PIECE;
  localparam integer COUNT_BITS = dmbp_pkg::COUNT_BITS;
  localparam integer TILES = dmbp_pkg::TILES;
  localparam integer TILE_BITS = TILES < 2 ? 1 : $clog2(TILES);
  localparam integer ADDR_BITS = $clog2(2 * TILES);
  localparam integer LANE_BITS = PIECE < 2 ? 1 : $clog2(PIECE);

  // A tile has a row for each lane, and in it a bit for each layer.
  function automatic [PIECE*PIECE-1:0] by_lanes(input [PIECE*PIECE-1:0] layers);
    integer i;
    for (i = 0; i < PIECE * PIECE; i = i + 1) by_lanes[i] = layers[i%PIECE*PIECE+i/PIECE];
  endfunction

  // Each bit becomes the XOR of itself and of all below it.
  function automatic [PIECE-1:0] accumulated(input [PIECE-1:0] sums);
    integer i;
    begin
      accumulated = sums;
      for (i = 0; i < LANE_BITS; i = i + 1) accumulated = accumulated ^ accumulated << (1 << i);
    end
  endfunction

  // The way in.
  logic [PIECE*PIECE-1:0] layers;
  logic [LANE_BITS-1:0] layer;
  logic [TILE_BITS-1:0] tile_in;
  logic [ADDR_BITS-1:0] store_address;
  logic bank_in, store, stores_group;
  // The banks. All groups of a frame have the same tiles, the last of them with `tail` layers.
  logic [1:0] full, is_last;
  logic [COUNT_BITS-1:0] lanes_0, lanes_1, tail;
  logic [TILE_BITS-1:0] last_tile;
  // The way out.
  logic [LANE_BITS-1:0] lane, fetched_lane;
  logic [TILE_BITS-1:0] tile_out;
  logic bank_out, carry;
  wire [PIECE*PIECE-1:0] rows;
  wire [PIECE-1:0] row;

  wire takes = valid_i && ready_o;
  wire ends_tile = ends_group_i || layer == LANE_BITS'(PIECE - 1);
  wire advance = !valid_o || ready_i;
  wire fetch = advance && full[bank_out];
  wire ends_lane = tile_out == last_tile;
  wire empties = ends_lane && COUNT_BITS'(lane) + 1'b1 == (bank_out ? lanes_1 : lanes_0);
  wire [PIECE-1:0] in_use = ~({PIECE{1'b1}} << count_o);
  wire [PIECE-1:0] parity = accumulated(row & in_use) ^ {PIECE{carry}};

  dmbp_select #(.WIDTH(PIECE), .COUNT(PIECE)) u_row (.values_i(rows), .number_i(fetched_lane), .value_o(row));

  assign ready_o = !full[bank_in];
  assign data_o  = parity & in_use;

  dmbp_ram #(.WIDTH(PIECE * PIECE), .DEPTH(2 * TILES)) u_tiles (
      .clk_i, .write_i(store), .write_addr_i(store_address), .write_data_i(by_lanes(layers)),
      .read_i(fetch), .read_addr_i(ADDR_BITS'({tile_out, bank_out})), .read_data_o(rows)
  );

  for (genvar n = 0; n < PIECE; n = n + 1) begin : g_layer
    always_ff @(posedge clk_i) if (layer == LANE_BITS'(n)) layers[n*PIECE+:PIECE] <= data_i;
  end

  always_ff @(posedge clk_i) begin
    store         <= takes && ends_tile;
    stores_group  <= takes && ends_group_i;
    store_address <= ADDR_BITS'({tile_in, bank_in});
    if (takes) begin
      layer   <= ends_tile ? '0 : layer + 1'b1;
      tile_in <= ends_group_i ? '0 : tile_in + TILE_BITS'(ends_tile);
    end
    if (takes && ends_group_i) begin
      bank_in          <= !bank_in;
      is_last[bank_in] <= last_i;
      tail             <= COUNT_BITS'(layer) + 1'b1;
      last_tile        <= tile_in;
      if (bank_in) lanes_1 <= count_i;
      else lanes_0 <= count_i;
    end
    if (stores_group) full[store_address[0]] <= 1'b1;

    if (advance) valid_o <= full[bank_out];
    if (valid_o && ready_i) carry <= parity[PIECE-1] && !last_o;
    if (fetch) begin
      fetched_lane <= lane;
      count_o      <= ends_lane ? tail : COUNT_BITS'(PIECE);
      last_o       <= empties && is_last[bank_out];
      tile_out     <= ends_lane ? '0 : tile_out + 1'b1;
      lane         <= empties ? '0 : lane + LANE_BITS'(ends_lane);
    end
    if (fetch && empties) begin
      full[bank_out] <= 1'b0;
      bank_out       <= !bank_out;
    end

    if (rst_i) begin
      stores_group <= 1'b0;
      layer        <= '0;
      tile_in      <= '0;
      bank_in      <= 1'b0;
      full         <= '0;
      lane         <= '0;
      tile_out     <= '0;
      bank_out     <= 1'b0;
      carry        <= 1'b0;
      valid_o      <= 1'b0;
    end
  end

endmodule

`default_nettype wire
