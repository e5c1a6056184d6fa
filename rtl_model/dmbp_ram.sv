// A memory with one write port and one registered read port. The schedule never reads a word while it is written.
`default_nettype none

module dmbp_ram #(
    parameter integer WIDTH     = 8,
    parameter integer DEPTH     = 16,
    parameter integer ADDR_BITS = 4
) (
    input  wire                  clk_i,
    input  wire                  write_i,
    input  wire  [ADDR_BITS-1:0] write_addr_i,
    input  wire  [    WIDTH-1:0] write_data_i,
    input  wire                  read_i,
    input  wire  [ADDR_BITS-1:0] read_addr_i,
    output logic [    WIDTH-1:0] read_data_o
);

  localparam integer WORDS = DEPTH < 2 ? 2 : DEPTH;

  (* ram_style = "block", no_rw_check *) logic [WIDTH-1:0] words[0:WORDS-1];

  always_ff @(posedge clk_i) begin
    if (write_i) words[write_addr_i] <= write_data_i;
    if (read_i) read_data_o <= words[read_addr_i];
  end

endmodule

`default_nettype wire
