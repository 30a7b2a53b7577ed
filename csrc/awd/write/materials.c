// Materials: the inverse of ../materials.c and ../methods.c.
#include <math.h>

#include "awd/materials.h"
#include "awd/write/writer.h"
#include "core/query.h"

enum { COLOR_MATERIAL = 1, TEXTURE_MATERIAL = 2 };
enum {
    COLOR = 1,
    TEXTURE = 2,
    NORMAL_TEXTURE = 3,
    BOTH_SIDES = 7,
    BLEND_MODE = 9,
    ALPHA = 10,
    ALPHA_BLENDING = 11,
    ALPHA_THRESHOLD = 12,
    REPEAT = 13,
    SPECULAR_LEVEL = 18,
    GLOSS = 19,
    SPECULAR_COLOR = 20,
    SPECULAR_TEXTURE = 21,
    LIGHT_PICKER = 22,
};
enum { COLOR_TRANSFORM = 402, LIGHT_MAP = 404, ALPHA_MASK = 407, SHARED_EFFECT = 999 };
enum { METHOD_TARGET = 1, METHOD_RED = 102, METHOD_BLEND_MODE = 401, MOST_EFFECTS = 4 };

// The id of the texture block in that slot, or 0.
static uint32_t texture_in(const awd_writer *to, const sio_material *material, const char *slot) {
    for (size_t i = 0; i < material->textures.count; i++) {
        const sio_texture *texture = material->textures.at[i];
        if (strcmp(texture->slot, slot) == 0) return to->image_ids[texture->image->header.index];
    }
    return 0;
}

// Away3D takes an effect only from a block of its own.
typedef struct effects {
    uint32_t ids[MOST_EFFECTS];
    uint8_t count;
    size_t list; // the properties of the one that is being written
} effects;

static void begin_effect(awd_writer *to, effects *all, const sio_material *user, uint16_t kind) {
    all->ids[all->count++] = awd_begin_block(to, AWD_EFFECT_METHOD);
    awd_write_name(to, user->header.name);
    sio_write_u16(to->out, kind);
    all->list = sio_begin_length(to->out);
}

static void end_effect(awd_writer *to, const effects *all) {
    sio_end_length(to->out, all->list);
    awd_write_empty_list(to);
    awd_end_with_attributes(to, NULL);
}

static effects write_effects(awd_writer *to, const sio_material *material) {
    static const struct {
        const char *slot;
        uint16_t kind;
        unsigned blend_mode;
    } maps[] = {
        {"light_map", LIGHT_MAP, AWD_BLEND_MULTIPLY},
        {"emissive", LIGHT_MAP, AWD_BLEND_ADD},
        {"opacity", ALPHA_MASK, 0},
    };
    effects all = {0};
    if (texture_in(to, material, "base_color") &&
        awd_encode_color(material->base_color) != 0xFFFFFF) {
        begin_effect(to, &all, material, COLOR_TRANSFORM);
        for (int i = 0; i < 3; i++) {
            awd_put_float(to, (uint16_t)(METHOD_RED + i),
                          awd_encode_channel(material->base_color[i]));
        }
        end_effect(to, &all);
    }
    for (size_t i = 0; i < SIO_COUNT_OF(maps); i++) {
        uint32_t texture = texture_in(to, material, maps[i].slot);
        if (!texture) continue;
        begin_effect(to, &all, material, maps[i].kind);
        awd_put_u32(to, METHOD_TARGET, texture);
        if (maps[i].blend_mode) awd_put_u8(to, METHOD_BLEND_MODE, maps[i].blend_mode);
        end_effect(to, &all);
    }
    return all;
}

static void put_texture(awd_writer *to, uint16_t key, const sio_material *material,
                        const char *slot) {
    uint32_t texture = texture_in(to, material, slot);
    if (texture) awd_put_u32(to, key, texture);
}

// The model has no place for most blend modes, so one that was read stands unless it disagrees.
static void put_alpha(awd_writer *to, const sio_material *material) {
    const char *mode = material->alpha_mode;
    bool blends = strcmp(mode, "blend") == 0, adds = strcmp(mode, "add") == 0;
    if (blends || adds) awd_put_float(to, ALPHA, material->base_color[3]);
    if (blends) awd_put_u8(to, ALPHA_BLENDING, true);
    if (strcmp(mode, "clip") == 0) awd_put_float(to, ALPHA_THRESHOLD, material->alpha_cutoff);

    const sio_bytes stored = sio_get_text(&material->header.extras, "blend_mode");
    bool was_blending = sio_equal_folded(stored, "alpha") || sio_equal_folded(stored, "layer");
    if (adds) {
        awd_put_u8(to, BLEND_MODE, AWD_BLEND_ADD);
    } else if (!sio_equal_folded(stored, "add") && (blends || !was_blending)) {
        awd_put_kept(to, awd_material_table, &material->header.extras,
                     (const uint16_t[]){BLEND_MODE, 0});
    }
}

static void put_highlight(awd_writer *to, const sio_material *material) {
    static const double smoothest = 0.05;
    const sio_value *extras = &material->header.extras;
    if (material->roughness >= 1) {
        awd_put_float(to, SPECULAR_LEVEL, 0);
        return;
    }
    awd_put_float(to, GLOSS, 2 / pow(SIO_MAX(material->roughness, smoothest), 4) - 2);
    // Either would put out the highlight that the roughness asks for.
    if (sio_get_number(extras, "specular_level", 1) > 0 &&
        sio_get_number(extras, "specular_color", 1) > 0) {
        awd_put_kept(to, awd_material_table, extras,
                     (const uint16_t[]){SPECULAR_LEVEL, SPECULAR_COLOR, 0});
    }
}

static void put_properties(awd_writer *to, const sio_material *material) {
    // Smooth, mipmap, premultiplied, and the ambient level and colour.
    static const uint16_t kept[] = {5, 6, 8, 15, 16, 0};
    if (!texture_in(to, material, "base_color")) {
        awd_put_u32(to, COLOR, awd_encode_color(material->base_color));
    }
    put_texture(to, TEXTURE, material, "base_color");
    put_texture(to, NORMAL_TEXTURE, material, "normal");
    put_texture(to, SPECULAR_TEXTURE, material, "specular");
    bool repeats = false;
    for (size_t i = 0; i < material->textures.count; i++)
        repeats |= material->textures.at[i]->repeat;
    awd_put_u8(to, REPEAT, repeats);
    awd_put_u8(to, BOTH_SIDES, material->double_sided);
    put_alpha(to, material);
    put_highlight(to, material);
    if (to->light_picker && !material->unlit) awd_put_u32(to, LIGHT_PICKER, to->light_picker);
    awd_put_kept(to, awd_material_table, &material->header.extras, kept);
}

uint32_t awd_write_material(awd_writer *to, const sio_material *material) {
    const effects used = write_effects(to, material);
    uint32_t id = awd_begin_block(to, AWD_MATERIAL);
    awd_write_name(to, material->header.name);
    sio_write_u8(to->out,
                 texture_in(to, material, "base_color") ? TEXTURE_MATERIAL : COLOR_MATERIAL);
    sio_write_u8(to->out, used.count);
    size_t list = sio_begin_length(to->out);
    put_properties(to, material);
    sio_end_length(to->out, list);
    for (size_t i = 0; i < used.count; i++) {
        sio_write_u16(to->out, SHARED_EFFECT);
        list = sio_begin_length(to->out);
        awd_put_u32(to, METHOD_TARGET, used.ids[i]);
        sio_end_length(to->out, list);
        awd_write_empty_list(to);
    }
    awd_end_with_attributes(to, &material->header);
    return id;
}
