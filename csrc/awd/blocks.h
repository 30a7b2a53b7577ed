// An AWD file as a list of blocks, and the fields that blocks of every type are made of.
#ifndef SIO_AWD_BLOCKS_H
#define SIO_AWD_BLOCKS_H

#include "core/reader.h"
#include "core/scene.h"

typedef enum awd_type {
    AWD_GEOMETRY = 1,
    AWD_PRIMITIVE = 11,
    AWD_SCENE = 21,
    AWD_CONTAINER = 22,
    AWD_MESH = 23,
    AWD_EARLY_MESH = 24,
    AWD_SKYBOX = 31,
    AWD_LIGHT = 41,
    AWD_CAMERA = 42,
    AWD_PROJECTOR = 43,
    AWD_LIGHT_PICKER = 51,
    AWD_MATERIAL = 81,
    AWD_TEXTURE = 82,
    AWD_CUBE_TEXTURE = 83,
    AWD_EFFECT_METHOD = 91,
    AWD_SHADOW_METHOD = 92,
    AWD_SKELETON = 101,
    AWD_POSE = 102,
    AWD_SKELETON_CLIP = 103,
    AWD_MESH_POSE = 111,
    AWD_VERTEX_CLIP = 112,
    AWD_ANIMATION_SET = 113,
    AWD_UV_CLIP = 121,
    AWD_ANIMATOR = 122,
    AWD_COMMAND = 253,
    AWD_NAMESPACE = 254,
    AWD_METADATA = 255,
    AWD_UNKNOWN = 256, // any other number, and every block in a namespace
} awd_type;

// What a block becomes. A reference states the families that it accepts, as a mask.
typedef enum awd_family {
    AWD_IS_GEOMETRY = 1 << 0,
    AWD_IS_NODE = 1 << 1,
    AWD_IS_MATERIAL = 1 << 2,
    AWD_IS_TEXTURE = 1 << 3,
    AWD_IS_CUBE_TEXTURE = 1 << 4,
    AWD_IS_METHOD = 1 << 5,
    AWD_IS_SKELETON = 1 << 6,
    AWD_IS_POSE = 1 << 7,
    AWD_IS_CLIP = 1 << 8,
    AWD_IS_SET = 1 << 9,
    AWD_IS_OTHER = 1 << 10,
    AWD_IS_ANY = (1 << 11) - 1,
} awd_family;

// The groups of numbers that can be stored as float64, as bits of a block's flags.
enum { AWD_WIDE_MATRICES = 1, AWD_WIDE_GEOMETRY = 2, AWD_WIDE_PROPERTIES = 4 };

typedef struct awd_block awd_block;

typedef struct awd_block_kind {
    const char *name;
    awd_family family;
    int pass; // a block is read after all those of earlier passes, wherever they are in the file
    void (*read)(awd_block *);
} awd_block_kind;

struct awd_block {
    struct awd_file *file;
    const awd_block_kind *kind;
    sio_reader in; // what is left of the payload
    sio_bytes name;
    uint32_t id;
    awd_type type;
    uint8_t stored_type, namespace_handle, wide;
    union { // by family; null until the block is read
        struct awd_geometry *geometry;
        struct awd_node *node;
        struct awd_material *material;
        sio_image *image;
        sio_image **faces;
        struct awd_method *method;
        struct awd_skeleton *skeleton;
        struct awd_pose *pose;
        struct awd_clip *clip;
        struct awd_set *set;
    } as;
};

typedef struct awd_file {
    sio_context *ctx;
    sio_scene *scene;
    bool is_2_0;
    bool is_early; // the big-endian layout from before April 2012
    // DarkOrbit adds a byte to each frame of vertex clips (AWDc) and of skeleton clips too (AWDd).
    bool tags_vertex_frames, tags_skeleton_frames;
    awd_block *blocks;
    awd_block **blocks_by_id; // equal ids stay in file order
    size_t block_count;
    const awd_block *current; // the block being read, for error messages
    sio_bytes namespaces[256];
    SIO_LIST(struct awd_node) nodes;
    SIO_LIST(struct awd_skeleton) skeletons;
    SIO_LIST(struct awd_clip) clips;
} awd_file;

// markers.c: once all blocks are read, gives DarkOrbit's helper meshes their role.
void awd_find_markers(awd_file *file);

// Warns, naming the block.
void awd_warn(const awd_block *block, const char *format, ...) SIO_PRINTF(2, 3);

// The block that `from` means by `id`. Null for id 0, and with a warning about the `role` if there
// is no such block in `families`.
awd_block *awd_resolve(const awd_block *from, uint32_t id, unsigned families, const char *role);
awd_block *awd_read_reference(awd_block *block, unsigned families, const char *role);

// Reads a reference as awd_read_reference does, and also notes its id in `extras`.
awd_block *awd_keep_reference(awd_block *block, unsigned families, const char *role,
                              sio_value *extras, const char *key);

// The URI of a namespace; empty for handle 0.
sio_bytes awd_namespace(const awd_file *file, uint8_t handle);

sio_bytes awd_read_text(sio_reader *in, const char *field);
sio_bytes awd_read_name(awd_block *block);

// A section that starts with its 32-bit length.
sio_reader awd_read_sized(sio_reader *in, const char *field);

static inline sio_bytes awd_read_rest(sio_reader *in) {
    return sio_read_bytes(in, sio_remaining(in), "the rest");
}

// `group` is one of AWD_WIDE_*.
static inline sio_type awd_float_type(const awd_block *block, unsigned group) {
    return block->wide & group ? SIO_F64 : SIO_F32;
}

size_t awd_matrix_size(const awd_block *block);
sio_matrix awd_read_any_matrix(const awd_block *block, sio_reader *in);

// `in` is within `block`. The usual kind is read here, since poses are made of little else.
static inline sio_matrix awd_read_matrix(const awd_block *block, sio_reader *in) {
    if (in->big_endian || block->wide & AWD_WIDE_MATRICES) return awd_read_any_matrix(block, in);
    float m[12];
    memcpy(m, sio_read_bytes(in, sizeof m, "a matrix").data, sizeof m);
    return (sio_matrix){{{m[0], m[3], m[6], m[9]},
                         {m[1], m[4], m[7], m[10]},
                         {m[2], m[5], m[8], m[11]},
                         {0, 0, 0, 1}}};
}

// Notes the block's id in the extras of the element that it becomes.
void awd_mark(const awd_block *block, sio_value *extras);

// For what has no place in the model: a new map with the block's id and name, at the end of the
// list `key` of the scene's extras.
sio_value *awd_add_scene_entry(const awd_block *block, const char *key);

// Appends copies of the children of `from` to `to`.
void awd_copy_extras(sio_context *ctx, sio_value *to, const sio_value *from);

// 0xRRGGBB to linear.
void awd_decode_color(uint32_t packed, double rgb[3]);

#endif
