// A small z-buffer rasteriser for thumbnails. The view is orthographic and the lights are fixed.
#ifndef SIO_RASTER_H
#define SIO_RASTER_H

#include "core/array.h"

#define SIO_MAX_STAGES 4
#define SIO_MAX_RASTER_SIDE 32768

typedef struct sio_canvas {
    float (*colors)[4]; // linear, premultiplied by alpha, top row first
    float *depths;      // greater is nearer
    int width, height;
    int64_t budget; // the pixels that may still be visited
} sio_canvas;

// A texture that multiplies the surface's colour and alpha.
typedef struct sio_stage {
    // sRGB, linear alpha. Each mip level follows the one before, with both sides halved.
    const uint8_t (*texels)[4];
    size_t texel_count;
    int width, height;
    int repeats;
    const float (*uvs)[2];
    float transform[6]; // as Material.uv_transform; v then runs down the image
} sio_stage;

// shapeio/views/thumbnail.py lists both in this order.
typedef enum sio_mixing { SIO_MIX_OPAQUE, SIO_MIX_CLIP, SIO_MIX_BLEND, SIO_MIX_ADD } sio_mixing;
typedef enum sio_backs { SIO_BACKS_SHOW, SIO_BACKS_HIDE, SIO_BACKS_MARK } sio_backs;

// Triangles with one material. Front faces are counter-clockwise.
typedef struct sio_batch {
    const float (*positions)[3]; // in pixels: right, up and towards the viewer
    const float (*normals)[3];   // along the same axes; zeros take the face's normal
    const float (*tints)[4];     // linear; may be null
    size_t vertex_count;
    const uint32_t (*triangles)[3];
    size_t triangle_count;

    float color[4], emissive[3], cutoff;
    int mixing, backs, is_unlit;
    sio_stage stages[SIO_MAX_STAGES];
    int stage_count;
} sio_batch;

// Any float may be NaN or infinite. Stops early, leaving the budget negative, if that runs out.
// False if a triangle names a vertex that is not there, or a stage lacks texels.
bool sio_rasterize(const sio_batch *batch, sio_canvas *canvas);

#endif
