// Vertex clips and mesh poses. Each frame becomes a morph of the target's mesh.
#include "awd/animation.h"

// Stream kinds. Each narrow one follows the precision of the geometry.
enum { POSITIONS = 1, WIDE_POSITIONS, INDICES, UVS, WIDE_UVS, NORMALS, WIDE_NORMALS, KIND_COUNT };

// The draft's parsing styles: which vertices a frame stores.
enum { ALL_VERTICES, FROM_OFFSET, BY_INDEX };

static const char *const styles[] = {"all", "from_offset", "by_index", NULL};

static const awd_property clip_table[] = {
    AWD_CLIP_ROWS,
    AWD_ROW(3, "use_translation", BOOL, 0),
    AWD_ROW(4, "absolute_positions", BOOL, 1),
    AWD_CHOICE_ROW(5, "parsing_style", styles, ALL_VERTICES),
    AWD_ROW(6, "vertex_offsets", UNSIGNEDS, 0),
    AWD_ROW(7, "style_per_frame", BOOL, 0),
    {0},
};

typedef struct layout {
    awd_block *block;
    sio_mesh *mesh; // null if the target is missing
    size_t part_count;
    sio_array kinds;
    unsigned style;
    bool is_absolute;
    const sio_array *offsets;
} layout;

// What one frame stores for one sub-geometry.
typedef struct frame {
    sio_morph_target values;
    sio_array indices;
} frame;

// An empty array with the type and width of a kind of stream; absent if the kind is unknown.
static sio_array shape_of(const layout *clip, size_t stream) {
    static const uint32_t widths[KIND_COUNT] = {0, 3, 3, 1, 2, 2, 3, 3};
    unsigned kind = (unsigned)sio_element(&clip->kinds, stream, 0);
    if (kind == 0 || kind >= KIND_COUNT) return (sio_array){0};
    sio_type type = awd_float_type(clip->block, AWD_WIDE_GEOMETRY);
    if (kind == WIDE_POSITIONS || kind == WIDE_UVS || kind == WIDE_NORMALS) type = SIO_F64;
    return sio_view(NULL, kind == INDICES ? SIO_U32 : type, widths[kind], 0);
}

static sio_array *slot_of(frame *stored, const layout *clip, size_t stream) {
    unsigned kind = (unsigned)sio_element(&clip->kinds, stream, 0);
    if (kind == INDICES) return &stored->indices;
    if (kind < INDICES) return &stored->values.positions;
    return kind < NORMALS ? &stored->values.uvs : &stored->values.normals;
}

// The draft gives each stream a length of its own, which no known writer does.
static bool has_stream_lengths(sio_reader data, size_t stream_count) {
    for (size_t i = 0; i < stream_count; i++) {
        if (sio_remaining(&data) < 4) return false;
        uint32_t size = sio_read_u32(&data, "a length");
        if (size > sio_remaining(&data)) return false;
        sio_read_bytes(&data, size, "a stream");
    }
    return sio_remaining(&data) == 0;
}

static frame read_streams(const layout *clip) {
    sio_reader data = awd_read_sized(&clip->block->in, "a frame");
    size_t stream_count = clip->kinds.count, vertex_size = 0;
    sio_spend(data.ctx, SIO_LIMIT_ELEMENTS, SIO_MAX(stream_count, 1), "the number of streams");
    bool has_lengths = has_stream_lengths(data, stream_count);
    for (size_t i = 0; i < stream_count; i++) vertex_size += shape_of(clip, i).stride;
    size_t vertex_count = vertex_size ? sio_remaining(&data) / vertex_size : 0;

    frame stored = {0};
    for (size_t i = 0; i < stream_count; i++) {
        const sio_array shape = shape_of(clip, i);
        sio_reader stream = has_lengths
                                ? awd_read_sized(&data, "a stream")
                                : sio_read_section(&data, vertex_count * shape.stride, "a stream");
        if (shape.type == SIO_ABSENT) continue;
        *slot_of(&stored, clip, i) = sio_read_array(
            &stream, shape.type, shape.width, sio_remaining(&stream) / shape.stride, "a stream");
    }
    return stored;
}

// Replaces `values` by a copy of `base` with them written, or added, at the vertices they are for.
static void spread(const layout *clip, sio_array *values, const sio_array *base,
                   const sio_array *indices, size_t offset, bool adds) {
    sio_context *ctx = clip->block->file->ctx;
    const sio_array stored = *values;
    if (stored.type == SIO_ABSENT || (!indices && !offset && !adds && stored.count)) return;
    *values = (sio_array){0};
    if (stored.count == 0) return;
    bool fits =
        base && (indices ? indices->count == stored.count && sio_all_below(indices, base->count)
                         : offset <= base->count && stored.count <= base->count - offset);
    if (!fits) {
        awd_warn(clip->block, "dropped a stream that does not fit the geometry");
        return;
    }
    size_t width = stored.width;
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, base->count * width, "the size of the vertex clips");
    float *result = sio_new_array(ctx, values, SIO_F32, stored.width, base->count);
    for (size_t i = 0; i < base->count * width; i++) result[i] = (float)sio_element(base, 0, i);
    for (size_t row = 0; row < stored.count; row++) {
        float *to =
            result + width * (indices ? (size_t)sio_element(indices, row, 0) : offset + row);
        for (size_t i = 0; i < width; i++) {
            to[i] = (float)(sio_element(&stored, row, i) + (adds ? to[i] : 0));
        }
    }
}

static sio_morph_target complete(const layout *clip, frame stored, size_t part) {
    const sio_vertices *base = clip->mesh->primitives.at[part]->vertices;
    const sio_array *indices = clip->style == BY_INDEX ? &stored.indices : NULL;
    bool has_offset = clip->style == FROM_OFFSET && clip->offsets && part < clip->offsets->count;
    size_t offset = has_offset ? (size_t)sio_element(clip->offsets, part, 0) : 0;
    const sio_array *uvs = base->uv_sets.count ? base->uv_sets.at[0] : NULL;
    spread(clip, &stored.values.positions, &base->positions, indices, offset, !clip->is_absolute);
    spread(clip, &stored.values.normals, &base->normals, indices, offset, false);
    spread(clip, &stored.values.uvs, uvs, indices, offset, false);
    return stored.values;
}

static void read_morph(const layout *clip, sio_bytes name) {
    sio_scene *scene = clip->block->file->scene;
    size_t parts = clip->mesh->primitives.count;
    sio_add_morph(scene, clip->mesh, name);
    for (size_t part = 0; part < SIO_MAX(parts, clip->part_count); part++) {
        frame stored = part < clip->part_count ? read_streams(clip) : (frame){0};
        if (part >= parts) continue;
        sio_vertices *vertices = clip->mesh->primitives.at[part]->vertices;
        *sio_add_morph_target(scene, vertices) = complete(clip, stored, part);
    }
}

static void keep_frame(const layout *clip, sio_value *frames) {
    sio_context *ctx = clip->block->file->ctx;
    sio_value *parts = sio_put_list(ctx, frames, NULL);
    for (size_t part = 0; part < clip->part_count; part++) {
        sio_put_array(ctx, parts, NULL, read_streams(clip).values.positions);
    }
}

// AwayBuilder names the geometry, and Cinema 4D an instance of it.
static sio_mesh *read_target(awd_block *block) {
    const awd_block *target = awd_read_reference(block, AWD_IS_GEOMETRY | AWD_IS_NODE, "geometry");
    if (!target) return NULL;
    if (target->kind->family == AWD_IS_GEOMETRY) return target->as.geometry->mesh;
    return target->as.node ? target->as.node->node->mesh : NULL;
}

static void check_layout(const layout *clip) {
    if (!clip->mesh) {
        awd_warn(clip->block, "it has no geometry to move; its positions are in extras");
    } else if (clip->part_count != clip->mesh->primitives.count) {
        awd_warn(clip->block, "it has %zu parts, but its geometry has %zu", clip->part_count,
                 clip->mesh->primitives.count);
    }
    for (size_t i = 0; i < clip->kinds.count; i++) {
        if (shape_of(clip, i).type != SIO_ABSENT) continue;
        awd_warn(clip->block, "skipped stream %.0f, which is unknown",
                 sio_element(&clip->kinds, i, 0));
    }
}

static void play_morphs(const awd_clip *clip, sio_mesh *mesh) {
    sio_scene *scene = clip->block->file->scene;
    size_t first = mesh->morphs.count - clip->frame_count;
    int64_t *morphs = SIO_NEW_ARRAY(scene->ctx, int64_t, clip->times.count);
    for (size_t key = 0; key < clip->times.count; key++) {
        morphs[key] = (int64_t)(first + key % clip->frame_count);
    }
    sio_add_morph_sequence(scene, clip->animation, mesh, &clip->times, morphs, "linear");
}

void awd_read_vertex_clip(awd_block *block) {
    sio_context *ctx = block->file->ctx;
    sio_reader *in = &block->in;
    awd_clip *clip = awd_begin_clip(block);
    layout form = {.block = block, .mesh = read_target(block)};
    bool is_pose = block->type == AWD_MESH_POSE;
    size_t frame_count = is_pose ? 1 : sio_read_u16(in, "the number of frames");
    form.part_count = sio_read_u16(in, "the number of sub-geometries");
    size_t stream_count = sio_read_u16(in, "the number of streams");
    form.kinds = sio_read_array(in, SIO_U16, 1, stream_count, "the kinds of stream");
    awd_properties properties =
        awd_read_clip_properties(block, clip_table, frame_count, 2 + 4 * form.part_count);
    clip->stitches = clip->animation->cyclic && awd_flag(&properties, "stitch_final_frame");
    form.style = awd_unsigned(&properties, "parsing_style");
    form.is_absolute = awd_flag(&properties, "absolute_positions");
    form.offsets = awd_array(&properties, "vertex_offsets");
    bool has_style_per_frame = awd_flag(&properties, "style_per_frame");
    check_layout(&form);

    sio_value *frames =
        form.mesh ? NULL : sio_put_list(ctx, &clip->animation->header.extras, "frames");
    for (size_t i = 0; i < frame_count; i++) {
        awd_read_frame_timing(block, i);
        if (has_style_per_frame) form.style = sio_read_u16(in, "the parsing style");
        if (!form.mesh) {
            keep_frame(&form, frames);
        } else {
            sio_bytes name = block->name;
            read_morph(&form, is_pose ? name : sio_format(ctx, "%.*s.%03zu", SIO_QUOTE(name), i));
        }
    }
    awd_end_clip(block);
    if (form.mesh) play_morphs(clip, form.mesh);
}
