// shapeio._core: the module itself, and `load`. shapeio/_core.pyi has the signatures.
#define SIO_IMPORTS_NUMPY
#include "python/binding.h"

#include "core/codecs.h"
#include "load.h"

static const void *load_scene(sio_context *ctx, const sio_file *file, void *unused) {
    (void)unused;
    return sio_load(ctx, file);
}

static PyObject *load(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *source = NULL, *limits = NULL;
    if (!PyArg_ParseTuple(arguments, "OO", &source, &limits)) return NULL;
    return sio_py_run(source, limits, load_scene, NULL, sio_py_scene);
}

static const void *identify(sio_context *ctx, const sio_file *file, void *unused) {
    (void)unused;
    return sio_identify(ctx, file);
}

static PyObject *format_name(sio_py_session *session, const void *item) {
    (void)session;
    const sio_file_format *format = item;
    return format ? Py_XNewRef(sio_py_word(format->name)) : Py_NewRef(Py_None);
}

static PyObject *format_of(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *source = NULL, *limits = NULL;
    if (!PyArg_ParseTuple(arguments, "OO", &source, &limits)) return NULL;
    return sio_py_run(source, limits, identify, NULL, format_name);
}

static PyObject *recognizes(PyObject *module, PyObject *arguments) {
    (void)module;
    const char *data = NULL;
    Py_ssize_t size = 0;
    if (!PyArg_ParseTuple(arguments, "y#", &data, &size)) return NULL;
    return PyBool_FromLong(sio_format_of((sio_bytes){(const uint8_t *)data, (size_t)size}) != NULL);
}

static PyMethodDef functions[] = {
    {"load", load, METH_VARARGS, "Parse and validate one model."},
    {"format_of", format_of, METH_VARARGS, "The format of the model that a file is or wraps."},
    {"recognizes", recognizes, METH_VARARGS, "Whether a file that starts so may be a model."},
    {0},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, .m_name = "shapeio._core", .m_doc = "The C half of shapeio.",
    .m_size = -1,          .m_methods = functions,
};

PyMODINIT_FUNC PyInit__core(void) {
    PyMethodDef *const more_functions[] = {
        sio_py_archive_functions,  sio_py_bounds_functions, sio_py_extras_functions,
        sio_py_level_functions,    sio_py_posing_functions, sio_py_tile_functions,
        sio_py_raster_functions,   sio_py_atf_functions,    sio_py_normals_functions,
        sio_py_encoding_functions, sio_py_dae_functions,    sio_py_edges_functions,
    };
    if (PyArray_ImportNumPyAPI() < 0) return NULL;
    PyObject *module = PyModule_Create(&definition);
    for (size_t i = 0; module && i < SIO_COUNT_OF(more_functions); i++) {
        if (PyModule_AddFunctions(module, more_functions[i]) < 0) Py_CLEAR(module);
    }
    if (module && PyModule_AddStringConstant(module, "inflater", sio_inflater) < 0) {
        Py_CLEAR(module);
    }
    return module;
}
