// Sequences become clips.
#include <math.h>

#include "cdae/clip.h"

sio_array cdae_keys_of(cdae_clip *in, cdae_vector vector, int32_t base, size_t rank) {
    cdae_builder *builder = in->builder;
    const cdae_sequence_head *head = &in->sequence->head;
    int64_t count = head->key_count, first = base + (int64_t)rank * count;
    sio_array keys = builder->shape->vectors[vector];
    cdae_check_range(builder, first, count, keys.count, cdae_vector_rows[vector].name);
    // Sequences can share keys, and each use may be decoded anew.
    sio_spend(builder->ctx, SIO_LIMIT_EXPANDED_ITEMS, 8 * (uint64_t)count, "the number of keys");
    if (in->times.type == SIO_ABSENT) {
        float *times = sio_new_array(builder->ctx, &in->times, SIO_F32, 1, (uint64_t)count);
        for (int64_t k = 1; k < count; k++) {
            times[k] = (float)(in->clip->duration * (double)k / (double)(count - 1));
        }
    }
    return sio_rows(keys, (size_t)first, (size_t)count);
}

sio_channel *cdae_add_channel(cdae_clip *in, sio_path path, sio_node *node, sio_array values) {
    sio_channel *channel = sio_add_channel(in->builder->scene, in->clip, path, &node->header);
    if (in->builder->is_clip_file) {
        channel->target = NULL;
        channel->target_id = node->header.name;
    }
    channel->times = in->times;
    channel->values = values;
    return channel;
}

// As cdae_rotation, for a run of keys. Most of an animated shape's loading is spent here.
static void normalize_keys(const sio_array *keys, float sign, float *out) {
    for (size_t k = 0; k < keys->count; k++, out += 4) {
        int16_t parts[4];
        memcpy(parts, sio_row(keys, k), sizeof parts);
        float x = parts[0], y = parts[1], z = parts[2], w = parts[3];
        float length = sqrtf(x * x + y * y + z * z + w * w);
        if (length == 0) w = length = 1;
        const float unit[] = {sign * x / length, sign * y / length, sign * z / length, w / length};
        memcpy(out, unit, sizeof unit);
    }
}

sio_array cdae_decode_rotations(sio_context *ctx, sio_array keys, const sio_quat *base,
                                bool is_inverted) {
    sio_array rotations;
    float *out = sio_new_array(ctx, &rotations, SIO_F32, 4, keys.count);
    normalize_keys(&keys, is_inverted ? 1 : -1, out);
    for (size_t k = 0; base && k < keys.count; k++, out += 4) {
        sio_quat q = sio_quat_multiply(*base, (sio_quat){out[0], out[1], out[2], out[3]});
        const float parts[] = {(float)q.x, (float)q.y, (float)q.z, (float)q.w};
        memcpy(out, parts, sizeof parts);
    }
    return rotations;
}

// No rows if the range is wrong: the clip plays without them.
static sio_array optional_rows(const cdae_clip *in, cdae_vector vector, int32_t first,
                               int32_t count) {
    sio_array rows = in->builder->shape->vectors[vector];
    if (count <= 0) return sio_rows(rows, 0, 0);
    if (first >= 0 && (size_t)first + (size_t)count <= rows.count) {
        return sio_rows(rows, (size_t)first, (size_t)count);
    }
    sio_warn(in->builder->ctx, "sequence '%.*s': its %s are not in the file",
             SIO_QUOTE(in->clip->header.name), cdae_vector_rows[vector].name);
    return sio_rows(rows, 0, 0);
}

static void describe_ground(const cdae_clip *in, sio_value *extras) {
    sio_context *ctx = in->builder->ctx;
    int32_t first = in->sequence->head.first_ground_frame;
    int32_t count = in->sequence->head.ground_frame_count;
    sio_array translations = optional_rows(in, CDAE_GROUND_TRANSLATIONS, first, count), times;
    sio_array rotations = optional_rows(in, CDAE_GROUND_ROTATIONS, first, count);
    if (!translations.count || !rotations.count) return;
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, 8 * (uint64_t)count, "the number of ground frames");
    double *out = sio_new_array(ctx, &times, SIO_F64, 1, (uint64_t)count);
    for (int32_t i = 0; i < count; i++) out[i] = in->clip->duration * (i + 1) / count;
    sio_put_array(ctx, extras, "ground_times", times);
    sio_put_array(ctx, extras, "ground_translations", translations);
    sio_put_array(ctx, extras, "ground_rotations",
                  cdae_decode_rotations(ctx, rotations, NULL, false));
}

static void describe_sequence(const cdae_clip *in) {
    static const char head_fields[] =
        "name:i4 flags:u4 key_count:i4 duration:f4 priority:i4 first_ground_frame:i4 "
        "ground_frame_count:i4 base_rotation:i4 base_translation:i4 base_scale:i4 "
        "base_object_state:i4 base_decal_state:i4 first_trigger:i4 trigger_count:i4 tool_begin:f4";
    sio_context *ctx = in->builder->ctx;
    const cdae_sequence_head *head = &in->sequence->head;
    sio_value *extras = &in->clip->header.extras;
    *extras = in->sequence->extras;
    sio_put_bool(ctx, extras, "blend", head->flags & CDAE_SEQUENCE_BLEND);
    sio_put_int(ctx, extras, "priority", head->priority);
    sio_put_array(ctx, extras, "sequence", sio_records(head, head_fields, sizeof *head, 1));
    sio_array triggers = optional_rows(in, CDAE_TRIGGERS, head->first_trigger, head->trigger_count);
    if (triggers.count) sio_put_array(ctx, extras, "triggers", triggers);
    describe_ground(in, extras);
}

static void add_clip(cdae_builder *builder, const cdae_sequence *sequence) {
    const cdae_sequence_head *head = &sequence->head;
    sio_animation *clip = sio_add_animation(builder->scene, cdae_name(builder, head->name));
    clip->cyclic = head->flags & CDAE_SEQUENCE_CYCLIC;
    if (isfinite(head->duration) && head->duration >= 0) {
        clip->duration = head->duration;
    } else {
        sio_warn(builder->ctx, "sequence '%.*s' has no valid duration",
                 SIO_QUOTE(clip->header.name));
    }
    cdae_clip in = {.builder = builder, .sequence = sequence, .clip = clip};
    describe_sequence(&in);
    if (head->key_count == 0) return;
    cdae_add_node_channels(&in);
    cdae_add_object_channels(&in);
}

void cdae_build_sequences(cdae_builder *builder) {
    size_t count = builder->shape->sequences.count;
    for (size_t i = 0; i < count; i++) cdae_prepare_nodes(builder, builder->shape->sequences.at[i]);
    for (size_t i = 0; i < count; i++) add_clip(builder, builder->shape->sequences.at[i]);
}
