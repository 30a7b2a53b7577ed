// When to take samples, so that straight lines between them follow a set of curves.
#ifndef SIO_DAE_SAMPLING_H
#define SIO_DAE_SAMPLING_H

#include "core/array.h"
#include "dae/curves.h"

typedef struct dae_samples {
    const double *times; // in the file's time; scratch
    sio_array keys;      // the same from the start of the clip, for the scene
    const char *interpolation;
} dae_samples;

// Every key between `start` and `end`, and more along splines and turns. `curves` is not empty.
dae_samples dae_plan_samples(dae_tree *tree, dae_scratch *scratch, dae_curves curves, double start,
                             double end);

#endif
