// Runs the steps of a parse in order.
#include "bdae/bdae.h"

#include "bdae/container.h"
#include "bdae/document.h"

// Effects hold shader techniques, and nobody has decoded those or the cameras.
static void note_undecoded(bdae_document *doc) {
    const bdae_layout *layout = doc->layout;
    sio_value *extras = &doc->scene->extras;
    sio_put_int(doc->ctx, extras, "pointer_bits", 8 * layout->pointer_size);
    sio_put_int(doc->ctx, extras, "effect_count", bdae_u32(doc->root, layout->root.effects));
    if (layout->root.cameras != BDAE_ABSENT && bdae_u32(doc->root, layout->root.cameras)) {
        sio_warn(doc->ctx, "skipped the file's cameras, whose layout is not known");
    }
}

static void parse(sio_scene *scene, sio_bytes file) {
    bdae_document *doc = SIO_NEW(scene->ctx, bdae_document);
    doc->ctx = scene->ctx;
    doc->scene = scene;
    doc->root = bdae_open(scene->ctx, file);
    doc->layout = doc->root.image->layout;
    scene->version = sio_text(doc->layout->version);
    scene->axes = (sio_axes){"Y", "right", "ccw", "top-left"};

    note_undecoded(doc);
    bdae_read_materials(doc);
    bdae_read_lights(doc);
    bdae_read_geometries(doc);
    bdae_read_nodes(doc);
    bdae_read_controllers(doc);
    bdae_read_instances(doc);
    bdae_mark_alternatives(doc);
    bdae_read_clips(doc);
}

const sio_file_format sio_bdae_format = {
    .name = "bdae", .recognizes = bdae_recognizes, .parse = parse, .unwrap = bdae_unwrap};
