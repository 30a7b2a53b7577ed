// The game's tangents, which are not MikkTSpace: plain sums over a vertex's triangles.
#include <math.h>

#include "cdae/write.h"

typedef struct sums {
    float u[3], v[3];
    float length; // of all that went into u, before any of it cancelled
} sums;

static void add_triangle(const plan_geometry *geometry, const uint32_t corners[3], sums *all) {
    static const float least_area = 1e-4F;
    const float (*positions)[3] = (const void *)geometry->attributes[PLAN_POSITIONS].data;
    const float (*uvs)[2] = (const void *)geometry->attributes[PLAN_UVS].data;
    uint32_t a = corners[0], b = corners[2], c = corners[1]; // clockwise, as they are stored
    float s1 = uvs[b][0] - uvs[a][0], t1 = uvs[b][1] - uvs[a][1];
    float s2 = uvs[c][0] - uvs[a][0], t2 = uvs[c][1] - uvs[a][1];
    float area = s1 * t2 - s2 * t1, u[3], v[3];
    if (fabsf(area) < least_area) area = area < 0 ? -least_area : least_area;
    float scale = 1 / area;
    for (int i = 0; i < 3; i++) {
        float edge1 = positions[b][i] - positions[a][i], edge2 = positions[c][i] - positions[a][i];
        u[i] = (t2 * edge1 - t1 * edge2) * scale;
        v[i] = (s1 * edge2 - s2 * edge1) * scale;
    }
    float length = sqrtf(cdae_dot(u, u));
    for (int k = 0; k < 3; k++) {
        sums *sum = &all[corners[k]];
        for (int i = 0; i < 3; i++) {
            sum->u[i] += u[i];
            sum->v[i] += v[i];
        }
        sum->length += length;
    }
}

// `stored` may be null. It stays where it agrees, or where rounding alone decides the result.
static void find_tangent(const sums *sum, const float n[3], const float *stored, float tangent[4]) {
    static const float agreement = 1.99e-3F, noise = 0.99e-3F;
    const float *u = sum->u, across[3] = {n[1] * u[2] - n[2] * u[1], n[2] * u[0] - n[0] * u[2],
                                          n[0] * u[1] - n[1] * u[0]};
    float along = cdae_dot(n, u), side = cdae_dot(across, sum->v), flat[3];
    for (int i = 0; i < 3; i++) flat[i] = u[i] - n[i] * along;
    float length = sqrtf(cdae_dot(flat, flat)), scale = 1 / length;
    bool has_direction = length > 0 && isfinite(length);
    for (int i = 0; i < 3; i++) tangent[i] = has_direction ? flat[i] * scale : (float)(i == 2);
    tangent[3] = side >= 0 ? 1 : -1;
    if (!stored || fabsf(stored[3]) != 1 || !isfinite(cdae_dot(stored, stored))) return;

    float sizes = sqrtf(cdae_dot(u, u)) * sqrtf(cdae_dot(sum->v, sum->v));
    bool agrees = stored[3] == tangent[3] || fabsf(side) < noise * sizes;
    for (int i = 0; i < 3; i++) agrees &= fabsf(stored[i] - tangent[i]) < agreement;
    if (agrees || length < noise * sum->length) memcpy(tangent, stored, sizeof(float[4]));
}

sio_array cdae_tangents(sio_context *ctx, const plan_geometry *geometry) {
    sums *all = SIO_NEW_ARRAY(ctx, sums, geometry->vertex_count);
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        add_triangle(geometry, geometry->triangles[i], all);
    }
    const float (*normals)[3] = (const void *)geometry->attributes[PLAN_NORMALS].data;
    const float (*stored)[4] = (const void *)geometry->attributes[PLAN_TANGENTS].data;
    sio_array result;
    float (*tangents)[4] = sio_new_array(ctx, &result, SIO_F32, 4, geometry->vertex_count);
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        find_tangent(&all[i], normals[i], stored ? stored[i] : NULL, tangents[i]);
    }
    return result;
}
