// The parsers of map files, for shapeio/maps/tiles.py.
#include "python/binding.h"

#include "oac/tile.h"

static const void *parse_tile(sio_context *ctx, const sio_file *file, void *extension) {
    sio_bytes content = sio_file_range(ctx, file, 0, file->size, "the file");
    return sio_parse_tile(ctx, content, *(const sio_bytes *)extension);
}

static PyObject *load_tile(PyObject *module, PyObject *arguments) {
    (void)module;
    PyObject *source = NULL, *limits = NULL;
    sio_bytes extension = {0};
    Py_ssize_t size = 0;
    if (!PyArg_ParseTuple(arguments, "Oy#O", &source, &extension.data, &size, &limits)) return NULL;
    extension.size = (size_t)size;
    return sio_py_run(source, limits, parse_tile, &extension, sio_py_fields);
}

PyMethodDef sio_py_tile_functions[] = {
    {"load_tile", load_tile, METH_VARARGS, "The fields of one file of a map."},
    {0},
};
