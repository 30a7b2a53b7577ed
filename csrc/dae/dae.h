// COLLADA 1.4 and 1.5, read as Torque and BeamNG read it. See docs/formats/dae.md.
#ifndef SIO_DAE_H
#define SIO_DAE_H

#include "core/format.h"

extern const sio_file_format sio_dae_format;

// What a TSShapeConstructor may say about the import. Zeroed, it says nothing.
typedef struct sio_dae_settings {
    double unit;         // metres
    sio_bytes up_axis;   // "X_UP", "Y_UP" or "Z_UP"
    sio_bytes lod_type;  // "SingleSize" or "TrailingNumber"
    int32_t single_size; // for a file without LODs
    bool ignores_node_scale;
    // Patterns with * and ?, parted by spaces. What is wanted is kept even if it is unwanted too.
    sio_bytes unwanted_nodes, wanted_nodes, unwanted_meshes, wanted_meshes;
} sio_dae_settings;

// As sio_load, for a file that is known to be COLLADA.
sio_scene *sio_load_dae(sio_context *ctx, const sio_file *file, const sio_dae_settings *settings);

#endif
