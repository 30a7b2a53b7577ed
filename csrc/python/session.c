// Runs C work without the GIL, and ties the memory of its result to Python's reference counts.
#include "python/binding.h"

static const char capsule_name[] = "shapeio memory";

static void free_session(sio_py_session *session) {
    sio_context_free(&session->ctx);
    Py_XDECREF(session->kept);
    Py_XDECREF(session->passing);
    PyMem_Free(session);
}

static void free_capsule(PyObject *capsule) {
    free_session(PyCapsule_GetPointer(capsule, capsule_name));
}

static void raise_error(const sio_error *error) {
    static const char *const classes[] = {
        [SIO_CORRUPT] = "shapeio.errors:CorruptError",
        [SIO_UNSUPPORTED] = "shapeio.errors:UnsupportedError",
        [SIO_OVER_LIMIT] = "shapeio.errors:LimitError",
        [SIO_OUT_OF_MEMORY] = "shapeio.errors:LimitError",
    };
    if (error->status == SIO_READ_FAILED) return; // the callback's exception stands
    PyObject *type = sio_py_imported(classes[error->status]);
    if (!type) return;
    PyObject *message =
        PyUnicode_DecodeUTF8(error->message, (Py_ssize_t)strlen(error->message), "replace");
    if (!message) return;
    PyObject *exception =
        error->offset == SIO_NO_OFFSET
            ? PyObject_CallFunction(type, "O", message)
            : PyObject_CallFunction(type, "OK", message, (unsigned long long)error->offset);
    if (exception) PyErr_SetObject(type, exception);
    Py_DECREF(message);
    Py_XDECREF(exception);
}

// The memory of `object`, which `list` then keeps alive. A null `data` means an exception.
static sio_bytes keep_buffer(PyObject *list, PyObject *object) {
    sio_bytes bytes = {0};
    Py_buffer buffer;
    PyObject *view = PyMemoryView_FromObject(object); // holds the export for as long as it lives
    if (view && PyList_Append(list, view) == 0 &&
        PyObject_GetBuffer(view, &buffer, PyBUF_SIMPLE) == 0) {
        bytes = buffer.len ? (sio_bytes){buffer.buf, (size_t)buffer.len} : sio_text("");
        PyBuffer_Release(&buffer);
    }
    Py_XDECREF(view);
    return bytes;
}

static const uint8_t *read_range(void *owner, uint64_t offset, uint64_t size, bool is_kept) {
    sio_py_session *session = owner;
    PyEval_RestoreThread(session->thread);
    if (!is_kept) sio_py_empty(session->passing);
    PyObject *list = is_kept ? session->kept : session->passing;
    PyObject *piece = PyObject_CallFunction(session->read, "KK", (unsigned long long)offset,
                                            (unsigned long long)size);
    sio_bytes bytes = piece ? keep_buffer(list, piece) : (sio_bytes){0};
    Py_XDECREF(piece);
    if (bytes.data && bytes.size != size) {
        raise_error(&(sio_error){SIO_CORRUPT, offset, "the file shrank while it was being read"});
        bytes.data = NULL;
    }
    session->thread = PyEval_SaveThread();
    return bytes.data;
}

static bool open_source(sio_py_session *session, PyObject *source) {
    if (PyTuple_Check(source)) {
        unsigned long long size = 0;
        if (!PyArg_ParseTuple(source, "KO", &size, &session->read)) return false;
        session->file = (sio_file){.size = size, .read = read_range, .owner = session};
        session->passing = PyList_New(0);
        return session->passing != NULL;
    }
    sio_bytes bytes = keep_buffer(session->kept, source);
    session->file = (sio_file){.size = bytes.size, .memory = bytes.data};
    return bytes.data != NULL;
}

static bool parse_limits(PyObject *object, uint64_t limits[SIO_LIMIT_COUNT]) {
    for (Py_ssize_t i = 0; i < SIO_LIMIT_COUNT; i++) {
        PyObject *name = sio_py_word(sio_limit_names[i]);
        PyObject *limit = name ? PyObject_GetAttr(object, name) : NULL;
        if (!limit) return false;
        limits[i] = PyLong_AsUnsignedLongLong(limit);
        Py_DECREF(limit);
        if (PyErr_Occurred()) return false;
    }
    return true;
}

static sio_py_session *new_session(PyObject *limits_object) {
    uint64_t limits[SIO_LIMIT_COUNT];
    if (!parse_limits(limits_object, limits)) return NULL;
    sio_py_session *session = PyMem_Malloc(sizeof *session);
    if (!session) return (void *)PyErr_NoMemory();
    *session = (sio_py_session){.kept = PyList_New(0)};
    sio_context_init(&session->ctx, limits);
    session->owner = session->kept ? PyCapsule_New(session, capsule_name, free_capsule) : NULL;
    if (session->owner) return session;
    free_session(session);
    return NULL;
}

typedef struct call {
    sio_py_work *work;
    const sio_file *file;
    void *argument;
    const void *result;
} call;

static void make_call(sio_context *ctx, void *argument) {
    call *pending = argument;
    pending->result = pending->work(ctx, pending->file, pending->argument);
}

PyObject *sio_py_run(PyObject *source, PyObject *limits, sio_py_work *work, void *argument,
                     sio_py_converter *convert) {
    sio_py_session *session = new_session(limits);
    if (!session) return NULL;
    PyObject *result = NULL;
    if (open_source(session, source)) {
        call pending = {work, &session->file, argument, NULL};
        session->thread = PyEval_SaveThread();
        bool succeeded = sio_attempt(&session->ctx, make_call, &pending);
        PyEval_RestoreThread(session->thread);
        if (succeeded) {
            // Nothing made here is garbage, and looking for it costs more the more there is.
            int was_collecting = PyGC_Disable();
            result = convert(session, pending.result);
            if (was_collecting) PyGC_Enable();
        } else {
            raise_error(&session->ctx.error);
        }
    }
    Py_CLEAR(session->passing);
    Py_DECREF(session->owner);
    return result;
}

static void spend_memory(sio_context *ctx, void *size) {
    sio_spend(ctx, SIO_LIMIT_MEMORY_BYTES, sio_product(*(size_t *)size, SIO_WIDEST_CHARACTER),
              "the memory that the file's text needs");
}

bool sio_py_charge(sio_py_session *session, size_t size) {
    enum { NEGLIGIBLE = 64 }; // the limit on elements bounds the sum of these
    if (size <= NEGLIGIBLE || sio_attempt(&session->ctx, spend_memory, &size)) return true;
    raise_error(&session->ctx.error);
    return false;
}
