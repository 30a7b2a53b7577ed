#include "plan/steps.h"

static const char renamed[] =
    "names that are repeated, or that the game would misread, are changed";

bool plan_begins(sio_bytes name, const char *word) {
    return sio_equal_folded((sio_bytes){name.data, SIO_MIN(name.size, strlen(word))}, word);
}

static void **claim_on(sio_context *ctx, plan_namer *namer, sio_bytes name) {
    return sio_lookup_slot(ctx, &namer->claimed, sio_share_name(ctx, &namer->names, name));
}

bool plan_is_claimed(sio_context *ctx, plan_namer *namer, sio_bytes name) {
    return *claim_on(ctx, namer, name) != NULL;
}

void plan_claim_name(sio_context *ctx, plan_namer *namer, sio_bytes *name) {
    void **claim = claim_on(ctx, namer, *name);
    if (*claim) {
        SIO_APPEND(ctx, namer->repeats, name);
    } else {
        *claim = name;
    }
}

void plan_rename_repeats(plan_shape *plan, plan_namer *namer) {
    for (size_t i = 0; i < namer->repeats.count; i++) {
        sio_bytes *name = namer->repeats.at[i];
        sio_lose(plan->out, renamed, *name);
        *name = sio_unique_name(plan->ctx, &namer->names, *name);
    }
}

void plan_rename(plan_shape *plan, sio_bytes *name, const char *prefix, const char *suffix) {
    sio_lose(plan->out, renamed, *name);
    size_t before = strlen(prefix), after = strlen(suffix);
    uint8_t *joined = sio_allocate(plan->ctx, (uint64_t)before + name->size + after, 1);
    memcpy(joined, sio_text(prefix).data, before);
    memcpy(joined + before, name->data, name->size);
    memcpy(joined + before + name->size, sio_text(suffix).data, after);
    *name = (sio_bytes){joined, before + name->size + after};
}
