// Materials, with their textures and shading methods.
#ifndef SIO_AWD_MATERIALS_H
#define SIO_AWD_MATERIALS_H

#include "awd/properties.h"

typedef struct awd_method {
    unsigned number;
    awd_properties properties;
    const sio_value *description;
} awd_method;

typedef struct awd_material {
    sio_material *material;
    bool repeats;
    bool awaits_tiling; // it has textures that do not repeat, only because nothing says they do
} awd_material;

extern const awd_property awd_material_table[];
extern const char *const awd_blend_modes[];
enum { AWD_BLEND_ADD = 1, AWD_BLEND_ALPHA = 2, AWD_BLEND_LAYER = 8, AWD_BLEND_MULTIPLY = 10 };

// textures.c
void awd_read_texture(awd_block *block);
void awd_read_cube_texture(awd_block *block);
void awd_read_skybox(awd_block *block);

// methods.c
void awd_read_shared_method(awd_block *block);

// Reads one method of a material into the list `methods`, and applies what the model can hold.
void awd_read_material_method(awd_block *block, sio_value *methods);

// materials.c
void awd_read_material(awd_block *block);

// Gives the material's `slot` the image of a texture block, unless that is null or the slot taken.
sio_texture *awd_use_texture(const awd_block *material, const char *slot, const awd_block *texture);

// For a material that `awaits_tiling` and is seen on UVs that tile.
void awd_repeat_textures(awd_material *material);

// For an instance that needs its own UV transform.
sio_material *awd_copy_material(sio_scene *scene, const sio_material *original);

#endif
