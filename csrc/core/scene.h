// The scene model that every format ends in. shapeio/model.py mirrors it and explains each field.
//
// Elements refer to each other by pointer, and null means none; Python sees their indices.
// Colours are linear, angles are radians and times are seconds.
#ifndef SIO_SCENE_H
#define SIO_SCENE_H

#include "core/arena.h"
#include "core/maths.h"
#include "core/value.h"

// The first member of everything that a scene lists.
typedef struct sio_header {
    size_t index;
    sio_bytes name;
    sio_bytes id; // what clips call a node, mesh or material; the name if left empty
    sio_value extras;
} sio_header;

typedef struct sio_image {
    sio_header header;
    sio_bytes path; // as the file has it
    sio_bytes data; // if embedded
} sio_image;

typedef struct sio_texture {
    const char *slot; // a key of Material.textures, such as "base_color"
    sio_image *image;
    uint32_t uv_set;
    bool repeat;
    const char *channel; // "r", "g", "b" or "a", for the slots that take one number
} sio_texture;

typedef struct sio_material {
    sio_header header;
    double base_color[4], emissive[3];
    double metallic, roughness;
    const char *alpha_mode; // "opaque", "clip", "blend" or "add"
    double alpha_cutoff;
    bool double_sided, unlit, vertex_colors;
    double uv_transform[6];
    SIO_LIST(sio_texture) textures;
} sio_material;

// Absolute values; an absent array is left as it is in the base.
typedef struct sio_morph_target {
    sio_array positions, normals, uvs;
} sio_morph_target;

// Attributes of equal length. All are floats, but for colours (also u8) and joints (integers).
typedef struct sio_vertices {
    sio_array positions, normals;
    sio_array tangents; // 3 wide, or 4 with the sign of the bitangent
    sio_array colors;   // 3 or 4 wide
    sio_array joints, weights;
    SIO_LIST(sio_array) uv_sets;
    SIO_LIST(sio_morph_target) targets; // one for each morph of the mesh
    sio_value extras;
    size_t index;           // among the scene's vertex buffers
    uint64_t joints_needed; // set by validation
} sio_vertices;

typedef struct sio_primitive {
    sio_vertices *vertices;
    sio_array triangles; // unsigned, 3 wide
    sio_material *material;
    sio_value extras;
} sio_primitive;

typedef struct sio_morph {
    sio_bytes name;
    double weight;
} sio_morph;

typedef struct sio_mesh {
    sio_header header;
    SIO_LIST(sio_primitive) primitives;
    SIO_LIST(sio_morph) morphs;
    uint64_t item_count, joints_needed; // set by validation
    bool is_weighted;                   // likewise
} sio_mesh;

typedef struct sio_node sio_node;

typedef struct sio_skin {
    sio_header header;
    SIO_LIST(sio_node) joints;
    sio_array inverse_binds; // floats, 16 wide, row-major; one for each joint
} sio_skin;

typedef struct sio_light {
    sio_header header;
    const char *kind; // "point", "spot", "directional" or "ambient"
    double color[3], intensity, range;
    double direction[3];
    double cone[2]; // the full inner and outer angles of a spot
} sio_light;

typedef struct sio_camera {
    sio_header header;
    const char *kind; // "perspective" or "orthographic"
    double fov, height, aspect, shift[2], near_plane, far_plane;
    double direction[3], up[3];
} sio_camera;

typedef struct sio_skybox {
    sio_header header;
    SIO_LIST(sio_image) faces; // +X, -X, +Y, -Y, +Z, -Z
} sio_skybox;

typedef struct sio_lod {
    sio_header header;
    const char *kind; // "visible", "empty", "collision" or "imposter"
    double size;
} sio_lod;

struct sio_node {
    sio_header header;
    sio_node *parent; // added earlier or later: validation puts parents first
    sio_matrix matrix;
    sio_mesh *mesh;
    sio_skin *skin;
    SIO_LIST(sio_material) materials; // empty, or one (which may be null) for each primitive
    sio_light *light;
    sio_camera *camera;
    sio_lod *lod;
    const char *role; // "model", "collision" or "marker"
    sio_bytes part;
    bool visible;
    size_t depth; // set by validation
};

typedef enum sio_path {
    SIO_PATH_TRANSLATION,  // node, 3 wide
    SIO_PATH_ROTATION,     // node, 4 wide
    SIO_PATH_SCALE,        // node, 3 wide
    SIO_PATH_VISIBILITY,   // node, 1 wide
    SIO_PATH_WEIGHT,       // one morph of a mesh, 1 wide
    SIO_PATH_UV_TRANSFORM, // material, 6 wide
} sio_path;

typedef struct sio_channel {
    sio_path path;
    sio_header *target;  // null if it is in another file
    sio_bytes target_id; // the target's id if left empty
    uint32_t morph;
    const char *interpolation; // "linear", "step" or "hermite"
    sio_array times, values;   // floats, one row for each key
    sio_value extras;
} sio_channel;

typedef struct sio_animation {
    sio_header header;
    double duration;
    bool cyclic;
    SIO_LIST(sio_channel) channels;
} sio_animation;

typedef struct sio_axes {
    const char *up;         // "Y" or "Z"
    const char *handedness; // "right" or "left"
    const char *front_face; // "ccw" or "cw"
    const char *uv_origin;  // "top-left" or "bottom-left"
} sio_axes;

typedef struct sio_scene {
    sio_context *ctx;
    const char *format;
    sio_bytes version;
    sio_axes axes;
    SIO_LIST(sio_node) nodes;
    SIO_LIST(sio_mesh) meshes;
    SIO_LIST(sio_vertices) vertex_buffers;
    SIO_LIST(sio_material) materials;
    SIO_LIST(sio_image) images;
    SIO_LIST(sio_skin) skins;
    SIO_LIST(sio_animation) animations;
    SIO_LIST(sio_light) lights;
    SIO_LIST(sio_camera) cameras;
    SIO_LIST(sio_skybox) skyboxes;
    SIO_LIST(sio_lod) lods;
    sio_value extras;
    bool is_self_contained; // nothing in it views the file, which need not be kept
} sio_scene;

// Each adds an element with the defaults of shapeio/model.py, and returns it for filling.
sio_node *sio_add_node(sio_scene *scene, sio_bytes name, sio_node *parent);
sio_mesh *sio_add_mesh(sio_scene *scene, sio_bytes name);
sio_material *sio_add_material(sio_scene *scene, sio_bytes name);
sio_image *sio_add_image(sio_scene *scene, sio_bytes name);
sio_skin *sio_add_skin(sio_scene *scene, sio_bytes name);
sio_animation *sio_add_animation(sio_scene *scene, sio_bytes name);
sio_light *sio_add_light(sio_scene *scene, sio_bytes name);
sio_camera *sio_add_camera(sio_scene *scene, sio_bytes name);
sio_skybox *sio_add_skybox(sio_scene *scene, sio_bytes name);
sio_lod *sio_add_lod(sio_scene *scene, sio_bytes name);

sio_vertices *sio_add_vertices(sio_scene *scene, sio_array positions);
void sio_add_uv_set(sio_scene *scene, sio_vertices *vertices, sio_array uvs);
sio_morph_target *sio_add_morph_target(sio_scene *scene, sio_vertices *vertices);
sio_morph *sio_add_morph(sio_scene *scene, sio_mesh *mesh, sio_bytes name);
sio_primitive *sio_add_primitive(sio_scene *scene, sio_mesh *mesh, sio_vertices *vertices,
                                 sio_array triangles);
sio_texture *sio_add_texture(sio_scene *scene, sio_material *material, const char *slot,
                             sio_image *image);
sio_channel *sio_add_channel(sio_scene *scene, sio_animation *animation, sio_path path,
                             sio_header *target);

// Plays morphs one after another: at times[k] the morph morphs[k] alone has weight 1, or none if
// that is negative. Costs a fixed amount for each key, however many morphs there are.
void sio_add_morph_sequence(sio_scene *scene, sio_animation *animation, sio_mesh *mesh,
                            const sio_array *times, const int64_t *morphs,
                            const char *interpolation);

// Makes the scene safe to index, by repair with a warning or by failing, and puts parents first.
void sio_validate(sio_scene *scene);

#endif
