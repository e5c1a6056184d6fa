/* The bit-accurate core of DMBP, min-sum or rescue, for C, DPI-C and VPI. Link with libdmbp.a, -lm, -lpthread and -ldl.
 *
 * Set every input, decode, then read the results. A decoder may be used by one thread at a time. */
#ifndef DMBP_H
#define DMBP_H

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dmbp_decoder dmbp_decoder;

/* Opens a design file, or the design in a vector set's folder, with code 0 selected. Returns NULL on an error. */
dmbp_decoder *dmbp_open(const char *path);

/* Frees a decoder. NULL is allowed. */
void dmbp_close(dmbp_decoder *decoder);

/* The cause of this thread's last error. The text lasts until its next. */
const char *dmbp_error(void);

/* The number of codes in the design, or -1 on an error. */
int dmbp_codes(dmbp_decoder *decoder);

/* Selects a code by its number for the frames that follow, with its first `layers` layers, or all if that is 0. Both are
 * from 0 to 255. Returns 1 and clears the inputs and results; or 0, with nothing changed, for a choice that the hardware
 * flags as unknown; or -1 on an error. */
int dmbp_select(dmbp_decoder *decoder, int code, int layers);

/* For a design with frame-fillers, gives the selected code so many fillers, until the next dmbp_select. It returns as that
 * does. */
int dmbp_set_fillers(dmbp_decoder *decoder, int fillers);

/* The circulant size of the selected code, or -1 on an error. */
int dmbp_lanes(dmbp_decoder *decoder);

/* The bits in a frame of the selected code, or -1 on an error. */
int dmbp_length(dmbp_decoder *decoder);

/* Sets a quantized input, positive for bit 0. It stays until it is set again. An input of one bit is -1 for bit 1, and
 * 0 or 1 for bit 0. Returns 0, or -1 on an error. */
int dmbp_set_input(dmbp_decoder *decoder, int bit, int value);

/* Decodes within `limit` iterations, or the design's if that is 0, and with no early stop if `full_run` is not 0.
 * Returns 1 if every check holds, 0 if not, and -1 on an error. */
int dmbp_decode(dmbp_decoder *decoder, int limit, int full_run);

/* The iterations of the last frame, or -1 on an error. */
int dmbp_iterations(dmbp_decoder *decoder);

/* A final sum of the last frame, negative for bit 1, or INT_MIN on an error. */
int dmbp_sum(dmbp_decoder *decoder, int bit);

#ifdef __cplusplus
}
#endif

#endif
