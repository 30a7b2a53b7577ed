#include "core/codecs.h"

#include <limits.h>
#include <lzma.h>
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>
#ifdef SIO_HAVE_LIBDEFLATE
#include <libdeflate.h>
#endif

#include "core/arena.h"

typedef enum outcome { FINISHED, NEEDS_ROOM, CUT_SHORT, DAMAGED, NO_MEMORY } outcome;

typedef struct job {
    sio_bytes input;
    uint64_t claimed_size;
    uint8_t *output;
    size_t capacity, size;
    // Fills `output` and sets `size`. After NEEDS_ROOM it is called again with more capacity.
    outcome (*step)(struct job *);
    void *state;
    outcome outcome;
} job;

// Untouched pages cost nothing, so the first guess is generous enough for real files.
enum { FIRST_RATIO = 16, SMALLEST_CAPACITY = 4096, GROWTH = 8 };

static void run_steps(sio_context *ctx, void *argument) {
    static const char what[] = "the decompressed size";
    const sio_limit limit = SIO_LIMIT_DECOMPRESSED_BYTES;
    job *work = argument;
    uint64_t allowed = ctx->limits[limit] - ctx->spent[limit];
    if (work->claimed_size != SIO_UNKNOWN_SIZE) {
        if (work->claimed_size > allowed) sio_spend(ctx, limit, work->claimed_size, what);
        allowed = work->claimed_size;
    }
    uint64_t wanted = SIO_MAX(sio_product(work->input.size, FIRST_RATIO), SMALLEST_CAPACITY);
    do {
        work->output = sio_resize_buffer(ctx, work->output, SIO_MIN(wanted, allowed));
        work->capacity = (size_t)SIO_MIN(wanted, allowed);
        work->outcome = work->step(work);
        wanted = sio_product(wanted, GROWTH);
    } while (work->outcome == NEEDS_ROOM && work->capacity < allowed);

    if (work->outcome == NEEDS_ROOM && work->claimed_size == SIO_UNKNOWN_SIZE) {
        sio_spend(ctx, limit, UINT64_MAX, what);
    }
    sio_spend(ctx, limit, work->size, what);
    work->output = sio_resize_buffer(ctx, work->output, work->size);
}

static job job_for(const sio_reader *in, uint64_t size, outcome (*step)(job *), void *state) {
    return (job){
        .input = {in->at, sio_remaining(in)}, .claimed_size = size, .step = step, .state = state};
}

// Runs the job, releases its state whatever happens, and turns a bad outcome into a failure.
static sio_bytes finish(const sio_reader *in, job work, void (*release)(void *), const char *codec,
                        bool *is_whole) {
    work.outcome = NO_MEMORY;
    bool ran = !work.state || sio_attempt(in->ctx, run_steps, &work);
    if (work.state) release(work.state);
    if (!ran) sio_fail_again(in->ctx);

    if (work.outcome == NO_MEMORY) {
        sio_fail(in->ctx, SIO_OUT_OF_MEMORY, "out of memory for the %s decoder", codec);
    }
    if (is_whole) *is_whole = work.outcome == FINISHED;
    if (is_whole && work.outcome == CUT_SHORT) return (sio_bytes){work.output, work.size};
    bool has_claimed_size = work.claimed_size == SIO_UNKNOWN_SIZE || work.claimed_size == work.size;
    if (work.outcome != FINISHED || !has_claimed_size) {
        sio_corrupt(in, "the file is truncated or damaged: its %s data does not decode", codec);
    }
    return (sio_bytes){work.output, work.size};
}

static outcome zstd_step(job *work) {
    if (work->input.size == 0) return DAMAGED;
    size_t size = ZSTD_decompressDCtx(work->state, work->output, work->capacity, work->input.data,
                                      work->input.size);
    if (ZSTD_getErrorCode(size) == ZSTD_error_dstSize_tooSmall) return NEEDS_ROOM;
    if (ZSTD_isError(size)) return DAMAGED;
    work->size = size;
    return FINISHED;
}

static void zstd_release(void *state) { ZSTD_freeDCtx(state); }

static bool starts_zstd_frame(const uint8_t *at, const uint8_t *end) {
    uint32_t magic = end - at >= 4 ? sio_load_u32(at) : 0;
    return magic == ZSTD_MAGICNUMBER ||
           (magic & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START;
}

// A stream is any number of frames. Ends `in` after them, and returns the size that they claim.
static uint64_t measure_zstd_frames(sio_reader *in) {
    const uint8_t *at = in->at;
    uint64_t total = 0;
    while (starts_zstd_frame(at, in->end)) {
        size_t stored = ZSTD_findFrameCompressedSize(at, (size_t)(in->end - at));
        if (ZSTD_isError(stored)) return SIO_UNKNOWN_SIZE; // decoding then finds the damage
        uint64_t size = ZSTD_getFrameContentSize(at, stored);
        bool is_known = size < ZSTD_CONTENTSIZE_ERROR && size < SIO_UNKNOWN_SIZE - total;
        total = is_known ? total + size : SIO_UNKNOWN_SIZE;
        at += stored;
    }
    in->end = at;
    return total;
}

sio_bytes sio_decode_zstd(const sio_reader *in, uint64_t size) {
    sio_reader frames = *in;
    uint64_t own_size = measure_zstd_frames(&frames);
    job work =
        job_for(&frames, size == SIO_UNKNOWN_SIZE ? own_size : size, zstd_step, ZSTD_createDCtx());
    return finish(in, work, zstd_release, "zstd", NULL);
}

static outcome zlib_step(job *work) {
    z_stream *stream = work->state;
    const uint8_t *input_end = work->input.data + work->input.size;
    int status = Z_OK;
    while (status == Z_OK) {
        stream->avail_in = (uInt)SIO_MIN((size_t)(input_end - stream->next_in), UINT_MAX);
        stream->avail_out = (uInt)SIO_MIN(work->capacity - work->size, UINT_MAX);
        stream->next_out = work->output + work->size;
        status = inflate(stream, Z_NO_FLUSH);
        work->size = (size_t)(stream->next_out - work->output);
    }
    if (status == Z_BUF_ERROR) return work->size == work->capacity ? NEEDS_ROOM : CUT_SHORT;
    if (status == Z_MEM_ERROR) return NO_MEMORY;
    return status == Z_STREAM_END ? FINISHED : DAMAGED;
}

static void zlib_release(void *state) { inflateEnd(state); }

static sio_bytes inflate_with_zlib(const sio_reader *in, bool is_raw, uint64_t size,
                                   bool *is_whole) {
    z_stream stream = {.next_in = in->at};
    bool is_ready = inflateInit2(&stream, is_raw ? -MAX_WBITS : MAX_WBITS) == Z_OK;
    job work = job_for(in, size, zlib_step, is_ready ? &stream : NULL);
    return finish(in, work, zlib_release, is_raw ? "deflate" : "zlib", is_whole);
}

sio_bytes sio_decode_zlib_prefix(const sio_reader *in, bool *is_whole) {
    return inflate_with_zlib(in, false, SIO_UNKNOWN_SIZE, is_whole);
}

#ifdef SIO_HAVE_LIBDEFLATE

const char sio_inflater[] = "libdeflate";

static outcome libdeflate_outcome(job *work, enum libdeflate_result result, size_t size) {
    if (result != LIBDEFLATE_SUCCESS) {
        return result == LIBDEFLATE_INSUFFICIENT_SPACE ? NEEDS_ROOM : DAMAGED;
    }
    work->size = size;
    return FINISHED;
}

static outcome libdeflate_zlib_step(job *work) {
    size_t used = 0, size = 0;
    enum libdeflate_result result =
        libdeflate_zlib_decompress_ex(work->state, work->input.data, work->input.size, work->output,
                                      work->capacity, &used, &size);
    return libdeflate_outcome(work, result, size);
}

static outcome libdeflate_raw_step(job *work) {
    size_t size = 0;
    enum libdeflate_result result = libdeflate_deflate_decompress(
        work->state, work->input.data, work->input.size, work->output, work->capacity, &size);
    return libdeflate_outcome(work, result, size);
}

static void libdeflate_release(void *state) { libdeflate_free_decompressor(state); }

static sio_bytes inflate_whole(const sio_reader *in, bool is_raw, uint64_t size) {
    job work = job_for(in, size, is_raw ? libdeflate_raw_step : libdeflate_zlib_step,
                       libdeflate_alloc_decompressor());
    return finish(in, work, libdeflate_release, is_raw ? "deflate" : "zlib", NULL);
}

uint32_t sio_crc32(sio_bytes bytes) { return libdeflate_crc32(0, bytes.data, bytes.size); }

#else

const char sio_inflater[] = "zlib";

static sio_bytes inflate_whole(const sio_reader *in, bool is_raw, uint64_t size) {
    return inflate_with_zlib(in, is_raw, size, NULL);
}

uint32_t sio_crc32(sio_bytes bytes) { return (uint32_t)crc32_z(0, bytes.data, bytes.size); }

#endif

sio_bytes sio_decode_zlib(const sio_reader *in) {
    return inflate_whole(in, false, SIO_UNKNOWN_SIZE);
}

sio_bytes sio_decode_deflate(const sio_reader *in, uint64_t size) {
    return inflate_whole(in, true, size);
}

typedef struct lzma_state {
    lzma_stream stream;
    lzma_options_lzma options;
} lzma_state;

// The dictionary need be no larger than the output, so the size that the file claims for it is
// never allocated. The price is a fresh start whenever the output grows.
static outcome lzma_step(job *work) {
    lzma_state *state = work->state;
    lzma_options_lzma options = state->options;
    options.dict_size =
        (uint32_t)SIO_MAX(SIO_MIN(options.dict_size, work->capacity), LZMA_DICT_SIZE_MIN);
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA1, &options}, {LZMA_VLI_UNKNOWN, NULL}};
    lzma_stream *stream = &state->stream;
    lzma_ret status = lzma_raw_decoder(stream, filters);
    stream->next_in = work->input.data;
    stream->avail_in = work->input.size;
    stream->next_out = work->output;
    stream->avail_out = work->capacity;
    while (status == LZMA_OK && stream->avail_out > 0) status = lzma_code(stream, LZMA_RUN);
    work->size = work->capacity - stream->avail_out;

    if (status == LZMA_MEM_ERROR) return NO_MEMORY;
    // A stream of known size has no end marker, so whatever follows that size means nothing.
    if (status == LZMA_STREAM_END || work->size == work->claimed_size) return FINISHED;
    if (status == LZMA_OK) return NEEDS_ROOM;
    return status == LZMA_BUF_ERROR ? CUT_SHORT : DAMAGED;
}

static void lzma_release(void *state) { lzma_end(&((lzma_state *)state)->stream); }

sio_bytes sio_decode_lzma_prefix(const sio_reader *in, sio_bytes properties, uint64_t size,
                                 bool *is_whole) {
    if (properties.size != SIO_LZMA_PROPERTIES_SIZE) {
        sio_corrupt(in, "the file is damaged: its LZMA properties are not 5 bytes long");
    }
    // liblzma checks the ranges of these.
    lzma_state state = {.stream = LZMA_STREAM_INIT};
    state.options.lc = properties.data[0] % 9U;
    state.options.lp = properties.data[0] / 9U % 5U;
    state.options.pb = properties.data[0] / 45U;
    state.options.dict_size = sio_load_u32(properties.data + 1);
    return finish(in, job_for(in, size, lzma_step, &state), lzma_release, "LZMA", is_whole);
}

sio_bytes sio_decode_lzma(const sio_reader *in, sio_bytes properties, uint64_t size) {
    return sio_decode_lzma_prefix(in, properties, size, NULL);
}
