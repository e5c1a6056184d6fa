// The sizes of this vector set, to be included inside a module.
localparam integer LANES = 5;
localparam integer COLUMNS = 5;
localparam integer LAYERS = 3;
localparam integer CIRCULANTS = 15;
localparam integer LLR_BITS = 3;
localparam integer MSG_BITS = 6;
localparam integer SUM_BITS = 7;
localparam integer Z_FRAC = 3;
localparam integer Z_PLUS = 4;
localparam integer Z_MINUS = 1;
localparam integer ROUNDING = 0;
localparam integer MAX_ITER = 4;
localparam integer IN_BITS = 16;
localparam integer OUT_BITS = 40;
localparam integer COLUMN_BITS = 3;
localparam integer CIRCULANT_BITS = 4;
localparam integer SHIFT_BITS = 3;
localparam integer FRAMES = 130;
localparam integer TOTAL_ITERATIONS = 315;
localparam integer DECODER = 2;
localparam integer INPUT_SHIFT = 1;
localparam integer FACTOR_FRAC = 0;
localparam integer FACTOR_PLUS = 0;
localparam integer FACTOR_MINUS = 0;
localparam integer OFFSET = 0;
localparam integer RESCUE_AFTER = 2;
localparam integer PHI = 1;
localparam integer HAS_INPUT_TABLE = 1;
localparam integer PHI_P_ENTRIES = 10;
localparam logic [16*PHI_P_ENTRIES-1:0] PHI_P = {16'h1, 16'h1, 16'h2, 16'h3, 16'h5, 16'h9, 16'he, 16'h19, 16'h2d, 16'hc8};
localparam integer PHI_Q_ENTRIES = 67;
localparam logic [16*PHI_Q_ENTRIES-1:0] PHI_Q = {16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1,
    16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1,
    16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h2, 16'h2,
    16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2,
    16'h3, 16'h3, 16'h3, 16'h3, 16'h3, 16'h3, 16'h3, 16'h4, 16'h4, 16'h4, 16'h4, 16'h4,
    16'h5, 16'h5, 16'h6, 16'h6, 16'h7, 16'h8, 16'h1f};
localparam integer INPUT_TABLE_ENTRIES = 6;
localparam logic [16*INPUT_TABLE_ENTRIES-1:0] INPUT_TABLE = {16'h3, 16'h0, 16'hfff7, 16'hfffd, 16'h3, 16'h9};
