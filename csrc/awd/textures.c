// Images, cube maps and sky boxes.
#include "awd/materials.h"

enum { FACE_COUNT = 6 };

static sio_image *read_image(awd_block *block, sio_bytes name, bool is_embedded) {
    sio_image *image = sio_add_image(block->file->scene, name);
    awd_mark(block, &image->header.extras);
    sio_reader stored = awd_read_sized(&block->in, "an image");
    *(is_embedded ? &image->data : &image->path) = awd_read_rest(&stored);
    return image;
}

void awd_read_texture(awd_block *block) {
    sio_bytes name = awd_read_name(block);
    bool is_embedded = sio_read_u8(&block->in, "the kind of texture") != 0;
    block->as.image = read_image(block, name, is_embedded);
    awd_read_lists(block, &block->as.image->header.extras);
}

void awd_read_cube_texture(awd_block *block) {
    static const char *const sides[FACE_COUNT] = {"+X", "-X", "+Y", "-Y", "+Z", "-Z"};
    sio_context *ctx = block->file->ctx;
    bool is_embedded = sio_read_u8(&block->in, "the kind of texture") != 0;
    sio_bytes name = awd_read_name(block);
    sio_value *entry = awd_add_scene_entry(block, "cube_textures");
    sio_value *images = sio_put_list(ctx, entry, "images");
    block->as.faces = SIO_NEW_ARRAY(ctx, sio_image *, FACE_COUNT);
    for (int i = 0; i < FACE_COUNT; i++) {
        sio_bytes face_name = sio_format(ctx, "%.*s %s", SIO_QUOTE(name), sides[i]);
        block->as.faces[i] = read_image(block, face_name, is_embedded);
        sio_put_int(ctx, images, NULL, (int64_t)block->as.faces[i]->header.index);
    }
    awd_read_lists(block, entry);
}

void awd_read_skybox(awd_block *block) {
    sio_skybox *skybox = sio_add_skybox(block->file->scene, awd_read_name(block));
    awd_mark(block, &skybox->header.extras);
    const awd_block *cube = awd_read_reference(block, AWD_IS_CUBE_TEXTURE, "cube texture");
    for (int i = 0; i < FACE_COUNT; i++) {
        SIO_APPEND(block->file->ctx, skybox->faces, cube ? cube->as.faces[i] : NULL);
    }
    awd_read_lists(block, &skybox->header.extras);
}
