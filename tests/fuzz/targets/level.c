#include "../targets.h"
#include "../touch.h"
#include "core/arena.h"
#include "core/zip.h"
#include "level/surfaces.h"

enum { TERRAIN, FOREST, FOREST_LINES, ROAD, OBJECT_LINES, KIND_COUNT };
enum { SIDE = 5 };

static const sio_array *array_named(const sio_value *map, const char *key) {
    const sio_value *field = map->as.children.first;
    while (strcmp(field->literal_key, key) != 0) field = field->next;
    return field->as.array;
}

static void check_mesh(const sio_value *mesh) {
    REQUIRE(sio_all_below(array_named(mesh, "triangles"), array_named(mesh, "positions")->count));
    touch_value(mesh);
}

static sio_band_edge edge_of(const sio_value *sections, size_t row) {
    sio_band_edge edge = {.right_u = 1, .v = (float)row};
    memcpy(edge.left, sio_row(array_named(sections, "left"), row), sizeof edge.left);
    memcpy(edge.right, sio_row(array_named(sections, "right"), row), sizeof edge.right);
    return edge;
}

// The input is the nodes of a road, which is laid on a small terrain with a hole.
static void run_road(sio_context *ctx, sio_bytes input, sio_value *sections) {
    static const float stops[SIDE] = {0, 1, 2, 3, 3.5F}, heights[SIDE * SIDE] = {1, 2, [12] = 3};
    static const uint8_t layers[SIDE * SIDE] = {1, 1, 2, [6] = SIO_TERRAIN_HOLE};
    static const double break_angle = 0.1;
    const sio_grid grid = {SIDE, SIDE, stops, stops, heights, layers};

    uint32_t count = (uint32_t)SIO_MIN(input.size / (8 * sizeof(float)), 50);
    double *numbers = SIO_NEW_ARRAY(ctx, double, 8 * (size_t)count);
    for (size_t i = 0; i < 8 * (size_t)count; i++) numbers[i] = sio_load_f32(input.data + 4 * i);
    const sio_tracing tracing = {(const void *)numbers, &count, &break_angle, 1, 2.0, 4};
    sio_trace_paths(ctx, &tracing, sections);

    size_t band_count = SIO_MAX(array_named(sections, "left")->count, 1) - 1;
    sio_band *bands = SIO_NEW_ARRAY(ctx, sio_band, band_count);
    for (size_t i = 0; i < band_count; i++) {
        bands[i] = (sio_band){edge_of(sections, i), edge_of(sections, i + 1)};
    }
    sio_value road = {0}, ground = {0};
    sio_drape(ctx, &grid, bands, band_count, &road);
    check_mesh(&road);
    sio_build_ground(ctx, &grid, stops, &ground);
    check_mesh(&ground);
}

// The first byte says what the rest is, since a level's files are told by what names them.
static void run_level(sio_context *ctx, void *file) {
    sio_bytes input = sio_file_range(ctx, file, 0, ((sio_file *)file)->size, "the file");
    if (input.size == 0) return;
    sio_bytes content = {input.data + 1, input.size - 1};
    sio_value result = {0};
    switch (input.data[0] % KIND_COUNT) {
    case TERRAIN: sio_parse_terrain(ctx, content, &result); break;
    case FOREST: sio_parse_forest(ctx, content, &result); break;
    case FOREST_LINES: sio_parse_forest_lines(ctx, content, &result); break;
    case OBJECT_LINES: sio_parse_object_lines(ctx, content, &result); break;
    default: run_road(ctx, content, &result);
    }
    touch_value(&result);
}

FUZZ_REGISTER(level, run_level)
