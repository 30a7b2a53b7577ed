#include "cdae/dts.h"

// A count, then that many rows, unless the mesh borrows them from its parent.
static sio_array read_counted(dts_streams *in, const cdae_mesh *mesh, sio_type type, uint32_t width,
                              const char *field) {
    uint32_t count = sio_read_u32(&in->words, field);
    return sio_read_array(&in->words, type, width, mesh->parent < 0 ? count : 0, field);
}

static void keep_extra(dts_streams *in, cdae_mesh *mesh, const char *name, sio_array array) {
    if (array.count) sio_put_array(in->words.ctx, &mesh->extras, name, array);
}

static sio_array read_normals(dts_streams *in, cdae_mesh *mesh, size_t count) {
    if (in->shape->version >= DTS_FIRST_SCALED_VERSION) {
        sio_array encoded = sio_read_array(&in->bytes, SIO_U8, 1, count, "encodedNorms");
        keep_extra(in, mesh, "encoded_normals", encoded);
    }
    return sio_read_array(&in->words, SIO_F32, 3, count, "norms");
}

static void read_narrow_primitives(dts_streams *in, cdae_mesh *mesh) {
    uint32_t count = sio_read_u32(&in->words, "the number of primitives");
    sio_array ranges = sio_read_array(&in->halves, SIO_U16, 2, count, "primitives");
    sio_array flags = sio_read_array(&in->words, SIO_U32, 1, count, "primitives");
    uint32_t *words = sio_allocate(in->words.ctx, count, cdae_primitive_row.width);
    mesh->primitives =
        sio_records(words, cdae_primitive_row.fields, cdae_primitive_row.width, count);
    for (size_t i = 0; i < count; i++, words += 3) {
        words[CDAE_PRIMITIVE_START] = sio_load_u16(sio_row(&ranges, i));
        words[CDAE_PRIMITIVE_COUNT] = sio_load_u16(sio_row(&ranges, i) + 2);
        words[CDAE_PRIMITIVE_FLAGS] = sio_load_u32(sio_row(&flags, i));
    }
    count = sio_read_u32(&in->words, "the number of indices");
    mesh->indices = sio_read_array(&in->halves, SIO_U16, 1, count, "indices");
}

static void read_wide_primitives(dts_streams *in, cdae_mesh *mesh) {
    uint32_t count = sio_read_u32(&in->words, "the number of primitives");
    mesh->primitives = cdae_read_rows(&in->words, &cdae_primitive_row, count);
    count = sio_read_u32(&in->words, "the number of indices");
    mesh->indices = sio_read_array(&in->words, SIO_U32, 1, count, "indices");
}

// One attribute of the vertices; absent if `offset` is negative.
static sio_array attribute(const sio_reader *in, sio_array vertices, int offset, sio_type type,
                           uint32_t width) {
    if (offset < 0) return (sio_array){0};
    if ((size_t)offset + sio_type_size(type) * width > vertices.stride) {
        sio_corrupt(in, "the file is damaged: an attribute lies outside its vertex of %zu bytes",
                    vertices.stride);
    }
    return (sio_array){vertices.data + offset, vertices.count, vertices.stride, width, type, NULL};
}

// The sign comes before the tangent in the file, so these cannot be a view.
static sio_array gather_tangents(sio_context *ctx, sio_array signs, sio_array directions) {
    sio_array tangents;
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, 4 * (uint64_t)signs.count, "the number of vertices");
    uint8_t *row = sio_new_array(ctx, &tangents, SIO_F32, 4, signs.count);
    for (size_t i = 0; i < signs.count; i++, row += tangents.stride) {
        memcpy(row, sio_row(&directions, i), 12);
        memcpy(row + 12, sio_row(&signs, i), 4);
    }
    return tangents;
}

typedef struct buffer_range {
    uint32_t offset, count, stride;
} buffer_range;

static void view_vertex_buffer(dts_streams *in, cdae_mesh *mesh, buffer_range range) {
    enum { POSITION = 0, TANGENT_SIGN = 12, NORMAL = 16, TANGENT = 28, UV = 40 };
    sio_reader buffer = in->vertex_buffer;
    sio_read_bytes(&buffer, range.offset, "a mesh's place in the vertex buffer");
    sio_array rows =
        sio_read_array(&buffer, SIO_U8, range.stride, range.count, "a mesh's vertices");
    const sio_reader *at = &in->words;
    mesh->uvs = attribute(at, rows, UV, SIO_F32, 2);
    mesh->positions = attribute(at, rows, POSITION, SIO_F32, 3);
    mesh->normals = attribute(at, rows, NORMAL, SIO_F32, 3);
    mesh->tangents = gather_tangents(at->ctx, attribute(at, rows, TANGENT_SIGN, SIO_F32, 1),
                                     attribute(at, rows, TANGENT, SIO_F32, 3));
    // The format is the whole shape's, so only the flags say whether this mesh fills these.
    if (mesh->flags & 1U << 26) {
        mesh->second_uvs = attribute(at, rows, in->second_uv_offset, SIO_F32, 2);
    }
    if (mesh->flags & 1U << 27) mesh->colors = attribute(at, rows, in->color_offset, SIO_U8, 4);
    if (mesh->type == CDAE_SKIN_MESH && in->bone_group_count > 0) {
        uint32_t size = (uint32_t)in->bone_group_count * CDAE_BONE_GROUP_SIZE;
        mesh->bone_groups = attribute(at, rows, in->bone_offset, SIO_U8, size);
    }
}

static void read_vertices(dts_streams *in, cdae_mesh *mesh) {
    sio_reader count = in->words;
    mesh->borrowed_count = sio_read_u32(&count, "the number of vertices");
    mesh->positions = read_counted(in, mesh, SIO_F32, 3, "verts");
    mesh->uvs = read_counted(in, mesh, SIO_F32, 2, "tverts");
    if (in->shape->version >= DTS_FIRST_WIDE_VERSION) {
        mesh->second_uvs = read_counted(in, mesh, SIO_F32, 2, "tverts2");
        mesh->colors = read_counted(in, mesh, SIO_U8, 4, "colors");
    }
    mesh->normals = read_normals(in, mesh, mesh->positions.count);
}

static void read_geometry(dts_streams *in, cdae_mesh *mesh) {
    sio_reader *words = &in->words;
    unsigned version = in->shape->version;
    dts_read_guard(in, "a mesh's type");
    mesh->frame_count = sio_read_i32(words, "numFrames");
    mesh->material_frame_count = sio_read_i32(words, "numMatFrames");
    mesh->parent = sio_read_i32(words, "parentMesh");
    for (int i = 0; i < 6; i++) mesh->bounds[i] = sio_read_f32(words, "a mesh's bounds");
    for (int i = 0; i < 3; i++) mesh->center[i] = sio_read_f32(words, "a mesh's center");
    mesh->radius = sio_read_i32(words, "a mesh's radius");
    buffer_range range = {0};
    if (version >= DTS_FIRST_INTERLEAVED_VERSION) {
        memcpy(&range, sio_read_bytes(words, sizeof range, "a vertex range").data, sizeof range);
    }
    read_vertices(in, mesh);
    (version >= DTS_FIRST_WIDE_VERSION ? read_wide_primitives : read_narrow_primitives)(in, mesh);
    uint32_t count = sio_read_u32(words, "the number of merge indices");
    keep_extra(in, mesh, "merge_indices",
               sio_read_array(&in->halves, SIO_U16, 1, count, "merge indices"));
    mesh->frame_size = sio_read_i32(words, "vertsPerFrame");
    mesh->flags = sio_read_u32(words, "meshFlags");
    if (range.count && !mesh->positions.count) view_vertex_buffer(in, mesh, range);
    dts_read_guard(in, "a mesh");
}

static void read_skin(dts_streams *in, cdae_mesh *mesh) {
    if (in->shape->version >= DTS_FIRST_INTERLEAVED_VERSION) {
        sio_read_u32(&in->words, "the most bones of a vertex");
    } else {
        mesh->bind_positions = read_counted(in, mesh, SIO_F32, 3, "initialVerts");
        mesh->bind_normals = read_normals(in, mesh, mesh->bind_positions.count);
    }
    mesh->inverse_binds = read_counted(in, mesh, SIO_F32, 16, "initialTransforms");
    mesh->weight_vertices = read_counted(in, mesh, SIO_I32, 1, "vertexIndex");
    size_t count = mesh->weight_vertices.count;
    mesh->weight_bones = sio_read_array(&in->words, SIO_I32, 1, count, "boneIndex");
    mesh->weights = sio_read_array(&in->words, SIO_F32, 1, count, "weight");
    mesh->bone_nodes = read_counted(in, mesh, SIO_I32, 1, "nodeIndex");
    dts_read_guard(in, "a skin");
}

static void read_sorting(dts_streams *in, cdae_mesh *mesh) {
    static const cdae_row rows[] = {
        {"clusters", SIO_RECORD, 32,
         "first_primitive:i4 end_primitive:i4 normal:3f4 distance:f4 front:i4 back:i4"},
        {"frame_first_cluster", SIO_I32, 1, NULL},
        {"frame_first_vertex", SIO_I32, 1, NULL},
        {"frame_vertex_count", SIO_I32, 1, NULL},
        {"frame_first_uv", SIO_I32, 1, NULL},
    };
    for (const cdae_row *row = rows; row < rows + SIO_COUNT_OF(rows); row++) {
        uint32_t count = sio_read_u32(&in->words, row->name);
        keep_extra(in, mesh, row->name, cdae_read_rows(&in->words, row, count));
    }
    bool writes_depth = sio_read_u32(&in->words, "alwaysWriteDepth") != 0;
    sio_put_bool(in->words.ctx, &mesh->extras, "always_writes_depth", writes_depth);
    dts_read_guard(in, "a sorted mesh");
}

static void read_decal(dts_streams *in, cdae_mesh *mesh) {
    enum { WORDS_BEFORE_PRIMITIVES = 15, WORDS_AFTER_INDICES = 3 };
    sio_reader *words = &in->words;
    bool is_also_mesh = in->shape->version < DTS_FIRST_LEAN_DECAL_VERSION;
    if (is_also_mesh) {
        dts_read_guard(in, "a mesh's type");
        sio_read_array(words, SIO_U32, 1, WORDS_BEFORE_PRIMITIVES, "a decal's empty mesh");
    }
    read_narrow_primitives(in, mesh);
    if (is_also_mesh) {
        sio_read_array(words, SIO_U32, 1, WORDS_AFTER_INDICES, "a decal's empty mesh");
        dts_read_guard(in, "a decal's empty mesh");
    }
    uint32_t count = sio_read_u32(words, "the number of decal frames");
    keep_extra(in, mesh, "frame_first_primitive",
               sio_read_array(words, SIO_I32, 1, count, "a decal"));
    keep_extra(in, mesh, "u_planes", sio_read_array(words, SIO_F32, 4, count, "a decal"));
    keep_extra(in, mesh, "v_planes", sio_read_array(words, SIO_F32, 4, count, "a decal"));
    sio_put_int(words->ctx, &mesh->extras, "material", sio_read_u32(words, "a decal's material"));
    dts_read_guard(in, "a decal");
}

void dts_read_mesh(dts_streams *in) {
    cdae_mesh *mesh = cdae_append_mesh(&in->words, in->shape, sio_read_u32(&in->words, "meshType"));
    if (!mesh) return;
    if (mesh->type == CDAE_DECAL_MESH) {
        read_decal(in, mesh);
        return;
    }
    read_geometry(in, mesh);
    if (mesh->type == CDAE_SKIN_MESH) read_skin(in, mesh);
    if (mesh->type == CDAE_SORTED_MESH) read_sorting(in, mesh);
}
