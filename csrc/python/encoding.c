// `encode`: a Python scene as the bytes of a file.
#include "python/taking.h"

#include "save.h"

typedef struct job {
    const char *format;
    PyObject *given_scene, *given_options, *kept;
    sio_scene *scene;
    sio_value options;
} job;

static void take(sio_context *ctx, void *argument) {
    job *it = argument;
    sio_py_taker taker = {.ctx = ctx, .kept = it->kept};
    it->scene = sio_py_take_scene(&taker, it->given_scene);
    sio_py_take_map(&taker, it->given_options, &it->options);
}

static const void *write_file(sio_context *ctx, const sio_file *no_file, void *argument) {
    (void)no_file;
    job *it = argument;
    PyGILState_STATE state = PyGILState_Ensure();
    bool is_taken = sio_attempt(ctx, take, it);
    PyGILState_Release(state);
    if (!is_taken) sio_fail_again(ctx);
    sio_validate(it->scene);
    return sio_save(it->format, it->scene, &it->options);
}

static PyObject *file_and_losses(sio_py_session *session, const void *item) {
    const sio_output *out = item;
    PyObject *losses = PyList_New((Py_ssize_t)out->losses.count);
    for (size_t i = 0; losses && i < out->losses.count; i++) {
        const sio_loss *loss = out->losses.at[i];
        PyObject *pair = Py_BuildValue("sN", loss->what, sio_py_text(session, &loss->name));
        if (!pair || PyList_SetItem(losses, (Py_ssize_t)i, pair) < 0) Py_CLEAR(losses);
    }
    if (!losses) return NULL;
    PyObject *content = sio_py_memoryview(session, (sio_bytes){out->data, out->size});
    return Py_BuildValue("NN", content, losses);
}

static PyObject *encode(PyObject *module, PyObject *arguments) {
    (void)module;
    job it = {0};
    PyObject *limits = NULL;
    if (!PyArg_ParseTuple(arguments, "sOOO", &it.format, &it.given_scene, &it.given_options,
                          &limits)) {
        return NULL;
    }
    it.kept = PyList_New(0);
    PyObject *nothing = it.kept ? PyBytes_FromString("") : NULL;
    PyObject *result =
        nothing ? sio_py_run(nothing, limits, write_file, &it, file_and_losses) : NULL;
    Py_XDECREF(nothing);
    Py_XDECREF(it.kept);
    return result;
}

PyMethodDef sio_py_encoding_functions[] = {
    {"encode", encode, METH_VARARGS, "A scene as a file, and what that could not hold."},
    {0},
};
