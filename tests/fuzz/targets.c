#include "targets.h"

#include "load.h"
#include "touch.h"

static const fuzz_target *targets;

void fuzz_register(fuzz_target *target) {
    target->next = targets;
    targets = target;
}

void fuzz_model(sio_context *ctx, void *file) { touch_scene(sio_load(ctx, file)); }

fuzz_outcome fuzz_run(const char *target, sio_bytes input, size_t failing_allocation) {
    // Low, so that no run is slow and the limits themselves are reached.
    static const uint64_t limits[SIO_LIMIT_COUNT] = {
        [SIO_LIMIT_DECOMPRESSED_BYTES] = 1 << 20,
        [SIO_LIMIT_MEMORY_BYTES] = 16 << 20,
        [SIO_LIMIT_DEPTH] = 100,
        [SIO_LIMIT_ARCHIVE_MEMBERS] = 100,
        [SIO_LIMIT_ELEMENTS] = 10000,
        [SIO_LIMIT_GENERATED_TRIANGLES] = 20000,
        [SIO_LIMIT_EXPANDED_ITEMS] = 1000000,
    };
    const fuzz_target *found = targets;
    while (found && strcmp(found->name, target) != 0) found = found->next;
    REQUIRE(found);

    sio_context ctx;
    sio_context_init(&ctx, limits);
    ctx.failing_allocation = failing_allocation;
    sio_file file = {.size = input.size, .memory = input.data};
    bool succeeded = sio_attempt(&ctx, found->task, &file);
    REQUIRE(succeeded || (ctx.error.status != SIO_OK && ctx.error.message[0]));
    fuzz_outcome outcome = {succeeded ? SIO_OK : ctx.error.status, ctx.allocation_count};
    sio_context_free(&ctx);
    return outcome;
}
