// A detail for each LOD, with whole sizes that fall and names that end with them.
#include <math.h>
#include <stdlib.h>

#include "core/decimal.h"
#include "core/query.h"
#include "plan/steps.h"

enum { COLLISION_SIZE = -1, LARGEST_SIZE = 1 << 23 }; // a float holds twice that exactly

static bool is_kind(const sio_lod *lod, const char *kind) { return strcmp(lod->kind, kind) == 0; }

static bool is_collision(const sio_node *node) { return strcmp(node->role, "collision") == 0; }

static double within(double number, double least, double greatest) {
    return fmin(fmax(number, least), greatest);
}

static void read_settings(plan_detail *detail) {
    static const struct {
        const char *key;
        double usual, least;
    } settings[PLAN_SETTING_COUNT] = {
        {"imposter_dimension", 64, 1},    {"imposter_detail", 0, 0},
        {"imposter_equator_steps", 4, 1}, {"imposter_polar_steps", 0, 0},
        {"imposter_polar_angle", 0, 0},   {"imposter_includes_poles", 1, 0},
    };
    for (size_t i = 0; i < PLAN_SETTING_COUNT; i++) {
        double value =
            sio_get_number(&detail->lod->header.extras, settings[i].key, settings[i].usual);
        detail->settings[i] = (float)within(value, settings[i].least, LARGEST_SIZE);
    }
}

static plan_detail *add_detail(plan_shape *plan, const sio_lod *lod, double size) {
    plan_detail *detail = SIO_NEW(plan->ctx, plan_detail);
    *detail = (plan_detail){.size = (int32_t)round(size), .lod = lod, .index = plan->details.count};
    SIO_APPEND(plan->ctx, plan->details, detail);
    return detail;
}

static void add_lod(plan_shape *plan, const sio_lod *lod) {
    double size = is_kind(lod, "collision") ? within(lod->size, -LARGEST_SIZE, COLLISION_SIZE)
                                            : within(lod->size, 0, LARGEST_SIZE);
    plan_detail *detail = add_detail(plan, lod, size);
    detail->name = lod->header.name;
    detail->is_imposter = is_kind(lod, "imposter");
    if (detail->is_imposter) read_settings(detail);
}

// For the meshes that belong to no LOD.
static void add_missing(plan_shape *plan) {
    bool needs_visible = false, needs_collision = false;
    for (size_t i = 0; i < plan->scene->nodes.count; i++) {
        const sio_node *node = plan->scene->nodes.at[i];
        if (!node->mesh || node->lod) continue;
        needs_collision |= is_collision(node);
        needs_visible |= !is_collision(node);
    }
    for (size_t i = 0; i < plan->details.count; i++) {
        needs_visible &= !is_kind(plan->details.at[i]->lod, "visible");
        needs_collision &= plan->details.at[i]->size != COLLISION_SIZE;
    }
    if (needs_collision) add_detail(plan, NULL, COLLISION_SIZE);
    if (needs_visible || !plan->details.count) add_detail(plan, NULL, SIO_DEFAULT_SIZE);
}

static int compare_details(const void *left, const void *right) {
    const plan_detail *a = *(plan_detail *const *)left, *b = *(plan_detail *const *)right;
    if (a->size != b->size) return a->size > b->size ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

// Equal sizes move away from zero, so that no detail changes sides.
static void separate_sizes(plan_shape *plan) {
    plan_detail **details = plan->details.at;
    for (size_t i = 1; i < plan->details.count; i++) {
        if (details[i]->size < 0) {
            details[i]->size = SIO_MIN(details[i]->size, details[i - 1]->size - 1);
        }
    }
    for (size_t i = plan->details.count - 1; i-- > 0;) {
        if (details[i]->size >= 0) {
            details[i]->size = SIO_MAX(details[i]->size, details[i + 1]->size + 1);
        }
    }
}

static bool ends_with_size(sio_context *ctx, const plan_detail *detail) {
    sio_bytes name = detail->name, number = sio_format(ctx, "%ld", (long)detail->size);
    if (name.size <= number.size) return false;
    sio_bytes end = {name.data + name.size - number.size, number.size};
    uint8_t before = end.data[-1];
    bool runs_on = detail->size >= 0 && (before == '-' || sio_is_digit(before));
    return sio_equal(end, number) && !runs_on;
}

void plan_add_details(plan_shape *plan) {
    for (size_t i = 0; i < plan->scene->lods.count; i++) add_lod(plan, plan->scene->lods.at[i]);
    add_missing(plan);
    qsort((void *)plan->details.at, plan->details.count, sizeof(plan_detail *), compare_details);
    separate_sizes(plan);
    for (size_t i = 0; i < plan->details.count; i++) {
        plan_detail *detail = plan->details.at[i];
        detail->index = i;
        if (detail->lod && detail->lod->size != detail->size) {
            sio_lose(plan->out, "LOD sizes are made whole and distinct, and negative for collision",
                     detail->name);
        }
        if (ends_with_size(plan->ctx, detail)) continue;
        sio_marker marker = detail->is_imposter ? SIO_IMPOSTER : SIO_NO_MARKER;
        detail->name = sio_detail_name(plan->ctx, marker, sio_text("col"), detail->size);
    }
}

bool plan_shows(const plan_detail *detail, const sio_node *node) {
    if (node->lod) return node->lod == detail->lod && !detail->is_imposter;
    if (is_collision(node)) return detail->size == COLLISION_SIZE;
    return detail->lod ? is_kind(detail->lod, "visible") : detail->size >= 0;
}
