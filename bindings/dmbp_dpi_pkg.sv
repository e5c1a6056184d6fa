// The functions of dmbp.h through DPI-C. Link the simulation with libdmbp.a.
package dmbp_dpi_pkg;

  import "DPI-C" function chandle dmbp_open(input string path);
  import "DPI-C" function void dmbp_close(input chandle decoder);
  import "DPI-C" function string dmbp_error();
  import "DPI-C" function int dmbp_codes(input chandle decoder);
  import "DPI-C" function int dmbp_select(input chandle decoder, input int code, input int layers);
  import "DPI-C" function int dmbp_set_fillers(input chandle decoder, input int fillers);
  import "DPI-C" function int dmbp_lanes(input chandle decoder);
  import "DPI-C" function int dmbp_length(input chandle decoder);
  import "DPI-C" function int dmbp_set_input(input chandle decoder, input int index, input int value);
  import "DPI-C" function int dmbp_decode(input chandle decoder, input int limit, input int full_run);
  import "DPI-C" function int dmbp_iterations(input chandle decoder);
  import "DPI-C" function int dmbp_sum(input chandle decoder, input int index);

endpackage
