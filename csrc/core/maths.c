#include "core/maths.h"

#include <math.h>

const sio_matrix sio_identity = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};

static const double smallest_scale = 1e-30;

static sio_vec3 column(const sio_matrix *matrix, int index) {
    return (sio_vec3){matrix->m[0][index], matrix->m[1][index], matrix->m[2][index]};
}

sio_matrix sio_multiply(const sio_matrix *a, const sio_matrix *b) {
    sio_matrix product = {{{0}}};
    for (int row = 0; row < 4; row++) {
        for (int k = 0; k < 4; k++) {
            for (int col = 0; col < 4; col++) product.m[row][col] += a->m[row][k] * b->m[k][col];
        }
    }
    return product;
}

bool sio_invert(const sio_matrix *matrix, sio_matrix *inverse) {
    sio_vec3 x = column(matrix, 0), y = column(matrix, 1), z = column(matrix, 2);
    sio_vec3 translation = column(matrix, 3);
    sio_vec3 cofactors[3] = {sio_cross(y, z), sio_cross(z, x), sio_cross(x, y)};
    double determinant = sio_dot(x, cofactors[0]);
    if (!isnormal(determinant) || !isfinite(sio_dot(translation, translation))) return false;
    *inverse = sio_identity;
    for (int i = 0; i < 3; i++) {
        sio_vec3 row = sio_scaled(cofactors[i], 1 / determinant);
        inverse->m[i][0] = row.x;
        inverse->m[i][1] = row.y;
        inverse->m[i][2] = row.z;
        inverse->m[i][3] = -sio_dot(row, translation);
    }
    return true;
}

sio_matrix sio_compose(sio_trs parts) {
    sio_vec3 x = sio_rotate(parts.rotation, (sio_vec3){parts.scale.x, 0, 0});
    sio_vec3 y = sio_rotate(parts.rotation, (sio_vec3){0, parts.scale.y, 0});
    sio_vec3 z = sio_rotate(parts.rotation, (sio_vec3){0, 0, parts.scale.z});
    sio_vec3 t = parts.translation;
    return (sio_matrix){
        {{x.x, y.x, z.x, t.x}, {x.y, y.y, z.y, t.y}, {x.z, y.z, z.z, t.z}, {0, 0, 0, 1}}};
}

static inline sio_quat normalized(sio_quat q) {
    double length = sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
    if (!isnormal(length)) return (sio_quat){0, 0, 0, 1};
    return (sio_quat){q.x / length, q.y / length, q.z / length, q.w / length};
}

// Each case is the quaternion times four of its own largest component, for precision.
static sio_quat rotation_of_axes(sio_vec3 x, sio_vec3 y, sio_vec3 z) {
    sio_quat q;
    if (x.x + y.y + z.z > 0) {
        q = (sio_quat){y.z - z.y, z.x - x.z, x.y - y.x, 1 + x.x + y.y + z.z};
    } else if (x.x >= y.y && x.x >= z.z) {
        q = (sio_quat){1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z, y.z - z.y};
    } else if (y.y >= z.z) {
        q = (sio_quat){x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y, z.x - x.z};
    } else {
        q = (sio_quat){z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z, x.y - y.x};
    }
    return normalized(q);
}

// Leaves an axis that has collapsed as it is.
static inline sio_vec3 unscaled(sio_vec3 axis, double scale) {
    return fabs(scale) > smallest_scale ? sio_scaled(axis, 1 / scale) : axis;
}

sio_trs sio_decompose(const sio_matrix *matrix) {
    sio_vec3 x = column(matrix, 0), y = column(matrix, 1), z = column(matrix, 2);
    sio_vec3 scale = {sqrt(sio_dot(x, x)), sqrt(sio_dot(y, y)), sqrt(sio_dot(z, z))};
    if (sio_dot(x, sio_cross(y, z)) < 0) scale.x = -scale.x;
    x = unscaled(x, scale.x);
    y = unscaled(y, scale.y);
    z = unscaled(z, scale.z);
    if (fabs(scale.x) <= smallest_scale) x = sio_cross(y, z);
    if (scale.y <= smallest_scale) y = sio_cross(z, x);
    if (scale.z <= smallest_scale) z = sio_cross(x, y);
    return (sio_trs){column(matrix, 3), rotation_of_axes(x, y, z), scale};
}

sio_quat sio_normalize(sio_quat q) { return normalized(q); }

sio_quat sio_conjugate(sio_quat q) { return (sio_quat){-q.x, -q.y, -q.z, q.w}; }

sio_quat sio_quat_multiply(sio_quat a, sio_quat b) {
    return (sio_quat){
        a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
        a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
        a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
        a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
    };
}

sio_vec3 sio_rotate(sio_quat q, sio_vec3 v) {
    sio_vec3 axis = {q.x, q.y, q.z};
    sio_vec3 t = sio_scaled(sio_cross(axis, v), 2);
    sio_vec3 u = sio_cross(axis, t);
    return (sio_vec3){v.x + q.w * t.x + u.x, v.y + q.w * t.y + u.y, v.z + q.w * t.z + u.z};
}

double sio_srgb_to_linear(double encoded) {
    return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
}
