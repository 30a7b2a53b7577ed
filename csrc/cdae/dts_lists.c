// What follows a DTS file's three streams: its sequences and its materials.
#include "cdae/dts.h"

static sio_array read_set(sio_reader *in) {
    sio_read_u32(in, "a set's unused word");
    return sio_read_array(in, SIO_U32, 1, sio_read_u32(in, "a set's size"), "a set");
}

// Keys are counted from the default transforms, which once came first in the same arrays.
static int32_t read_old_key_index(sio_reader *in, const cdae_shape *shape, const char *field) {
    return (int32_t)(sio_read_u32(in, field) - (uint32_t)shape->vectors[CDAE_NODES].count);
}

static void read_old_head(sio_reader *in, const cdae_shape *shape, cdae_sequence_head *head) {
    static const uint32_t flags[] = {CDAE_SEQUENCE_BLEND, CDAE_SEQUENCE_CYCLIC,
                                     CDAE_SEQUENCE_MAKE_PATH};
    head->key_count = sio_read_i32(in, "numKeyframes");
    head->duration = sio_read_f32(in, "duration");
    for (size_t i = 0; i < SIO_COUNT_OF(flags); i++) {
        if (sio_read_u8(in, "a sequence's flags")) head->flags |= flags[i];
    }
    head->priority = sio_read_i32(in, "priority");
    head->first_ground_frame = read_old_key_index(in, shape, "firstGroundFrame");
    head->ground_frame_count = sio_read_i32(in, "numGroundFrames");
    head->base_rotation = head->base_translation = read_old_key_index(in, shape, "baseNodeState");
    head->base_object_state = sio_read_i32(in, "baseObjectState");
    head->base_decal_state = sio_read_i32(in, "baseDecalState");
    head->first_trigger = sio_read_i32(in, "firstTrigger");
    head->trigger_count = sio_read_i32(in, "numTriggers");
    head->tool_begin = sio_read_f32(in, "toolBegin");
}

cdae_sequence *dts_read_sequence(sio_reader *in, cdae_shape *shape, int32_t name) {
    static const char *const legacy_sets[] = {"decal_set", "ifl_set"};
    sio_spend(in->ctx, SIO_LIMIT_ELEMENTS, 1, "the number of sequences");
    cdae_sequence *sequence = SIO_NEW(in->ctx, cdae_sequence);
    sequence->head.name = name;
    if (shape->version >= DTS_FIRST_SCALED_VERSION) {
        sio_bytes rest = sio_read_bytes(in, sizeof sequence->head - sizeof name, "a sequence");
        memcpy((uint8_t *)&sequence->head + sizeof name, rest.data, rest.size);
        for (int i = CDAE_ROTATED; i <= CDAE_SCALED; i++) sequence->sets[i] = read_set(in);
    } else {
        read_old_head(in, shape, &sequence->head);
        sequence->sets[CDAE_ROTATED] = sequence->sets[CDAE_TRANSLATED] = read_set(in);
    }
    for (size_t i = 0; i < SIO_COUNT_OF(legacy_sets); i++) {
        sio_array set = read_set(in);
        if (!sio_all_below(&set, 1)) sio_put_array(in->ctx, &sequence->extras, legacy_sets[i], set);
    }
    for (int i = CDAE_FADED; i < CDAE_SET_COUNT; i++) sequence->sets[i] = read_set(in);
    SIO_APPEND(in->ctx, shape->sequences, sequence);
    return sequence;
}

void dts_read_materials(sio_reader *in, cdae_shape *shape) {
    if (sio_read_u8(in, "the version of the material list") != 1) {
        sio_corrupt(in, "the file is damaged: its material list is not of version 1");
    }
    uint32_t count = sio_read_u32(in, "the number of materials");
    sio_expect_items(in, count, 21, "the list of materials");
    sio_spend(in->ctx, SIO_LIMIT_ELEMENTS, count, "the number of materials");
    cdae_material *first = SIO_NEW_ARRAY(in->ctx, cdae_material, count), *end = first + count, *at;
    for (at = first; at < end; at++) {
        at->name = sio_read_bytes(in, sio_read_u8(in, "a material's name"), "a material's name");
        SIO_APPEND(in->ctx, shape->materials, at);
    }
    for (at = first; at < end; at++) at->flags = sio_read_u32(in, "a material's flags");
    for (at = first; at < end; at++) at->reflectance_map = sio_read_u32(in, "reflectanceMap");
    for (at = first; at < end; at++) at->bump_map = sio_read_u32(in, "bumpMap");
    for (at = first; at < end; at++) at->detail_map = sio_read_u32(in, "detailMap");
    if (shape->version == 25) {
        sio_array light_maps = sio_read_array(in, SIO_U32, 1, count, "lightMap");
        sio_put_array(in->ctx, shape->extras, "light_maps", light_maps);
    }
    for (at = first; at < end; at++) at->detail_scale = sio_read_f32(in, "detailScale");
    bool has_amounts = shape->version >= DTS_FIRST_REFLECTING_VERSION;
    for (at = first; at < end; at++) {
        at->reflection_amount = has_amounts ? sio_read_f32(in, "reflectionAmount") : 1;
    }
}
