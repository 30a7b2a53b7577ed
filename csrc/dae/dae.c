#include "dae/dae.h"

#include "dae/document.h"
#include "dae/text.h"
#include "dae/xml.h"

enum { LONGEST_TOOL_NAME = 200 };

static void describe_asset(dae_document *doc, const dae_element *asset) {
    static const char *const credits[] = {"author", "authoring_tool", "comments", "copyright"};
    dae_tree *tree = doc->tree;
    const dae_element *contributor = dae_child(tree, asset, "contributor");
    for (size_t i = 0; i < SIO_COUNT_OF(credits); i++) {
        sio_bytes text = dae_text(dae_child(tree, contributor, credits[i]));
        if (text.size)
            sio_put_text(doc->ctx, &doc->scene->extras, credits[i], sio_copy(doc->ctx, text));
    }
    doc->tool = dae_text(dae_child(tree, contributor, "authoring_tool"));
    doc->tool.size = SIO_MIN(doc->tool.size, LONGEST_TOOL_NAME);
    doc->is_linear = sio_contains_folded(doc->tool, "Blender");
}

static void read_unit(dae_document *doc, const dae_element *asset) {
    const dae_element *unit = dae_child(doc->tree, asset, "unit");
    doc->unit =
        doc->settings->unit > 0 ? doc->settings->unit : dae_get_number(doc->tree, unit, "meter", 1);
    if (doc->unit <= 0) {
        dae_warn(doc->tree, unit->line, "the unit is %g metres; using 1", doc->unit);
        doc->unit = 1;
    }
    sio_put_float(doc->ctx, &doc->scene->extras, "unit", doc->unit);
}

// Where the file names none, the game takes Z, though the specification says Y.
static void read_up_axis(dae_document *doc, const dae_element *asset) {
    sio_bytes up = doc->settings->up_axis;
    if (!up.size) up = dae_text(dae_child(doc->tree, asset, "up_axis"));
    doc->is_x_up = sio_equal_folded(up, "X_UP");
    doc->is_y_up = doc->is_x_up || sio_equal_folded(up, "Y_UP");
    doc->scene->axes = (sio_axes){doc->is_y_up ? "Y" : "Z", "right", "ccw", "bottom-left"};
    const char *stated = doc->is_y_up ? "Y_UP" : "Z_UP";
    sio_put_text(doc->ctx, &doc->scene->extras, "up_axis",
                 sio_text(doc->is_x_up ? "X_UP" : stated));
}

static void report_unread(dae_document *doc) {
    dae_tree *tree = doc->tree;
    DAE_EACH_IN_LIBRARIES(tree, element, "library_geometries", "geometry") {
        const dae_geometry *geometry = element->built;
        if (geometry->is_used || !geometry->parts.count) continue;
        dae_warn(tree, element->line, "skipped geometry '%.*s', which no node shows",
                 SIO_QUOTE(dae_name(tree, element)));
    }
    for (const dae_element *library = tree->root->first_child; library; library = library->next) {
        bool is_unread = dae_is(library, "library_physics_models") ||
                         dae_is(library, "library_kinematics_models");
        if (is_unread && library->first_child) {
            dae_warn(tree, library->line, "skipped <%s>", library->tag);
        }
    }
    dae_sum_up_warnings(tree);
}

static void read_scene(sio_scene *scene, const sio_file *file, const sio_dae_settings *settings) {
    sio_context *ctx = scene->ctx;
    dae_tree tree = {.ctx = ctx, .scratch = {.ctx = ctx}};
    dae_read_tree(&tree, file);
    if (!sio_equal_folded(sio_text(tree.root->tag), "COLLADA")) {
        sio_fail(ctx, SIO_UNSUPPORTED, "this is an XML document of <%.40s>, not a COLLADA model",
                 tree.root->tag);
    }
    scene->version = sio_copy(ctx, dae_get(tree.root, "version"));
    scene->is_self_contained = true;

    dae_document doc = {.ctx = ctx, .scene = scene, .tree = &tree, .settings = settings};
    const dae_element *asset = dae_child(&tree, tree.root, "asset");
    describe_asset(&doc, asset);
    read_unit(&doc, asset);
    read_up_axis(&doc, asset);
    dae_build_nodes(&doc);
    dae_build_objects(&doc);
    dae_build_optics(&doc);
    dae_build_clips(&doc);
    report_unread(&doc);
    dae_give_back(&tree.scratch);
}

static void stream(sio_scene *scene, const sio_file *file) {
    read_scene(scene, file, &(sio_dae_settings){0});
}

sio_scene *sio_load_dae(sio_context *ctx, const sio_file *file, const sio_dae_settings *settings) {
    sio_scene *scene = SIO_NEW(ctx, sio_scene);
    *scene = (sio_scene){.ctx = ctx, .format = sio_dae_format.name};
    read_scene(scene, file, settings);
    sio_validate(scene);
    return scene;
}

const sio_file_format sio_dae_format = {
    .name = "dae", .recognizes = dae_recognizes, .stream = stream};
