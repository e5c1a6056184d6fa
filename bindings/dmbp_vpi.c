/* The functions of dmbp.h as integer system functions for Icarus: $dmbp_open, $dmbp_length and so on.
 *
 * A decoder is a number from 1, and lasts until the simulation ends. Any error is printed and ends the simulation with
 * a failing status. */
#include <limits.h>
#include <stdint.h>
#include <vpi_user.h>

#include "dmbp.h"

enum { OPEN, CODES, SELECT, LANES, LENGTH, SET_INPUT, DECODE, ITERATIONS, SUM, SET_FILLERS, FUNCTION_COUNT };
enum { MOST_DECODERS = 64, MOST_ARGUMENTS = 3 };

static const struct {
    const char *name;
    int arguments;
} FUNCTIONS[FUNCTION_COUNT] = {
    {"$dmbp_open", 1},   {"$dmbp_codes", 1},      {"$dmbp_select", 3},
    {"$dmbp_lanes", 1},  {"$dmbp_length", 1},     {"$dmbp_set_input", 3},
    {"$dmbp_decode", 3}, {"$dmbp_iterations", 1}, {"$dmbp_sum", 2},
    {"$dmbp_set_fillers", 2},
};

/* Entry 0 stays NULL, which the library refuses. */
static dmbp_decoder *decoders[MOST_DECODERS + 1];
static int opened;

static int fail(int function, const char *cause) {
    vpi_printf("%s: %s\n", FUNCTIONS[function].name, cause);
    vpip_set_return_value(1);
    vpi_control(vpiFinish, 1);
    return -1;
}

static int open_decoder(vpiHandle path) {
    s_vpi_value value = {.format = vpiStringVal};
    vpi_get_value(path, &value);
    if (opened == MOST_DECODERS) return fail(OPEN, "too many decoders are open");
    decoders[opened + 1] = dmbp_open(value.value.str);
    return decoders[opened + 1] ? ++opened : fail(OPEN, dmbp_error());
}

static int evaluate(int function, vpiHandle call) {
    vpiHandle arguments[MOST_ARGUMENTS], iterator = vpi_iterate(vpiArgument, call);
    int count = 0, numbers[MOST_ARGUMENTS] = {0};
    for (vpiHandle next; iterator && (next = vpi_scan(iterator)); count++) {
        if (count < MOST_ARGUMENTS) arguments[count] = next;
    }
    if (count != FUNCTIONS[function].arguments) return fail(function, "wrong number of arguments");
    if (function == OPEN) return open_decoder(arguments[0]);

    for (int i = 0; i < count; i++) {
        s_vpi_value value = {.format = vpiIntVal};
        vpi_get_value(arguments[i], &value);
        numbers[i] = value.value.integer;
    }
    dmbp_decoder *decoder = decoders[numbers[0] >= 1 && numbers[0] <= opened ? numbers[0] : 0];
    int result = function == CODES        ? dmbp_codes(decoder)
                 : function == SELECT     ? dmbp_select(decoder, numbers[1], numbers[2])
                 : function == SET_FILLERS ? dmbp_set_fillers(decoder, numbers[1])
                 : function == LANES      ? dmbp_lanes(decoder)
                 : function == LENGTH     ? dmbp_length(decoder)
                 : function == SET_INPUT  ? dmbp_set_input(decoder, numbers[1], numbers[2])
                 : function == DECODE     ? dmbp_decode(decoder, numbers[1], numbers[2])
                 : function == ITERATIONS ? dmbp_iterations(decoder)
                                          : dmbp_sum(decoder, numbers[1]);
    return result == (function == SUM ? INT_MIN : -1) ? fail(function, dmbp_error()) : result;
}

static PLI_INT32 on_call(PLI_BYTE8 *function) {
    vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
    s_vpi_value value = {.format = vpiIntVal, .value.integer = evaluate((int)(intptr_t)function, call)};
    vpi_put_value(call, &value, NULL, vpiNoDelay);
    return 0;
}

static void register_functions(void) {
    for (intptr_t function = 0; function < FUNCTION_COUNT; function++) {
        s_vpi_systf_data data = {
            .type = vpiSysFunc,
            .sysfunctype = vpiIntFunc,
            .tfname = FUNCTIONS[function].name,
            .calltf = on_call,
            .user_data = (PLI_BYTE8 *)function,
        };
        vpi_register_systf(&data);
    }
}

void (*vlog_startup_routines[])(void) = {register_functions, NULL};
