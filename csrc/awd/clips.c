// What all clips share, UV clips, and the sets and animators that tie clips to meshes.
#include "awd/animation.h"

enum { SKELETON_ANIMATOR = 1 };

static const awd_variant animators[] = {
    {SKELETON_ANIMATOR, "skeleton",
     AWD_TABLE(AWD_REFERENCE_ROW(1, "skeleton", AWD_IS_SKELETON),
               AWD_ROW(701, "use_condensed_indices", BOOL, 0))},
    {2, "vertex", awd_no_properties},
    {3, "uv", awd_no_properties},
    {4, "particle", awd_no_properties},
    {0},
};

awd_clip *awd_begin_clip(awd_block *block) {
    awd_file *file = block->file;
    awd_clip *clip = block->as.clip = SIO_NEW(file->ctx, awd_clip);
    clip->block = block;
    clip->animation = sio_add_animation(file->scene, awd_read_name(block));
    awd_mark(block, &clip->animation->header.extras);
    SIO_APPEND(file->ctx, file->clips, clip);
    return clip;
}

static bool has_tags(const awd_block *block) {
    if (block->type == AWD_SKELETON_CLIP) return block->file->tags_skeleton_frames;
    return block->type != AWD_UV_CLIP && block->file->tags_vertex_frames;
}

awd_properties awd_read_clip_properties(awd_block *block, const awd_property *table,
                                        size_t frame_count, size_t frame_size) {
    sio_context *ctx = block->file->ctx;
    awd_clip *clip = block->as.clip;
    sio_value *extras = &clip->animation->header.extras;
    awd_properties properties = awd_read_properties(block, table, extras);
    clip->animation->cyclic = awd_flag(&properties, "loop");

    sio_expect_items(&block->in, frame_count, frame_size, "the list of frames");
    sio_array durations;
    clip->frame_count = frame_count;
    clip->durations = sio_new_array(ctx, &durations, SIO_U16, 1, frame_count);
    sio_put_array(ctx, extras, "frame_durations", durations);
    if (has_tags(block)) {
        sio_array tags;
        clip->tags = sio_new_array(ctx, &tags, SIO_U8, 1, frame_count);
        sio_put_array(ctx, extras, "frame_tags", tags);
    }
    return properties;
}

void awd_read_frame_timing(awd_block *block, size_t frame) {
    awd_clip *clip = block->as.clip;
    clip->durations[frame] = sio_read_u16(&block->in, "the duration of a frame");
    if (clip->tags) clip->tags[frame] = sio_read_u8(&block->in, "the tag of a frame");
}

void awd_end_clip(awd_block *block) {
    awd_clip *clip = block->as.clip;
    size_t count = clip->frame_count;
    if (clip->stitches && count > 1 && clip->durations[count - 1] > 0) count++;
    float *times = sio_new_array(block->file->ctx, &clip->times, SIO_F32, 1, count);
    uint32_t milliseconds = 0;
    for (size_t key = 1; key < count; key++) {
        milliseconds += clip->durations[key - 1];
        times[key] = (float)(milliseconds / 1000.0);
    }
    clip->animation->duration = milliseconds / 1000.0;
    awd_read_attributes(block, &clip->animation->header.extras);
}

// The engine reads float32, but libawd follows the matrices. Only one leaves room for attributes.
static sio_type uv_frame_type(const awd_block *block, size_t frame_count) {
    size_t wide_size = frame_count * (6 * sizeof(double) + 2), size = sio_remaining(&block->in);
    if (!(block->wide & AWD_WIDE_MATRICES) || size < wide_size + 4) return SIO_F32;
    return sio_load_u32(block->in.at + wide_size) == size - wide_size - 4 ? SIO_F64 : SIO_F32;
}

void awd_read_uv_clip(awd_block *block) {
    static const awd_property table[] = {AWD_CLIP_ROWS, {0}};
    awd_clip *clip = awd_begin_clip(block);
    size_t count = sio_read_u16(&block->in, "the number of frames");
    awd_read_clip_properties(block, table, count, 6 * sizeof(float) + 2);
    sio_type type = uv_frame_type(block, count);
    size_t row_size = 6 * sio_type_size(type);
    uint8_t *rows = sio_new_array(block->file->ctx, &clip->uv_transforms, type, 6, count);
    for (size_t i = 0; i < count; i++) {
        sio_array transform = sio_read_array(&block->in, type, 6, 1, "a UV transform");
        memcpy(rows + i * row_size, transform.data, row_size);
        awd_read_frame_timing(block, i);
    }
    awd_end_clip(block);
}

static void add_uv_channel(sio_scene *scene, const awd_clip *clip, sio_header *material) {
    if (clip->frame_count == 0) return;
    sio_channel *channel = sio_add_channel(scene, clip->animation, SIO_PATH_UV_TRANSFORM, material);
    channel->times = clip->times;
    channel->values = clip->uv_transforms;
}

void awd_link_uv_clips(awd_file *file) {
    for (size_t i = 0; i < file->clips.count; i++) {
        const awd_clip *clip = file->clips.at[i];
        if (clip->block->type != AWD_UV_CLIP || clip->animation->channels.count) continue;
        awd_warn(clip->block, "no animator gives it a mesh with a material, so it has no target");
        add_uv_channel(file->scene, clip, NULL);
    }
}

void awd_read_animation_set(awd_block *block) {
    static const awd_property table[] = {AWD_ROW(1, "joints_per_vertex", UNSIGNED, 4), {0}};
    sio_context *ctx = block->file->ctx;
    awd_set *set = block->as.set = SIO_NEW(ctx, awd_set);
    awd_read_name(block);
    sio_value *entry = awd_add_scene_entry(block, "animation_sets");
    size_t count = sio_read_u16(&block->in, "the number of clips");
    awd_read_properties(block, table, entry);
    sio_value *clips = sio_put_list(ctx, entry, "clips");
    for (size_t i = 0; i < count; i++) {
        const awd_block *clip = awd_keep_reference(block, AWD_IS_CLIP, "clip", clips, NULL);
        if (clip) SIO_APPEND(ctx, set->clips, clip->as.clip);
    }
    awd_read_attributes(block, entry);
}

static void play_uv_clips(sio_scene *scene, const awd_set *set, awd_node *instance) {
    sio_spend(scene->ctx, SIO_LIMIT_EXPANDED_ITEMS,
              sio_product(set->clips.count, 1 + instance->node->mesh->primitives.count),
              "the number of clips on meshes");
    for (size_t i = 0; i < set->clips.count; i++) {
        if (set->clips.at[i]->block->type != AWD_UV_CLIP) continue;
        awd_own_materials(instance);
        for (size_t part = 0; part < instance->node->materials.count; part++) {
            sio_material *material = instance->node->materials.at[part];
            if (material) add_uv_channel(scene, set->clips.at[i], &material->header);
        }
    }
}

static void play_on_skeleton(sio_context *ctx, const awd_set *set, awd_skeleton *skeleton) {
    sio_spend(ctx, SIO_LIMIT_ELEMENTS, set->clips.count, "the number of clips on skeletons");
    for (size_t i = 0; i < set->clips.count; i++) {
        SIO_APPEND(ctx, set->clips.at[i]->skeletons, skeleton);
    }
}

static void read_targets(awd_block *block, const awd_set *set, awd_skeleton *skeleton,
                         sio_value *meshes) {
    // Cinema 4D writes one target and no count. No other animator has just so much left here.
    enum { SIZE_WITHOUT_COUNT = 15 };
    bool has_count = sio_remaining(&block->in) != SIZE_WITHOUT_COUNT;
    size_t count = has_count ? sio_read_u16(&block->in, "the number of meshes") : 1;
    for (size_t i = 0; i < count; i++) {
        const awd_block *target = awd_keep_reference(block, AWD_IS_NODE, "mesh", meshes, NULL);
        awd_node *instance = target ? target->as.node : NULL;
        if (!instance || !instance->geometry) continue;
        if (skeleton) instance->skeleton = instance->geometry->skeleton = skeleton;
        if (set) play_uv_clips(block->file->scene, set, instance);
    }
}

void awd_read_animator(awd_block *block) {
    sio_context *ctx = block->file->ctx;
    awd_read_name(block);
    sio_value *entry = awd_add_scene_entry(block, "animators");
    unsigned kind = sio_read_u16(&block->in, "the kind of animator");
    awd_properties properties = awd_read_variant(block, animators, kind, entry);
    const awd_block *bones = awd_target(&properties, "skeleton");
    const awd_block *clips =
        awd_keep_reference(block, AWD_IS_SET, "animation set", entry, "animation_set");
    awd_skeleton *skeleton = bones ? bones->as.skeleton : NULL;
    const awd_set *set = clips ? clips->as.set : NULL;
    if (set && skeleton) play_on_skeleton(ctx, set, skeleton);
    read_targets(block, set, skeleton, sio_put_list(ctx, entry, "meshes"));
    sio_put_int(ctx, entry, "active_clip", sio_read_u16(&block->in, "the active clip"));
    sio_put_bool(ctx, entry, "autoplay", sio_read_u8(&block->in, "the autoplay flag") != 0);
    awd_read_lists(block, entry);
}
