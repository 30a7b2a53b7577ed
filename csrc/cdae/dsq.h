// Torque's DSQ files: sequences without a shape, for nodes that they know only by name.
#ifndef SIO_CDAE_DSQ_H
#define SIO_CDAE_DSQ_H

#include "cdae/shape.h"

// For a file that starts with the version of a DTS shape, as both kinds do.
bool dsq_recognizes(sio_bytes file);

// Reads what follows the version word, and returns how many of the first names are of nodes.
size_t dsq_read(sio_reader *in, cdae_shape *shape);

#endif
