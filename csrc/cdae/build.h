// From a shape to a scene. Every index that the shape holds is checked on the way.
#ifndef SIO_CDAE_BUILD_H
#define SIO_CDAE_BUILD_H

#include "cdae/shape.h"

typedef struct cdae_built_node {
    sio_node *node;      // what children, objects and skins hang from
    sio_node *moved;     // what rotation and translation keys drive: `node`, or a helper above it
    sio_node *stretched; // the helper between those two that takes arbitrary scale, if any
    size_t child_count;  // nodes and shown meshes
} cdae_built_node;

typedef struct cdae_built_mesh {
    sio_mesh *mesh; // null for null and decal meshes
    sio_skin *skin;
    sio_vertices *vertices;
    // Frame 0 is the base. The morphs are the further frames, then the further material frames.
    size_t frame_count, material_frame_count;
    int64_t resting_morphs[3]; // by CDAE_STATE_FRAME and CDAE_STATE_MATERIAL_FRAME
} cdae_built_mesh;

// One mesh of one object, as one detail shows it.
typedef struct cdae_instance {
    sio_node *node;
    sio_lod *lod;
    cdae_built_mesh *built;
} cdae_instance;

typedef struct cdae_built_object {
    SIO_LIST(cdae_instance) instances;
} cdae_built_object;

typedef struct cdae_builder {
    sio_context *ctx;
    sio_scene *scene;
    cdae_shape *shape;
    bool is_clip_file; // its nodes are in another file, and here stand in for their names
    size_t node_count;
    // Parallel to the shape's own lists.
    cdae_built_node *nodes;
    cdae_built_mesh *meshes;
    cdae_built_object *objects;
} cdae_builder;

// Fails unless `count` items from `first` lie within `size`; `what` names them.
void cdae_check_range(const cdae_builder *builder, int64_t first, int64_t count, size_t size,
                      const char *what);

// Empty for -1.
sio_bytes cdae_name(const cdae_builder *builder, int32_t index);

// Null for a negative index.
cdae_built_node *cdae_node_at(const cdae_builder *builder, int32_t index);

// The file stores the conjugate, in 16-bit integers.
sio_quat cdae_rotation(const sio_array *rotations, size_t row);

// The steps, in the order that they need each other.
void cdae_build_nodes(cdae_builder *builder);
void cdae_build_meshes(cdae_builder *builder);
void cdae_build_details(cdae_builder *builder);
void cdae_build_sequences(cdae_builder *builder);
void cdae_carry_skins(cdae_builder *builder);

// For a clip file, all that cdae_build_sequences needs: nodes for the first `count` names.
void cdae_build_stand_ins(cdae_builder *builder, size_t count);

// Parts of cdae_build_meshes.
void cdae_build_primitives(cdae_builder *builder, cdae_mesh *stored, cdae_built_mesh *built);
void cdae_build_skin(cdae_builder *builder, const cdae_mesh *stored, cdae_built_mesh *built);

// The morph that shows a frame (`word` says of which kind), or -1 for the base.
int64_t cdae_morph_of_frame(const cdae_built_mesh *built, size_t word, int32_t frame);

#endif
