// The header, and the order of the blocks.
#include "awd/write/writer.h"

#include "awd/awd.h"
#include "core/query.h"

enum { HEADER_SIZE = 12 };
enum { ZLIB = 1, LZMA = 2 };

static void write_metadata(awd_writer *to) {
    enum { ENCODER_NAME = 2 };
    awd_begin_block(to, AWD_METADATA);
    size_t list = sio_begin_length(to->out);
    awd_put_text(to, ENCODER_NAME, "shapeio");
    sio_end_length(to->out, list);
    awd_end_block(to);
}

static void write_blocks(sio_output *out, const sio_scene *scene) {
    sio_context *ctx = out->ctx;
    awd_writer to = {
        .ctx = ctx,
        .out = out,
        .scene = scene,
        .image_ids = SIO_NEW_ARRAY(ctx, uint32_t, scene->images.count),
        .material_ids = SIO_NEW_ARRAY(ctx, uint32_t, scene->materials.count),
        .mesh_ids = SIO_NEW_ARRAY(ctx, uint32_t, scene->meshes.count),
        .node_ids = SIO_NEW_ARRAY(ctx, uint32_t, scene->nodes.count),
        .pieces = awd_cut_meshes(scene),
    };
    write_metadata(&to);
    awd_write_namespaces(&to);
    awd_write_images(&to);
    awd_write_skyboxes(&to);
    awd_write_geometries(&to);
    awd_write_nodes(&to);
    awd_write_animation(&to);
}

void sio_write_awd(sio_output *out, const sio_scene *scene, const sio_value *options) {
    sio_bytes method = sio_get_text(options, "compression");
    bool is_zlib = sio_equal(method, sio_text("zlib"));
    bool is_lzma = sio_equal(method, sio_text("lzma"));
    sio_write_text(out, "AWD\2\1");
    sio_write_u16(out, 0);
    sio_write_u8(out, is_zlib ? ZLIB : is_lzma ? LZMA : 0);
    size_t body = sio_begin_length(out);
    write_blocks(out, scene);
    if (is_zlib || is_lzma) {
        const sio_bytes plain = {out->data + HEADER_SIZE, out->size - HEADER_SIZE};
        sio_output packed = {.ctx = out->ctx, .losses = {out->losses.at, out->losses.count}};
        sio_write(&packed, out->data, HEADER_SIZE);
        (is_zlib ? awd_write_zlib : awd_write_lzma)(&packed, plain);
        *out = packed;
    }
    sio_end_length(out, body);
}
