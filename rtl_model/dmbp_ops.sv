// The two operations that a slot of the schedule can hold. dmbp_table gives one of each for every cycle of a pass.
// They stand outside any package, where Icarus can use them.

// Compute the new messages of one circulant, and fold them into their checks.
typedef struct packed {
  logic                                valid;
  logic [dmbp_pkg::CIRCULANT_BITS-1:0] circulant;
  logic [dmbp_pkg::LAYER_BITS-1:0]     layer;
  logic [dmbp_pkg::COLUMN_BITS-1:0]    column;
  logic [dmbp_pkg::SHIFT_BITS-1:0]     shift;
  logic [dmbp_pkg::PLACE_BITS-1:0]     place;      // where the circulant waits for its write
  logic                                unwritten;  // no earlier layer of a pass writes this column
  logic                                opens;      // the first read of its layer
  logic                                closes;     // the last read of its layer
  logic                                ends_pass;
} dmbp_read_t;

// Add the change in one circulant's replies to the sums of its column.
typedef struct packed {
  logic                                valid;
  logic [dmbp_pkg::CIRCULANT_BITS-1:0] circulant;
  logic [dmbp_pkg::COLUMN_BITS-1:0]    column;
  logic [dmbp_pkg::SHIFT_BITS-1:0]     shift;      // undoes the read's
  logic [dmbp_pkg::PLACE_BITS-1:0]     place;
  logic                                wrapped;    // belongs to the pass before that of the slot's read
  logic                                again;      // another diagonal of the previous write's block
  logic                                settles;    // the column's last write of a pass
  logic                                closes;     // the last write of its layer
  logic                                ends_pass;
} dmbp_write_t;
