/* The bit-accurate DMBP core, for C, DPI-C and VPI. Link with libdmbp.a, -lm, -lpthread and -ldl.
 *
 * Set every input, decode, then read the results. A decoder may be used by one thread at a time. */
#ifndef DMBP_H
#define DMBP_H

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dmbp_decoder dmbp_decoder;

/* Opens a design file, or the design in a vector set's folder. Returns NULL on an error. */
dmbp_decoder *dmbp_open(const char *path);

/* Frees a decoder. NULL is allowed. */
void dmbp_close(dmbp_decoder *decoder);

/* The cause of this thread's last error. The text lasts until its next. */
const char *dmbp_error(void);

/* The bits in a frame, or -1 on an error. */
int dmbp_length(dmbp_decoder *decoder);

/* Sets a quantized input, positive for bit 0. It stays until it is set again. Returns 0, or -1 on an error. */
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
