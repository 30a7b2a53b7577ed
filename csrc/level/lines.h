// Tokens of the files that have a JSON object on each line. As in the game, commas are optional.
//
// A bad line is common enough to be a result here, not a failure.
#ifndef SIO_LEVEL_LINES_H
#define SIO_LEVEL_LINES_H

#include "core/bytes.h"

// What is left of one line.
typedef struct sio_line {
    const uint8_t *at, *end;
    const char *expected; // why it is bad
} sio_line;

// Takes the first line off `text`, which must not be empty.
static inline sio_line sio_take_line(sio_bytes *text) {
    const uint8_t *start = text->data, *end = memchr(start, '\n', text->size);
    size_t size = end ? (size_t)(end - start) : text->size, taken = size + (end != NULL);
    *text = (sio_bytes){start + taken, text->size - taken};
    return (sio_line){start, start + size, NULL};
}

static inline bool sio_line_refuse(sio_line *in, const char *expected) {
    in->expected = expected;
    return false;
}

// Skips to the next token, and returns its first byte; 0 at the end.
static inline uint8_t sio_line_peek(sio_line *in) {
    while (in->at < in->end && (*in->at <= ' ' || *in->at == ',')) in->at++;
    return in->at < in->end ? *in->at : 0;
}

static inline bool sio_line_accept(sio_line *in, uint8_t mark) {
    if (sio_line_peek(in) != mark) return false;
    in->at++;
    return true;
}

// Escapes stay as they are written.
static inline bool sio_line_string(sio_line *in, sio_bytes *text) {
    if (!sio_line_accept(in, '"')) return sio_line_refuse(in, "a name in double quotes");
    for (const uint8_t *at = in->at; at < in->end; at++) {
        if (*at == '"') {
            *text = (sio_bytes){in->at, (size_t)(at - in->at)};
            in->at = at + 1;
            return true;
        }
        if (*at == '\\' && at + 1 < in->end) at++;
    }
    return sio_line_refuse(in, "a closing quote");
}

#endif
