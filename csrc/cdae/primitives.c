// Triangle lists stay views. Strips and fans are unrolled, and each run of them with one material
// becomes one primitive.
#include "cdae/build.h"

enum { TOPOLOGY_SHIFT = 30, LIST = 0, STRIP = 1, FAN = 2 };
enum { INDEXED = 1 << 29, NO_MATERIAL = 1 << 28, MATERIAL_MASK = NO_MATERIAL - 1 };

static uint32_t flags_of(const cdae_mesh *stored, size_t primitive) {
    return (uint32_t)cdae_word(&stored->primitives, primitive, CDAE_PRIMITIVE_FLAGS);
}

static sio_array indices_of(const cdae_builder *builder, const cdae_mesh *stored,
                            size_t primitive) {
    int32_t start = cdae_word(&stored->primitives, primitive, CDAE_PRIMITIVE_START);
    int32_t count = cdae_word(&stored->primitives, primitive, CDAE_PRIMITIVE_COUNT);
    cdae_check_range(builder, start, count, stored->indices.count, "indices");
    return sio_rows(stored->indices, count ? (size_t)start : 0, (size_t)count);
}

static uint32_t index_at(const sio_array *indices, size_t row) {
    const uint8_t *at = sio_row(indices, row);
    return indices->type == SIO_U16 ? sio_load_u16(at) : sio_load_u32(at);
}

// A primitive that is not indexed is a range of vertices. Those get indices after the file's own.
static void index_vertex_ranges(cdae_builder *builder, cdae_mesh *stored, size_t vertex_count) {
    size_t count = stored->primitives.count, index_count = stored->indices.count, first = 0;
    while (first < count && flags_of(stored, first) & INDEXED) first++;
    if (first == count) return;

    sio_context *ctx = builder->ctx;
    sio_array indices, primitives = stored->primitives;
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, index_count + vertex_count, "the number of indices");
    uint32_t *out = sio_new_array(ctx, &indices, SIO_U32, 1, index_count + vertex_count);
    for (size_t i = 0; i < index_count; i++) out[i] = index_at(&stored->indices, i);
    for (size_t i = 0; i < vertex_count; i++) out[index_count + i] = (uint32_t)i;

    uint32_t (*words)[3] = sio_allocate(ctx, count, sizeof *words);
    memcpy(words, primitives.data, count * sizeof *words);
    for (size_t i = first; i < count; i++) {
        uint64_t end = (uint64_t)words[i][CDAE_PRIMITIVE_START] + words[i][CDAE_PRIMITIVE_COUNT];
        // The engine never looks at the bit, so a range that suits only the indices is of those.
        if (!(words[i][CDAE_PRIMITIVE_FLAGS] & INDEXED) && end <= vertex_count) {
            words[i][CDAE_PRIMITIVE_START] += (uint32_t)index_count;
        }
    }
    stored->indices = indices;
    stored->primitives.data = (const uint8_t *)words;
}

// Returns the end of the triangles written to `out`, which has the indices' type.
static uint8_t *unroll(sio_array indices, bool is_fan, uint8_t *out) {
    for (size_t i = 0; i + 2 < indices.count; i++) {
        bool is_flipped = !is_fan && i % 2;
        uint32_t a = index_at(&indices, is_fan ? 0 : i);
        uint32_t b = index_at(&indices, i + (is_flipped ? 2 : 1));
        uint32_t c = index_at(&indices, i + (is_flipped ? 1 : 2));
        bool is_join = a == b || b == c || a == c;
        if (is_join && !is_fan) continue;
        if (indices.type == SIO_U16) {
            memcpy(out, (uint16_t[]){(uint16_t)a, (uint16_t)b, (uint16_t)c}, 3 * sizeof(uint16_t));
        } else {
            memcpy(out, (uint32_t[]){a, b, c}, 3 * sizeof(uint32_t));
        }
        out += 3 * indices.stride;
    }
    return out;
}

static sio_array unroll_run(cdae_builder *builder, const cdae_mesh *stored, size_t first,
                            size_t end) {
    uint64_t most = 0;
    for (size_t i = first; i < end; i++) most += indices_of(builder, stored, i).count;
    sio_spend(builder->ctx, SIO_LIMIT_GENERATED_TRIANGLES, most,
              "the number of triangles in strips");

    sio_array triangles;
    uint8_t *out = sio_new_array(builder->ctx, &triangles, stored->indices.type, 3, most);
    for (size_t i = first; i < end; i++) {
        out = unroll(indices_of(builder, stored, i), flags_of(stored, i) >> TOPOLOGY_SHIFT == FAN,
                     out);
    }
    triangles.count = (size_t)(out - triangles.data) / triangles.stride;
    return triangles;
}

static sio_array view_list(const cdae_builder *builder, const sio_mesh *mesh, sio_array indices) {
    if (indices.count % 3) {
        sio_warn(builder->ctx, "mesh '%.*s': ignored %zu indices that make no whole triangle",
                 SIO_QUOTE(mesh->header.name), indices.count % 3);
    }
    return sio_view(indices.data, indices.type, 3, indices.count / 3);
}

static sio_material *material_of(const cdae_builder *builder, const sio_mesh *mesh,
                                 uint32_t flags) {
    size_t index = flags & MATERIAL_MASK, count = builder->scene->materials.count;
    if (flags & NO_MATERIAL || count == 0) return NULL;
    if (index < count) return builder->scene->materials.at[index];
    sio_warn(builder->ctx, "mesh '%.*s' uses material %zu, but the shape has %zu",
             SIO_QUOTE(mesh->header.name), index, count);
    return NULL;
}

void cdae_build_primitives(cdae_builder *builder, cdae_mesh *stored, cdae_built_mesh *built) {
    index_vertex_ranges(builder, stored, built->vertices->positions.count);
    size_t count = stored->primitives.count;
    for (size_t first = 0, end = 1; first < count; first = end++) {
        uint32_t flags = flags_of(stored, first);
        sio_array triangles;
        switch (flags >> TOPOLOGY_SHIFT) {
        case LIST:
            triangles = view_list(builder, built->mesh, indices_of(builder, stored, first));
            break;
        case STRIP:
        case FAN:
            while (end < count && flags_of(stored, end) == flags) end++;
            triangles = unroll_run(builder, stored, first, end);
            break;
        default:
            sio_fail(builder->ctx, SIO_CORRUPT,
                     "the file is damaged: primitive %zu of mesh '%.*s' is of no known kind", first,
                     SIO_QUOTE(built->mesh->header.name));
        }
        sio_add_primitive(builder->scene, built->mesh, built->vertices, triangles)->material =
            material_of(builder, built->mesh, flags);
    }
}
