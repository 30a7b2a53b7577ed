// The header of an ATF file, its records, and the wrapping of the JPEG XR ones.
#ifndef SIO_ATF_CONTAINER_H
#define SIO_ATF_CONTAINER_H

#include "core/reader.h"

typedef enum atf_format {
    ATF_RGB,
    ATF_RGBA,
    ATF_SPLIT_BC1, // selectors in LZMA, end points in JPEG XR
    ATF_BC1,
    ATF_SPLIT_BC3,
    ATF_BC3,
    ATF_FORMAT_COUNT
} atf_format;

enum { ATF_CUBE_FACES = 6 };

// One level of a texture.
typedef struct atf_level {
    atf_format format;
    uint32_t width, height, face_count;
    sio_reader faces[ATF_CUBE_FACES]; // each at its first record
    unsigned length_size;             // bytes in the length of a record
} atf_level;

// Checks the framing of the whole file, and finds the largest level with data for desktop GPUs.
atf_level atf_open(sio_context *ctx, sio_bytes file);

sio_reader atf_read_record(const atf_level *level, sio_reader *in);

// The codestream of a record that is a JPEG XR file.
sio_bytes atf_codestream(sio_reader record);

#endif
