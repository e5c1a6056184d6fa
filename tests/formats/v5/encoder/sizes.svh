// The sizes of this vector set, to be included inside a module.
localparam integer FRAMES = 3;
localparam integer DATA_WORDS = 3;
localparam integer SENT_WORDS = 3;
