// A terrain's samples as a mesh.
#include <math.h>

#include "level/surfaces.h"

enum { LAYER_COUNT = 256 };

static void build_vertices(sio_context *ctx, const sio_grid *grid, const float corner[2],
                           sio_value *result) {
    size_t count = grid->rows * grid->columns;
    float (*positions)[3] = sio_put_rows(ctx, result, "positions", SIO_F32, 3, count);
    float (*normals)[3] = sio_put_rows(ctx, result, "normals", SIO_F32, 3, count);
    float (*uvs)[2] = sio_put_rows(ctx, result, "uvs", SIO_F32, 2, count);
    for (size_t j = 0, at = 0; j < grid->rows; j++) {
        for (size_t i = 0; i < grid->columns; i++, at++) {
            positions[at][0] = grid->xs[i];
            positions[at][1] = grid->ys[j];
            positions[at][2] = grid->heights[at];
            float tilt[2];
            sio_grid_tilt(grid, i, j, tilt);
            float z = 1 / sqrtf(tilt[0] * tilt[0] + tilt[1] * tilt[1] + 1);
            normals[at][0] = tilt[0] * z;
            normals[at][1] = tilt[1] * z;
            normals[at][2] = z;
            uvs[at][0] = grid->xs[i] - corner[0];
            uvs[at][1] = corner[1] - grid->ys[j];
        }
    }
}

// Each square's two triangles go to the `next` places of its layer.
static void build_triangles(const sio_grid *grid, uint32_t next[LAYER_COUNT],
                            uint32_t (*triangles)[3]) {
    for (size_t j = 0; j + 1 < grid->rows; j++) {
        for (size_t i = 0; i + 1 < grid->columns; i++) {
            uint32_t south = (uint32_t)(j * grid->columns + i);
            uint32_t north = south + (uint32_t)grid->columns;
            uint8_t layer = grid->layers[south];
            if (layer == SIO_TERRAIN_HOLE) continue;
            bool rises = sio_has_rising_cut(i, j);
            const uint32_t halves[2][3] = {{south, south + 1, rises ? north + 1 : north},
                                           {rises ? south : south + 1, north + 1, north}};
            memcpy(triangles + next[layer], halves, sizeof halves);
            next[layer] += 2;
        }
    }
}

void sio_build_ground(sio_context *ctx, const sio_grid *grid, const float corner[2],
                      sio_value *result) {
    build_vertices(ctx, grid, corner, result);
    uint32_t *counts = sio_put_rows(ctx, result, "counts", SIO_U32, 1, LAYER_COUNT);
    for (size_t j = 0; j + 1 < grid->rows; j++) {
        const uint8_t *layers = grid->layers + j * grid->columns;
        for (size_t i = 0; i + 1 < grid->columns; i++) counts[layers[i]] += 2;
    }
    counts[SIO_TERRAIN_HOLE] = 0;
    uint32_t starts[LAYER_COUNT], total = 0;
    for (size_t layer = 0; layer < LAYER_COUNT; layer++) {
        starts[layer] = total;
        total += counts[layer];
    }
    build_triangles(grid, starts, sio_put_rows(ctx, result, "triangles", SIO_U32, 3, total));
}
