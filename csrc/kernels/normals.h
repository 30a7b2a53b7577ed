// Smooth normals for vertices that have none.
#ifndef SIO_NORMALS_H
#define SIO_NORMALS_H

#include "core/array.h"

// Gives each vertex the mean direction of (b - a) x (c - a) over its triangles, which all count
// the same, as in Away3D. One without such a direction gets +Y. `positions` are f32 and `triangles`
// u32, both 3 wide. False if a triangle names a vertex that is not there.
bool sio_derive_normals(const sio_array *positions, const sio_array *triangles,
                        float (*normals)[3]);

#endif
