// Which index of a corner picks from which source, in one <triangles> or its like.
#ifndef SIO_DAE_LAYOUT_H
#define SIO_DAE_LAYOUT_H

#include "dae/geometry.h"
#include "dae/sources.h"

typedef struct dae_stream_input {
    const dae_element *element; // the <source>; null if there is no such stream
    dae_source source;
    uint32_t offset, set;
} dae_stream_input;

typedef struct dae_layout {
    dae_stream_input inputs[DAE_STREAM_COUNT];
    size_t stream_count; // the last in use, plus one
    size_t tuple_size;
    sio_bytes unused_input;
} dae_layout;

// As in the game, the lowest set of normals and of colours counts, and UV sets go by their numbers.
dae_layout dae_read_layout(dae_tree *tree, const dae_element *primitive);

bool dae_same_layout(const dae_layout *a, const dae_layout *b);

#endif
