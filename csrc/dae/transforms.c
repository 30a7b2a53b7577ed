// The six kinds of transform, and the matrices of nodes.
#include <math.h>

#include "dae/document.h"

enum { MOST_NUMBERS = 16, STEPS_FOR_A_MATRIX = 16 };

static const struct {
    const char *tag;
    size_t size;
} kinds[] = {
    [DAE_MATRIX] = {"matrix", 16}, [DAE_TRANSLATE] = {"translate", 3}, [DAE_ROTATE] = {"rotate", 4},
    [DAE_SCALE] = {"scale", 3},    [DAE_SKEW] = {"skew", 7},           [DAE_LOOKAT] = {"lookat", 9},
};

dae_property_kind dae_transform_kind(const dae_element *element) {
    dae_property_kind kind = DAE_LOOKAT;
    while (kind != DAE_NUMBERS && !dae_is(element, kinds[kind].tag)) kind--;
    return kind;
}

dae_property *dae_read_transform(dae_document *doc, dae_element *element) {
    dae_property_kind kind = dae_transform_kind(element);
    if (kind == DAE_NUMBERS) return NULL;
    dae_property *transform = dae_new_property(doc->tree, kind, kinds[kind].size);
    size_t count = dae_numbers(doc->tree, element, transform->rest, transform->size);
    if (count == transform->size) return element->built = transform;
    dae_warn(doc->tree, element->line, "skipped a <%s> that has %zu of its %zu numbers",
             element->tag, count, transform->size);
    return NULL;
}

static sio_vec3 vector_at(const double *numbers) {
    return (sio_vec3){numbers[0], numbers[1], numbers[2]};
}

// Zero if `v` has no direction.
static sio_vec3 direction_of(sio_vec3 v) {
    double length = sqrt(sio_dot(v, v));
    return sio_scaled(v, isnormal(length) ? 1 / length : 0);
}

static sio_quat rotation_of(const double numbers[4]) {
    double half = dae_radians(numbers[3]) / 2;
    sio_vec3 axis = sio_scaled(direction_of(vector_at(numbers)), sin(half));
    return sio_normalize((sio_quat){axis.x, axis.y, axis.z, cos(half)});
}

// As in RenderMan: points slide along the second axis, so far that the first turns by the angle.
static sio_matrix skew_of(const double numbers[7]) {
    sio_vec3 turned = vector_at(numbers + 1), along = direction_of(vector_at(numbers + 4));
    sio_vec3 across = direction_of(sio_cross(sio_cross(along, turned), along));
    double before = atan2(sio_dot(turned, along), sio_dot(turned, across));
    sio_vec3 slide = sio_scaled(along, tan(before + dae_radians(numbers[0])) - tan(before));
    return (sio_matrix){{
        {1 + slide.x * across.x, slide.x * across.y, slide.x * across.z, 0},
        {slide.y * across.x, 1 + slide.y * across.y, slide.y * across.z, 0},
        {slide.z * across.x, slide.z * across.y, 1 + slide.z * across.z, 0},
        {0, 0, 0, 1},
    }};
}

// The node's -z, which is where a camera looks, points from the eye to the target.
static sio_matrix look_of(const double numbers[9]) {
    sio_vec3 eye = vector_at(numbers);
    sio_vec3 z =
        direction_of((sio_vec3){eye.x - numbers[3], eye.y - numbers[4], eye.z - numbers[5]});
    sio_vec3 x = direction_of(sio_cross(vector_at(numbers + 6), z)), y = sio_cross(z, x);
    return (sio_matrix){
        {{x.x, y.x, z.x, eye.x}, {x.y, y.y, z.y, eye.y}, {x.z, y.z, z.z, eye.z}, {0, 0, 0, 1}}};
}

static sio_matrix from_rows(const double numbers[16]) {
    sio_matrix matrix = sio_identity;
    memcpy(matrix.m, numbers, 3 * sizeof matrix.m[0]);
    return matrix;
}

static sio_matrix transform_matrix(dae_property_kind kind, const double *numbers) {
    if (kind == DAE_MATRIX) return from_rows(numbers);
    if (kind == DAE_SKEW) return skew_of(numbers);
    if (kind == DAE_LOOKAT) return look_of(numbers);
    sio_trs parts = {.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}};
    if (kind == DAE_TRANSLATE) parts.translation = vector_at(numbers);
    if (kind == DAE_ROTATE) parts.rotation = rotation_of(numbers);
    if (kind == DAE_SCALE) parts.scale = vector_at(numbers);
    return sio_compose(parts);
}

// Mirroring stays.
static sio_matrix without_scale(sio_matrix matrix) {
    for (int i = 0; i < 3; i++) {
        sio_vec3 axis = direction_of((sio_vec3){matrix.m[0][i], matrix.m[1][i], matrix.m[2][i]});
        matrix.m[0][i] = axis.x;
        matrix.m[1][i] = axis.y;
        matrix.m[2][i] = axis.z;
    }
    return matrix;
}

static sio_matrix in_metres(const dae_document *doc, sio_matrix matrix) {
    for (int row = 0; row < 3; row++) matrix.m[row][3] *= doc->unit;
    return matrix;
}

sio_matrix dae_matrix_of(const dae_document *doc, const double numbers[16]) {
    return in_metres(doc, from_rows(numbers));
}

sio_matrix dae_own_matrix(dae_document *doc, const dae_original *original, const double *time) {
    sio_matrix product = sio_identity;
    dae_spend(doc->tree, (uint64_t)original->transforms.count * STEPS_FOR_A_MATRIX);
    for (size_t i = 0; i < original->transforms.count; i++) {
        const dae_property *transform = original->transforms.at[i];
        double numbers[MOST_NUMBERS];
        dae_evaluate(transform, time, numbers);
        sio_matrix factor = transform_matrix(transform->kind, numbers);
        if (doc->settings->ignores_node_scale) factor = without_scale(factor);
        product = sio_multiply(&product, &factor);
    }
    return in_metres(doc, product);
}

sio_matrix dae_root_matrix(dae_document *doc, const double *time) {
    static const sio_matrix x_to_y = {{{0, -1, 0, 0}, {1, 0, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
    // The game's way from Y-up to Z-up, and back. It does not take `bounds` along.
    static const sio_matrix turn = {{{-1, 0, 0, 0}, {0, 0, 1, 0}, {0, 1, 0, 0}, {0, 0, 0, 1}}};
    sio_matrix root = sio_identity;
    if (doc->bounds) {
        sio_matrix bounds = without_scale(dae_own_matrix(doc, doc->bounds, time));
        sio_invert(&bounds, &root);
    }
    if (doc->bounds && doc->is_y_up) {
        root = sio_multiply(&turn, &root);
        root = sio_multiply(&root, &turn);
    }
    return doc->is_x_up ? sio_multiply(&root, &x_to_y) : root;
}
