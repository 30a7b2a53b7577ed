// Numbers, text, arrays and `extras`, from Python to C.
#include "python/taking.h"

static const int numpy_types[] = {
    [SIO_I8] = NPY_INT8,   [SIO_U8] = NPY_UINT8,   [SIO_I16] = NPY_INT16,   [SIO_U16] = NPY_UINT16,
    [SIO_I32] = NPY_INT32, [SIO_U32] = NPY_UINT32, [SIO_F32] = NPY_FLOAT32, [SIO_F64] = NPY_FLOAT64,
};

void sio_py_check(sio_py_taker *taker) {
    if (PyErr_Occurred()) sio_fail(taker->ctx, SIO_READ_FAILED, "Python raised");
}

PyObject *sio_py_keep(sio_py_taker *taker, PyObject *object) {
    bool is_kept = object && PyList_Append(taker->kept, object) == 0;
    Py_XDECREF(object);
    if (!is_kept) sio_fail(taker->ctx, SIO_READ_FAILED, "Python raised");
    return object;
}

double sio_py_take_real(sio_py_taker *taker, PyObject *number) {
    double real = PyFloat_AsDouble(number);
    sio_py_check(taker);
    return real;
}

sio_bytes sio_py_take_text(sio_py_taker *taker, PyObject *text) {
    if (text == Py_None) return sio_text("");
    PyObject *encoded = sio_py_keep(taker, PyUnicode_AsEncodedString(text, "utf-8", "replace"));
    return sio_text(PyBytes_AsString(encoded));
}

static sio_type type_of(PyArrayObject *array) {
    for (sio_type type = SIO_I8; type <= SIO_F64; type++) {
        if (PyArray_EquivTypenums(PyArray_TYPE(array), numpy_types[type])) return type;
    }
    return SIO_ABSENT;
}

sio_array sio_py_take_array(sio_py_taker *taker, PyObject *object, unsigned types,
                            sio_type otherwise) {
    if (object == Py_None) return (sio_array){0};
    sio_type type = PyArray_Check(object) ? type_of((PyArrayObject *)object) : SIO_ABSENT;
    if (type == SIO_ABSENT || !(types >> type & 1)) type = otherwise;
    PyArrayObject *array = (PyArrayObject *)sio_py_keep(
        taker, PyArray_FromAny(object, PyArray_DescrFromType(numpy_types[type]), 0, 0,
                               NPY_ARRAY_C_CONTIGUOUS | NPY_ARRAY_FORCECAST, NULL));
    uint64_t width = 1;
    for (int axis = 1; axis < PyArray_NDIM(array); axis++) {
        width = sio_product(width, (uint64_t)PyArray_DIM(array, axis));
    }
    if (width > INT32_MAX) sio_fail(taker->ctx, SIO_OVER_LIMIT, "an array's rows are too wide");
    size_t count = PyArray_NDIM(array) ? (size_t)PyArray_DIM(array, 0) : 1;
    return sio_view(PyArray_DATA(array), type, (uint32_t)width, count);
}

// Records are told by their size alone. Absent if the array holds neither them nor numbers.
static sio_array take_table(sio_py_taker *taker, PyArrayObject *array) {
    if (PyArray_ISBOOL(array) || PyArray_ISINTEGER(array) || PyArray_ISFLOAT(array)) {
        return sio_py_take_array(taker, (PyObject *)array, ~0U, SIO_F64);
    }
    if (PyArray_TYPE(array) != NPY_VOID || PyArray_NDIM(array) != 1) return (sio_array){0};
    PyArrayObject *packed = (PyArrayObject *)sio_py_keep(taker, PyArray_NewCopy(array, NPY_CORDER));
    return sio_records(PyArray_DATA(packed), NULL, (uint32_t)PyArray_ITEMSIZE(packed),
                       (size_t)PyArray_DIM(packed, 0));
}

static sio_value *take_leaf(sio_py_taker *taker, PyObject *object, sio_value *parent) {
    sio_context *ctx = taker->ctx;
    if (PyUnicode_Check(object)) {
        return sio_put_text(ctx, parent, NULL, sio_py_take_text(taker, object));
    }
    if (PyBytes_Check(object)) {
        sio_bytes bytes = {(uint8_t *)PyBytes_AsString(object), (size_t)PyBytes_Size(object)};
        return sio_put_bytes(ctx, parent, NULL, bytes);
    }
    if (PyBool_Check(object) || PyArray_IsScalar(object, Bool)) {
        return sio_put_bool(ctx, parent, NULL, PyObject_IsTrue(object) == 1);
    }
    if (PyFloat_Check(object) || PyArray_IsScalar(object, Floating)) {
        return sio_put_float(ctx, parent, NULL, sio_py_take_real(taker, object));
    }
    if (PyLong_Check(object) || PyArray_IsScalar(object, Integer)) {
        int overflow = 0;
        long long integer = PyLong_AsLongLongAndOverflow(object, &overflow);
        sio_py_check(taker);
        if (!overflow) return sio_put_int(ctx, parent, NULL, integer);
    } else if (PyArray_Check(object)) {
        sio_array table = take_table(taker, (PyArrayObject *)object);
        if (table.type != SIO_ABSENT) return sio_put_array(ctx, parent, NULL, table);
    }
    return sio_put_none(ctx, parent, NULL);
}

// The containers that are being taken, innermost first. One may hold itself.
typedef struct nesting {
    PyObject *container;
    const struct nesting *outer;
} nesting;

static bool can_enter(const nesting *within, PyObject *container) {
    enum { DEEPEST = 32 };
    for (int depth = 0; within; within = within->outer) {
        if (within->container == container || ++depth == DEEPEST) return false;
    }
    return true;
}

static void take_entries(sio_py_taker *taker, const nesting *dict, sio_value *map);

static sio_value *take_value(sio_py_taker *taker, PyObject *object, sio_value *parent,
                             const nesting *within) {
    bool is_container = PyDict_Check(object) || PyList_Check(object) || PyTuple_Check(object);
    if (!is_container || !can_enter(within, object)) return take_leaf(taker, object, parent);
    const nesting here = {object, within};
    if (PyDict_Check(object)) {
        sio_value *map = sio_put_map(taker->ctx, parent, NULL);
        take_entries(taker, &here, map);
        return map;
    }
    sio_value *list = sio_put_list(taker->ctx, parent, NULL);
    PyObject *items = sio_py_keep(taker, PySequence_Tuple(object));
    for (Py_ssize_t i = 0; i < PyTuple_Size(items); i++) {
        take_value(taker, PyTuple_GetItem(items, i), list, &here);
    }
    return list;
}

static void take_entries(sio_py_taker *taker, const nesting *dict, sio_value *map) {
    PyObject *entries = sio_py_keep(taker, PyDict_Items(dict->container));
    for (Py_ssize_t i = 0; i < PyList_Size(entries); i++) {
        PyObject *entry = PyList_GetItem(entries, i), *key = PyTuple_GetItem(entry, 0);
        if (!PyUnicode_Check(key)) continue;
        sio_value *value = take_value(taker, PyTuple_GetItem(entry, 1), map, dict);
        value->key = sio_py_take_text(taker, key);
    }
}

void sio_py_take_map(sio_py_taker *taker, PyObject *dict, sio_value *map) {
    if (PyDict_Check(dict) && PyDict_Size(dict)) take_entries(taker, &(nesting){dict, NULL}, map);
}
