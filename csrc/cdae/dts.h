// Torque's DTS layout, versions 19 to 28: three streams, for values of 32, 16 and 8 bits.
#ifndef SIO_CDAE_DTS_H
#define SIO_CDAE_DTS_H

#include "cdae/shape.h"

enum {
    DTS_OLDEST_VERSION = 19,
    DTS_FIRST_LEAN_DECAL_VERSION = 20,  // a decal has none of the fields of a mesh
    DTS_FIRST_REFLECTING_VERSION = 21,  // a material has an amount of reflection
    DTS_FIRST_SCALED_VERSION = 22,      // scale keys, separate translation keys, encoded normals
    DTS_FIRST_SKIN_MESH_VERSION = 23,   // skins are among the meshes
    DTS_FIRST_GROUNDED_VERSION = 24,    // ground frames have arrays of their own
    DTS_FIRST_WIDE_VERSION = 26,        // 32-bit indices, second UVs, colours, imposter settings
    DTS_FIRST_INTERLEAVED_VERSION = 27, // one vertex buffer for the whole shape
    DTS_NEWEST_VERSION = 28,
};

typedef struct dts_streams {
    sio_reader words, halves, bytes;
    uint32_t guard_count;
    cdae_shape *shape;

    sio_reader vertex_buffer;
    // Where a vertex has these, or negative.
    int second_uv_offset, color_offset, bone_offset, bone_group_count;
} dts_streams;

// Checks the counter that the writer puts in all three streams between sections.
void dts_read_guard(dts_streams *in, const char *after);

void dts_read_mesh(dts_streams *in);

// Appends the sequence that follows its name, which is an index into the shape's names.
cdae_sequence *dts_read_sequence(sio_reader *in, cdae_shape *shape, int32_t name);

void dts_read_materials(sio_reader *in, cdae_shape *shape);

#endif
