#include "cdae/dts.h"

typedef struct dts_counts {
    uint32_t nodes, objects, decals, subshapes, ifl_materials;
    uint32_t rotations, translations, uniform_scales, aligned_scales, arbitrary_scales;
    uint32_t ground_frames, object_states, decal_states, triggers, details, meshes, skins, names;
} dts_counts;

static const cdae_row decal_row = {"decals", SIO_RECORD, 20,
                                   "name:i4 mesh_count:i4 first_mesh:i4 object:i4 next_sibling:i4"};
static const cdae_row ifl_material_row = {
    "ifl_materials", SIO_RECORD, 20,
    "name:i4 material:i4 first_frame:i4 first_frame_off_time:i4 frame_count:i4"};
static const cdae_row narrow_detail_row = {
    "details", SIO_RECORD, 28,
    "name:i4 subshape:i4 object_detail:i4 size:f4 average_error:f4 max_error:f4 polygon_count:i4"};

void dts_read_guard(dts_streams *in, const char *after) {
    sio_reader start = in->words;
    uint32_t expected = in->guard_count++;
    if (sio_read_u32(&in->words, "a guard") != expected ||
        sio_read_u16(&in->halves, "a guard") != (uint16_t)expected ||
        sio_read_u8(&in->bytes, "a guard") != (uint8_t)expected) {
        sio_corrupt(&start, "the file is damaged: the guard value after %s is wrong", after);
    }
}

static void read_vector(dts_streams *in, cdae_vector which, uint32_t count) {
    const cdae_row *row = &cdae_vector_rows[which];
    sio_reader *stream = row->type == SIO_I16 ? &in->halves : &in->words;
    in->shape->vectors[which] = cdae_read_rows(stream, row, count);
}

// For the features that the engine dropped, which most files therefore lack.
static sio_array read_legacy(dts_streams *in, const cdae_row *row, uint32_t count, bool is_kept) {
    sio_array rows = cdae_read_rows(&in->words, row, count);
    if (count && is_kept) sio_put_array(in->words.ctx, in->shape->extras, row->name, rows);
    return rows;
}

static dts_counts read_counts(dts_streams *in) {
    static const char field[] = "the counts";
    sio_reader *words = &in->words;
    unsigned version = in->shape->version;
    dts_counts counts = {0};
    counts.nodes = sio_read_u32(words, field);
    counts.objects = sio_read_u32(words, field);
    counts.decals = sio_read_u32(words, field);
    counts.subshapes = sio_read_u32(words, field);
    counts.ifl_materials = sio_read_u32(words, field);
    counts.rotations = sio_read_u32(words, field);
    if (version >= DTS_FIRST_SCALED_VERSION) {
        counts.translations = sio_read_u32(words, field);
        counts.uniform_scales = sio_read_u32(words, field);
        counts.aligned_scales = sio_read_u32(words, field);
        counts.arbitrary_scales = sio_read_u32(words, field);
    } else { // one count for both, which includes the default transforms
        counts.translations = counts.rotations -= counts.nodes;
    }
    if (version >= DTS_FIRST_GROUNDED_VERSION) counts.ground_frames = sio_read_u32(words, field);
    counts.object_states = sio_read_u32(words, field);
    counts.decal_states = sio_read_u32(words, field);
    counts.triggers = sio_read_u32(words, field);
    counts.details = sio_read_u32(words, field);
    counts.meshes = sio_read_u32(words, field);
    if (version < DTS_FIRST_SKIN_MESH_VERSION) counts.skins = sio_read_u32(words, field);
    counts.names = sio_read_u32(words, field);
    in->shape->smallest_visible_size = sio_read_i32(words, field);
    in->shape->smallest_visible_detail = sio_read_i32(words, field);
    dts_read_guard(in, field);
    return counts;
}

static void read_bounds(dts_streams *in) {
    cdae_shape *shape = in->shape;
    shape->radius = sio_read_f32(&in->words, "radius");
    shape->tube_radius = sio_read_f32(&in->words, "tubeRadius");
    for (int i = 0; i < 3; i++) shape->center[i] = sio_read_f32(&in->words, "center");
    for (int i = 0; i < 6; i++) shape->bounds[i] = sio_read_f32(&in->words, "bounds");
    dts_read_guard(in, "the bounds");
}

static void read_hierarchy(dts_streams *in, const dts_counts *counts) {
    bool has_decals = counts->decals > 0;
    read_vector(in, CDAE_NODES, counts->nodes);
    dts_read_guard(in, "the nodes");
    read_vector(in, CDAE_OBJECTS, counts->objects);
    dts_read_guard(in, "the objects");
    read_legacy(in, &decal_row, counts->decals, true);
    dts_read_guard(in, "the decals");
    in->shape->ifl_materials = read_legacy(in, &ifl_material_row, counts->ifl_materials, true);
    dts_read_guard(in, "the IFL materials");

    read_vector(in, CDAE_FIRST_NODES, counts->subshapes);
    read_vector(in, CDAE_FIRST_OBJECTS, counts->subshapes);
    read_legacy(in, &(cdae_row){"subshape_first_decal", SIO_I32, 1, NULL}, counts->subshapes,
                has_decals);
    dts_read_guard(in, "the subshapes' starts");
    read_vector(in, CDAE_NODE_COUNTS, counts->subshapes);
    read_vector(in, CDAE_OBJECT_COUNTS, counts->subshapes);
    read_legacy(in, &(cdae_row){"subshape_decal_count", SIO_I32, 1, NULL}, counts->subshapes,
                has_decals);
    dts_read_guard(in, "the subshapes' sizes");
}

static void read_keys(dts_streams *in, const dts_counts *counts) {
    unsigned version = in->shape->version;
    sio_array *vectors = in->shape->vectors;
    read_vector(in, CDAE_DEFAULT_ROTATIONS, counts->nodes);
    read_vector(in, CDAE_DEFAULT_TRANSLATIONS, counts->nodes);
    read_vector(in, CDAE_KEY_TRANSLATIONS, counts->translations);
    read_vector(in, CDAE_KEY_ROTATIONS, counts->rotations);
    dts_read_guard(in, "the nodes' keys");
    read_vector(in, CDAE_UNIFORM_SCALES, counts->uniform_scales);
    read_vector(in, CDAE_ALIGNED_SCALES, counts->aligned_scales);
    read_vector(in, CDAE_SCALE_FACTORS, counts->arbitrary_scales);
    read_vector(in, CDAE_SCALE_ROTATIONS, counts->arbitrary_scales);
    if (version >= DTS_FIRST_SCALED_VERSION) dts_read_guard(in, "the scales");
    read_vector(in, CDAE_GROUND_TRANSLATIONS, counts->ground_frames);
    read_vector(in, CDAE_GROUND_ROTATIONS, counts->ground_frames);
    if (version >= DTS_FIRST_GROUNDED_VERSION) dts_read_guard(in, "the ground frames");
    if (version < DTS_FIRST_SCALED_VERSION) { // they lie among the nodes' keys
        vectors[CDAE_GROUND_TRANSLATIONS] = vectors[CDAE_KEY_TRANSLATIONS];
        vectors[CDAE_GROUND_ROTATIONS] = vectors[CDAE_KEY_ROTATIONS];
    }
    read_vector(in, CDAE_OBJECT_STATES, counts->object_states);
    dts_read_guard(in, "the object states");
    read_legacy(in, &(cdae_row){"decal_states", SIO_I32, 1, NULL}, counts->decal_states, true);
    dts_read_guard(in, "the decal states");
    read_vector(in, CDAE_TRIGGERS, counts->triggers);
    dts_read_guard(in, "the triggers");
}

static void read_details(dts_streams *in, uint32_t count) {
    bool is_wide = in->shape->version >= DTS_FIRST_WIDE_VERSION;
    const cdae_row *row = is_wide ? &cdae_vector_rows[CDAE_DETAILS] : &narrow_detail_row;
    in->shape->vectors[CDAE_DETAILS] = cdae_read_rows(&in->words, row, count);
    dts_read_guard(in, "the details");
}

static void read_vertex_buffer(dts_streams *in) {
    static const char field[] = "the vertex format";
    in->second_uv_offset = sio_read_i16(&in->halves, field);
    in->bone_offset = sio_read_i16(&in->halves, field);
    in->color_offset = sio_read_i16(&in->halves, field);
    in->bone_group_count = sio_read_i16(&in->halves, field);
    sio_read_i16(&in->halves, field); // the stride, which each mesh repeats
    uint32_t size = sio_read_u32(&in->words, "the vertex buffer's size");
    in->vertex_buffer = sio_read_section(&in->bytes, size, "the vertex buffer");
}

static void read_names(dts_streams *in, uint32_t count) {
    cdae_shape *shape = in->shape;
    sio_expect_items(&in->bytes, count, 1, "the list of names");
    sio_spend(in->bytes.ctx, SIO_LIMIT_ELEMENTS, count, "the number of names");
    shape->names = SIO_NEW_ARRAY(in->bytes.ctx, sio_bytes, count);
    shape->name_count = count;
    for (size_t i = 0; i < count; i++) shape->names[i] = sio_read_terminated(&in->bytes, "a name");
    dts_read_guard(in, "the names");
}

static void read_streams(sio_reader *file, cdae_shape *shape) {
    uint64_t end = sio_read_u32(file, "the size of the streams");
    uint64_t halves_start = sio_read_u32(file, "the start of the 16-bit stream");
    uint64_t bytes_start = sio_read_u32(file, "the start of the 8-bit stream");
    if (halves_start > bytes_start || bytes_start > end) {
        sio_corrupt(file, "the file is damaged: its three streams are out of order");
    }
    dts_streams in = {.shape = shape};
    in.words = sio_read_section(file, 4 * halves_start, "the 32-bit stream");
    in.halves = sio_read_section(file, 4 * (bytes_start - halves_start), "the 16-bit stream");
    in.bytes = sio_read_section(file, 4 * (end - bytes_start), "the 8-bit stream");

    dts_counts counts = read_counts(&in);
    read_bounds(&in);
    read_hierarchy(&in, &counts);
    read_keys(&in, &counts);
    read_details(&in, counts.details);
    if (shape->version >= DTS_FIRST_INTERLEAVED_VERSION) read_vertex_buffer(&in);
    for (uint32_t i = 0; i < counts.meshes; i++) dts_read_mesh(&in);
    dts_read_guard(&in, "the meshes");
    read_names(&in, counts.names);
    if (counts.skins) {
        sio_warn(file->ctx, "left out %lu skinned meshes: before version %d they are not read",
                 (unsigned long)counts.skins, DTS_FIRST_SKIN_MESH_VERSION);
    }
}

void cdae_read_dts(sio_reader *in, cdae_shape *shape) {
    read_streams(in, shape);
    // These exporters counted ground frames, but left them out.
    bool lost_ground =
        shape->version >= DTS_FIRST_SCALED_VERSION && shape->version < DTS_FIRST_GROUNDED_VERSION;
    for (uint32_t count = sio_read_u32(in, "the number of sequences"); count > 0; count--) {
        cdae_sequence *sequence = dts_read_sequence(in, shape, sio_read_i32(in, "a sequence"));
        if (lost_ground) sequence->head.ground_frame_count = 0;
    }
    dts_read_materials(in, shape);
    cdae_warn_of_trailing_bytes(in);
}
