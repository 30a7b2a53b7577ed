// Skeletons, and the sets and animators without which Away3D plays nothing.
#include "awd/write/writer.h"

enum { SKELETON_ANIMATOR = 1, VERTEX_ANIMATOR = 2 };
enum { JOINTS_PER_VERTEX = 1, SKELETON = 1 };

// What one animator ties together: a skin or a mesh, its clips, and the nodes that show it.
typedef struct cast {
    const sio_header *subject;
    uint32_t skeleton; // its block, or 0 for a mesh
    SIO_LIST(uint32_t) clips, nodes;
} cast;

// Where a node is a joint.
typedef struct seat {
    const sio_skin *skin;
    size_t position;
} seat;

static uint32_t write_skeleton(awd_writer *to, const sio_skin *skin, seat *seats) {
    uint32_t id = awd_begin_block(to, AWD_SKELETON);
    awd_write_name(to, skin->header.name);
    awd_write_count(to, skin->joints.count, "joints in a skeleton");
    awd_write_empty_list(to);
    for (size_t i = 0; i < skin->joints.count; i++) {
        const sio_node *joint = skin->joints.at[i];
        const seat *above = joint->parent ? &seats[joint->parent->header.index] : NULL;
        sio_write_u16(to->out, (uint16_t)i);
        sio_write_u16(to->out, (uint16_t)(above && above->skin == skin ? above->position + 1 : 0));
        seats[joint->header.index] = (seat){skin, i};
        awd_write_name(to, joint->header.name);
        sio_matrix inverse_bind;
        for (size_t k = 0; k < 16; k++) {
            inverse_bind.m[k / 4][k % 4] = sio_element(&skin->inverse_binds, i, k);
        }
        awd_write_matrix(to, &inverse_bind);
        awd_write_empty_list(to);
        size_t attributes = sio_begin_length(to->out);
        awd_write_attributes(to, &joint->header);
        sio_end_length(to->out, attributes);
    }
    awd_end_with_attributes(to, NULL);
    return id;
}

// The skin whose skeleton clip this is, or null.
static const sio_skin *skin_of(const sio_animation *clip, const seat *seats) {
    static const sio_path paths[] = {SIO_PATH_TRANSLATION, SIO_PATH_ROTATION, SIO_PATH_SCALE};
    const sio_channel *first = clip->channels.at[0];
    const sio_skin *skin =
        first->path == paths[0] && first->target ? seats[first->target->index].skin : NULL;
    bool fits = skin && clip->channels.count == AWD_CHANNELS_PER_JOINT * skin->joints.count;
    for (size_t i = 0; fits && i < clip->channels.count; i++) {
        const sio_channel *channel = clip->channels.at[i];
        fits = channel->path == paths[i % AWD_CHANNELS_PER_JOINT] &&
               channel->times.count == first->times.count;
    }
    return fits ? skin : NULL;
}

// The mesh whose vertex clip this is, or null.
static const sio_mesh *mesh_of(const sio_animation *clip) {
    const sio_header *target = clip->channels.at[0]->target;
    for (size_t i = 0; i < clip->channels.count; i++) {
        const sio_channel *channel = clip->channels.at[i];
        if (channel->path != SIO_PATH_WEIGHT || channel->target != target) return NULL;
    }
    return (const sio_mesh *)target;
}

static void write_ids(awd_writer *to, uint32_t *const *ids, size_t count) {
    for (size_t i = 0; i < count; i++) sio_write_u32(to->out, *ids[i]);
}

// One of several skeletons needs an animator even without clips, to say which meshes are its own.
static void write_animator(awd_writer *to, const cast *members) {
    bool is_ambiguous = members->skeleton && to->scene->skins.count > 1;
    if (!members->clips.count && !is_ambiguous) return;
    uint32_t set = 0;
    if (members->clips.count) {
        set = awd_begin_block(to, AWD_ANIMATION_SET);
        awd_write_name(to, members->subject->name);
        awd_write_count(to, members->clips.count, "clips for one mesh or skeleton");
        size_t list = sio_begin_length(to->out);
        if (members->skeleton)
            awd_put_u16(to, JOINTS_PER_VERTEX, (uint16_t)SIO_MAX(to->joints_per_vertex, 1));
        sio_end_length(to->out, list);
        write_ids(to, members->clips.at, members->clips.count);
        awd_end_with_attributes(to, NULL);
    }
    awd_begin_block(to, AWD_ANIMATOR);
    awd_write_name(to, members->subject->name);
    sio_write_u16(to->out, members->skeleton ? SKELETON_ANIMATOR : VERTEX_ANIMATOR);
    size_t list = sio_begin_length(to->out);
    if (members->skeleton) awd_put_u32(to, SKELETON, members->skeleton);
    sio_end_length(to->out, list);
    sio_write_u32(to->out, set);
    awd_write_count(to, members->nodes.count, "meshes for one animator");
    write_ids(to, members->nodes.at, members->nodes.count);
    sio_write_u16(to->out, 0);    // the clip to start with
    sio_write_u8(to->out, false); // whether it plays by itself
    awd_write_empty_list(to);
    awd_end_with_attributes(to, NULL);
}

void awd_write_animation(awd_writer *to) {
    sio_context *ctx = to->ctx;
    const sio_scene *scene = to->scene;
    seat *seats = SIO_NEW_ARRAY(ctx, seat, scene->nodes.count);
    cast *of_skin = SIO_NEW_ARRAY(ctx, cast, scene->skins.count);
    cast *of_mesh = SIO_NEW_ARRAY(ctx, cast, scene->meshes.count);
    for (size_t i = 0; i < scene->skins.count; i++) {
        of_skin[i].subject = &scene->skins.at[i]->header;
        of_skin[i].skeleton = write_skeleton(to, scene->skins.at[i], seats);
    }
    for (size_t i = 0; i < scene->meshes.count; i++)
        of_mesh[i].subject = &scene->meshes.at[i]->header;

    uint32_t *clip_ids = SIO_NEW_ARRAY(ctx, uint32_t, scene->animations.count);
    for (size_t i = 0; i < scene->animations.count; i++) {
        const sio_animation *clip = scene->animations.at[i];
        const sio_skin *skin = clip->channels.count ? skin_of(clip, seats) : NULL;
        const sio_mesh *mesh = clip->channels.count ? mesh_of(clip) : NULL;
        if (!skin && !mesh) {
            sio_lose(to->out, "clips that move no skeleton or morph are left out",
                     clip->header.name);
            continue;
        }
        clip_ids[i] =
            skin ? awd_write_skeleton_clip(to, clip) : awd_write_vertex_clip(to, clip, mesh);
        cast *members = skin ? &of_skin[skin->header.index] : &of_mesh[mesh->header.index];
        SIO_APPEND(ctx, members->clips, &clip_ids[i]);
    }

    for (size_t i = 0; i < scene->nodes.count; i++) {
        const sio_node *node = scene->nodes.at[i];
        if (!node->mesh || !to->node_ids[i]) continue;
        cast *members = &of_mesh[node->mesh->header.index];
        if (node->skin && members->clips.count) {
            sio_lose(to->out, "Away3D plays no vertex clip on a skinned mesh", node->header.name);
        }
        if (node->skin) members = &of_skin[node->skin->header.index];
        SIO_APPEND(ctx, members->nodes, &to->node_ids[i]);
    }
    for (size_t i = 0; i < scene->skins.count; i++) write_animator(to, &of_skin[i]);
    for (size_t i = 0; i < scene->meshes.count; i++) write_animator(to, &of_mesh[i]);
}
