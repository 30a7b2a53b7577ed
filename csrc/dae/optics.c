// Lights and cameras. Both face their node's -z.
#include <math.h>

#include "dae/document.h"

static double setting(dae_tree *tree, const dae_element *owner, const char *tag, double fallback) {
    return dae_number(tree, dae_child(tree, owner, tag), fallback);
}

// Blender multiplies the colour by the power in watts, and its default lamp of 1000 lights a scene.
static void read_light_color(dae_document *doc, const dae_element *kind, sio_light *light) {
    enum { WATTS = 1000, LEAST_WATTS = 10 };
    dae_numbers(doc->tree, dae_child(doc->tree, kind, "color"), light->color, 3);
    double peak = SIO_MAX(SIO_MAX(light->color[0], light->color[1]), SIO_MAX(light->color[2], 1));
    for (int i = 0; i < 3; i++)
        light->color[i] = dae_linear(doc, SIO_MAX(light->color[i], 0) / peak);
    bool is_in_watts = doc->is_linear && peak >= LEAST_WATTS && !dae_is(kind, "directional");
    light->intensity = is_in_watts ? peak / WATTS : peak;
}

static void *build_light(dae_document *doc, const dae_element *element) {
    static const char *const kinds[] = {"point", "spot", "directional", "ambient"};
    dae_tree *tree = doc->tree;
    sio_light *light = sio_add_light(doc->scene, dae_name(tree, element));
    const dae_element *common = dae_child(tree, element, "technique_common"), *kind = NULL;
    for (size_t i = 0; !kind && i < SIO_COUNT_OF(kinds); i++) {
        if ((kind = dae_child(tree, common, kinds[i]))) light->kind = kinds[i];
    }
    read_light_color(doc, kind, light);
    light->intensity *= dae_number(tree, dae_extra(tree, element, "intensity"), 1);
    if (dae_is(kind, "spot"))
        light->cone[0] = light->cone[1] = dae_radians(setting(tree, kind, "falloff_angle", 180));
    return light;
}

// A file gives two of the width, the height and their ratio, or just one extent. Returns the
// height.
static double view_height(double width, double height, double *aspect) {
    if (width > 0 && height > 0) *aspect = width / height;
    if (height > 0) return height;
    return *aspect > 0 ? width / *aspect : width;
}

static void *build_camera(dae_document *doc, const dae_element *element) {
    dae_tree *tree = doc->tree;
    sio_camera *camera = sio_add_camera(doc->scene, dae_name(tree, element));
    const dae_element *common =
        dae_child(tree, dae_child(tree, element, "optics"), "technique_common");
    const dae_element *flat = dae_child(tree, common, "orthographic");
    const dae_element *lens = flat ? flat : dae_child(tree, common, "perspective");
    camera->aspect = setting(tree, lens, "aspect_ratio", 0);
    camera->near_plane = setting(tree, lens, "znear", camera->near_plane) * doc->unit;
    camera->far_plane = setting(tree, lens, "zfar", camera->far_plane) * doc->unit;
    if (flat) {
        camera->kind = "orthographic";
        camera->height = 2 * doc->unit *
                         view_height(setting(tree, lens, "xmag", 0), setting(tree, lens, "ymag", 0),
                                     &camera->aspect);
        return camera;
    }
    double slope =
        view_height(tan(dae_radians(setting(tree, lens, "xfov", 0)) / 2),
                    tan(dae_radians(setting(tree, lens, "yfov", 0)) / 2), &camera->aspect);
    if (slope > 0) camera->fov = 2 * atan(slope);
    return camera;
}

typedef void *builder(dae_document *doc, const dae_element *element);

static void *instantiate(dae_document *doc, const dae_element *instance, const char *tag,
                         builder *build) {
    dae_element *element = dae_follow(doc->tree, instance, "url", tag);
    if (element && !element->built) element->built = build(doc, element);
    return element ? element->built : NULL;
}

// A node of the model has room for one of each, so any more get a child.
static sio_node *holder_for(dae_document *doc, sio_node *node, bool is_taken,
                            const sio_header *item) {
    return is_taken
               ? sio_add_node(doc->scene, sio_unique_name(doc->ctx, &doc->names, item->name), node)
               : node;
}

void dae_build_optics(dae_document *doc) {
    for (size_t i = 0; i < doc->nodes.count; i++) {
        sio_node *node = doc->nodes.at[i]->node;
        DAE_EACH(doc->tree, instance, doc->nodes.at[i]->element, "instance_light") {
            sio_light *light = instantiate(doc, instance, "light", build_light);
            if (light) holder_for(doc, node, node->light, &light->header)->light = light;
        }
        DAE_EACH(doc->tree, instance, doc->nodes.at[i]->element, "instance_camera") {
            sio_camera *camera = instantiate(doc, instance, "camera", build_camera);
            if (camera) holder_for(doc, node, node->camera, &camera->header)->camera = camera;
        }
    }
}
