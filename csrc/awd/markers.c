// DarkOrbit's ships carry small meshes that only say where engines, guns and lights sit.
#include "awd/nodes.h"

typedef struct marker_name {
    const char *start;
    bool is_telling; // whether no other game would call a mesh so
} marker_name;

static const marker_name marker_names[] = {
    {"laserpoint_", true}, {"laserpint_", true}, {"light_position", true}, {"dockingpoint_", false},
    {"engine_", false},    {"engine0", false},   {"light_", false},
};

static const marker_name *marker_name_of(const sio_node *node) {
    const sio_bytes name = node->header.name;
    for (size_t i = 0; node->mesh && i < SIO_COUNT_OF(marker_names); i++) {
        const sio_bytes start = {name.data, SIO_MIN(name.size, strlen(marker_names[i].start))};
        if (sio_equal_folded(start, marker_names[i].start)) return &marker_names[i];
    }
    return NULL;
}

// Most of the game's files have the ordinary header, so only their names give them away.
static bool is_darkorbit(const awd_file *file) {
    bool is_known = file->tags_vertex_frames;
    for (size_t i = 0; !is_known && i < file->nodes.count; i++) {
        const marker_name *name = marker_name_of(file->nodes.at[i]->node);
        is_known = name && name->is_telling;
    }
    return is_known;
}

void awd_find_markers(awd_file *file) {
    if (!is_darkorbit(file)) return;
    for (size_t i = 0; i < file->nodes.count; i++) {
        sio_node *node = file->nodes.at[i]->node;
        if (marker_name_of(node)) node->role = "marker";
    }
}
