#include "kernels/edges.h"

#include "core/bytes.h"

enum { NONE = -1 };

static int32_t end_of(const int32_t *corners, size_t side) {
    return corners[side % 3 == 2 ? side - 2 : side + 1];
}

size_t sio_find_edges(const int32_t *corners, size_t corner_count, size_t vertex_count,
                      int32_t *scratch, int32_t (*edges)[2], int32_t *sides) {
    int32_t *first_side_from = scratch, *last_edge_to = scratch + vertex_count;
    for (size_t i = 0; i < 2 * vertex_count; i++) scratch[i] = NONE;

    // For now, `sides` links those that have the same lower vertex.
    for (size_t side = 0; side < corner_count; side++) {
        int32_t low = SIO_MIN(corners[side], end_of(corners, side));
        sides[side] = first_side_from[low];
        first_side_from[low] = (int32_t)side;
    }

    int32_t count = 0;
    for (size_t low = 0; low < vertex_count; low++) {
        int32_t first_edge = count;
        for (int32_t side = first_side_from[low], next; side != NONE; side = next) {
            int32_t high = SIO_MAX(corners[side], end_of(corners, (size_t)side));
            if (last_edge_to[high] < first_edge) {
                edges[count][0] = (int32_t)low;
                edges[count][1] = high;
                last_edge_to[high] = count++;
            }
            next = sides[side];
            sides[side] = last_edge_to[high];
        }
    }
    return (size_t)count;
}
