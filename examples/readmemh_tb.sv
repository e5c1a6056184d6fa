// Loads a vector set into a bench of your own. Run it under Icarus in the set's folder, with -I on that folder.
// It has no decoder, so it checks only that the bits are the signs of the sums.
module readmemh_tb;

  `include "sizes.svh"

  logic [LANES*LLR_BITS-1:0] llr[0:FRAMES*COLUMNS-1];
  logic [LANES*SUM_BITS-1:0] sums[0:FRAMES*COLUMNS-1];
  logic [LANES-1:0] bits[0:FRAMES*COLUMNS-1];
  logic [16:0] control[0:FRAMES-1], status[0:FRAMES-1];

  initial begin
    $readmemh("llr.hex", llr);
    $readmemh("sums.hex", sums);
    $readmemh("bits.hex", bits);
    $readmemh("control.hex", control);
    $readmemh("status.hex", status);
    for (integer word = 0; word < FRAMES * COLUMNS; word = word + 1) begin
      // A word that was not loaded is still X.
      if (^{llr[word], sums[word], bits[word], control[word/COLUMNS], status[word/COLUMNS]} === 1'bx)
        $fatal(1, "a file is missing or short");
      for (integer lane = 0; lane < LANES; lane = lane + 1) begin
        if (bits[word][lane] !== ($signed(sums[word][lane*SUM_BITS+:SUM_BITS]) < 0))
          $fatal(1, "word %0d, lane %0d", word, lane);
      end
    end
    $display("readmemh_tb: PASS: %0d frames; frame 0 takes %0d iterations", FRAMES, status[0][15:0]);
  end

endmodule
