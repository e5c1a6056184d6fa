/* The C interface's twin of examples/decode_frames.rs. A second argument gives the frames' fillers. */
#include <stdio.h>
#include <stdlib.h>

#include "dmbp.h"

int main(int argc, char **argv) {
    dmbp_decoder *decoder = dmbp_open(argc > 1 ? argv[1] : NULL);
    if (argc > 2 && dmbp_set_fillers(decoder, atoi(argv[2])) != 1) return 3;
    int n = dmbp_length(decoder), value;
    for (int bit = 0; scanf("%d", &value) == 1; bit = (bit + 1) % n) {
        if (dmbp_set_input(decoder, bit, value) != 0) return 2;
        if (bit < n - 1) continue;
        printf("%d", dmbp_decode(decoder, 0, 0));
        printf(" %d", dmbp_iterations(decoder));
        for (int place = 0; place < n; place++) printf(" %d", dmbp_sum(decoder, place));
        printf("\n");
    }
    dmbp_close(decoder);
    return 0;
}
