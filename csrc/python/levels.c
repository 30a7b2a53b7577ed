// The parsers and surfaces of levels, for shapeio/games/beamng/levels.
#include "python/binding.h"

#include "core/arena.h"
#include "level/surfaces.h"

// One call's arguments. The arrays are borrowed from its tuple.
typedef struct job {
    void (*parse)(sio_context *ctx, sio_bytes file, sio_value *result);
    enum { GROUND, PATHS, BANDS } surface;
    sio_grid grid;
    float corner[2];
    sio_tracing tracing;
    sio_array bands;
} job;

static bool refuse(const char *message) {
    PyErr_SetString(PyExc_ValueError, message);
    return false;
}

// Whether C can take it for an array of structs or numbers.
static bool is_packed(const sio_array *array, sio_type type, size_t row_size) {
    size_t size = sio_type_size(type);
    bool fits = array->type == type && array->width * size == row_size &&
                (array->count == 0 || array->stride == row_size);
    return (fits && (uintptr_t)array->data % size == 0) ||
           refuse("an array has the wrong type, shape or layout");
}

// A converter for "O&", from a tuple of xs, ys, heights and layers.
static int parse_grid(PyObject *tuple, void *grid) {
    sio_array xs, ys, heights, layers;
    if (!PyArg_ParseTuple(tuple, "O&O&O&O&", sio_py_parse_array, &xs, sio_py_parse_array, &ys,
                          sio_py_parse_array, &heights, sio_py_parse_array, &layers)) {
        return false;
    }
    *(sio_grid *)grid = (sio_grid){xs.count,
                                   ys.count,
                                   (const void *)xs.data,
                                   (const void *)ys.data,
                                   (const void *)heights.data,
                                   layers.data};
    bool fits = SIO_MIN(xs.count, ys.count) >= 2 && sio_product(xs.count, ys.count) <= INT32_MAX &&
                heights.count == ys.count && layers.count == ys.count;
    return (fits || refuse("the grid has the wrong size")) &&
           is_packed(&xs, SIO_F32, sizeof(float)) && is_packed(&ys, SIO_F32, sizeof(float)) &&
           is_packed(&heights, SIO_F32, xs.count * sizeof(float)) &&
           is_packed(&layers, SIO_U8, xs.count);
}

static const void *run_parser(sio_context *ctx, const sio_file *file, void *argument) {
    sio_value *result = SIO_NEW(ctx, sio_value);
    ((job *)argument)->parse(ctx, sio_file_range(ctx, file, 0, file->size, "the file"), result);
    return result;
}

static PyObject *parse(PyObject *arguments, job work) {
    PyObject *source = NULL, *limits = NULL;
    if (!PyArg_ParseTuple(arguments, "OO", &source, &limits)) return NULL;
    return sio_py_run(source, limits, run_parser, &work, sio_py_fields);
}

static PyObject *load_terrain(PyObject *module, PyObject *arguments) {
    (void)module;
    return parse(arguments, (job){.parse = sio_parse_terrain});
}

static PyObject *load_forest(PyObject *module, PyObject *arguments) {
    (void)module;
    return parse(arguments, (job){.parse = sio_parse_forest});
}

static PyObject *load_forest_lines(PyObject *module, PyObject *arguments) {
    (void)module;
    return parse(arguments, (job){.parse = sio_parse_forest_lines});
}

static PyObject *load_object_lines(PyObject *module, PyObject *arguments) {
    (void)module;
    return parse(arguments, (job){.parse = sio_parse_object_lines});
}

static const void *run_builder(sio_context *ctx, const sio_file *unused, void *argument) {
    (void)unused;
    const job *work = argument;
    sio_value *result = SIO_NEW(ctx, sio_value);
    switch (work->surface) {
    case GROUND: sio_build_ground(ctx, &work->grid, work->corner, result); break;
    case PATHS: sio_trace_paths(ctx, &work->tracing, result); break;
    case BANDS:
        sio_drape(ctx, &work->grid, (const void *)work->bands.data, work->bands.count, result);
    }
    return result;
}

static PyObject *build(job *work, PyObject *limits) {
    PyObject *no_file = PyBytes_FromString("");
    PyObject *result =
        no_file ? sio_py_run(no_file, limits, run_builder, work, sio_py_value) : NULL;
    Py_XDECREF(no_file);
    return result;
}

static PyObject *build_ground(PyObject *module, PyObject *arguments) {
    (void)module;
    job work = {.surface = GROUND};
    PyObject *limits = NULL;
    if (!PyArg_ParseTuple(arguments, "O&(ff)O", parse_grid, &work.grid, &work.corner[0],
                          &work.corner[1], &limits)) {
        return NULL;
    }
    return build(&work, limits);
}

static PyObject *drape(PyObject *module, PyObject *arguments) {
    (void)module;
    job work = {.surface = BANDS};
    PyObject *limits = NULL;
    bool fits = PyArg_ParseTuple(arguments, "O&O&O", parse_grid, &work.grid, sio_py_parse_array,
                                 &work.bands, &limits) &&
                is_packed(&work.bands, SIO_F32, sizeof(sio_band));
    return fits ? build(&work, limits) : NULL;
}

static PyObject *trace_paths(PyObject *module, PyObject *arguments) {
    (void)module;
    job work = {.surface = PATHS};
    sio_tracing *tracing = &work.tracing;
    sio_array nodes, counts, angles;
    PyObject *limits = NULL;
    bool fits = PyArg_ParseTuple(arguments, "O&O&O&dIO", sio_py_parse_array, &nodes,
                                 sio_py_parse_array, &counts, sio_py_parse_array, &angles,
                                 &tracing->longest_piece, &tracing->most_pieces, &limits) &&
                is_packed(&nodes, SIO_F64, sizeof(sio_path_node)) &&
                is_packed(&counts, SIO_U32, sizeof(uint32_t)) &&
                is_packed(&angles, SIO_F64, sizeof(double));
    if (!fits) return NULL;
    tracing->nodes = (const void *)nodes.data;
    tracing->node_counts = (const void *)counts.data;
    tracing->break_angles = (const void *)angles.data;
    tracing->path_count = counts.count;

    uint64_t total = 0;
    for (size_t i = 0; i < counts.count; i++) total += tracing->node_counts[i];
    fits = total == nodes.count && angles.count == counts.count;
    return fits || refuse("the paths do not match their nodes") ? build(&work, limits) : NULL;
}

PyMethodDef sio_py_level_functions[] = {
    {"load_terrain", load_terrain, METH_VARARGS, "The fields of a .ter file."},
    {"load_forest", load_forest, METH_VARARGS, "The fields of a .forest file."},
    {"load_forest_lines", load_forest_lines, METH_VARARGS, "The items of a .forest4.json file."},
    {"load_object_lines", load_object_lines, METH_VARARGS, "The lines of a list of objects."},
    {"build_ground", build_ground, METH_VARARGS, "The mesh of a terrain's grid."},
    {"trace_paths", trace_paths, METH_VARARGS, "Cross-sections along roads or rivers."},
    {"drape", drape, METH_VARARGS, "The mesh of bands that lie on a terrain's grid."},
    {0},
};
