#include "core/arena.h"

#include <stdlib.h>

typedef struct sio_block {
    struct sio_block *previous, *next;
    uint64_t size;
    uint64_t padding; // keeps what follows aligned as malloc left it
} sio_block;

// Small items share a block, unless a sanitizer is to see the end of each.
#ifdef SIO_EXACT_ALLOCATIONS
enum { SHARED_BLOCK_SIZE = 0 };
#else
enum { SHARED_BLOCK_SIZE = 16384 };
#endif
enum { ALIGNMENT = 8, FIRST_LIST_CAPACITY = 4 };

uint8_t *sio_resize_buffer(sio_context *ctx, uint8_t *buffer, uint64_t size) {
    sio_block *old = buffer ? (sio_block *)(void *)buffer - 1 : NULL;
    if (old) ctx->spent[SIO_LIMIT_MEMORY_BYTES] -= old->size;
    sio_spend(ctx, SIO_LIMIT_MEMORY_BYTES, size, "the memory that the file needs");

    bool refused = ++ctx->allocation_count == ctx->failing_allocation || size > SIZE_MAX / 2;
    sio_block *block = refused ? NULL : realloc(old, sizeof *block + (size_t)size);
    if (!block) {
        sio_fail(ctx, SIO_OUT_OF_MEMORY, "out of memory for %llu more bytes",
                 (unsigned long long)size);
    }
    if (!buffer) *block = (sio_block){.next = ctx->blocks};
    block->size = size;
    *(block->previous ? &block->previous->next : &ctx->blocks) = block;
    if (block->next) block->next->previous = block;
    return (uint8_t *)(block + 1);
}

void sio_free_buffer(sio_context *ctx, uint8_t *buffer) {
    if (!buffer) return;
    sio_block *block = (sio_block *)(void *)buffer - 1;
    ctx->spent[SIO_LIMIT_MEMORY_BYTES] -= block->size;
    *(block->previous ? &block->previous->next : &ctx->blocks) = block->next;
    if (block->next) block->next->previous = block->previous;
    free(block);
}

void *sio_allocate(sio_context *ctx, uint64_t count, size_t item_size) {
    uint64_t size = sio_product(count, item_size);
    if (SHARED_BLOCK_SIZE == 0 || size > SHARED_BLOCK_SIZE / 4) {
        return memset(sio_resize_buffer(ctx, NULL, size), 0, (size_t)size);
    }
    size_t padded = ((size_t)size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!ctx->spare || padded > ctx->spare_size) {
        ctx->spare = sio_resize_buffer(ctx, NULL, SHARED_BLOCK_SIZE);
        ctx->spare_size = SHARED_BLOCK_SIZE;
    }
    void *items = ctx->spare;
    ctx->spare += padded;
    ctx->spare_size -= padded;
    return memset(items, 0, padded);
}

sio_bytes sio_copy(sio_context *ctx, sio_bytes bytes) {
    uint8_t *copy = sio_allocate(ctx, bytes.size, 1);
    if (bytes.size) memcpy(copy, bytes.data, bytes.size);
    return (sio_bytes){copy, bytes.size};
}

sio_bytes sio_format(sio_context *ctx, const char *format, ...) {
    char text[SIO_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return sio_copy(ctx, sio_text(text));
}

void *sio_make_room(sio_context *ctx, void *pointers, size_t count) {
    // The capacity is implied: it doubles whenever the count reaches a power of two.
    bool is_full = count == 0 || (count >= FIRST_LIST_CAPACITY && (count & (count - 1)) == 0);
    if (!is_full) return pointers;
    void *larger = sio_allocate(ctx, SIO_MAX(2 * count, FIRST_LIST_CAPACITY), sizeof(void *));
    return count ? memcpy(larger, pointers, count * sizeof(void *)) : larger;
}

void sio_free_blocks(sio_context *ctx) {
    while (ctx->blocks) {
        sio_block *next = ctx->blocks->next;
        free(ctx->blocks);
        ctx->blocks = next;
    }
}
