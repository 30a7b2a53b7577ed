#include "awd/materials.h"

#include <math.h>

enum { TEXTURE_MATERIAL = 2, MULTI_PASS = 1 };

const char *const awd_blend_modes[] = {
    "normal", "add",   "alpha",   "darken",   "difference", "erase",  "hard_light",
    "invert", "layer", "lighten", "multiply", "overlay",    "screen", NULL,
};

static const char *const modes[] = {"single_pass", "multi_pass", "skybox", NULL};

const awd_property awd_material_table[] = {
    AWD_ROW(1, "color", UNSIGNED, 0xCCCCCC),
    AWD_REFERENCE_ROW(2, "texture", AWD_IS_TEXTURE | AWD_IS_CUBE_TEXTURE),
    AWD_REFERENCE_ROW(3, "normal_texture", AWD_IS_TEXTURE),
    AWD_CHOICE_ROW(4, "mode", modes, 0),
    AWD_ROW(5, "smooth", BOOL, 1),
    AWD_ROW(6, "mipmap", BOOL, 1),
    AWD_ROW(7, "both_sides", BOOL, 0),
    AWD_ROW(8, "premultiplied", BOOL, 0),
    AWD_CHOICE_ROW(9, "blend_mode", awd_blend_modes, 0),
    AWD_ROW(10, "alpha", FLOAT, 1),
    AWD_ROW(11, "alpha_blending", BOOL, 0),
    AWD_ROW(12, "alpha_threshold", FLOAT, 0),
    AWD_ROW(13, "repeat", BOOL, 0),
    AWD_ROW(14, "diffuse_level", FLOAT, 1),
    AWD_ROW(15, "ambient_level", FLOAT, 1),
    AWD_ROW(16, "ambient_color", UNSIGNED, 0xFFFFFF),
    AWD_REFERENCE_ROW(17, "ambient_texture", AWD_IS_TEXTURE),
    AWD_ROW(18, "specular_level", FLOAT, 1),
    AWD_ROW(19, "gloss", FLOAT, 50),
    AWD_ROW(20, "specular_color", UNSIGNED, 0xFFFFFF),
    AWD_REFERENCE_ROW(21, "specular_texture", AWD_IS_TEXTURE),
    AWD_REFERENCE_ROW(22, "light_picker", AWD_IS_OTHER),
    {0},
};
_Static_assert(SIO_COUNT_OF(awd_material_table) <= AWD_MAX_ROWS, "the longest table must fit");

static bool has_texture(const sio_material *material, const char *slot) {
    for (size_t i = 0; i < material->textures.count; i++) {
        if (strcmp(material->textures.at[i]->slot, slot) == 0) return true;
    }
    return false;
}

sio_texture *awd_use_texture(const awd_block *material, const char *slot,
                             const awd_block *texture) {
    sio_material *user = material->as.material->material;
    if (!texture || texture->type != AWD_TEXTURE || has_texture(user, slot)) return NULL;
    sio_texture *use = sio_add_texture(material->file->scene, user, slot, texture->as.image);
    use->repeat = material->as.material->repeats;
    return use;
}

// The roughness whose highlight is as wide as that of a Blinn-Phong exponent.
static double roughness_of(const awd_properties *properties) {
    double gloss = awd_number(properties, "gloss"),
           level = awd_number(properties, "specular_level");
    bool shines = level > 0 && (awd_unsigned(properties, "specular_color") & 0xFFFFFF);
    return shines && gloss > 0 ? pow(2 / (gloss + 2), 0.25) : 1;
}

// After the methods, which can add transparency.
static void choose_alpha_mode(sio_material *material, const awd_properties *properties) {
    bool blends = false;
    if (awd_unsigned(properties, "mode") != MULTI_PASS) {
        double alpha = awd_number(properties, "alpha");
        material->base_color[3] *= SIO_MIN(SIO_MAX(alpha, 0), 1);
        blends = awd_flag(properties, "alpha_blending");
    }
    uint32_t mode = awd_unsigned(properties, "blend_mode");
    blends |= material->base_color[3] < 1 || mode == AWD_BLEND_ALPHA || mode == AWD_BLEND_LAYER;
    double threshold = awd_number(properties, "alpha_threshold");
    // Files do say 1, where a renderer's rounding would cut holes in what is opaque.
    if (threshold > 0) material->alpha_cutoff = SIO_MIN(threshold, 254.5 / 255);

    if (mode == AWD_BLEND_ADD) {
        material->alpha_mode = "add";
    } else if (threshold > 0 && !blends) {
        material->alpha_mode = "clip";
    } else if (blends || has_texture(material, "opacity")) {
        material->alpha_mode = "blend";
    }
}

void awd_read_material(awd_block *block) {
    sio_context *ctx = block->file->ctx;
    sio_material *material = sio_add_material(block->file->scene, awd_read_name(block));
    sio_value *extras = &material->header.extras;
    awd_mark(block, extras);
    bool is_textured = sio_read_u8(&block->in, "the kind of material") == TEXTURE_MATERIAL;
    size_t method_count = sio_read_u8(&block->in, "the number of methods");
    sio_put_text(ctx, extras, "type", sio_text(is_textured ? "texture" : "color"));
    awd_properties properties = awd_read_properties(block, awd_material_table, extras);

    block->as.material = SIO_NEW(ctx, awd_material);
    block->as.material->material = material;
    // The exporters of 2.0 say nothing of tiling, and leave it to the game's code.
    block->as.material->repeats =
        awd_has(&properties, "repeat") ? awd_flag(&properties, "repeat") : block->file->is_2_0;
    if (!is_textured || !awd_use_texture(block, "base_color", awd_target(&properties, "texture"))) {
        awd_decode_color(awd_unsigned(&properties, "color"), material->base_color);
    }
    awd_use_texture(block, "normal", awd_target(&properties, "normal_texture"));
    awd_use_texture(block, "specular", awd_target(&properties, "specular_texture"));
    material->double_sided = awd_flag(&properties, "both_sides");
    material->roughness = roughness_of(&properties);

    sio_value *methods = method_count ? sio_put_list(ctx, extras, "methods") : NULL;
    for (size_t i = 0; i < method_count; i++) awd_read_material_method(block, methods);
    choose_alpha_mode(material, &properties);
    awd_read_attributes(block, extras);
    block->as.material->awaits_tiling =
        material->textures.count && !block->as.material->repeats && !awd_has(&properties, "repeat");
}

void awd_repeat_textures(awd_material *material) {
    material->awaits_tiling = false;
    for (size_t i = 0; i < material->material->textures.count; i++) {
        material->material->textures.at[i]->repeat = true;
    }
}

sio_material *awd_copy_material(sio_scene *scene, const sio_material *original) {
    sio_material *copy = sio_add_material(scene, original->header.name);
    const sio_header header = copy->header;
    *copy = *original;
    copy->header = header;
    copy->header.id = sio_format(scene->ctx, "%.*s#%zu", SIO_QUOTE(header.name), header.index);
    awd_copy_extras(scene->ctx, &copy->header.extras, &original->header.extras);
    copy->textures.count = 0;
    for (size_t i = 0; i < original->textures.count; i++) {
        *sio_add_texture(scene, copy, NULL, NULL) = *original->textures.at[i];
    }
    return copy;
}
