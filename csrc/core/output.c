#include "core/output.h"

uint8_t *sio_reserve(sio_output *out, uint64_t size) {
    enum { FIRST_CAPACITY = 4096 };
    if (!out->data || size > out->capacity - out->size) {
        uint64_t needed = out->size + SIO_MIN(size, UINT64_MAX / 2);
        uint64_t doubled = SIO_MAX(2 * (uint64_t)out->capacity, FIRST_CAPACITY);
        uint64_t capacity = SIO_MAX(needed, doubled);
        out->data = sio_resize_buffer(out->ctx, out->data, capacity);
        out->capacity = (size_t)capacity;
    }
    return out->data + out->size;
}

void sio_write(sio_output *out, const void *data, size_t size) {
    if (size) memcpy(sio_reserve(out, size), data, size);
    out->size += size;
}

void sio_write_bytes(sio_output *out, sio_bytes bytes) { sio_write(out, bytes.data, bytes.size); }

void sio_write_text(sio_output *out, const char *terminated) {
    sio_write_bytes(out, sio_text(terminated));
}

size_t sio_begin_length(sio_output *out) {
    sio_write_u32(out, 0);
    return out->size - sizeof(uint32_t);
}

void sio_end_length(sio_output *out, size_t offset) {
    uint32_t length = sio_stored_size(out->ctx, out->size - offset - sizeof length);
    memcpy(out->data + offset, &length, sizeof length);
}

uint32_t sio_stored_size(sio_context *ctx, uint64_t size) {
    if (size <= UINT32_MAX) return (uint32_t)size;
    sio_fail(ctx, SIO_OVER_LIMIT,
             "the scene is too large for the format, whose sizes have 32 bits");
}

void sio_lose(sio_output *out, const char *what, sio_bytes name) {
    sio_loss *loss = SIO_NEW(out->ctx, sio_loss);
    *loss = (sio_loss){what, name};
    SIO_APPEND(out->ctx, out->losses, loss);
}
