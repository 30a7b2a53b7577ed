// The file as text: what editors and exporters really save, made into what expat accepts.
#ifndef SIO_DAE_TEXT_H
#define SIO_DAE_TEXT_H

#include "dae/scratch.h"

enum { DAE_SAMPLE_SIZE = 4096 }; // of the start of a file: all that the next two look at

// Whether the first element is <COLLADA>, or may be, after a long comment.
bool dae_recognizes(sio_bytes file);

typedef struct dae_encoding {
    const char *name;    // told by the bytes, since editors leave the declaration as it was
    size_t unit;         // bytes for an ASCII character
    size_t start;        // of the markup, after a byte order mark and blank lines
    uint32_t line_count; // before that
} dae_encoding;

dae_encoding dae_encoding_of(sio_bytes file);

// A piece of an 8-bit file as well-formed UTF-8: itself, or a copy in `spare`. A bare & is
// escaped. So is a byte of some legacy code page, which dae_restore brings back for Python to
// decode, as it does for the other formats.
sio_bytes dae_mend(sio_context *ctx, sio_bytes piece, dae_buffer *spare);

// Works in place, and returns the new size.
size_t dae_restore(uint8_t *text, size_t size);

static inline bool dae_is_space(uint8_t letter) { return letter <= ' '; }

static inline sio_bytes dae_after(sio_bytes text, size_t size) {
    return (sio_bytes){text.data + size, text.size - size};
}

sio_bytes dae_trim(sio_bytes text);

// Takes the first word off `*text`. It is empty at the end.
sio_bytes dae_take_word(sio_bytes *text);

// A copy of `uri` in the context's memory, with %20 and its like decoded.
sio_bytes dae_unquote(sio_context *ctx, sio_bytes uri);

// The bytes that pairs of hexadecimal digits spell, in the context's memory.
sio_bytes dae_unhex(sio_context *ctx, sio_bytes digits);

#endif
