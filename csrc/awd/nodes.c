#include "awd/nodes.h"

#include "awd/materials.h"

enum { PLACE_COMMAND = 1, COPY_COMMAND = 2 };

static const awd_property container_table[] = {AWD_NODE_ROWS, {0}};

// libawd and AwayBuilder have different keys for the UV transforms.
static const awd_property mesh_table[] = {
    AWD_NODE_ROWS,
    AWD_ROW(5, "casts_shadows", BOOL, 1),
    AWD_ROW(6, "uv_transform", FLOATS, 0),
    AWD_ROW(7, "sub_mesh_uv_transforms", FLOATS, 0),
    AWD_ROW(901, "uv_transform", FLOATS, 0),
    AWD_ROW(902, "sub_mesh_uv_transforms", FLOATS, 0),
    {0},
};

#define COMMAND_ROWS                                                                               \
    AWD_REFERENCE_ROW(1, "target", AWD_IS_NODE), AWD_REFERENCE_ROW(2, "parent", AWD_IS_NODE)

static const awd_variant commands[] = {
    {PLACE_COMMAND, "place", AWD_TABLE(COMMAND_ROWS)},
    {COPY_COMMAND, "copy", AWD_TABLE(COMMAND_ROWS)},
    {0},
};

typedef struct placement {
    const awd_block *parent;
    sio_matrix matrix;
} placement;

static placement read_placement(awd_block *block) {
    uint32_t parent = sio_read_u32(&block->in, "the parent");
    placement place = {.matrix = awd_read_matrix(block, &block->in)};
    awd_read_name(block);
    if (block->type != AWD_SCENE) place.parent = awd_resolve(block, parent, AWD_IS_NODE, "parent");
    return place;
}

static awd_node *add_node(const awd_block *block, placement place) {
    awd_file *file = block->file;
    awd_node *added = SIO_NEW(file->ctx, awd_node);
    added->node = sio_add_node(file->scene, block->name, NULL);
    added->node->matrix = place.matrix;
    added->block = block;
    added->parent = place.parent;
    awd_mark(block, &added->node->header.extras);
    SIO_APPEND(file->ctx, file->nodes, added);
    return added;
}

sio_node *awd_begin_node(awd_block *block) {
    block->as.node = add_node(block, read_placement(block));
    return block->as.node->node;
}

// The engine turns a node about its pivot, but does not scale it about there.
static void apply_pivot(sio_matrix *matrix, sio_vec3 pivot) {
    if (pivot.x == 0 && pivot.y == 0 && pivot.z == 0) return;
    sio_trs parts = sio_decompose(matrix);
    // The engine puts a mirror in the z scale, not the x scale: half a turn about y away.
    if (parts.scale.x < 0) {
        parts.rotation = sio_quat_multiply(parts.rotation, (sio_quat){0, 1, 0, 0});
    }
    sio_vec3 turned = sio_rotate(parts.rotation, pivot);
    matrix->m[0][3] += pivot.x - turned.x;
    matrix->m[1][3] += pivot.y - turned.y;
    matrix->m[2][3] += pivot.z - turned.z;
}

awd_properties awd_read_node_properties(awd_block *block, const awd_property *table,
                                        sio_node *node) {
    awd_properties found = awd_read_properties(block, table, &node->header.extras);
    if (!found.present) return found;
    apply_pivot(&node->matrix,
                (sio_vec3){awd_number(&found, "pivot_x"), awd_number(&found, "pivot_y"),
                           awd_number(&found, "pivot_z")});
    node->visible = awd_flag(&found, "visible");
    return found;
}

void awd_read_container(awd_block *block) {
    sio_node *node = awd_begin_node(block);
    awd_read_node_properties(block, container_table, node);
    awd_read_attributes(block, &node->header.extras);
}

static void list_materials(sio_context *ctx, sio_node *node) {
    if (node->materials.count) return;
    sio_spend(ctx, SIO_LIMIT_ELEMENTS, node->mesh->primitives.count, "the number of elements");
    for (size_t i = 0; i < node->mesh->primitives.count; i++) {
        SIO_APPEND(ctx, node->materials, node->mesh->primitives.at[i]->material);
    }
}

void awd_own_materials(awd_node *instance) {
    if (instance->owns_materials) return;
    instance->owns_materials = true;
    sio_scene *scene = instance->block->file->scene;
    sio_node *node = instance->node;
    list_materials(scene->ctx, node);
    for (size_t i = 0; i < node->materials.count; i++) {
        sio_material **slot = &node->materials.at[i];
        if (*slot) *slot = awd_copy_material(scene, *slot);
    }
}

// The first instance's materials become the mesh's, and later ones list theirs if they differ.
static void read_materials(awd_block *block, awd_node *instance) {
    sio_context *ctx = block->file->ctx;
    sio_node *node = instance->node;
    size_t listed = sio_read_u16(&block->in, "the number of materials");
    size_t parts = node->mesh ? node->mesh->primitives.count : 0;
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, SIO_MAX(listed, parts), "the number of sub-meshes");
    awd_material *stated = NULL; // the last one repeats
    for (size_t i = 0; i < SIO_MAX(listed, parts); i++) {
        if (i < listed) {
            const awd_block *source = awd_read_reference(block, AWD_IS_MATERIAL, "material");
            stated = source ? source->as.material : NULL;
        }
        if (i >= parts) continue;
        // Games turn repeating on in their code.
        if (stated && stated->awaits_tiling && awd_uvs_tile(ctx, instance->geometry, i)) {
            awd_repeat_textures(stated);
        }
        sio_material *material = stated ? stated->material : NULL;
        sio_primitive *primitive = node->mesh->primitives.at[i];
        if (!instance->geometry->has_instance) primitive->material = material;
        if (primitive->material == material) continue;
        list_materials(ctx, node);
        node->materials.at[i] = material;
    }
    if (parts && listed > parts) {
        awd_warn(block, "it has %zu materials for %zu parts", listed, parts);
    }
}

// Sets the transforms of the materials from `first` to before `end`, if they are not the identity.
static void transform_uvs(awd_node *instance, size_t first, size_t end, sio_array numbers) {
    static const double identity[6] = {1, 0, 0, 1, 0, 0};
    double transform[6];
    bool is_identity = true;
    for (size_t i = 0; i < 6; i++) {
        transform[i] = sio_element(&numbers, i, 0);
        is_identity &= transform[i] == identity[i];
    }
    if (is_identity) return;
    awd_own_materials(instance);
    for (size_t i = first; i < end; i++) {
        sio_material *material = instance->node->materials.at[i];
        if (material) memcpy(material->uv_transform, transform, sizeof transform);
    }
}

static void apply_uv_transforms(awd_node *instance, const awd_properties *properties) {
    size_t parts = instance->node->mesh->primitives.count;
    const sio_array *whole = awd_array(properties, "uv_transform");
    const sio_array *each = awd_array(properties, "sub_mesh_uv_transforms");
    if (whole && whole->count >= 6) transform_uvs(instance, 0, parts, *whole);
    for (size_t i = 0; each && i < SIO_MIN(parts, each->count / 6); i++) {
        transform_uvs(instance, i, i + 1, sio_rows(*each, 6 * i, 6));
    }
}

void awd_read_mesh(awd_block *block) {
    sio_node *node = awd_begin_node(block);
    awd_node *instance = block->as.node;
    const awd_block *geometry = awd_read_reference(block, AWD_IS_GEOMETRY, "geometry");
    if (geometry) {
        instance->geometry = geometry->as.geometry;
        node->mesh = instance->geometry->mesh;
    }
    read_materials(block, instance);
    awd_properties properties = awd_read_node_properties(block, mesh_table, node);
    awd_read_attributes(block, &node->header.extras);
    if (!geometry) return;
    instance->geometry->has_instance = true;
    apply_uv_transforms(instance, &properties);
}

static awd_node *copy_node(const awd_block *block, const awd_node *original) {
    const sio_node *source = original->node;
    awd_node *copy = add_node(block, (placement){original->parent, source->matrix});
    sio_node *node = copy->node;
    if (!node->header.name.size) node->header.name = source->header.name;
    copy->geometry = original->geometry;
    node->mesh = source->mesh;
    node->light = source->light;
    node->camera = source->camera;
    node->visible = source->visible;
    if (source->materials.count) list_materials(block->file->ctx, node);
    for (size_t i = 0; i < source->materials.count; i++) {
        node->materials.at[i] = source->materials.at[i];
    }
    return copy;
}

// `place` is null if the block has none.
static void run_command(awd_block *block, const placement *place, sio_value *description) {
    unsigned kind = sio_read_u16(&block->in, "the kind of command");
    awd_properties properties = awd_read_variant(block, commands, kind, description);
    const awd_block *target = awd_target(&properties, "target");
    if (!target || !target->as.node) return;

    awd_node *subject = kind == COPY_COMMAND ? copy_node(block, target->as.node) : target->as.node;
    block->as.node = subject;
    if (place) {
        subject->node->matrix = place->matrix;
        if (place->parent || kind == COPY_COMMAND) subject->parent = place->parent;
        // From here on a light shines along its matrix, whatever its properties said.
        sio_light *light = kind == PLACE_COMMAND ? subject->node->light : NULL;
        if (light) memcpy(light->direction, (const double[]){0, 0, 1}, sizeof light->direction);
    }
    if (awd_has(&properties, "parent")) subject->parent = awd_target(&properties, "parent");
}

void awd_read_command(awd_block *block) {
    enum { SMALLEST_WITH_PLACEMENT = 70 };
    sio_context *ctx = block->file->ctx;
    // The engine reads a placement whatever this flag says, so writers need not set it.
    bool is_placed = sio_read_u8(&block->in, "the placement flag") != 0 ||
                     sio_remaining(&block->in) >= SMALLEST_WITH_PLACEMENT;
    placement place = is_placed ? read_placement(block) : (placement){0};
    sio_value *entry = awd_add_scene_entry(block, "commands");
    sio_value *actions = sio_put_list(ctx, entry, "actions");
    for (size_t left = sio_read_u16(&block->in, "the number of commands"); left > 0; left--) {
        run_command(block, is_placed ? &place : NULL, sio_put_map(ctx, actions, NULL));
    }
    if (block->as.node) {
        awd_read_node_properties(block, container_table, block->as.node->node);
    } else {
        awd_read_properties(block, container_table, entry);
    }
    awd_read_attributes(block, entry);
}

void awd_link_parents(awd_file *file) {
    for (size_t i = 0; i < file->nodes.count; i++) {
        awd_node *child = file->nodes.at[i];
        const awd_node *parent = child->parent ? child->parent->as.node : NULL;
        if (parent == child) awd_warn(child->block, "it is its own parent; made it a root");
        if (!parent || parent == child) continue;
        child->node->parent = parent->node;
        child->node->visible &= parent->node->visible; // inherited in the engine, not in the model
    }
}
