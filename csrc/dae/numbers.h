// Lists of numbers, as C's printf writes them in any locale and on any system.
#ifndef SIO_DAE_NUMBERS_H
#define SIO_DAE_NUMBERS_H

#include "core/bytes.h"

// The first word of each kind that a list should not have had. Empty when zeroed.
typedef struct dae_oddities {
    sio_bytes comma;      // 0,5: read as 0.5
    sio_bytes not_finite; // NaN, 1.#QNAN, 1e99: read as 0
    sio_bytes unreadable;
} dae_oddities;

// The most numbers that `size` bytes of text can hold.
static inline size_t dae_most_numbers(size_t size) { return size / 2 + 1; }

// Each returns how many numbers it wrote. An index that 32 bits cannot hold, such as -1, becomes
// UINT32_MAX.
size_t dae_parse_floats(sio_bytes text, float *floats, dae_oddities *odd);
size_t dae_parse_indices(sio_bytes text, uint32_t *indices, dae_oddities *odd);
size_t dae_parse_doubles(sio_bytes text, double *doubles, size_t most, dae_oddities *odd);

#endif
