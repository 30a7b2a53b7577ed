// Joins the buffers and primitives of a mesh, in the types that the game stores.
#include <math.h>

#include "plan/steps.h"

typedef struct gathering {
    plan_shape *plan;
    const plan_member *member;
    plan_geometry *geometry;
    SIO_LIST(const sio_vertices) buffers;
    sio_lookup starts; // by a buffer's index, a size_t: its first vertex in the geometry
} gathering;

static void *rows_of(const plan_geometry *geometry, plan_attribute attribute, size_t first) {
    return (void *)sio_row(&geometry->attributes[attribute], first);
}

static void find_buffers(gathering *job) {
    sio_context *ctx = job->plan->ctx;
    const sio_mesh *mesh = job->member->source->mesh;
    uint64_t vertex_count = 0, triangle_count = 0;
    for (size_t i = 0; i < mesh->primitives.count; i++) {
        const sio_primitive *primitive = mesh->primitives.at[i];
        if (!primitive->triangles.count) continue;
        triangle_count += primitive->triangles.count;
        void **start = sio_lookup_number_slot(ctx, &job->starts, primitive->vertices->index);
        if (*start) continue;
        size_t *first = *start = SIO_NEW(ctx, size_t);
        *first = (size_t)vertex_count;
        vertex_count += primitive->vertices->positions.count;
        SIO_APPEND(ctx, job->buffers, primitive->vertices);
    }
    // Blocks may repeat every corner, and a file counts their bytes.
    sio_stored_size(ctx, SIO_MAX(vertex_count, 4 * triangle_count) * sizeof(uint32_t));
    job->geometry->vertex_count = (size_t)vertex_count;
    job->geometry->triangles = sio_allocate(ctx, triangle_count, sizeof(uint32_t[3]));
}

static void allocate_attributes(const gathering *job, bool is_moved) {
    static const sio_type types[PLAN_ATTRIBUTE_COUNT] = {SIO_F32, SIO_F32, SIO_F32, SIO_F32,
                                                         SIO_U8,  SIO_F32, SIO_U32, SIO_F32};
    uint32_t widths[PLAN_ATTRIBUTE_COUNT] = {
        [PLAN_POSITIONS] = 3, [PLAN_NORMALS] = 3, [PLAN_UVS] = 2};
    for (size_t i = 0; i < job->buffers.count; i++) {
        const sio_vertices *buffer = job->buffers.at[i];
        if (buffer->uv_sets.count > 1) widths[PLAN_SECOND_UVS] = 2;
        if (buffer->colors.type != SIO_ABSENT) widths[PLAN_COLORS] = 4;
        if (buffer->tangents.width == 4 && job->plan->is_rigid && !is_moved) {
            widths[PLAN_TANGENTS] = 4;
        }
        if (job->member->skin) {
            uint32_t width = SIO_MAX(SIO_MAX(widths[PLAN_JOINTS], buffer->joints.width), 1);
            widths[PLAN_JOINTS] = widths[PLAN_WEIGHTS] = width;
        }
        if (buffer->uv_sets.count > 2) {
            sio_lose(job->plan->out, "UV sets after the second are left out",
                     job->member->source->header.name);
        }
    }
    for (size_t i = 0; i < PLAN_ATTRIBUTE_COUNT; i++) {
        if (!widths[i]) continue;
        sio_new_array(job->plan->ctx, &job->geometry->attributes[i], types[i], widths[i],
                      job->geometry->vertex_count);
    }
}

static void copy_floats(float *to, const sio_array *from) {
    size_t row_size = from->width * sizeof(float);
    if (from->type == SIO_F32 && from->stride == row_size) {
        memcpy(to, from->data, from->count * row_size);
        return;
    }
    for (size_t row = 0; row < from->count; row++) {
        for (size_t i = 0; i < from->width; i++) *to++ = (float)sio_element(from, row, i);
    }
}

static void copy_uvs(const gathering *job, float (*to)[2], const sio_vertices *from, size_t set) {
    if (set < from->uv_sets.count) {
        copy_floats(*to, from->uv_sets.at[set]);
    } else if (strcmp(job->plan->scene->axes.uv_origin, "top-left") == 0) {
        for (size_t i = 0; i < from->positions.count; i++) to[i][1] = 1; // as the game fills them
    }
}

static void copy_colors(uint8_t (*to)[4], const sio_array *from, size_t count) {
    memset(to, UINT8_MAX, count * sizeof *to);
    double scale = from->type == SIO_U8 ? 1 : UINT8_MAX;
    for (size_t row = 0; row < from->count; row++) {
        for (size_t i = 0; i < from->width; i++) {
            double value = sio_element(from, row, i) * scale + 0.5;
            to[row][i] = (uint8_t)(value > 0 ? SIO_MIN(value, UINT8_MAX) : 0);
        }
    }
}

static void copy_influences(const gathering *job, const sio_vertices *from, size_t first) {
    for (size_t row = 0; row < from->positions.count; row++) {
        uint32_t *joints = rows_of(job->geometry, PLAN_JOINTS, first + row);
        float *weights = rows_of(job->geometry, PLAN_WEIGHTS, first + row);
        double sum = 0;
        for (size_t i = 0; i < from->joints.width; i++) {
            float weight = (float)sio_element(&from->weights, row, i);
            joints[i] = (uint32_t)sio_element(&from->joints, row, i);
            weights[i] = weight > 0 && isfinite(weight) ? weight : 0;
            sum += weights[i];
        }
        if (sum > 0) {
            for (size_t i = 0; i < from->joints.width; i++) weights[i] = (float)(weights[i] / sum);
        } else {
            joints[0] = (uint32_t)job->member->skin->joints.count;
            weights[0] = 1;
            job->geometry->has_loose_vertices = true;
        }
    }
}

static void copy_buffer(const gathering *job, const sio_vertices *from, size_t first) {
    const plan_geometry *to = job->geometry;
    copy_floats(rows_of(to, PLAN_POSITIONS, first), &from->positions);
    if (from->normals.count) copy_floats(rows_of(to, PLAN_NORMALS, first), &from->normals);
    copy_uvs(job, rows_of(to, PLAN_UVS, first), from, 0);
    if (to->attributes[PLAN_SECOND_UVS].count) {
        copy_uvs(job, rows_of(to, PLAN_SECOND_UVS, first), from, 1);
    }
    if (to->attributes[PLAN_COLORS].count) {
        copy_colors(rows_of(to, PLAN_COLORS, first), &from->colors, from->positions.count);
    }
    if (to->attributes[PLAN_TANGENTS].count && from->tangents.width == 4) {
        copy_floats(rows_of(to, PLAN_TANGENTS, first), &from->tangents);
    }
    if (job->member->skin) copy_influences(job, from, first);
}

static sio_vec3 widened(const float v[3]) { return (sio_vec3){v[0], v[1], v[2]}; }

static void store_normal(float normal[3], sio_vec3 direction) {
    double square = sio_dot(direction, direction);
    sio_vec3 unit = isnormal(square) ? sio_scaled(direction, 1 / sqrt(square)) : (sio_vec3){0};
    normal[0] = (float)unit.x;
    normal[1] = (float)unit.y;
    normal[2] = (float)unit.z;
}

// A normal that is zero, or near enough to unit length, keeps its bits.
static void mend_normals(const plan_geometry *geometry) {
    static const double tolerance = 1.9e-3; // of the square, so the length is within 0.1%
    float (*normals)[3] = rows_of(geometry, PLAN_NORMALS, 0);
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        sio_vec3 normal = widened(normals[i]);
        double square = sio_dot(normal, normal);
        bool is_sound = square == 0 || fabs(square - 1) < tolerance;
        if (!is_sound) store_normal(normals[i], normal);
    }
}

static sio_vec3 times(const sio_vec3 rows[3], sio_vec3 v) {
    return (sio_vec3){sio_dot(rows[0], v), sio_dot(rows[1], v), sio_dot(rows[2], v)};
}

// Returns whether `matrix` mirrors.
static bool move_vertices(const plan_geometry *geometry, const sio_matrix *matrix) {
    const double (*m)[4] = matrix->m;
    sio_vec3 rows[3], cofactors[3];
    for (int i = 0; i < 3; i++) rows[i] = (sio_vec3){m[i][0], m[i][1], m[i][2]};
    for (int i = 0; i < 3; i++) cofactors[i] = sio_cross(rows[(i + 1) % 3], rows[(i + 2) % 3]);
    bool mirrors = sio_dot(rows[0], cofactors[0]) < 0;

    float (*positions)[3] = rows_of(geometry, PLAN_POSITIONS, 0);
    float (*normals)[3] = rows_of(geometry, PLAN_NORMALS, 0);
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        sio_vec3 old = widened(positions[i]), normal = times(cofactors, widened(normals[i]));
        for (int k = 0; k < 3; k++) positions[i][k] = (float)(sio_dot(rows[k], old) + m[k][3]);
        store_normal(normals[i], sio_scaled(normal, mirrors ? -1 : 1));
    }
    return mirrors;
}

static uint32_t index_at(const sio_array *triangles, size_t row, size_t corner) {
    const uint8_t *at = sio_row(triangles, row);
    if (triangles->type == SIO_U32) return sio_load_u32(at + 4 * corner);
    return triangles->type == SIO_U16 ? sio_load_u16(at + 2 * corner) : at[corner];
}

static bool has_finite_corners(const plan_geometry *geometry, const uint32_t corners[3]) {
    const float (*positions)[3] = rows_of(geometry, PLAN_POSITIONS, 0);
    bool is_finite = true;
    for (int i = 0; i < 9; i++) is_finite &= isfinite(positions[corners[i / 3]][i % 3]) != 0;
    return is_finite;
}

static void copy_triangles(const gathering *job, size_t part, bool flips, bool is_finite) {
    const sio_node *node = job->member->source;
    const sio_primitive *primitive = node->mesh->primitives.at[part];
    if (!primitive->triangles.count) return;
    const size_t *start = sio_lookup_find_number(&job->starts, primitive->vertices->index);
    uint32_t (*to)[3] = job->geometry->triangles + job->geometry->triangle_count;
    size_t count = 0;
    for (size_t row = 0; row < primitive->triangles.count; row++) {
        to[count][0] = (uint32_t)*start + index_at(&primitive->triangles, row, 0);
        to[count][1] = (uint32_t)*start + index_at(&primitive->triangles, row, flips ? 2 : 1);
        to[count][2] = (uint32_t)*start + index_at(&primitive->triangles, row, flips ? 1 : 2);
        count += is_finite || has_finite_corners(job->geometry, to[count]);
    }
    if (count < primitive->triangles.count) {
        sio_lose(job->plan->out, "faces whose corners are not numbers are left out",
                 node->header.name);
    }
    if (!count) return;
    plan_run *run = SIO_NEW(job->plan->ctx, plan_run);
    *run =
        (plan_run){node->materials.count ? node->materials.at[part] : primitive->material, count};
    SIO_APPEND(job->plan->ctx, job->geometry->runs, run);
    job->geometry->triangle_count += count;
}

plan_geometry *plan_gather(plan_shape *plan, const plan_member *member, const sio_matrix *matrix) {
    plan_geometry *geometry = SIO_NEW(plan->ctx, plan_geometry);
    gathering job = {.plan = plan, .member = member, .geometry = geometry};
    find_buffers(&job);
    allocate_attributes(&job, matrix != NULL);
    for (size_t i = 0, first = 0; i < job.buffers.count; i++) {
        copy_buffer(&job, job.buffers.at[i], first);
        first += job.buffers.at[i]->positions.count;
    }
    bool flips = matrix && move_vertices(geometry, matrix);
    if (!matrix) mend_normals(geometry);
    bool is_finite = sio_all_finite(&geometry->attributes[PLAN_POSITIONS]);
    for (size_t i = 0; i < member->source->mesh->primitives.count; i++) {
        copy_triangles(&job, i, flips, is_finite);
    }
    return geometry->triangle_count ? geometry : NULL;
}
