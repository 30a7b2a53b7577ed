// Shared by the files of the extension module, shapeio._core. Include it first.
#ifndef SIO_BINDING_H
#define SIO_BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

// The headers of Python 3.12 and early 3.13 take None to be immortal, even in a build for 3.11.
#undef Py_RETURN_NONE
#define Py_RETURN_NONE return Py_NewRef(Py_None)

#define NPY_NO_DEPRECATED_API NPY_1_23_API_VERSION
#define NPY_TARGET_VERSION NPY_1_23_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL sio_numpy_api
#ifndef SIO_IMPORTS_NUMPY
#define NO_IMPORT_ARRAY
#endif
#include <numpy/arrayobject.h>

#include "core/scene.h"
#include "core/zip.h"

// ---- literals.c

typedef PyObject *sio_py_maker(const char *literal);

// make(literal), made once and kept for the life of the process. A borrowed reference.
PyObject *sio_py_cached(const char *literal, sio_py_maker *make);

// The interned string for a literal. A borrowed reference.
PyObject *sio_py_word(const char *literal);

// What "package.module:name" names. A borrowed reference.
PyObject *sio_py_imported(const char *literal);

// ---- session.c

// One piece of C work on one file. Its memory lives until the last array that views it dies.
typedef struct sio_py_session {
    sio_context ctx;
    sio_file file;
    PyObject *owner;   // borrowed: the capsule that frees this session
    PyObject *kept;    // a list of the objects whose memory the results may view
    PyObject *passing; // likewise, the last piece of the file that is not kept
    PyObject *read;    // borrowed: the callable behind `file`, if it has one
    PyThreadState *thread;
    PyObject *vertex_buffers; // a list, while a scene is being converted
} sio_py_session;

static inline void sio_py_empty(PyObject *list) { PyList_SetSlice(list, 0, PY_SSIZE_T_MAX, NULL); }

// Runs without the GIL, and fails as all C code does.
typedef const void *sio_py_work(sio_context *ctx, const sio_file *file, void *argument);

// Like every function here that returns an object: a new reference, or null with an exception set.
typedef PyObject *sio_py_converter(sio_py_session *session, const void *item);

// `source` is a buffer that never changes, or a pair of a size and read(offset, size) -> bytes.
// `limits` is a shapeio.Limits.
PyObject *sio_py_run(PyObject *source, PyObject *limits, sio_py_work *work, void *argument,
                     sio_py_converter *convert);

// Counts a string made from `size` bytes against the memory limit. False with an exception set.
bool sio_py_charge(sio_py_session *session, size_t size);

// ---- values.c

sio_py_converter sio_py_text;   // of a sio_bytes: UTF-8, or else a legacy code page
sio_py_converter sio_py_bytes;  // of a sio_bytes: a copy
sio_py_converter sio_py_array;  // of a sio_array: a read-only view, or None if it is absent
sio_py_converter sio_py_value;  // of a sio_value
sio_py_converter sio_py_fields; // of a map, with the session's "warnings" added

PyObject *sio_py_memoryview(sio_py_session *session, sio_bytes bytes);
PyObject *sio_py_warnings(sio_py_session *session);

// A read-only view with any shape.
PyObject *sio_py_view(sio_py_session *session, const void *data, sio_type type, int rank,
                      const npy_intp *shape, const npy_intp *strides);

// The memory of a numpy array; null for None.
static inline void *sio_py_data(PyObject *array) {
    return array == Py_None ? NULL : PyArray_DATA((PyArrayObject *)array);
}

// Describes a 1-D or 2-D numpy array whose rows are packed; None is an absent array.
// It is a converter for the "O&" of PyArg_ParseTuple.
int sio_py_parse_array(PyObject *object, void *array);

// ---- extras.c

sio_py_converter sio_py_deferred_value; // of a map, for a class given to defer_extras

// ---- model.c

sio_py_converter sio_py_scene;

// ---- the module's functions, by file

extern PyMethodDef sio_py_archive_functions[];
extern PyMethodDef sio_py_atf_functions[];
extern PyMethodDef sio_py_normals_functions[];
extern PyMethodDef sio_py_bounds_functions[];
extern PyMethodDef sio_py_dae_functions[];
extern PyMethodDef sio_py_edges_functions[];
extern PyMethodDef sio_py_encoding_functions[];
extern PyMethodDef sio_py_extras_functions[];
extern PyMethodDef sio_py_level_functions[];
extern PyMethodDef sio_py_posing_functions[];
extern PyMethodDef sio_py_tile_functions[];
extern PyMethodDef sio_py_raster_functions[];

#endif
