// The surfaces that a level describes and does not store. Z is up, and fronts are anticlockwise.
//
// Each function adds fields to the map `result`. Any numbers are safe, finite or not.
#ifndef SIO_LEVEL_SURFACES_H
#define SIO_LEVEL_SURFACES_H

#include "level/level.h"

// Adds a zeroed array to `result`, and returns it for filling.
static inline void *sio_put_rows(sio_context *ctx, sio_value *result, const char *key,
                                 sio_type type, uint32_t width, size_t count) {
    sio_array array;
    void *rows = sio_new_array(ctx, &array, type, width, count);
    sio_put_array(ctx, result, key, array);
    return rows;
}

// The samples of a terrain that are drawn: at least two each way, and fewer than 2^31.
typedef struct sio_grid {
    size_t columns, rows;
    const float *xs, *ys; // rising evenly, except that the last step may be shorter
    const float *heights; // row by row, like the layers
    const uint8_t *layers;
} sio_grid;

// Squares are cut like a checkerboard. A rising cut goes from (i, j) to (i + 1, j + 1).
static inline bool sio_has_rising_cut(size_t i, size_t j) { return (i + j) % 2 == 0; }

// The x and y of a sample's normal whose z is 1, from the slopes between its neighbours.
static inline void sio_grid_tilt(const sio_grid *grid, size_t i, size_t j, float tilt[2]) {
    size_t west = i - (i > 0), east = i + (i + 1 < grid->columns);
    size_t south = j - (j > 0), north = j + (j + 1 < grid->rows);
    const float *row = grid->heights + j * grid->columns, *column = grid->heights + i;
    tilt[0] = (row[west] - row[east]) / (grid->xs[east] - grid->xs[west]);
    tilt[1] = (column[south * grid->columns] - column[north * grid->columns]) /
              (grid->ys[north] - grid->ys[south]);
}

// "positions", "normals" and "uvs" of every sample, and "triangles" in the order of their layers,
// of which there are "counts". UVs are metres east and south of `corner`.
void sio_build_ground(sio_context *ctx, const sio_grid *grid, const float corner[2],
                      sio_value *result);

typedef struct sio_path_node {
    double position[3], width, depth, normal[3];
} sio_path_node;

typedef struct sio_tracing {
    const sio_path_node *nodes; // those of each path in turn
    const uint32_t *node_counts;
    const double *break_angles; // the turn, in radians, that a straight piece may stand for
    size_t path_count;
    double longest_piece;
    uint32_t most_pieces; // from one node to the next; it overrules the angle and the length
} sio_tracing;

// Cross-sections along a Catmull-Rom curve through each path of two nodes or more: their "left"
// and "right" ends, unit "up", "depth", "distance" from the start, and "path".
void sio_trace_paths(sio_context *ctx, const sio_tracing *tracing, sio_value *result);

typedef struct sio_band_edge {
    float left[2], right[2];
    float left_u, right_u, v;
    float lift;
} sio_band_edge;

// A piece of a road, or a decal, as seen from above.
typedef struct sio_band {
    sio_band_edge start, end;
} sio_band;

// The parts of the ground under `bands`, lifted and with their UVs: "positions", "normals", "uvs"
// and "triangles". Being cut along the ground's own edges, they never dip into it.
// "cuts" is the work that this took, for the limit of a whole level.
void sio_drape(sio_context *ctx, const sio_grid *grid, const sio_band *bands, size_t count,
               sio_value *result);

#endif
