// _jpegxr: a second module in the same library, which only shapeio/images/jpegxr_helper.py loads.
// It needs no numpy, so that the helper starts quickly.
#include "python/binding.h"

#include <signal.h>
#include <stdlib.h>

#include "atf/jpegxr.h"

static PyObject *decode(PyObject *module, PyObject *arguments) {
    (void)module;
    sio_plane plane = {0};
    Py_ssize_t size = 0;
    unsigned kind = 0;
    if (!PyArg_ParseTuple(arguments, "y#III", &plane.codestream.data, &size, &plane.width,
                          &plane.height, &kind)) {
        return NULL;
    }
    plane.codestream.size = (size_t)size;
    plane.kind = (sio_plane_kind)kind;
    PyObject *pixels = PyBytes_FromStringAndSize(NULL, (Py_ssize_t)sio_plane_size(&plane));
    if (!pixels || sio_decode_jpegxr(&plane, (uint8_t *)PyBytes_AsString(pixels))) return pixels;
    Py_DECREF(pixels);
    Py_RETURN_NONE;
}

static PyMethodDef functions[] = {
    {"decode", decode, METH_VARARGS, "The rows of a plane, or None if it is damaged."},
    {0},
};

static struct PyModuleDef definition = {
    PyModuleDef_HEAD_INIT, .m_name = "_jpegxr",    .m_doc = "jxrlib, for the helper process.",
    .m_size = -1,          .m_methods = functions,
};

static void leave(int signal_number) { _Exit(signal_number); }

PyMODINIT_FUNC PyInit__jpegxr(void) {
    // A fault is an expected answer here: it must leave no core dump and open no crash report.
    static const int faults[] = {SIGSEGV, SIGABRT, SIGFPE, SIGILL};
    for (size_t i = 0; i < SIO_COUNT_OF(faults); i++) signal(faults[i], leave);
    return PyModule_Create(&definition);
}
