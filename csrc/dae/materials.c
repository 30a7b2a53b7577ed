// The game takes only a slot's name from the file. The look that the file's own effect describes
// serves until a definition replaces it.
#include <math.h>

#include "dae/document.h"

typedef struct shading {
    dae_document *doc;
    const dae_element *binding, *effect, *shader;
    const dae_vertices *vertices; // of the first part that uses it
    sio_material *material;
} shading;

static double clamped(double value) { return SIO_MAX(0, SIO_MIN(value, 1)); }

static const dae_element *term(const shading *in, const char *name, const char *tag) {
    return dae_child(in->doc->tree, dae_child(in->doc->tree, in->shader, name), tag);
}

static void read_color(const shading *in, const char *name, double color[3]) {
    double stored[3];
    if (dae_numbers(in->doc->tree, term(in, name, "color"), stored, 3) < 3) return;
    for (int i = 0; i < 3; i++) color[i] = dae_linear(in->doc, clamped(stored[i]));
}

static uint32_t uv_set_of(const shading *in, const dae_element *texture) {
    dae_tree *tree = in->doc->tree;
    const dae_element *bound = dae_child_with(tree, in->binding, "bind_vertex_input", "semantic",
                                              dae_get(texture, "texcoord"));
    uint32_t set = dae_get_count(tree, bound, "input_set", UINT32_MAX);
    for (uint32_t i = DAE_UVS; i < DAE_STREAM_COUNT && in->vertices->streams[i].count; i++) {
        if (in->vertices->set_numbers[i] == set) return i - DAE_UVS;
    }
    return 0;
}

// Blender writes a <texture> without its image unless it is asked for both. As a game's files do
// not need them, that is noted without a warning.
static sio_texture *add_texture(const shading *in, const char *slot, const dae_element *element) {
    if (!element) return NULL;
    sio_context *ctx = in->doc->ctx;
    bool repeats = true;
    sio_image *image = dae_texture_image(in->doc, in->effect, element, &repeats);
    if (!image) {
        sio_bytes name = sio_copy(ctx, dae_get(element, "texture"));
        sio_put_text(ctx, &in->material->header.extras, "texture_without_image", name);
        return NULL;
    }
    sio_texture *texture = sio_add_texture(in->doc->scene, in->material, slot, image);
    texture->repeat = repeats;
    texture->uv_set = uv_set_of(in, element);
    return texture;
}

// Maya's placement of the colour texture, which the game applies to the UVs.
static void read_placement(const shading *in, const dae_element *texture) {
    dae_tree *tree = in->doc->tree;
    double *transform = in->material->uv_transform;
    transform[0] = dae_number(tree, dae_extra(tree, texture, "repeatU"), 1);
    transform[3] = dae_number(tree, dae_extra(tree, texture, "repeatV"), 1);
    transform[4] = dae_number(tree, dae_extra(tree, texture, "offsetU"), 0);
    transform[5] = dae_number(tree, dae_extra(tree, texture, "offsetV"), 0);
    if (dae_number(tree, dae_extra(tree, texture, "rotateUV"), 0) != 0) {
        dae_warn(tree, texture->line, "ignored the rotation of a texture");
    }
}

// These leave out the `opaque` attribute, and mean the opposite of its default.
static bool inverts_transparency(sio_bytes tool) {
    static const char *const tools[] = {"FBX COLLADA exporter", "Google SketchUp",
                                        "Illusoft Collada Exporter", "FCollada"};
    bool inverts = false;
    for (size_t i = 0; i < SIO_COUNT_OF(tools); i++) inverts |= sio_contains_folded(tool, tools[i]);
    return inverts;
}

static void read_opacity(const shading *in) {
    dae_tree *tree = in->doc->tree;
    const dae_element *transparent = dae_child(tree, in->shader, "transparent");
    sio_bytes mode = dae_get(transparent, "opaque");
    if (transparent && !mode.size && inverts_transparency(in->doc->tool))
        mode = sio_text("RGB_ZERO");
    bool is_by_color = sio_starts_with(mode, "RGB"), is_inverse = sio_contains_folded(mode, "ZERO");

    double color[4] = {1, 1, 1, 1};
    dae_numbers(tree, dae_child(tree, transparent, "color"), color, 4);
    double amount = (is_by_color ? (color[0] + color[1] + color[2]) / 3 : color[3]) *
                    dae_number(tree, term(in, "transparency", "float"), 1);
    double alpha = clamped(is_inverse ? 1 - amount : amount);
    const dae_element *map = dae_child(tree, transparent, "texture");
    // Exporters disagree on which end is opaque, and nobody means a material to be invisible.
    if (alpha == 0 || map) alpha = 1;
    in->material->base_color[3] = alpha;
    if (alpha < 1) in->material->alpha_mode = "blend";
    if (!map) return;

    // A colour texture's alpha counts already, and Blender and 3ds Max name that texture again.
    bool repeats = true;
    const sio_image *image = dae_texture_image(in->doc, in->effect, map, &repeats);
    if (image) in->material->alpha_mode = "blend";
    const dae_element *diffuse = term(in, "diffuse", "texture");
    if (diffuse && image == dae_texture_image(in->doc, in->effect, diffuse, &repeats)) return;
    sio_texture *texture = add_texture(in, "opacity", map);
    if (texture && !is_by_color) texture->channel = "a";
}

static void read_shader(const shading *in) {
    dae_tree *tree = in->doc->tree;
    sio_material *material = in->material;
    material->unlit = dae_is(in->shader, "constant");
    const char *color = material->unlit ? "emission" : "diffuse";
    read_color(in, color, material->base_color);
    if (add_texture(in, "base_color", term(in, color, "texture"))) {
        read_placement(in, term(in, color, "texture"));
    }
    if (!material->unlit) {
        read_color(in, "emission", material->emissive);
        if (add_texture(in, "emissive", term(in, "emission", "texture"))) {
            material->emissive[0] = material->emissive[1] = material->emissive[2] = 1;
        }
    }
    add_texture(in, "specular", term(in, "specular", "texture"));
    add_texture(in, "normal",
                dae_child(tree, dae_below(tree, in->effect, in->effect, "bump"), "texture"));
    read_opacity(in);

    // The roughness whose highlight is as wide as Phong's with this exponent.
    double exponent = dae_number(tree, term(in, "shininess", "float"), 0);
    material->roughness = pow(2 / (SIO_MAX(exponent, 0) + 2), 0.25);
}

static sio_material *build_material(dae_document *doc, const dae_element *element,
                                    const dae_element *binding, const dae_part *part) {
    static const char *const shaders[] = {"phong", "lambert", "blinn", "constant"};
    dae_tree *tree = doc->tree;
    shading in = {.doc = doc, .binding = binding, .vertices = part->vertices};
    in.material = sio_add_material(doc->scene, dae_name(tree, element));
    in.effect = dae_follow(tree, dae_child(tree, element, "instance_effect"), "url", "effect");
    const dae_element *profile = dae_child(tree, in.effect, "profile_COMMON");
    const dae_element *technique = dae_child(tree, profile, "technique");
    for (size_t i = 0; !in.shader && i < SIO_COUNT_OF(shaders); i++) {
        in.shader = dae_child(tree, technique, shaders[i]);
    }
    if (in.shader) read_shader(&in);
    in.material->double_sided =
        dae_flag(tree, dae_below(tree, in.effect, in.effect, "double_sided"));
    return in.material;
}

static sio_material *unbound_material(dae_document *doc, sio_bytes symbol) {
    void **slot = sio_lookup_slot(doc->ctx, &doc->unbound_materials, symbol);
    if (!*slot) *slot = sio_add_material(doc->scene, symbol);
    return *slot;
}

sio_material *dae_bound_material(dae_document *doc, const dae_object *object,
                                 const dae_part *part) {
    dae_tree *tree = doc->tree;
    if (!part->symbol.size) return NULL;
    dae_spend(tree, part->symbol.size);
    const dae_element *bindings = dae_child(tree, object->instance, "bind_material");
    const dae_element *binding = dae_child_with(tree, dae_child(tree, bindings, "technique_common"),
                                                "instance_material", "symbol", part->symbol);
    if (bindings && !binding) {
        if (object->name.size < 0) return NULL; // collision is never drawn
        dae_warn(tree, bindings->line, "<bind_material> has nothing for '%.*s'",
                 SIO_QUOTE(part->symbol));
        return NULL;
    }
    dae_element *element = binding ? dae_follow(tree, binding, "target", "material")
                                   : dae_find(tree, part->symbol, "material");
    if (!element) return unbound_material(doc, part->symbol);
    if (!element->built) element->built = build_material(doc, element, binding, part);
    return element->built;
}
