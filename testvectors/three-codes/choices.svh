// The lengths of this vector set's files, to be included inside a module.
localparam integer CODES = 3;
localparam integer TOTAL_COLUMNS = 895;
localparam integer TOTAL_CIRCULANTS = 37;
localparam integer TOTAL_STEPS = 4348;
