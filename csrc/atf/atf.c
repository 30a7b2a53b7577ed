// From the records of a level to its pixels.
#include "atf/atf.h"

#include "atf/blocks.h"
#include "atf/container.h"
#include "core/arena.h"
#include "core/codecs.h"

// The sizes of the fields in one half of a BC3 block.
typedef struct field_sizes {
    sio_plane_kind end_point;
    uint32_t selectors;
} field_sizes;

static const field_sizes color_sizes = {SIO_PLANE_565, 4}, alpha_sizes = {SIO_PLANE_GREY, 6};
enum { HALF_BLOCK = 8 };

typedef struct face_reader {
    const sio_atf_request *request;
    const atf_level *level;
    sio_reader records;
} face_reader;

// One face, with everything decompressed: either plain rows or blocks.
typedef struct face {
    const uint8_t *rows;
    atf_block_fields color, alpha;
} face;

static size_t block_count(const atf_level *level) {
    return (size_t)atf_blocks_along(level->width) * atf_blocks_along(level->height);
}

static const uint8_t *read_plane(face_reader *in, uint32_t width, uint32_t height,
                                 sio_plane_kind kind) {
    const sio_reader record = atf_read_record(in->level, &in->records);
    const sio_plane plane = {atf_codestream(record), width, height, kind};
    const sio_bytes pixels = in->request->decode_plane(record.ctx, &plane, in->request->state);
    if (pixels.size != sio_plane_size(&plane)) {
        sio_corrupt(&record, "the texture is damaged: its JPEG XR data does not decode");
    }
    return pixels.data;
}

// The end points are an image with a pixel for each block: the first ones above the second ones.
static atf_block_fields read_split_fields(face_reader *in, field_sizes sizes) {
    const atf_level *level = in->level;
    size_t count = block_count(level);
    sio_reader packed = atf_read_record(level, &in->records);
    sio_bytes properties = sio_read_bytes(&packed, SIO_LZMA_PROPERTIES_SIZE, "the LZMA properties");
    sio_bytes selectors = sio_decode_lzma(&packed, properties, count * sizes.selectors);
    const uint8_t *plane = read_plane(in, atf_blocks_along(level->width),
                                      2 * atf_blocks_along(level->height), sizes.end_point);
    const sio_array end_points = sio_view(plane, SIO_U8, sizes.end_point, 2 * count);
    return (atf_block_fields){sio_rows(end_points, 0, count), sio_rows(end_points, count, count),
                              sio_view(selectors.data, SIO_U8, sizes.selectors, count)};
}

// `half` is 0 for the first 8 bytes of each block, and 1 for the next.
static atf_block_fields interleaved_fields(sio_array blocks, size_t half, field_sizes sizes) {
    atf_block_fields fields = {blocks, blocks, blocks};
    fields.first.data += half * HALF_BLOCK;
    fields.second.data = fields.first.data + sizes.end_point;
    fields.selectors.data = fields.second.data + sizes.end_point;
    return fields;
}

static sio_array read_blocks(face_reader *in, uint32_t block_size) {
    sio_reader record = atf_read_record(in->level, &in->records);
    return sio_read_array(&record, SIO_U8, block_size, block_count(in->level), "the blocks");
}

static sio_plane_kind plain_kind(const atf_level *level) {
    return level->format == ATF_RGB ? SIO_PLANE_RGB : SIO_PLANE_RGBA;
}

static face read_face(face_reader *in) {
    const atf_level *level = in->level;
    face stored = {0};
    if (level->format == ATF_BC1) {
        stored.color = interleaved_fields(read_blocks(in, HALF_BLOCK), 0, color_sizes);
    } else if (level->format == ATF_BC3) {
        const sio_array blocks = read_blocks(in, 2 * HALF_BLOCK);
        stored.alpha = interleaved_fields(blocks, 0, alpha_sizes);
        stored.color = interleaved_fields(blocks, 1, color_sizes);
    } else if (level->format == ATF_RGB || level->format == ATF_RGBA) {
        stored.rows = read_plane(in, level->width, level->height, plain_kind(level));
    } else {
        if (level->format == ATF_SPLIT_BC3) stored.alpha = read_split_fields(in, alpha_sizes);
        stored.color = read_split_fields(in, color_sizes);
    }
    return stored;
}

static void write_pixels(const atf_level *level, const face *stored, uint8_t *pixels) {
    size_t count = (size_t)level->width * level->height;
    if (!stored->rows) {
        const atf_block_fields *alpha = stored->alpha.first.data ? &stored->alpha : NULL;
        atf_decode_blocks(&stored->color, alpha, level->width, level->height, pixels);
    } else if (plain_kind(level) == SIO_PLANE_RGBA) {
        memcpy(pixels, stored->rows, 4 * count);
    } else {
        memset(pixels, UINT8_MAX, 4 * count);
        for (size_t i = 0; i < count; i++) memcpy(pixels + 4 * i, stored->rows + 3 * i, 3);
    }
}

const sio_atf_image *sio_decode_atf(sio_context *ctx, const sio_atf_request *request) {
    const atf_level level = atf_open(ctx, request->file);
    uint32_t count = request->wants_every_face ? level.face_count : 1;
    face faces[ATF_CUBE_FACES];
    for (size_t i = 0; i < count; i++) {
        faces[i] = read_face(&(face_reader){request, &level, level.faces[i]});
    }
    size_t face_size = 4 * (size_t)level.width * level.height;
    sio_atf_image *image = SIO_NEW(ctx, sio_atf_image);
    *image = (sio_atf_image){count, level.height, level.width, sio_allocate(ctx, count, face_size)};
    for (size_t i = 0; i < count; i++) {
        write_pixels(&level, &faces[i], image->pixels + i * face_size);
    }
    return image;
}
