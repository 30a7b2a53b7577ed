// A skin lists the weights of each position; the model has a row of them for each vertex.
#include "dae/document.h"

typedef struct influences {
    dae_indices counts, tuples;
    size_t tuple_size, joint_offset, weight_offset;
    dae_source weights;
    size_t *starts; // in `tuples`, for each position
} influences;

// Fails unless <v> has as many tuples as <vcount> says.
static influences read_influences(dae_tree *tree, dae_scratch *scratch, const dae_element *listed) {
    influences read = {
        .counts = dae_indices_of(dae_child(tree, listed, "vcount")),
        .tuples = dae_indices_of(dae_child(tree, listed, "v")),
        .tuple_size = dae_tuple_size(tree, listed),
        .joint_offset = dae_get_count(tree, dae_input(tree, listed, "JOINT"), "offset", 0),
        .weight_offset = dae_get_count(tree, dae_input(tree, listed, "WEIGHT"), "offset", 0),
        .weights = dae_read_source(tree, dae_input_source(tree, listed, "WEIGHT"), 1),
    };
    read.starts = dae_borrow(scratch, read.counts.count, sizeof *read.starts);
    uint64_t end = 0;
    for (size_t i = 0; i < read.counts.count; i++) {
        read.starts[i] = (size_t)end;
        end += (uint64_t)read.counts.at[i] * read.tuple_size;
        if (end <= read.tuples.count) continue;
        dae_fail(tree, listed->line, "<vertex_weights> has %zu indices, too few for position %zu",
                 read.tuples.count, i);
    }
    return read;
}

static void check_rows(dae_tree *tree, const dae_element *element, const influences *listed) {
    size_t missing = 0;
    for (size_t i = listed->weight_offset; i < listed->tuples.count; i += listed->tuple_size) {
        missing += listed->tuples.at[i] >= listed->weights.count;
    }
    if (!missing) return;
    dae_warn(tree, element->line, "skipped %zu weights beyond the %zu of their <source>", missing,
             listed->weights.count);
}

// Writes those weights of `position` that count, unless `joints` is null, and returns their number.
// Joint -1 stands for the bind shape, which the game ignores.
static uint32_t copy_row(const influences *listed, uint32_t position, uint32_t *joints,
                         float *weights) {
    if (position >= listed->counts.count) return 0;
    uint32_t count = 0;
    for (size_t i = 0; i < listed->counts.at[position]; i++) {
        const uint32_t *tuple =
            listed->tuples.at + listed->starts[position] + i * listed->tuple_size;
        uint32_t joint = tuple[listed->joint_offset], row = tuple[listed->weight_offset];
        if (joint == UINT32_MAX || row >= listed->weights.count) continue;
        float weight = *dae_row(&listed->weights, row);
        if (weight == 0) continue;
        if (joints) joints[count] = joint, weights[count] = weight;
        count++;
    }
    return count;
}

static void tabulate(dae_tree *tree, const influences *listed, const dae_vertices *stored,
                     sio_vertices *vertices) {
    uint32_t width = 1;
    for (size_t i = 0; i < stored->count; i++) {
        uint32_t position = stored->origins[i];
        if (position < listed->counts.count) dae_spend(tree, listed->counts.at[position]);
        uint32_t count = copy_row(listed, position, NULL, NULL);
        width = SIO_MAX(width, count);
    }
    sio_spend(tree->ctx, SIO_LIMIT_EXPANDED_ITEMS, sio_product(stored->count, width),
              "the table of weights");
    uint32_t *joints = sio_new_array(tree->ctx, &vertices->joints, SIO_U32, width, stored->count);
    float *weights = sio_new_array(tree->ctx, &vertices->weights, SIO_F32, width, stored->count);
    for (size_t i = 0; i < stored->count; i++) {
        copy_row(listed, stored->origins[i], joints + i * width, weights + i * width);
    }
}

void dae_add_weights(dae_document *doc, dae_shown shown, sio_vertices **buffers) {
    dae_scratch scratch = {.ctx = doc->ctx};
    const dae_element *element = dae_child(doc->tree, shown.skin, "vertex_weights");
    influences listed = read_influences(doc->tree, &scratch, element);
    check_rows(doc->tree, element, &listed);
    if (listed.counts.count < shown.geometry->position_count) {
        dae_warn(doc->tree, shown.skin->line, "<skin> has weights for %zu of its %zu positions",
                 listed.counts.count, shown.geometry->position_count);
    }
    for (size_t i = 0; i < shown.geometry->buffers.count; i++) {
        tabulate(doc->tree, &listed, shown.geometry->buffers.at[i], buffers[i]);
    }
    dae_give_back(&scratch);
}
