#include "load.h"

#include "awd/awd.h"
#include "bdae/bdae.h"
#include "cdae/cdae.h"
#include "core/foreign.h"
#include "dae/dae.h"

static const sio_file_format *const formats[] = {
    &sio_dae_format, &sio_cdae_format, &sio_awd_format, &sio_bdae_format, NULL,
};

static bool is_archive(sio_context *ctx, const sio_file *file) {
    return sio_is_zip(sio_file_range(ctx, file, 0, SIO_MIN(file->size, 4), "the signature"));
}

// The format whose model `zip` wraps, and in `model` its member; or null.
static const sio_file_format *wrapped_format(sio_context *ctx, const sio_zip *zip,
                                             const sio_zip_member **model) {
    for (const sio_file_format *const *format = formats; *format; format++) {
        if ((*format)->unwrap && (*model = (*format)->unwrap(ctx, zip))) return *format;
    }
    return NULL;
}

static sio_bytes unwrap(sio_context *ctx, const sio_file *file) {
    sio_zip zip = sio_zip_open(ctx, file);
    const sio_zip_member *model = NULL;
    if (wrapped_format(ctx, &zip, &model)) return sio_zip_read(ctx, file, model);
    sio_fail(ctx, SIO_UNSUPPORTED, "this is an archive, not one model");
}

const sio_file_format *sio_format_of(sio_bytes file) {
    for (const sio_file_format *const *format = formats; *format; format++) {
        if ((*format)->recognizes(file)) return *format;
    }
    return NULL;
}

static sio_bytes start_of(sio_context *ctx, const sio_file *file) {
    enum { TELLING_SIZE = 1 << 16 };
    return sio_file_piece(ctx, file, 0, SIO_MIN(file->size, TELLING_SIZE));
}

const sio_file_format *sio_identify(sio_context *ctx, const sio_file *file) {
    if (!is_archive(ctx, file)) return sio_format_of(start_of(ctx, file));
    sio_zip zip = sio_zip_open(ctx, file);
    const sio_zip_member *model = NULL;
    return wrapped_format(ctx, &zip, &model);
}

static const sio_file_format *likeliest_format(sio_context *ctx, sio_bytes file) {
    const sio_file_format *recognized = sio_format_of(file);
    if (recognized) return recognized;
    for (const sio_file_format *const *format = formats; *format; format++) {
        if ((*format)->resembles && (*format)->resembles(file)) return *format;
    }
    sio_refuse_foreign(ctx, file);
}

sio_scene *sio_load(sio_context *ctx, const sio_file *file) {
    sio_file unwrapped;
    if (is_archive(ctx, file)) {
        sio_bytes model = unwrap(ctx, file);
        unwrapped = (sio_file){.size = model.size, .memory = model.data};
        file = &unwrapped;
    }
    const sio_file_format *format = likeliest_format(ctx, start_of(ctx, file));
    sio_scene *scene = SIO_NEW(ctx, sio_scene);
    scene->ctx = ctx;
    scene->format = format->name;
    if (format->stream) {
        format->stream(scene, file);
    } else {
        format->parse(scene, sio_file_range(ctx, file, 0, file->size, "the file"));
    }
    sio_validate(scene);
    return scene;
}
