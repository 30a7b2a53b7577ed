// What the steps of a parse share.
#include "bdae/document.h"

void bdae_remember(bdae_document *doc, sio_lookup *lookup, sio_bytes key, void *item) {
    if (!key.size) return;
    void **slot = sio_lookup_slot(doc->ctx, lookup, key);
    if (!*slot) *slot = item;
}

void bdae_read_inferred(bdae_document *doc, sio_task *task, void *argument, const char *what) {
    if (!doc->layout->has_inferred_records) {
        task(doc->ctx, argument);
    } else if (!sio_tolerate(doc->ctx, task, argument)) {
        sio_warn(doc->ctx, "skipped %s that could not be read: %s", what, doc->ctx->error.message);
    }
}
