// Poses, and the clips that are sequences of them.
#include <math.h>

#include "awd/animation.h"
#include "core/lookup.h"

enum { NUMBERS_PER_KEY = 10 };

typedef struct joint_pose {
    float translation[3], rotation[4], scale[3];
    bool is_present;
} joint_pose;

static const char joint_pose_fields[] = "translation:3f4 rotation:4f4 scale:3f4 present:?";

static inline joint_pose pose_of(const sio_matrix *matrix) {
    const sio_trs parts = sio_decompose(matrix);
    const sio_vec3 t = parts.translation, s = parts.scale;
    const sio_quat r = parts.rotation;
    return (joint_pose){
        {(float)t.x, (float)t.y, (float)t.z},
        {(float)r.x, (float)r.y, (float)r.z, (float)r.w},
        {(float)s.x, (float)s.y, (float)s.z},
        true,
    };
}

void awd_read_pose(awd_block *block) {
    awd_pose *pose = block->as.pose = SIO_NEW(block->file->ctx, awd_pose);
    awd_read_name(block);
    size_t count = pose->joint_count = sio_read_u16(&block->in, "the number of joints");
    awd_read_properties(block, awd_no_properties, &pose->extras);
    pose->block = block;
    pose->joints = block->in;
    size_t matrix_size = awd_matrix_size(block);
    for (size_t i = 0; i < count; i++) {
        if (!sio_read_u8(&block->in, "the flag of a joint")) continue;
        sio_read_bytes(&block->in, matrix_size, "a matrix");
    }
    awd_read_attributes(block, &pose->extras);
}

// Writes those of the first `count` joints that the pose has, and leaves the others alone.
static void decode_pose(const awd_pose *pose, joint_pose *joints, size_t count) {
    sio_reader in = pose->joints;
    for (size_t i = 0; i < SIO_MIN(count, pose->joint_count); i++) {
        if (!sio_read_u8(&in, "the flag of a joint")) continue;
        const sio_matrix matrix = awd_read_matrix(pose->block, &in);
        // As in the engine, for 3ds Max's roots.
        joints[i] = pose_of(isnan(matrix.m[0][0]) ? &sio_identity : &matrix);
    }
}

void awd_read_skeleton_clip(awd_block *block) {
    static const awd_property table[] = {AWD_CLIP_ROWS, {0}};
    sio_context *ctx = block->file->ctx;
    awd_clip *clip = awd_begin_clip(block);
    size_t count = sio_read_u16(&block->in, "the number of frames");
    awd_read_clip_properties(block, table, count, 6);
    clip->poses = SIO_NEW_ARRAY(ctx, const awd_pose *, count);
    sio_value *names = sio_put_list(ctx, &clip->animation->header.extras, "pose_names");
    for (size_t i = 0; i < count; i++) {
        const awd_block *pose = awd_read_reference(block, AWD_IS_POSE, "pose");
        awd_read_frame_timing(block, i);
        sio_put_text(ctx, names, NULL, pose ? pose->name : sio_text(""));
        if (!pose) continue;
        pose->as.pose->is_in_clip = true;
        clip->poses[i] = pose->as.pose;
    }
    awd_end_clip(block);
}

// Of a rotation's two quaternions, takes the one nearer to `before`.
static void continue_from(const float before[4], float rotation[4]) {
    float agreement = before[0] * rotation[0] + before[1] * rotation[1] + before[2] * rotation[2] +
                      before[3] * rotation[3];
    for (int i = 0; agreement < 0 && i < 4; i++) rotation[i] = -rotation[i];
}

// A row of `width` joints for each key. What the file leaves out is as in `rest`.
static const joint_pose *gather_keys(const awd_clip *clip, const joint_pose *rest, size_t width) {
    uint64_t size = sio_product(clip->times.count, width * sizeof *rest);
    joint_pose *keys = (void *)sio_resize_buffer(clip->block->file->ctx, NULL, size);
    for (size_t key = 0; key < clip->times.count; key++) {
        joint_pose *row = memcpy(keys + key * width, rest, width * sizeof *rest);
        if (clip->poses[key]) decode_pose(clip->poses[key], row, width);
        for (size_t i = 0; key > 0 && i < width; i++) {
            continue_from((row - width)[i].rotation, row[i].rotation);
        }
    }
    return keys;
}

static bool changes_scale(const sio_array *keys, const joint_pose *rest) {
    static const float rounding = 1e-4F;
    for (size_t key = 0; key < keys->count; key++) {
        const joint_pose *pose = (const void *)sio_row(keys, key);
        for (int i = 0; i < 3; i++) {
            if (fabsf(pose->scale[i] - rest->scale[i]) > rounding * fabsf(rest->scale[i]))
                return true;
        }
    }
    return false;
}

// A channel for each copy of the joint, or one without a target if there is no skeleton.
// `values` has the joint's pose for each key.
static void add_channels(const awd_clip *clip, const awd_skeleton *skeleton, size_t joint,
                         sio_path path, sio_array values) {
    static const size_t offsets[] = {
        [SIO_PATH_TRANSLATION] = offsetof(joint_pose, translation),
        [SIO_PATH_ROTATION] = offsetof(joint_pose, rotation),
        [SIO_PATH_SCALE] = offsetof(joint_pose, scale),
    };
    sio_scene *scene = clip->block->file->scene;
    values.data += offsets[path];
    values.width = path == SIO_PATH_ROTATION ? 4 : 3;
    for (size_t i = 0; i < (skeleton ? skeleton->skins.count : 1); i++) {
        sio_header *target = skeleton ? &skeleton->skins.at[i]->joints.at[joint]->header : NULL;
        sio_channel *channel = sio_add_channel(scene, clip->animation, path, target);
        if (!target) channel->target_id = awd_joint_id(scene->ctx, joint);
        channel->times = clip->times;
        channel->values = values;
    }
}

static void drive(const awd_clip *clip, awd_skeleton *skeleton, size_t joint_count) {
    sio_context *ctx = clip->block->file->ctx;
    if (skeleton) {
        if (skeleton->last_clip == clip) return;
        skeleton->last_clip = clip;
        if (skeleton->joint_count != joint_count) {
            awd_warn(clip->block, "its poses have %zu joints, but skeleton '%.*s' has %zu",
                     joint_count, SIO_QUOTE(skeleton->block->name), skeleton->joint_count);
        }
        joint_count = SIO_MIN(joint_count, skeleton->joint_count);
    }
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS,
              sio_product(joint_count * NUMBERS_PER_KEY, clip->times.count), "the number of keys");
    joint_pose *rest = SIO_NEW_ARRAY(ctx, joint_pose, joint_count);
    for (size_t joint = 0; joint < joint_count; joint++) {
        rest[joint] = pose_of(skeleton ? &skeleton->joints[joint].rest : &sio_identity);
    }
    const joint_pose *table = gather_keys(clip, rest, joint_count);
    for (size_t joint = 0; joint < joint_count; joint++) {
        sio_array keys = sio_view(table + joint, SIO_F32, NUMBERS_PER_KEY, clip->times.count);
        keys.stride = joint_count * sizeof *table;
        add_channels(clip, skeleton, joint, SIO_PATH_TRANSLATION, keys);
        add_channels(clip, skeleton, joint, SIO_PATH_ROTATION, keys);
        if (!changes_scale(&keys, &rest[joint])) continue;
        add_channels(clip, skeleton, joint, SIO_PATH_SCALE, keys);
    }
}

typedef SIO_LIST(awd_skeleton) skeleton_list;

// A clip drives the skeletons that animators name, or else all that have as many joints as it.
static void link_clip(const awd_clip *clip, const sio_lookup *by_joint_count) {
    const awd_file *file = clip->block->file;
    size_t joint_count = 0;
    for (size_t i = 0; i < clip->frame_count; i++) {
        if (clip->poses[i]) joint_count = SIO_MAX(joint_count, clip->poses[i]->joint_count);
    }
    if (joint_count == 0) return;

    skeleton_list driven = {clip->skeletons.at, clip->skeletons.count};
    const skeleton_list *matching = sio_lookup_find_number(by_joint_count, joint_count);
    if (!driven.count && matching) driven = *matching;
    if (!driven.count && file->skeletons.count == 1) {
        driven = (skeleton_list){file->skeletons.at, 1};
    }
    for (size_t i = 0; i < driven.count; i++) drive(clip, driven.at[i], joint_count);
    if (driven.count) return;
    awd_warn(clip->block, "the file has no skeleton for it, so it has no targets");
    drive(clip, NULL, joint_count);
}

// For poses that the clips do not account for.
static void keep_pose(const awd_block *block) {
    sio_context *ctx = block->file->ctx;
    const awd_pose *pose = block->as.pose;
    if (pose->is_in_clip && !pose->extras.as.children.first) return;
    sio_value *entry = awd_add_scene_entry(block, "poses");
    size_t count = pose->joint_count;
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, count * NUMBERS_PER_KEY, "the size of the poses");
    joint_pose *joints = SIO_NEW_ARRAY(ctx, joint_pose, count);
    decode_pose(pose, joints, count);
    sio_put_array(ctx, entry, "joints",
                  sio_records(joints, joint_pose_fields, sizeof *joints, count));
    awd_copy_extras(ctx, entry, &pose->extras);
}

void awd_link_skeleton_clips(awd_file *file) {
    sio_context *ctx = file->ctx;
    sio_lookup by_joint_count = {0};
    for (size_t i = 0; i < file->skeletons.count; i++) {
        awd_skeleton *skeleton = file->skeletons.at[i];
        void **slot = sio_lookup_number_slot(ctx, &by_joint_count, skeleton->joint_count);
        if (!*slot) *slot = SIO_NEW(ctx, skeleton_list);
        SIO_APPEND(ctx, *(skeleton_list *)*slot, skeleton);
    }
    for (const awd_block *block = file->blocks; block < file->blocks + file->block_count; block++) {
        if (block->type == AWD_SKELETON_CLIP) link_clip(block->as.clip, &by_joint_count);
        if (block->type == AWD_POSE) keep_pose(block);
    }
}
