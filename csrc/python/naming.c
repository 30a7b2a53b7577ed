// The game's rules for names, for shapeio/games/beamng/naming.py.
#include "python/binding.h"

#include "core/naming.h"

static PyObject *read_name(PyObject *module, PyObject *arguments) {
    (void)module;
    sio_bytes name = {0};
    Py_ssize_t length = 0;
    int has_lods = 0, is_root = 0;
    if (!PyArg_ParseTuple(arguments, "y#pp", &name.data, &length, &has_lods, &is_root)) return NULL;
    name.size = (size_t)length;
    sio_mesh_name mesh = sio_read_mesh_name(name, has_lods);
    int32_t marker_size = 0;
    sio_marker marker = sio_read_marker(name, &marker_size);
    return Py_BuildValue("y#iiiiii", mesh.object.data, (Py_ssize_t)mesh.object.size, (int)mesh.size,
                         (int)mesh.billboard, (int)marker, (int)marker_size,
                         (int)sio_is_left_out(name, is_root), (int)sio_defers_to_parent(name));
}

PyMethodDef sio_py_naming_functions[] = {
    {"read_name", read_name, METH_VARARGS, "What the game makes of a node's name."},
    {0},
};
