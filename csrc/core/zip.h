// ZIP archives: mods, model wrappers and game packs. Only the parts asked for are read.
#ifndef SIO_ZIP_H
#define SIO_ZIP_H

#include "core/context.h"

// A file in memory, or one that is read in pieces by `read`.
typedef struct sio_file {
    uint64_t size;
    const uint8_t *memory;
    // Exactly that range; null if it cannot be had. It is valid as long as the context if it is
    // kept, and otherwise until the next one that is not.
    const uint8_t *(*read)(void *owner, uint64_t offset, uint64_t size, bool is_kept);
    void *owner;
} sio_file;

// Fails if the range is not inside the file.
sio_bytes sio_file_range(sio_context *ctx, const sio_file *file, uint64_t offset, uint64_t size,
                         const char *field);

// A range that is known to be inside the file, valid only until the next piece is asked for.
sio_bytes sio_file_piece(sio_context *ctx, const sio_file *file, uint64_t offset, uint64_t size);

typedef struct sio_zip_member {
    sio_bytes name;
    uint64_t header_offset, stored_size, size;
    uint32_t crc;
    uint16_t method, flags;
} sio_zip_member;

typedef struct sio_zip {
    const sio_file *file;
    sio_zip_member *members;
    size_t count;
} sio_zip;

bool sio_is_zip(sio_bytes start);

sio_zip sio_zip_open(sio_context *ctx, const sio_file *file);

// The member's content, checked against its CRC. A stored member is not copied.
sio_bytes sio_zip_read(sio_context *ctx, const sio_file *file, const sio_zip_member *member);

#endif
