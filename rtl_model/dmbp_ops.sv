// SPDX-License-Identifier: MIT OR Apache-2.0
// The records that pass between the decoder's modules. Yosys cannot import from a package, but shares what stands
// outside one among all its files.
// dmbp adds up the widths of the records from this text: a field is a line, and a range is [dmbp_pkg::NAME-1:0].
/* verilator lint_off TIMESCALEMOD */
`ifndef YOSYS
package dmbp_ops;
`endif

// The code of a frame, at the number of layers that the frame asks for.
typedef struct packed {
  logic known;  // the core has this code
  logic [dmbp_pkg::SIZE_BITS-1:0] size;  // the lanes that it uses
  logic [dmbp_pkg::TURN_BITS-1:0] last_turn;  // a block column takes last_turn + 1 words of sums
  logic [dmbp_pkg::STEP_LAYER_BITS-1:0] last_layer;  // of the steps, whose layers may each take several turns
  logic [dmbp_pkg::PART_BITS-1:0] last_part;  // a block column takes last_part + 1 beats
  logic [dmbp_pkg::BLOCK_BITS-1:0] first_in;  // the block columns that come in
  logic [dmbp_pkg::BLOCK_BITS-1:0] last_in;
  logic [dmbp_pkg::BLOCK_BITS-1:0] last_out;  // the last that goes out
  logic [dmbp_pkg::BLOCK_BITS-1:0] first_interleaved;  // the first that is interleaved, or else the last of all
  logic [dmbp_pkg::BLOCK_BITS-1:0] first_parity;  // with FRAME_FILLERS, the first after the information bits
  logic [dmbp_pkg::SPAN_BITS-1:0] span;  // the words of the block columns from first_interleaved on
  logic [dmbp_pkg::STEP_BITS-1:0] first_step;  // where it begins in dmbp_steps
  logic [dmbp_pkg::SHIFT_ADDR_BITS-1:0] first_shift;  // where it begins in dmbp_shift_table
} dmbp_shape_t;

// Where a frame's first filler is. A frame with none has its first parity bit here.
typedef struct packed {
  logic [dmbp_pkg::BLOCK_BITS-1:0] column;
  logic [dmbp_pkg::SIZE_BITS-1:0] lane;
  logic [dmbp_pkg::TURN_BITS-1:0] turn;
} dmbp_fillers_t;

// What a frame carries beside its values.
typedef struct packed {
  logic [dmbp_pkg::ID_BITS-1:0] id;
  logic want_sums;
  logic full_run;
  logic [dmbp_pkg::USER_LIMIT_BITS-1:0] limit;
  logic misframed;  // tlast was not on the last beat
  dmbp_fillers_t fillers;
  dmbp_shape_t shape;
} dmbp_tag_t;

// Compute the new messages of one circulant, and fold them into their checks.
typedef struct packed {
  logic valid;
  logic copy;  // instead of that, only copy the column's sums to the output memory
  logic frame;  // which of the frames in flight
  logic bank;  // which of that frame's two banks of sums
  logic first;  // of the first pass
  logic second_phase;  // of rescue
  logic [dmbp_pkg::SIZE_BITS-1:0] size;
  logic [dmbp_pkg::CIRCULANT_BITS-1:0] circulant;  // where its messages are stored
  logic [dmbp_pkg::LAYER_BITS-1:0] layer;
  logic [dmbp_pkg::COLUMN_BITS-1:0] column;
  logic [dmbp_pkg::SHIFT_BITS-1:0] shift;
  logic [dmbp_pkg::PLACE_BITS-1:0] place;  // where it waits for its write
  logic [dmbp_pkg::POSITION_BITS-1:0] position;  // tells it from the others of its layer
  logic [dmbp_pkg::SIZE_BITS-1:0] filled;  // the word's places from here on hold fillers
  logic unwritten;  // no earlier layer of a pass writes this column
  logic erased;  // the column does not come in, and its inputs are 0
  logic gap;  // lane GAP_LANE has no edge
  logic opens;  // the first read of its layer
  logic closes;  // the last read of its layer
  logic ends_pass;
} dmbp_read_t;

// Add the change in one circulant's replies to the sums of its column.
typedef struct packed {
  logic valid;
  logic frame;
  logic bank;
  logic [dmbp_pkg::ID_BITS-1:0] id;  // for the trace ports alone
  logic [dmbp_pkg::SIZE_BITS-1:0] size;
  logic [dmbp_pkg::CIRCULANT_BITS-1:0] circulant;  // for the trace ports alone
  logic [dmbp_pkg::STEP_COLUMN_BITS-1:0] block;  // its step's column, of which `column` is a word
  logic [dmbp_pkg::COLUMN_BITS-1:0] column;
  logic [dmbp_pkg::SHIFT_BITS-1:0] shift;
  logic [dmbp_pkg::PLACE_BITS-1:0] place;
  logic [dmbp_pkg::POSITION_BITS-1:0] position;
  logic [dmbp_pkg::SIZE_BITS-1:0] filled;
  logic gap;
  logic again;  // another diagonal of the previous write's block
  logic settles;  // the column's last write: of the pass if the sequencer is fixed, of the layer if it is queued
  logic closes;  // the last write of its layer
  logic ends_pass;
} dmbp_write_t;

// A word of dmbp_steps: one circulant for the queued sequencer. The words of a code are in the order of their reads.
typedef struct packed {
  logic [dmbp_pkg::POSITION_BITS-1:0] rank;  // its number within its layer, for the trace ports alone
  logic [dmbp_pkg::STEP_COLUMN_BITS-1:0] column;
  logic [dmbp_pkg::POSITION_BITS-1:0] position;  // its place among its layer's writes
  logic [dmbp_pkg::TURN_BITS-1:0] meets;  // the first turn whose word its block has used in an earlier turn, or 0
  logic unwritten;
  logic erased;
  logic gap;  // it lacks an edge in turn GAP_TURN
  logic again;
  logic settles;
  logic closes_reads;
  logic closes_writes;
} dmbp_step_t;

// What dmbp_shifts makes a step's shift and word of sums from.
typedef struct packed {
  logic [dmbp_pkg::SHIFT_ADDR_BITS-1:0] address;  // in dmbp_shift_table
  logic [dmbp_pkg::SIZE_BITS-1:0] size;
  logic [dmbp_pkg::STEP_COLUMN_BITS-1:0] column;
  logic [dmbp_pkg::TURN_BITS-1:0] turn;
  logic [dmbp_pkg::TURN_BITS-1:0] last_turn;
} dmbp_key_t;

// BEAT consecutive lanes of a word, on their way through dmbp_transposer.
typedef struct packed {
  logic valid;
  logic [dmbp_pkg::PIECE_BITS-1:0] number;  // within its word
  logic [dmbp_pkg::COLUMN_BITS-1:0] word;
  logic closes;  // the last of its word
  logic ends;  // the last of its group
} dmbp_piece_t;

`ifndef YOSYS
endpackage
`endif
