// Looks things up in `extras` and in options. Users edit both, so a null or a value of the wrong
// kind is simply not found.
#ifndef SIO_QUERY_H
#define SIO_QUERY_H

#include "core/value.h"

// Null if `map` has no such key.
const sio_value *sio_get(const sio_value *map, const char *key);

// Of a flag, an integer or a finite float.
double sio_get_number(const sio_value *map, const char *key, double fallback);

// Empty if not found.
sio_bytes sio_get_text(const sio_value *map, const char *key);

// Absent unless it has this type and width. The width of records is their size in bytes.
sio_array sio_get_array(const sio_value *map, const char *key, sio_type type, uint32_t width);

// The first item of a list or a map, or null. `next` leads to the others.
const sio_value *sio_first(const sio_value *container);

#endif
