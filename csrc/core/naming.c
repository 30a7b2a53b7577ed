#include "core/naming.h"

#include "core/arena.h"
#include "core/decimal.h"

static bool begins(sio_bytes name, const char *word) {
    return sio_equal_folded((sio_bytes){name.data, SIO_MIN(name.size, strlen(word))}, word);
}

static bool ends(sio_bytes name, const char *word) {
    size_t size = strlen(word);
    return name.size >= size &&
           sio_equal_folded((sio_bytes){name.data + name.size - size, size}, word);
}

static bool is_minus(uint8_t letter) { return letter == '-' || letter == '_'; }

static sio_bytes trim_end(sio_bytes name) {
    while (name.size && name.data[name.size - 1] == ' ') name.size--;
    return name;
}

static sio_bytes join(sio_context *ctx, sio_bytes start, sio_bytes end) {
    uint8_t *joined = sio_allocate(ctx, (uint64_t)start.size + end.size, 1);
    if (start.size) memcpy(joined, start.data, start.size);
    if (end.size) memcpy(joined + start.size, end.data, end.size);
    return (sio_bytes){joined, start.size + end.size};
}

sio_bytes sio_name_or_id(sio_bytes name, sio_bytes id) {
    if (name.size) return name;
    return id.size ? id : sio_text("null");
}

bool sio_opens_lods(sio_bytes root, sio_bytes child) {
    return begins(root, "base") && begins(child, "start");
}

bool sio_is_bounds(sio_bytes name) { return sio_equal_folded(name, "bounds"); }

bool sio_is_left_out(sio_bytes name, bool is_root) {
    return sio_is_bounds(name) || (is_root && begins(name, "sequence"));
}

bool sio_defers_to_parent(sio_bytes name) {
    return sio_equal(name, sio_text("null")) || ends(name, "pivot");
}

// Takes the number that ends `*name` off it. False, changing nothing, if there is none.
static bool take_size(sio_bytes *name, int32_t *size) {
    size_t end = trim_end(*name).size, start = end;
    while (start && sio_is_digit(name->data[start - 1])) start--;
    if (start == end) return false;

    int64_t number = 0;
    for (size_t i = start; i < end; i++) {
        number = SIO_MIN(number * 10 + (name->data[i] - '0'), INT32_MAX);
    }
    bool is_negative = start && is_minus(name->data[start - 1]);
    *size = (int32_t)(is_negative ? -number : number);
    *name = trim_end((sio_bytes){name->data, start - is_negative});
    return true;
}

static sio_billboard billboard_of(sio_bytes name) {
    if (begins(name, "bbz_") || begins(name, "bbz::")) return SIO_BILLBOARD_Z;
    return begins(name, "bb_") || begins(name, "bb::") ? SIO_BILLBOARD : SIO_NO_BILLBOARD;
}

sio_mesh_name sio_read_mesh_name(sio_bytes name, bool has_lods) {
    sio_mesh_name read = {name, SIO_DEFAULT_SIZE, billboard_of(name)};
    if (has_lods) take_size(&read.object, &read.size);
    bool is_collision = begins(read.object, "collision") || begins(read.object, "loscol");
    if (is_collision && read.size > 0) read.size = -read.size;
    return read;
}

sio_bytes sio_write_mesh_name(sio_context *ctx, sio_bytes object, int32_t size,
                              const char *separator) {
    uint8_t last = object.size ? object.data[object.size - 1] : 0;
    bool runs_on = size >= 0 && (sio_is_digit(last) || is_minus(last));
    return join(ctx, object, sio_format(ctx, "%s%ld", runs_on ? separator : "", (long)size));
}

sio_marker sio_read_marker(sio_bytes name, int32_t *size) {
    sio_bytes stem = name;
    if (!take_size(&stem, size)) return SIO_NO_MARKER;
    if (sio_equal(stem, sio_text("nulldetail"))) return SIO_EMPTY_DETAIL;
    return billboard_of(name) ? SIO_IMPOSTER : SIO_NO_MARKER;
}

sio_bytes sio_write_marker(sio_context *ctx, sio_marker marker, int32_t size) {
    const char *stem = marker == SIO_IMPOSTER ? "bb__autobillboard" : "nulldetail";
    return sio_format(ctx, "%s%ld", stem, (long)size);
}

sio_bytes sio_detail_name(sio_context *ctx, sio_marker marker, sio_bytes object, int32_t size) {
    const char *stem = marker == SIO_IMPOSTER ? "bbDetail" : "detail";
    if (marker == SIO_NO_MARKER && size < 0) {
        if (begins(object, "col")) stem = "Collision";
        if (begins(object, "loscol")) stem = "LOS";
    }
    return sio_format(ctx, "%s%ld", stem, (long)size);
}

int sio_compare_objects(sio_bytes a, sio_bytes b) {
    size_t common = SIO_MIN(a.size, b.size);
    int order = common ? memcmp(b.data, a.data, common) : 0;
    return order ? order : (b.size > a.size) - (b.size < a.size);
}

typedef struct known_name {
    sio_bytes spelling;
    uint32_t repeats; // so that n namesakes take n steps, not n squared
} known_name;

static known_name *enter(sio_context *ctx, sio_names *names, sio_bytes name, bool *is_new) {
    uint8_t *folded = sio_allocate(ctx, name.size, 1);
    for (size_t i = 0; i < name.size; i++) {
        uint8_t letter = name.data[i];
        folded[i] = letter >= 'A' && letter <= 'Z' ? (uint8_t)(letter + 'a' - 'A') : letter;
    }
    void **slot = sio_lookup_slot(ctx, &names->by_folded, (sio_bytes){folded, name.size});
    *is_new = !*slot;
    if (*is_new) {
        known_name *known = *slot = SIO_NEW(ctx, known_name);
        known->spelling = name;
    }
    return *slot;
}

sio_bytes sio_share_name(sio_context *ctx, sio_names *names, sio_bytes name) {
    bool is_new = false;
    return enter(ctx, names, name, &is_new)->spelling;
}

sio_bytes sio_unique_name(sio_context *ctx, sio_names *names, sio_bytes name) {
    bool is_new = false;
    known_name *original = enter(ctx, names, name, &is_new), *known = original;
    while (!is_new) {
        // The count in hexadecimal, lowest digit first, with A for 0.
        uint8_t letters[2 * sizeof original->repeats];
        sio_bytes suffix = {letters, 0};
        for (uint32_t count = ++original->repeats; count; count >>= 4) {
            letters[suffix.size++] = (uint8_t)('A' + (count & 15));
        }
        known = enter(ctx, names, join(ctx, name, suffix), &is_new);
    }
    return known->spelling;
}
