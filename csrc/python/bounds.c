// The bounds kernel, for geometry/bounding.py. One call takes a whole scene, so that the threads
// of a scan seldom wait for the GIL.
#include "python/binding.h"

#include "kernels/bounds.h"

static bool parse_part(PyObject *tuple, sio_placed_triangles *part) {
    sio_array matrix;
    if (!PyArg_ParseTuple(tuple, "O&O&O&", sio_py_parse_array, &part->positions, sio_py_parse_array,
                          &part->triangles, sio_py_parse_array, &matrix)) {
        return false;
    }
    if (part->positions.width != 3 || part->triangles.width != 3 || matrix.width != 4 ||
        matrix.count != 4) {
        PyErr_SetString(PyExc_ValueError, "expected (n, 3) positions and triangles, and a matrix");
        return false;
    }
    for (size_t i = 0; i < 16; i++) {
        part->matrix.m[i / 4][i % 4] = sio_element(&matrix, i / 4, i % 4);
    }
    return true;
}

// The arguments are the parts: being tuples, they keep their arrays while the GIL is released.
static PyObject *bounds(PyObject *module, PyObject *arguments) {
    (void)module;
    Py_ssize_t count = PyTuple_Size(arguments);
    sio_placed_triangles *parts = PyMem_New(sio_placed_triangles, (size_t)count);
    if (!parts) return PyErr_NoMemory();
    bool fits = true;
    for (Py_ssize_t i = 0; fits && i < count; i++) {
        fits = parse_part(PyTuple_GetItem(arguments, i), &parts[i]);
    }
    float box[2][3] = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    PyThreadState *thread = PyEval_SaveThread();
    for (Py_ssize_t i = 0; fits && i < count; i++) fits = sio_grow_bounds(&parts[i], box);
    PyEval_RestoreThread(thread);
    PyMem_Free(parts);
    if (!fits) {
        if (!PyErr_Occurred()) {
            PyErr_SetString(PyExc_ValueError, "a triangle names a missing vertex");
        }
        return NULL;
    }
    if (box[0][0] > box[1][0]) Py_RETURN_NONE;
    const float *low = box[0], *high = box[1];
    return Py_BuildValue("[[fff][fff]]", low[0], low[1], low[2], high[0], high[1], high[2]);
}

PyMethodDef sio_py_bounds_functions[] = {
    {"bounds", bounds, METH_VARARGS, "The box around (positions, triangles, matrix) parts."},
    {0},
};
