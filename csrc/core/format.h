// What a format's folder offers: one sio_file_format, listed in the table of csrc/load.c.
#ifndef SIO_FORMAT_H
#define SIO_FORMAT_H

#include "core/scene.h"
#include "core/zip.h"

typedef struct sio_file_format {
    const char *name;
    // Also true for relatives that `parse` refuses, since it can say why.
    bool (*recognizes)(sio_bytes file);
    // Fills everything but scene->format. The scene borrows from `file`.
    void (*parse)(sio_scene *scene, sio_bytes file);
    // Instead of `parse`, for a format that copies what it needs and so reads piece by piece.
    void (*stream)(sio_scene *scene, const sio_file *file);
    // For a format that comes wrapped in a ZIP: the member that is the model, or null.
    const sio_zip_member *(*unwrap)(sio_context *ctx, const sio_zip *zip);
    // For a format with no signature: whether a file that nothing recognizes may be a version of it
    // that is not read. `parse` then says so.
    bool (*resembles)(sio_bytes file);
} sio_file_format;

#endif
