// Meshes become objects by their names, and take the places that a compiled shape gives them.
#include <stdlib.h>

#include "dae/document.h"

static sio_bytes mesh_name(const dae_node *owner) {
    if (!sio_defers_to_parent(owner->original->name)) return owner->original->name;
    return owner->parent ? owner->parent->original->name : sio_text("ROOT");
}

// False if the object is left out. `names_by_size` has the names that each LOD has used.
static bool name_object(dae_document *doc, dae_object *object, sio_lookup *names_by_size) {
    const sio_dae_settings *settings = doc->settings;
    sio_bytes name = mesh_name(object->owner);
    if (dae_is_unwanted(doc->tree, name, settings->unwanted_meshes, settings->wanted_meshes)) {
        dae_geometry *geometry = dae_find_shown(doc, object->instance).geometry;
        if (geometry) dae_use_geometry(doc, geometry);
        return false;
    }
    object->name = sio_read_mesh_name(name, doc->has_lods);
    int32_t *size = &object->name.size;
    if (!doc->has_lods && settings->single_size > 0) {
        *size = *size < 0 ? -settings->single_size : settings->single_size;
    }
    void **names = sio_lookup_number_slot(doc->ctx, names_by_size, (uint32_t)*size);
    if (!*names) *names = SIO_NEW(doc->ctx, sio_names);
    object->name.object = sio_unique_name(doc->ctx, *names, object->name.object);
    return true;
}

static int compare_objects(const void *first, const void *second) {
    const dae_object *a = *(dae_object *const *)first, *b = *(dae_object *const *)second;
    int order = sio_compare_objects(a->name.object, b->name.object);
    return order ? order : (a->name.size < b->name.size) - (a->name.size > b->name.size);
}

static void choose_holders(dae_document *doc) {
    for (size_t i = 0; i < doc->objects.count; i++) {
        dae_object *object = doc->objects.at[i], *previous = i ? doc->objects.at[i - 1] : NULL;
        object->holder = object->owner;
        sio_matrix inverse;
        if (previous && sio_equal(previous->name.object, object->name.object) &&
            sio_invert(&previous->holder->world, &inverse)) {
            object->holder = previous->holder;
        }
        object->holder->object_count++;
    }
}

static bool is_same_place(const dae_node *a, const dae_node *b) {
    bool is_same = true;
    for (int i = 0; i < 12; i++) is_same &= a->world.m[i / 4][i % 4] == b->world.m[i / 4][i % 4];
    return is_same;
}

// A node that places just its namesake, as for each part of a vehicle, becomes it.
static sio_node *node_for(dae_document *doc, const dae_object *object, sio_bytes name) {
    const dae_node *holder = object->holder;
    if (holder->object_count == 1 && sio_equal(holder->node->header.name, name))
        return holder->node;
    sio_node *node = sio_add_node(doc->scene, name, holder->node);
    if (!is_same_place(holder, object->owner)) {
        sio_invert(&holder->world, &node->matrix);
        node->matrix = sio_multiply(&node->matrix, &object->owner->world);
    }
    return node;
}

static void place_object(dae_document *doc, dae_object *object) {
    dae_shown shown = dae_find_shown(doc, object->instance);
    if (!shown.geometry || !shown.geometry->parts.count) return;
    sio_bytes name = sio_share_name(doc->ctx, &doc->names, object->name.object);
    object->node = node_for(doc, object, name);
    object->node->lod = dae_lod_for(doc, SIO_NO_MARKER, name, object->name.size);
    if (object->name.size < 0) object->node->role = "collision";
    dae_show(doc, object, shown);
}

void dae_build_objects(dae_document *doc) {
    sio_lookup names_by_size = {0};
    size_t kept = 0;
    for (size_t i = 0; i < doc->objects.count; i++) {
        dae_object *object = doc->objects.at[i];
        if (name_object(doc, object, &names_by_size)) doc->objects.at[kept++] = object;
    }
    doc->objects.count = kept;
    if (kept) qsort((void *)doc->objects.at, kept, sizeof *doc->objects.at, compare_objects);
    choose_holders(doc);
    for (size_t i = 0; i < kept; i++) place_object(doc, doc->objects.at[i]);
    dae_sort_lods(doc);

    // The ids of a compiled shape, so that clips fit either.
    for (size_t i = 0; i < kept; i++) {
        sio_node *node = doc->objects.at[i]->node;
        if (!node || node == doc->objects.at[i]->holder->node) continue;
        node->header.id =
            sio_format(doc->ctx, "%.*s@%zu", SIO_QUOTE(node->header.name), node->lod->header.index);
    }
}
