// The MessagePack layout, field by field: the reverse of packed.c.
#include "cdae/write.h"

#include <math.h>
#include <msgpack.h>
#include <zstd.h>

#include "core/query.h"

enum { VERSION = 31, EXPORTER_VERSION = 124, NO_SMALLEST_SIZE = 999999 };
enum { PRIMITIVE_INDEXED = 1 << 29, PRIMITIVE_NO_MATERIAL = 1 << 28 };
enum { MATERIAL_WRAPS = 3, MATERIAL_TRANSLUCENT = 4 };

static const char greeting[] = "\r\n\r\n\r\nWelcome! This is a binary file :D\r\nPlease read the "
                               "docs at https://go.beamng.com/shapeMessagepackFileformat"
                               "\r\n\r\n\r\n";

static int append(void *out, const char *data, size_t size) {
    sio_write(out, data, size);
    return 0;
}

static sio_context *context_of(const msgpack_packer *to) { return ((sio_output *)to->data)->ctx; }

static void pack_integer(msgpack_packer *to, int64_t integer) { msgpack_pack_int64(to, integer); }

static void pack_real(msgpack_packer *to, float real) {
    if (real == truncf(real) && fabsf(real) < 0x1p31F) {
        pack_integer(to, (int64_t)real);
    } else {
        msgpack_pack_float(to, real);
    }
}

static void pack_reals(msgpack_packer *to, const float *reals, size_t count) {
    msgpack_pack_array(to, count);
    for (size_t i = 0; i < count; i++) pack_real(to, reals[i]);
}

static void pack_text(msgpack_packer *to, sio_bytes text) {
    msgpack_pack_str(to, sio_stored_size(context_of(to), text.size));
    sio_write_bytes(to->data, text);
}

// The caller writes the elements.
static void begin_vector(msgpack_packer *to, size_t count, size_t element_size) {
    pack_integer(to, (int64_t)count);
    pack_integer(to, (int64_t)element_size);
    msgpack_pack_bin(to, sio_stored_size(context_of(to), sio_product(count, element_size)));
}

// An absent array has no element size of its own, but its vector does.
static void pack_vector(msgpack_packer *to, sio_array rows, size_t element_size) {
    begin_vector(to, rows.count, element_size);
    sio_write(to->data, rows.data, rows.count * element_size);
}

static void pack_faces(msgpack_packer *to, const plan_shape *plan, const plan_geometry *geometry) {
    sio_output *out = to->data;
    begin_vector(to, geometry->runs.count, cdae_primitive_row.width);
    for (size_t i = 0, start = 0; i < geometry->runs.count; i++) {
        const plan_run *run = geometry->runs.at[i];
        size_t material = run->material ? plan->material_slots[run->material->header.index]
                                        : PRIMITIVE_NO_MATERIAL;
        sio_write_u32(out, (uint32_t)start);
        sio_write_u32(out, (uint32_t)(3 * run->count));
        sio_write_u32(out, PRIMITIVE_INDEXED | (uint32_t)material);
        start += 3 * run->count;
    }
    begin_vector(to, 3 * geometry->triangle_count, sizeof(uint32_t));
    size_t size = geometry->triangle_count * sizeof *geometry->triangles;
    uint8_t *at = sio_reserve(out, size);
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        const uint32_t *corners = geometry->triangles[i];
        const uint32_t clockwise[] = {corners[0], corners[2], corners[1]};
        memcpy(at + i * sizeof clockwise, clockwise, sizeof clockwise);
    }
    out->size += size;
}

static void pack_mesh(msgpack_packer *to, const plan_shape *plan, const cdae_tables *tables,
                      const plan_member *member) {
    static const uint32_t flags[] = {[SIO_BILLBOARD] = 0x80000000, [SIO_BILLBOARD_Z] = 0xA0000000};
    pack_integer(to, member->source ? CDAE_STANDARD_MESH : CDAE_NULL_MESH);
    if (!member->source) return;
    const plan_geometry *geometry = member->geometry;
    const cdae_extent *extent = &tables->extents[geometry->index];
    pack_integer(to, 1);  // frames
    pack_integer(to, 1);  // material frames
    pack_integer(to, -1); // the parent mesh
    pack_reals(to, extent->box, 6);
    pack_reals(to, extent->center, 3);
    pack_real(to, extent->radius);
    pack_vector(to, geometry->attributes[PLAN_POSITIONS], sizeof(float[3]));
    pack_vector(to, geometry->attributes[PLAN_UVS], sizeof(float[2]));
    pack_vector(to, geometry->attributes[PLAN_SECOND_UVS], sizeof(float[2]));
    pack_vector(to, geometry->attributes[PLAN_COLORS], sizeof(uint8_t[4]));
    pack_vector(to, geometry->attributes[PLAN_NORMALS], sizeof(float[3]));
    begin_vector(to, 0, 1); // encoded normals
    pack_faces(to, plan, geometry);
    pack_vector(to, cdae_tangents(plan->ctx, geometry), sizeof(float[4]));
    pack_integer(to, (int64_t)geometry->vertex_count);
    pack_integer(to, flags[plan_billboard(member)]);
}

static void pack_material(msgpack_packer *to, const sio_material *material, size_t slot) {
    pack_text(to, material->header.name);
    pack_integer(to, MATERIAL_WRAPS | (plan_is_translucent(material) ? MATERIAL_TRANSLUCENT : 0));
    pack_integer(to, (int64_t)slot); // the reflectance map
    pack_integer(to, UINT32_MAX);    // no bump map
    pack_integer(to, UINT32_MAX);    // no detail map
    pack_real(to, 1);                // the detail scale
    pack_real(to, 1);                // the reflection amount
}

static void pack_body(msgpack_packer *to, const plan_shape *plan, const cdae_tables *tables) {
    size_t visible = 0, mesh_count = 0;
    while (visible < plan->details.count && plan->details.at[visible]->size >= 0) visible++;
    pack_integer(to, visible ? plan->details.at[visible - 1]->size : NO_SMALLEST_SIZE);
    pack_integer(to, (int64_t)visible - 1);
    pack_real(to, tables->extent.radius);
    pack_real(to, tables->extent.radius); // of the tube
    pack_reals(to, tables->extent.center, 3);
    pack_reals(to, tables->extent.box, 6);
    for (size_t i = 0; i < CDAE_VECTOR_COUNT; i++) {
        const cdae_row *row = &cdae_vector_rows[i];
        pack_vector(to, tables->vectors[i], sio_type_size(row->type) * row->width);
    }
    pack_integer(to, (int64_t)tables->names.count);
    for (size_t i = 0; i < tables->names.count; i++) pack_text(to, *tables->names.at[i]);

    for (size_t i = 0; i < plan->objects.count; i++)
        mesh_count += plan->objects.at[i]->member_count;
    pack_integer(to, (int64_t)mesh_count);
    for (size_t i = 0; i < plan->objects.count; i++) {
        const plan_object *object = plan->objects.at[i];
        for (size_t k = 0; k < object->member_count; k++) {
            pack_mesh(to, plan, tables, &object->members[k]);
        }
    }
    pack_integer(to, 0); // sequences
    pack_integer(to, (int64_t)plan->materials.count);
    for (size_t i = 0; i < plan->materials.count; i++) pack_material(to, plan->materials.at[i], i);
}

static void pack_header(msgpack_packer *to, const plan_shape *plan, bool is_compressed,
                        size_t body_size) {
    sio_write_u16(to->data, VERSION);
    sio_write_u16(to->data, EXPORTER_VERSION);
    size_t length = sio_begin_length(to->data);
    msgpack_pack_map(to, 4);
    pack_text(to, sio_text("info"));
    pack_text(to, sio_text(greeting));
    pack_text(to, sio_text("compression"));
    (is_compressed ? msgpack_pack_true : msgpack_pack_false)(to);
    pack_text(to, sio_text("bodysize"));
    pack_integer(to, sio_stored_size(plan->ctx, body_size));
    pack_text(to, sio_text("objectNames"));
    msgpack_pack_array(to, plan->objects.count);
    for (size_t i = 0; i < plan->objects.count; i++) pack_text(to, plan->objects.at[i]->name);
    sio_end_length(to->data, length);
}

static void compress_body(sio_output *out) {
    size_t room = ZSTD_compressBound(out->size);
    uint8_t *frame = sio_resize_buffer(out->ctx, NULL, room);
    size_t size = ZSTD_compress(frame, room, out->data, out->size, ZSTD_CLEVEL_DEFAULT);
    if (ZSTD_isError(size)) {
        sio_fail(out->ctx, SIO_OUT_OF_MEMORY, "zstd cannot compress: %s", ZSTD_getErrorName(size));
    }
    out->data = frame;
    out->size = size;
    out->capacity = room;
}

void cdae_write(sio_output *out, const sio_scene *scene, const sio_value *options) {
    plan_shape *plan = plan_build(out, scene, options, true);
    cdae_tables tables = {0};
    cdae_make_tables(plan, &tables);
    cdae_measure(plan, &tables);
    pack_body(&(msgpack_packer){out, append}, plan, &tables);
    bool is_compressed = sio_equal(sio_get_text(options, "compression"), sio_text("zstd"));
    if (is_compressed) compress_body(out);

    // The header states the body's size, so it is made last and moved in front.
    sio_output header = {.ctx = out->ctx};
    pack_header(&(msgpack_packer){&header, append}, plan, is_compressed, out->size);
    sio_reserve(out, header.size);
    memmove(out->data + header.size, out->data, out->size);
    memcpy(out->data, header.data, header.size);
    out->size += header.size;
}
