// BC1 and BC3 (DXT1 and DXT5), whether their fields are interleaved or stored apart.
#ifndef SIO_ATF_BLOCKS_H
#define SIO_ATF_BLOCKS_H

#include "core/array.h"

// A row of bytes for each block of 4 x 4 pixels. The colour has end points of 2 bytes and
// selectors of 4, and the alpha has 1 and 6.
typedef struct atf_block_fields {
    sio_array first, second, selectors;
} atf_block_fields;

static inline uint32_t atf_blocks_along(uint32_t side) { return (side + 3) / 4; }

// Writes RGBA. Without `alpha` it is BC1, which Stage3D takes to be opaque.
void atf_decode_blocks(const atf_block_fields *color, const atf_block_fields *alpha, uint32_t width,
                       uint32_t height, uint8_t *pixels);

#endif
