// Images and sky boxes.
#include "awd/write/writer.h"

static void write_source(awd_writer *to, const sio_image *image) {
    size_t length = sio_begin_length(to->out);
    sio_write_bytes(to->out, image->data.size ? image->data : image->path);
    sio_end_length(to->out, length);
}

void awd_write_images(awd_writer *to) {
    const sio_scene *scene = to->scene;
    bool *is_face = SIO_NEW_ARRAY(to->ctx, bool, scene->images.count);
    for (size_t i = 0; i < scene->skyboxes.count; i++) {
        for (size_t side = 0; side < scene->skyboxes.at[i]->faces.count; side++) {
            const sio_image *face = scene->skyboxes.at[i]->faces.at[side];
            if (face) is_face[face->header.index] = true;
        }
    }
    for (size_t i = 0; i < scene->images.count; i++) {
        const sio_image *image = scene->images.at[i];
        if (is_face[i]) continue;
        to->image_ids[i] = awd_begin_block(to, AWD_TEXTURE);
        awd_write_name(to, image->header.name);
        sio_write_u8(to->out, image->data.size > 0);
        write_source(to, image);
        awd_write_empty_list(to);
        awd_end_with_attributes(to, &image->header);
    }
}

// Whether it has six faces, which are all embedded or all external.
static bool is_whole(const sio_skybox *skybox) {
    bool whole = skybox->faces.count == 6;
    for (size_t i = 0; whole && i < skybox->faces.count; i++) {
        const sio_image *face = skybox->faces.at[i];
        whole = face && !face->data.size == !skybox->faces.at[0]->data.size;
    }
    return whole;
}

void awd_write_skyboxes(awd_writer *to) {
    for (size_t i = 0; i < to->scene->skyboxes.count; i++) {
        const sio_skybox *skybox = to->scene->skyboxes.at[i];
        if (!is_whole(skybox)) {
            sio_lose(to->out, "sky boxes that lack a face are left out", skybox->header.name);
            continue;
        }
        uint32_t cube = awd_begin_block(to, AWD_CUBE_TEXTURE);
        sio_write_u8(to->out, skybox->faces.at[0]->data.size > 0);
        awd_write_name(to, skybox->header.name);
        for (size_t side = 0; side < 6; side++) write_source(to, skybox->faces.at[side]);
        awd_write_empty_list(to);
        awd_end_with_attributes(to, NULL);

        awd_begin_block(to, AWD_SKYBOX);
        awd_write_name(to, skybox->header.name);
        sio_write_u32(to->out, cube);
        awd_write_empty_list(to);
        awd_end_with_attributes(to, NULL);
    }
}
