#include "atf/atf.h"
#include "../targets.h"
#include "../touch.h"
#include "core/zip.h"

// Stands in for jxrlib, which is known to fault and never runs in the caller's process.
static sio_bytes blank_plane(sio_context *ctx, const sio_plane *plane, void *state) {
    (void)state;
    touch(plane->codestream);
    return (sio_bytes){sio_allocate(ctx, sio_plane_size(plane), 1), sio_plane_size(plane)};
}

static void run_atf(sio_context *ctx, void *file) {
    sio_bytes input = sio_file_range(ctx, file, 0, ((sio_file *)file)->size, "the file");
    const sio_atf_request request = {input, true, blank_plane, NULL};
    const sio_atf_image *image = sio_decode_atf(ctx, &request);
    touch((sio_bytes){image->pixels, 4 * (size_t)image->face_count * image->height * image->width});
}

FUZZ_REGISTER(atf, run_atf)
