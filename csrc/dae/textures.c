// From a <texture> to its image. COLLADA 1.4 goes through a sampler and a surface, 1.5 through a
// sampler, and many exporters straight there.
#include "dae/document.h"
#include "dae/text.h"

static sio_bytes path_of(sio_context *ctx, sio_bytes uri) {
    if (sio_starts_with(uri, "file://")) uri = dae_after(uri, strlen("file://"));
    bool has_drive = uri.size > 2 && uri.data[0] == '/' && uri.data[2] == ':';
    return dae_unquote(ctx, has_drive ? dae_after(uri, 1) : uri);
}

static sio_image *image_of(dae_document *doc, dae_element *element) {
    if (element->built) return element->built;
    dae_tree *tree = doc->tree;
    const dae_element *from = dae_child(tree, element, "init_from");
    const dae_element *reference = dae_child(tree, from, "ref"),
                      *hex = dae_child(tree, from, "hex");
    sio_bytes digits = dae_text(hex ? hex : dae_child(tree, element, "data"));
    sio_bytes uri = dae_text(reference ? reference : from);
    if (!uri.size && !digits.size) return NULL;
    sio_image *image = element->built = sio_add_image(doc->scene, dae_name(tree, element));
    if (uri.size) image->path = path_of(doc->ctx, uri);
    if (digits.size) image->data = dae_unhex(doc->ctx, digits);
    return image;
}

// What the <newparam> with this sid holds.
static const dae_element *parameter(dae_tree *tree, const dae_element *effect, sio_bytes sid,
                                    const char *tag) {
    for (const dae_element *param = effect; (param = dae_below(tree, effect, param, "newparam"));) {
        dae_spend(tree, sid.size / 16);
        if (sio_equal(dae_get(param, "sid"), sid)) return dae_child(tree, param, tag);
    }
    return NULL;
}

sio_image *dae_texture_image(dae_document *doc, const dae_element *effect,
                             const dae_element *texture, bool *repeats) {
    dae_tree *tree = doc->tree;
    sio_bytes name = dae_get(texture, "texture");
    const dae_element *sampler = parameter(tree, effect, name, "sampler2D");
    if (sampler) {
        const dae_element *instance = dae_child(tree, sampler, "instance_image");
        name = instance ? dae_get(instance, "url") : dae_text(dae_child(tree, sampler, "source"));
        const dae_element *surface = parameter(tree, effect, name, "surface");
        if (surface) name = dae_text(dae_child(tree, surface, "init_from"));
        sio_bytes wrap = dae_text(dae_child(tree, sampler, "wrap_s"));
        *repeats = !sio_equal_folded(wrap, "CLAMP") && !sio_equal_folded(wrap, "BORDER");
    }
    dae_element *image = dae_find(tree, name, "image");
    return image ? image_of(doc, image) : NULL;
}
