// Stored and generated geometry.
#ifndef SIO_AWD_GEOMETRY_H
#define SIO_AWD_GEOMETRY_H

#include "awd/blocks.h"

// Each primitive of the mesh is a sub-geometry, with a vertex buffer of its own.
typedef struct awd_geometry {
    sio_mesh *mesh;
    bool has_instance;
    size_t joints_needed;          // by the weights that are not 0; none if it is not skinned
    size_t joints_named;           // by all indices
    struct awd_skeleton *skeleton; // of an animator that drives one of its instances
    uint8_t *tiling;               // what awd_uvs_tile has found, for each part
} awd_geometry;

void awd_read_geometry(awd_block *block);
void awd_read_primitive(awd_block *block);

// Reads the block's name, and adds an empty mesh for it.
awd_geometry *awd_begin_geometry(awd_block *block);

// Whether the first UVs of a part lie well outside 0..1. Looks at each part once.
bool awd_uvs_tile(sio_context *ctx, awd_geometry *geometry, size_t part);

// An index whose weight is 0 may be anything. This zeroes those that a skin would not cover.
void awd_clear_unweighted_joints(sio_context *ctx, awd_geometry *geometry, size_t joint_count);

#endif
