// Builds the classes of shapeio/model from the structs of core/scene.h, by tables of fields.
#include "python/binding.h"

typedef struct field {
    const char *name;
    size_t offset;
    sio_py_converter *convert;
} field;

// Slots are set directly: running a Python __init__ for each element would cost more than parsing.
static PyObject *build(sio_py_session *session, const char *class_name, const field *fields,
                       size_t count, const void *item) {
    PyObject *type = sio_py_imported(class_name);
    PyObject *object = type ? PyType_GenericAlloc((PyTypeObject *)type, 0) : NULL;
    for (const field *at = fields; object && at < fields + count; at++) {
        PyObject *name = sio_py_word(at->name);
        PyObject *value = name ? at->convert(session, (const char *)item + at->offset) : NULL;
        if (!value || PyObject_GenericSetAttr(object, name, value) < 0) Py_CLEAR(object);
        Py_XDECREF(value);
    }
    return object;
}

static PyObject *list_of(sio_py_session *session, const void *item, sio_py_converter *convert) {
    SIO_LIST(const void) items;
    memcpy(&items, item, sizeof items);
    PyObject *list = PyList_New((Py_ssize_t)items.count);
    for (size_t i = 0; list && i < items.count; i++) {
        PyObject *value = convert(session, items.at[i]);
        if (!value || PyList_SetItem(list, (Py_ssize_t)i, value) < 0) Py_CLEAR(list);
    }
    return list;
}

static PyObject *tuple_of_floats(const double *numbers, Py_ssize_t count) {
    PyObject *tuple = PyTuple_New(count);
    for (Py_ssize_t i = 0; tuple && i < count; i++) {
        PyObject *value = PyFloat_FromDouble(numbers[i]);
        if (!value || PyTuple_SetItem(tuple, i, value) < 0) Py_CLEAR(tuple);
    }
    return tuple;
}

// Two-dimensional even if each row has one element.
static PyObject *view_table(sio_py_session *session, const sio_array *rows) {
    const npy_intp shape[] = {(npy_intp)rows->count, (npy_intp)rows->width};
    const npy_intp strides[] = {(npy_intp)rows->stride, (npy_intp)sio_type_size(rows->type)};
    return sio_py_view(session, rows->data, rows->type, 2, shape, strides);
}

static PyObject *view_matrices(sio_py_session *session, const sio_array *rows, int rank) {
    npy_intp size = (npy_intp)sio_type_size(rows->type);
    const npy_intp shape[] = {(npy_intp)rows->count, 4, 4};
    const npy_intp strides[] = {(npy_intp)rows->stride, 4 * size, size};
    return sio_py_view(session, rows->data, rows->type, rank, shape + 3 - rank, strides + 3 - rank);
}

// Defines a sio_py_converter whose expression sees its item as `*it`.
#define CONVERTER(name, type, expression)                                                          \
    static PyObject *name(sio_py_session *session, const void *item) {                             \
        type const *it = item;                                                                     \
        (void)session, (void)it;                                                                   \
        return expression;                                                                         \
    }

#define NONE Py_NewRef(Py_None)

static const char *const path_names[] = {
    [SIO_PATH_TRANSLATION] = "translation",
    [SIO_PATH_ROTATION] = "rotation",
    [SIO_PATH_SCALE] = "scale",
    [SIO_PATH_VISIBILITY] = "visibility",
    [SIO_PATH_WEIGHT] = "weight",
    [SIO_PATH_UV_TRANSFORM] = "uv_transform",
};

CONVERTER(none, void, NONE)
CONVERTER(empty_list, void, PyList_New(0))
CONVERTER(flag, bool, PyBool_FromLong(*it))
CONVERTER(number, uint32_t, PyLong_FromUnsignedLong(*it))
CONVERTER(real, double, PyFloat_FromDouble(*it))
CONVERTER(reals2, double, tuple_of_floats(it, 2))
CONVERTER(reals3, double, tuple_of_floats(it, 3))
CONVERTER(reals4, double, tuple_of_floats(it, 4))
CONVERTER(reals6, double, tuple_of_floats(it, 6))
CONVERTER(word, const char *, Py_XNewRef(sio_py_word(*it)))
CONVERTER(path_word, sio_path, Py_XNewRef(sio_py_word(path_names[*it])))
CONVERTER(optional_text, sio_bytes, it->size ? sio_py_text(session, it) : NONE)
CONVERTER(optional_data, sio_bytes, it->size ? sio_py_memoryview(session, *it) : NONE)
CONVERTER(id_or_name, sio_header, sio_py_text(session, it->id.size ? &it->id : &it->name))
CONVERTER(index_of, sio_header, it ? PyLong_FromSize_t(it->index) : NONE)
CONVERTER(reference, const void *, index_of(session, *it))
CONVERTER(references, void, list_of(session, it, index_of))
CONVERTER(arrays, void, list_of(session, it, sio_py_array))
CONVERTER(table, sio_array, it->type == SIO_ABSENT ? NONE : view_table(session, it))
CONVERTER(matrices, sio_array, view_matrices(session, it, 3))
CONVERTER(warnings, void, sio_py_warnings(session))
CONVERTER(shared_vertices, const sio_vertices *,
          Py_XNewRef(PyList_GetItem(session->vertex_buffers, (Py_ssize_t)(*it)->index)))

static PyObject *matrix(sio_py_session *session, const void *item) {
    const sio_array rows = sio_view(item, SIO_F64, 16, 1);
    return view_matrices(session, &rows, 2);
}

// Defines the converter `name`, which builds `python_class` from the fields that follow.
#define CLASS(name, python_class, ...)                                                             \
    static const field name##_fields[] = {__VA_ARGS__};                                            \
    CONVERTER(name, void,                                                                          \
              build(session, python_class, name##_fields, SIO_COUNT_OF(name##_fields), it))

// Also defines `name`_list, for a SIO_LIST of them.
#define LISTED_CLASS(name, python_class, ...)                                                      \
    CLASS(name, "shapeio.model:" python_class, __VA_ARGS__)                                        \
    CONVERTER(name##_list, void, list_of(session, it, name))

// clang-format off
#define FIELD(type, member, convert) {#member, offsetof(sio_##type, member), convert}
#define HEADER FIELD(header, name, sio_py_text), FIELD(header, extras, sio_py_deferred_value)
#define ID {"id", 0, id_or_name}

CLASS(axes, "shapeio.model:Axes",
      FIELD(axes, up, word), FIELD(axes, handedness, word),
      FIELD(axes, front_face, word), FIELD(axes, uv_origin, word))

CLASS(texture, "shapeio.model:Texture",
      FIELD(texture, image, reference), FIELD(texture, uv_set, number),
      FIELD(texture, repeat, flag), FIELD(texture, channel, word))
// clang-format on

static PyObject *textures_by_slot(sio_py_session *session, const void *item) {
    const sio_material *owner = item;
    PyObject *textures = PyDict_New();
    for (size_t i = 0; textures && i < owner->textures.count; i++) {
        PyObject *slot = sio_py_word(owner->textures.at[i]->slot);
        PyObject *value = slot ? texture(session, owner->textures.at[i]) : NULL;
        if (!value || PyDict_SetItem(textures, slot, value) < 0) Py_CLEAR(textures);
        Py_XDECREF(value);
    }
    return textures;
}

// clang-format off
LISTED_CLASS(image, "Image", HEADER,
      FIELD(image, path, optional_text), FIELD(image, data, optional_data), {"location", 0, none})

LISTED_CLASS(material, "Material", HEADER, ID,
      FIELD(material, base_color, reals4), FIELD(material, emissive, reals3),
      FIELD(material, metallic, real), FIELD(material, roughness, real),
      FIELD(material, alpha_mode, word), FIELD(material, alpha_cutoff, real),
      FIELD(material, double_sided, flag), FIELD(material, unlit, flag),
      FIELD(material, vertex_colors, flag), FIELD(material, uv_transform, reals6),
      {"textures", 0, textures_by_slot}, {"variants", 0, empty_list}, {"layers", 0, empty_list})

LISTED_CLASS(morph_target, "MorphTarget",
      FIELD(morph_target, positions, sio_py_array), FIELD(morph_target, normals, sio_py_array),
      FIELD(morph_target, uvs, sio_py_array))

LISTED_CLASS(vertices, "Vertices",
      FIELD(vertices, positions, sio_py_array), FIELD(vertices, normals, sio_py_array),
      FIELD(vertices, tangents, sio_py_array), FIELD(vertices, colors, sio_py_array),
      FIELD(vertices, joints, table), FIELD(vertices, weights, table),
      FIELD(vertices, uv_sets, arrays), FIELD(vertices, targets, morph_target_list),
      FIELD(vertices, extras, sio_py_value))

LISTED_CLASS(primitive, "Primitive",
      FIELD(primitive, vertices, shared_vertices), FIELD(primitive, triangles, sio_py_array),
      FIELD(primitive, material, reference), FIELD(primitive, extras, sio_py_value))

LISTED_CLASS(morph, "Morph", FIELD(morph, name, sio_py_text), FIELD(morph, weight, real))

LISTED_CLASS(mesh, "Mesh", HEADER, ID,
      FIELD(mesh, primitives, primitive_list), FIELD(mesh, morphs, morph_list))

LISTED_CLASS(skin, "Skin", HEADER,
      FIELD(skin, joints, references), FIELD(skin, inverse_binds, matrices))

LISTED_CLASS(light, "Light", HEADER,
      FIELD(light, kind, word), FIELD(light, color, reals3), FIELD(light, intensity, real),
      FIELD(light, range, real), FIELD(light, direction, reals3), FIELD(light, cone, reals2))

LISTED_CLASS(camera, "Camera", HEADER,
      FIELD(camera, kind, word), FIELD(camera, fov, real), FIELD(camera, height, real),
      FIELD(camera, aspect, real), FIELD(camera, shift, reals2),
      {"near", offsetof(sio_camera, near_plane), real},
      {"far", offsetof(sio_camera, far_plane), real},
      FIELD(camera, direction, reals3), FIELD(camera, up, reals3))

LISTED_CLASS(skybox, "Skybox", HEADER, FIELD(skybox, faces, references), {"basis", 0, none})

LISTED_CLASS(lod, "Lod", HEADER, FIELD(lod, kind, word), FIELD(lod, size, real))

LISTED_CLASS(node, "Node", HEADER, ID,
      FIELD(node, parent, reference), FIELD(node, matrix, matrix), FIELD(node, mesh, reference),
      FIELD(node, skin, reference), FIELD(node, materials, references),
      FIELD(node, light, reference), FIELD(node, camera, reference), FIELD(node, lod, reference),
      FIELD(node, role, word), FIELD(node, part, optional_text), FIELD(node, visible, flag),
      {"instances", 0, none})

LISTED_CLASS(channel, "Channel",
      FIELD(channel, path, path_word), FIELD(channel, target, reference),
      FIELD(channel, target_id, sio_py_text), FIELD(channel, morph, number),
      FIELD(channel, interpolation, word), FIELD(channel, times, sio_py_array),
      FIELD(channel, values, sio_py_array), FIELD(channel, extras, sio_py_value))

LISTED_CLASS(animation, "Animation", HEADER,
      FIELD(animation, duration, real), FIELD(animation, cyclic, flag),
      FIELD(animation, channels, channel_list))

CLASS(scene, "shapeio.scene:Scene",
      FIELD(scene, format, word), FIELD(scene, version, sio_py_text), FIELD(scene, axes, axes),
      FIELD(scene, nodes, node_list), FIELD(scene, meshes, mesh_list),
      FIELD(scene, materials, material_list), FIELD(scene, images, image_list),
      FIELD(scene, skins, skin_list), FIELD(scene, animations, animation_list),
      FIELD(scene, lights, light_list), FIELD(scene, cameras, camera_list),
      FIELD(scene, skyboxes, skybox_list), FIELD(scene, lods, lod_list),
      FIELD(scene, extras, sio_py_deferred_value), {"warnings", 0, warnings}, {"location", 0, none})
// clang-format on

PyObject *sio_py_scene(sio_py_session *session, const void *item) {
    if (((const sio_scene *)item)->is_self_contained) sio_py_empty(session->kept);
    session->vertex_buffers = vertices_list(session, &((const sio_scene *)item)->vertex_buffers);
    PyObject *result = session->vertex_buffers ? scene(session, item) : NULL;
    Py_CLEAR(session->vertex_buffers);
    return result;
}
