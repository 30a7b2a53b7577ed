// The chain of blocks that is a file's body.
#include <stdlib.h>

#include "awd/framing.h"
#include "core/codecs.h"

enum { BLOCK_HEADER_SIZE = 11, EARLY_BLOCK_HEADER_SIZE = 10 };
enum { ANY_WIDE = 0x07, BLOCK_COMPRESSED = 0x08, BLOCK_LZMA = 0x10 };

// A row of the table in the scene's extras.
typedef struct block_header {
    uint64_t offset;
    uint32_t size, id;
    uint8_t namespace_handle, type, flags;
} block_header;

static const char block_header_fields[] = "offset:u8 size:u4 id:u4 namespace:u1 type:u1 flags:u1";

static block_header read_block_header(sio_reader *body) {
    static const char field[] = "a block header";
    block_header head = {.id = sio_read_u32(body, field)};
    head.namespace_handle = sio_read_u8(body, field);
    head.type = sio_read_u8(body, field);
    if (!body->big_endian) head.flags = sio_read_u8(body, field);
    head.size = sio_read_u32(body, field);
    head.offset = sio_offset(body);
    return head;
}

static size_t block_header_size(const sio_reader *body) {
    return body->big_endian ? EARLY_BLOCK_HEADER_SIZE : BLOCK_HEADER_SIZE;
}

static bool has_whole_block(sio_reader body) {
    if (sio_remaining(&body) < block_header_size(&body)) return false;
    uint32_t size = read_block_header(&body).size;
    return size <= sio_remaining(&body);
}

// One exporter for 3ds Max ends its files with metadata that claims more bytes than there are.
// Damaged metadata that hides other blocks is told from that by the length of its list.
static bool is_at_overlong_metadata(sio_reader body) {
    if (sio_remaining(&body) < block_header_size(&body)) return false;
    block_header head = read_block_header(&body);
    if (head.type != AWD_METADATA || head.namespace_handle != 0) return false;
    if (sio_remaining(&body) < sizeof(uint32_t)) return true;
    uint64_t list_size = sio_read_u32(&body, "the metadata");
    return sio_remaining(&body) < list_size + block_header_size(&body);
}

// Whether blocks with such headers fill the body exactly.
static bool is_chain(sio_reader body, size_t header_size, bool is_big_endian) {
    body.big_endian = is_big_endian;
    while (sio_remaining(&body) >= header_size) {
        sio_read_bytes(&body, header_size - sizeof(uint32_t), "a block header");
        uint32_t size = sio_read_u32(&body, "a block header");
        if (size > sio_remaining(&body)) return false;
        sio_read_bytes(&body, size, "a block");
    }
    return sio_remaining(&body) == 0;
}

// The layout changed a field at a time in the spring of 2012, under one version number.
static void refuse_mixed_layout(sio_reader body) {
    if (is_chain(body, block_header_size(&body), body.big_endian)) return;
    for (size_t size = EARLY_BLOCK_HEADER_SIZE; size <= BLOCK_HEADER_SIZE; size++) {
        if (!is_chain(body, size, false) && !is_chain(body, size, true)) continue;
        sio_fail(body.ctx, SIO_UNSUPPORTED,
                 "this AWD 2.0 file mixes the early layout with the final one, which is not "
                 "supported; export it again with a released exporter");
    }
}

static size_t count_blocks(sio_reader body, bool is_streaming, bool *is_whole) {
    size_t count = 0;
    for (; sio_remaining(&body); count++) {
        bool is_cut = !has_whole_block(body);
        if (is_cut && is_streaming) {
            *is_whole = false;
            break;
        }
        if (is_cut && is_at_overlong_metadata(body)) {
            sio_warn(body.ctx, "the last block, of metadata, runs past the end of the file");
            return count + 1;
        }
        sio_spend(body.ctx, SIO_LIMIT_ELEMENTS, 1, "the number of blocks");
        sio_read_bytes(&body, read_block_header(&body).size, "a block");
    }
    return count;
}

static sio_reader open_payload(sio_reader *body, block_header head) {
    sio_reader stored = sio_read_section(body, head.size, "a block");
    if (!(head.flags & BLOCK_COMPRESSED) || head.size == 0) return stored;
    sio_bytes plain =
        head.flags & BLOCK_LZMA ? awd_decode_lzma(stored, NULL) : sio_decode_zlib(&stored);
    return sio_reader_over(body->ctx, plain, "decompressed block");
}

static int compare_ids(const void *left, const void *right) {
    const awd_block *a = *(awd_block *const *)left, *b = *(awd_block *const *)right;
    if (a->id != b->id) return a->id < b->id ? -1 : 1;
    return (a > b) - (a < b);
}

static void index_blocks(awd_file *file) {
    bool is_sorted = true;
    file->blocks_by_id = SIO_NEW_ARRAY(file->ctx, awd_block *, file->block_count);
    for (size_t i = 0; i < file->block_count; i++) {
        file->blocks_by_id[i] = &file->blocks[i];
        is_sorted &= i == 0 || file->blocks[i - 1].id <= file->blocks[i].id;
    }
    if (is_sorted) return;
    qsort((void *)file->blocks_by_id, file->block_count, sizeof(awd_block *), compare_ids);
}

void awd_follow_chain(awd_file *file, sio_reader body, unsigned flags, bool is_whole) {
    sio_context *ctx = file->ctx;
    if (file->is_2_0) refuse_mixed_layout(body);
    size_t count = count_blocks(body, flags & AWD_STREAMING, &is_whole);
    if (!is_whole) sio_warn(ctx, "the stream is cut short; read its %zu complete blocks", count);

    block_header *table = SIO_NEW_ARRAY(ctx, block_header, count);
    file->blocks = SIO_NEW_ARRAY(ctx, awd_block, count);
    file->block_count = count;
    for (size_t i = 0; i < count; i++) {
        table[i] = read_block_header(&body);
        table[i].size = (uint32_t)SIO_MIN(table[i].size, sio_remaining(&body)); // overlong metadata
        file->blocks[i] = (awd_block){
            .file = file,
            .in = open_payload(&body, table[i]),
            .id = table[i].id,
            .stored_type = table[i].type,
            .namespace_handle = table[i].namespace_handle,
            // Writers set either the header's flags or the block's; in 2.0 both mean nothing.
            .wide = file->is_2_0 ? 0 : (flags >> 1 | table[i].flags) & ANY_WIDE,
        };
    }
    sio_put_array(ctx, &file->scene->extras, "blocks",
                  sio_records(table, block_header_fields, sizeof *table, count));
    index_blocks(file);
}
