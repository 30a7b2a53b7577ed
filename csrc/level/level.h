// The bulk of a BeamNG or Torque level. shapeio/games/beamng/levels puts it together into a scene.
//
// Each function adds fields to the map `result`, and they may borrow from `file`.
#ifndef SIO_LEVEL_H
#define SIO_LEVEL_H

#include "core/value.h"

enum { SIO_TERRAIN_HOLE = 255 };

// A .ter file: "version", square arrays of "heights" and "layers", and the layers' "names".
void sio_parse_terrain(sio_context *ctx, sio_bytes file, sio_value *result);

// A binary .forest file: the names of its "types", and "items" whose types are all in range.
void sio_parse_forest(sio_context *ctx, sio_bytes file, sio_value *result);

// A .forest4.json file in UTF-8: the names of its "types", and for each item its "type" and a row
// of 16 in "matrices". A bad line is a warning that starts with "line N".
void sio_parse_forest_lines(sio_context *ctx, sio_bytes file, sio_value *result);

// A list of objects in UTF-8: the number of each of its "lines" that is not blank, and in "objects"
// its map, or its text if that is not plain JSON. Regular "nodes" are an array.
void sio_parse_object_lines(sio_context *ctx, sio_bytes file, sio_value *result);

#endif
