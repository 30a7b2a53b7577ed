// From a file of any format to a validated scene.
#ifndef SIO_LOAD_H
#define SIO_LOAD_H

#include "core/format.h"

// The format that an unwrapped file seems to have, or null. Its first bytes are enough.
const sio_file_format *sio_format_of(sio_bytes file);

// The format of the one model that a file is or wraps, or null. Call it inside sio_attempt.
const sio_file_format *sio_identify(sio_context *ctx, const sio_file *file);

// Call it inside sio_attempt. The scene borrows from `file` and lives as long as `ctx`.
sio_scene *sio_load(sio_context *ctx, const sio_file *file);

#endif
