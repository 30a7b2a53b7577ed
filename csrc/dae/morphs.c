// A morph's targets are geometries of their own, whose positions have the same indices.
#include "dae/document.h"

// For each position of `target`, where its three numbers are; null if no triangle uses it.
static const float **index_positions(dae_scratch *scratch, const dae_geometry *target) {
    const float **rows = dae_borrow(scratch, target->position_count, sizeof *rows);
    for (size_t i = 0; i < target->buffers.count; i++) {
        const dae_vertices *buffer = target->buffers.at[i];
        for (size_t k = 0; k < buffer->count; k++)
            rows[buffer->origins[k]] = &buffer->positions[3 * k];
    }
    return rows;
}

static void add_positions(sio_context *ctx, const dae_vertices *base, const float **rows,
                          size_t row_count, bool is_relative, sio_morph_target *target) {
    float *out = sio_new_array(ctx, &target->positions, SIO_F32, 3, base->count);
    memcpy(out, base->positions, 3 * base->count * sizeof *out);
    for (size_t i = 0; i < base->count; i++, out += 3) {
        const float *row = base->origins[i] < row_count ? rows[base->origins[i]] : NULL;
        for (size_t k = 0; row && k < 3; k++) out[k] = row[k] + (is_relative ? out[k] : 0);
    }
}

// Normals have indices of their own, so they are matched corner by corner.
static void add_normals(sio_context *ctx, const dae_part *base, const dae_part *morphed,
                        sio_morph_target *target) {
    const sio_array *own = &base->vertices->streams[DAE_NORMALS];
    const sio_array *normals = &morphed->vertices->streams[DAE_NORMALS];
    if (!own->count || !normals->count || base->triangles.count != morphed->triangles.count) return;
    if (!target->normals.count) {
        memcpy(sio_new_array(ctx, &target->normals, SIO_F32, 3, own->count), own->data,
               own->count * own->stride);
    }
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, base->triangles.count, "the corners of morphs");
    for (size_t corner = 0; corner < 3 * base->triangles.count; corner++) {
        uint32_t to = sio_load_u32(base->triangles.data + corner * sizeof to);
        uint32_t from = sio_load_u32(morphed->triangles.data + corner * sizeof from);
        memcpy((void *)sio_row(&target->normals, to), sio_row(normals, from), own->stride);
    }
}

static void add_target(dae_document *doc, const dae_geometry *base, const dae_geometry *morphed,
                       bool is_relative, sio_vertices **buffers) {
    dae_scratch scratch = {.ctx = doc->ctx};
    dae_spend(doc->tree, morphed->position_count + base->parts.count);
    for (size_t i = 0; i < morphed->buffers.count; i++)
        dae_spend(doc->tree, morphed->buffers.at[i]->count);
    const float **rows = index_positions(&scratch, morphed);
    for (size_t i = 0; i < base->buffers.count; i++) {
        add_positions(doc->ctx, base->buffers.at[i], rows, morphed->position_count, is_relative,
                      sio_add_morph_target(doc->scene, buffers[i]));
    }
    dae_give_back(&scratch);
    for (size_t i = 0; !is_relative && i < SIO_MIN(base->parts.count, morphed->parts.count); i++) {
        const dae_part *part = base->parts.at[i];
        const sio_vertices *buffer = buffers[part->vertices->index];
        add_normals(doc->ctx, part, morphed->parts.at[i],
                    buffer->targets.at[buffer->targets.count - 1]);
    }
}

// Channels name the <source> of the weights, or its array.
static dae_property *weights_of(dae_tree *tree, dae_element *source) {
    if (source && source->built) return source->built;
    dae_source stored = dae_read_source(tree, source, 1);
    dae_property *weights = dae_new_property(tree, DAE_NUMBERS, stored.count);
    for (size_t i = 0; i < stored.count; i++) weights->rest[i] = *dae_row(&stored, i);
    if (source) source->built = weights;
    return weights;
}

static bool is_geometry(void *tree, sio_bytes id) { return dae_find(tree, id, "geometry"); }

void dae_add_morphs(dae_document *doc, dae_shown shown, sio_mesh *mesh, sio_vertices **buffers) {
    dae_tree *tree = doc->tree;
    const dae_element *targets = dae_child(tree, shown.morph, "targets");
    dae_morphing *morphing = dae_borrow(&tree->scratch, 1, sizeof *morphing);
    *morphing =
        (dae_morphing){mesh, weights_of(tree, dae_input_source(tree, targets, "MORPH_WEIGHT"))};
    SIO_APPEND(doc->ctx, doc->morphings, morphing);

    bool is_relative = sio_equal_folded(dae_get(shown.morph, "method"), "RELATIVE");
    dae_name_list ids = dae_read_names(tree, dae_input_source(tree, targets, "MORPH_TARGET"),
                                       morphing->weights->size);
    while (ids.words.size) {
        sio_bytes id = dae_take_name(&ids, is_geometry, tree);
        const dae_element *target = dae_find(tree, id, "geometry");
        size_t index = mesh->morphs.count;
        sio_morph *morph = sio_add_morph(doc->scene, mesh,
                                         target ? dae_name(tree, target) : sio_copy(doc->ctx, id));
        if (index < morphing->weights->size) morph->weight = morphing->weights->rest[index];
        if (!target) {
            dae_warn(tree, targets->line, "the morph target '%.*s' is not in this file",
                     SIO_QUOTE(id));
        }
        const dae_geometry *morphed =
            target ? dae_use_geometry(doc, target->built) : &(dae_geometry){0};
        add_target(doc, shown.geometry, morphed, is_relative, buffers);
    }
}
