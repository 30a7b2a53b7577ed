// Lights and cameras.
#include <math.h>

#include "awd/nodes.h"
#include "awd/write/writer.h"
#include "core/query.h"

enum { POINT_LIGHT = 1, DIRECTIONAL_LIGHT = 2 };
enum { RADIUS = 1, FALLOFF, COLOR, SPECULAR, DIFFUSE, AMBIENT_COLOR = 7, AMBIENT_LEVEL };
enum { DIRECTION_X = 21 };
enum { PERSPECTIVE = 5001, ORTHOGRAPHIC, OFF_CENTER };
enum { FIRST_NUMBER = 101, NEAR_PLANE = 101, FAR_PLANE = 102 };

// A colour ends at white, so what is beyond goes into the level.
static void put_light(awd_writer *to, const sio_light *light, uint16_t color, uint16_t level) {
    const double *rgb = light->color;
    double peak = fmax(fmax(rgb[0], rgb[1]), fmax(rgb[2], 1));
    awd_put_u32(to, color,
                awd_encode_color((const double[]){rgb[0] / peak, rgb[1] / peak, rgb[2] / peak}));
    awd_put_float(to, level, light->intensity * peak);
}

static void put_range(awd_writer *to, const sio_light *light) {
    if (light->range <= 0) return;
    double radius = sio_get_number(&light->header.extras, "radius", 0.9 * light->range);
    awd_put_float(to, RADIUS, SIO_MIN(radius, light->range));
    awd_put_float(to, FALLOFF, light->range);
}

// AWD has ambient light only as a share of another light, which is left dark.
void awd_write_light(awd_writer *to, const sio_node *node) {
    // Specular, shadows, ambient colour and level, and three settings of the shadow mapper.
    static const uint16_t kept[] = {SPECULAR, 6, AMBIENT_COLOR, AMBIENT_LEVEL, 9, 10, 11, 0};
    const sio_light *light = node->light;
    bool is_ambient = strcmp(light->kind, "ambient") == 0;
    bool is_directional = is_ambient || strcmp(light->kind, "directional") == 0;
    sio_write_u8(to->out, is_directional ? DIRECTIONAL_LIGHT : POINT_LIGHT);
    size_t list = sio_begin_length(to->out);
    if (is_ambient) {
        put_light(to, light, AMBIENT_COLOR, AMBIENT_LEVEL);
        awd_put_float(to, SPECULAR, 0);
        awd_put_float(to, DIFFUSE, 0);
    } else {
        put_light(to, light, COLOR, DIFFUSE);
        awd_put_kept(to, awd_light_table, &light->header.extras, kept);
    }
    if (!is_directional) put_range(to, light);
    for (int i = 0; is_directional && i < 3; i++) {
        awd_put_float(to, (uint16_t)(DIRECTION_X + i), node->matrix.m[i][2]);
    }
    sio_end_length(to->out, list);
}

void awd_write_light_picker(awd_writer *to) {
    const sio_scene *scene = to->scene;
    SIO_LIST(uint32_t) lights = {0};
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const sio_node *node = scene->nodes.at[i];
        if (node->light && !node->mesh && to->node_ids[i])
            SIO_APPEND(to->ctx, lights, &to->node_ids[i]);
    }
    if (lights.count == 0) return;
    to->light_picker = awd_begin_block(to, AWD_LIGHT_PICKER);
    awd_write_name(to, sio_text("lights"));
    awd_write_count(to, lights.count, "lights");
    for (size_t i = 0; i < lights.count; i++) sio_write_u32(to->out, *lights.at[i]);
    awd_end_with_attributes(to, NULL);
}

static void write_lens(awd_writer *to, uint16_t kind, const double *numbers, int count) {
    sio_write_u16(to->out, kind);
    size_t list = sio_begin_length(to->out);
    for (int i = 0; i < count; i++) awd_put_float(to, (uint16_t)(FIRST_NUMBER + i), numbers[i]);
    sio_end_length(to->out, list);
}

void awd_write_camera(awd_writer *to, const sio_camera *camera) {
    sio_write_u8(to->out, sio_get_number(&camera->header.extras, "active", 0) != 0);
    sio_write_u16(to->out, 1);
    bool is_shifted = camera->shift[0] != 0 || camera->shift[1] != 0;
    if (strcmp(camera->kind, "perspective") == 0) {
        if (is_shifted)
            sio_lose(to->out, "perspective cameras lose their shift", camera->header.name);
        write_lens(to, PERSPECTIVE, &(double){camera->fov * 180 / SIO_PI}, 1);
    } else if (is_shifted || camera->aspect > 0) {
        double height = camera->height,
               width = camera->aspect > 0 ? height * camera->aspect : height;
        double x = camera->shift[0] * height, y = camera->shift[1] * height;
        const double edges[] = {x - width / 2, x + width / 2, y - height / 2, y + height / 2};
        write_lens(to, OFF_CENTER, edges, 4);
    } else {
        write_lens(to, ORTHOGRAPHIC, &camera->height, 1);
    }
    size_t list = sio_begin_length(to->out);
    awd_put_float(to, NEAR_PLANE, camera->near_plane);
    awd_put_float(to, FAR_PLANE, camera->far_plane);
    sio_end_length(to->out, list);
}
