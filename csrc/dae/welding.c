#include "dae/welding.h"

// More vertices than this at one position are not searched, so that no file makes welding slow.
enum { LONGEST_SEARCH = 32 };

typedef struct corner {
    const uint32_t *tuple;
    uint32_t older; // the vertex before it at the same position, plus one
} corner;

static size_t position_count(const dae_layout *layout) {
    return layout->inputs[DAE_POSITIONS].source.count;
}

dae_welder *dae_new_welder(dae_tree *tree, dae_scratch *scratch, const dae_layout *layout) {
    dae_welder *welder = dae_borrow(scratch, 1, sizeof *welder);
    *welder = (dae_welder){tree, *layout, SIO_NEW(tree->ctx, dae_vertices), NULL, NULL, NULL};
    // With one index for all attributes, the file's own vertices serve, in its own order.
    if (layout->tuple_size > 1) {
        welder->newest = dae_borrow(scratch, position_count(layout), sizeof(uint32_t));
        welder->corners = dae_new_buffer(scratch);
    }
    return welder;
}

static bool is_same_corner(const dae_layout *layout, const uint32_t *a, const uint32_t *b) {
    for (size_t i = DAE_NORMALS; i < layout->stream_count; i++) {
        const dae_source *source = &layout->inputs[i].source;
        uint32_t row_a = a[layout->inputs[i].offset], row_b = b[layout->inputs[i].offset];
        if (row_a == row_b || !source->count) continue;
        if (row_a >= source->count || row_b >= source->count) return false;
        const float *first = dae_row(source, row_a), *second = dae_row(source, row_b);
        for (size_t k = 0; k < source->width; k++) {
            if (first[source->columns[k]] != second[source->columns[k]]) return false;
        }
    }
    return true;
}

static uint32_t vertex_of(dae_welder *welder, const uint32_t *tuple, uint32_t position) {
    dae_buffer *buffer = welder->corners;
    const corner *corners = (const void *)buffer->data;
    uint32_t candidate = welder->newest[position];
    for (int step = 0; candidate && step < LONGEST_SEARCH; step++) {
        const corner *known = &corners[candidate - 1];
        if (is_same_corner(&welder->layout, known->tuple, tuple)) return candidate - 1;
        candidate = known->older;
    }
    corner *added = dae_reserve(welder->tree->ctx, buffer, sizeof *added);
    *added = (corner){tuple, welder->newest[position]};
    buffer->size += sizeof *added;
    welder->newest[position] = (uint32_t)(buffer->size / sizeof *added);
    return welder->newest[position] - 1;
}

void dae_weld(dae_welder *welder, const dae_element *indices, uint32_t *out) {
    const dae_layout *layout = &welder->layout;
    dae_indices all = dae_indices_of(indices);
    size_t count = all.count / layout->tuple_size;
    for (size_t i = 0; i < count; i++) {
        const uint32_t *tuple = all.at + i * layout->tuple_size;
        uint32_t position = tuple[layout->inputs[DAE_POSITIONS].offset];
        if (position >= position_count(layout)) {
            dae_fail(welder->tree, indices->line,
                     "<p> uses position %ld, but the <source> of line %lu has %zu",
                     (long)(int32_t)position,
                     (unsigned long)layout->inputs[DAE_POSITIONS].element->line,
                     position_count(layout));
        }
        out[i] = welder->newest ? vertex_of(welder, tuple, position) : position;
    }
}

static inline size_t row_of(const dae_welder *welder, size_t vertex, uint32_t offset) {
    if (!welder->corners) return vertex;
    return ((const corner *)(const void *)welder->corners->data)[vertex].tuple[offset];
}

static float *gather_stream(dae_welder *welder, size_t stream) {
    const dae_stream_input *input = &welder->layout.inputs[stream];
    const dae_source *source = &input->source;
    dae_vertices *vertices = welder->vertices;
    uint32_t width = stream >= DAE_UVS ? 2 : 3;
    if (stream == DAE_COLORS && source->width == 4) width = 4;
    float *out = sio_new_array(welder->tree->ctx, &vertices->streams[stream], SIO_F32, width,
                               vertices->count);
    vertices->set_numbers[stream] = input->set;

    size_t missing = 0, present = SIO_MIN(width, source->width);
    for (size_t vertex = 0; vertex < vertices->count; vertex++) {
        size_t row = row_of(welder, vertex, input->offset);
        if (row >= source->count) {
            missing++;
            continue;
        }
        const float *values = dae_row(source, row);
        for (size_t k = 0; k < present; k++) out[vertex * width + k] = values[source->columns[k]];
    }
    if (missing) {
        dae_warn(welder->tree, input->element->line,
                 "%zu vertices use rows beyond the %zu of <source> '%.*s'; using zeros", missing,
                 source->count, SIO_QUOTE(dae_get(input->element, "id")));
    }
    return out;
}

void dae_gather(dae_welder *welder) {
    const dae_layout *layout = &welder->layout;
    dae_vertices *vertices = welder->vertices;
    vertices->count =
        welder->corners ? welder->corners->size / sizeof(corner) : position_count(layout);
    vertices->positions = gather_stream(welder, DAE_POSITIONS);
    for (size_t stream = DAE_NORMALS; stream < layout->stream_count; stream++) {
        if (layout->inputs[stream].element) gather_stream(welder, stream);
    }
    uint32_t *origins = dae_borrow(&welder->tree->scratch, vertices->count, sizeof *origins);
    for (size_t i = 0; i < vertices->count; i++) {
        origins[i] = (uint32_t)row_of(welder, i, layout->inputs[DAE_POSITIONS].offset);
    }
    vertices->origins = origins;
}
