// A file that is being written, and what it could not hold. Numbers are little-endian.
#ifndef SIO_OUTPUT_H
#define SIO_OUTPUT_H

#include "core/scene.h"

typedef struct sio_loss {
    const char *what; // a literal such as "lights are left out"
    sio_bytes name;   // of the element that it befalls
} sio_loss;

// Start one as {.ctx = ctx}. `data` moves as it grows, so remember offsets and not pointers.
typedef struct sio_output {
    sio_context *ctx;
    uint8_t *data;
    size_t size, capacity;
    SIO_LIST(sio_loss) losses;
} sio_output;

// What a format's folder offers for the table of csrc/save.c. The scene is validated, and
// `options` is a map.
typedef void sio_writer(sio_output *out, const sio_scene *scene, const sio_value *options);

// Makes room for `size` more bytes, and returns where they start. The caller adds to `out->size`.
uint8_t *sio_reserve(sio_output *out, uint64_t size);

void sio_write(sio_output *out, const void *data, size_t size);
void sio_write_bytes(sio_output *out, sio_bytes bytes);
void sio_write_text(sio_output *out, const char *terminated);

#define SIO_DEFINE_WRITE(name, type)                                                               \
    static inline void sio_write_##name(sio_output *out, type value) {                             \
        sio_write(out, &value, sizeof value);                                                      \
    }
SIO_DEFINE_WRITE(u8, uint8_t)
SIO_DEFINE_WRITE(u16, uint16_t)
SIO_DEFINE_WRITE(u32, uint32_t)
SIO_DEFINE_WRITE(f32, float)
SIO_DEFINE_WRITE(f64, double)

// For a length that comes before its content: begin leaves 32 bits and returns their offset, and
// end fills in the number of bytes written since.
size_t sio_begin_length(sio_output *out);
void sio_end_length(sio_output *out, size_t offset);

// `size` as the formats store one. Fails if it is 4 GiB or more.
uint32_t sio_stored_size(sio_context *ctx, uint64_t size);

// Python gathers the losses with the same `what` into one message.
void sio_lose(sio_output *out, const char *what, sio_bytes name);

#endif
