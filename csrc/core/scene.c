#include "core/scene.h"

#include <stdlib.h>

static void *new_part(sio_scene *scene, size_t size) {
    sio_spend(scene->ctx, SIO_LIMIT_ELEMENTS, 1, "the number of elements");
    return sio_allocate(scene->ctx, 1, size);
}

// Declares `variable`, a new element with its header filled, at the end of scene->list.
#define ADD_ELEMENT(type, variable, list)                                                          \
    type *variable = new_part(scene, sizeof(type));                                                \
    (variable)->header = (sio_header){.index = scene->list.count, .name = name};                   \
    SIO_APPEND(scene->ctx, scene->list, variable)

sio_node *sio_add_node(sio_scene *scene, sio_bytes name, sio_node *parent) {
    ADD_ELEMENT(sio_node, node, nodes);
    node->parent = parent;
    node->matrix = sio_identity;
    node->role = "model";
    node->visible = true;
    return node;
}

sio_mesh *sio_add_mesh(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_mesh, mesh, meshes);
    return mesh;
}

sio_material *sio_add_material(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_material, material, materials);
    for (int i = 0; i < 4; i++) material->base_color[i] = 1;
    material->roughness = 1;
    material->alpha_mode = "opaque";
    material->alpha_cutoff = 0.5;
    material->uv_transform[0] = material->uv_transform[3] = 1;
    return material;
}

sio_image *sio_add_image(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_image, image, images);
    return image;
}

sio_skin *sio_add_skin(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_skin, skin, skins);
    return skin;
}

sio_animation *sio_add_animation(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_animation, animation, animations);
    return animation;
}

sio_light *sio_add_light(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_light, light, lights);
    light->kind = "point";
    light->color[0] = light->color[1] = light->color[2] = light->intensity = 1;
    light->direction[2] = -1;
    light->cone[1] = SIO_PI / 2;
    return light;
}

sio_camera *sio_add_camera(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_camera, camera, cameras);
    camera->kind = "perspective";
    camera->fov = SIO_PI / 3;
    camera->height = 1;
    camera->near_plane = 0.1;
    camera->far_plane = 1000;
    camera->direction[2] = -1;
    camera->up[1] = 1;
    return camera;
}

sio_skybox *sio_add_skybox(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_skybox, skybox, skyboxes);
    return skybox;
}

sio_lod *sio_add_lod(sio_scene *scene, sio_bytes name) {
    ADD_ELEMENT(sio_lod, lod, lods);
    lod->kind = "visible";
    return lod;
}

sio_vertices *sio_add_vertices(sio_scene *scene, sio_array positions) {
    sio_vertices *vertices = new_part(scene, sizeof *vertices);
    vertices->positions = positions;
    vertices->index = scene->vertex_buffers.count;
    SIO_APPEND(scene->ctx, scene->vertex_buffers, vertices);
    return vertices;
}

void sio_add_uv_set(sio_scene *scene, sio_vertices *vertices, sio_array uvs) {
    sio_array *set = new_part(scene, sizeof *set);
    *set = uvs;
    SIO_APPEND(scene->ctx, vertices->uv_sets, set);
}

sio_morph_target *sio_add_morph_target(sio_scene *scene, sio_vertices *vertices) {
    sio_morph_target *target = new_part(scene, sizeof *target);
    SIO_APPEND(scene->ctx, vertices->targets, target);
    return target;
}

sio_morph *sio_add_morph(sio_scene *scene, sio_mesh *mesh, sio_bytes name) {
    sio_morph *morph = new_part(scene, sizeof *morph);
    morph->name = name;
    SIO_APPEND(scene->ctx, mesh->morphs, morph);
    return morph;
}

sio_primitive *sio_add_primitive(sio_scene *scene, sio_mesh *mesh, sio_vertices *vertices,
                                 sio_array triangles) {
    sio_primitive *primitive = new_part(scene, sizeof *primitive);
    primitive->vertices = vertices;
    primitive->triangles = triangles;
    SIO_APPEND(scene->ctx, mesh->primitives, primitive);
    return primitive;
}

sio_texture *sio_add_texture(sio_scene *scene, sio_material *material, const char *slot,
                             sio_image *image) {
    sio_texture *texture = new_part(scene, sizeof *texture);
    *texture = (sio_texture){.slot = slot, .image = image, .repeat = true, .channel = "r"};
    SIO_APPEND(scene->ctx, material->textures, texture);
    return texture;
}

sio_channel *sio_add_channel(sio_scene *scene, sio_animation *animation, sio_path path,
                             sio_header *target) {
    sio_channel *channel = new_part(scene, sizeof *channel);
    channel->path = path;
    channel->target = target;
    channel->interpolation = "linear";
    SIO_APPEND(scene->ctx, animation->channels, channel);
    return channel;
}

typedef struct morph_use {
    int64_t morph;
    size_t key;
} morph_use;

static int compare_uses(const void *left, const void *right) {
    const morph_use *a = left, *b = right;
    if (a->morph != b->morph) return a->morph < b->morph ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

// A weight changes only next to the keys that show its morph, so those keys are all it needs.
static void fill_weight_keys(sio_context *ctx, sio_channel *channel, const sio_array *times,
                             const int64_t *morphs, const morph_use *uses, size_t use_count) {
    float *key_times = sio_new_array(ctx, &channel->times, SIO_F32, 1, 3 * (uint64_t)use_count);
    float *weights = sio_new_array(ctx, &channel->values, SIO_F32, 1, 3 * (uint64_t)use_count);
    size_t count = 0, key = 0;
    for (const morph_use *use = uses; use < uses + use_count; use++) {
        if (key + 1 < use->key) key = use->key - 1;
        for (; key <= use->key + 1 && key < times->count; key++, count++) {
            key_times[count] = (float)sio_element(times, key, 0);
            weights[count] = morphs[key] == use->morph ? 1.0F : 0.0F;
        }
    }
    channel->times.count = channel->values.count = count;
}

void sio_add_morph_sequence(sio_scene *scene, sio_animation *animation, sio_mesh *mesh,
                            const sio_array *times, const int64_t *morphs,
                            const char *interpolation) {
    morph_use *uses = SIO_NEW_ARRAY(scene->ctx, morph_use, times->count);
    for (size_t key = 0; key < times->count; key++) uses[key] = (morph_use){morphs[key], key};
    qsort(uses, times->count, sizeof *uses, compare_uses);
    for (size_t first = 0, end = 0; first < times->count; first = end) {
        while (end < times->count && uses[end].morph == uses[first].morph) end++;
        if (uses[first].morph < 0) continue;
        sio_channel *channel = sio_add_channel(scene, animation, SIO_PATH_WEIGHT, &mesh->header);
        channel->morph = (uint32_t)uses[first].morph;
        channel->interpolation = interpolation;
        fill_weight_keys(scene->ctx, channel, times, morphs, uses + first, end - first);
    }
}
