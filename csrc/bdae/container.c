#include "bdae/container.h"

#include "core/arena.h"

enum { HEADER_POINTERS = 24, ROOT_POINTER_NUMBER = 2 };
enum { HEADER_WITHOUT_ORIGIN = 32 }; // as in version 324, where a pointer has the origin's place

// A wrapper holds a few small files. Other archives are not searched by content.
enum { MOST_WRAPPED_FILES = 8, LARGEST_SNIFFED_FILE = 32 << 20 };

static const char supported[] = "shapeio reads 0,0,0,779 (32- and 64-bit) and 0,0,0,946 (64-bit)";

bool bdae_recognizes(sio_bytes file) {
    return sio_starts_with(file, "BRES") || sio_starts_with(file, "SERB") ||
           sio_starts_with(file, "OLYA");
}

typedef struct sniffing {
    const sio_file *file;
    const sio_zip_member *member;
    bool is_image, is_map_tile;
} sniffing;

static void sniff(sio_context *ctx, void *argument) {
    sniffing *it = argument;
    sio_bytes content = sio_zip_read(ctx, it->file, it->member);
    it->is_image = bdae_recognizes(content);
    it->is_map_tile = sio_starts_with(content, "ATIL") || sio_starts_with(content, "AITM");
}

static const sio_zip_member *only_image(sio_context *ctx, const sio_zip *zip) {
    const sio_zip_member *found = NULL;
    for (size_t i = 0; i < zip->count; i++) {
        sniffing it = {zip->file, &zip->members[i], false, false};
        if (it.member->size > LARGEST_SNIFFED_FILE) continue;
        if (!sio_tolerate(ctx, sniff, &it)) continue;
        if (it.is_map_tile) return NULL; // a small map that comes with its one model
        if (!it.is_image) continue;
        if (found) return NULL;
        found = it.member;
    }
    return found;
}

const sio_zip_member *bdae_unwrap(sio_context *ctx, const sio_zip *zip) {
    static const char *const best_first[] = {
        "little_endian_not_quantized.bdae",
        "little_endian_quantized.bdae",
        "big_endian_not_quantized.bdae",
        "big_endian_quantized.bdae",
    };
    for (size_t name = 0; name < SIO_COUNT_OF(best_first); name++) {
        for (size_t i = 0; i < zip->count; i++) {
            if (sio_equal_folded(zip->members[i].name, best_first[name])) return &zip->members[i];
        }
    }
    return zip->count <= MOST_WRAPPED_FILES ? only_image(ctx, zip) : NULL;
}

static _Noreturn void refuse_version(sio_context *ctx, sio_bytes version, unsigned pointer_size) {
    static const struct {
        const char *version, *game;
    } games[] = {
        {"0,0,0,324", ", from Spider-Man: Total Mayhem,"}, {"0,0,0,868", ", from Iron Man 3,"},
        {"0,0,0,884", ", from Heroes of Order & Chaos,"},  {"0,0,0,946", ", from Order & Chaos 2,"},
        {"0,0,0,965", ", from a Disney title,"},
    };
    for (size_t i = 0; i < BDAE_LAYOUT_COUNT; i++) {
        const bdae_layout *known = &bdae_layouts[i];
        if (known->pointer_size == pointer_size && sio_equal(version, sio_text(known->version))) {
            sio_fail(ctx, SIO_CORRUPT, "the file is damaged: its header does not fit version %s",
                     known->version);
        }
    }
    const char *game = "";
    for (size_t i = 0; i < SIO_COUNT_OF(games); i++) {
        if (sio_equal(version, sio_text(games[i].version))) game = games[i].game;
    }
    sio_fail(ctx, SIO_UNSUPPORTED, "%u-bit BDAE version '%.*s'%s is not supported; %s",
             8 * pointer_size, SIO_QUOTE(version), game, supported);
}

// With a header of another size the way to the root is not known, but the version is easy to spot.
static _Noreturn void refuse_header(const sio_reader *in, uint32_t size, unsigned pointer_size) {
    for (sio_reader rest = *in; sio_remaining(&rest); rest.at++) {
        sio_bytes text = {rest.at, sio_remaining(&rest)};
        if (*rest.at == '0' && sio_starts_with(text, "0,0,0,")) {
            refuse_version(in->ctx, sio_until_nul(text), pointer_size);
        }
    }
    sio_corrupt(in, "the file is damaged: it has a header of %u bytes and no version", size);
}

// Returns the size of the header, and leaves `in` at the header's pointers.
static uint32_t check_header(sio_reader *in) {
    size_t file_size = sio_remaining(in);
    sio_bytes signature = sio_read_bytes(in, 4, "the signature");
    if (sio_starts_with(signature, "OLYA")) {
        sio_fail(in->ctx, SIO_UNSUPPORTED,
                 "this is a packed BDAE from Gangstar Vegas, which is not supported; %s",
                 supported);
    }
    uint16_t byte_order = sio_read_u16(in, "the byte order mark");
    if (byte_order == 0xFEFF || sio_starts_with(signature, "SERB")) {
        sio_fail(in->ctx, SIO_UNSUPPORTED,
                 "this BDAE is big-endian, which is not supported; use the little-endian build");
    }
    if (byte_order != 0xFFFE) sio_corrupt(in, "the file is damaged: it has no byte order mark");
    sio_read_u16(in, "the header");
    uint32_t header_size = sio_read_u32(in, "the size of the header");
    uint32_t image_size = sio_read_u32(in, "the size of the file");
    if (image_size > file_size) {
        sio_corrupt(in, "the file is truncated: it has %zu of its %u bytes", file_size, image_size);
    }
    sio_read_u32(in, "the size of the offset table");
    if (header_size == HEADER_WITHOUT_ORIGIN) refuse_header(in, header_size, 4);
    if (sio_read_u32(in, "the origin") != 0) {
        sio_fail(in->ctx, SIO_UNSUPPORTED,
                 "this BDAE is linked against another file, which is not supported");
    }
    return header_size;
}

bdae_record bdae_open(sio_context *ctx, sio_bytes file) {
    bdae_image *image = SIO_NEW(ctx, bdae_image);
    sio_reader in = image->whole = sio_reader_over(ctx, file, "BDAE image");
    uint32_t header_size = check_header(&in);
    // The offset table follows the header. In a 32-bit file, the next pointer spoils the match.
    unsigned pointer_size = sio_read_u64(&in, "the header's pointers") == header_size ? 8 : 4;

    for (size_t i = 0; i < BDAE_LAYOUT_COUNT; i++) {
        const bdae_layout *layout = &bdae_layouts[i];
        if (layout->header_size == header_size && layout->pointer_size == pointer_size) {
            image->layout = layout;
        }
    }
    if (!image->layout) refuse_header(&in, header_size, pointer_size);

    bdae_record pointers = {image, HEADER_POINTERS, "the header", false};
    bdae_record root = bdae_absolute(pointers, ROOT_POINTER_NUMBER * pointer_size, "the root");
    sio_bytes version = bdae_leading_string(root, 0);
    if (!version.size) bdae_corrupt(root, "has no version");
    if (!sio_equal(version, sio_text(image->layout->version))) {
        refuse_version(ctx, version, pointer_size);
    }
    return root;
}
