#include "core/zip.h"

#include "core/arena.h"
#include "core/codecs.h"

enum {
    LOCAL_HEADER_SIZE = 30,
    ENTRY_SIZE = 46,
    END_SIZE = 22,
    END64_SIZE = 56,
    LOCATOR_SIZE = 20,
    LONGEST_COMMENT = 65535,
};
enum { METHOD_STORED = 0, METHOD_DEFLATE = 8, METHOD_LZMA = 14, METHOD_ZSTD = 93 };
enum { FLAG_ENCRYPTED = 1, EXTRA_ZIP64 = 0x0001, EXTRA_UNICODE_PATH = 0x7075 };

sio_bytes sio_file_range(sio_context *ctx, const sio_file *file, uint64_t offset, uint64_t size,
                         const char *field) {
    if (offset > file->size || size > file->size - offset) {
        sio_fail(ctx, SIO_CORRUPT,
                 "the archive is truncated or damaged: %s needs %llu bytes at byte %llu of %llu",
                 field, (unsigned long long)size, (unsigned long long)offset,
                 (unsigned long long)file->size);
    }
    if (size == 0) return sio_text("");
    if (file->memory) return (sio_bytes){file->memory + offset, (size_t)size};
    sio_spend(ctx, SIO_LIMIT_MEMORY_BYTES, size, field);
    const uint8_t *data = file->read(file->owner, offset, size, true);
    if (!data) sio_fail(ctx, SIO_READ_FAILED, "could not read %s", field);
    return (sio_bytes){data, (size_t)size};
}

sio_bytes sio_file_piece(sio_context *ctx, const sio_file *file, uint64_t offset, uint64_t size) {
    if (file->memory || size == 0) return sio_file_range(ctx, file, offset, size, "a piece");
    const uint8_t *data = file->read(file->owner, offset, size, false);
    if (!data) sio_fail(ctx, SIO_READ_FAILED, "could not read the file");
    return (sio_bytes){data, (size_t)size};
}

// Some game packs disguise their local headers with another signature.
static bool is_local_header(sio_bytes bytes) {
    return sio_starts_with(bytes, "PK\3\4") || sio_starts_with(bytes, "GBMP");
}

bool sio_is_zip(sio_bytes start) {
    return is_local_header(start) || sio_starts_with(start, "PK\5\6");
}

typedef struct directory {
    uint64_t count, size, offset;
} directory;

static directory read_end64(sio_context *ctx, const sio_file *file, uint64_t offset) {
    sio_bytes end = sio_file_range(ctx, file, offset, END64_SIZE, "the ZIP64 end record");
    if (!sio_starts_with(end, "PK\6\6")) {
        sio_fail(ctx, SIO_CORRUPT, "the archive is damaged: its ZIP64 end record is missing");
    }
    return (directory){sio_load_u64(end.data + 32), sio_load_u64(end.data + 40),
                       sio_load_u64(end.data + 48)};
}

static directory find_directory(sio_context *ctx, const sio_file *file) {
    uint64_t tail_size = SIO_MIN(file->size, LOCATOR_SIZE + END_SIZE + LONGEST_COMMENT);
    uint64_t tail_offset = file->size - tail_size;
    sio_bytes tail = sio_file_range(ctx, file, tail_offset, tail_size, "the end record");
    for (size_t back = END_SIZE; back <= tail.size; back++) {
        size_t position = tail.size - back;
        const uint8_t *end = tail.data + position;
        if (memcmp(end, "PK\5\6", 4) != 0) continue;
        if (position >= LOCATOR_SIZE && memcmp(end - LOCATOR_SIZE, "PK\6\7", 4) == 0) {
            return read_end64(ctx, file, sio_load_u64(end - LOCATOR_SIZE + 8));
        }
        directory found = {sio_load_u16(end + 10), sio_load_u32(end + 12), sio_load_u32(end + 16)};
        // The signature can also occur in a comment, where the rest makes no sense.
        if (found.offset + found.size <= tail_offset + position) return found;
    }
    sio_fail(ctx, SIO_CORRUPT,
             "the archive is truncated or damaged: it has no ZIP directory at its end");
}

static void read_extra_fields(sio_reader in, sio_zip_member *member) {
    while (sio_remaining(&in) >= 4) {
        uint16_t id = sio_read_u16(&in, "an extra field's id");
        uint16_t size = sio_read_u16(&in, "an extra field's size");
        if (size > sio_remaining(&in)) return; // some tools pad with junk
        sio_reader field = sio_read_section(&in, size, "an extra field");
        if (id == EXTRA_ZIP64) {
            uint64_t *widened[] = {&member->size, &member->stored_size, &member->header_offset};
            for (size_t i = 0; i < SIO_COUNT_OF(widened); i++) {
                if (*widened[i] == UINT32_MAX) *widened[i] = sio_read_u64(&field, "a ZIP64 size");
            }
        } else if (id == EXTRA_UNICODE_PATH && size > 5 &&
                   sio_load_u32(field.at + 1) == sio_crc32(member->name)) {
            member->name = (sio_bytes){field.at + 5, size - 5U};
        }
    }
}

static sio_zip_member read_entry(sio_reader *in) {
    sio_bytes entry = sio_read_bytes(in, ENTRY_SIZE, "a directory entry");
    if (!sio_starts_with(entry, "PK\1\2")) {
        sio_corrupt(in, "the archive is damaged: a directory entry has no signature");
    }
    sio_zip_member member = {
        .flags = sio_load_u16(entry.data + 8),
        .method = sio_load_u16(entry.data + 10),
        .crc = sio_load_u32(entry.data + 16),
        .stored_size = sio_load_u32(entry.data + 20),
        .size = sio_load_u32(entry.data + 24),
        .header_offset = sio_load_u32(entry.data + 42),
    };
    member.name = sio_read_bytes(in, sio_load_u16(entry.data + 28), "a member's name");
    read_extra_fields(sio_read_section(in, sio_load_u16(entry.data + 30), "extra fields"), &member);
    sio_read_bytes(in, sio_load_u16(entry.data + 32), "a member's comment");
    return member;
}

sio_zip sio_zip_open(sio_context *ctx, const sio_file *file) {
    static const char what[] = "the number of archive members";
    directory found = find_directory(ctx, file);
    sio_check_limit(ctx, SIO_LIMIT_ARCHIVE_MEMBERS, found.count, what);
    sio_bytes entries = sio_file_range(ctx, file, found.offset, found.size, "the ZIP directory");
    sio_reader in = sio_reader_over(ctx, entries, "ZIP directory");
    sio_expect_items(&in, found.count, ENTRY_SIZE, "the list of members");

    // Writers without ZIP64 let the count wrap around, so more entries may follow.
    sio_zip zip = {file, SIO_NEW_ARRAY(ctx, sio_zip_member, entries.size / ENTRY_SIZE), 0};
    while (zip.count < found.count ||
           sio_starts_with((sio_bytes){in.at, sio_remaining(&in)}, "PK\1\2")) {
        sio_check_limit(ctx, SIO_LIMIT_ARCHIVE_MEMBERS, zip.count + 1, what);
        sio_zip_member member = read_entry(&in);
        zip.members[zip.count++] = member;
    }
    return zip;
}

static sio_bytes decode_member(sio_reader *in, const sio_zip_member *member) {
    switch (member->method) {
    case METHOD_STORED: return sio_read_bytes(in, member->size, "the member's data");
    case METHOD_DEFLATE: return sio_decode_deflate(in, member->size);
    case METHOD_ZSTD: return sio_decode_zstd(in, member->size);
    case METHOD_LZMA: {
        sio_read_u16(in, "the LZMA encoder's version");
        uint16_t size = sio_read_u16(in, "the size of the LZMA properties");
        sio_bytes properties = sio_read_bytes(in, size, "the LZMA properties");
        return sio_decode_lzma(in, properties, member->size);
    }
    default:
        sio_fail(in->ctx, SIO_UNSUPPORTED,
                 "'%.*s' uses ZIP compression method %u; unpack the archive first",
                 SIO_QUOTE(member->name), (unsigned)member->method);
    }
}

sio_bytes sio_zip_read(sio_context *ctx, const sio_file *file, const sio_zip_member *member) {
    if (member->flags & FLAG_ENCRYPTED) {
        sio_fail(ctx, SIO_UNSUPPORTED,
                 "'%.*s' is in an encrypted ZIP archive; unpack it with its password first",
                 SIO_QUOTE(member->name));
    }
    uint64_t offset = member->header_offset;
    sio_bytes header = sio_file_range(ctx, file, offset, LOCAL_HEADER_SIZE, "a member's header");
    if (!is_local_header(header)) {
        sio_fail(ctx, SIO_CORRUPT, "the archive is damaged: '%.*s' has no header at byte %llu",
                 SIO_QUOTE(member->name), (unsigned long long)offset);
    }
    offset += (uint64_t)LOCAL_HEADER_SIZE + sio_load_u16(header.data + 26) +
              sio_load_u16(header.data + 28);
    sio_bytes stored = sio_file_range(ctx, file, offset, member->stored_size, "a member's data");
    sio_reader in = sio_reader_over(ctx, stored, "archive member");
    sio_bytes content = decode_member(&in, member);
    if (content.size != member->size || sio_crc32(content) != member->crc) {
        sio_fail(ctx, SIO_CORRUPT, "the archive is damaged: '%.*s' fails its CRC check",
                 SIO_QUOTE(member->name));
    }
    return content;
}
