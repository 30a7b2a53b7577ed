// Lights, cameras and texture projectors. All face along their local +Z.
#include <math.h>

#include "awd/nodes.h"

enum { POINT_LIGHT = 1, DIRECTIONAL_LIGHT = 2 };
enum { PERSPECTIVE = 5001, ORTHOGRAPHIC = 5002, OFF_CENTER = 5003 };

static const char *const shadow_mappers[] = {"none",    "directional", "near_directional",
                                             "cascade", "cube_map",    NULL};
static const char *const depth_map_sizes[] = {"256x256", "512x512", "2048x2048", "1024x1024", NULL};

const awd_property awd_light_table[] = {
    AWD_ROW(1, "radius", FLOAT, 90000),
    AWD_ROW(2, "falloff", FLOAT, 100000),
    AWD_ROW(3, "color", UNSIGNED, 0xFFFFFF),
    AWD_ROW(4, "specular", FLOAT, 1),
    AWD_ROW(5, "diffuse", FLOAT, 1),
    AWD_ROW(6, "casts_shadows", BOOL, 0),
    AWD_ROW(7, "ambient_color", UNSIGNED, 0xFFFFFF),
    AWD_ROW(8, "ambient_level", FLOAT, 0),
    AWD_CHOICE_ROW(9, "shadow_mapper", shadow_mappers, 0),
    AWD_CHOICE_ROW(10, "depth_map_size", depth_map_sizes, 2),
    AWD_ROW(11, "coverage_ratio", FLOAT, 0.5),
    AWD_ROW(12, "cascades", UNSIGNED, 3),
    AWD_ROW(21, "direction_x", FLOAT, 0),
    AWD_ROW(22, "direction_y", FLOAT, -1),
    AWD_ROW(23, "direction_z", FLOAT, 1),
    AWD_ROW(24, "pivot_x", FLOAT, 0),
    AWD_ROW(25, "pivot_y", FLOAT, 0),
    AWD_ROW(26, "pivot_z", FLOAT, 0),
    {0},
};

static const awd_property camera_table[] = {
    AWD_NODE_ROWS,
    AWD_ROW(101, "near", FLOAT, 20),
    AWD_ROW(102, "far", FLOAT, 3000),
    {0},
};

static const awd_variant lenses[] = {
    {PERSPECTIVE, "perspective", AWD_TABLE(AWD_ROW(101, "fov", FLOAT, 60))},
    {ORTHOGRAPHIC, "orthographic", AWD_TABLE(AWD_ROW(101, "projection_height", FLOAT, 500))},
    {OFF_CENTER, "orthographic_off_center",
     AWD_TABLE(AWD_ROW(101, "min_x", FLOAT, -400), AWD_ROW(102, "max_x", FLOAT, 400),
               AWD_ROW(103, "min_y", FLOAT, -300), AWD_ROW(104, "max_y", FLOAT, 300))},
    {0},
};

// The unit vector of `vector` after `matrix`; zeros if it has no direction.
static void turn(const sio_matrix *matrix, const double vector[3], double turned[3]) {
    for (int row = 0; row < 3; row++) {
        const double *m = matrix->m[row];
        turned[row] = m[0] * vector[0] + m[1] * vector[1] + m[2] * vector[2];
    }
    double length = hypot(hypot(turned[0], turned[1]), turned[2]);
    for (int i = 0; i < 3; i++) turned[i] = isnormal(length) ? turned[i] / length : 0;
}

// The file has the direction in the parent's space. libawd leaves out components that are 0, and
// others leave out those that equal the default; the matrix usually shows which is meant.
static void aim_light(sio_node *node, const awd_properties *properties) {
    static const char *const names[] = {"direction_x", "direction_y", "direction_z"};
    static const double alignment = 0.9999;
    double with_defaults[3], with_zeros[3];
    for (int i = 0; i < 3; i++) {
        with_defaults[i] = awd_number(properties, names[i]);
        with_zeros[i] = awd_has(properties, names[i]) ? with_defaults[i] : 0;
    }
    sio_matrix inverse;
    if (!sio_invert(&node->matrix, &inverse)) node->matrix = inverse = sio_identity;
    double *direction = node->light->direction;
    turn(&inverse, with_zeros, direction);
    if (direction[2] < alignment) turn(&inverse, with_defaults, direction);
    if (direction[0] == 0 && direction[1] == 0 && direction[2] == 0) direction[2] = 1;
}

void awd_read_light(awd_block *block) {
    sio_node *node = awd_begin_node(block);
    sio_light *light = node->light = sio_add_light(block->file->scene, block->name);
    awd_mark(block, &light->header.extras);
    unsigned kind = sio_read_u8(&block->in, "the kind of light");
    awd_properties properties = awd_read_properties(block, awd_light_table, &light->header.extras);
    awd_read_attributes(block, &node->header.extras);

    awd_decode_color(awd_unsigned(&properties, "color"), light->color);
    light->intensity = awd_number(&properties, "diffuse");
    light->direction[2] = 1;
    if (kind == DIRECTIONAL_LIGHT) {
        light->kind = "directional";
        aim_light(node, &properties);
        return;
    }
    if (kind != POINT_LIGHT) awd_warn(block, "type %u is unknown; made it a point light", kind);
    light->range = awd_number(&properties, "falloff");
}

void awd_read_light_picker(awd_block *block) {
    awd_read_name(block);
    sio_value *entry = awd_add_scene_entry(block, "light_pickers");
    sio_value *lights = sio_put_list(block->file->ctx, entry, "lights");
    for (size_t left = sio_read_u16(&block->in, "the number of lights"); left > 0; left--) {
        awd_keep_reference(block, AWD_IS_NODE, "light", lights, NULL);
    }
    awd_read_attributes(block, entry);
}

static void frame_off_center(sio_camera *camera, const awd_properties *lens) {
    double left = awd_number(lens, "min_x"), right = awd_number(lens, "max_x");
    double bottom = awd_number(lens, "min_y"), top = awd_number(lens, "max_y");
    camera->height = fabs(top - bottom);
    if (camera->height == 0) return;
    camera->aspect = fabs(right - left) / camera->height;
    camera->shift[0] = (left + right) / 2 / camera->height;
    camera->shift[1] = (bottom + top) / 2 / camera->height;
}

static void read_lens(awd_block *block, sio_camera *camera, sio_value *description) {
    unsigned kind = sio_read_u16(&block->in, "the kind of lens");
    awd_properties lens = awd_read_variant(block, lenses, kind, description);
    if (kind == PERSPECTIVE) camera->fov = awd_number(&lens, "fov") * SIO_PI / 180;
    if (kind == ORTHOGRAPHIC) camera->height = awd_number(&lens, "projection_height");
    if (kind == OFF_CENTER) frame_off_center(camera, &lens);
    if (kind == ORTHOGRAPHIC || kind == OFF_CENTER) camera->kind = "orthographic";
}

void awd_read_camera(awd_block *block) {
    sio_context *ctx = block->file->ctx;
    sio_node *node = awd_begin_node(block);
    sio_camera *camera = node->camera = sio_add_camera(block->file->scene, block->name);
    sio_value *extras = &camera->header.extras;
    awd_mark(block, extras);
    sio_put_bool(ctx, extras, "active", sio_read_u8(&block->in, "the active flag") != 0);
    sio_value *descriptions = sio_put_list(ctx, extras, "lenses");
    for (size_t left = sio_read_u16(&block->in, "the number of lenses"); left > 0; left--) {
        read_lens(block, camera, sio_put_map(ctx, descriptions, NULL));
    }
    awd_properties properties = awd_read_node_properties(block, camera_table, node);
    awd_read_attributes(block, &node->header.extras);
    camera->near_plane = awd_number(&properties, "near");
    camera->far_plane = awd_number(&properties, "far");
    camera->direction[2] = 1;
}

void awd_read_projector(awd_block *block) {
    static const awd_property table[] = {AWD_NODE_ROWS, {0}};
    sio_context *ctx = block->file->ctx;
    sio_node *node = awd_begin_node(block);
    sio_value *projector = sio_put_map(ctx, &node->header.extras, "projector");
    awd_keep_reference(block, AWD_IS_TEXTURE, "texture", projector, "texture");
    sio_put_float(ctx, projector, "aspect_ratio", sio_read_f32(&block->in, "the aspect ratio"));
    sio_put_float(ctx, projector, "fov", sio_read_f32(&block->in, "the field of view"));
    awd_read_node_properties(block, table, node);
    awd_read_attributes(block, &node->header.extras);
}
