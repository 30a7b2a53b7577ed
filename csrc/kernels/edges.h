// The edges that triangles share.
#ifndef SIO_EDGES_H
#define SIO_EDGES_H

#include <stddef.h>
#include <stdint.h>

// Side i runs from `corners[i]` to the next corner of its triangle. Fills `edges` with each
// distinct pair of vertices, the lower first, and `sides` with the edge of each side; returns how
// many edges there are. Both need room for `corner_count` entries, and `scratch` for 2 *
// `vertex_count`. The corners must be below `vertex_count`, and `corner_count` below 2^31. The time
// is linear.
size_t sio_find_edges(const int32_t *corners, size_t corner_count, size_t vertex_count,
                      int32_t *scratch, int32_t (*edges)[2], int32_t *sides);

#endif
