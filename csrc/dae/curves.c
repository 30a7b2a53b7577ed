#include "dae/curves.h"

#include <math.h>

#include "dae/text.h"

dae_property *dae_new_property(dae_tree *tree, dae_property_kind kind, size_t size) {
    dae_property *property =
        dae_borrow(&tree->scratch, 1, sizeof *property + size * sizeof *property->rest);
    *property =
        (dae_property){.kind = kind, .size = size, .rest = (double *)(void *)(property + 1)};
    return property;
}

static bool covers(const dae_source *tangents, const dae_curve *curve) {
    return tangents->count >= curve->count && tangents->stride >= curve->width;
}

// A spline without tangents is played as a line. So is a B-spline, which has none.
static void read_segments(dae_tree *tree, const dae_element *sampler, dae_curve *curve) {
    bool has_tangents = covers(&curve->in_tangents, curve) && covers(&curve->out_tangents, curve);
    sio_bytes words = dae_source_words(tree, dae_input_source(tree, sampler, "INTERPOLATION"));
    curve->segments = dae_borrow(&tree->scratch, curve->count, 1);
    curve->is_stepped = true;
    sio_bytes word = {0};
    for (size_t key = 0; key < curve->count; key++) {
        if (words.size) word = dae_take_word(&words);
        if (sio_equal_folded(word, "STEP")) curve->segments[key] = DAE_STEP;
        curve->is_stepped &= curve->segments[key] == DAE_STEP;
        if (!has_tangents) continue;
        if (sio_equal_folded(word, "BEZIER")) curve->segments[key] = DAE_BEZIER;
        if (sio_equal_folded(word, "HERMITE") || sio_equal_folded(word, "CARDINAL")) {
            curve->segments[key] = DAE_HERMITE;
        }
    }
}

static dae_source read_input(dae_tree *tree, const dae_element *sampler, const char *semantic,
                             size_t usual_stride) {
    return dae_read_source(tree, dae_input_source(tree, sampler, semantic), (uint32_t)usual_stride);
}

dae_curve *dae_read_curve(dae_tree *tree, const dae_element *sampler, dae_property *target,
                          size_t first, size_t width) {
    dae_curve *curve = dae_borrow(&tree->scratch, 1, sizeof *curve);
    *curve = (dae_curve){.target = target, .first = first, .shortest_span = INFINITY};
    curve->times = read_input(tree, sampler, "INPUT", 1);
    curve->values = read_input(tree, sampler, "OUTPUT", width);
    curve->in_tangents = read_input(tree, sampler, "IN_TANGENT", 2 * width);
    curve->out_tangents = read_input(tree, sampler, "OUT_TANGENT", 2 * width);
    curve->width = SIO_MIN(width, curve->values.stride);
    curve->count = SIO_MIN(curve->times.count, curve->values.count);
    curve->is_angle = target->kind == DAE_ROTATE && first + curve->width == target->size;
    if (curve->times.count != curve->values.count) {
        dae_warn(tree, sampler->line, "<sampler> has %zu times, but %zu values", curve->times.count,
                 curve->values.count);
    }
    dae_spend(tree, curve->count);
    for (size_t key = 1; key < curve->count; key++) {
        double span = dae_key_time(curve, key) - dae_key_time(curve, key - 1);
        curve->shortest_span = fmin(curve->shortest_span, span);
        if (span >= 0) continue;
        dae_warn(tree, sampler->line, "skipped a <sampler> whose time runs back at key %zu", key);
        return NULL;
    }
    read_segments(tree, sampler, curve);
    return curve->count ? curve : NULL;
}

size_t dae_key_before(const dae_curve *curve, double time) {
    size_t low = 0, high = curve->count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(dae_key_time(curve, middle) <= time ? &low : &high) = middle;
    }
    return low;
}

typedef struct point {
    double time, value;
} point;

// The Bezier control point beside `key`. `reach` is the way from there to the segment's other key.
static point control_point(const dae_curve *curve, const dae_source *tangents, size_t row,
                           size_t column, point key, double reach, dae_segment segment) {
    const float *numbers = dae_row(tangents, row);
    double sign = reach > 0 ? 1 : -1;
    if (tangents->stride < 2 * curve->width) { // COLLADA 1.4.0 has an offset, and no time
        double offset = numbers[column] / (segment == DAE_HERMITE ? 3.0 : 1.0);
        return (point){key.time + reach / 3, key.value + sign * offset};
    }
    point stored = {numbers[2 * column], numbers[2 * column + 1]};
    if (segment == DAE_BEZIER) return stored;
    return (point){key.time + sign * stored.time / 3, key.value + sign * stored.value / 3};
}

static double bezier(double a, double b, double c, double d, double s) {
    double r = 1 - s;
    return r * r * (r * a + 3 * s * b) + s * s * (3 * r * c + s * d);
}

static double spline_value(point a, point b, point c, point d, double time) {
    enum { HALVINGS = 24 };
    double s = 0.5, step = 0.25;
    for (int i = 0; i < HALVINGS; i++) {
        s += bezier(a.time, b.time, c.time, d.time, s) < time ? step : -step;
        step /= 2;
    }
    return bezier(a.value, b.value, c.value, d.value, s);
}

static double value_after(const dae_curve *curve, size_t key, size_t column, double time) {
    dae_segment segment = curve->segments[key];
    point from = {dae_key_time(curve, key), dae_row(&curve->values, key)[column]};
    if (time <= from.time || key + 1 == curve->count || segment == DAE_STEP) return from.value;

    point to = {dae_key_time(curve, key + 1), dae_row(&curve->values, key + 1)[column]};
    double span = to.time - from.time;
    if (segment == DAE_LINEAR)
        return from.value + (to.value - from.value) * (time - from.time) / span;
    point leaving = control_point(curve, &curve->out_tangents, key, column, from, span, segment);
    point arriving = control_point(curve, &curve->in_tangents, key + 1, column, to, -span, segment);
    return spline_value(from, leaving, arriving, to, time);
}

double dae_curve_value(const dae_curve *curve, size_t column, double time) {
    return value_after(curve, dae_key_before(curve, time), column, time);
}

void dae_evaluate(const dae_property *property, const double *time, double *numbers) {
    memcpy(numbers, property->rest, property->size * sizeof *numbers);
    for (size_t i = 0; time && i < property->curves.count; i++) {
        const dae_curve *curve = property->curves.at[i];
        size_t key = dae_key_before(curve, *time);
        for (size_t column = 0; column < curve->width; column++) {
            numbers[curve->first + column] = value_after(curve, key, column, *time);
        }
    }
}
