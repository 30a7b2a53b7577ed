// The JPEG XR images inside ATF files.
#ifndef SIO_JPEGXR_H
#define SIO_JPEGXR_H

#include "core/bytes.h"

// Each value is the number of bytes in a pixel.
typedef enum sio_plane_kind {
    SIO_PLANE_GREY = 1,
    SIO_PLANE_565 = 2,
    SIO_PLANE_RGB = 3,
    SIO_PLANE_RGBA = 4,
} sio_plane_kind;

// A codestream, and what the texture around it says that it holds.
typedef struct sio_plane {
    sio_bytes codestream;
    uint32_t width, height;
    sio_plane_kind kind;
} sio_plane;

static inline size_t sio_plane_size(const sio_plane *plane) {
    return (size_t)plane->width * plane->height * (size_t)plane->kind;
}

// Fills sio_plane_size bytes. False if the codestream is damaged or holds something else.
//
// Not safe: on damaged data jxrlib leaves its buffers. Only the helper process may call this.
bool sio_decode_jpegxr(const sio_plane *plane, uint8_t *pixels);

#endif
