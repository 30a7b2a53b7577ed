#include "../targets.h"
#include "../touch.h"
#include "load.h"
#include "save.h"

static bool is_ascii(const sio_output *out) {
    uint8_t bits = 0;
    for (size_t i = 0; i < out->size; i++) bits |= out->data[i];
    return bits < 0x80;
}

// Whatever is written must load again. Only Python's scenes are sure to have names in UTF-8.
static void write_and_read(const char *format, const sio_scene *scene, const sio_value *options) {
    const sio_output *out = sio_save(format, scene, options);
    if (strcmp(format, "dae") == 0 && !is_ascii(out)) return;
    sio_file file = {.size = out->size, .memory = out->data};
    REQUIRE(sio_tolerate(scene->ctx, fuzz_model, &file));
}

// The CDAE and DAE writers must be safe with any validated scene, also one not prepared for them.
static void run_shape_writer(sio_context *ctx, void *file) {
    const sio_scene *scene = sio_load(ctx, file);
    sio_value options = {0};
    if (((sio_file *)file)->size % 2) {
        sio_put_text(ctx, &options, "compression", sio_text("zstd"));
        sio_put_text(ctx, &options, "layout", sio_text("lods"));
    }
    write_and_read("cdae", scene, &options);
    write_and_read("dae", scene, &options);
}

FUZZ_REGISTER(shape_writer, run_shape_writer)
