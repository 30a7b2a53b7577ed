#include "kernels/normals.h"

#include <math.h>

// False, leaving `vector` alone, if it has no direction.
static bool normalize(double vector[3]) {
    double length = sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
    if (!isnormal(length)) return false;
    for (int i = 0; i < 3; i++) vector[i] /= length;
    return true;
}

static bool face_normal(const sio_array *positions, const uint32_t corners[3], double normal[3]) {
    float points[3][3];
    for (int i = 0; i < 3; i++) memcpy(points[i], sio_row(positions, corners[i]), sizeof points[i]);
    double u[3], v[3];
    for (int i = 0; i < 3; i++) {
        u[i] = (double)points[1][i] - points[0][i];
        v[i] = (double)points[2][i] - points[0][i];
    }
    normal[0] = u[1] * v[2] - u[2] * v[1];
    normal[1] = u[2] * v[0] - u[0] * v[2];
    normal[2] = u[0] * v[1] - u[1] * v[0];
    return normalize(normal);
}

bool sio_derive_normals(const sio_array *positions, const sio_array *triangles,
                        float (*normals)[3]) {
    if (!sio_all_below(triangles, positions->count)) return false;
    memset(normals, 0, positions->count * sizeof *normals);
    for (size_t row = 0; row < triangles->count; row++) {
        uint32_t corners[3];
        double normal[3];
        memcpy(corners, sio_row(triangles, row), sizeof corners);
        if (!face_normal(positions, corners, normal)) continue;
        for (int corner = 0; corner < 3; corner++) {
            for (int i = 0; i < 3; i++) normals[corners[corner]][i] += (float)normal[i];
        }
    }
    for (size_t vertex = 0; vertex < positions->count; vertex++) {
        double sum[3] = {normals[vertex][0], normals[vertex][1], normals[vertex][2]};
        if (!normalize(sum)) sum[1] = 1;
        for (int i = 0; i < 3; i++) normals[vertex][i] = (float)sum[i];
    }
    return true;
}
