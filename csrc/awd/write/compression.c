// The two ways to compress a body. Each reserves its room first, since a codec's state must not be
// held when that fails.
#include <lzma.h>
#include <zlib.h>

#include "awd/write/writer.h"

// Enough for either codec, on data that does not compress. It fits the 32 bits of zlib's sizes.
static size_t room_for(const sio_output *out, sio_bytes plain) {
    return sio_stored_size(out->ctx, (uint64_t)plain.size + plain.size / 8 + 1024);
}

static _Noreturn void fail(const sio_output *out, const char *codec) {
    sio_fail(out->ctx, SIO_OUT_OF_MEMORY, "out of memory for the %s encoder", codec);
}

void awd_write_zlib(sio_output *out, sio_bytes plain) {
    uLongf size = (uLongf)room_for(out, plain);
    uint8_t *room = sio_reserve(out, size);
    if (compress(room, &size, plain.data, (uLong)plain.size) != Z_OK) fail(out, "zlib");
    out->size += size;
}

// The .lzma framing, with the size that Away3D needs and liblzma's own framing leaves unknown.
void awd_write_lzma(sio_output *out, sio_bytes plain) {
    lzma_options_lzma options;
    lzma_lzma_preset(&options, LZMA_PRESET_DEFAULT);
    options.dict_size = 1 << 20; // as in AwayBuilder's files
    sio_write_u8(out, (uint8_t)((options.pb * 5 + options.lp) * 9 + options.lc));
    sio_write_u32(out, options.dict_size);
    sio_write(out, &(uint64_t){plain.size}, sizeof(uint64_t));

    const lzma_filter filters[] = {{LZMA_FILTER_LZMA1, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    lzma_stream stream = LZMA_STREAM_INIT;
    size_t room_size = room_for(out, plain);
    uint8_t *room = sio_reserve(out, room_size);
    lzma_ret status = lzma_raw_encoder(&stream, filters);
    stream.next_in = plain.data;
    stream.avail_in = plain.size;
    stream.next_out = room;
    stream.avail_out = room_size;
    while (status == LZMA_OK) status = lzma_code(&stream, LZMA_FINISH);
    out->size += room_size - stream.avail_out;
    lzma_end(&stream);
    if (status != LZMA_STREAM_END) fail(out, "LZMA");
}
