// A <geometry> as indexed triangles, before any node has given it a name, materials or a skin.
#ifndef SIO_DAE_GEOMETRY_H
#define SIO_DAE_GEOMETRY_H

#include "core/array.h"
#include "dae/tree.h"

enum { DAE_MOST_UV_SETS = 8 };

typedef enum dae_stream {
    DAE_POSITIONS,
    DAE_NORMALS,
    DAE_COLORS,
    DAE_UVS, // the first of them
    DAE_STREAM_COUNT = DAE_UVS + DAE_MOST_UV_SETS
} dae_stream;

// Primitives that have the same inputs share one of these.
typedef struct dae_vertices {
    size_t index, count;
    sio_array streams[DAE_STREAM_COUNT];
    uint32_t set_numbers[DAE_STREAM_COUNT];
    float *positions; // that stream, for applying the unit
    // For each vertex, the index of its position in the file: skins and morphs go by that.
    const uint32_t *origins;
} dae_vertices;

typedef struct dae_part {
    const dae_vertices *vertices;
    sio_array triangles;
    sio_bytes symbol; // what an instance binds a material to
} dae_part;

typedef struct dae_geometry {
    // Without parts, the one buffer has the bare positions, as a morph target needs no more.
    SIO_LIST(dae_vertices) buffers;
    SIO_LIST(dae_part) parts;
    size_t position_count;
    bool is_double_sided;
    sio_bytes unused_input; // the semantic of one that has no stream, if any
    bool is_used;
    void *mesh; // the sio_mesh, once a node has shown it without a controller
} dae_geometry;

// `scratch` may be given back afterwards.
dae_geometry *dae_build_geometry(dae_tree *tree, dae_scratch *scratch, const dae_element *element);

#endif
