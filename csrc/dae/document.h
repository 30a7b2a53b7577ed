// From the tree to a scene. Lengths become metres on the way, as in the game.
#ifndef SIO_DAE_DOCUMENT_H
#define SIO_DAE_DOCUMENT_H

#include "core/naming.h"
#include "dae/curves.h"
#include "dae/dae.h"
#include "dae/geometry.h"

// What all copies of a <node> share: `instance_node` makes copies.
typedef struct dae_original {
    sio_bytes name;
    SIO_LIST(dae_property) transforms;
    dae_property *visibility;
} dae_original;

typedef struct dae_node {
    const dae_element *element;
    dae_original *original;
    struct dae_node *parent;
    struct dae_node *copy_root;  // the nearest node above that an <instance_node> brought in
    dae_element *next_in_parent; // what follows it there, or follows the <instance_node>
    sio_node *node;
    sio_matrix world;
    size_t depth, object_count;
} dae_node;

// One <instance_geometry> or <instance_controller>, which is one LOD of an object.
typedef struct dae_object {
    const dae_element *instance;
    dae_node *owner;  // where the file has it
    dae_node *holder; // where the game hangs it: the owner of the object's best LOD
    sio_mesh_name name;
    sio_node *node; // null if it has no triangles
} dae_object;

typedef struct dae_document {
    sio_context *ctx;
    sio_scene *scene;
    dae_tree *tree;
    const sio_dae_settings *settings;
    sio_bytes tool; // that wrote the file
    bool is_linear; // Blender writes linear colours; other tools write what their screens show
    double unit;
    bool is_y_up, is_x_up; // an X-up file is turned to be Y-up
    bool has_lods;

    sio_names names; // nodes, objects and LODs draw on one list
    SIO_LIST(dae_node) nodes;
    dae_original *bounds;
    SIO_LIST(dae_object) objects;
    sio_lookup lods_by_size, unbound_materials;
    sio_lookup joints[3]; // by sid, id and name; filled for the first skin
    bool has_joint_index;
    SIO_LIST(struct dae_morphing) morphings;
} dae_document;

// A mesh with morphs, and the weights that curves may drive.
typedef struct dae_morphing {
    sio_mesh *mesh;
    dae_property *weights;
} dae_morphing;

#define DAE_EACH_IN_LIBRARIES(tree, item, library_tag, tag)                                        \
    DAE_EACH(tree, item##_library, (tree)->root, library_tag)                                      \
    DAE_EACH(tree, item, item##_library, tag)

static inline double dae_linear(const dae_document *doc, double stored) {
    return doc->is_linear ? stored : sio_srgb_to_linear(stored);
}

static inline double dae_radians(double degrees) { return degrees * SIO_PI / 180; }

// The steps, in the order that they need each other.
void dae_build_nodes(dae_document *doc);
void dae_build_objects(dae_document *doc);
void dae_build_optics(dae_document *doc);
void dae_build_clips(dae_document *doc);

// ---- transforms.c

// DAE_NUMBERS and null if `element` is no transform.
dae_property_kind dae_transform_kind(const dae_element *element);
dae_property *dae_read_transform(dae_document *doc, dae_element *element);

// A node's own matrix under the curves of the current clip, or at rest if `time` is null.
sio_matrix dae_own_matrix(dae_document *doc, const dae_original *original, const double *time);

// What stands before the own matrix of a root: the game makes all of them relative to `bounds`.
sio_matrix dae_root_matrix(dae_document *doc, const double *time);

// Takes 16 numbers row by row, and makes the translation metres.
sio_matrix dae_matrix_of(const dae_document *doc, const double numbers[16]);

// ---- lods.c

sio_lod *dae_lod_for(dae_document *doc, sio_marker marker, sio_bytes object, int32_t size);
void dae_add_marker(dae_document *doc, const dae_node *node);
void dae_sort_lods(dae_document *doc);

// ---- targets.c

// The curve of a <channel>; null, with a warning, if it drives nothing that the model has.
dae_curve *dae_channel_curve(dae_document *doc, dae_element *channel);

// ---- motion.c

typedef struct dae_clip {
    dae_document *doc;
    sio_animation *animation;
    double start, end; // in the file's time
} dae_clip;

// Adds a channel for whatever the properties' current curves change.
void dae_sample_clip(const dae_clip *clip);

// Shows or hides each object as the visibility of its nodes has it at rest.
void dae_rest_visibility(dae_document *doc);

// ---- patterns.c

bool dae_is_unwanted(dae_tree *tree, sio_bytes name, sio_bytes unwanted, sio_bytes wanted);

// ---- meshes.c

// The geometry that an instance shows, through any controllers.
typedef struct dae_shown {
    dae_geometry *geometry; // null if a reference dangles
    dae_element *skin, *morph;
} dae_shown;

dae_shown dae_find_shown(dae_document *doc, const dae_element *instance);

// Gives object->node its mesh, materials and skin.
void dae_show(dae_document *doc, const dae_object *object, dae_shown shown);

// ---- morphs.c, weights.c and skins.c. `buffers` are the mesh's, parallel to the geometry's.

void dae_add_morphs(dae_document *doc, dae_shown shown, sio_mesh *mesh, sio_vertices **buffers);
void dae_add_weights(dae_document *doc, dae_shown shown, sio_vertices **buffers);
sio_skin *dae_build_skin(dae_document *doc, const dae_object *object, const dae_element *skin);

// Makes the positions metres, the first time. Returns `geometry`.
dae_geometry *dae_use_geometry(const dae_document *doc, dae_geometry *geometry);

// ---- materials.c and textures.c

// What the object's instance binds to the part's symbol; null for none.
sio_material *dae_bound_material(dae_document *doc, const dae_object *object, const dae_part *part);

// The image behind a <texture> of `effect`; null if there is none. It may set `*repeats`.
sio_image *dae_texture_image(dae_document *doc, const dae_element *effect,
                             const dae_element *texture, bool *repeats);

#endif
