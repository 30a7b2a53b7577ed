// The ATF decoder, for shapeio/images/atf.py.
#include "python/binding.h"

#include "atf/atf.h"

static void copy_bytes(sio_context *ctx, void *bytes) {
    *(sio_bytes *)bytes = sio_copy(ctx, *(sio_bytes *)bytes);
}

// Calls decode_plane(codestream, width, height, pixel size), which returns bytes.
static sio_bytes call_decoder(sio_context *ctx, const sio_plane *plane, void *decode_plane) {
    PyGILState_STATE lock = PyGILState_Ensure();
    PyObject *result = PyObject_CallFunction(decode_plane, "y#III", plane->codestream.data,
                                             (Py_ssize_t)plane->codestream.size, plane->width,
                                             plane->height, (unsigned)plane->kind);
    const char *data = result ? PyBytes_AsString(result) : NULL;
    sio_bytes pixels = {(const uint8_t *)data, data ? (size_t)PyBytes_Size(result) : 0};
    bool is_copied = data && sio_attempt(ctx, copy_bytes, &pixels);
    Py_XDECREF(result);
    PyGILState_Release(lock);
    if (!data) sio_fail(ctx, SIO_READ_FAILED, "the JPEG XR decoder failed");
    if (!is_copied) sio_fail_again(ctx);
    return pixels;
}

static const void *decode(sio_context *ctx, const sio_file *file, void *argument) {
    sio_atf_request *request = argument;
    request->file = sio_file_range(ctx, file, 0, file->size, "the texture");
    return sio_decode_atf(ctx, request);
}

static PyObject *view_faces(sio_py_session *session, const void *item) {
    const sio_atf_image *image = item;
    const npy_intp shape[] = {image->face_count, image->height, image->width, 4};
    return sio_py_view(session, image->pixels, SIO_U8, 4, shape, NULL);
}

static PyObject *decode_atf(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *source = NULL, *decode_plane = NULL, *limits = NULL;
    int wants_every_face = 0;
    if (!PyArg_ParseTuple(arguments, "OpOO", &source, &wants_every_face, &decode_plane, &limits)) {
        return NULL;
    }
    sio_atf_request request = {{0}, wants_every_face, call_decoder, decode_plane};
    return sio_py_run(source, limits, decode, &request, view_faces);
}

PyMethodDef sio_py_atf_functions[] = {
    {"decode_atf", decode_atf, METH_VARARGS, "The (faces, height, width, 4) pixels of a texture."},
    {0},
};
