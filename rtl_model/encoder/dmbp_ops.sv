// SPDX-License-Identifier: MIT OR Apache-2.0
// The records that pass between the encoder's modules. Yosys cannot import from a package, but shares what stands
// outside one among all its files.
//
// A block column is last_turn + 1 words of `size` consecutive bits, and a word is last_part + 1 parts of PIECE bits.
/* verilator lint_off TIMESCALEMOD */
`ifndef YOSYS
package dmbp_ops;
`endif

// The code of a frame.
typedef struct packed {
  logic known;  // the core has this code
  logic [dmbp_pkg::SIZE_BITS-1:0] size;
  logic [dmbp_pkg::TURN_BITS-1:0] last_turn;
  logic [dmbp_pkg::PART_BITS-1:0] last_part;
  logic [dmbp_pkg::COUNT_BITS-1:0] tail;  // the bits of a word's last part
  logic [dmbp_pkg::WHOLE_BITS-1:0] padding;  // the bits that the last beat of the data lacks
  logic [dmbp_pkg::RUN_BITS-1:0] first_in;  // where the runs of its data begin in dmbp_run_table
  logic [dmbp_pkg::RUN_BITS-1:0] first_out;  // and those of the bits that are sent
  logic [dmbp_pkg::STEP_BITS-1:0] first_step;  // where it begins in dmbp_steps
  logic [dmbp_pkg::SHIFT_ADDR_BITS-1:0] shift_offset;  // from a step's address to that of its shift in dmbp_shift_table
} dmbp_shape_t;

// What a frame carries beside its bits.
typedef struct packed {
  logic [7:0] id;
  logic misframed;  // tlast was not on the last beat
  logic [dmbp_pkg::COLUMN_BITS-1:0] cut;  // the last block columns that it leaves out with their layers
  dmbp_shape_t shape;
} dmbp_tag_t;

typedef struct packed {
  logic [dmbp_pkg::COLUMN_BITS-1:0] column;
  logic [dmbp_pkg::TURN_BITS-1:0] turn;
  logic [dmbp_pkg::PART_BITS-1:0] part;
} dmbp_place_t;

// A word of dmbp_run_table: consecutive bits of a codeword, which follow one another on a stream.
typedef struct packed {
  dmbp_place_t first;
  logic [dmbp_pkg::COUNT_BITS-1:0] from;  // the first bit's place in its part
  dmbp_place_t last;
  logic [dmbp_pkg::COUNT_BITS-1:0] to;  // the place after the last bit's
  logic same_word;  // it begins in the word in which the run before it ended
  logic same_part;  // and even in that part
  logic zeros;  // zeros are sent or stored in place of these bits
  logic interleaved;  // these are DVB-S2's parity bits
  logic ends;  // the frame's last run
} dmbp_run_t;

// The bits of a run that lie in one part.
typedef struct packed {
  logic [dmbp_pkg::COLUMN_BITS-1:0] column;
  logic [dmbp_pkg::TURN_BITS-1:0] turn;
  logic [dmbp_pkg::PART_BITS-1:0] part;
  logic [dmbp_pkg::COUNT_BITS-1:0] from;
  logic [dmbp_pkg::COUNT_BITS-1:0] count;
  logic same_word;
  logic same_part;
  logic zeros;
  logic interleaved;
  logic ends_group;  // it is in the last of the interleaved block columns
  logic ends;  // the frame's last piece
} dmbp_piece_t;

// A word of dmbp_steps: one term of a sum of turned block columns.
typedef struct packed {
  logic [dmbp_pkg::COLUMN_BITS-1:0] source;
  logic [dmbp_pkg::COLUMN_BITS-1:0] target;
  logic closes;  // the last term; the sum then becomes the block column `target`
  logic picks;  // of that sum, only the first bit is kept
  logic ends;  // the last term of the last sum
} dmbp_step_t;

`ifndef YOSYS
endpackage
`endif
