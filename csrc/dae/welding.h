// COLLADA gives each corner an index for each attribute. The model has one index, and so a vertex
// for each distinct corner: as in the game, they are told apart by value and numbered by first use.
#ifndef SIO_DAE_WELDING_H
#define SIO_DAE_WELDING_H

#include "dae/layout.h"

typedef struct dae_welder {
    dae_tree *tree;
    dae_layout layout;
    dae_vertices *vertices; // filled by dae_gather
    uint32_t *newest;       // for each position, its last vertex plus one; null if none is welded
    dae_buffer *corners;    // a record for each vertex
    struct dae_welder *next;
} dae_welder;

dae_welder *dae_new_welder(dae_tree *tree, dae_scratch *scratch, const dae_layout *layout);

// Writes the vertex of each whole corner in the <p> element to `out`.
void dae_weld(dae_welder *welder, const dae_element *indices, uint32_t *out);

void dae_gather(dae_welder *welder);

#endif
