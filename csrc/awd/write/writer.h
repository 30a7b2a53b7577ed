// Writes AWD 2.1 as Away3D's parser wants it: float32, and each block before those that name it.
//
// Any validated scene is safe to give, but only one shaped by shapeio/export/awd comes out right:
// - It has AWD's axes. No matrix has shear, and cameras and lights face along +Z.
// - A node is just one of a mesh, a light, a camera and a joint. A skin is a skeleton: its joints
//   have only each other as parents, and move in the space of each node that uses it.
// - A skeleton clip has translation, rotation and scale channels, in that order, for each joint of
//   one skin, all with the same times. A vertex clip has a channel with one key for each frame,
//   which names the frame's morph.
// - An image has the data to embed, or else a path.
#ifndef SIO_AWD_WRITER_H
#define SIO_AWD_WRITER_H

#include "awd/properties.h"
#include "core/lookup.h"
#include "core/output.h"

// A run of a primitive's triangles that is small enough for a sub-geometry.
typedef struct awd_piece {
    size_t part;        // which primitive of the mesh
    uint32_t *vertices; // the rows of its buffer that it has, or null for all of them
    size_t vertex_count;
    uint16_t *indices;
    size_t index_count;
} awd_piece;

typedef struct awd_pieces {
    SIO_LIST(awd_piece) list;
} awd_pieces;

// The arrays are by the elements' indices. An id is that of the block written for one, or 0.
typedef struct awd_writer {
    sio_context *ctx;
    sio_output *out;
    const sio_scene *scene;
    uint32_t last_id;
    size_t block_start;
    sio_lookup namespaces; // from a URI to its handle, in a uint8_t
    uint32_t joints_per_vertex;
    uint32_t light_picker;
    uint32_t *image_ids, *material_ids, *mesh_ids, *node_ids;
    awd_pieces *pieces; // of each mesh
} awd_writer;

// fields.c

// Returns the block's id. Blocks do not nest.
uint32_t awd_begin_block(awd_writer *to, awd_type type);
void awd_end_block(awd_writer *to);

// Ends a block with the user attributes of `owner`, which may be null.
void awd_end_with_attributes(awd_writer *to, const sio_header *owner);

void awd_write_name(awd_writer *to, sio_bytes name);
void awd_write_matrix(awd_writer *to, const sio_matrix *matrix);
void awd_write_empty_list(awd_writer *to);

// Fails if it takes more than 16 bits. `what` is a plural.
void awd_write_count(awd_writer *to, size_t count, const char *what);

// Entries of a list of properties, which lies between sio_begin_length and sio_end_length.
void awd_put_u8(awd_writer *to, uint16_t key, unsigned value);
void awd_put_u16(awd_writer *to, uint16_t key, uint16_t value);
void awd_put_u32(awd_writer *to, uint16_t key, uint32_t value);
void awd_put_float(awd_writer *to, uint16_t key, double value);
void awd_put_text(awd_writer *to, uint16_t key, const char *text);

// Puts those of the properties with these `keys`, which end with 0, that `extras` has from the
// reader's `table`.
void awd_put_kept(awd_writer *to, const awd_property *table, const sio_value *extras,
                  const uint16_t *keys);

// From linear to sRGB: a number from 0 to 1, and 0xRRGGBB.
double awd_encode_channel(double linear);
uint32_t awd_encode_color(const double rgb[3]);

// attributes.c
void awd_write_namespaces(awd_writer *to);
void awd_write_attributes(awd_writer *to, const sio_header *owner);

// pieces.c
awd_pieces *awd_cut_meshes(const sio_scene *scene);

// geometry.c
void awd_write_geometries(awd_writer *to);

// The piece's rows of `array`, as float32 after their length.
void awd_write_rows(awd_writer *to, const awd_piece *piece, const sio_array *array);

// textures.c
void awd_write_images(awd_writer *to);
void awd_write_skyboxes(awd_writer *to);

// materials.c: returns the id of its block.
uint32_t awd_write_material(awd_writer *to, const sio_material *material);

// nodes.c: in an order that lets materials name lights, and meshes materials.
void awd_write_nodes(awd_writer *to);

// optics.c: what follows the placement in a light's or a camera's block.
void awd_write_light(awd_writer *to, const sio_node *node);
void awd_write_camera(awd_writer *to, const sio_camera *camera);
void awd_write_light_picker(awd_writer *to);

// clips.c: each takes a clip of its kind, and returns the id of its block.
enum { AWD_CHANNELS_PER_JOINT = 3 };
uint32_t awd_write_skeleton_clip(awd_writer *to, const sio_animation *clip);
uint32_t awd_write_vertex_clip(awd_writer *to, const sio_animation *clip, const sio_mesh *mesh);

// animation.c
void awd_write_animation(awd_writer *to);

// compression.c: appends `plain`, which must not lie in `out`.
void awd_write_zlib(sio_output *out, sio_bytes plain);
void awd_write_lzma(sio_output *out, sio_bytes plain);

#endif
