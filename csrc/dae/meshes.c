// A mesh for each geometry or controller that is shown. Instances share it.
#include "dae/document.h"

dae_geometry *dae_use_geometry(const dae_document *doc, dae_geometry *geometry) {
    for (size_t i = 0; !geometry->is_used && doc->unit != 1 && i < geometry->buffers.count; i++) {
        const dae_vertices *buffer = geometry->buffers.at[i];
        for (size_t k = 0; k < 3 * buffer->count; k++) buffer->positions[k] *= (float)doc->unit;
    }
    geometry->is_used = true;
    return geometry;
}

dae_shown dae_find_shown(dae_document *doc, const dae_element *instance) {
    dae_tree *tree = doc->tree;
    dae_shown shown = {0};
    const dae_element *from = instance;
    const char *key = "url";
    if (dae_is(instance, "instance_controller")) {
        const dae_element *controller = dae_follow(tree, instance, "url", "controller");
        shown.skin = dae_child(tree, controller, "skin");
        if (shown.skin) controller = dae_find(tree, dae_get(shown.skin, "source"), "controller");
        shown.morph = dae_child(tree, controller, "morph");
        from = shown.morph ? shown.morph : shown.skin;
        key = "source";
    }
    const dae_element *geometry = dae_follow(tree, from, key, "geometry");
    shown.geometry = geometry ? geometry->built : NULL;
    return shown;
}

static sio_vertices *add_vertices(sio_scene *scene, const dae_vertices *stored) {
    const sio_array *streams = stored->streams;
    sio_vertices *vertices = sio_add_vertices(scene, streams[DAE_POSITIONS]);
    vertices->normals = streams[DAE_NORMALS];
    vertices->colors = streams[DAE_COLORS];
    for (size_t i = DAE_UVS; i < DAE_STREAM_COUNT && streams[i].type != SIO_ABSENT; i++) {
        sio_add_uv_set(scene, vertices, streams[i]);
    }
    return vertices;
}

static void describe_mesh(sio_context *ctx, const dae_object *object, const dae_geometry *geometry,
                          sio_value *extras) {
    sio_billboard billboard = object->name.billboard;
    if (billboard != SIO_NO_BILLBOARD) {
        sio_put_text(ctx, extras, "billboard",
                     sio_text(billboard == SIO_BILLBOARD_Z ? "z" : "all"));
    }
    if (geometry->unused_input.size) {
        sio_put_text(ctx, extras, "unused_input", geometry->unused_input);
    }
}

static sio_mesh *build_mesh(dae_document *doc, const dae_object *object, dae_shown shown) {
    const dae_geometry *geometry = dae_use_geometry(doc, shown.geometry);
    sio_bytes name = object->node->header.name;
    sio_mesh *mesh = sio_add_mesh(doc->scene, name);
    mesh->header.id = sio_format(doc->ctx, "%.*s@%zu", SIO_QUOTE(name), mesh->header.index);
    describe_mesh(doc->ctx, object, geometry, &mesh->header.extras);

    sio_vertices **buffers = SIO_NEW_ARRAY(doc->ctx, sio_vertices *, geometry->buffers.count);
    for (size_t i = 0; i < geometry->buffers.count; i++) {
        buffers[i] = add_vertices(doc->scene, geometry->buffers.at[i]);
    }
    for (size_t i = 0; i < geometry->parts.count; i++) {
        const dae_part *part = geometry->parts.at[i];
        sio_add_primitive(doc->scene, mesh, buffers[part->vertices->index], part->triangles);
    }
    if (shown.morph) dae_add_morphs(doc, shown, mesh, buffers);
    if (shown.skin) dae_add_weights(doc, shown, buffers);
    return mesh;
}

// The first instance's materials are the mesh's. A later one has its own only if they differ.
static void bind_materials(dae_document *doc, const dae_object *object,
                           const dae_geometry *geometry, bool is_first) {
    sio_node *node = object->node;
    bool differs = false;
    for (size_t i = 0; i < geometry->parts.count; i++) {
        sio_material *material = dae_bound_material(doc, object, geometry->parts.at[i]);
        if (material) material->double_sided |= geometry->is_double_sided;
        sio_primitive *primitive = node->mesh->primitives.at[i];
        if (is_first) primitive->material = material;
        differs |= primitive->material != material;
        if (!is_first) SIO_APPEND(doc->ctx, node->materials, material);
    }
    if (!differs) node->materials.count = 0;
}

void dae_show(dae_document *doc, const dae_object *object, dae_shown shown) {
    dae_element *controller = shown.skin ? shown.skin : shown.morph;
    void **kept = controller ? &controller->built : &shown.geometry->mesh;
    bool is_first = !*kept;
    if (is_first) *kept = build_mesh(doc, object, shown);
    object->node->mesh = *kept;
    bind_materials(doc, object, shown.geometry, is_first);
    if (shown.skin) object->node->skin = dae_build_skin(doc, object, shown.skin);
}
