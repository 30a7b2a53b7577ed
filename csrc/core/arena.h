// Memory that lives as long as its context, within the limit memory_bytes. Never returns null.
//
// Allocate from a file's count only after the reader has shown that the file holds that many
// items (sio_expect_items), or after spending a limit on them.
#ifndef SIO_ARENA_H
#define SIO_ARENA_H

#include "core/context.h"

// `count` zeroed items, aligned for any scalar.
void *sio_allocate(sio_context *ctx, uint64_t count, size_t item_size);

#define SIO_NEW(ctx, type) ((type *)sio_allocate(ctx, 1, sizeof(type)))
#define SIO_NEW_ARRAY(ctx, type, count) ((type *)sio_allocate(ctx, count, sizeof(type)))

sio_bytes sio_copy(sio_context *ctx, sio_bytes bytes);
sio_bytes sio_format(sio_context *ctx, const char *format, ...) SIO_PRINTF(2, 3);

// An uninitialised buffer that keeps its content when resized. Start with a null `buffer`.
uint8_t *sio_resize_buffer(sio_context *ctx, uint8_t *buffer, uint64_t size);

// Frees such a buffer before its context does. It may be null.
void sio_free_buffer(sio_context *ctx, uint8_t *buffer);

// A growing list of pointers, empty when zeroed. Its items never move.
#define SIO_LIST(type)                                                                             \
    struct {                                                                                       \
        type **at;                                                                                 \
        size_t count;                                                                              \
    }

#define SIO_APPEND(ctx, list, item)                                                                \
    do {                                                                                           \
        (list).at = sio_make_room(ctx, (void *)(list).at, (list).count);                           \
        (list).at[(list).count] = (item);                                                          \
        (list).count++;                                                                            \
    } while (0)

// For SIO_APPEND: `pointers`, or a larger copy if there is no room for one more.
void *sio_make_room(sio_context *ctx, void *pointers, size_t count);

// For sio_context_free.
void sio_free_blocks(sio_context *ctx);

#endif
