// COLLADA under a shape's import settings, and the game's rules for names.
#include "python/binding.h"

#include "core/naming.h"
#include "dae/dae.h"

static int parse_bytes(PyObject *object, void *bytes) {
    char *data = NULL;
    Py_ssize_t size = 0;
    if (PyBytes_AsStringAndSize(object, &data, &size) < 0) return 0;
    *(sio_bytes *)bytes = (sio_bytes){(const uint8_t *)data, (size_t)size};
    return 1;
}

static const void *load_with(sio_context *ctx, const sio_file *file, void *settings) {
    return sio_load_dae(ctx, file, settings);
}

static PyObject *load_dae(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *source = NULL, *limits = NULL;
    sio_dae_settings in = {0};
    int single_size = 0, ignores_node_scale = 0;
    if (!PyArg_ParseTuple(arguments, "OOdipO&O&O&O&O&O&", &source, &limits, &in.unit, &single_size,
                          &ignores_node_scale, parse_bytes, &in.up_axis, parse_bytes, &in.lod_type,
                          parse_bytes, &in.unwanted_nodes, parse_bytes, &in.wanted_nodes,
                          parse_bytes, &in.unwanted_meshes, parse_bytes, &in.wanted_meshes)) {
        return NULL;
    }
    in.single_size = single_size;
    in.ignores_node_scale = ignores_node_scale;
    return sio_py_run(source, limits, load_with, &in, sio_py_scene);
}

static PyObject *read_name(PyObject *module, PyObject *arguments) {
    (void)module;
    sio_bytes name = {0};
    int has_lods = 0, is_root = 0;
    if (!PyArg_ParseTuple(arguments, "O&pp", parse_bytes, &name, &has_lods, &is_root)) return NULL;
    sio_mesh_name mesh = sio_read_mesh_name(name, has_lods);
    int32_t marker_size = 0;
    sio_marker marker = sio_read_marker(name, &marker_size);
    return Py_BuildValue("y#iiiiii", mesh.object.data, (Py_ssize_t)mesh.object.size, (int)mesh.size,
                         (int)mesh.billboard, (int)marker, (int)marker_size,
                         (int)sio_is_left_out(name, is_root), (int)sio_defers_to_parent(name));
}

PyMethodDef sio_py_dae_functions[] = {
    {"load_dae", load_dae, METH_VARARGS, "Parse and validate a .dae file under these settings."},
    {"read_name", read_name, METH_VARARGS, "What the game makes of a node's name."},
    {0},
};
