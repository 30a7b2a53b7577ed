#include "core/zip.h"
#include "../targets.h"
#include "../touch.h"

static void run_zip(sio_context *ctx, void *file) {
    sio_zip zip = sio_zip_open(ctx, file);
    for (size_t i = 0; i < zip.count; i++) {
        touch(zip.members[i].name);
        touch(sio_zip_read(ctx, file, &zip.members[i]));
    }
}

FUZZ_REGISTER(zip, run_zip)
