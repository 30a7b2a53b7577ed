// Memory that the reader gives back before the load ends, so that a scene keeps only its own.
// It comes from the context, which frees it too if the load fails.
#ifndef SIO_DAE_SCRATCH_H
#define SIO_DAE_SCRATCH_H

#include "core/arena.h"

typedef struct dae_scratch {
    sio_context *ctx;
    struct dae_buffer *newest;
} dae_scratch;

// Bytes that grow at the end.
typedef struct dae_buffer {
    uint8_t *data;
    size_t size, capacity;
    struct dae_buffer *older;
} dae_buffer;

// `count` zeroed items.
void *dae_borrow(dae_scratch *scratch, uint64_t count, size_t item_size);

dae_buffer *dae_new_buffer(dae_scratch *scratch);

// The end of `buffer`, with room for `size` more bytes. The caller adds what it uses to its size.
void *dae_reserve(sio_context *ctx, dae_buffer *buffer, uint64_t size);

void dae_give_back(dae_scratch *scratch);

#endif
