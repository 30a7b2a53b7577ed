// The header and the compression.
#include "awd/framing.h"
#include "core/codecs.h"

enum { HEADER_SIZE = 12 };
typedef enum compression { UNCOMPRESSED, ZLIB, LZMA } compression;

typedef struct header {
    uint16_t flags;
    compression compression;
    uint32_t body_size;
} header;

static void read_version(awd_file *file, sio_reader *in) {
    sio_context *ctx = file->ctx;
    sio_read_bytes(in, 3, "the signature");
    unsigned major = sio_read_u8(in, "the version"), minor = sio_read_u8(in, "the version");
    file->tags_vertex_frames = major == 'c' || major == 'd';
    file->tags_skeleton_frames = major == 'd';
    if (file->tags_vertex_frames) major = 2;
    if (major == 0) {
        sio_fail(ctx, SIO_UNSUPPORTED,
                 "this is the AWD 0.%u prototype of 2011; only AWD 2.0 and 2.1 are supported",
                 minor);
    }
    if (major != 2) {
        sio_fail(ctx, SIO_UNSUPPORTED,
                 "this is AWD%u (version %u.%u); only AWD 2.0 and 2.1 are supported", major, major,
                 minor);
    }
    if (minor > 1) sio_warn(ctx, "AWD 2.%u is not a known version; reading it as 2.1", minor);
    file->is_2_0 = minor == 0;
    file->scene->version = sio_format(ctx, "2.%u", minor);
}

// The early layout has the same version number. Only the body's size shows its byte order.
static bool is_big_endian(sio_bytes content) {
    uint32_t little = sio_load_u32(content.data + 8), big;
    sio_reverse_bytes(&big, content.data + 8, sizeof big);
    size_t present = content.size - HEADER_SIZE;
    if (little == present || big == present) return little != present;
    bool is_little_endian_stream = content.data[5] & AWD_STREAMING;
    return big < little && little > present && !is_little_endian_stream;
}

static header read_header(awd_file *file, sio_reader *in, sio_bytes content) {
    sio_expect_items(in, 1, HEADER_SIZE, "the header");
    read_version(file, in);
    in->big_endian = file->is_early = file->is_2_0 && is_big_endian(content);
    header head = {.flags = sio_read_u16(in, "the flags")};
    unsigned method = sio_read_u8(in, "the compression");
    if (method > LZMA) {
        sio_fail(file->ctx, SIO_UNSUPPORTED,
                 "the AWD header names compression %u; only zlib (1) and LZMA (2) exist", method);
    }
    head.compression = (compression)method;
    head.body_size = sio_read_u32(in, "the size of the body");
    return head;
}

static void describe_header(const awd_file *file, header head) {
    static const char *const names[] = {"none", "zlib", "lzma"};
    const char *layout = file->is_early ? "early" : "standard";
    if (file->tags_vertex_frames) layout = "darkorbit";
    sio_value *extras = &file->scene->extras;
    sio_put_text(file->ctx, extras, "layout", sio_text(layout));
    sio_put_text(file->ctx, extras, "compression", sio_text(names[head.compression]));
    sio_put_int(file->ctx, extras, "flags", head.flags);
    sio_put_bool(file->ctx, extras, "streaming", head.flags & AWD_STREAMING);
}

// Encoders choose a power of two, or three times one.
static bool is_usual_dictionary(uint32_t size) {
    uint32_t lowest_bit = size & (~size + 1);
    return size >= 4096 && size / lowest_bit <= 3;
}

// The .lzma framing is properties and a 64-bit size; the draft's is a 32-bit size and properties.
// Where the first has the top half of its size, the second has the start of the range coder.
static bool has_alone_framing(const sio_reader *in) {
    if (sio_remaining(in) < 14 || in->at[13] != 0) return false;
    uint64_t size = sio_load_u64(in->at + SIO_LZMA_PROPERTIES_SIZE);
    if (size == SIO_UNKNOWN_SIZE) return true;
    if (size >> 32) return false;
    // The draft's framing looks the same if the data starts with zeros, but for the dictionary.
    return is_usual_dictionary(sio_load_u32(in->at + 1)) || !is_usual_dictionary((uint32_t)size);
}

sio_bytes awd_decode_lzma(sio_reader in, bool *is_whole) {
    bool is_alone = has_alone_framing(&in);
    uint64_t size = is_alone ? 0 : sio_read_u32(&in, "the LZMA size");
    sio_bytes properties = sio_read_bytes(&in, SIO_LZMA_PROPERTIES_SIZE, "the LZMA properties");
    if (is_alone) size = sio_load_u64(sio_read_bytes(&in, sizeof size, "the LZMA size").data);
    return sio_decode_lzma_prefix(&in, properties, size, is_whole);
}

static sio_reader open_body(const awd_file *file, sio_reader in, header head, bool *is_whole) {
    bool has_size = !(head.flags & AWD_STREAMING);
    bool may_be_cut = (head.flags & AWD_STREAMING) && head.body_size != sio_remaining(&in);
    sio_reader stored = has_size ? sio_read_section(&in, head.body_size, "the body") : in;
    if (has_size && sio_remaining(&in)) {
        sio_warn(file->ctx, "ignored %zu bytes after the end of the body", sio_remaining(&in));
    }
    if (head.compression == UNCOMPRESSED) return stored;

    sio_bytes plain;
    if (head.compression == LZMA) {
        plain = awd_decode_lzma(stored, may_be_cut ? is_whole : NULL);
    } else {
        plain = may_be_cut ? sio_decode_zlib_prefix(&stored, is_whole) : sio_decode_zlib(&stored);
    }
    sio_reader body = sio_reader_over(file->ctx, plain, "decompressed body");
    body.big_endian = in.big_endian;
    return body;
}

void awd_split_into_blocks(awd_file *file, sio_bytes content) {
    sio_reader in = sio_reader_over(file->ctx, content, "file");
    header head = read_header(file, &in, content);
    describe_header(file, head);
    bool is_whole = true;
    sio_reader body = open_body(file, in, head, &is_whole);
    awd_follow_chain(file, body, head.flags, is_whole);
}
