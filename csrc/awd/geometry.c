#include "awd/geometry.h"

#include "awd/properties.h"

enum {
    POSITIONS = 1,
    INDICES = 2,
    UVS = 3,
    NORMALS = 4,
    TANGENTS = 5,
    JOINTS = 6,
    WEIGHTS = 7,
    SECOND_UVS = 8,
    PRIVATE_UVS = 30, // in no specification, but seen with two floats for each vertex
};
enum { DECLARED_U32 = 6, DECLARED_F64 = 8, DRAFTS_F64 = 12 };

static const awd_property geometry_table[] = {
    AWD_ROW(1, "scale_u", FLOAT, 1),
    AWD_ROW(2, "scale_v", FLOAT, 1),
    AWD_ROW(1, "bind_shape_matrix", MATRIX, 0), // until 2012; the engine never applied it
    {0},
};

typedef struct stream {
    unsigned kind, declared_type;
    sio_reader data;
} stream;

static stream read_stream(sio_reader *in) {
    stream next = {.kind = sio_read_u8(in, "the kind of a stream")};
    if (!in->big_endian) next.declared_type = sio_read_u8(in, "the type of a stream");
    next.data = awd_read_sized(in, "a stream");
    return next;
}

// Most writers declare types that mean something else, so only the wide ones are believed.
static sio_type float_type(const awd_block *block, const stream *source) {
    bool is_wide = source->declared_type == DECLARED_F64 || source->declared_type == DRAFTS_F64;
    return is_wide ? SIO_F64 : awd_float_type(block, AWD_WIDE_GEOMETRY);
}

static sio_array read_rows(const awd_block *block, stream source, sio_type type, uint32_t width) {
    size_t size = sio_remaining(&source.data), row_size = sio_type_size(type) * width;
    if (size % row_size) {
        awd_warn(block, "ignored the last %zu bytes of stream %u", size % row_size, source.kind);
    }
    return sio_read_array(&source.data, type, width, size / row_size, "a stream");
}

static sio_array read_floats(const awd_block *block, stream source, uint32_t width) {
    return read_rows(block, source, float_type(block, &source), width);
}

// As many columns as make one row for each vertex.
static sio_array read_influences(const awd_block *block, stream source, sio_type type,
                                 size_t vertex_count) {
    size_t count = sio_remaining(&source.data) / sio_type_size(type);
    if (vertex_count == 0 || count == 0) return (sio_array){0};
    return read_rows(block, source, type, (uint32_t)SIO_MAX(count / vertex_count, 1));
}

// Prefab3D declares 32 bits and stores 16. Pairs of those are too large to be indices.
static sio_array read_triangles(const awd_block *block, stream source, size_t vertex_count) {
    if (source.declared_type == DECLARED_U32 && sio_remaining(&source.data) % 12 == 0) {
        sio_array wide = read_rows(block, source, SIO_U32, 3);
        if (sio_all_below(&wide, vertex_count)) return wide;
    }
    return read_rows(block, source, SIO_U16, 3);
}

static void keep_unknown_stream(const awd_block *block, sio_vertices *vertices, stream source) {
    sio_context *ctx = block->file->ctx;
    awd_warn(block, "stream %u is unknown or repeated; its bytes are in extras", source.kind);
    sio_array bytes = read_rows(block, source, SIO_U8, 1);
    sio_put_array(ctx, &vertices->extras, NULL, bytes)->key =
        sio_format(ctx, "stream_%u", source.kind);
}

// Whether the stream has a place in the primitive. Positions and first UVs are there already.
static bool add_stream(const awd_block *block, sio_primitive *primitive, stream source) {
    sio_vertices *vertices = primitive->vertices;
    size_t count = vertices->positions.count;
    sio_type floats = float_type(block, &source);
    bool holds_pairs = sio_remaining(&source.data) == 2 * count * sio_type_size(floats);
    unsigned kind = source.kind;
    if (kind == INDICES && !primitive->triangles.type) {
        primitive->triangles = read_triangles(block, source, count);
    } else if (kind == UVS || kind == SECOND_UVS || (kind == PRIVATE_UVS && holds_pairs)) {
        sio_add_uv_set(block->file->scene, vertices, read_floats(block, source, 2));
    } else if (kind == NORMALS && !vertices->normals.type) {
        vertices->normals = read_floats(block, source, 3);
    } else if (kind == TANGENTS && !vertices->tangents.type) {
        vertices->tangents = read_floats(block, source, 3);
    } else if (kind == JOINTS && !vertices->joints.type) {
        vertices->joints = read_influences(block, source, SIO_U16, count);
    } else if (kind == WEIGHTS && !vertices->weights.type) {
        vertices->weights = read_influences(block, source, floats, count);
    } else {
        return false;
    }
    return true;
}

// Streams come in any order, but the others depend on the positions and follow the first UVs.
static sio_primitive *read_streams(awd_block *block, sio_mesh *mesh, uint64_t end) {
    sio_scene *scene = block->file->scene;
    sio_reader again = block->in;
    stream positions = {0}, uvs = {0};
    while (sio_offset(&block->in) < end) {
        stream next = read_stream(&block->in);
        if (next.kind == POSITIONS && !positions.kind) positions = next;
        if (next.kind == UVS && !uvs.kind) uvs = next;
    }
    sio_vertices *vertices = sio_add_vertices(
        scene, positions.kind ? read_floats(block, positions, 3) : sio_view(NULL, SIO_F32, 3, 0));
    sio_primitive *primitive = sio_add_primitive(scene, mesh, vertices, (sio_array){0});
    if (uvs.kind && sio_remaining(&uvs.data)) add_stream(block, primitive, uvs);

    while (sio_offset(&again) < end) {
        stream next = read_stream(&again);
        if (next.data.at == positions.data.at || next.data.at == uvs.data.at) continue;
        if (sio_remaining(&next.data) == 0 || add_stream(block, primitive, next)) continue;
        keep_unknown_stream(block, vertices, next);
    }
    if (!positions.kind) awd_warn(block, "part %zu has no positions", mesh->primitives.count - 1);
    if (!positions.kind || !primitive->triangles.type) {
        primitive->triangles = sio_view(NULL, SIO_U16, 3, 0);
    }
    return primitive;
}

static void scale_uvs(sio_context *ctx, sio_vertices *vertices, const awd_properties *properties) {
    const double scale[] = {awd_number(properties, "scale_u"), awd_number(properties, "scale_v")};
    if (vertices->uv_sets.count == 0 || (scale[0] == 1 && scale[1] == 1)) return;
    const sio_array stored = *vertices->uv_sets.at[0];
    float *scaled = sio_new_array(ctx, vertices->uv_sets.at[0], SIO_F32, 2, stored.count);
    for (size_t i = 0; i < 2 * stored.count; i++) {
        scaled[i] = (float)(sio_element(&stored, i / 2, i % 2) * scale[i % 2]);
    }
}

static bool leaves_unit_square(const sio_array *uvs) {
    static const double margin = 0.25; // an atlas may be overshot by a careless unwrap
    for (size_t i = 0; i < 2 * uvs->count; i++) {
        double value = uvs->type == SIO_F32 ? sio_load_f32(uvs->data + 4 * i)
                                            : sio_load_f64(uvs->data + 8 * i);
        if (value < -margin || value > 1 + margin) return true;
    }
    return false;
}

bool awd_uvs_tile(sio_context *ctx, awd_geometry *geometry, size_t part) {
    enum { UNSEEN, INSIDE, OUTSIDE };
    const sio_mesh *mesh = geometry->mesh;
    if (!geometry->tiling) geometry->tiling = SIO_NEW_ARRAY(ctx, uint8_t, mesh->primitives.count);
    if (geometry->tiling[part] == UNSEEN) {
        const sio_vertices *vertices = mesh->primitives.at[part]->vertices;
        bool tiles = vertices->uv_sets.count && leaves_unit_square(vertices->uv_sets.at[0]);
        geometry->tiling[part] = tiles ? OUTSIDE : INSIDE;
    }
    return geometry->tiling[part] == OUTSIDE;
}

static bool has_influences(const sio_vertices *vertices) {
    const sio_array *joints = &vertices->joints, *weights = &vertices->weights;
    return joints->count && joints->count == weights->count && joints->width == weights->width;
}

static void count_joints(awd_geometry *geometry, const sio_vertices *vertices) {
    const sio_array *joints = &vertices->joints;
    for (size_t i = 0; i < joints->count * joints->width; i++) {
        size_t reach = (size_t)sio_load_u16(joints->data + 2 * i) + 1;
        if (reach <= geometry->joints_needed) continue;
        geometry->joints_named = SIO_MAX(geometry->joints_named, reach);
        if (sio_element(&vertices->weights, 0, i) != 0) geometry->joints_needed = reach;
    }
}

void awd_clear_unweighted_joints(sio_context *ctx, awd_geometry *geometry, size_t joint_count) {
    if (geometry->joints_named <= SIO_MAX(joint_count, geometry->joints_needed)) return;
    geometry->joints_named = geometry->joints_needed;
    for (size_t part = 0; part < geometry->mesh->primitives.count; part++) {
        sio_vertices *vertices = geometry->mesh->primitives.at[part]->vertices;
        if (!has_influences(vertices)) continue;
        const sio_array stored = vertices->joints;
        uint16_t *joints =
            sio_new_array(ctx, &vertices->joints, SIO_U16, stored.width, stored.count);
        for (size_t i = 0; i < stored.count * stored.width; i++) {
            uint16_t joint = sio_load_u16(stored.data + 2 * i);
            joints[i] = joint < geometry->joints_needed ? joint : 0;
        }
    }
}

static void read_sub_geometry(awd_block *block, const awd_properties *shared) {
    awd_geometry *geometry = block->as.geometry;
    // Some writers count the properties in this size and some do not. As a stream's header is
    // longer than an empty list, reading whole streams up to `end` suits both.
    uint64_t size = sio_read_u32(&block->in, "the size of a sub-geometry");
    uint64_t end = sio_offset(&block->in) + size;
    sio_value extras = {0};
    awd_properties own = awd_read_properties(block, geometry_table, &extras);
    sio_primitive *primitive = read_streams(block, geometry->mesh, end);
    primitive->extras = extras;
    awd_read_attributes(block, &primitive->extras);

    bool is_scaled_whole = awd_has(shared, "scale_u") || awd_has(shared, "scale_v");
    scale_uvs(block->file->ctx, primitive->vertices, is_scaled_whole ? shared : &own);
    if (has_influences(primitive->vertices)) count_joints(geometry, primitive->vertices);
}

awd_geometry *awd_begin_geometry(awd_block *block) {
    awd_geometry *geometry = block->as.geometry = SIO_NEW(block->file->ctx, awd_geometry);
    geometry->mesh = sio_add_mesh(block->file->scene, awd_read_name(block));
    awd_mark(block, &geometry->mesh->header.extras);
    return geometry;
}

void awd_read_geometry(awd_block *block) {
    awd_geometry *geometry = awd_begin_geometry(block);
    sio_value *extras = &geometry->mesh->header.extras;
    size_t count = sio_read_u16(&block->in, "the number of sub-geometries");
    awd_properties properties = awd_read_properties(block, geometry_table, extras);
    for (size_t i = 0; i < count; i++) read_sub_geometry(block, &properties);
    awd_read_attributes(block, extras);
}
