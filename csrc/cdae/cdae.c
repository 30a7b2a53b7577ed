#include "cdae/cdae.h"

#include "cdae/build.h"
#include "cdae/dsq.h"
#include "cdae/dts.h"

enum { FLAG_TRANSLUCENT = 4, FLAG_ADDITIVE = 8, FLAG_SELF_LIT = 32 };

static bool is_dts(unsigned version) {
    return version >= DTS_OLDEST_VERSION && version <= DTS_NEWEST_VERSION;
}
static bool is_packed(unsigned version) { return version == 30 || version == 31; }

static bool looks_like_utf16(sio_bytes file) {
    for (size_t i = 0; i + 1 < SIO_MIN(file.size, 16); i += 2) {
        if (file.data[i] < '\t' || file.data[i + 1]) return false;
    }
    return true;
}

// A terrain starts with a small version too, in one byte. From version 7 its side follows.
static bool looks_like_terrain(sio_bytes file) {
    enum { OLD_VERSION = 3, OLD_SAMPLES = 256 * 256, FIRST_SIZED_VERSION = 7, NEWEST_VERSION = 9 };
    if (file.size < 5) return false;
    if (file.data[0] == OLD_VERSION) return file.size > 3 * (size_t)OLD_SAMPLES;
    uint32_t side = sio_load_u32(file.data + 1);
    bool is_power_of_two = side > 1 && (side & (side - 1)) == 0;
    return file.data[0] >= FIRST_SIZED_VERSION && file.data[0] <= NEWEST_VERSION && is_power_of_two;
}

static bool resembles(sio_bytes file) {
    if (looks_like_terrain(file)) return true;
    if (file.size < 4 || file.data[0] == 0 || file.data[1] != 0) return false;
    return file.data[0] < ' ' || file.size < 16 || !looks_like_utf16(file);
}

static bool recognizes(sio_bytes file) {
    return resembles(file) && (is_dts(file.data[0]) || is_packed(file.data[0]));
}

static void build_materials(const cdae_builder *builder) {
    sio_context *ctx = builder->ctx;
    for (size_t i = 0; i < builder->shape->materials.count; i++) {
        const cdae_material *stored = builder->shape->materials.at[i];
        sio_material *material = sio_add_material(builder->scene, stored->name);
        if (stored->flags & FLAG_TRANSLUCENT) {
            material->alpha_mode = stored->flags & FLAG_ADDITIVE ? "add" : "blend";
        }
        material->unlit = stored->flags & FLAG_SELF_LIT;
        sio_value *extras = &material->header.extras;
        sio_put_int(ctx, extras, "flags", stored->flags);
        sio_put_int(ctx, extras, "reflectance_map", (int32_t)stored->reflectance_map);
        sio_put_int(ctx, extras, "bump_map", (int32_t)stored->bump_map);
        sio_put_int(ctx, extras, "detail_map", (int32_t)stored->detail_map);
        sio_put_float(ctx, extras, "detail_scale", stored->detail_scale);
        sio_put_float(ctx, extras, "reflection_amount", stored->reflection_amount);
    }
}

// The materials that an .ifl list of pictures animates.
static void name_frame_lists(const cdae_builder *builder) {
    enum { IFL_MATERIAL = 1 };
    const sio_array *lists = &builder->shape->ifl_materials;
    for (size_t i = 0; i < lists->count; i++) {
        size_t name = (size_t)cdae_word(lists, i, CDAE_NAME);
        size_t slot = (size_t)cdae_word(lists, i, IFL_MATERIAL);
        if (name >= builder->shape->name_count || slot >= builder->scene->materials.count) continue;
        sio_put_text(builder->ctx, &builder->scene->materials.at[slot]->header.extras, "ifl",
                     builder->shape->names[name]);
    }
}

static void describe_shape(sio_context *ctx, const cdae_shape *shape) {
    sio_value *extras = shape->extras;
    sio_put_float(ctx, extras, "smallest_visible_size", shape->smallest_visible_size);
    sio_put_int(ctx, extras, "smallest_visible_detail", shape->smallest_visible_detail);
    sio_put_float(ctx, extras, "radius", shape->radius);
    sio_put_float(ctx, extras, "tube_radius", shape->tube_radius);
    sio_put_array(ctx, extras, "center", sio_view(shape->center, SIO_F64, 1, 3));
    sio_put_array(ctx, extras, "bounds", sio_view(shape->bounds, SIO_F64, 3, 2));
    for (int i = 0; i < CDAE_VECTOR_COUNT; i++) {
        sio_put_array(ctx, extras, cdae_vector_rows[i].name, shape->vectors[i]);
    }
    sio_value *names = sio_put_list(ctx, extras, "names");
    for (size_t i = 0; i < shape->name_count; i++) sio_put_text(ctx, names, NULL, shape->names[i]);
}

static void build_shape(cdae_builder *builder) {
    describe_shape(builder->ctx, builder->shape);
    build_materials(builder);
    name_frame_lists(builder);
    cdae_build_nodes(builder);
    cdae_build_meshes(builder);
    cdae_build_details(builder);
    cdae_build_sequences(builder);
    cdae_carry_skins(builder);
}

typedef struct parse_job {
    sio_scene *scene;
    sio_bytes file;
} parse_job;

static void parse_shape(sio_context *ctx, void *argument) {
    sio_scene *scene = ((parse_job *)argument)->scene;
    sio_bytes file = ((parse_job *)argument)->file;
    sio_reader in = sio_reader_over(ctx, file, "file");
    cdae_shape *shape = SIO_NEW(ctx, cdae_shape);
    shape->extras = &scene->extras;
    shape->version = sio_read_u16(&in, "the version");
    if (!is_dts(shape->version) && !is_packed(shape->version)) {
        sio_fail(ctx, SIO_UNSUPPORTED,
                 "if this is a CDAE or DTS shape, it is of version %u; shapeio reads versions 19 "
                 "to 28, 30 and 31",
                 shape->version);
    }
    sio_put_int(ctx, shape->extras, "exporter_version",
                sio_read_u16(&in, "the exporter's version"));
    scene->version = sio_format(ctx, "%u", shape->version);
    scene->axes = (sio_axes){"Z", "right", "cw", "top-left"};
    cdae_builder builder = {.ctx = ctx, .scene = scene, .shape = shape};
    if (is_dts(shape->version) && dsq_recognizes(file)) {
        cdae_build_stand_ins(&builder, dsq_read(&in, shape));
        cdae_build_sequences(&builder);
    } else {
        (is_dts(shape->version) ? cdae_read_dts : cdae_read_packed)(&in, shape);
        build_shape(&builder);
    }
}

// Decoding a binary file as UTF-8 turns most high bytes into U+FFFD, which chance does not.
static bool was_converted_as_text(sio_bytes file) {
    enum { SAMPLE_SIZE = 1 << 16, TELLING_COUNT = 8 };
    size_t count = 0;
    for (size_t i = 0; i + 3 <= SIO_MIN(file.size, SAMPLE_SIZE); i++) {
        count += memcmp(file.data + i, "\xEF\xBF\xBD", 3) == 0;
    }
    return count >= TELLING_COUNT;
}

static void parse(sio_scene *scene, sio_bytes file) {
    if (looks_like_terrain(file)) {
        sio_fail(scene->ctx, SIO_UNSUPPORTED,
                 "this is a BeamNG or Torque terrain (.ter), not a shape; open its level instead");
    }
    if (sio_tolerate(scene->ctx, parse_shape, &(parse_job){scene, file})) return;
    if (!was_converted_as_text(file)) sio_fail_again(scene->ctx);
    sio_fail(scene->ctx, SIO_CORRUPT,
             "a text conversion damaged this file, replacing its bytes with U+FFFD; get a fresh "
             "copy, or let the game compile the .dae again");
}

const sio_file_format sio_cdae_format = {
    .name = "cdae", .recognizes = recognizes, .parse = parse, .resembles = resembles};
