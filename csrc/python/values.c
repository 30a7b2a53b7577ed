// Text, arrays and value trees, between C and Python.
#include "python/binding.h"

static const int numpy_types[] = {
    [SIO_I8] = NPY_INT8,   [SIO_U8] = NPY_UINT8,   [SIO_I16] = NPY_INT16,   [SIO_U16] = NPY_UINT16,
    [SIO_I32] = NPY_INT32, [SIO_U32] = NPY_UINT32, [SIO_F32] = NPY_FLOAT32, [SIO_F64] = NPY_FLOAT64,
};

PyObject *sio_py_text(sio_py_session *session, const void *item) {
    sio_bytes text = sio_until_nul(*(const sio_bytes *)item);
    if (!sio_py_charge(session, ((const sio_bytes *)item)->size)) return NULL;
    PyObject *decoded = PyUnicode_DecodeUTF8((const char *)text.data, (Py_ssize_t)text.size, NULL);
    if (decoded || !PyErr_ExceptionMatches(PyExc_UnicodeDecodeError)) return decoded;
    PyErr_Clear();
    PyObject *decode = sio_py_imported("shapeio.text:decode_legacy");
    return decode ? PyObject_CallFunction(decode, "y#", text.data, (Py_ssize_t)text.size) : NULL;
}

PyObject *sio_py_bytes(sio_py_session *session, const void *item) {
    const sio_bytes *bytes = item;
    (void)session;
    return PyBytes_FromStringAndSize((const char *)bytes->data, (Py_ssize_t)bytes->size);
}

// Takes over the reference to `dtype`.
static PyObject *view_as(sio_py_session *session, const void *data, PyArray_Descr *dtype, int rank,
                         const npy_intp *shape, const npy_intp *strides) {
    static const double nothing = 0; // given a null pointer, numpy would allocate
    if (!dtype) return NULL;
    PyObject *view = PyArray_NewFromDescr(&PyArray_Type, dtype, rank, shape, strides,
                                          (void *)(data ? data : &nothing), 0, NULL);
    if (view && PyArray_SetBaseObject((PyArrayObject *)view, Py_NewRef(session->owner)) < 0) {
        Py_CLEAR(view);
    }
    return view;
}

PyObject *sio_py_view(sio_py_session *session, const void *data, sio_type type, int rank,
                      const npy_intp *shape, const npy_intp *strides) {
    return view_as(session, data, PyArray_DescrFromType(numpy_types[type]), rank, shape, strides);
}

static PyObject *make_record_dtype(const char *fields) {
    PyObject *make = sio_py_imported("shapeio.arrays:record_dtype");
    return make ? PyObject_CallFunction(make, "s", fields) : NULL;
}

PyObject *sio_py_array(sio_py_session *session, const void *item) {
    const sio_array *array = item;
    if (array->type == SIO_ABSENT) Py_RETURN_NONE;
    const npy_intp shape[] = {(npy_intp)array->count, (npy_intp)array->width};
    const npy_intp strides[] = {(npy_intp)array->stride, (npy_intp)sio_type_size(array->type)};
    if (array->type != SIO_RECORD) {
        return sio_py_view(session, array->data, array->type, array->width == 1 ? 1 : 2, shape,
                           strides);
    }
    PyArray_Descr *dtype = (PyArray_Descr *)sio_py_cached(array->fields, make_record_dtype);
    if (!dtype) return NULL;
    if ((size_t)PyDataType_ELSIZE(dtype) > array->width) {
        return PyErr_Format(PyExc_SystemError, "'%s' is larger than its record", array->fields);
    }
    Py_INCREF((PyObject *)dtype);
    return view_as(session, array->data, dtype, 1, shape, strides);
}

PyObject *sio_py_memoryview(sio_py_session *session, sio_bytes bytes) {
    const sio_array array = sio_view(bytes.data, SIO_U8, 1, bytes.size);
    PyObject *numpy_view = sio_py_array(session, &array);
    PyObject *view = numpy_view ? PyMemoryView_FromObject(numpy_view) : NULL;
    Py_XDECREF(numpy_view);
    return view;
}

static int add_child(sio_py_session *session, PyObject *container, const sio_value *child) {
    PyObject *key = NULL, *value = sio_py_value(session, child);
    int status = -1;
    if (value && PyList_CheckExact(container)) {
        status = PyList_Append(container, value);
    } else if (value) {
        key = child->literal_key ? Py_XNewRef(sio_py_word(child->literal_key))
                                 : sio_py_text(session, &child->key);
        if (key) status = PyDict_SetItem(container, key, value);
    }
    Py_XDECREF(key);
    Py_XDECREF(value);
    return status;
}

PyObject *sio_py_value(sio_py_session *session, const void *item) {
    const sio_value *value = item;
    switch (value->kind) {
    case SIO_VALUE_NONE: Py_RETURN_NONE;
    case SIO_VALUE_BOOL: return PyBool_FromLong(value->as.integer != 0);
    case SIO_VALUE_INT: return PyLong_FromLongLong(value->as.integer);
    case SIO_VALUE_FLOAT: return PyFloat_FromDouble(value->as.real);
    case SIO_VALUE_TEXT: return sio_py_text(session, &value->as.bytes);
    case SIO_VALUE_BYTES: return sio_py_bytes(session, &value->as.bytes);
    case SIO_VALUE_ARRAY: return sio_py_array(session, value->as.array);
    default: break;
    }
    PyObject *container = value->kind == SIO_VALUE_LIST ? PyList_New(0) : PyDict_New();
    for (const sio_value *child = value->as.children.first; child && container;
         child = child->next) {
        if (add_child(session, container, child) < 0) Py_CLEAR(container);
    }
    return container;
}

PyObject *sio_py_warnings(sio_py_session *session) {
    size_t count = session->ctx.warning_count;
    size_t listed = SIO_MIN(count, SIO_MAX_WARNINGS + 1);
    PyObject *list = PyList_New((Py_ssize_t)listed);
    for (size_t i = 0; list && i < listed; i++) {
        const sio_bytes *text = &session->ctx.warnings[i];
        PyObject *warning =
            i < SIO_MAX_WARNINGS
                ? PyUnicode_DecodeUTF8((const char *)text->data, (Py_ssize_t)text->size, "replace")
                : PyUnicode_FromFormat("and %zu more warnings", count - SIO_MAX_WARNINGS);
        if (!warning || PyList_SetItem(list, (Py_ssize_t)i, warning) < 0) Py_CLEAR(list);
    }
    return list;
}

PyObject *sio_py_fields(sio_py_session *session, const void *map) {
    PyObject *fields = sio_py_value(session, map);
    PyObject *warnings = fields ? sio_py_warnings(session) : NULL;
    if (!warnings || PyDict_SetItemString(fields, "warnings", warnings) < 0) Py_CLEAR(fields);
    Py_XDECREF(warnings);
    return fields;
}

static sio_type type_of(PyArrayObject *array) {
    for (sio_type type = SIO_I8; type <= SIO_F64 && PyArray_ISNOTSWAPPED(array); type++) {
        if (PyArray_EquivTypenums(PyArray_TYPE(array), numpy_types[type])) return type;
    }
    return SIO_ABSENT;
}

int sio_py_parse_array(PyObject *object, void *array) {
    sio_array *view = array;
    *view = (sio_array){0};
    if (object == Py_None) return 1;
    PyArrayObject *given = (PyArrayObject *)object;
    int rank = PyArray_Check(object) ? PyArray_NDIM(given) : 0;
    if (rank == 1 || rank == 2) {
        npy_intp count = PyArray_DIM(given, 0), width = rank == 2 ? PyArray_DIM(given, 1) : 1;
        npy_intp stride = count > 1 ? PyArray_STRIDE(given, 0) : 0;
        bool is_packed =
            width <= 1 || !count || PyArray_STRIDE(given, 1) == PyArray_ITEMSIZE(given);
        if (is_packed && stride >= 0 && width <= INT32_MAX) {
            *view = sio_view(PyArray_DATA(given), type_of(given), (uint32_t)width, (size_t)count);
            if (count > 1) view->stride = (size_t)stride;
        }
    }
    if (view->type != SIO_ABSENT) return 1;
    PyErr_SetString(PyExc_TypeError, "expected a numpy array of numbers in packed rows");
    return 0;
}
