// The way from Python into C, for the writers. All of it needs the GIL, and runs inside
// sio_attempt: where Python raises, it fails with SIO_READ_FAILED and the exception stands.
//
// shapeio/export/checking.py has already refused a bad scene, in words for its author. The checks
// here are only those that keep C safe.
#ifndef SIO_TAKING_H
#define SIO_TAKING_H

#include "python/binding.h"

#include "core/lookup.h"

typedef struct sio_py_taker {
    sio_context *ctx;
    PyObject *kept;     // a list that owns every reference taken, so that failing leaks none
    sio_lookup buffers; // the sio_vertices for the address of each Vertices
} sio_py_taker;

// ---- taking_values.c

// Hands a new reference to `kept`, and returns it borrowed. Fails if it is null.
PyObject *sio_py_keep(sio_py_taker *taker, PyObject *object);

// Fails if an exception is set.
void sio_py_check(sio_py_taker *taker);

double sio_py_take_real(sio_py_taker *taker, PyObject *number);

// UTF-8 with a terminator after it. None is empty.
sio_bytes sio_py_take_text(sio_py_taker *taker, PyObject *text);

// Rows of anything that numpy can make an array of; all but the first axis are the width. A type
// that `types` has as a bit stays, and any other is cast to `otherwise`. None is absent.
sio_array sio_py_take_array(sio_py_taker *taker, PyObject *object, unsigned types,
                            sio_type otherwise);

// Adds the entries of a dict to `map`. What sio_value has no kind for becomes none.
void sio_py_take_map(sio_py_taker *taker, PyObject *dict, sio_value *map);

// ---- taking_scene.c

// Not yet validated. It borrows from what `kept` holds.
sio_scene *sio_py_take_scene(sio_py_taker *taker, PyObject *scene);

#endif
