// The writer of static CDAE 31 shapes, laid out as the game writes them.
//
// Every field is derived from the scene. Where the game's own arithmetic cannot be repeated to
// the bit, a stored value stays for as long as it agrees, so an unchanged file comes out the same.
#ifndef SIO_CDAE_WRITE_H
#define SIO_CDAE_WRITE_H

#include "cdae/shape.h"
#include "plan/plan.h"

// The option "compression" may be "zstd".
sio_writer cdae_write;

typedef struct cdae_extent {
    float box[6], center[3], radius;
} cdae_extent;

typedef struct cdae_tables {
    sio_array vectors[CDAE_VECTOR_COUNT]; // absent if empty
    SIO_LIST(const sio_bytes) names;
    cdae_extent extent;
    cdae_extent *extents; // for each geometry
} cdae_tables;

// ---- write_tables.c

// Fills the vectors and names.
void cdae_make_tables(plan_shape *plan, cdae_tables *tables);

// Object states that all say "visible, at frame 0".
void cdae_make_states(sio_context *ctx, cdae_tables *tables, size_t count);

// ---- write_measures.c

// Fills the extents, after cdae_make_tables.
void cdae_measure(const plan_shape *plan, cdae_tables *tables);

// ---- write_tangents.c

// f32, 4 wide.
sio_array cdae_tangents(sio_context *ctx, const plan_geometry *geometry);

// The game's sums round at each step, which a fused multiply-add would not.
#ifdef __clang__
#pragma STDC FP_CONTRACT OFF
#endif

static inline float cdae_dot(const float a[3], const float b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

#endif
