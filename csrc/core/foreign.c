#include "core/foreign.h"

typedef struct foreign_kind {
    const char *mark, *description;
} foreign_kind;

static const foreign_kind by_signature[] = {
    {"version https://git-lfs", "a Git LFS pointer, not the file itself; run `git lfs pull`"},
    {"glTF", "a glTF file, which Blender opens by itself"},
    {"Kaydara FBX", "an FBX file, which Blender opens by itself"},
    {"BLENDER", "a .blend file, which Blender opens by itself"},
    {"\x89PNG", "a PNG image, not a model"},
    {"\xFF\xD8\xFF", "a JPEG image, not a model"},
    {"DDS ", "a DDS texture, not a model"},
    {"Rar!", "a RAR archive; unpack it first"},
    {"7z\xBC\xAF", "a 7-Zip archive; unpack it first"},
    {"\x1F\x8B", "a gzip archive; unpack it first"},
};

static const foreign_kind by_markup[] = {
    {"<collada", "COLLADA after something that is not; remove what stands before <?xml"},
    {"<!doctype html", "an HTML page, probably from a failed download; get the raw file"},
    {"<html", "an HTML page, probably from a failed download; get the raw file"},
    {"<?xml", "an XML document, but not a COLLADA model"},
};

static const char *describe(sio_bytes file) {
    for (size_t i = 0; i < SIO_COUNT_OF(by_signature); i++) {
        if (sio_starts_with(file, by_signature[i].mark)) return by_signature[i].description;
    }
    // Leaving out NULs lets the same words match in UTF-16.
    uint8_t letters[1024];
    sio_bytes start = {letters, 0};
    for (size_t i = 0; i < SIO_MIN(file.size, sizeof letters); i++) {
        if (file.data[i]) letters[start.size++] = file.data[i];
    }
    for (size_t i = 0; i < SIO_COUNT_OF(by_markup); i++) {
        if (sio_contains_folded(start, by_markup[i].mark)) return by_markup[i].description;
    }
    return NULL;
}

void sio_refuse_foreign(sio_context *ctx, sio_bytes file) {
    if (file.size == 0) sio_fail(ctx, SIO_CORRUPT, "the file is empty");
    if (file.size < 4) {
        sio_fail(ctx, SIO_CORRUPT, "the file is truncated: it has only %zu bytes", file.size);
    }
    const char *description = describe(file);
    if (description) sio_fail(ctx, SIO_UNSUPPORTED, "this is %s", description);
    sio_fail(ctx, SIO_UNSUPPORTED,
             "this is not a format that shapeio reads: it starts with %02x %02x %02x %02x",
             file.data[0], file.data[1], file.data[2], file.data[3]);
}
