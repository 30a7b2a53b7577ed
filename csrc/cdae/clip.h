// One sequence on its way to being a clip.
#ifndef SIO_CDAE_CLIP_H
#define SIO_CDAE_CLIP_H

#include "cdae/build.h"

typedef struct cdae_clip {
    cdae_builder *builder;
    const cdae_sequence *sequence;
    sio_animation *clip;
    sio_array times; // made once the file is known to hold that many keys
    bool lost_shear;
} cdae_clip;

static inline bool cdae_is_member(const sio_array *set, size_t index) {
    return index / 32 < set->count && sio_load_u32(sio_row(set, index / 32)) >> index % 32 & 1;
}

// How far to look for members, which is never further than the set's own bytes.
static inline size_t cdae_member_end(const sio_array *set, size_t count) {
    return set->count > count / 32 ? count : set->count * 32;
}

// Key k of the member of a set with this rank is element base + rank * keys + k.
sio_array cdae_keys_of(cdae_clip *in, cdae_vector vector, int32_t base, size_t rank);

// A channel with a value for each of the sequence's keys.
sio_channel *cdae_add_channel(cdae_clip *in, sio_path path, sio_node *node, sio_array values);

// Each of the stored `keys`, or its inverse, followed by `base` unless that is null.
sio_array cdae_decode_rotations(sio_context *ctx, sio_array keys, const sio_quat *base,
                                bool is_inverted);

// Adds the helper nodes that a sequence needs. All must be there before the first channel.
void cdae_prepare_nodes(cdae_builder *builder, const cdae_sequence *sequence);

void cdae_add_node_channels(cdae_clip *in);
void cdae_add_object_channels(cdae_clip *in);

#endif
