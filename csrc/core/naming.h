// How Torque and BeamNG make objects and LODs out of the names of a .dae file's nodes. The reader
// applies these rules, and the writers choose names that come back the same under them.
//
// As in the engine, words match in any case of ASCII letters, but for `null` and `nulldetail`.
#ifndef SIO_NAMING_H
#define SIO_NAMING_H

#include "core/lookup.h"

enum { SIO_DEFAULT_SIZE = 2 }; // of a mesh whose name has no size, or in a file without LODs

// What a node, material or clip is called: its name, else its id, else "null".
sio_bytes sio_name_or_id(sio_bytes name, sio_bytes id);

// Whether a root and its child, such as base00 and start01, make the file one with LODs.
bool sio_opens_lods(sio_bytes root, sio_bytes child);

// Whether the game leaves this node out with all below it: `bounds`, or a root called Sequence...
bool sio_is_bounds(sio_bytes name);
bool sio_is_left_out(sio_bytes name, bool is_root);

// Whether the meshes of this node are named after its parent: it is `null`, or ends in PIVOT.
bool sio_defers_to_parent(sio_bytes name);

typedef enum sio_billboard { SIO_NO_BILLBOARD, SIO_BILLBOARD, SIO_BILLBOARD_Z } sio_billboard;

typedef struct sio_mesh_name {
    sio_bytes object; // a part of the name that was read
    int32_t size;     // in pixels; negative for collision
    sio_billboard billboard;
} sio_mesh_name;

sio_mesh_name sio_read_mesh_name(sio_bytes name, bool has_lods);

// The reverse, for a file with LODs. `separator` goes in only where the end of `object` would
// run into the size. A space gives `object` back unchanged, but COLLADA 1.4's schema forbids it;
// "_a" is valid, and stays on the object's name.
sio_bytes sio_write_mesh_name(sio_context *ctx, sio_bytes object, int32_t size,
                              const char *separator);

typedef enum sio_marker { SIO_NO_MARKER, SIO_EMPTY_DETAIL, SIO_IMPOSTER } sio_marker;

// The LOD that a node without meshes and children asks for, if any, and then its `size`.
sio_marker sio_read_marker(sio_bytes name, int32_t *size);
sio_bytes sio_write_marker(sio_context *ctx, sio_marker marker, int32_t size);

// The name of the LOD that `marker` adds; without one, of the LOD that `object` is first to use.
sio_bytes sio_detail_name(sio_context *ctx, sio_marker marker, sio_bytes object, int32_t size);

// The order of a shape's objects, for qsort: falling by the bytes of their names.
int sio_compare_objects(sio_bytes a, sio_bytes b);

// Names that are told apart without case. Empty when zeroed; it borrows the names.
typedef struct sio_names {
    sio_lookup by_folded;
} sio_names;

// Adds `name` unless it is there, and returns it as it was first spelled.
sio_bytes sio_share_name(sio_context *ctx, sio_names *names, sio_bytes name);

// Adds and returns `name`, with B, C, D... appended if it is there already.
sio_bytes sio_unique_name(sio_context *ctx, sio_names *names, sio_bytes name);

#endif
