// SPDX-License-Identifier: MIT OR Apache-2.0
// Failing and loading, for the benches.

logic failed = 1'b0;

// Long loops count from this variable. With constant bounds they would be unrolled, which makes Verilator's build slow.
integer zero = 0;

// Only the first difference is reported. The argument is a $display list in parentheses.
`define DMBP_FAIL(message) \
  begin \
    if (!failed) begin \
      failed = 1'b1; \
      $display message; \
      $fatal(1); \
    end \
  end

`define DMBP_EXPECT(number, name, wanted, actual) \
  begin \
    if ((actual) !== (wanted)) \
      `DMBP_FAIL(("dmbp_tb: FAIL: frame %0d, signal %0s: expected %0d, got %0d", number, name, wanted, actual)) \
  end

// $readmemh says nothing useful of a missing, short or over-wide file. So each word has four spare bits on top, which
// are set before the file is read and must be clear after.
`define DMBP_LOAD(path, memory, count, width) \
  begin \
    for (integer word = zero; word < (count); word = word + 1) memory[word][(width)+:4] = 4'hf; \
    $readmemh(path, memory, 0, (count) - 1); \
    for (integer word = zero; word < (count); word = word + 1) \
      if (memory[word][(width)+:4] !== 4'h0 || ^memory[word] === 1'bx) \
        `DMBP_FAIL(("dmbp_tb: FAIL: %0s is missing, short or malformed at line %0d", path, word + 1)) \
  end
