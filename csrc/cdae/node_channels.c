// The keys that turn, move and scale nodes.
#include <math.h>

#include "cdae/clip.h"

// Blend keys are relative to the current pose. Here that is the default one, which a clip file
// does not know: its keys stay relative until they are attached.
static bool adds_to_default(const cdae_clip *in) {
    return in->sequence->head.flags & CDAE_SEQUENCE_BLEND && !in->builder->is_clip_file;
}

static void add_rotation(cdae_clip *in, size_t node, size_t rank) {
    cdae_builder *builder = in->builder;
    sio_array keys = cdae_keys_of(in, CDAE_KEY_ROTATIONS, in->sequence->head.base_rotation, rank);
    const sio_array *defaults = &builder->shape->vectors[CDAE_DEFAULT_ROTATIONS];
    sio_quat rest;
    if (adds_to_default(in)) rest = cdae_rotation(defaults, node);
    cdae_add_channel(
        in, SIO_PATH_ROTATION, builder->nodes[node].moved,
        cdae_decode_rotations(builder->ctx, keys, adds_to_default(in) ? &rest : NULL, false));
}

static void add_translation(cdae_clip *in, size_t node, size_t rank) {
    sio_node *moved = in->builder->nodes[node].moved;
    sio_array keys =
        cdae_keys_of(in, CDAE_KEY_TRANSLATIONS, in->sequence->head.base_translation, rank);
    sio_channel *channel = cdae_add_channel(in, SIO_PATH_TRANSLATION, moved, keys);
    if (!adds_to_default(in)) return;
    double *out = sio_new_array(in->builder->ctx, &channel->values, SIO_F64, 3, keys.count);
    for (size_t k = 0; k < keys.count; k++) {
        for (size_t axis = 0; axis < 3; axis++) {
            const double *row = moved->matrix.m[axis];
            *out++ = row[0] * cdae_real(&keys, k, 0) + row[1] * cdae_real(&keys, k, 1) +
                     row[2] * cdae_real(&keys, k, 2) + row[3];
        }
    }
}

// Whether any key scales unevenly along other axes than the node's own.
static bool shears(const sio_array *factors, const sio_array *axes) {
    const double noise = 1e-3;
    for (size_t k = 0; k < factors->count; k++) {
        double x = cdae_real(factors, k, 0);
        double spread = fabs(cdae_real(factors, k, 1) - x) + fabs(cdae_real(factors, k, 2) - x);
        if (spread > noise && fabs(cdae_rotation(axes, k).w) < 1 - noise * noise) return true;
    }
    return false;
}

static void add_scale(cdae_clip *in, size_t index, size_t rank) {
    sio_context *ctx = in->builder->ctx;
    const cdae_built_node *node = &in->builder->nodes[index];
    uint32_t flags = in->sequence->head.flags;
    int32_t base = in->sequence->head.base_scale;
    if (flags & CDAE_SEQUENCE_ARBITRARY_SCALE) {
        sio_array factors = cdae_keys_of(in, CDAE_SCALE_FACTORS, base, rank);
        sio_array axes = cdae_keys_of(in, CDAE_SCALE_ROTATIONS, base, rank);
        if (in->builder->is_clip_file) { // the model that it will drive has no helper nodes
            in->lost_shear |= shears(&factors, &axes);
            cdae_add_channel(in, SIO_PATH_SCALE, node->moved, factors);
            return;
        }
        cdae_add_channel(in, SIO_PATH_SCALE, node->stretched, factors);
        cdae_add_channel(in, SIO_PATH_ROTATION, node->stretched,
                         cdae_decode_rotations(ctx, axes, NULL, false));
        cdae_add_channel(in, SIO_PATH_ROTATION, node->node,
                         cdae_decode_rotations(ctx, axes, NULL, true));
    } else if (flags & CDAE_SEQUENCE_ALIGNED_SCALE) {
        cdae_add_channel(in, SIO_PATH_SCALE, node->moved,
                         cdae_keys_of(in, CDAE_ALIGNED_SCALES, base, rank));
    } else if (flags & CDAE_SEQUENCE_UNIFORM_SCALE) {
        sio_array keys = cdae_keys_of(in, CDAE_UNIFORM_SCALES, base, rank), scales;
        float *out = sio_new_array(ctx, &scales, SIO_F32, 3, keys.count);
        for (size_t i = 0; i < 3 * keys.count; i++) out[i] = cdae_real(&keys, i / 3, 0);
        cdae_add_channel(in, SIO_PATH_SCALE, node->moved, scales);
    }
}

static void add_for_members(cdae_clip *in, cdae_set which,
                            void (*add)(cdae_clip *, size_t node, size_t rank)) {
    const sio_array *set = &in->sequence->sets[which];
    size_t end = cdae_member_end(set, in->builder->node_count);
    for (size_t node = 0, rank = 0; node < end; node++) {
        if (cdae_is_member(set, node)) add(in, node, rank++);
    }
}

void cdae_add_node_channels(cdae_clip *in) {
    add_for_members(in, CDAE_ROTATED, add_rotation);
    add_for_members(in, CDAE_TRANSLATED, add_translation);
    add_for_members(in, CDAE_SCALED, add_scale);
    if (in->lost_shear) {
        sio_warn(in->builder->ctx, "sequence '%.*s' scales along turned axes; using the nodes' own",
                 SIO_QUOTE(in->clip->header.name));
    }
}

// Scale along rotated axes, Q S Q^-1, is a shear that no translation, rotation and scale can
// hold. Three nested nodes can: the usual transform, then Q S, then Q^-1.
static void split_for_arbitrary_scale(cdae_builder *builder, cdae_built_node *built) {
    sio_context *ctx = builder->ctx;
    sio_node *node = built->node;
    sio_bytes name = node->header.name;
    built->moved =
        sio_add_node(builder->scene, sio_format(ctx, "%.*s pose", SIO_QUOTE(name)), node->parent);
    built->moved->header.id = name;
    built->moved->matrix = node->matrix;
    built->stretched =
        sio_add_node(builder->scene, sio_format(ctx, "%.*s scale", SIO_QUOTE(name)), built->moved);
    node->header.id = sio_format(ctx, "%.*s scale axes", SIO_QUOTE(name));
    node->parent = built->stretched;
    node->matrix = sio_identity;
}

void cdae_prepare_nodes(cdae_builder *builder, const cdae_sequence *sequence) {
    if (builder->is_clip_file || !(sequence->head.flags & CDAE_SEQUENCE_ARBITRARY_SCALE)) return;
    const sio_array *set = &sequence->sets[CDAE_SCALED];
    for (size_t i = 0; i < cdae_member_end(set, builder->node_count); i++) {
        if (cdae_is_member(set, i) && !builder->nodes[i].stretched) {
            split_for_arbitrary_scale(builder, &builder->nodes[i]);
        }
    }
}
