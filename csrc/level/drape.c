// Lays roads and decals on the ground, by cutting each band into rows, squares and their halves.
#include <math.h>

#include "core/arena.h"
#include "level/surfaces.h"

// A convex band cut to half a square has at most 9 corners. A twisted one may lose some.
enum { MOST_CORNERS = 12, RECENT_COUNT = 1 << 10, FIRST_CAPACITY = 256 };

typedef struct point {
    double x, y;
} point;

typedef struct polygon {
    size_t count;
    point corners[MOST_CORNERS];
} polygon;

// The points where a x + b y + c is 0.
typedef struct line {
    double a, b, c;
} line;

typedef struct vertex {
    float position[3], uv[2], normal[3];
} vertex;

typedef struct draping {
    sio_context *ctx;
    const sio_grid *grid;
    const sio_band *band;
    line behind, ahead; // through the band's ends, as distances that are positive inside

    vertex *vertices;
    uint32_t (*triangles)[3];
    size_t vertex_count, vertex_capacity, triangle_count, triangle_capacity;
    uint32_t recent[RECENT_COUNT]; // vertices, counted from 1, by a hash of their place
    size_t first_shared;           // those before it are too far back to share
    int64_t cut_count;
} draping;

// One square of the ground. Its corners run south-west, south-east, north-west, north-east.
typedef struct square {
    point origin, scale; // to (0, 0) and (1, 1)
    bool rises;
    float heights[4], tilts[4][2];
} square;

static double side_of(line cut, point p) { return cut.a * p.x + cut.b * p.y + cut.c; }

static line line_through(const float from[2], const float to[2]) {
    double a = (double)from[1] - to[1], b = (double)to[0] - from[0];
    double length = fmax(sqrt(a * a + b * b), 1e-9);
    return (line){a / length, b / length, -(a * from[0] + b * from[1]) / length};
}

static void append(polygon *to, point corner) {
    if (to->count < MOST_CORNERS) to->corners[to->count++] = corner;
}

static void split(const polygon *whole, line cut, polygon *negative, polygon *positive) {
    negative->count = positive->count = 0;
    if (whole->count == 0) return;
    point from = whole->corners[whole->count - 1];
    double from_side = side_of(cut, from);
    for (size_t i = 0; i < whole->count; i++) {
        point to = whole->corners[i];
        double to_side = side_of(cut, to);
        if (from_side * to_side < 0) {
            double t = from_side / (from_side - to_side);
            point crossing = {from.x + t * (to.x - from.x), from.y + t * (to.y - from.y)};
            append(negative, crossing);
            append(positive, crossing);
        }
        if (to_side <= 0) append(negative, to);
        if (to_side >= 0) append(positive, to);
        from = to;
        from_side = to_side;
    }
}

static double mix(double from, double to, double t) { return from + t * (to - from); }

// Not a number becomes 0.
static double clamped(double value, double highest) {
    return value > 0 ? SIO_MIN(value, highest) : 0;
}

// Bands that share an edge agree about the UVs along it.
static void map_texture(const draping *work, point p, float uv[2]) {
    const sio_band_edge *start = &work->band->start, *end = &work->band->end;
    double behind = side_of(work->behind, p);
    double t = clamped(behind / (behind + side_of(work->ahead, p)), 1);
    point left = {mix(start->left[0], end->left[0], t), mix(start->left[1], end->left[1], t)};
    double x = mix(start->right[0], end->right[0], t) - left.x;
    double y = mix(start->right[1], end->right[1], t) - left.y;
    double across = clamped(((p.x - left.x) * x + (p.y - left.y) * y) / (x * x + y * y), 1);
    uv[0] = (float)mix(start->left_u, start->right_u, across);
    uv[1] = (float)mix(start->v, end->v, t);
}

static void rest_on(const square *ground, point p, float lift, vertex *made) {
    double x = (p.x - ground->origin.x) * ground->scale.x;
    double y = (p.y - ground->origin.y) * ground->scale.y;
    double last = ground->rises ? SIO_MIN(x, y) : SIO_MAX(x + y - 1, 0);
    const float weights[4] = {(float)(1 - x - y + last), (float)(x - last), (float)(y - last),
                              (float)last};
    float rise = 0, tilt_x = 0, tilt_y = 0;
    for (size_t corner = 0; corner < 4; corner++) {
        rise += weights[corner] * (ground->heights[corner] - ground->heights[0]);
        tilt_x += weights[corner] * ground->tilts[corner][0];
        tilt_y += weights[corner] * ground->tilts[corner][1];
    }
    made->position[2] = ground->heights[0] + rise + lift;
    made->normal[2] = 1 / sqrtf(tilt_x * tilt_x + tilt_y * tilt_y + 1);
    made->normal[0] = tilt_x * made->normal[2];
    made->normal[1] = tilt_y * made->normal[2];
}

// `items`, with room for one more.
static void *grown(sio_context *ctx, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity) return items;
    *capacity = SIO_MAX(2 * count, FIRST_CAPACITY);
    return sio_resize_buffer(ctx, items, sio_product(*capacity, size));
}

static uint32_t vertex_at(draping *work, const square *ground, point p) {
    const float x = (float)p.x, y = (float)p.y;
    uint32_t hash =
        (sio_load_u32((const uint8_t *)&x) * 0x9E3779B1U + sio_load_u32((const uint8_t *)&y)) *
        0x85EBCA6BU;
    uint32_t *recent = &work->recent[(hash >> 16) % RECENT_COUNT];
    if (*recent > work->first_shared) {
        const float *known = work->vertices[*recent - 1].position;
        if (known[0] == x && known[1] == y) return *recent - 1;
    }

    work->vertices = grown(work->ctx, work->vertices, work->vertex_count, &work->vertex_capacity,
                           sizeof(vertex));
    vertex *made = &work->vertices[work->vertex_count++];
    made->position[0] = x;
    made->position[1] = y;
    map_texture(work, p, made->uv);
    rest_on(ground, p, work->band->start.lift, made);
    *recent = (uint32_t)work->vertex_count;
    return *recent - 1;
}

static void add_fan(draping *work, const square *ground, const polygon *piece) {
    if (piece->count < 3) return;
    uint32_t indices[MOST_CORNERS];
    for (size_t i = 0; i < piece->count; i++) {
        indices[i] = vertex_at(work, ground, piece->corners[i]);
    }
    for (size_t i = 2; i < piece->count; i++) {
        const uint32_t triangle[3] = {indices[0], indices[i - 1], indices[i]};
        const float *a = work->vertices[triangle[0]].position;
        const float *b = work->vertices[triangle[1]].position;
        const float *c = work->vertices[triangle[2]].position;
        bool faces_up = (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
        if (!faces_up) continue;
        work->triangles = grown(work->ctx, work->triangles, work->triangle_count,
                                &work->triangle_capacity, sizeof triangle);
        memcpy(work->triangles[work->triangle_count++], triangle, sizeof triangle);
    }
}

static void cover_square(draping *work, const polygon *piece, size_t i, size_t j) {
    const sio_grid *grid = work->grid;
    if (piece->count < 3 || grid->layers[j * grid->columns + i] == SIO_TERRAIN_HOLE) return;
    square ground = {
        .origin = {grid->xs[i], grid->ys[j]},
        .scale = {1 / ((double)grid->xs[i + 1] - grid->xs[i]),
                  1 / ((double)grid->ys[j + 1] - grid->ys[j])},
        .rises = sio_has_rising_cut(i, j),
    };
    for (size_t corner = 0; corner < 4; corner++) {
        size_t column = i + corner % 2, row = j + corner / 2;
        ground.heights[corner] = grid->heights[row * grid->columns + column];
        sio_grid_tilt(grid, column, row, ground.tilts[corner]);
    }
    line cut = {ground.scale.x, ground.rises ? -ground.scale.y : ground.scale.y, 0};
    cut.c = -side_of(cut, ground.origin) - (ground.rises ? 0 : 1);
    polygon halves[2];
    split(piece, cut, &halves[0], &halves[1]);
    add_fan(work, &ground, &halves[0]);
    add_fan(work, &ground, &halves[1]);
}

// Cuts a polygon into the strips between the lines of a grid, along x or along y.
typedef struct slicer {
    const float *stops;
    size_t stop_count, next;
    line cut;
    polygon rests[2]; // they take turns
} slicer;

static void slice_off(slicer *strips, polygon *strip) {
    size_t at = strips->next++;
    strips->cut.c = -strips->stops[at];
    split(&strips->rests[at % 2], strips->cut, strip, &strips->rests[(at + 1) % 2]);
}

static void start_slicing(slicer *strips, const polygon *whole, line direction, const float *stops,
                          size_t stop_count) {
    double lowest = INFINITY;
    for (size_t i = 0; i < whole->count; i++) {
        lowest = SIO_MIN(lowest, side_of(direction, whole->corners[i]));
    }
    // Rounding leaves the stops a little uneven, so this may be one too far.
    double step = ((double)stops[stop_count - 2] - stops[0]) / (double)(stop_count - 2);
    size_t first = (size_t)clamped((lowest - stops[0]) / step, (double)(stop_count - 2));
    first -= first > 0 && stops[first] > lowest;

    strips->stops = stops;
    strips->stop_count = stop_count;
    strips->next = first;
    strips->cut = direction;
    strips->rests[first % 2] = *whole;
    polygon outside;
    slice_off(strips, &outside);
}

static bool next_strip(draping *work, slicer *strips, polygon *strip, size_t *index) {
    if (strips->next == strips->stop_count || strips->rests[strips->next % 2].count < 3) {
        return false;
    }
    // Holes cost time too.
    sio_spend(work->ctx, SIO_LIMIT_GENERATED_TRIANGLES, 1, "the geometry of the roads");
    work->cut_count++;
    *index = strips->next - 1;
    slice_off(strips, strip);
    return true;
}

static void drape_band(draping *work, const sio_band *band) {
    const sio_grid *grid = work->grid;
    const sio_band_edge *start = &band->start, *end = &band->end;
    work->band = band;
    work->behind = line_through(start->left, start->right);
    work->ahead = line_through(end->right, end->left);
    const polygon whole = {4,
                           {{start->left[0], start->left[1]},
                            {start->right[0], start->right[1]},
                            {end->right[0], end->right[1]},
                            {end->left[0], end->left[1]}}};
    slicer rows, squares;
    polygon row, piece;
    size_t i = 0, j = 0;
    start_slicing(&rows, &whole, (line){0, 1, 0}, grid->ys, grid->rows);
    while (next_strip(work, &rows, &row, &j)) {
        start_slicing(&squares, &row, (line){1, 0, 0}, grid->xs, grid->columns);
        while (next_strip(work, &squares, &piece, &i)) cover_square(work, &piece, i, j);
    }
}

static bool is_same_edge(const sio_band_edge *a, const sio_band_edge *b) {
    return a->left[0] == b->left[0] && a->left[1] == b->left[1] && a->v == b->v &&
           a->lift == b->lift;
}

static void put_attribute(const draping *work, sio_value *result, const char *key, size_t offset,
                          uint32_t width) {
    const uint8_t *first = work->vertices ? (const uint8_t *)work->vertices + offset : NULL;
    sio_array attribute = sio_view(first, SIO_F32, width, work->vertex_count);
    attribute.stride = sizeof(vertex);
    sio_put_array(work->ctx, result, key, attribute);
}

void sio_drape(sio_context *ctx, const sio_grid *grid, const sio_band *bands, size_t count,
               sio_value *result) {
    draping work = {.ctx = ctx, .grid = grid};
    for (size_t i = 0, first_of_previous = 0; i < count; i++) {
        // Only neighbours share vertices, since a road may cross itself or lie on another.
        bool continues = i > 0 && is_same_edge(&bands[i - 1].end, &bands[i].start);
        work.first_shared = continues ? first_of_previous : work.vertex_count;
        first_of_previous = work.vertex_count;
        drape_band(&work, &bands[i]);
    }
    put_attribute(&work, result, "positions", offsetof(vertex, position), 3);
    put_attribute(&work, result, "normals", offsetof(vertex, normal), 3);
    put_attribute(&work, result, "uvs", offsetof(vertex, uv), 2);
    sio_put_array(ctx, result, "triangles",
                  sio_view(work.triangles, SIO_U32, 3, work.triangle_count));
    sio_put_int(ctx, result, "cuts", work.cut_count);
}
