// What is checked here holds for every scene that `load` returns, whatever its format.
#include <float.h>
#include <math.h>

#include "core/scene.h"

// What posing and drawing a part or a joint costs, in vertices.
enum { PART_ITEMS = 32, JOINT_ITEMS = 8, WEIGHTS_PER_ITEM = 8 };

static void spend_items(sio_context *ctx, uint64_t count) {
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, count, "the data, counted once for each use,");
}

static bool holds_floats(const sio_array *array, uint32_t narrowest, uint32_t widest) {
    return (array->type == SIO_F32 || array->type == SIO_F64) && array->width >= narrowest &&
           array->width <= widest;
}

static bool holds_indices(const sio_array *array) {
    return array->type == SIO_U8 || array->type == SIO_U16 || array->type == SIO_U32;
}

// Blender and glTF hold single precision, so a larger number is as good as infinite.
static bool are_usable(const double *numbers, size_t count) {
    bool usable = true;
    for (size_t i = 0; i < count; i++) usable &= fabs(numbers[i]) <= FLT_MAX;
    return usable;
}

static void repair_numbers(sio_context *ctx, const sio_header *owner, double *numbers, size_t count,
                           double fallback) {
    for (size_t i = 0; i < count; i++) {
        if (are_usable(&numbers[i], 1)) continue;
        sio_warn(ctx, "'%.*s' has a setting that is not a finite number; using %g",
                 SIO_QUOTE(owner->name), fallback);
        numbers[i] = fallback;
    }
}

#define REPAIR(element, field, fallback)                                                           \
    repair_numbers(ctx, &(element)->header, (double *)&(element)->field,                           \
                   sizeof((element)->field) / (sizeof(double)), fallback)

// Whether the attribute can stay. One that cannot is made absent.
static bool keep_attribute(sio_context *ctx, const sio_vertices *vertices, sio_array *array,
                           bool has_usable_type, const char *what) {
    if (array->type == SIO_ABSENT) return false;
    if (has_usable_type && array->count == vertices->positions.count) return true;
    sio_warn(ctx, "vertex buffer %zu: dropped the %s, whose %zu rows of %u do not fit %zu vertices",
             vertices->index, what, array->count, (unsigned)array->width,
             vertices->positions.count);
    *array = (sio_array){0};
    return false;
}

static bool keep_floats(sio_context *ctx, const sio_vertices *vertices, sio_array *array,
                        uint32_t width, const char *what) {
    return keep_attribute(ctx, vertices, array, holds_floats(array, width, width), what);
}

static uint64_t smallest_bound(const sio_array *indices) {
    size_t total = indices->count * indices->width;
    if (indices->type == SIO_U16 && indices->stride == 2 * (size_t)indices->width && total) {
        uint16_t highest = 0;
        for (size_t i = 0; i < total; i++) {
            uint16_t index = sio_load_u16(indices->data + 2 * i);
            highest = SIO_MAX(highest, index);
        }
        return (uint64_t)highest + 1;
    }
    if (indices->type == SIO_U32 && indices->stride == 4 * (size_t)indices->width && total) {
        uint32_t highest = 0;
        for (size_t i = 0; i < total; i++) {
            uint32_t index = sio_load_u32(indices->data + 4 * i);
            highest = SIO_MAX(highest, index);
        }
        return (uint64_t)highest + 1;
    }
    double largest = -1;
    for (size_t row = 0; row < indices->count; row++) {
        for (size_t column = 0; column < indices->width; column++) {
            double index = sio_element(indices, row, column);
            if (index > largest) largest = index;
        }
    }
    return (uint64_t)(largest + 1);
}

static void validate_influences(sio_context *ctx, sio_vertices *vertices) {
    sio_array *joints = &vertices->joints, *weights = &vertices->weights;
    bool fit = holds_indices(joints) && joints->width > 0 &&
               holds_floats(weights, joints->width, joints->width);
    if (keep_attribute(ctx, vertices, joints, fit, "joint indices") &&
        keep_attribute(ctx, vertices, weights, fit, "weights")) {
        spend_items(ctx, sio_product(joints->count, joints->width) / 4);
        vertices->joints_needed = smallest_bound(joints);
    } else {
        *joints = *weights = (sio_array){0};
    }
}

static void validate_vertices(sio_context *ctx, sio_vertices *vertices) {
    if (!holds_floats(&vertices->positions, 3, 3)) {
        sio_fail(ctx, SIO_CORRUPT, "vertex buffer %zu has no 3D positions", vertices->index);
    }
    sio_array *tangents = &vertices->tangents, *colors = &vertices->colors;
    bool has_byte_colors = colors->type == SIO_U8 && (colors->width == 3 || colors->width == 4);
    keep_floats(ctx, vertices, &vertices->normals, 3, "normals");
    keep_attribute(ctx, vertices, tangents, holds_floats(tangents, 3, 4), "tangents");
    keep_attribute(ctx, vertices, colors, has_byte_colors || holds_floats(colors, 3, 4), "colours");
    validate_influences(ctx, vertices);

    size_t kept = 0;
    for (size_t i = 0; i < vertices->uv_sets.count; i++) {
        sio_array *uvs = vertices->uv_sets.at[i];
        if (keep_floats(ctx, vertices, uvs, 2, "UVs")) vertices->uv_sets.at[kept++] = uvs;
    }
    vertices->uv_sets.count = kept;

    for (size_t i = 0; i < vertices->targets.count; i++) {
        sio_morph_target *target = vertices->targets.at[i];
        keep_floats(ctx, vertices, &target->positions, 3, "positions of a morph");
        keep_floats(ctx, vertices, &target->normals, 3, "normals of a morph");
        keep_floats(ctx, vertices, &target->uvs, 2, "UVs of a morph");
    }
}

// `last_user` has, for each vertex buffer, the last mesh that counted it.
static void validate_mesh(sio_context *ctx, sio_mesh *mesh, const sio_mesh **last_user) {
    for (size_t i = 0; i < mesh->primitives.count; i++) {
        const sio_array *triangles = &mesh->primitives.at[i]->triangles;
        const sio_vertices *vertices = mesh->primitives.at[i]->vertices;
        size_t vertex_count = vertices->positions.count;
        uint64_t item_count = PART_ITEMS + (uint64_t)triangles->count;
        if (last_user[vertices->index] != mesh) {
            last_user[vertices->index] = mesh;
            item_count += vertex_count * (uint64_t)(1 + vertices->joints.width / WEIGHTS_PER_ITEM);
            // A morph or UV set costs consumers a copy of the vertices, however little is stored.
            size_t copies = mesh->morphs.count + vertices->uv_sets.count / 4;
            spend_items(ctx, sio_product(vertex_count, copies));
        }
        spend_items(ctx, item_count);
        mesh->item_count += item_count;
        mesh->joints_needed = SIO_MAX(mesh->joints_needed, vertices->joints_needed);
        mesh->is_weighted |= vertices->joints.type != SIO_ABSENT;

        if (!holds_indices(triangles) || triangles->width != 3 ||
            !sio_all_below(triangles, vertex_count)) {
            sio_fail(ctx, SIO_CORRUPT,
                     "the file is damaged: part %zu of mesh '%.*s' has an index outside its %zu "
                     "vertices",
                     i, SIO_QUOTE(mesh->header.name), vertex_count);
        }
        if (vertices->targets.count != mesh->morphs.count) {
            sio_fail(ctx, SIO_CORRUPT, "part %zu of mesh '%.*s' has %zu of the mesh's %zu morphs",
                     i, SIO_QUOTE(mesh->header.name), vertices->targets.count, mesh->morphs.count);
        }
    }
    for (size_t i = 0; i < mesh->morphs.count; i++) {
        repair_numbers(ctx, &mesh->header, &mesh->morphs.at[i]->weight, 1, 0);
    }
}

static void validate_skin(sio_context *ctx, sio_skin *skin) {
    const sio_array stored = skin->inverse_binds;
    bool is_complete = holds_floats(&stored, 16, 16) && stored.count == skin->joints.count;
    for (size_t i = 0; i < skin->joints.count; i++) is_complete &= skin->joints.at[i] != NULL;
    if (!is_complete) {
        sio_fail(ctx, SIO_CORRUPT, "skin '%.*s' lacks a node or a matrix for one of its %zu joints",
                 SIO_QUOTE(skin->header.name), skin->joints.count);
    }
    sio_spend(ctx, SIO_LIMIT_ELEMENTS, stored.count, "the number of joints");
    if (sio_all_finite(&stored)) return;

    sio_warn(ctx, "skin '%.*s' has a bind matrix that is not finite; using the identity",
             SIO_QUOTE(skin->header.name));
    sio_matrix *repaired = sio_new_array(ctx, &skin->inverse_binds, SIO_F64, 16, stored.count);
    for (size_t joint = 0; joint < stored.count; joint++) {
        sio_array matrix = sio_rows(stored, joint, 1);
        repaired[joint] = sio_identity;
        if (!sio_all_finite(&matrix)) continue;
        for (size_t i = 0; i < 16; i++) {
            repaired[joint].m[i / 4][i % 4] = sio_element(&matrix, 0, i);
        }
    }
}

static void validate_node(sio_context *ctx, sio_node *node) {
    sio_bytes name = node->header.name;
    bool is_usable = true;
    for (int row = 0; row < 3; row++) is_usable &= are_usable(node->matrix.m[row], 4);
    if (!is_usable) {
        sio_warn(ctx, "node '%.*s' has a transform that is not finite; using the identity",
                 SIO_QUOTE(name));
        node->matrix = sio_identity;
    }
    memcpy(node->matrix.m[3], sio_identity.m[3], sizeof node->matrix.m[3]);

    const sio_mesh *mesh = node->mesh;
    if (!mesh || !mesh->is_weighted) node->skin = NULL;
    if (!mesh) {
        node->materials.count = 0;
        return;
    }
    spend_items(ctx, mesh->item_count);
    if (node->skin) {
        size_t part_count = SIO_MAX(mesh->primitives.count, 1);
        spend_items(ctx, sio_product(node->skin->joints.count, (uint64_t)part_count * JOINT_ITEMS));
    }
    if (node->materials.count && node->materials.count != mesh->primitives.count) {
        sio_fail(ctx, SIO_CORRUPT, "node '%.*s' has %zu materials for %zu parts", SIO_QUOTE(name),
                 node->materials.count, mesh->primitives.count);
    }
    if (node->skin && mesh->joints_needed > node->skin->joints.count) {
        sio_warn(ctx, "node '%.*s' is left unskinned: its mesh needs %llu joints, its skin has %zu",
                 SIO_QUOTE(name), (unsigned long long)mesh->joints_needed,
                 node->skin->joints.count);
        node->skin = NULL;
    }
}

// Keeps the file's order, except that a parent added later moves up to just before its child.
static void put_parents_first(sio_scene *scene) {
    sio_context *ctx = scene->ctx;
    size_t count = scene->nodes.count, placed = 0;
    sio_node **ordered = SIO_NEW_ARRAY(ctx, sio_node *, count);
    for (size_t i = 0; i < count; i++) {
        size_t unplaced = 0;
        sio_node *node = scene->nodes.at[i];
        for (; node && node->depth == 0; node = node->parent) {
            if (++unplaced > count) {
                sio_fail(ctx, SIO_CORRUPT, "the file is damaged: node '%.*s' is its own ancestor",
                         SIO_QUOTE(node->header.name));
            }
        }
        size_t base_depth = node ? node->depth : 0;
        sio_check_limit(ctx, SIO_LIMIT_DEPTH, base_depth + unplaced, "the nesting of nodes");
        node = scene->nodes.at[i];
        for (size_t step = unplaced; step > 0; step--, node = node->parent) {
            node->depth = base_depth + step;
            node->header.index = placed + step - 1;
            ordered[node->header.index] = node;
        }
        placed += unplaced;
    }
    if (count) memcpy((void *)scene->nodes.at, (void *)ordered, count * sizeof(sio_node *));
}

static bool are_same(const sio_array *a, const sio_array *b) {
    return a->data == b->data && a->count == b->count && a->stride == b->stride &&
           a->type == b->type;
}

// Null if the channel can be played. Most share their times with the `previous` one that could.
static const char *channel_fault(const sio_channel *channel, const sio_channel *previous) {
    static const uint32_t widths[] = {
        [SIO_PATH_TRANSLATION] = 3, [SIO_PATH_ROTATION] = 4, [SIO_PATH_SCALE] = 3,
        [SIO_PATH_VISIBILITY] = 1,  [SIO_PATH_WEIGHT] = 1,   [SIO_PATH_UV_TRANSFORM] = 6,
    };
    const sio_array *times = &channel->times, *values = &channel->values;
    if (times->count == 0) return "it has no keys";
    if (!holds_floats(times, 1, 1) || values->count != times->count ||
        !holds_floats(values, widths[channel->path], widths[channel->path])) {
        return "its values do not fit its times";
    }
    bool has_new_times = !previous || !are_same(times, &previous->times);
    if ((has_new_times && !sio_all_finite(times)) || !sio_all_finite(values)) {
        return "a key is not a finite number";
    }
    for (size_t key = 1; has_new_times && key < times->count; key++) {
        if (sio_element(times, key, 0) < sio_element(times, key - 1, 0)) return "time runs back";
    }
    if (channel->path == SIO_PATH_WEIGHT && channel->target &&
        channel->morph >= ((const sio_mesh *)channel->target)->morphs.count) {
        return "the mesh has no such morph";
    }
    return NULL;
}

static void validate_animation(sio_context *ctx, sio_animation *animation) {
    REPAIR(animation, duration, 0);
    animation->duration = SIO_MAX(animation->duration, 0);
    size_t kept = 0;
    for (size_t i = 0; i < animation->channels.count; i++) {
        sio_channel *channel = animation->channels.at[i];
        const sio_header *target = channel->target;
        if (target && !channel->target_id.size) {
            channel->target_id = target->id.size ? target->id : target->name;
        }
        spend_items(ctx, channel->times.count);
        const char *fault = channel_fault(channel, kept ? animation->channels.at[kept - 1] : NULL);
        if (fault) {
            sio_warn(ctx, "clip '%.*s': dropped a channel of '%.*s' because %s",
                     SIO_QUOTE(animation->header.name), SIO_QUOTE(channel->target_id), fault);
        } else {
            animation->channels.at[kept++] = channel;
        }
    }
    animation->channels.count = kept;
}

static void validate_material(sio_context *ctx, sio_material *material) {
    REPAIR(material, base_color, 1);
    REPAIR(material, emissive, 0);
    REPAIR(material, metallic, 0);
    REPAIR(material, roughness, 1);
    REPAIR(material, alpha_cutoff, 0.5);
    REPAIR(material, uv_transform, 0);
    size_t kept = 0;
    for (size_t i = 0; i < material->textures.count; i++) {
        sio_texture *texture = material->textures.at[i];
        if (texture->image) material->textures.at[kept++] = texture;
    }
    material->textures.count = kept;
}

static void validate_light(sio_context *ctx, sio_light *light) {
    REPAIR(light, color, 1);
    REPAIR(light, intensity, 1);
    REPAIR(light, range, 0);
    REPAIR(light, direction, 0);
    REPAIR(light, cone, 1);
}

static void validate_camera(sio_context *ctx, sio_camera *camera) {
    REPAIR(camera, fov, 1);
    REPAIR(camera, height, 1);
    REPAIR(camera, aspect, 0);
    REPAIR(camera, shift, 0);
    REPAIR(camera, near_plane, 0.1);
    REPAIR(camera, far_plane, 1000);
}

#define VALIDATE_EACH(list, validate)                                                              \
    for (size_t i = 0; i < scene->list.count; i++) validate(scene->ctx, scene->list.at[i])

void sio_validate(sio_scene *scene) {
    sio_context *ctx = scene->ctx;
    VALIDATE_EACH(vertex_buffers, validate_vertices);
    const sio_mesh **last_user = SIO_NEW_ARRAY(ctx, const sio_mesh *, scene->vertex_buffers.count);
    for (size_t i = 0; i < scene->meshes.count; i++) {
        validate_mesh(ctx, scene->meshes.at[i], last_user);
    }
    VALIDATE_EACH(skins, validate_skin);
    VALIDATE_EACH(nodes, validate_node);
    put_parents_first(scene);
    VALIDATE_EACH(animations, validate_animation);
    VALIDATE_EACH(materials, validate_material);
    VALIDATE_EACH(lights, validate_light);
    VALIDATE_EACH(cameras, validate_camera);
    for (size_t i = 0; i < scene->lods.count; i++) REPAIR(scene->lods.at[i], size, 0);
}
