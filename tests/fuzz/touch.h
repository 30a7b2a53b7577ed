// Reads all that a result offers, so that the sanitizers see a view that leaves its buffer.
#ifndef SIO_FUZZ_TOUCH_H
#define SIO_FUZZ_TOUCH_H

#include <stdlib.h>

#include "core/scene.h"

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: broken promise: %s\n", __FILE__, __LINE__, #condition);        \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

void touch(sio_bytes bytes);
void touch_array(const sio_array *array);
void touch_value(const sio_value *value);
void touch_scene(const sio_scene *scene);

#endif
