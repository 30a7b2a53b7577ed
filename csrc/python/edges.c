// The edges kernel, for shapeio/geometry/edges.py.
#include "python/binding.h"

#include "kernels/edges.h"

// One more than the greatest; negative if any is.
static int64_t vertex_count_of(const int32_t *corners, size_t count) {
    int32_t least = 0, greatest = -1;
    for (size_t i = 0; i < count; i++) {
        least = SIO_MIN(least, corners[i]);
        greatest = SIO_MAX(greatest, corners[i]);
    }
    return least < 0 ? -1 : (int64_t)greatest + 1;
}

// It keeps the GIL, so that the corners stay as they were checked.
static PyObject *find_edges(PyObject *module, PyObject *triangles) {
    (void)module;
    PyObject *flat = PyArray_FROMANY(triangles, NPY_INT32, 1, 1, NPY_ARRAY_IN_ARRAY);
    if (!flat) return NULL;
    const int32_t *corners = sio_py_data(flat);
    npy_intp count = PyArray_DIM((PyArrayObject *)flat, 0);
    int64_t vertex_count = vertex_count_of(corners, (size_t)count);
    if (count % 3 || count > INT32_MAX || vertex_count < 0) {
        Py_DECREF(flat);
        return PyErr_Format(PyExc_ValueError, "expected triangles of indices from 0 to 2**31 - 1");
    }
    PyObject *scratch = PyArray_SimpleNew(2, ((npy_intp[]){2, vertex_count}), NPY_INT32);
    PyObject *edges = scratch ? PyArray_SimpleNew(2, ((npy_intp[]){count, 2}), NPY_INT32) : NULL;
    PyObject *sides = edges ? PyArray_SimpleNew(1, &count, NPY_INT32) : NULL;
    PyObject *result = NULL;
    if (sides) {
        size_t edge_count =
            sio_find_edges(corners, (size_t)count, (size_t)vertex_count, sio_py_data(scratch),
                           sio_py_data(edges), sio_py_data(sides));
        result = Py_BuildValue("OnO", edges, (Py_ssize_t)edge_count, sides);
    }
    Py_XDECREF(sides);
    Py_XDECREF(edges);
    Py_XDECREF(scratch);
    Py_DECREF(flat);
    return result;
}

PyMethodDef sio_py_edges_functions[] = {
    {"find_edges", find_edges, METH_O,
     "Room for edges, how much of it they fill, and each side's."},
    {0},
};
