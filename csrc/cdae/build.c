// What the steps of a build share: checked access to the shape's tables.
#include "cdae/build.h"

void cdae_check_range(const cdae_builder *builder, int64_t first, int64_t count, size_t size,
                      const char *what) {
    if (count == 0 || (first >= 0 && count > 0 && (uint64_t)(first + count) <= size)) return;
    sio_fail(builder->ctx, SIO_CORRUPT,
             "the file is damaged: it asks for %lld %s from index %lld, but has %zu",
             (long long)count, what, (long long)first, size);
}

sio_bytes cdae_name(const cdae_builder *builder, int32_t index) {
    if (index == -1) return (sio_bytes){0};
    cdae_check_range(builder, index, 1, builder->shape->name_count, "names");
    return builder->shape->names[index];
}

sio_quat cdae_rotation(const sio_array *rotations, size_t row) {
    int16_t parts[4];
    memcpy(parts, sio_row(rotations, row), sizeof parts);
    return sio_normalize((sio_quat){-parts[0], -parts[1], -parts[2], parts[3]});
}

cdae_built_node *cdae_node_at(const cdae_builder *builder, int32_t index) {
    if (index < 0) return NULL;
    cdae_check_range(builder, index, 1, builder->shape->vectors[CDAE_NODES].count, "nodes");
    return &builder->nodes[index];
}
