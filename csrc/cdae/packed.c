// BeamNG's MessagePack layout, versions 30 and 31.
#include "cdae/unpack.h"
#include "core/codecs.h"

static sio_array vector(sio_reader *in, const char *name, sio_type type, uint32_t width) {
    return cdae_unpack_vector(in, &(cdae_row){name, type, width, NULL});
}

static void read_skin(sio_reader *in, cdae_mesh *mesh) {
    bool has_own_arrays = mesh->parent < 0;
    if (has_own_arrays) {
        mesh->bind_positions = vector(in, "initialVerts", SIO_F32, 3);
        mesh->bind_normals = vector(in, "initialNorms", SIO_F32, 3);
    }
    mesh->inverse_binds = vector(in, "initialTransforms", SIO_F32, 16);
    if (has_own_arrays) {
        mesh->weight_vertices = vector(in, "vertexIndex", SIO_I32, 1);
        mesh->weight_bones = vector(in, "boneIndex", SIO_I32, 1);
        mesh->weights = vector(in, "weight", SIO_F32, 1);
        mesh->bone_nodes = vector(in, "nodeIndex", SIO_I32, 1);
    }
}

static void read_mesh(sio_reader *in, cdae_shape *shape) {
    cdae_mesh *mesh = cdae_append_mesh(in, shape, cdae_unpack_integer(in, "meshType"));
    if (!mesh) return;
    mesh->frame_count = cdae_unpack_i32(in, "numFrames");
    mesh->material_frame_count = cdae_unpack_i32(in, "numMatFrames");
    mesh->parent = cdae_unpack_i32(in, "parentMesh");
    cdae_unpack_reals(in, mesh->bounds, 6, "a mesh's bounds");
    cdae_unpack_reals(in, mesh->center, 3, "a mesh's center");
    mesh->radius = cdae_unpack_real(in, "a mesh's radius");
    mesh->positions = vector(in, "verts", SIO_F32, 3);
    mesh->uvs = vector(in, "tverts", SIO_F32, 2);
    mesh->second_uvs = vector(in, "tverts2", SIO_F32, 2);
    mesh->colors = vector(in, "colors", SIO_U8, 4);
    mesh->normals = vector(in, "norms", SIO_F32, 3);
    sio_array encoded = vector(in, "encodedNorms", SIO_U8, 1);
    if (encoded.count) sio_put_array(in->ctx, &mesh->extras, "encoded_normals", encoded);
    mesh->primitives = cdae_unpack_vector(in, &cdae_primitive_row);
    mesh->indices = vector(in, "indices", SIO_U32, 1);
    mesh->tangents = vector(in, "tangents", SIO_F32, 4);
    mesh->frame_size = cdae_unpack_i32(in, "vertsPerFrame");
    mesh->flags = cdae_unpack_u32(in, "meshFlags");
    if (mesh->type == CDAE_SKIN_MESH) read_skin(in, mesh);
}

static void read_sequence(sio_reader *in, cdae_shape *shape) {
    static const char *const set_names[CDAE_SET_COUNT] = {
        "rotationMatters", "translationMatters", "scaleMatters",
        "visMatters",      "frameMatters",       "matFrameMatters",
    };
    sio_spend(in->ctx, SIO_LIMIT_ELEMENTS, 1, "the number of sequences");
    cdae_sequence *sequence = SIO_NEW(in->ctx, cdae_sequence);
    cdae_sequence_head *head = &sequence->head;
    head->name = cdae_unpack_i32(in, "a sequence's nameIndex");
    head->flags = cdae_unpack_u32(in, "a sequence's flags");
    head->key_count = cdae_unpack_i32(in, "numKeyframes");
    head->duration = (float)cdae_unpack_real(in, "duration");
    head->priority = cdae_unpack_i32(in, "priority");
    head->first_ground_frame = cdae_unpack_i32(in, "firstGroundFrame");
    head->ground_frame_count = cdae_unpack_i32(in, "numGroundFrames");
    head->base_rotation = cdae_unpack_i32(in, "baseRotation");
    head->base_translation = cdae_unpack_i32(in, "baseTranslation");
    head->base_scale = cdae_unpack_i32(in, "baseScale");
    head->base_object_state = cdae_unpack_i32(in, "baseObjectState");
    head->base_decal_state = cdae_unpack_i32(in, "baseDecalState");
    head->first_trigger = cdae_unpack_i32(in, "firstTrigger");
    head->trigger_count = cdae_unpack_i32(in, "numTriggers");
    head->tool_begin = (float)cdae_unpack_real(in, "toolBegin");
    for (int i = 0; i < CDAE_SET_COUNT; i++) sequence->sets[i] = cdae_unpack_set(in, set_names[i]);
    SIO_APPEND(in->ctx, shape->sequences, sequence);
}

static void read_material(sio_reader *in, cdae_shape *shape) {
    sio_spend(in->ctx, SIO_LIMIT_ELEMENTS, 1, "the number of materials");
    cdae_material *material = SIO_NEW(in->ctx, cdae_material);
    material->name = cdae_unpack_text(in, "a material's name");
    material->flags = cdae_unpack_u32(in, "a material's flags");
    material->reflectance_map = cdae_unpack_u32(in, "reflectanceMap");
    material->bump_map = cdae_unpack_u32(in, "bumpMap");
    material->detail_map = cdae_unpack_u32(in, "detailMap");
    material->detail_scale = cdae_unpack_real(in, "detailScale");
    material->reflection_amount = cdae_unpack_real(in, "reflectionAmount");
    SIO_APPEND(in->ctx, shape->materials, material);
}

static void read_each(sio_reader *in, cdae_shape *shape, void (*read)(sio_reader *, cdae_shape *),
                      const char *field) {
    for (size_t count = cdae_unpack_count(in, field); count > 0; count--) read(in, shape);
}

// `claimed_size` only tells whether the optional material list is there.
static void read_body(sio_reader *in, cdae_shape *shape, uint64_t claimed_size) {
    uint64_t start = sio_offset(in);
    shape->smallest_visible_size = cdae_unpack_real(in, "mSmallestVisibleSize");
    shape->smallest_visible_detail = cdae_unpack_i32(in, "mSmallestVisibleDL");
    shape->radius = cdae_unpack_real(in, "radius");
    shape->tube_radius = cdae_unpack_real(in, "tubeRadius");
    cdae_unpack_reals(in, shape->center, 3, "center");
    cdae_unpack_reals(in, shape->bounds, 6, "bounds");
    for (int i = 0; i < CDAE_VECTOR_COUNT; i++) {
        shape->vectors[i] = cdae_unpack_vector(in, &cdae_vector_rows[i]);
    }

    shape->name_count = cdae_unpack_count(in, "the list of names");
    sio_spend(in->ctx, SIO_LIMIT_ELEMENTS, shape->name_count, "the number of names");
    shape->names = SIO_NEW_ARRAY(in->ctx, sio_bytes, shape->name_count);
    for (size_t i = 0; i < shape->name_count; i++) shape->names[i] = cdae_unpack_text(in, "a name");

    read_each(in, shape, read_mesh, "the list of meshes");
    read_each(in, shape, read_sequence, "the list of sequences");
    uint64_t size = sio_offset(in) - start;
    if (size < claimed_size || (size > claimed_size && sio_remaining(in))) {
        read_each(in, shape, read_material, "the list of materials");
    }
    cdae_warn_of_trailing_bytes(in);
}

static void read_version_30(sio_reader *in, cdae_shape *shape) {
    sio_value *header = sio_put_map(in->ctx, shape->extras, "header");
    sio_put_text(in->ctx, header, "info", cdae_unpack_text(in, "the greeting"));
    sio_value *names = sio_put_list(in->ctx, header, "objectNames");
    for (size_t count = cdae_unpack_count(in, "the list of objects"); count > 0; count--) {
        sio_put_text(in->ctx, names, NULL, cdae_unpack_text(in, "an object's name"));
    }
    read_body(in, shape, sio_remaining(in));
}

static int64_t header_integer(const sio_value *header, const char *key, int64_t fallback) {
    for (const sio_value *entry = header->as.children.first; entry; entry = entry->next) {
        bool is_integer = entry->kind == SIO_VALUE_INT || entry->kind == SIO_VALUE_BOOL;
        if (is_integer && sio_equal(entry->key, sio_text(key))) return entry->as.integer;
    }
    return fallback;
}

static void read_version_31(sio_reader *in, cdae_shape *shape) {
    sio_reader header_in = sio_read_section(in, sio_read_u32(in, "the header size"), "the header");
    const sio_value *header = cdae_unpack_any(&header_in, shape->extras, "header");
    if (header->kind != SIO_VALUE_MAP) {
        sio_corrupt(&header_in, "the file is damaged: its header is not a map");
    }
    if (header_integer(header, "compression", false)) {
        sio_bytes decoded = sio_decode_zstd(in, SIO_UNKNOWN_SIZE);
        sio_reader body = sio_reader_over(in->ctx, decoded, "decompressed body");
        read_body(&body, shape, sio_remaining(&body));
        // Cut between two frames, a body can look whole but for its optional end.
        uint64_t size = (uint64_t)header_integer(header, "bodysize", 0);
        if (!shape->materials.count && size > sio_remaining(in) && size != decoded.size) {
            sio_warn(in->ctx, "the body is shorter than its header says, and has no materials");
        }
    } else {
        int64_t size = header_integer(header, "bodysize", (int64_t)sio_remaining(in));
        read_body(in, shape, (uint64_t)size);
    }
}

void cdae_read_packed(sio_reader *in, cdae_shape *shape) {
    (shape->version == 30 ? read_version_30 : read_version_31)(in, shape);
}
