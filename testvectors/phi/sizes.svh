// The sizes of this vector set, to be included inside a module.
localparam integer LANES = 7;
localparam integer COLUMNS = 7;
localparam integer LAYERS = 3;
localparam integer CIRCULANTS = 21;
localparam integer LLR_BITS = 5;
localparam integer MSG_BITS = 6;
localparam integer SUM_BITS = 8;
localparam integer Z_FRAC = 0;
localparam integer Z_PLUS = 0;
localparam integer Z_MINUS = 0;
localparam integer ROUNDING = 0;
localparam integer MAX_ITER = 4;
localparam integer IN_BITS = 40;
localparam integer OUT_BITS = 56;
localparam integer COLUMN_BITS = 3;
localparam integer CIRCULANT_BITS = 5;
localparam integer SHIFT_BITS = 3;
localparam integer FRAMES = 119;
localparam integer TOTAL_ITERATIONS = 204;
localparam integer DECODER = 1;
localparam integer INPUT_SHIFT = 0;
localparam integer FACTOR_FRAC = 0;
localparam integer FACTOR_PLUS = 0;
localparam integer FACTOR_MINUS = 0;
localparam integer OFFSET = 0;
localparam integer RESCUE_AFTER = 0;
localparam integer PHI = 1;
localparam integer HAS_INPUT_TABLE = 0;
localparam integer PHI_P_ENTRIES = 15;
localparam logic [16*PHI_P_ENTRIES-1:0] PHI_P = {16'h1, 16'h1, 16'h1, 16'h2, 16'h2, 16'h3, 16'h4, 16'h6, 16'h9, 16'hc, 16'h11, 16'h19,
    16'h24, 16'h3a, 16'h66};
localparam integer PHI_Q_ENTRIES = 80;
localparam logic [16*PHI_Q_ENTRIES-1:0] PHI_Q = {16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1,
    16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1,
    16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h1, 16'h2, 16'h2,
    16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2, 16'h2,
    16'h2, 16'h2, 16'h3, 16'h3, 16'h3, 16'h3, 16'h3, 16'h3, 16'h3, 16'h3, 16'h3, 16'h4,
    16'h4, 16'h4, 16'h4, 16'h4, 16'h4, 16'h5, 16'h5, 16'h5, 16'h5, 16'h6, 16'h6, 16'h6,
    16'h7, 16'h7, 16'h8, 16'h8, 16'h9, 16'ha, 16'hc, 16'h1f};
localparam integer INPUT_TABLE_ENTRIES = 1;
localparam logic [16*INPUT_TABLE_ENTRIES-1:0] INPUT_TABLE = {16'h0};
