// Skeleton clips with their poses, and vertex clips.
#include <math.h>

#include "awd/write/writer.h"

enum { LOOP = 1, POSITIONS_STREAM = 1 };

static void write_duration(awd_writer *to, double start, double end) {
    double milliseconds = round(end * 1000) - round(start * 1000);
    sio_write_u16(to->out, (uint16_t)fmin(fmax(milliseconds, 0), UINT16_MAX));
}

// The key at which a frame's duration starts. The last frame has none, and copies the one before.
static size_t span_of(size_t frame, size_t frame_count) {
    return frame + 1 < frame_count || frame == 0 ? frame : frame - 1;
}

static void write_loop(awd_writer *to, const sio_animation *clip) {
    size_t list = sio_begin_length(to->out);
    awd_put_u8(to, LOOP, clip->cyclic);
    sio_end_length(to->out, list);
}

static sio_vec3 vector_at(const sio_channel *channel, size_t key) {
    const sio_array *keys = &channel->values;
    return (sio_vec3){sio_element(keys, key, 0), sio_element(keys, key, 1),
                      sio_element(keys, key, 2)};
}

static void write_pose(awd_writer *to, const sio_animation *clip, size_t key) {
    awd_begin_block(to, AWD_POSE);
    awd_write_name(to, sio_format(to->ctx, "%.*s_%zu", SIO_QUOTE(clip->header.name), key));
    awd_write_count(to, clip->channels.count / AWD_CHANNELS_PER_JOINT, "joints in a skeleton");
    awd_write_empty_list(to);
    for (size_t i = 0; i < clip->channels.count; i += AWD_CHANNELS_PER_JOINT) {
        sio_channel *const *joint = clip->channels.at + i;
        const sio_vec3 axis = vector_at(joint[1], key);
        const sio_quat rotation = {axis.x, axis.y, axis.z, sio_element(&joint[1]->values, key, 3)};
        const sio_matrix matrix = sio_compose(
            (sio_trs){vector_at(joint[0], key), sio_normalize(rotation), vector_at(joint[2], key)});
        sio_write_u8(to->out, true);
        awd_write_matrix(to, &matrix);
    }
    awd_end_with_attributes(to, NULL);
}

uint32_t awd_write_skeleton_clip(awd_writer *to, const sio_animation *clip) {
    const sio_array *times = &clip->channels.at[0]->times;
    uint32_t first_pose = to->last_id + 1;
    for (size_t key = 0; key < times->count; key++) write_pose(to, clip, key);
    uint32_t id = awd_begin_block(to, AWD_SKELETON_CLIP);
    awd_write_name(to, clip->header.name);
    awd_write_count(to, times->count, "frames in a clip");
    write_loop(to, clip);
    for (size_t key = 0; key < times->count; key++) {
        size_t from = span_of(key, times->count), next = SIO_MIN(from + 1, times->count - 1);
        sio_write_u32(to->out, first_pose + (uint32_t)key);
        write_duration(to, sio_element(times, from, 0), sio_element(times, next, 0));
    }
    awd_end_with_attributes(to, &clip->header);
    return id;
}

uint32_t awd_write_vertex_clip(awd_writer *to, const sio_animation *clip, const sio_mesh *mesh) {
    const awd_pieces *pieces = &to->pieces[mesh->header.index];
    sio_channel *const *frames = clip->channels.at;
    size_t count = clip->channels.count;
    uint32_t id = awd_begin_block(to, AWD_VERTEX_CLIP);
    awd_write_name(to, clip->header.name);
    sio_write_u32(to->out, to->mesh_ids[mesh->header.index]);
    awd_write_count(to, count, "frames in a clip");
    awd_write_count(to, pieces->list.count, "parts in a mesh");
    sio_write_u16(to->out, 1);
    sio_write_u16(to->out, POSITIONS_STREAM);
    write_loop(to, clip);
    for (size_t frame = 0; frame < count; frame++) {
        size_t from = span_of(frame, count), next = SIO_MIN(from + 1, count - 1);
        write_duration(to, sio_element(&frames[from]->times, 0, 0),
                       sio_element(&frames[next]->times, 0, 0));
        for (size_t i = 0; i < pieces->list.count; i++) {
            const awd_piece *piece = pieces->list.at[i];
            const sio_vertices *base = mesh->primitives.at[piece->part]->vertices;
            const sio_array *moved = &base->targets.at[frames[frame]->morph]->positions;
            awd_write_rows(to, piece, moved->type == SIO_ABSENT ? &base->positions : moved);
        }
    }
    awd_end_with_attributes(to, &clip->header);
    return id;
}
