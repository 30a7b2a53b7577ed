#include "dae/geometry.h"

#include "dae/welding.h"

typedef struct geometry_builder {
    dae_tree *tree;
    dae_scratch *scratch;
    const dae_element *element;
    dae_geometry *geometry;
    dae_welder *welders;
} geometry_builder;

static dae_welder *welder_for(geometry_builder *builder, const dae_layout *layout) {
    dae_welder **link = &builder->welders;
    for (; *link; link = &(*link)->next) {
        dae_spend(builder->tree, DAE_STREAM_COUNT);
        if (dae_same_layout(&(*link)->layout, layout)) return *link;
    }
    dae_geometry *geometry = builder->geometry;
    *link = dae_new_welder(builder->tree, builder->scratch, layout);
    (*link)->vertices->index = geometry->buffers.count;
    SIO_APPEND(builder->tree->ctx, geometry->buffers, (*link)->vertices);
    geometry->position_count =
        SIO_MAX(geometry->position_count, layout->inputs[DAE_POSITIONS].source.count);
    return *link;
}

// The corners of each polygon, fan or strip: listed in a <vcount>, or else one for each <p>.
static dae_indices run_lengths(geometry_builder *builder, const dae_element *indices,
                               size_t tuple_size) {
    const dae_element *lengths = dae_child(builder->tree, indices->parent, "vcount");
    if (lengths || dae_is(indices->parent, "polylist")) return dae_indices_of(lengths);
    dae_indices ends = dae_indices_in(indices->ends);
    uint32_t *counts = dae_borrow(builder->scratch, ends.count, sizeof *counts);
    for (size_t i = 0; i < ends.count; i++) {
        counts[i] = (uint32_t)((ends.at[i] - (i ? ends.at[i - 1] : 0)) / tuple_size);
    }
    return (dae_indices){counts, ends.count};
}

// Polygons become fans, as in the game, even where they are concave.
static void unroll(const uint32_t *corners, size_t count, bool is_strip, dae_buffer *triangles) {
    uint32_t *out = (uint32_t *)(void *)(triangles->data + triangles->size);
    for (size_t i = 0; i + 2 < count; i++) {
        bool is_flipped = is_strip && i % 2;
        *out++ = corners[is_strip ? i : 0];
        *out++ = corners[i + 1 + is_flipped];
        *out++ = corners[i + 2 - is_flipped];
        triangles->size += 3 * sizeof *out;
    }
}

// Adds the triangles of one <p> and its neighbours. Returns the indices that went into them.
static uint64_t add_runs(geometry_builder *builder, dae_welder *welder, const dae_element *indices,
                         dae_buffer *triangles) {
    sio_context *ctx = builder->tree->ctx;
    size_t tuple_size = welder->layout.tuple_size;
    size_t count = dae_indices_of(indices).count / tuple_size, used = 0;
    uint32_t *corners = dae_borrow(builder->scratch, count, sizeof *corners);
    dae_weld(welder, indices, corners);

    bool is_strip = dae_is(indices->parent, "tristrips");
    dae_indices lengths = run_lengths(builder, indices, tuple_size);
    dae_spend(builder->tree, lengths.count / 4);
    for (size_t i = 0; i < lengths.count; i++) {
        size_t length = lengths.at[i];
        if (length > count - used) return UINT64_MAX;
        dae_reserve(ctx, triangles, (uint64_t)length * 3 * sizeof *corners);
        unroll(corners + used, length, is_strip, triangles);
        used += length;
    }
    return (uint64_t)used * tuple_size;
}

static void check_used(dae_tree *tree, const dae_element *indices, uint64_t used) {
    size_t count = dae_indices_of(indices).count;
    if (used == count) return;
    dae_warn(tree, indices->line,
             "<p> has %zu indices, too %s for its polygons; kept the whole ones", count,
             used > count ? "few" : "many");
}

static sio_array read_polygons(geometry_builder *builder, dae_welder *welder,
                               const dae_element *primitive) {
    dae_tree *tree = builder->tree;
    dae_buffer *unrolled = dae_new_buffer(builder->scratch);
    for (const dae_element *indices = primitive;
         (indices = dae_below(tree, primitive, indices, "p"));) {
        if (dae_is(indices->parent, "ph")) {
            dae_warn(tree, indices->line,
                     "filled the holes of a polygon, which the game leaves out");
        }
        check_used(tree, indices, add_runs(builder, welder, indices, unrolled));
    }
    sio_bytes kept = sio_copy(tree->ctx, (sio_bytes){unrolled->data, unrolled->size});
    return sio_view(kept.data, SIO_U32, 3, kept.size / (3 * sizeof(uint32_t)));
}

static sio_array read_triangles(dae_tree *tree, dae_welder *welder, const dae_element *indices) {
    size_t tuple_size = welder->layout.tuple_size;
    size_t corner_count = dae_indices_of(indices).count / tuple_size;
    uint32_t *corners = SIO_NEW_ARRAY(tree->ctx, uint32_t, corner_count);
    dae_weld(welder, indices, corners);
    check_used(tree, indices, corner_count / 3 * 3 * tuple_size);

    size_t count = corner_count / 3;
    double stated = dae_get_number(tree, indices->parent, "count", (double)count);
    if (stated != (double)count) {
        dae_warn(tree, indices->parent->line, "<triangles> holds %zu, but its count is %.0f", count,
                 stated);
    }
    return sio_view(corners, SIO_U32, 3, count);
}

static void add_part(geometry_builder *builder, const dae_element *primitive) {
    dae_tree *tree = builder->tree;
    const dae_element *indices = dae_below(tree, primitive, primitive, "p");
    if (!dae_indices_of(indices).count) return;
    dae_layout layout = dae_read_layout(tree, primitive);
    if (!layout.inputs[DAE_POSITIONS].element) {
        dae_warn(tree, primitive->line, "skipped a <%s> without positions", primitive->tag);
        return;
    }
    dae_welder *welder = welder_for(builder, &layout);
    dae_part *part = SIO_NEW(tree->ctx, dae_part);
    part->vertices = welder->vertices;
    part->symbol = sio_copy(tree->ctx, dae_get(primitive, "material"));
    part->triangles = dae_is(primitive, "triangles") ? read_triangles(tree, welder, indices)
                                                     : read_polygons(builder, welder, primitive);
    if (part->triangles.count) SIO_APPEND(tree->ctx, builder->geometry->parts, part);
    if (layout.unused_input.size) {
        builder->geometry->unused_input = sio_copy(tree->ctx, layout.unused_input);
    }
}

static bool is_any(const dae_element *element, const char *const *tags) {
    while (*tags && !dae_is(element, *tags)) tags++;
    return *tags;
}

static void read_child(geometry_builder *builder, const dae_element *child) {
    static const char *const surfaces[] = {"triangles", "polylist",  "polygons",
                                           "trifans",   "tristrips", NULL};
    static const char *const others[] = {"lines",       "linestrips", "spline",
                                         "convex_mesh", "brep",       NULL};
    if (is_any(child, surfaces)) add_part(builder, child);
    if (is_any(child, others)) {
        const dae_element *element = builder->element;
        dae_warn(builder->tree, child->line,
                 "skipped the <%s> of geometry '%.*s', as the game does", child->tag,
                 SIO_QUOTE(dae_name(builder->tree, element)));
    }
}

dae_geometry *dae_build_geometry(dae_tree *tree, dae_scratch *scratch, const dae_element *element) {
    geometry_builder builder = {tree, scratch, element, SIO_NEW(tree->ctx, dae_geometry), NULL};
    const dae_element *mesh = dae_child(tree, element, "mesh");
    for (const dae_element *child = (mesh ? mesh : element)->first_child; child;
         child = child->next) {
        read_child(&builder, child);
    }
    if (!builder.welders) {
        dae_layout bare = dae_read_layout(tree, dae_child(tree, mesh, "vertices"));
        if (bare.inputs[DAE_POSITIONS].element) welder_for(&builder, &bare);
    }
    for (dae_welder *welder = builder.welders; welder; welder = welder->next) dae_gather(welder);
    builder.geometry->is_double_sided = dae_flag(tree, dae_extra(tree, element, "double_sided"));
    return builder.geometry;
}
