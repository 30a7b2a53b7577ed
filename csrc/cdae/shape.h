// A Torque shape as stored. Both layouts are read into this, and one builder makes it a scene.
// Nothing here is checked beyond lying inside the file.
#ifndef SIO_CDAE_SHAPE_H
#define SIO_CDAE_SHAPE_H

#include "core/reader.h"
#include "core/scene.h"

// The shape's vectors, in the order of the MessagePack layout.
typedef enum cdae_vector {
    CDAE_NODES,
    CDAE_OBJECTS,
    CDAE_FIRST_NODES,
    CDAE_FIRST_OBJECTS,
    CDAE_NODE_COUNTS,
    CDAE_OBJECT_COUNTS,
    CDAE_DEFAULT_ROTATIONS,
    CDAE_DEFAULT_TRANSLATIONS,
    CDAE_KEY_ROTATIONS,
    CDAE_KEY_TRANSLATIONS,
    CDAE_UNIFORM_SCALES,
    CDAE_ALIGNED_SCALES,
    CDAE_SCALE_FACTORS,
    CDAE_SCALE_ROTATIONS,
    CDAE_GROUND_TRANSLATIONS,
    CDAE_GROUND_ROTATIONS,
    CDAE_OBJECT_STATES,
    CDAE_TRIGGERS,
    CDAE_DETAILS,
    CDAE_VECTOR_COUNT
} cdae_vector;

// What the rows of an array are, and its name in errors and extras.
typedef struct cdae_row {
    const char *name;
    sio_type type;
    uint32_t width;     // bytes, for records
    const char *fields; // for records
} cdae_row;

extern const cdae_row cdae_vector_rows[CDAE_VECTOR_COUNT];
extern const cdae_row cdae_primitive_row;

sio_array cdae_read_rows(sio_reader *in, const cdae_row *row, uint64_t count);

// Positions of 32-bit words in the records.
enum { CDAE_NAME = 0, CDAE_NODE_PARENT = 1 };
enum { CDAE_OBJECT_MESH_COUNT = 1, CDAE_OBJECT_FIRST_MESH, CDAE_OBJECT_NODE };
enum { CDAE_DETAIL_SUBSHAPE = 1, CDAE_DETAIL_OBJECT_DETAIL, CDAE_DETAIL_SIZE };
enum { CDAE_STATE_VISIBILITY, CDAE_STATE_FRAME, CDAE_STATE_MATERIAL_FRAME };
enum { CDAE_PRIMITIVE_START, CDAE_PRIMITIVE_COUNT, CDAE_PRIMITIVE_FLAGS };

static inline int32_t cdae_word(const sio_array *records, size_t row, size_t word) {
    return sio_load_i32(sio_row(records, row) + 4 * word);
}

static inline float cdae_real(const sio_array *records, size_t row, size_t word) {
    return sio_load_f32(sio_row(records, row) + 4 * word);
}

typedef enum cdae_mesh_type {
    CDAE_STANDARD_MESH,
    CDAE_SKIN_MESH,
    CDAE_DECAL_MESH,
    CDAE_SORTED_MESH,
    CDAE_NULL_MESH,
} cdae_mesh_type;

typedef struct cdae_mesh {
    cdae_mesh_type type;
    int32_t frame_count, material_frame_count, frame_size;
    int32_t parent;        // the earlier mesh whose vertex and skin arrays this one borrows
    size_t borrowed_count; // how many of its vertices; 0 for all
    uint32_t flags;
    double bounds[6], center[3], radius;
    sio_array positions, normals, tangents, uvs, second_uvs, colors;
    sio_array primitives, indices;

    sio_array bind_positions, bind_normals, inverse_binds, bone_nodes;
    sio_array weight_vertices, weight_bones, weights; // parallel lists
    sio_array bone_groups; // instead of those: for each vertex, groups of 4 u8 bones and 4 weights
    sio_value extras;      // what only one layout has
} cdae_mesh;

enum { CDAE_BONE_GROUP_SIZE = 20 };

typedef enum cdae_set {
    CDAE_ROTATED,
    CDAE_TRANSLATED,
    CDAE_SCALED,
    CDAE_FADED,
    CDAE_FRAMED,
    CDAE_MATERIAL_FRAMED,
    CDAE_SET_COUNT
} cdae_set;

// A sequence's flags.
enum {
    CDAE_SEQUENCE_UNIFORM_SCALE = 1,
    CDAE_SEQUENCE_ALIGNED_SCALE = 2,
    CDAE_SEQUENCE_ARBITRARY_SCALE = 4,
    CDAE_SEQUENCE_BLEND = 8,
    CDAE_SEQUENCE_CYCLIC = 16,
    CDAE_SEQUENCE_MAKE_PATH = 32,
};

// Both layouts start a sequence with these, in this order.
typedef struct cdae_sequence_head {
    int32_t name;
    uint32_t flags;
    int32_t key_count;
    float duration;
    int32_t priority, first_ground_frame, ground_frame_count;
    int32_t base_rotation, base_translation, base_scale, base_object_state, base_decal_state;
    int32_t first_trigger, trigger_count;
    float tool_begin;
} cdae_sequence_head;

typedef struct cdae_sequence {
    cdae_sequence_head head;
    sio_array sets[CDAE_SET_COUNT]; // u32 words: bit b of word k is node or object 32k + b
    sio_value extras;
} cdae_sequence;

typedef struct cdae_material {
    sio_bytes name;
    uint32_t flags, reflectance_map, bump_map, detail_map;
    double detail_scale, reflection_amount;
} cdae_material;

typedef struct cdae_shape {
    unsigned version;
    double smallest_visible_size, radius, tube_radius, center[3], bounds[6];
    int32_t smallest_visible_detail;
    sio_array vectors[CDAE_VECTOR_COUNT];
    sio_array ifl_materials; // only in DTS files
    sio_bytes *names;
    size_t name_count;
    SIO_LIST(cdae_mesh) meshes; // null for a null mesh
    SIO_LIST(cdae_sequence) sequences;
    SIO_LIST(cdae_material) materials;
    sio_value *extras; // the scene's
} cdae_shape;

// Each reads what follows the version word.
void cdae_read_packed(sio_reader *in, cdae_shape *shape);
void cdae_read_dts(sio_reader *in, cdae_shape *shape);

// Appends a mesh of the type just read, and returns it; null for a null mesh.
cdae_mesh *cdae_append_mesh(const sio_reader *in, cdae_shape *shape, int64_t type);

void cdae_warn_of_trailing_bytes(const sio_reader *in);

#endif
