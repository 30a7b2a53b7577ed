// The writer of COLLADA 1.4.1, with the names from which the game compiles the same shape.
// Ids are numbers, such as node7, since names need be neither unique nor valid as ids.
#ifndef SIO_DAE_WRITE_H
#define SIO_DAE_WRITE_H

#include "plan/plan.h"

// UVs must start at the bottom left. In each clip, a node's channels must share their times.
sio_writer dae_write;

// ---- write_text.c

// For short pieces of markup; not for names, nor for floats, which would obey the locale.
void dae_print(sio_output *out, const char *format, ...) SIO_PRINTF(2, 3);

// Such as "mesh7".
const char *dae_id(sio_context *ctx, const char *kind, size_t number);

// A space and the attribute `name`.
void dae_print_name(sio_output *out, sio_bytes name);

// These put a space between numbers. Each float reads back the same; what is not finite is 0.
void dae_print_reals(sio_output *out, const float *reals, size_t count);
void dae_print_indices(sio_output *out, const uint32_t *indices, size_t count);
void dae_print_matrix(sio_output *out, const sio_matrix *matrix);

// What the rows of a <source> are.
typedef struct dae_source_kind {
    const char *suffix; // of its id
    const char *type;   // "float", "float4x4" or "Name"
    const char *params; // their names, each ended by a space
    size_t stride;
} dae_source_kind;

// The caller prints the values between these two.
void dae_begin_source(sio_output *out, const char *owner, const dae_source_kind *kind, size_t rows);
void dae_end_source(sio_output *out, const char *owner, const dae_source_kind *kind, size_t rows);

void dae_write_reals(sio_output *out, const char *owner, const dae_source_kind *kind,
                     const void *reals, size_t rows);

// ---- write_tree.c

// Gives each mesh, empty detail and imposter a node, names all nodes, and links them.
void dae_arrange_nodes(plan_shape *plan);

// ---- write_meshes.c

void dae_write_geometries(const plan_shape *plan);
void dae_write_controllers(const plan_shape *plan);
void dae_write_instance(const plan_shape *plan, const plan_node *node, int indent);

// ---- write_clips.c

void dae_write_clips(const plan_shape *plan);

#endif
