// Fills the structs of core/scene.h from the classes of shapeio.model: the reverse of model.c.
// Instances, layers, variants and a sky box's basis have no place in C, so Python resolves them.
#include "python/taking.h"

enum {
    FLOATS = 1 << SIO_F32 | 1 << SIO_F64,
    INDICES = 1 << SIO_U8 | 1 << SIO_U16 | 1 << SIO_U32,
    COLORS = FLOATS | 1 << SIO_U8,
};

// A Python object, and the taker that owns it.
typedef struct source {
    sio_py_taker *taker;
    PyObject *object;
} source;

static source field(source from, const char *name) {
    PyObject *key = sio_py_word(name);
    from.object = sio_py_keep(from.taker, key ? PyObject_GetAttr(from.object, key) : NULL);
    return from;
}

// A tuple, which nothing can shorten while it is read.
static source items(source from, const char *name) {
    from.object = sio_py_keep(from.taker, PySequence_Tuple(field(from, name).object));
    return from;
}

static size_t length(source tuple) { return (size_t)PyTuple_Size(tuple.object); }

static source item(source tuple, size_t index) {
    tuple.object = PyTuple_GetItem(tuple.object, (Py_ssize_t)index);
    sio_py_check(tuple.taker);
    return tuple;
}

static sio_bytes text(source from, const char *name) {
    return sio_py_take_text(from.taker, field(from, name).object);
}

static const char *word(source from, const char *name) {
    return (const char *)text(from, name).data;
}

static bool flag(source from, const char *name) {
    int truth = PyObject_IsTrue(field(from, name).object);
    sio_py_check(from.taker);
    return truth == 1;
}

static double real(source from, const char *name) {
    return sio_py_take_real(from.taker, field(from, name).object);
}

static sio_array array(source from, const char *name, unsigned types) {
    sio_type otherwise = types == INDICES ? SIO_U32 : SIO_F32;
    return sio_py_take_array(from.taker, field(from, name).object, types, otherwise);
}

static void take_reals(source from, const char *name, void *reals, size_t size) {
    sio_array given = sio_py_take_array(from.taker, field(from, name).object, 0, SIO_F64);
    if (given.count * given.stride != size) {
        sio_fail(from.taker->ctx, SIO_CORRUPT, "%s has the wrong number of values", name);
    }
    memcpy(reals, given.data, size);
}

#define REALS(from, element, member)                                                               \
    take_reals(from, #member, &(element)->member, sizeof((element)->member))

static size_t index_below(source index, size_t bound) {
    Py_ssize_t number = PyNumber_AsSsize_t(index.object, NULL);
    sio_py_check(index.taker);
    if (number >= 0 && (size_t)number < bound) return (size_t)number;
    sio_fail(index.taker->ctx, SIO_CORRUPT, "the index %lld is out of range", (long long)number);
}

static void *element_at(source index, void *const *elements, size_t count) {
    return index.object == Py_None ? NULL : elements[index_below(index, count)];
}

// The element of one of the scene's lists that `index` names, or null for None.
#define ELEMENT(index, list) element_at(index, (void *const *)scene->list.at, scene->list.count)

#define TAKE_REFERENCES(from, element, member, list)                                               \
    do {                                                                                           \
        source indices = items(from, #member);                                                     \
        for (size_t i = 0; i < length(indices); i++) {                                             \
            SIO_APPEND(scene->ctx, (element)->member, ELEMENT(item(indices, i), list));            \
        }                                                                                          \
    } while (0)

static void take_extras(source from, sio_value *extras) {
    sio_py_take_map(from.taker, field(from, "extras").object, extras);
}

static void take_image(sio_scene *scene, source from, sio_image *image) {
    (void)scene;
    image->path = text(from, "path");
    PyObject *data = field(from, "data").object;
    if (data == Py_None) return;
    PyObject *bytes = sio_py_keep(from.taker, PyBytes_FromObject(data));
    image->data = (sio_bytes){(uint8_t *)PyBytes_AsString(bytes), (size_t)PyBytes_Size(bytes)};
}

static void take_material(sio_scene *scene, source from, sio_material *material) {
    material->header.id = text(from, "id");
    REALS(from, material, base_color);
    REALS(from, material, emissive);
    REALS(from, material, uv_transform);
    material->metallic = real(from, "metallic");
    material->roughness = real(from, "roughness");
    material->alpha_mode = word(from, "alpha_mode");
    material->alpha_cutoff = real(from, "alpha_cutoff");
    material->double_sided = flag(from, "double_sided");
    material->unlit = flag(from, "unlit");
    material->vertex_colors = flag(from, "vertex_colors");

    source slots = items(from, "textures"), textures = field(from, "textures");
    for (size_t i = 0; i < length(slots); i++) {
        PyObject *slot = item(slots, i).object;
        source use = {from.taker, sio_py_keep(from.taker, PyObject_GetItem(textures.object, slot))};
        const char *name = (const char *)sio_py_take_text(from.taker, slot).data;
        sio_texture *texture =
            sio_add_texture(scene, material, name, ELEMENT(field(use, "image"), images));
        texture->uv_set = (uint32_t)index_below(field(use, "uv_set"), UINT32_MAX);
        texture->repeat = flag(use, "repeat");
        texture->channel = word(use, "channel");
    }
}

static sio_vertices *take_vertices(sio_scene *scene, source from) {
    void **known = sio_lookup_number_slot(scene->ctx, &from.taker->buffers, (uintptr_t)from.object);
    if (*known) return *known;
    sio_vertices *vertices = *known = sio_add_vertices(scene, array(from, "positions", FLOATS));
    vertices->normals = array(from, "normals", FLOATS);
    vertices->tangents = array(from, "tangents", FLOATS);
    vertices->colors = array(from, "colors", COLORS);
    vertices->joints = array(from, "joints", INDICES);
    vertices->weights = array(from, "weights", FLOATS);
    source uv_sets = items(from, "uv_sets"), targets = items(from, "targets");
    for (size_t i = 0; i < length(uv_sets); i++) {
        sio_array uvs = sio_py_take_array(from.taker, item(uv_sets, i).object, FLOATS, SIO_F32);
        sio_add_uv_set(scene, vertices, uvs);
    }
    for (size_t i = 0; i < length(targets); i++) {
        sio_morph_target *target = sio_add_morph_target(scene, vertices);
        target->positions = array(item(targets, i), "positions", FLOATS);
        target->normals = array(item(targets, i), "normals", FLOATS);
        target->uvs = array(item(targets, i), "uvs", FLOATS);
    }
    take_extras(from, &vertices->extras);
    return vertices;
}

static void take_mesh(sio_scene *scene, source from, sio_mesh *mesh) {
    mesh->header.id = text(from, "id");
    source primitives = items(from, "primitives"), morphs = items(from, "morphs");
    for (size_t i = 0; i < length(primitives); i++) {
        source part = item(primitives, i);
        sio_vertices *vertices = take_vertices(scene, field(part, "vertices"));
        sio_primitive *primitive =
            sio_add_primitive(scene, mesh, vertices, array(part, "triangles", INDICES));
        primitive->material = ELEMENT(field(part, "material"), materials);
        take_extras(part, &primitive->extras);
    }
    for (size_t i = 0; i < length(morphs); i++) {
        sio_morph *morph = sio_add_morph(scene, mesh, text(item(morphs, i), "name"));
        morph->weight = real(item(morphs, i), "weight");
    }
}

static void take_skin(sio_scene *scene, source from, sio_skin *skin) {
    TAKE_REFERENCES(from, skin, joints, nodes);
    skin->inverse_binds = array(from, "inverse_binds", FLOATS);
}

static void take_light(sio_scene *scene, source from, sio_light *light) {
    (void)scene;
    light->kind = word(from, "kind");
    light->intensity = real(from, "intensity");
    light->range = real(from, "range");
    REALS(from, light, color);
    REALS(from, light, direction);
    REALS(from, light, cone);
}

static void take_camera(sio_scene *scene, source from, sio_camera *camera) {
    (void)scene;
    camera->kind = word(from, "kind");
    camera->fov = real(from, "fov");
    camera->height = real(from, "height");
    camera->aspect = real(from, "aspect");
    camera->near_plane = real(from, "near");
    camera->far_plane = real(from, "far");
    REALS(from, camera, shift);
    REALS(from, camera, direction);
    REALS(from, camera, up);
}

static void take_skybox(sio_scene *scene, source from, sio_skybox *skybox) {
    TAKE_REFERENCES(from, skybox, faces, images);
}

static void take_lod(sio_scene *scene, source from, sio_lod *lod) {
    (void)scene;
    lod->kind = word(from, "kind");
    lod->size = real(from, "size");
}

static void take_node(sio_scene *scene, source from, sio_node *node) {
    node->header.id = text(from, "id");
    node->parent = ELEMENT(field(from, "parent"), nodes);
    REALS(from, node, matrix);
    node->mesh = ELEMENT(field(from, "mesh"), meshes);
    node->skin = ELEMENT(field(from, "skin"), skins);
    TAKE_REFERENCES(from, node, materials, materials);
    node->light = ELEMENT(field(from, "light"), lights);
    node->camera = ELEMENT(field(from, "camera"), cameras);
    node->lod = ELEMENT(field(from, "lod"), lods);
    node->role = word(from, "role");
    node->part = text(from, "part");
    node->visible = flag(from, "visible");
}

static sio_path path_of(source channel) {
    static const char *const names[] = {
        [SIO_PATH_TRANSLATION] = "translation",
        [SIO_PATH_ROTATION] = "rotation",
        [SIO_PATH_SCALE] = "scale",
        [SIO_PATH_VISIBILITY] = "visibility",
        [SIO_PATH_WEIGHT] = "weight",
        [SIO_PATH_UV_TRANSFORM] = "uv_transform",
    };
    const char *name = word(channel, "path");
    for (size_t i = 0; i < SIO_COUNT_OF(names); i++) {
        if (strcmp(names[i], name) == 0) return (sio_path)i;
    }
    sio_fail(channel.taker->ctx, SIO_CORRUPT, "a channel has the unknown path '%s'", name);
}

static sio_header *target_of(sio_scene *scene, source index, sio_path path) {
    if (path == SIO_PATH_WEIGHT) return ELEMENT(index, meshes);
    return path == SIO_PATH_UV_TRANSFORM ? ELEMENT(index, materials) : ELEMENT(index, nodes);
}

static void take_animation(sio_scene *scene, source from, sio_animation *animation) {
    animation->duration = real(from, "duration");
    animation->cyclic = flag(from, "cyclic");
    source channels = items(from, "channels");
    for (size_t i = 0; i < length(channels); i++) {
        source keys = item(channels, i);
        sio_path path = path_of(keys);
        sio_channel *channel =
            sio_add_channel(scene, animation, path, target_of(scene, field(keys, "target"), path));
        channel->target_id = text(keys, "target_id");
        channel->morph = (uint32_t)index_below(field(keys, "morph"), UINT32_MAX);
        channel->interpolation = word(keys, "interpolation");
        channel->times = array(keys, "times", FLOATS);
        channel->values = array(keys, "values", FLOATS);
        take_extras(keys, &channel->extras);
    }
}

static sio_node *add_root(sio_scene *scene, sio_bytes name) {
    return sio_add_node(scene, name, NULL);
}

// clang-format off
#define EACH_LIST(X)                                                                               \
    X(images, sio_add_image, take_image)    X(materials, sio_add_material, take_material)          \
    X(meshes, sio_add_mesh, take_mesh)      X(skins, sio_add_skin, take_skin)                      \
    X(lights, sio_add_light, take_light)    X(cameras, sio_add_camera, take_camera)                \
    X(lods, sio_add_lod, take_lod)          X(skyboxes, sio_add_skybox, take_skybox)               \
    X(nodes, add_root, take_node)           X(animations, sio_add_animation, take_animation)
// clang-format on

#define ADD_ELEMENTS(list, add, take)                                                              \
    source list = items(from, #list);                                                              \
    for (size_t i = 0; i < length(list); i++) {                                                    \
        take_extras(item(list, i), &add(scene, text(item(list, i), "name"))->header.extras);       \
    }

#define FILL_ELEMENTS(list, add, take)                                                             \
    for (size_t i = 0; i < scene->list.count; i++) take(scene, item(list, i), scene->list.at[i]);

sio_scene *sio_py_take_scene(sio_py_taker *taker, PyObject *object) {
    source from = {taker, object}, axes = field(from, "axes");
    sio_scene *scene = SIO_NEW(taker->ctx, sio_scene);
    scene->ctx = taker->ctx;
    scene->format = word(from, "format");
    scene->version = text(from, "version");
    scene->axes.up = word(axes, "up");
    scene->axes.handedness = word(axes, "handedness");
    scene->axes.front_face = word(axes, "front_face");
    scene->axes.uv_origin = word(axes, "uv_origin");
    take_extras(from, &scene->extras);
    // All exist before any is filled, since they refer to each other in every direction.
    EACH_LIST(ADD_ELEMENTS)
    EACH_LIST(FILL_ELEMENTS)
    return scene;
}
