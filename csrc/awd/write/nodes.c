// The hierarchy. Materials are written on the way, since they come after lights and before meshes.
#include "awd/write/writer.h"
#include "core/query.h"

enum { VISIBLE = 4, CASTS_SHADOWS = 5 };

static awd_type type_of(const sio_node *node) {
    if (node->mesh) return AWD_MESH;
    if (node->light) return AWD_LIGHT;
    return node->camera ? AWD_CAMERA : AWD_CONTAINER;
}

static void write_instance(awd_writer *to, const sio_node *node) {
    const awd_pieces *pieces = &to->pieces[node->mesh->header.index];
    sio_write_u32(to->out, to->mesh_ids[node->mesh->header.index]);
    awd_write_count(to, pieces->list.count, "parts in a mesh");
    for (size_t i = 0; i < pieces->list.count; i++) {
        size_t part = pieces->list.at[i]->part;
        const sio_material *material = node->materials.count
                                           ? node->materials.at[part]
                                           : node->mesh->primitives.at[part]->material;
        sio_write_u32(to->out, material ? to->material_ids[material->header.index] : 0);
    }
    size_t list = sio_begin_length(to->out);
    if (!node->visible) awd_put_u8(to, VISIBLE, false);
    if (sio_get_number(&node->header.extras, "casts_shadows", 1) == 0) {
        awd_put_u8(to, CASTS_SHADOWS, false);
    }
    sio_end_length(to->out, list);
}

static void write_node(awd_writer *to, const sio_node *node) {
    awd_type type = type_of(node);
    to->node_ids[node->header.index] = awd_begin_block(to, type);
    sio_write_u32(to->out, node->parent ? to->node_ids[node->parent->header.index] : 0);
    awd_write_matrix(to, &node->matrix);
    awd_write_name(to, node->header.name);
    switch (type) {
    case AWD_MESH: write_instance(to, node); break;
    case AWD_LIGHT: awd_write_light(to, node); break;
    case AWD_CAMERA: awd_write_camera(to, node->camera); break;
    default: awd_write_empty_list(to);
    }
    awd_end_with_attributes(to, &node->header);
}

typedef enum turn { AFTER_MATERIALS, BEFORE_MATERIALS, NEVER } turn;

// Lights come first, with their ancestors. One that hangs from a mesh cannot.
static turn *plan_turns(const awd_writer *to) {
    const sio_scene *scene = to->scene;
    turn *turns = SIO_NEW_ARRAY(to->ctx, turn, scene->nodes.count);
    bool *needs_materials = SIO_NEW_ARRAY(to->ctx, bool, scene->nodes.count);
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const sio_node *node = scene->nodes.at[i];
        needs_materials[i] =
            node->mesh || (node->parent && needs_materials[node->parent->header.index]);
        if (type_of(node) != AWD_LIGHT) continue;
        if (needs_materials[i]) {
            sio_lose(to->out, "lights below a mesh light no material", node->header.name);
            continue;
        }
        for (; node && turns[node->header.index] != BEFORE_MATERIALS; node = node->parent) {
            turns[node->header.index] = BEFORE_MATERIALS;
        }
    }
    for (size_t i = 0; i < scene->skins.count; i++) {
        const sio_skin *skin = scene->skins.at[i];
        for (size_t k = 0; k < skin->joints.count; k++)
            turns[skin->joints.at[k]->header.index] = NEVER;
    }
    return turns;
}

static void write_turn(awd_writer *to, const turn *turns, turn now) {
    for (size_t i = 0; i < to->scene->nodes.count; i++) {
        if (turns[i] == now) write_node(to, to->scene->nodes.at[i]);
    }
}

void awd_write_nodes(awd_writer *to) {
    const turn *turns = plan_turns(to);
    write_turn(to, turns, BEFORE_MATERIALS);
    awd_write_light_picker(to);
    for (size_t i = 0; i < to->scene->materials.count; i++) {
        to->material_ids[i] = awd_write_material(to, to->scene->materials.at[i]);
    }
    write_turn(to, turns, AFTER_MATERIALS);
}
