// Vertex buffers, with their frames as morphs.
#include "cdae/build.h"

enum { FLAG_ENCODED_NORMALS = 28, FLAG_BILLBOARD_Z = 29, FLAG_BILLBOARD = 31 };

static void borrow(sio_array *array, sio_array parents, size_t count) {
    if (!array->count) {
        *array = count ? sio_rows(parents, 0, SIO_MIN(count, parents.count)) : parents;
    }
}

// After this, `stored` has its vertex arrays whichever way the file gave them.
static void resolve_vertices(cdae_builder *builder, cdae_mesh *stored, size_t index) {
    if (stored->bind_positions.count) stored->positions = stored->bind_positions;
    if (stored->bind_normals.count) stored->normals = stored->bind_normals;
    if (stored->parent < 0) return;

    cdae_check_range(builder, stored->parent, 1, index, "earlier meshes");
    const cdae_mesh *parent = builder->shape->meshes.at[stored->parent];
    if (!builder->meshes[stored->parent].mesh) {
        sio_fail(builder->ctx, SIO_CORRUPT,
                 "the file is damaged: mesh %zu borrows from mesh %ld, which has no vertices",
                 index, (long)stored->parent);
    }
    size_t count = stored->positions.count ? stored->positions.count : stored->borrowed_count;
    // A skin's own positions are the posed ones; the bind pose is its parent's.
    if (stored->type == CDAE_SKIN_MESH && parent->bind_positions.count) {
        stored->positions.count = stored->normals.count = 0;
    }
    borrow(&stored->positions, parent->positions, count);
    borrow(&stored->normals, parent->normals, count);
    borrow(&stored->tangents, parent->tangents, count);
    borrow(&stored->colors, parent->colors, count);
    borrow(&stored->second_uvs, parent->second_uvs, count);
    borrow(&stored->uvs, parent->uvs, stored->material_frame_count > 1 ? 0 : count);
}

// Absent if the file has none. A short array is passed on for validation to report.
static sio_array frame_of(sio_array array, size_t frame, size_t size) {
    if (array.count / SIO_MAX(size, 1) > frame) return sio_rows(array, frame * size, size);
    return array.count && frame == 0 ? array : (sio_array){0};
}

static size_t frames_present(const cdae_builder *builder, const cdae_built_mesh *built,
                             int32_t claimed, size_t row_count) {
    size_t size = built->vertices->positions.count;
    if (claimed <= 1 || size == 0) return 1;
    if ((size_t)claimed <= row_count / size) return (size_t)claimed;
    sio_warn(builder->ctx, "mesh '%.*s' has data for %zu of its %ld frames",
             SIO_QUOTE(built->mesh->header.name), row_count / size, (long)claimed);
    return SIO_MAX(row_count / size, 1);
}

static sio_morph_target *add_frame(cdae_builder *builder, cdae_built_mesh *built, const char *kind,
                                   size_t frame) {
    sio_add_morph(builder->scene, built->mesh, sio_format(builder->ctx, "%s %zu", kind, frame));
    return sio_add_morph_target(builder->scene, built->vertices);
}

static void build_frames(cdae_builder *builder, const cdae_mesh *stored, cdae_built_mesh *built) {
    size_t size = built->vertices->positions.count;
    built->resting_morphs[CDAE_STATE_FRAME] = built->resting_morphs[CDAE_STATE_MATERIAL_FRAME] = -1;
    built->frame_count =
        frames_present(builder, built, stored->frame_count, stored->positions.count);
    built->material_frame_count =
        frames_present(builder, built, stored->material_frame_count, stored->uvs.count);
    for (size_t frame = 1; frame < built->frame_count; frame++) {
        sio_morph_target *target = add_frame(builder, built, "frame", frame);
        target->positions = frame_of(stored->positions, frame, size);
        target->normals = frame_of(stored->normals, frame, size);
    }
    for (size_t frame = 1; frame < built->material_frame_count; frame++) {
        add_frame(builder, built, "material frame", frame)->uvs =
            frame_of(stored->uvs, frame, size);
    }
}

int64_t cdae_morph_of_frame(const cdae_built_mesh *built, size_t word, int32_t frame) {
    bool is_material = word == CDAE_STATE_MATERIAL_FRAME;
    size_t last = (is_material ? built->material_frame_count : built->frame_count) - 1;
    if (frame <= 0 || last == 0) return -1;
    return (int64_t)(SIO_MIN((size_t)frame, last) - 1 + (is_material ? built->frame_count - 1 : 0));
}

static void build_vertices(cdae_builder *builder, const cdae_mesh *stored, cdae_built_mesh *built) {
    size_t size = stored->positions.count;
    bool has_frames = stored->frame_count > 1 || stored->material_frame_count > 1;
    if (has_frames && stored->frame_size > 0) size = SIO_MIN(size, (size_t)stored->frame_size);

    sio_vertices *vertices = sio_add_vertices(builder->scene, sio_rows(stored->positions, 0, size));
    vertices->normals = frame_of(stored->normals, 0, size);
    vertices->tangents = frame_of(stored->tangents, 0, size);
    vertices->colors = frame_of(stored->colors, 0, size);
    const sio_array *uv_sets[] = {&stored->uvs, &stored->second_uvs};
    for (size_t i = 0; i < SIO_COUNT_OF(uv_sets) && uv_sets[i]->count; i++) {
        sio_add_uv_set(builder->scene, vertices, frame_of(*uv_sets[i], 0, size));
    }
    built->vertices = vertices;
}

static bool has_extra(const cdae_mesh *stored, const char *key) {
    const sio_value *extra = stored->extras.as.children.first;
    while (extra && strcmp(extra->literal_key, key) != 0) extra = extra->next;
    return extra != NULL;
}

static bool is_all_zero(const sio_array *normals) {
    for (size_t i = 0; i < 3 * normals->count; i++) {
        if (cdae_real(normals, i / 3, i % 3) != 0) return false;
    }
    return true;
}

// Encoded normals are indices into a table of the engine's, which is not in the file.
static void check_normals(sio_context *ctx, cdae_mesh *stored, sio_bytes name) {
    if (!has_extra(stored, "encoded_normals")) return;
    if (stored->normals.count) {
        if (!(stored->flags >> FLAG_ENCODED_NORMALS & 1)) return;
        // Any number of meshes may borrow the same ones.
        sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, stored->normals.count, "the number of normals");
        if (!is_all_zero(&stored->normals)) return;
    }
    stored->normals.count = 0;
    sio_warn(ctx, "mesh '%.*s' has only encoded normals, which are not decoded, so it has none",
             SIO_QUOTE(name));
}

static void describe_mesh(sio_context *ctx, cdae_mesh *stored, size_t index) {
    static const char *const type_names[] = {"standard", "skin", "decal", "sorted"};
    sio_value *extras = &stored->extras;
    sio_put_int(ctx, extras, "slot", (int64_t)index);
    sio_put_text(ctx, extras, "type", sio_text(type_names[stored->type]));
    sio_put_int(ctx, extras, "flags", stored->flags);
    if (stored->flags >> FLAG_BILLBOARD & 1) {
        const char *axes = stored->flags >> FLAG_BILLBOARD_Z & 1 ? "z" : "all";
        sio_put_text(ctx, extras, "billboard", sio_text(axes));
    }
    if (stored->parent >= 0) sio_put_int(ctx, extras, "parent_slot", stored->parent);
    sio_put_array(ctx, extras, "bounds", sio_view(stored->bounds, SIO_F64, 3, 2));
    sio_put_array(ctx, extras, "center", sio_view(stored->center, SIO_F64, 1, 3));
    sio_put_float(ctx, extras, "radius", stored->radius);
    sio_put_array(ctx, extras, "primitives", stored->primitives);
}

// The engine does not draw decals, so they are kept as data alone.
static void keep_decal(sio_context *ctx, cdae_mesh *stored, sio_value *decals) {
    sio_put_array(ctx, &stored->extras, "indices", stored->indices);
    if (stored->positions.count) {
        sio_put_array(ctx, &stored->extras, "positions", stored->positions);
    }
    if (stored->normals.count) sio_put_array(ctx, &stored->extras, "normals", stored->normals);
    if (stored->uvs.count) sio_put_array(ctx, &stored->extras, "uvs", stored->uvs);
    sio_put_map(ctx, decals, NULL)->as = stored->extras.as;
}

// Checks each object's range of meshes, and returns the name that each mesh gets from it.
static sio_bytes *name_meshes(cdae_builder *builder) {
    const sio_array *objects = &builder->shape->vectors[CDAE_OBJECTS];
    size_t mesh_count = builder->shape->meshes.count;
    sio_bytes *names = SIO_NEW_ARRAY(builder->ctx, sio_bytes, mesh_count);
    for (size_t i = 0; i < objects->count; i++) {
        int32_t first = cdae_word(objects, i, CDAE_OBJECT_FIRST_MESH);
        int32_t count = cdae_word(objects, i, CDAE_OBJECT_MESH_COUNT);
        cdae_check_range(builder, first, count, mesh_count, "meshes");
        sio_spend(builder->ctx, SIO_LIMIT_EXPANDED_ITEMS, (uint64_t)count, "objects times meshes");
        sio_bytes name = cdae_name(builder, cdae_word(objects, i, CDAE_NAME));
        for (int32_t slot = 0; slot < count; slot++) names[(size_t)first + (size_t)slot] = name;
    }
    return names;
}

void cdae_build_meshes(cdae_builder *builder) {
    sio_context *ctx = builder->ctx;
    const cdae_shape *shape = builder->shape;
    const sio_bytes *names = name_meshes(builder);
    sio_value *decals = NULL;
    builder->meshes = SIO_NEW_ARRAY(ctx, cdae_built_mesh, shape->meshes.count);
    for (size_t i = 0; i < shape->meshes.count; i++) {
        cdae_mesh *stored = shape->meshes.at[i];
        if (!stored) continue;
        describe_mesh(ctx, stored, i);
        if (stored->type == CDAE_DECAL_MESH) {
            if (!decals) decals = sio_put_list(ctx, shape->extras, "decal_meshes");
            keep_decal(ctx, stored, decals);
            continue;
        }
        cdae_built_mesh *built = &builder->meshes[i];
        resolve_vertices(builder, stored, i);
        check_normals(ctx, stored, names[i]);
        built->mesh = sio_add_mesh(builder->scene, names[i]);
        built->mesh->header.id = sio_format(ctx, "%.*s@%zu", SIO_QUOTE(names[i]), i);
        built->mesh->header.extras = stored->extras;
        build_vertices(builder, stored, built);
        build_frames(builder, stored, built);
        cdae_build_primitives(builder, stored, built);
        if (stored->type == CDAE_SKIN_MESH) cdae_build_skin(builder, stored, built);
    }
}
