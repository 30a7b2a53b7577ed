#include "oac/tile.h"
#include "../targets.h"
#include "../touch.h"

// The first byte picks the extension, since some tile files are told by nothing else.
static void run_tile(sio_context *ctx, void *file) {
    static const char *const extensions[] = {"", "phy", "msk", "shw"};
    sio_bytes input = sio_file_range(ctx, file, 0, ((sio_file *)file)->size, "the file");
    if (input.size == 0) return;
    const char *extension = extensions[input.data[0] % SIO_COUNT_OF(extensions)];
    sio_bytes content = {input.data + 1, input.size - 1};
    touch_value(sio_parse_tile(ctx, content, sio_text(extension)));
}

FUZZ_REGISTER(tile, run_tile)
