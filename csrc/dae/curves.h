// Numbers that a <channel> can drive, and the curves that drive them.
#ifndef SIO_DAE_CURVES_H
#define SIO_DAE_CURVES_H

#include "dae/sources.h"

typedef enum dae_segment { DAE_LINEAR, DAE_STEP, DAE_BEZIER, DAE_HERMITE } dae_segment;

typedef struct dae_curve {
    struct dae_property *target;
    size_t first, width; // which numbers of the target
    size_t count;        // keys: at least one, and their times never fall
    dae_source times, values, in_tangents, out_tangents;
    double shortest_span; // between two keys
    uint8_t *segments;    // the dae_segment from each key to the next
    bool is_angle;        // in its last column
    bool is_stepped;      // throughout
} dae_curve;

typedef enum dae_property_kind {
    DAE_NUMBERS,
    DAE_MATRIX,
    DAE_TRANSLATE,
    DAE_ROTATE,
    DAE_SCALE,
    DAE_SKEW,
    DAE_LOOKAT,
} dae_property_kind;

typedef SIO_LIST(dae_curve) dae_curves;

// A transform, a node's visibility or the weights of morphs.
typedef struct dae_property {
    dae_property_kind kind;
    size_t size;
    double *rest;
    bool has_no_rest;  // in the file, so that the first key of a curve stands in
    dae_curves curves; // of the clip that is being built
} dae_property;

dae_property *dae_new_property(dae_tree *tree, dae_property_kind kind, size_t size);

// Null, with a warning, if the sampler cannot be played. It drives `width` numbers from `first`.
dae_curve *dae_read_curve(dae_tree *tree, const dae_element *sampler, dae_property *target,
                          size_t first, size_t width);

static inline double dae_key_time(const dae_curve *curve, size_t key) {
    return *dae_row(&curve->times, key);
}

// The last key at or before `time`, or else the first.
size_t dae_key_before(const dae_curve *curve, double time);

// One of the curve's own columns.
double dae_curve_value(const dae_curve *curve, size_t column, double time);

// Writes the property's `size` numbers: as its curves have them, or at rest if `time` is null.
void dae_evaluate(const dae_property *property, const double *time, double *numbers);

#endif
