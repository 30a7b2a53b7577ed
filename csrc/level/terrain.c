// .ter: a square of heights, with a layer for each.
#include "core/arena.h"
#include "core/reader.h"
#include "level/level.h"

enum { OPACITY_VERSION = 3, FIRST_VERSION = 7, CORNERS_VERSION = 8, LAST_VERSION = 9 };
enum { OLD_SIDE = 256, OLD_LAYER_COUNT = 8 };

static sio_bytes read_name(sio_reader *in) {
    return sio_read_bytes(in, sio_read_u8(in, "a layer's name"), "a layer's name");
}

static void read_heights(sio_reader *in, uint32_t side, sio_value *result) {
    sio_put_array(in->ctx, result, "heights",
                  sio_read_array(in, SIO_U16, side, side, "the heights"));
}

// The oldest files have an opacity map for each texture. The most opaque one becomes the layer.
static void parse_with_opacities(sio_reader *in, sio_value *result) {
    enum { SAMPLES = OLD_SIDE * OLD_SIDE };
    sio_context *ctx = in->ctx;
    read_heights(in, OLD_SIDE, result);
    sio_read_bytes(in, SAMPLES, "the flags");
    sio_value *names = sio_put_list(ctx, result, "names");
    uint8_t count = 0;
    for (size_t i = 0; i < OLD_LAYER_COUNT; i++) {
        sio_bytes name = read_name(in);
        if (name.size == 0) continue;
        sio_put_text(ctx, names, NULL, name);
        count++;
    }

    const uint8_t *opacities = sio_read_bytes(in, (uint64_t)count * SAMPLES, "the opacities").data;
    sio_array layers;
    uint8_t *best = sio_new_array(ctx, &layers, SIO_U8, OLD_SIDE, OLD_SIDE);
    for (size_t layer = 1; layer < count; layer++) {
        for (size_t i = 0; i < SAMPLES; i++) {
            uint8_t so_far = opacities[(size_t)best[i] * SAMPLES + i];
            if (opacities[layer * SAMPLES + i] > so_far) best[i] = (uint8_t)layer;
        }
    }
    sio_put_array(ctx, result, "layers", layers);
}

static void parse_with_layers(sio_reader *in, uint8_t version, sio_value *result) {
    uint32_t side = sio_read_u32(in, "the terrain's size");
    if (side < 2) sio_corrupt(in, "the file is damaged: a terrain of side %u", (unsigned)side);
    read_heights(in, side, result);
    sio_put_array(in->ctx, result, "layers", sio_read_array(in, SIO_U8, side, side, "the layers"));
    if (version == CORNERS_VERSION) {
        sio_read_bytes(in, 4 * (uint64_t)side * side, "the layers of the corners");
    }
    uint32_t count = sio_read_u32(in, "the number of layers");
    sio_expect_items(in, count, 1, "the layers' names");
    sio_value *names = sio_put_list(in->ctx, result, "names");
    for (uint32_t i = 0; i < count; i++) sio_put_text(in->ctx, names, NULL, read_name(in));
}

void sio_parse_terrain(sio_context *ctx, sio_bytes file, sio_value *result) {
    if (sio_starts_with(file, "version https://git-lfs")) {
        sio_fail(ctx, SIO_UNSUPPORTED, "this is a Git LFS pointer; run 'git lfs pull' to get it");
    }
    sio_reader in = sio_reader_over(ctx, file, "file");
    uint8_t version = sio_read_u8(&in, "the version");
    sio_put_int(ctx, result, "version", version);
    if (version == OPACITY_VERSION) {
        parse_with_opacities(&in, result);
    } else if (version >= FIRST_VERSION && version <= LAST_VERSION) {
        parse_with_layers(&in, version, result);
    } else {
        sio_fail(ctx, SIO_UNSUPPORTED,
                 "this is no terrain, or one of version %u; versions 3, 7, 8 and 9 are read",
                 (unsigned)version);
    }
}
