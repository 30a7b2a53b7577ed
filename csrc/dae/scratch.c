#include "dae/scratch.h"

// A borrowed block starts with the record of an empty buffer, so that one list holds both kinds.
void *dae_borrow(dae_scratch *scratch, uint64_t count, size_t item_size) {
    uint64_t size = SIO_MIN(sio_product(count, item_size), UINT64_MAX / 2);
    dae_buffer *record = (void *)sio_resize_buffer(scratch->ctx, NULL, sizeof *record + size);
    *record = (dae_buffer){.older = scratch->newest};
    scratch->newest = record;
    return memset(record + 1, 0, (size_t)size);
}

dae_buffer *dae_new_buffer(dae_scratch *scratch) {
    dae_borrow(scratch, 0, 0);
    return scratch->newest;
}

void *dae_reserve(sio_context *ctx, dae_buffer *buffer, uint64_t size) {
    uint64_t needed = buffer->size + size;
    if (!buffer->data || needed > buffer->capacity) {
        uint64_t capacity = SIO_MAX(needed, (uint64_t)buffer->capacity + buffer->capacity / 2);
        buffer->data = sio_resize_buffer(ctx, buffer->data, capacity);
        buffer->capacity = (size_t)capacity;
    }
    return buffer->data + buffer->size;
}

void dae_give_back(dae_scratch *scratch) {
    while (scratch->newest) {
        dae_buffer *record = scratch->newest;
        scratch->newest = record->older;
        sio_free_buffer(scratch->ctx, record->data);
        sio_free_buffer(scratch->ctx, (uint8_t *)record);
    }
}
