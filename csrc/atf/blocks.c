#include "atf/blocks.h"

static void widen_565(unsigned packed, uint8_t rgba[4]) {
    unsigned red = packed >> 11, green = packed >> 5 & 0x3F, blue = packed & 0x1F;
    rgba[0] = (uint8_t)(red << 3 | red >> 2);
    rgba[1] = (uint8_t)(green << 2 | green >> 4);
    rgba[2] = (uint8_t)(blue << 3 | blue >> 2);
    rgba[3] = UINT8_MAX;
}

// `step` of `steps` on the way from one value to another.
static uint8_t between(unsigned from, unsigned to, unsigned step, unsigned steps) {
    return (uint8_t)((from * (steps - step) + to * step + steps / 2) / steps);
}

static void decode_color(const atf_block_fields *color, size_t block, bool is_bc1,
                         uint8_t texels[16][4]) {
    unsigned first = sio_load_u16(sio_row(&color->first, block));
    unsigned second = sio_load_u16(sio_row(&color->second, block));
    uint8_t palette[4][4] = {[2][3] = UINT8_MAX, [3][3] = UINT8_MAX};
    widen_565(first, palette[0]);
    widen_565(second, palette[1]);
    bool has_black = is_bc1 && first <= second;
    for (int i = 0; i < 3; i++) {
        unsigned from = palette[0][i], to = palette[1][i];
        palette[2][i] = has_black ? between(from, to, 1, 2) : between(from, to, 1, 3);
        palette[3][i] = has_black ? 0 : between(from, to, 2, 3);
    }
    uint32_t selectors = sio_load_u32(sio_row(&color->selectors, block));
    for (int i = 0; i < 16; i++) memcpy(texels[i], palette[selectors >> 2 * i & 3], 4);
}

static void decode_alpha(const atf_block_fields *alpha, size_t block, uint8_t texels[16][4]) {
    uint8_t first = *sio_row(&alpha->first, block), second = *sio_row(&alpha->second, block);
    uint8_t palette[8] = {first, second, [7] = UINT8_MAX};
    unsigned steps = first > second ? 7 : 5;
    for (unsigned i = 1; i < steps; i++) palette[i + 1] = between(first, second, i, steps);
    uint64_t selectors = 0;
    memcpy(&selectors, sio_row(&alpha->selectors, block), 6);
    for (int i = 0; i < 16; i++) texels[i][3] = palette[selectors >> 3 * i & 7];
}

void atf_decode_blocks(const atf_block_fields *color, const atf_block_fields *alpha, uint32_t width,
                       uint32_t height, uint8_t *pixels) {
    size_t block = 0;
    for (size_t top = 0; top < height; top += 4) {
        for (size_t left = 0; left < width; left += 4, block++) {
            uint8_t texels[16][4];
            decode_color(color, block, !alpha, texels);
            if (alpha) decode_alpha(alpha, block, texels);
            for (size_t row = 0; row < SIO_MIN(4, height - top); row++) {
                memcpy(pixels + 4 * ((top + row) * width + left), texels + 4 * row,
                       4 * SIO_MIN(4, width - left));
            }
        }
    }
}
