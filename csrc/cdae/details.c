// The details, and the objects that each shows on the nodes.
#include "cdae/build.h"

// Notes the meshes that `lod` shows, and returns whether there are any.
static bool find_instances(cdae_builder *builder, sio_lod *lod, int32_t subshape, int32_t slot) {
    const sio_array *vectors = builder->shape->vectors, *objects = &vectors[CDAE_OBJECTS];
    const sio_array *firsts = &vectors[CDAE_FIRST_OBJECTS], *counts = &vectors[CDAE_OBJECT_COUNTS];
    cdae_check_range(builder, subshape, 1, SIO_MIN(firsts->count, counts->count), "subshapes");
    int32_t first = cdae_word(firsts, (size_t)subshape, 0);
    int32_t count = cdae_word(counts, (size_t)subshape, 0);
    cdae_check_range(builder, first, count, objects->count, "objects");
    sio_spend(builder->ctx, SIO_LIMIT_EXPANDED_ITEMS, (uint64_t)count, "objects times details");

    bool has_meshes = false;
    for (size_t i = (size_t)first; i < (size_t)first + (size_t)count; i++) {
        if (slot < 0 || slot >= cdae_word(objects, i, CDAE_OBJECT_MESH_COUNT)) continue;
        cdae_built_mesh *built =
            &builder->meshes[(size_t)cdae_word(objects, i, CDAE_OBJECT_FIRST_MESH) + (size_t)slot];
        if (!built->mesh) continue;
        sio_spend(builder->ctx, SIO_LIMIT_ELEMENTS, 1, "objects times details");
        cdae_instance *instance = SIO_NEW(builder->ctx, cdae_instance);
        *instance = (cdae_instance){.lod = lod, .built = built};
        SIO_APPEND(builder->ctx, builder->objects[i].instances, instance);
        cdae_built_node *holder = cdae_node_at(builder, cdae_word(objects, i, CDAE_OBJECT_NODE));
        if (holder) holder->child_count++;
        has_meshes = true;
    }
    return has_meshes;
}

// Details before version 26 are too narrow for these.
static void describe_imposter(sio_context *ctx, const sio_array *details, size_t index,
                              sio_value *extras) {
    enum { DIMENSION = 7, DETAIL, EQUATOR_STEPS, POLAR_STEPS, POLAR_ANGLE, INCLUDES_POLES };
    if (details->width < cdae_vector_rows[CDAE_DETAILS].width) return;
    sio_put_int(ctx, extras, "imposter_dimension", cdae_word(details, index, DIMENSION));
    sio_put_int(ctx, extras, "imposter_detail", cdae_word(details, index, DETAIL));
    sio_put_int(ctx, extras, "imposter_equator_steps", cdae_word(details, index, EQUATOR_STEPS));
    sio_put_int(ctx, extras, "imposter_polar_steps", cdae_word(details, index, POLAR_STEPS));
    sio_put_float(ctx, extras, "imposter_polar_angle", cdae_real(details, index, POLAR_ANGLE));
    sio_put_int(ctx, extras, "imposter_includes_poles", cdae_word(details, index, INCLUDES_POLES));
}

static void add_lod(cdae_builder *builder, size_t index) {
    const sio_array *details = &builder->shape->vectors[CDAE_DETAILS];
    sio_bytes name = cdae_name(builder, cdae_word(details, index, CDAE_NAME));
    sio_lod *lod = sio_add_lod(builder->scene, name);
    lod->size = cdae_real(details, index, CDAE_DETAIL_SIZE);
    int32_t subshape = cdae_word(details, index, CDAE_DETAIL_SUBSHAPE);
    if (subshape < 0) {
        lod->kind = "imposter";
        describe_imposter(builder->ctx, details, index, &lod->header.extras);
        return;
    }
    int32_t slot = cdae_word(details, index, CDAE_DETAIL_OBJECT_DETAIL);
    if (!find_instances(builder, lod, subshape, slot)) lod->kind = "empty";
    if (lod->size < 0) lod->kind = "collision";
}

// A node that is there only to place its namesake, as for each part of a vehicle, becomes it.
static sio_node *node_for(cdae_builder *builder, sio_bytes name, const cdae_built_node *holder,
                          const sio_lod *lod) {
    if (holder && holder->child_count == 1 && sio_equal(holder->node->header.name, name)) {
        return holder->node;
    }
    sio_node *node = sio_add_node(builder->scene, name, holder ? holder->node : NULL);
    node->header.id = sio_format(builder->ctx, "%.*s@%zu", SIO_QUOTE(name), lod->header.index);
    return node;
}

static void apply_default_state(const sio_array *states, size_t object, cdae_instance *instance) {
    if (object >= states->count) return;
    instance->node->visible = cdae_real(states, object, CDAE_STATE_VISIBILITY) > 0;
    for (size_t word = CDAE_STATE_FRAME; word <= CDAE_STATE_MATERIAL_FRAME; word++) {
        int64_t morph = cdae_morph_of_frame(instance->built, word, cdae_word(states, object, word));
        instance->built->resting_morphs[word] = morph;
        if (morph >= 0) instance->built->mesh->morphs.at[morph]->weight = 1;
    }
}

static void place_object(cdae_builder *builder, size_t object) {
    const sio_array *objects = &builder->shape->vectors[CDAE_OBJECTS];
    sio_bytes name = cdae_name(builder, cdae_word(objects, object, CDAE_NAME));
    for (size_t i = 0; i < builder->objects[object].instances.count; i++) {
        cdae_instance *instance = builder->objects[object].instances.at[i];
        cdae_built_node *holder =
            cdae_node_at(builder, cdae_word(objects, object, CDAE_OBJECT_NODE));
        sio_node *node = instance->node = node_for(builder, name, holder, instance->lod);
        node->mesh = instance->built->mesh;
        node->skin = instance->built->skin;
        node->lod = instance->lod;
        if (instance->lod->size < 0) node->role = "collision";
        apply_default_state(&builder->shape->vectors[CDAE_OBJECT_STATES], object, instance);
    }
}

// The best mesh of an object that no detail shows says where it would hang.
static void note_unshown(const cdae_builder *builder, size_t object) {
    const sio_array *objects = &builder->shape->vectors[CDAE_OBJECTS];
    if (builder->objects[object].instances.count) return;
    size_t first = (size_t)cdae_word(objects, object, CDAE_OBJECT_FIRST_MESH);
    int32_t node = cdae_word(objects, object, CDAE_OBJECT_NODE);
    for (int32_t slot = 0; slot < cdae_word(objects, object, CDAE_OBJECT_MESH_COUNT); slot++) {
        sio_mesh *mesh = builder->meshes[first + (size_t)slot].mesh;
        if (!mesh) continue;
        sio_put_int(builder->ctx, &mesh->header.extras, "node",
                    (size_t)node < builder->node_count ? node : -1);
        return;
    }
}

void cdae_build_details(cdae_builder *builder) {
    const sio_array *vectors = builder->shape->vectors;
    builder->objects = SIO_NEW_ARRAY(builder->ctx, cdae_built_object, vectors[CDAE_OBJECTS].count);
    for (size_t i = 0; i < vectors[CDAE_DETAILS].count; i++) add_lod(builder, i);
    for (size_t i = 0; i < vectors[CDAE_OBJECTS].count; i++) {
        place_object(builder, i);
        note_unshown(builder, i);
    }
}
