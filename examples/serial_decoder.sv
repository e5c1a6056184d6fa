// A min-sum decoder for array:7:3 that handles one edge a cycle. It shares neither its ports nor its arithmetic with
// the generated decoder: serial.toml says what it computes. Write the inputs, pulse start_i, and wait for done_o.
`default_nettype none

module serial_decoder #(
    // How a frame ends: 0, by a codeword test after each iteration; 1, at the limit; 2, by a test on the fly.
    parameter integer STOP = 0
) (
    input  wire               clk_i,         // everything happens at its rising edge
    input  wire               rst_i,         // synchronous, active high
    input  wire               write_i,       // stores llr_i as the input of bit address_i
    input  wire         [5:0] address_i,     // the bit that is written or read
    input  wire  signed [5:0] llr_i,         // positive means bit 0
    input  wire               start_i,       // begins decoding the stored inputs
    output logic              done_o,        // the results hold from here until the next write
    output logic              success_o,     // whether every check holds
    output logic        [2:0] iterations_o,  // 0 if the inputs already were a codeword
    output wire  signed [6:0] sum_o          // of bit address_i; its sign is the decoded bit
);

  localparam integer P = 7, CHECKS = 21, MAX_ITER = 6;
  localparam integer LOWEST_SUM = -64, HIGHEST_SUM = 63, LOWEST_REPLY = -32, HIGHEST_REPLY = 31;

  localparam integer AT_LIMIT = 1, ON_THE_FLY = 2;

  // TEST goes over all checks. READ and WRITE each go over the edges of one check.
  localparam [1:0] IDLE = 0, TEST = 1, READ = 2, WRITE = 3;

  logic signed [6:0] s[0:P*P-1];
  logic signed [5:0] r[0:CHECKS*P-1];
  logic signed [6:0] q[0:P-1];
  logic [1:0] state;
  logic [4:0] check;
  logic [2:0] column, smallest;
  logic [6:0] min1, min2;
  logic parity, failing;
  // For the test on the fly: the parity of the sums that a check has read, and whether this iteration has failed.
  logic sums_parity, unsettled;

  function automatic integer clamp(input integer value, input integer lowest, input integer highest);
    clamp = value < lowest ? lowest : value > highest ? highest : value;
  endfunction

  wire [5:0] bit_index = 6'(column * P + (check % P + check / P * column) % P);
  wire [7:0] edge_index = 8'(check * P + column);
  wire last_edge = column == P - 1;
  wire last_check = check == CHECKS - 1;

  wire signed [5:0] r_old = iterations_o == 0 ? 6'sd0 : r[edge_index];
  wire signed [6:0] s_old = s[bit_index];
  wire signed [6:0] q_new = 7'(clamp(s_old - r_old, LOWEST_SUM, HIGHEST_SUM));
  wire [6:0] magnitude = q_new[6] ? -q_new : q_new;

  wire signed [6:0] q_kept = q[column];
  wire [6:0] minimum = column == smallest ? min2 : min1;
  wire signed [7:0] scaled = {1'b0, minimum - (minimum >> 2)};
  wire signed [5:0] r_new = 6'(clamp(parity ^ q_kept[6] ? -scaled : scaled, LOWEST_REPLY, HIGHEST_REPLY));
  wire signed [6:0] s_new = 7'(clamp(q_kept + r_new, LOWEST_SUM, HIGHEST_SUM));

  wire next_parity = (column != 0 && parity) ^ (state == TEST ? s_old[6] : q_new[6]);
  wire next_failing = failing || (last_edge && next_parity);
  wire test_ends = (!next_failing && STOP != AT_LIMIT) || iterations_o == MAX_ITER;

  wire next_sums_parity = (column != 0 && sums_parity) ^ s_old[6];
  wire next_unsettled = unsettled || (state == READ ? last_edge && next_sums_parity : s_new[6] != s_old[6]);
  wire fly_ends = !next_unsettled || iterations_o == MAX_ITER - 1;

  assign sum_o = s[address_i];

  always_ff @(posedge clk_i) begin
    done_o <= 1'b0;
    column <= last_edge || state == IDLE ? 3'd0 : column + 3'd1;
    if (last_edge && state != READ) check <= last_check ? 5'd0 : check + 5'd1;
    case (state)
      IDLE: begin
        if (write_i) s[address_i] <= llr_i;
        if (start_i) begin
          state        <= TEST;
          iterations_o <= 3'd0;
        end
        check     <= 5'd0;
        failing   <= 1'b0;
        unsettled <= 1'b0;
      end
      TEST: begin
        parity  <= next_parity;
        failing <= next_failing;
        if (last_edge && last_check) begin
          success_o <= !next_failing;
          done_o    <= test_ends;
          state     <= test_ends ? IDLE : READ;
        end
      end
      READ: begin
        q[column]   <= q_new;
        parity      <= next_parity;
        failing     <= 1'b0;
        sums_parity <= next_sums_parity;
        unsettled   <= next_unsettled;
        if (column == 0 || magnitude < min1) begin
          min1     <= magnitude;
          min2     <= column == 0 ? 7'd64 : min1;
          smallest <= column;
        end else if (magnitude < min2) begin
          min2 <= magnitude;
        end
        if (last_edge) state <= WRITE;
      end
      default: begin
        r[edge_index] <= r_new;
        s[bit_index]  <= s_new;
        unsettled     <= next_unsettled;
        if (last_edge) state <= last_check ? TEST : READ;
        if (last_edge && last_check) iterations_o <= iterations_o + 3'd1;
        if (last_edge && last_check && STOP == ON_THE_FLY) begin
          unsettled <= 1'b0;
          success_o <= !next_unsettled;
          done_o    <= fly_ends;
          state     <= fly_ends ? IDLE : READ;
        end
      end
    endcase
    if (rst_i) state <= IDLE;
  end

endmodule

`default_nettype wire
