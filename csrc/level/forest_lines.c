// .forest4.json: a JSON object on each line, for each of up to a million items.
// Keys match in any case, and "//" starts a comment.
#include "core/arena.h"
#include "core/decimal.h"
#include "core/lookup.h"
#include "level/level.h"
#include "level/lines.h"

// A larger number is taken for damage. Below it, a float has room for any product of two.
static const double farthest = 1e9;

typedef struct item {
    float position[3], axes[9], scale;
    sio_bytes type;
} item;

typedef struct forest {
    sio_context *ctx;
    sio_value *names;
    sio_lookup indices; // of the names
    uint32_t name_count;
    sio_bytes last_name; // a file seldom has more than one type
    uint32_t last_index;

    float (*matrices)[4][4];
    uint32_t *types;
    size_t count, capacity;
} forest;

static bool read_number(sio_line *in, float *number) {
    double value = 0;
    sio_line_peek(in);
    const uint8_t *after = sio_scan_decimal(in->at, in->end, &value);
    if (after == in->at) return sio_line_refuse(in, "a number");
    if (fabs(value) >= farthest) return sio_line_refuse(in, "a number below a billion");
    in->at = after;
    *number = (float)value;
    return true;
}

// A list, or text as in TorqueScript. A single number may also stand alone.
static bool read_numbers(sio_line *in, float *numbers, size_t count) {
    uint8_t closer = sio_line_accept(in, '[') ? ']' : sio_line_accept(in, '"') ? '"' : 0;
    if (!closer && count > 1) return sio_line_refuse(in, "a list of numbers");
    for (size_t i = 0; i < count; i++) {
        bool is_quoted = closer == ']' && sio_line_accept(in, '"');
        if (!read_number(in, &numbers[i])) return false;
        if (is_quoted) sio_line_accept(in, '"');
    }
    return !closer || sio_line_accept(in, closer) || sio_line_refuse(in, "the end of the numbers");
}

static bool skip_value(sio_line *in) {
    size_t depth = 0;
    do {
        sio_bytes text;
        uint8_t first = sio_line_peek(in);
        if (first == '"') {
            if (!sio_line_string(in, &text)) return false;
        } else if (first == '[' || first == '{') {
            depth++;
            in->at++;
        } else if (first == 0 || first == ']' || first == '}') {
            if (first == 0 || depth == 0) return sio_line_refuse(in, "a value");
            depth--;
            in->at++;
        } else {
            while (in->at < in->end && *in->at > ' ' && !strchr(",\"[]{}", *in->at)) in->at++;
        }
    } while (depth > 0);
    return true;
}

// The exact comparison is several times as fast, and nearly always enough.
static inline bool is_key(sio_bytes key, const char *word) {
    return key.size == strlen(word) &&
           (memcmp(key.data, word, key.size) == 0 || sio_equal_folded(key, word));
}

static bool read_member(sio_line *in, item *into) {
    sio_bytes key = {0};
    if (sio_line_peek(in) == 0) return sio_line_refuse(in, "'}'");
    if (!sio_line_string(in, &key)) return false;
    if (!sio_line_accept(in, ':')) return sio_line_refuse(in, "':'");
    if (is_key(key, "pos")) return read_numbers(in, into->position, 3);
    if (is_key(key, "rotationMatrix")) return read_numbers(in, into->axes, 9);
    if (is_key(key, "scale")) return read_numbers(in, &into->scale, 1);
    if (is_key(key, "type")) return sio_line_string(in, &into->type);
    return skip_value(in);
}

static bool read_item(sio_line *in, item *into) {
    *into = (item){.axes = {1, 0, 0, 0, 1, 0, 0, 0, 1}, .scale = 1};
    if (!sio_line_accept(in, '{')) return sio_line_refuse(in, "'{'");
    while (!sio_line_accept(in, '}')) {
        if (!read_member(in, into)) return false;
    }
    return into->type.size > 0 || sio_line_refuse(in, "a \"type\"");
}

static uint32_t index_of_type(forest *items, sio_bytes name) {
    if (sio_equal(name, items->last_name)) return items->last_index;
    uint32_t **index = (uint32_t **)sio_lookup_slot(items->ctx, &items->indices, name);
    if (!*index) {
        *index = SIO_NEW(items->ctx, uint32_t);
        **index = items->name_count++;
        sio_put_text(items->ctx, items->names, NULL, name);
    }
    items->last_name = name;
    return items->last_index = **index;
}

static void make_room(forest *items, size_t capacity) {
    items->matrices = (void *)sio_resize_buffer(items->ctx, (uint8_t *)items->matrices,
                                                sio_product(capacity, sizeof *items->matrices));
    items->types = (void *)sio_resize_buffer(items->ctx, (uint8_t *)items->types,
                                             sio_product(capacity, sizeof *items->types));
    items->capacity = capacity;
}

static void add_item(forest *items, const item *added) {
    if (items->count == items->capacity) make_room(items, 2 * items->capacity);
    float (*matrix)[4] = items->matrices[items->count];
    for (size_t row = 0; row < 3; row++) {
        for (size_t axis = 0; axis < 3; axis++) {
            matrix[row][axis] = added->axes[3 * axis + row] * added->scale;
        }
        matrix[row][3] = added->position[row];
        matrix[3][row] = 0;
    }
    matrix[3][3] = 1;
    items->types[items->count++] = index_of_type(items, added->type);
}

static bool read_line(sio_line *in, forest *items) {
    while (sio_line_peek(in) != 0 && *in->at != '/') {
        if (sio_line_accept(in, '[') || sio_line_accept(in, ']')) continue; // around all items
        item next;
        if (!read_item(in, &next)) return false;
        add_item(items, &next);
    }
    return true;
}

void sio_parse_forest_lines(sio_context *ctx, sio_bytes file, sio_value *result) {
    enum { SHORT_LINE = 128 };
    forest items = {.ctx = ctx, .names = sio_put_list(ctx, result, "types")};
    make_room(&items, file.size / SHORT_LINE + 1);
    for (unsigned long long number = 1; file.size > 0; number++) {
        sio_line in = sio_take_line(&file);
        size_t count_before = items.count;
        if (!read_line(&in, &items)) {
            sio_warn(ctx, "line %llu: expected %s; %s line is skipped", number, in.expected,
                     items.count > count_before ? "the rest of the" : "the");
        }
    }
    sio_put_array(ctx, result, "type", sio_view(items.types, SIO_U32, 1, items.count));
    sio_put_array(ctx, result, "matrices", sio_view(items.matrices, SIO_F32, 16, items.count));
}
