// The hierarchy of nodes, at rest.
#include "cdae/build.h"

void cdae_build_nodes(cdae_builder *builder) {
    const sio_array *vectors = builder->shape->vectors, *nodes = &vectors[CDAE_NODES];
    const sio_array *rotations = &vectors[CDAE_DEFAULT_ROTATIONS];
    const sio_array *translations = &vectors[CDAE_DEFAULT_TRANSLATIONS];
    cdae_check_range(builder, 0, (int64_t)nodes->count,
                     SIO_MIN(rotations->count, translations->count), "default transforms");
    sio_check_limit(builder->ctx, SIO_LIMIT_ELEMENTS, nodes->count, "the number of nodes");
    builder->node_count = nodes->count;
    builder->nodes = SIO_NEW_ARRAY(builder->ctx, cdae_built_node, nodes->count);

    for (size_t i = 0; i < nodes->count; i++) {
        sio_bytes name = cdae_name(builder, cdae_word(nodes, i, CDAE_NAME));
        sio_node *node = sio_add_node(builder->scene, name, NULL);
        sio_vec3 translation = {cdae_real(translations, i, 0), cdae_real(translations, i, 1),
                                cdae_real(translations, i, 2)};
        node->matrix = sio_compose((sio_trs){translation, cdae_rotation(rotations, i), {1, 1, 1}});
        builder->nodes[i].node = builder->nodes[i].moved = node;
    }
    for (size_t i = 0; i < nodes->count; i++) {
        cdae_built_node *parent = cdae_node_at(builder, cdae_word(nodes, i, CDAE_NODE_PARENT));
        if (!parent) continue;
        builder->nodes[i].node->parent = parent->node;
        parent->child_count++;
    }
}

void cdae_build_stand_ins(cdae_builder *builder, size_t count) {
    builder->is_clip_file = true;
    builder->node_count = count;
    builder->nodes = SIO_NEW_ARRAY(builder->ctx, cdae_built_node, count);
    sio_node *stand_ins = SIO_NEW_ARRAY(builder->ctx, sio_node, count);
    for (size_t i = 0; i < count; i++) {
        stand_ins[i].header.name = builder->shape->names[i];
        builder->nodes[i].node = builder->nodes[i].moved = &stand_ins[i];
    }
}
