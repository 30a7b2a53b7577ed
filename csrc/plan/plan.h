// A scene as Torque and BeamNG think of a shape: nodes, details, and objects that have one mesh
// for each detail. The CDAE and DAE writers both start from it.
//
// All of it is derived from the scene, which must be right-handed and counter-clockwise, with Z
// up. Morphs, instances and what is not to be drawn are the caller's to resolve.
#ifndef SIO_PLAN_H
#define SIO_PLAN_H

#include "core/naming.h"
#include "core/output.h"

// The settings of an imposter, in the order of a detail's record.
enum {
    PLAN_DIMENSION,
    PLAN_SOURCE_DETAIL,
    PLAN_EQUATOR_STEPS,
    PLAN_POLAR_STEPS,
    PLAN_POLAR_ANGLE,
    PLAN_INCLUDES_POLES,
    PLAN_SETTING_COUNT
};

typedef struct plan_detail {
    sio_bytes name; // ends with the size
    int32_t size;   // falls from each detail to the next
    bool is_imposter;
    float settings[PLAN_SETTING_COUNT]; // zeros but for an imposter
    uint64_t triangle_count;
    const sio_lod *lod; // null if the scene needed one more
    size_t index;
} plan_detail;

typedef struct plan_node {
    sio_bytes name;
    const sio_node *source; // null for an added node
    struct plan_node *parent;
    sio_matrix local, world;
    int16_t rotation[4]; // of `local` as CDAE stores it, in a rigid plan
    bool is_animated, is_joint, is_dropped;

    // Set by plan_link_nodes. The roots are siblings too.
    struct plan_node *first_child, *next_sibling;
    size_t index;

    // For the DAE writer, where each mesh and each empty detail needs a node of its own.
    const struct plan_member *member;
    const plan_detail *marked;
} plan_node;

typedef enum plan_attribute {
    PLAN_POSITIONS,  // f32, finite
    PLAN_NORMALS,    // f32, of unit length or zero
    PLAN_UVS,        // f32
    PLAN_SECOND_UVS, // f32; this and the rest may be absent
    PLAN_COLORS,     // u8, 4 wide
    PLAN_TANGENTS,   // f32, 4 wide: as the scene has them, right or not
    PLAN_JOINTS,     // u32; the number of the skin's joints stands for the member's `holder`
    PLAN_WEIGHTS,    // f32, which sum to 1
    PLAN_ATTRIBUTE_COUNT
} plan_attribute;

// Triangles with one material, which follow those of the run before.
typedef struct plan_run {
    const sio_material *material;
    size_t count;
} plan_run;

// One buffer of packed, aligned rows, with at least one triangle.
typedef struct plan_geometry {
    sio_array attributes[PLAN_ATTRIBUTE_COUNT];
    uint32_t (*triangles)[3]; // counter-clockwise
    size_t vertex_count, triangle_count;
    SIO_LIST(plan_run) runs;
    bool has_loose_vertices;          // of a skin: some follow the holder and no joint
    struct plan_geometry *next_piece; // if it was split
    size_t index;
} plan_geometry;

// What an object shows in one detail. Members may share their geometry.
typedef struct plan_member {
    const sio_node *source; // null if the object has nothing there
    const sio_skin *skin;
    plan_node *holder; // the node that the source's mesh is on
    plan_geometry *geometry;
} plan_member;

typedef struct plan_object {
    sio_bytes name;
    plan_node *node;      // the holder of its first member
    plan_member *members; // one for each detail
    size_t member_count;  // up to the last that has a source
} plan_object;

typedef struct plan_shape {
    sio_context *ctx;
    sio_output *out; // for losses
    const sio_scene *scene;

    // As CDAE needs it: nodes only turn and move, there are no skins, all geometry of an object
    // is in the space of its one node, and no run crosses a multiple of 65,536 vertices.
    // Otherwise geometry is in the space of its holder, or as it is bound to its skin.
    bool is_rigid;
    bool has_lods; // false for the one detail of a vehicle

    SIO_LIST(plan_detail) details;
    SIO_LIST(plan_node) nodes;
    SIO_LIST(plan_object) objects; // in the game's order
    SIO_LIST(plan_geometry) geometries;
    SIO_LIST(const sio_material) materials; // in order of first use
    size_t *material_slots;                 // for each of the scene's that is used

    struct plan_place *places; // for each of the scene's nodes
} plan_shape;

// The option "layout" may be "lods", which a scene with only the default detail would not get.
plan_shape *plan_build(sio_output *out, const sio_scene *scene, const sio_value *options,
                       bool is_rigid);

// The node that stands for one of the scene's.
plan_node *plan_node_of(const plan_shape *plan, const sio_node *source);

plan_node *plan_add_node(plan_shape *plan, sio_bytes name, plan_node *parent);

// Removes the dropped nodes, which must have no children, and orders the others depth first.
void plan_link_nodes(plan_shape *plan);

// Whether `matrix` moves nothing by more than single precision can tell.
bool plan_is_identity(const sio_matrix *matrix);

// Makes names differ in more than case. Of namesakes the first stays, and others gain B, C, D...
typedef struct plan_namer {
    sio_names names;
    sio_lookup claimed;
    SIO_LIST(sio_bytes) repeats;
} plan_namer;

bool plan_is_claimed(sio_context *ctx, plan_namer *namer, sio_bytes name);
void plan_claim_name(sio_context *ctx, plan_namer *namer, sio_bytes *name);

// Call it after the last claim. It changes the names through the pointers that were given.
void plan_rename_repeats(plan_shape *plan, plan_namer *namer);

// Puts text around a name, and notes that as a loss.
void plan_rename(plan_shape *plan, sio_bytes *name, const char *prefix, const char *suffix);

sio_billboard plan_billboard(const plan_member *member);
bool plan_is_translucent(const sio_material *material);

#endif
