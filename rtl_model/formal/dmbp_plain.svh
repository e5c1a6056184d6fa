// SPDX-License-Identifier: MIT OR Apache-2.0
// The arithmetic of docs/datapath.md on whole integers, written to be read and not to be built.

function automatic integer largest(input integer bits);
  largest = (1 << (bits - 1)) - 1;
endfunction

function automatic integer min(input integer a, input integer b);
  min = a < b ? a : b;
endfunction

function automatic integer max(input integer a, input integer b);
  max = a > b ? a : b;
endfunction

function automatic integer abs(input integer value);
  abs = max(value, -value);
endfunction

function automatic integer saturate(input integer value, input integer bits);
  saturate = min(max(value, -largest(bits)), largest(bits));
endfunction

// value / 2^places, by the design's rounding.
function automatic integer round(input integer value, input integer places);
  integer down, rest, half;
  logic up;
  begin
    down = value >>> places;
    rest = value - (down << places);
    half = 1 << (places - 1);
    case (dmbp_pkg::ROUNDING)
      0: up = rest > half || (rest == half && value > 0);  // half-away
      1: up = rest > half || (rest == half && down[0]);  // half-even
      2: up = rest > 0 && value < 0;  // toward-zero
      3: up = rest >= half;  // half-up
      default: up = 1'b0;  // floor
    endcase
    round = up ? down + 1 : down;
  end
endfunction
