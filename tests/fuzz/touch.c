#include "touch.h"

#define FOR_EACH(list) for (size_t i = 0; i < (list).count; i++)

static volatile uint8_t sink;

// The sanitizer sees a view that leaves its buffer only when its ends are read.
void touch(sio_bytes bytes) {
    if (bytes.size) sink = bytes.data[0] ^ bytes.data[bytes.size - 1];
}

void touch_array(const sio_array *array) {
    if (array->type == SIO_ABSENT || array->count == 0) return;
    size_t row_size = sio_type_size(array->type) * array->width;
    touch((sio_bytes){array->data, (array->count - 1) * array->stride + row_size});
}

void touch_value(const sio_value *value) {
    touch(value->key);
    if (value->kind == SIO_VALUE_TEXT || value->kind == SIO_VALUE_BYTES) touch(value->as.bytes);
    if (value->kind == SIO_VALUE_ARRAY) touch_array(value->as.array);
    if (value->kind != SIO_VALUE_MAP && value->kind != SIO_VALUE_LIST) return;
    for (const sio_value *child = value->as.children.first; child; child = child->next) {
        touch_value(child);
    }
}

static void touch_header(const sio_header *header, size_t index) {
    REQUIRE(header->index == index);
    touch(header->name);
    touch(header->id);
    touch_value(&header->extras);
}

static void touch_attribute(const sio_vertices *vertices, const sio_array *array) {
    REQUIRE(array->type == SIO_ABSENT || array->count == vertices->positions.count);
    touch_array(array);
}

static void touch_vertices(const sio_vertices *vertices) {
    const sio_array *arrays[] = {&vertices->positions, &vertices->normals, &vertices->tangents,
                                 &vertices->colors,    &vertices->joints,  &vertices->weights};
    for (size_t i = 0; i < SIO_COUNT_OF(arrays); i++) touch_attribute(vertices, arrays[i]);
    FOR_EACH(vertices->uv_sets) touch_attribute(vertices, vertices->uv_sets.at[i]);
    FOR_EACH(vertices->targets) {
        touch_attribute(vertices, &vertices->targets.at[i]->positions);
        touch_attribute(vertices, &vertices->targets.at[i]->normals);
        touch_attribute(vertices, &vertices->targets.at[i]->uvs);
    }
    touch_value(&vertices->extras);
}

static void touch_mesh(const sio_mesh *mesh) {
    FOR_EACH(mesh->morphs) touch(mesh->morphs.at[i]->name);
    FOR_EACH(mesh->primitives) {
        const sio_primitive *part = mesh->primitives.at[i];
        REQUIRE(sio_all_below(&part->triangles, part->vertices->positions.count));
        touch_value(&part->extras);
    }
}

static void touch_animation(const sio_animation *animation) {
    FOR_EACH(animation->channels) {
        const sio_channel *channel = animation->channels.at[i];
        REQUIRE(channel->times.count > 0 && channel->times.count == channel->values.count);
        touch(channel->target_id);
        touch_array(&channel->times);
        touch_array(&channel->values);
        touch_value(&channel->extras);
    }
}

void touch_scene(const sio_scene *scene) {
#define TOUCH_HEADERS(list) FOR_EACH(scene->list) touch_header(&scene->list.at[i]->header, i)
    TOUCH_HEADERS(nodes);
    TOUCH_HEADERS(meshes);
    TOUCH_HEADERS(materials);
    TOUCH_HEADERS(images);
    TOUCH_HEADERS(skins);
    TOUCH_HEADERS(animations);
    TOUCH_HEADERS(lights);
    TOUCH_HEADERS(cameras);
    TOUCH_HEADERS(skyboxes);
    TOUCH_HEADERS(lods);
    FOR_EACH(scene->vertex_buffers) touch_vertices(scene->vertex_buffers.at[i]);
    FOR_EACH(scene->meshes) touch_mesh(scene->meshes.at[i]);
    FOR_EACH(scene->skins) touch_array(&scene->skins.at[i]->inverse_binds);
    FOR_EACH(scene->animations) touch_animation(scene->animations.at[i]);
    FOR_EACH(scene->images) {
        touch(scene->images.at[i]->path);
        touch(scene->images.at[i]->data);
    }
    FOR_EACH(scene->nodes) {
        const sio_node *node = scene->nodes.at[i];
        REQUIRE(!node->parent || node->parent->header.index < i);
        touch(node->part);
    }
    touch(scene->version);
    touch_value(&scene->extras);
}
