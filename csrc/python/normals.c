// The normals kernel, for shapeio/geometry/normals.py.
#include "python/binding.h"

#include "kernels/normals.h"

static PyObject *derive_normals(PyObject *module, PyObject *arguments) {
    (void)module;
    sio_array positions, triangles;
    if (!PyArg_ParseTuple(arguments, "O&O&", sio_py_parse_array, &positions, sio_py_parse_array,
                          &triangles)) {
        return NULL;
    }
    if (positions.type != SIO_F32 || positions.width != 3 || triangles.type != SIO_U32 ||
        triangles.width != 3) {
        return PyErr_Format(PyExc_ValueError, "expected (n, 3) positions and triangles");
    }
    const npy_intp shape[] = {(npy_intp)positions.count, 3};
    PyObject *normals = PyArray_SimpleNew(2, shape, NPY_FLOAT32);
    if (!normals) return NULL;
    PyThreadState *thread = PyEval_SaveThread();
    bool fits = sio_derive_normals(&positions, &triangles, sio_py_data(normals));
    PyEval_RestoreThread(thread);
    if (fits) return normals;
    Py_DECREF(normals);
    return PyErr_Format(PyExc_ValueError, "a triangle names a missing vertex");
}

PyMethodDef sio_py_normals_functions[] = {
    {"derive_normals", derive_normals, METH_VARARGS, "Smooth normals for positions and triangles."},
    {0},
};
