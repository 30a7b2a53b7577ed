#include "dae/layout.h"

static const struct {
    const char *semantic;
    dae_stream first, last;
    uint32_t width;
} kinds[] = {
    {"POSITION", DAE_POSITIONS, DAE_POSITIONS, 3},
    {"NORMAL", DAE_NORMALS, DAE_NORMALS, 3},
    {"COLOR", DAE_COLORS, DAE_COLORS, 3},
    {"TEXCOORD", DAE_UVS, DAE_STREAM_COUNT - 1, 2},
};

// Keeps the streams of one kind sorted by set. False if there are too many, and one is left over.
static bool insert(dae_layout *layout, size_t first, size_t last, dae_stream_input input) {
    for (size_t i = first; i <= last && input.element; i++) {
        dae_stream_input held = layout->inputs[i];
        if (held.element && held.set <= input.set) continue;
        layout->inputs[i] = input;
        layout->stream_count = SIO_MAX(layout->stream_count, i + 1);
        input = held;
    }
    return !input.element;
}

static void add_input(dae_tree *tree, dae_layout *layout, const dae_element *element,
                      uint32_t offset) {
    sio_bytes semantic = dae_get(element, "semantic");
    for (size_t i = 0; i < SIO_COUNT_OF(kinds); i++) {
        if (!sio_equal_folded(semantic, kinds[i].semantic)) continue;
        dae_stream_input input = {
            .element = dae_input_target(tree, element, element->parent->parent, "source"),
            .offset = offset,
            .set = dae_get_count(tree, element, "set", 0)};
        input.source = dae_read_columns(tree, input.element, kinds[i].width);
        if (!input.source.count || insert(layout, kinds[i].first, kinds[i].last, input)) return;
    }
    layout->unused_input = semantic;
}

dae_layout dae_read_layout(dae_tree *tree, const dae_element *primitive) {
    dae_layout layout = {.tuple_size = dae_tuple_size(tree, primitive)};
    DAE_EACH(tree, input, primitive, "input") {
        uint32_t offset = dae_get_count(tree, input, "offset", 0);
        if (!sio_equal_folded(dae_get(input, "semantic"), "VERTEX")) {
            add_input(tree, &layout, input, offset);
            continue;
        }
        // A mesh has only one, so its id does not matter.
        const dae_element *vertices = dae_child(tree, primitive->parent, "vertices");
        DAE_EACH(tree, shared, vertices, "input") add_input(tree, &layout, shared, offset);
    }
    return layout;
}

bool dae_same_layout(const dae_layout *a, const dae_layout *b) {
    bool is_same = a->tuple_size == b->tuple_size;
    for (size_t i = 0; i < DAE_STREAM_COUNT; i++) {
        is_same &= a->inputs[i].element == b->inputs[i].element &&
                   a->inputs[i].offset == b->inputs[i].offset;
    }
    return is_same;
}
