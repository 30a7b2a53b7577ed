// Roads and rivers: from a few nodes to the cross-sections of a smooth band.
#include <math.h>

#include "level/surfaces.h"

enum { VALUE_COUNT = sizeof(sio_path_node) / sizeof(double) };
enum { DEPTH = offsetof(sio_path_node, depth) / sizeof(double) };

// The cubic from one node to the next, for all the values of a node.
typedef struct span {
    double start[VALUE_COUNT], end[VALUE_COUNT];
    double start_slope[VALUE_COUNT], end_slope[VALUE_COUNT];
} span;

typedef struct sections {
    float (*left)[3], (*right)[3], (*up)[3];
    float *depth, *distance;
    uint32_t *path;
    size_t count;
} sections;

// What a section needs to know of the one before it on its path.
typedef struct walk {
    uint32_t path;
    bool has_begun;
    double centre[3], across[3], distance;
} walk;

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

// Leaves `unit` alone if the vectors are parallel.
static void unit_cross(const double a[3], const double b[3], double unit[3]) {
    const double cross[3] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                             a[0] * b[1] - a[1] * b[0]};
    double length = sqrt(dot(cross, cross));
    for (size_t axis = 0; length > 1e-9 && axis < 3; axis++) unit[axis] = cross[axis] / length;
}

static double angle_between(const double a[3], const double b[3], bool from_above) {
    const double first[3] = {a[0], a[1], from_above ? 0 : a[2]};
    const double second[3] = {b[0], b[1], from_above ? 0 : b[2]};
    double cosine = dot(first, second) / sqrt(dot(first, first) * dot(second, second));
    return cosine < 1 ? acos(SIO_MAX(cosine, -1)) : 0;
}

// The first and the last node stand in for their missing neighbours.
static span span_after(const sio_path_node *nodes, size_t index, size_t count) {
    span result;
    double before[VALUE_COUNT], after[VALUE_COUNT];
    memcpy(before, &nodes[index - (index > 0)], sizeof before);
    memcpy(result.start, &nodes[index], sizeof result.start);
    memcpy(result.end, &nodes[index + 1], sizeof result.end);
    memcpy(after, &nodes[SIO_MIN(index + 2, count - 1)], sizeof after);
    for (size_t k = 0; k < VALUE_COUNT; k++) {
        result.start_slope[k] = (result.end[k] - before[k]) / 2;
        result.end_slope[k] = (after[k] - result.start[k]) / 2;
    }
    return result;
}

static uint32_t piece_count(const span *curve, double break_angle, const sio_tracing *tracing) {
    const double shortest_piece = 0.5;
    double chord[3];
    for (size_t axis = 0; axis < 3; axis++) chord[axis] = curve->end[axis] - curve->start[axis];
    double length = sqrt(dot(chord, chord));
    // What has no depth is paint, which takes its rise and fall from the ground.
    bool is_paint = curve->start[DEPTH] == 0 && curve->end[DEPTH] == 0;
    double turn = angle_between(curve->start_slope, chord, is_paint) +
                  angle_between(chord, curve->end_slope, is_paint);
    double for_turn = fmin(turn / break_angle, length / shortest_piece);
    double wanted = ceil(fmax(for_turn, length / tracing->longest_piece));
    return (uint32_t)fmax(fmin(wanted, tracing->most_pieces), 1);
}

static sio_path_node evaluate(const span *curve, double t, double forward[3]) {
    double values[VALUE_COUNT];
    for (size_t k = 0; k < VALUE_COUNT; k++) {
        double rise = curve->end[k] - curve->start[k], slope = curve->start_slope[k];
        double cubic = slope + curve->end_slope[k] - 2 * rise, square = rise - slope - cubic;
        values[k] = curve->start[k] + t * (slope + t * (square + t * cubic));
        if (k < 3) forward[k] = slope + t * (2 * square + 3 * t * cubic);
    }
    sio_path_node node;
    memcpy(&node, values, sizeof node);
    return node;
}

// The inner edge of a tight bend would run backwards and fold the band over, so it waits.
static void keep_from_folding(float (*edge)[3], size_t at, const double step[3]) {
    double moved[3];
    for (size_t axis = 0; axis < 3; axis++) moved[axis] = edge[at][axis] - edge[at - 1][axis];
    if (dot(moved, step) < 0) memcpy(edge[at], edge[at - 1], sizeof edge[at]);
}

static void add_section(sections *out, walk *along, const span *curve, double t) {
    double forward[3], step[3], up[3] = {0, 0, 1};
    sio_path_node node = evaluate(curve, t, forward);
    // A path whose first node is there twice starts without a direction.
    if (dot(forward, forward) == 0) memcpy(forward, curve->end_slope, sizeof forward);
    unit_cross(forward, node.normal, along->across);
    unit_cross(along->across, forward, up);

    size_t at = out->count++;
    for (size_t axis = 0; axis < 3; axis++) {
        double half = along->across[axis] * fabs(node.width) / 2;
        out->left[at][axis] = (float)(node.position[axis] - half);
        out->right[at][axis] = (float)(node.position[axis] + half);
        out->up[at][axis] = (float)up[axis];
        step[axis] = node.position[axis] - along->centre[axis];
        along->centre[axis] = node.position[axis];
    }
    if (along->has_begun) {
        along->distance += sqrt(dot(step, step));
        keep_from_folding(out->left, at, step);
        keep_from_folding(out->right, at, step);
    }
    along->has_begun = true;
    out->depth[at] = (float)node.depth;
    out->distance[at] = (float)along->distance;
    out->path[at] = along->path;
}

// Returns the number of sections, and stores them if there is an `out`.
static size_t trace(sio_context *ctx, const sio_tracing *tracing, sections *out) {
    size_t total = 0;
    const sio_path_node *nodes = tracing->nodes;
    for (uint32_t index = 0; index < tracing->path_count; index++) {
        size_t node_count = tracing->node_counts[index];
        walk along = {.path = index, .across = {1, 0, 0}};
        for (size_t node = 0; node + 1 < node_count; node++) {
            span curve = span_after(nodes, node, node_count);
            uint32_t pieces = piece_count(&curve, tracing->break_angles[index], tracing);
            total += (size_t)pieces + (node == 0);
            sio_check_limit(ctx, SIO_LIMIT_GENERATED_TRIANGLES, 2 * (uint64_t)total,
                            "the geometry of the roads");
            for (size_t piece = node > 0; out && piece <= pieces; piece++) {
                add_section(out, &along, &curve, (double)piece / pieces);
            }
        }
        nodes += node_count;
    }
    return total;
}

void sio_trace_paths(sio_context *ctx, const sio_tracing *tracing, sio_value *result) {
    size_t count = trace(ctx, tracing, NULL);
    sections out = {0};
    out.left = sio_put_rows(ctx, result, "left", SIO_F32, 3, count);
    out.right = sio_put_rows(ctx, result, "right", SIO_F32, 3, count);
    out.up = sio_put_rows(ctx, result, "up", SIO_F32, 3, count);
    out.depth = sio_put_rows(ctx, result, "depth", SIO_F32, 1, count);
    out.distance = sio_put_rows(ctx, result, "distance", SIO_F32, 1, count);
    out.path = sio_put_rows(ctx, result, "path", SIO_U32, 1, count);
    trace(ctx, tracing, &out);
}
