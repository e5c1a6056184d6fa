// The lengths of this vector set's files, to be included inside a module.
localparam integer CODES = 2;
localparam integer TOTAL_COLUMNS = 56;
localparam integer TOTAL_CIRCULANTS = 72;
localparam integer TOTAL_STEPS = 180;
