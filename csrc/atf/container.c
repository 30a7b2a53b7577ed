#include "atf/container.h"

enum { NEW_HEADER_MARK = 0xFF, CUBE_FLAG = 0x80 };
enum { LARGEST_EXPONENT = 12 }; // Stage3D takes up to 4,096 pixels a side

static uint32_t read_length(sio_reader *in, unsigned size, const char *field) {
    const sio_bytes digits = sio_read_bytes(in, size, field);
    uint32_t length = 0;
    for (unsigned i = 0; i < size; i++) length = length << 8 | digits.data[i];
    return length;
}

sio_reader atf_read_record(const atf_level *level, sio_reader *in) {
    uint32_t length = read_length(in, level->length_size, "the length of a record");
    return sio_read_section(in, length, "a record");
}

// The old header has its format where the new one has its mark.
static sio_reader open_body(sio_context *ctx, sio_bytes file, atf_level *level) {
    sio_reader in = sio_reader_over(ctx, file, "texture");
    if (!sio_starts_with(sio_read_bytes(&in, 3, "the signature"), "ATF")) {
        sio_fail(ctx, SIO_UNSUPPORTED, "this is not an ATF texture");
    }
    bool is_new = sio_remaining(&in) > 3 && in.at[3] == NEW_HEADER_MARK;
    if (is_new) sio_read_bytes(&in, 5, "the version");
    level->length_size = is_new ? 4 : 3;
    uint32_t length = read_length(&in, level->length_size, "the length of the texture");
    return sio_read_section(&in, length, "the texture");
}

static uint32_t read_side(sio_reader *in) {
    unsigned exponent = sio_read_u8(in, "the size");
    if (exponent > LARGEST_EXPONENT) {
        sio_fail(in->ctx, SIO_OVER_LIMIT,
                 "the texture claims a side of 2^%u pixels, but ATF allows at most %u", exponent,
                 1U << LARGEST_EXPONENT);
    }
    return 1U << exponent;
}

static void skip_records(const atf_level *level, sio_reader *in, size_t count) {
    for (size_t i = 0; i < count; i++) atf_read_record(level, in);
}

// Later versions have records for more kinds of GPU, always after those that are read here.
static size_t records_per_level(const atf_level *level, sio_reader in, size_t level_count) {
    static const size_t needed[ATF_FORMAT_COUNT] = {1, 1, 2, 1, 4, 1};
    size_t count = 0, groups = level_count * level->face_count;
    for (; sio_remaining(&in); count++) atf_read_record(level, &in);
    if (groups == 0 || count % groups || count / groups < needed[level->format]) {
        sio_corrupt(&in, "the texture is damaged: it has %zu records for %zu levels", count,
                    groups);
    }
    return count / groups;
}

// Textures that are streamed leave their largest levels to another file.
static size_t count_empty_levels(const atf_level *level, sio_reader in, size_t level_count,
                                 size_t per_level) {
    for (size_t i = 0; i < level_count; i++) {
        const sio_reader first = atf_read_record(level, &in);
        if (sio_remaining(&first)) return i;
        skip_records(level, &in, per_level - 1);
    }
    sio_fail(in.ctx, SIO_UNSUPPORTED,
             "the texture has no data for desktop GPUs; its ETC and PVRTC data cannot be decoded");
}

atf_level atf_open(sio_context *ctx, sio_bytes file) {
    atf_level level = {0};
    sio_reader in = open_body(ctx, file, &level);
    unsigned stored = sio_read_u8(&in, "the format"), format = stored & ~(unsigned)CUBE_FLAG;
    if (format >= ATF_FORMAT_COUNT) {
        sio_fail(ctx, SIO_UNSUPPORTED, "ATF format %u cannot be decoded; only 0 to 5 can", format);
    }
    level.format = (atf_format)format;
    level.face_count = stored & CUBE_FLAG ? ATF_CUBE_FACES : 1;
    level.width = read_side(&in);
    level.height = read_side(&in);
    size_t level_count = sio_read_u8(&in, "the number of levels");
    size_t per_level = records_per_level(&level, in, level_count);
    size_t skipped = count_empty_levels(&level, in, level_count, per_level);
    for (size_t i = 0; i < skipped; i++) {
        level.width = SIO_MAX(level.width / 2, 1);
        level.height = SIO_MAX(level.height / 2, 1);
    }
    for (size_t face = 0; face < level.face_count; face++) {
        skip_records(&level, &in, skipped * per_level);
        level.faces[face] = in;
        skip_records(&level, &in, (level_count - skipped) * per_level);
    }
    return level;
}

// What lies `offset` bytes into a record.
static sio_reader inside(sio_reader record, uint32_t offset, const char *field) {
    sio_read_bytes(&record, offset, field);
    return record;
}

sio_bytes atf_codestream(sio_reader record) {
    enum { IMAGE_OFFSET_TAG = 0xBCC0 };
    static const char field[] = "the directory of a JPEG XR image";
    sio_reader in = record;
    if (!sio_starts_with(sio_read_bytes(&in, 4, field), "II\xBC")) {
        sio_corrupt(&record, "the texture is damaged: a record is not JPEG XR");
    }
    in = inside(record, sio_read_u32(&in, field), field);
    for (size_t left = sio_read_u16(&in, field); left > 0; left--) {
        const uint8_t *entry = sio_read_bytes(&in, 12, field).data; // tag, type, count, value
        if (sio_load_u16(entry) != IMAGE_OFFSET_TAG) continue;
        const sio_reader image = inside(record, sio_load_u32(entry + 8), "a JPEG XR image");
        const sio_bytes codestream = {image.at, sio_remaining(&image)};
        if (sio_starts_with(codestream, "WMPHOTO")) return codestream;
    }
    sio_corrupt(&record, "the texture is damaged: a JPEG XR record has no image");
}
