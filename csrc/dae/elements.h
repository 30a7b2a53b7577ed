// Grows a tree from the parser's events. It knows nothing of expat.
#ifndef SIO_DAE_ELEMENTS_H
#define SIO_DAE_ELEMENTS_H

#include "dae/tree.h"

enum { DAE_PENDING_SIZE = 1 << 14 };

typedef struct dae_grower {
    dae_tree *tree;
    uint32_t line;              // of the event; the parser keeps it up to date
    dae_element *open, *closed; // the innermost open element, and its last child
    uint64_t depth;
    dae_element *geometry;        // if one is open
    dae_scratch geometry_scratch; // for what is in that
    // Text is gathered here, as it may come a line or half a number at a time.
    uint8_t pending[DAE_PENDING_SIZE];
    size_t pending_size;
} dae_grower;

// `attributes` are keys and values in turn, and then null.
void dae_open_element(dae_grower *grower, const char *tag, const char **attributes);
void dae_close_element(dae_grower *grower);

bool dae_holds_numbers(const dae_element *element);

// Makes room in `pending`.
void dae_drain_text(dae_grower *grower);

#endif
