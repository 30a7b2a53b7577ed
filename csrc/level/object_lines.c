// items.level.json and .prefab.json: a JSON object on each line.
//
// This reads what the game writes. What people add to that, such as comments, bare keys and
// backslashes, is left to the parser that all side files share.
#include "core/decimal.h"
#include "level/level.h"
#include "level/lines.h"

enum { DEEPEST = 16, WIDEST_NODE = 16 };

static bool read_text(sio_line *in, sio_bytes *text) {
    return sio_line_string(in, text) && !memchr(text->data, '\\', text->size);
}

// Commas are optional, so without this "1.2.3" would pass for two numbers.
static bool ends_value(const sio_line *in, const uint8_t *at) {
    return at == in->end || *at <= ' ' || strchr(",]}", *at);
}

static bool read_word(sio_line *in, const char *word) {
    bool is_there = sio_starts_with((sio_bytes){in->at, (size_t)(in->end - in->at)}, word) &&
                    ends_value(in, in->at + strlen(word));
    if (is_there) in->at += strlen(word);
    return is_there;
}

static bool read_number(sio_line *in, double *number) {
    const uint8_t *start = in->at;
    in->at = sio_scan_decimal(start, in->end, number);
    return in->at != start && ends_value(in, in->at);
}

static sio_value *read_scalar(sio_context *ctx, sio_line *in, sio_value *parent) {
    const uint8_t *start = in->at;
    double number = 0;
    if (read_word(in, "true")) return sio_put_bool(ctx, parent, NULL, true);
    if (read_word(in, "false")) return sio_put_bool(ctx, parent, NULL, false);
    if (read_word(in, "null")) return sio_put_none(ctx, parent, NULL);
    if (!read_number(in, &number)) return NULL;
    bool is_whole = fabs(number) < 1e15;
    for (; is_whole && start < in->at; start++) is_whole = sio_is_digit(*start) || *start == '-';
    return is_whole ? sio_put_int(ctx, parent, NULL, (int64_t)number)
                    : sio_put_float(ctx, parent, NULL, number);
}

// The width of a list of numbers, or 0 if it is something else.
static uint32_t read_row(sio_line *in, double row[WIDEST_NODE]) {
    uint32_t width = 0;
    if (!sio_line_accept(in, '[')) return 0;
    while (!sio_line_accept(in, ']')) {
        if (width == WIDEST_NODE || !read_number(in, &row[width++])) return 0;
    }
    return width;
}

// The nodes of roads are most of a level's numbers, so they become one array if they are regular.
static sio_value *read_nodes(sio_context *ctx, sio_line *in, sio_value *parent) {
    if (!sio_line_accept(in, '[')) return NULL;
    size_t most = 0;
    for (const uint8_t *at = in->at; at < in->end; at++) most += *at == '[';
    double row[WIDEST_NODE];
    uint32_t width = read_row(in, row);
    if (width < 2) return NULL;
    // Brackets in strings were counted too, but each further number takes two characters.
    most = SIO_MIN(most, 1 + (size_t)(in->end - in->at) / (2 * (size_t)width));

    sio_array nodes;
    double *numbers = sio_new_array(ctx, &nodes, SIO_F64, width, most);
    for (nodes.count = 1;; nodes.count++) {
        memcpy(numbers + (nodes.count - 1) * width, row, width * sizeof *row);
        if (sio_line_accept(in, ']')) return sio_put_array(ctx, parent, NULL, nodes);
        if (read_row(in, row) != width) return NULL;
    }
}

static sio_value *read_value(sio_context *ctx, sio_line *in, sio_value *parent, int depth);

static bool read_members(sio_context *ctx, sio_line *in, sio_value *map, int depth) {
    bool may_have_nodes = depth == 1;
    while (!sio_line_accept(in, '}')) {
        sio_bytes key = {0};
        if (!read_text(in, &key) || !sio_line_accept(in, ':')) return false;
        sio_value *member = NULL;
        if (may_have_nodes && sio_equal(key, sio_text("nodes"))) {
            sio_line ahead = *in;
            member = read_nodes(ctx, &ahead, map);
            if (member) *in = ahead;
            may_have_nodes = false; // each try looks through the rest of the line
        }
        if (!member) member = read_value(ctx, in, map, depth);
        if (!member) return false;
        member->key = key;
    }
    return true;
}

// Adds the value to `parent`. Null if the line is not plain JSON.
static sio_value *read_value(sio_context *ctx, sio_line *in, sio_value *parent, int depth) {
    sio_bytes text = {0};
    if (depth == DEEPEST) return NULL;
    if (sio_line_accept(in, '{')) {
        sio_value *map = sio_put_map(ctx, parent, NULL);
        return read_members(ctx, in, map, depth + 1) ? map : NULL;
    }
    if (sio_line_accept(in, '[')) {
        sio_value *list = sio_put_list(ctx, parent, NULL);
        while (!sio_line_accept(in, ']')) {
            if (!read_value(ctx, in, list, depth + 1)) return NULL;
        }
        return list;
    }
    if (sio_line_peek(in) != '"') return read_scalar(ctx, in, parent);
    return read_text(in, &text) ? sio_put_text(ctx, parent, NULL, text) : NULL;
}

void sio_parse_object_lines(sio_context *ctx, sio_bytes file, sio_value *result) {
    sio_value *objects = sio_put_list(ctx, result, "objects");
    sio_value *numbers = sio_put_list(ctx, result, "lines");
    for (int64_t number = 1; file.size > 0; number++) {
        sio_line in = sio_take_line(&file);
        if (sio_line_peek(&in) == 0) continue;
        const sio_bytes text = {in.at, (size_t)(in.end - in.at)};
        sio_value holder = {0};
        const sio_value *object = *in.at == '{' ? read_value(ctx, &in, &holder, 0) : NULL;
        if (object && sio_line_peek(&in) == 0) {
            sio_put_map(ctx, objects, NULL)->as = object->as;
        } else {
            sio_put_text(ctx, objects, NULL, text);
        }
        sio_put_int(ctx, numbers, NULL, number);
    }
}
