// From a validated scene to a file of any format that is encoded in C.
#ifndef SIO_SAVE_H
#define SIO_SAVE_H

#include "core/output.h"

// Call it inside sio_attempt. The result lives as long as the scene's context.
sio_output *sio_save(const char *format, const sio_scene *scene, const sio_value *options);

#endif
