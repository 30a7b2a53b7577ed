// Errors and warnings, each with its line.
#include "dae/tree.h"

// An exporter that makes a mistake makes it everywhere, and would drown all other warnings.
enum { GIVEN_OF_A_KIND = 3, CAUSE_SIZE = SIO_MESSAGE_SIZE - 60 };

typedef struct dae_complaint {
    size_t count;
    sio_bytes last_given;
} dae_complaint;

void dae_fail(dae_tree *tree, uint32_t line, const char *format, ...) {
    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    sio_fail(tree->ctx, SIO_CORRUPT, "line %lu: %s", (unsigned long)line, cause);
}

void dae_warn(dae_tree *tree, uint32_t line, const char *format, ...) {
    sio_context *ctx = tree->ctx;
    void **slot = sio_lookup_slot(ctx, &tree->complaints_by_format, sio_text(format));
    if (!*slot) {
        *slot = SIO_NEW(ctx, dae_complaint);
        SIO_APPEND(ctx, tree->complaints, *slot);
    }
    dae_complaint *complaint = *slot;
    if (++complaint->count > GIVEN_OF_A_KIND) return;

    char cause[CAUSE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    sio_warn(ctx, "line %lu: %s", (unsigned long)line, cause);
    complaint->last_given = sio_copy(ctx, sio_text(cause));
}

void dae_sum_up_warnings(dae_tree *tree) {
    for (size_t i = 0; i < tree->complaints.count; i++) {
        const dae_complaint *complaint = tree->complaints.at[i];
        if (complaint->count <= GIVEN_OF_A_KIND) continue;
        sio_warn(tree->ctx, "and %zu more like: %.*s", complaint->count - GIVEN_OF_A_KIND,
                 (int)complaint->last_given.size, (const char *)complaint->last_given.data);
    }
}

static uint32_t line_of(sio_bytes word, sio_bytes text, uint32_t last_line) {
    for (size_t i = text.size; i > 0 && text.data + i > word.data; i--) {
        last_line -= text.data[i - 1] == '\n' && last_line > 1;
    }
    return last_line;
}

void dae_report(dae_tree *tree, const dae_element *element, const dae_oddities *odd, sio_bytes text,
                uint32_t last_line) {
    if (odd->unreadable.size) {
        dae_fail(tree, line_of(odd->unreadable, text, last_line),
                 "<%.40s> holds '%.*s' where a number belongs; numbers are parted by spaces",
                 element->tag, SIO_QUOTE(odd->unreadable));
    }
    if (odd->comma.size) {
        dae_warn(tree, line_of(odd->comma, text, last_line),
                 "read the comma in '%.*s' as a decimal point, which the game does not",
                 SIO_QUOTE(odd->comma));
    }
    if (odd->not_finite.size) {
        dae_warn(tree, line_of(odd->not_finite, text, last_line),
                 "<%.40s> holds '%.*s', which is not a finite number; using 0", element->tag,
                 SIO_QUOTE(odd->not_finite));
    }
}
