// The table of block types, and the order in which a file is read.
#include "awd/awd.h"

#include "awd/animation.h"
#include "awd/framing.h"
#include "awd/materials.h"

static void read_namespace(awd_block *block) {
    uint8_t handle = sio_read_u8(&block->in, "the handle");
    sio_bytes uri = awd_read_name(block);
    sio_put_int(block->file->ctx, awd_add_scene_entry(block, "namespaces"), "handle", handle);
    block->file->namespaces[handle] = uri;
}

static void read_metadata_lists(sio_context *ctx, void *argument) {
    static const awd_property table[] = {
        AWD_ROW(1, "timestamp", UNSIGNED, 0),     AWD_ROW(2, "encoder_name", TEXT, 0),
        AWD_ROW(3, "encoder_version", TEXT, 0),   AWD_ROW(4, "generator_name", TEXT, 0),
        AWD_ROW(5, "generator_version", TEXT, 0), {0},
    };
    (void)ctx;
    awd_block *block = argument;
    sio_value *entry = awd_add_scene_entry(block, "metadata");
    awd_read_properties(block, table, entry);
    awd_read_attributes(block, entry);
}

static void read_metadata(awd_block *block) {
    sio_context *ctx = block->file->ctx;
    if (sio_tolerate(ctx, read_metadata_lists, block)) return;
    awd_warn(block, "skipped the rest: %s", ctx->error.message);
    awd_read_rest(&block->in);
}

static void read_unknown(awd_block *block) {
    sio_context *ctx = block->file->ctx;
    if (block->namespace_handle == 0) {
        awd_warn(block, "type %u is not in AWD 2.1; its bytes are in extras", block->stored_type);
    }
    sio_value *entry = awd_add_scene_entry(block, "unknown_blocks");
    sio_put_text(ctx, entry, "namespace", awd_namespace(block->file, block->namespace_handle));
    sio_put_int(ctx, entry, "type", block->stored_type);
    sio_put_bytes(ctx, entry, "data", awd_read_rest(&block->in));
}

// Each uses what the passes before it have made.
enum { NAMESPACES, ASSETS, MATERIALS, NODES, COMMANDS, CLIPS, SETS, ANIMATORS, PASS_COUNT };

static const awd_block_kind kinds[AWD_UNKNOWN + 1] = {
    [AWD_GEOMETRY] = {"geometry", AWD_IS_GEOMETRY, ASSETS, awd_read_geometry},
    [AWD_PRIMITIVE] = {"primitive", AWD_IS_GEOMETRY, ASSETS, awd_read_primitive},
    [AWD_SCENE] = {"scene", AWD_IS_NODE, NODES, awd_read_container},
    [AWD_CONTAINER] = {"container", AWD_IS_NODE, NODES, awd_read_container},
    [AWD_MESH] = {"mesh", AWD_IS_NODE, NODES, awd_read_mesh},
    [AWD_SKYBOX] = {"sky box", AWD_IS_OTHER, NODES, awd_read_skybox},
    [AWD_LIGHT] = {"light", AWD_IS_NODE, NODES, awd_read_light},
    [AWD_CAMERA] = {"camera", AWD_IS_NODE, NODES, awd_read_camera},
    [AWD_PROJECTOR] = {"texture projector", AWD_IS_NODE, NODES, awd_read_projector},
    [AWD_LIGHT_PICKER] = {"light picker", AWD_IS_OTHER, ASSETS, awd_read_light_picker},
    [AWD_MATERIAL] = {"material", AWD_IS_MATERIAL, MATERIALS, awd_read_material},
    [AWD_TEXTURE] = {"texture", AWD_IS_TEXTURE, ASSETS, awd_read_texture},
    [AWD_CUBE_TEXTURE] = {"cube texture", AWD_IS_CUBE_TEXTURE, ASSETS, awd_read_cube_texture},
    [AWD_EFFECT_METHOD] = {"effect method", AWD_IS_METHOD, ASSETS, awd_read_shared_method},
    [AWD_SHADOW_METHOD] = {"shadow method", AWD_IS_METHOD, ASSETS, awd_read_shared_method},
    [AWD_SKELETON] = {"skeleton", AWD_IS_SKELETON, ASSETS, awd_read_skeleton},
    [AWD_POSE] = {"pose", AWD_IS_POSE, ASSETS, awd_read_pose},
    [AWD_SKELETON_CLIP] = {"skeleton clip", AWD_IS_CLIP, CLIPS, awd_read_skeleton_clip},
    [AWD_MESH_POSE] = {"mesh pose", AWD_IS_CLIP, CLIPS, awd_read_vertex_clip},
    [AWD_VERTEX_CLIP] = {"vertex clip", AWD_IS_CLIP, CLIPS, awd_read_vertex_clip},
    [AWD_ANIMATION_SET] = {"animation set", AWD_IS_SET, SETS, awd_read_animation_set},
    [AWD_UV_CLIP] = {"UV clip", AWD_IS_CLIP, CLIPS, awd_read_uv_clip},
    [AWD_ANIMATOR] = {"animator", AWD_IS_OTHER, ANIMATORS, awd_read_animator},
    [AWD_COMMAND] = {"command", AWD_IS_NODE, COMMANDS, awd_read_command},
    [AWD_NAMESPACE] = {"namespace", AWD_IS_OTHER, NAMESPACES, read_namespace},
    [AWD_METADATA] = {"metadata", AWD_IS_OTHER, ASSETS, read_metadata},
    [AWD_UNKNOWN] = {"unknown", AWD_IS_OTHER, ASSETS, read_unknown},
};

static awd_type type_of(const awd_block *block) {
    awd_type type = (awd_type)block->stored_type;
    if (type == AWD_EARLY_MESH && block->file->is_2_0) type = AWD_MESH;
    bool is_standard = block->namespace_handle == 0 && kinds[type].read;
    return is_standard ? type : AWD_UNKNOWN;
}

static void read_blocks(sio_context *ctx, void *argument) {
    (void)ctx;
    awd_file *file = argument;
    awd_block *end = file->blocks + file->block_count;
    for (awd_block *block = file->blocks; block < end; block++) {
        block->type = type_of(block);
        block->kind = &kinds[block->type];
    }
    for (int pass = 0; pass < PASS_COUNT; pass++) {
        for (awd_block *block = file->blocks; block < end; block++) {
            if (block->kind->pass != pass) continue;
            file->current = block;
            block->kind->read(block);
            size_t unread = sio_remaining(&block->in);
            if (unread) awd_warn(block, "ignored its last %zu bytes", unread);
        }
    }
}

static _Noreturn void fail_in_block(const awd_block *block) {
    sio_context *ctx = block->file->ctx;
    const sio_error cause = ctx->error;
    snprintf(ctx->error.message, sizeof ctx->error.message, "block %u (%.20s): %.350s",
             (unsigned)block->id, block->kind->name, cause.message);
    sio_fail_again(ctx);
}

static bool is_awd1(sio_bytes file) {
    return sio_starts_with(file, "//AWD") || sio_starts_with(file, "\xEF\xBB\xBF//AWD");
}

static bool recognizes(sio_bytes file) { return sio_starts_with(file, "AWD") || is_awd1(file); }

static void parse(sio_scene *scene, sio_bytes content) {
    sio_context *ctx = scene->ctx;
    if (is_awd1(content)) {
        sio_fail(ctx, SIO_UNSUPPORTED,
                 "this is AWD1, an older text format; only AWD 2.0 and 2.1 are supported");
    }
    scene->axes = (sio_axes){"Y", "left", "cw", "top-left"};
    awd_file *file = SIO_NEW(ctx, awd_file);
    file->ctx = ctx;
    file->scene = scene;
    awd_split_into_blocks(file, content);
    if (!sio_attempt(ctx, read_blocks, file)) fail_in_block(file->current);
    awd_link_parents(file);
    awd_find_markers(file);
    awd_link_skins(file);
    awd_link_skeleton_clips(file);
    awd_link_uv_clips(file);
}

const sio_file_format sio_awd_format = {.name = "awd", .recognizes = recognizes, .parse = parse};
