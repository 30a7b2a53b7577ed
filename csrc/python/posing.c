// The posing kernels, for shapeio/posing.py. They check their arguments, since users can build
// scenes of their own.
#include "python/binding.h"

#include "kernels/posing.h"

static bool is_packed(const sio_array *array, sio_type type, uint32_t width) {
    return array->type == type && array->width == width &&
           (array->count < 2 || array->stride == sio_type_size(type) * width) &&
           (uintptr_t)array->data % sio_type_size(type) == 0;
}

static PyObject *new_rows(size_t count, npy_intp width, int numpy_type) {
    const npy_intp shape[] = {(npy_intp)count, width};
    return PyArray_SimpleNew(2, shape, numpy_type);
}

static PyObject *refuse(const char *message) {
    PyErr_SetString(PyExc_ValueError, message);
    return NULL;
}

static PyObject *world_matrices(PyObject *module, PyObject *arguments) {
    (void)module;
    sio_array locals, parents;
    if (!PyArg_ParseTuple(arguments, "O&O&", sio_py_parse_array, &locals, sio_py_parse_array,
                          &parents)) {
        return NULL;
    }
    if (!is_packed(&locals, SIO_F64, 16) || !is_packed(&parents, SIO_I32, 1) ||
        locals.count != parents.count) {
        return refuse("expected (n, 16) float64 matrices and (n,) int32 parents");
    }
    PyObject *worlds = new_rows(locals.count, 16, NPY_FLOAT64);
    if (worlds && !sio_chain_matrices((const void *)locals.data, (const void *)parents.data,
                                      locals.count, sio_py_data(worlds))) {
        Py_DECREF(worlds);
        return refuse("a node's parent must come before it");
    }
    return worlds;
}

static PyObject *decompose(PyObject *module, PyObject *argument) {
    (void)module;
    sio_array matrices;
    if (!sio_py_parse_array(argument, &matrices)) return NULL;
    if (!is_packed(&matrices, SIO_F64, 16)) return refuse("expected (n, 16) float64 matrices");
    PyObject *result = new_rows(matrices.count, sizeof(sio_trs) / sizeof(double), NPY_FLOAT64);
    if (!result) return NULL;
    sio_trs *parts = sio_py_data(result);
    for (size_t i = 0; i < matrices.count; i++) {
        parts[i] = sio_decompose((const void *)sio_row(&matrices, i));
    }
    return result;
}

static bool has_rows(const sio_array *array, sio_type type, uint32_t width, size_t count) {
    return array->type == type && array->width == width && array->count == count;
}

static PyObject *skin(PyObject *module, PyObject *arguments) {
    (void)module;
    sio_skinning job;
    sio_array matrices;
    if (!PyArg_ParseTuple(arguments, "O&O&O&O&O&", sio_py_parse_array, &job.positions,
                          sio_py_parse_array, &job.normals, sio_py_parse_array, &job.joints,
                          sio_py_parse_array, &job.weights, sio_py_parse_array, &matrices)) {
        return NULL;
    }
    size_t count = job.positions.count;
    bool has_normals = job.normals.type != SIO_ABSENT;
    sio_type joint_type = job.joints.type;
    if (!has_rows(&job.positions, SIO_F32, 3, count) ||
        (has_normals && !has_rows(&job.normals, SIO_F32, 3, count)) ||
        !has_rows(&job.weights, SIO_F32, job.joints.width, count) || job.joints.count != count ||
        (joint_type != SIO_U8 && joint_type != SIO_U16 && joint_type != SIO_U32) ||
        !is_packed(&matrices, SIO_F32, 16) || matrices.count == 0) {
        return refuse("the positions, normals, joints, weights and matrices do not fit together");
    }
    job.matrices = (const void *)matrices.data;
    job.joint_count = matrices.count - 1;

    PyObject *positions = new_rows(count, 3, NPY_FLOAT32);
    if (!positions) return NULL;
    PyObject *normals = has_normals ? new_rows(count, 3, NPY_FLOAT32) : Py_NewRef(Py_None);
    PyObject *result = NULL;
    if (normals) {
        PyThreadState *thread = PyEval_SaveThread();
        bool fits = sio_skin_vertices(&job, sio_py_data(positions), sio_py_data(normals));
        PyEval_RestoreThread(thread);
        result = fits ? PyTuple_Pack(2, positions, normals)
                      : refuse("a vertex names a joint that the skin lacks");
    }
    Py_DECREF(positions);
    Py_XDECREF(normals);
    return result;
}

PyMethodDef sio_py_posing_functions[] = {
    {"world_matrices", world_matrices, METH_VARARGS, "Local matrices, multiplied down the tree."},
    {"decompose", decompose, METH_O, "Translation, rotation and scale of each matrix."},
    {"skin", skin, METH_VARARGS, "Positions and normals, blended over their joints."},
    {0},
};
