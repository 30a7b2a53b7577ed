#include "dae/sampling.h"

#include <math.h>
#include <stdlib.h>

enum { SPLINE_RATE = 30, MOST_DEGREES = 15, MOST_STEPS = 1024, STEPS_FOR_A_VALUE = 4 };
static const double jump_time = 1e-3; // what a step takes among keys that are joined by lines

typedef struct plan {
    dae_tree *tree;
    dae_curves curves;
    dae_buffer *times;
} plan;

static size_t count_of(const dae_buffer *times) { return times->size / sizeof(double); }

static void add_time(sio_context *ctx, dae_buffer *times, double time) {
    *(double *)dae_reserve(ctx, times, sizeof time) = time;
    times->size += sizeof time;
}

static int compare_times(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

// Sorted, with repeats. A key outside the clip counts as its start or end.
static dae_buffer *key_times(dae_tree *tree, dae_scratch *scratch, dae_curves curves, double start,
                             double end) {
    dae_buffer *times = dae_new_buffer(scratch);
    for (size_t i = 0; i < curves.count; i++) {
        const dae_curve *curve = curves.at[i];
        size_t first = dae_key_before(curve, start), last = dae_key_before(curve, end);
        last = SIO_MIN(last + 1, curve->count - 1);
        dae_spend(tree, (uint64_t)(last - first + 1) * STEPS_FOR_A_VALUE);
        for (size_t key = first; key <= last; key++) {
            add_time(tree->ctx, times, SIO_MAX(start, SIO_MIN(dae_key_time(curve, key), end)));
        }
    }
    if (curves.count > 1) qsort(times->data, count_of(times), sizeof(double), compare_times);
    return times;
}

// Adds the times between two keys, and the second of them.
static void add_interval(const plan *in, double from, double to, bool are_all_steps) {
    double steps = 1;
    bool jumps = false;
    dae_spend(in->tree, in->curves.count * STEPS_FOR_A_VALUE);
    for (size_t i = 0; i < in->curves.count && !are_all_steps; i++) {
        const dae_curve *curve = in->curves.at[i];
        size_t key = dae_key_before(curve, from);
        if (key + 1 == curve->count || from < dae_key_time(curve, key)) continue;
        dae_segment segment = curve->segments[key];
        jumps |= segment == DAE_STEP;
        if (segment == DAE_STEP) continue;
        if (segment != DAE_LINEAR) steps = fmax(steps, round((to - from) * SPLINE_RATE));
        if (!curve->is_angle) continue;
        size_t column = curve->width - 1;
        double turn = dae_curve_value(curve, column, to) - dae_curve_value(curve, column, from);
        steps = fmax(steps, ceil(fabs(turn) / MOST_DEGREES));
    }
    int count = (int)fmin(steps, MOST_STEPS);
    dae_spend(in->tree, (uint64_t)count);
    double length = (to - from) / count;
    for (int i = 1; i < count; i++) add_time(in->tree->ctx, in->times, from + i * length);
    if (jumps) add_time(in->tree->ctx, in->times, to - fmin(jump_time, length / 2));
    add_time(in->tree->ctx, in->times, to);
}

static bool are_all_steps(dae_curves curves) {
    bool are_steps = true;
    for (size_t i = 0; i < curves.count; i++) are_steps &= curves.at[i]->is_stepped;
    return are_steps;
}

dae_samples dae_plan_samples(dae_tree *tree, dae_scratch *scratch, dae_curves curves, double start,
                             double end) {
    const dae_buffer *listed = key_times(tree, scratch, curves, start, end);
    const double *keys = (const void *)listed->data;
    plan in = {tree, curves, dae_new_buffer(scratch)};
    bool is_stepped = are_all_steps(curves);
    add_time(tree->ctx, in.times, keys[0]);
    for (size_t i = 1; i < count_of(listed); i++) {
        if (keys[i] > keys[i - 1]) add_interval(&in, keys[i - 1], keys[i], is_stepped);
    }

    size_t count = count_of(in.times);
    for (size_t i = 0; i < curves.count; i++) {
        dae_spend(tree, sio_product(count, curves.at[i]->width + STEPS_FOR_A_VALUE));
    }
    dae_samples samples = {.times = (const void *)in.times->data,
                           .interpolation = is_stepped ? "step" : "linear"};
    float *out = sio_new_array(tree->ctx, &samples.keys, SIO_F32, 1, count);
    for (size_t i = 0; i < count; i++) out[i] = (float)(samples.times[i] - start);
    return samples;
}
