#include "../targets.h"
#include "../touch.h"
#include "awd/awd.h"
#include "load.h"

// The writer must be safe with any validated scene, also one that was not reshaped for it.
static void run_awd_writer(sio_context *ctx, void *file) {
    sio_output out = {.ctx = ctx};
    sio_write_awd(&out, sio_load(ctx, file), &(sio_value){0});
    touch((sio_bytes){out.data, out.size});
}

FUZZ_REGISTER(awd_writer, run_awd_writer)
