// Adobe Texture Format, the textures of Stage3D games.
#ifndef SIO_ATF_H
#define SIO_ATF_H

#include "atf/jpegxr.h"
#include "core/reader.h"

// Returns the plane's packed rows, in memory of `ctx`, or fails. It is the caller's to provide,
// because sio_decode_jpegxr must run in another process.
typedef sio_bytes sio_plane_decoder(sio_context *ctx, const sio_plane *plane, void *state);

typedef struct sio_atf_request {
    sio_bytes file;
    bool wants_every_face; // of a cube map; otherwise its first
    sio_plane_decoder *decode_plane;
    void *state;
} sio_atf_request;

typedef struct sio_atf_image {
    uint32_t face_count, height, width;
    uint8_t *pixels; // RGBA, face after face, top row first
} sio_atf_image;

// The largest level that has data for desktop GPUs.
const sio_atf_image *sio_decode_atf(sio_context *ctx, const sio_atf_request *request);

#endif
