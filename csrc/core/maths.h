// Affine transforms for column vectors, in double precision.
#ifndef SIO_MATHS_H
#define SIO_MATHS_H

#include <stdbool.h>

#define SIO_PI 3.14159265358979323846

typedef struct sio_vec3 {
    double x, y, z;
} sio_vec3;

typedef struct sio_quat {
    double x, y, z, w;
} sio_quat;

typedef struct sio_matrix {
    double m[4][4]; // [row][column]: the translation is the last column
} sio_matrix;

typedef struct sio_trs {
    sio_vec3 translation;
    sio_quat rotation;
    sio_vec3 scale;
} sio_trs;

extern const sio_matrix sio_identity;

static inline double sio_dot(sio_vec3 a, sio_vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static inline sio_vec3 sio_cross(sio_vec3 a, sio_vec3 b) {
    return (sio_vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline sio_vec3 sio_scaled(sio_vec3 v, double factor) {
    return (sio_vec3){v.x * factor, v.y * factor, v.z * factor};
}

sio_matrix sio_multiply(const sio_matrix *a, const sio_matrix *b);

// False, leaving `*inverse` alone, if the affine `matrix` is singular or not finite.
bool sio_invert(const sio_matrix *matrix, sio_matrix *inverse);

sio_matrix sio_compose(sio_trs parts);

// Drops shear. A mirror becomes a negative x scale.
sio_trs sio_decompose(const sio_matrix *matrix);

// The identity if `q` has no direction.
sio_quat sio_normalize(sio_quat q);

sio_quat sio_conjugate(sio_quat q);

// The rotation b, then a.
sio_quat sio_quat_multiply(sio_quat a, sio_quat b);

sio_vec3 sio_rotate(sio_quat q, sio_vec3 v);

// Both in 0..1.
double sio_srgb_to_linear(double encoded);

#endif
