// The boxes, centres and radii of the meshes and of the shape.
#include <float.h>
#include <math.h>

#include "cdae/write.h"
#include "core/query.h"

static const float empty_box[6] = {FLT_MAX, FLT_MAX, FLT_MAX, -FLT_MAX, -FLT_MAX, -FLT_MAX};

static void include(float box[6], const float point[3]) {
    for (int i = 0; i < 3; i++) {
        box[i] = SIO_MIN(point[i], box[i]);
        box[i + 3] = SIO_MAX(point[i], box[i + 3]);
    }
}

static void find_center(cdae_extent *extent) {
    for (int i = 0; i < 3; i++) extent->center[i] = (extent->box[i] + extent->box[i + 3]) * 0.5F;
}

static float square_distance(const float a[3], const float b[3]) {
    const float step[3] = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    return cdae_dot(step, step);
}

static void measure_mesh(const plan_geometry *geometry, cdae_extent *extent) {
    const float (*positions)[3] = (const void *)geometry->attributes[PLAN_POSITIONS].data;
    float box[6], greatest = 0;
    memcpy(box, empty_box, sizeof box);
    for (size_t i = 0; i < geometry->vertex_count; i++) include(box, positions[i]);
    memcpy(extent->box, box, sizeof box);
    find_center(extent);
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        float square = square_distance(positions[i], extent->center);
        greatest = SIO_MAX(square, greatest);
    }
    extent->radius = sqrtf(greatest);
}

static void include_placed(float box[6], const plan_geometry *geometry, const sio_matrix *world) {
    const float (*positions)[3] = (const void *)geometry->attributes[PLAN_POSITIONS].data;
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        const float *p = positions[i];
        float placed[3];
        for (int k = 0; k < 3; k++) {
            const double *row = world->m[k];
            placed[k] = (float)(row[0] * p[0] + row[1] * p[1] + row[2] * p[2] + row[3]);
        }
        include(box, placed);
    }
}

// The box that a reader put in `extras`, if it did.
static bool read_box(const sio_value *extras, float box[6]) {
    sio_array stored = sio_get_array(extras, "bounds", SIO_F64, 3);
    if (stored.count != 2) return false;
    for (size_t i = 0; i < 6; i++) box[i] = (float)sio_element(&stored, i / 3, i % 3);
    return true;
}

static bool is_mesh_unchanged(const plan_member *member, const cdae_extent *extent) {
    const sio_value *extras = &member->source->mesh->header.extras;
    float stored[6];
    bool is_same =
        read_box(extras, stored) && sio_get_number(extras, "radius", -1) == extent->radius;
    for (int i = 0; is_same && i < 6; i++) is_same = stored[i] == extent->box[i];
    return is_same;
}

static sio_array stored_vector(const plan_shape *plan, cdae_vector vector) {
    const cdae_row *row = &cdae_vector_rows[vector];
    return sio_get_array(&plan->scene->extras, row->name, row->type, row->width);
}

static bool are_tables_unchanged(const plan_shape *plan, const cdae_tables *tables) {
    static const cdae_vector compared[] = {CDAE_NODES, CDAE_OBJECTS, CDAE_DEFAULT_ROTATIONS,
                                           CDAE_DEFAULT_TRANSLATIONS};
    bool is_same = sio_equal(plan->scene->version, sio_text("31"));
    for (size_t i = 0; is_same && i < SIO_COUNT_OF(compared); i++) {
        sio_array a = stored_vector(plan, compared[i]), b = tables->vectors[compared[i]];
        is_same = sio_equal((sio_bytes){a.data, a.count * a.stride},
                            (sio_bytes){b.data, b.count * b.stride});
    }
    return is_same;
}

// Whether no side of `inner` lies further outside `outer` than the game's rounding explains.
static bool holds(const float outer[6], const float inner[6], const float whole[6]) {
    static const float rounding = 2.99e-4F; // of the furthest coordinate, as real files have it
    float size = 0;
    for (int i = 0; i < 6; i++) size = SIO_MAX(fabsf(whole[i]), size);
    bool is_inside = true;
    for (int i = 0; i < 6; i++) {
        is_inside &= (i < 3 ? outer[i] - inner[i] : inner[i] - outer[i]) <= rounding * size;
    }
    return is_inside;
}

// The game measures each LOD where its source's node stood, and keeps the box and the state of an
// object that it then removes. Neither can be derived, so both stay while nothing has moved.
static void restore(const plan_shape *plan, cdae_tables *tables, const float best[6],
                    bool has_lower_meshes) {
    float stored[6], *box = tables->extent.box;
    if (!are_tables_unchanged(plan, tables) || !read_box(&plan->scene->extras, stored)) return;
    size_t state_count = stored_vector(plan, CDAE_OBJECT_STATES).count;
    bool may_differ = has_lower_meshes || state_count > plan->objects.count;
    if (may_differ ? holds(stored, best, box)
                   : holds(stored, box, box) && holds(box, stored, box)) {
        memcpy(box, stored, sizeof stored);
    }
    if (state_count > plan->objects.count) cdae_make_states(plan->ctx, tables, state_count);
}

void cdae_measure(const plan_shape *plan, cdae_tables *tables) {
    tables->extents = SIO_NEW_ARRAY(plan->ctx, cdae_extent, plan->geometries.count);
    for (size_t i = 0; i < plan->geometries.count; i++) {
        measure_mesh(plan->geometries.at[i], &tables->extents[i]);
    }
    if (!plan->objects.count) return;

    cdae_extent *whole = &tables->extent;
    float best[6]; // around each object's first mesh
    memcpy(best, empty_box, sizeof best);
    memcpy(whole->box, empty_box, sizeof whole->box);
    bool is_unchanged = true, has_lower_meshes = false;
    for (size_t i = 0; i < plan->objects.count; i++) {
        const plan_object *object = plan->objects.at[i];
        float *box = best;
        for (size_t k = 0; k < object->member_count; k++) {
            const plan_member *it = &object->members[k];
            if (!it->source) continue;
            include_placed(box, it->geometry, &object->node->world);
            is_unchanged &= is_mesh_unchanged(it, &tables->extents[it->geometry->index]);
            has_lower_meshes |= box != best;
            box = whole->box;
        }
    }
    include(whole->box, best);
    include(whole->box, best + 3);
    if (is_unchanged) restore(plan, tables, best, has_lower_meshes);
    find_center(whole);
    whole->radius = sqrtf(square_distance(whole->box + 3, whole->center));
}
