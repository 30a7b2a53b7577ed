#include "targets.h"

#include <stdlib.h>

#include "load.h"
#include "oac/tile.h"

#define REQUIRE(condition)                                                                         \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: broken promise: %s\n", __FILE__, __LINE__, #condition);        \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define FOR_EACH(list) for (size_t i = 0; i < (list).count; i++)

static volatile uint8_t sink;

// The sanitizer sees a view that leaves its buffer only when its ends are read.
static void touch(sio_bytes bytes) {
    if (bytes.size) sink = bytes.data[0] ^ bytes.data[bytes.size - 1];
}

static void touch_array(const sio_array *array) {
    if (array->type == SIO_ABSENT || array->count == 0) return;
    size_t row_size = sio_type_size(array->type) * array->width;
    touch((sio_bytes){array->data, (array->count - 1) * array->stride + row_size});
}

static void touch_value(const sio_value *value) {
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

static void touch_scene(const sio_scene *scene) {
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

static void run_model(sio_context *ctx, void *file) { touch_scene(sio_load(ctx, file)); }

// The first byte picks the extension, since some tile files are told by nothing else.
static void run_tile(sio_context *ctx, void *file) {
    static const char *const extensions[] = {"", "phy", "msk", "shw"};
    sio_bytes input = sio_file_range(ctx, file, 0, ((sio_file *)file)->size, "the file");
    if (input.size == 0) return;
    const char *extension = extensions[input.data[0] % SIO_COUNT_OF(extensions)];
    sio_bytes content = {input.data + 1, input.size - 1};
    touch_value(sio_parse_tile(ctx, content, sio_text(extension)));
}

static void run_zip(sio_context *ctx, void *file) {
    sio_zip zip = sio_zip_open(ctx, file);
    for (size_t i = 0; i < zip.count; i++) {
        touch(zip.members[i].name);
        touch(sio_zip_read(ctx, file, &zip.members[i]));
    }
}

fuzz_outcome fuzz_run(const char *target, sio_bytes input, size_t failing_allocation) {
    // Low, so that no run is slow and the limits themselves are reached.
    static const uint64_t limits[SIO_LIMIT_COUNT] = {
        [SIO_LIMIT_DECOMPRESSED_BYTES] = 1 << 20,
        [SIO_LIMIT_MEMORY_BYTES] = 16 << 20,
        [SIO_LIMIT_DEPTH] = 100,
        [SIO_LIMIT_ARCHIVE_MEMBERS] = 100,
        [SIO_LIMIT_ELEMENTS] = 10000,
        [SIO_LIMIT_GENERATED_TRIANGLES] = 20000,
        [SIO_LIMIT_EXPANDED_ITEMS] = 1000000,
    };
    sio_task *task = run_model;
    if (strcmp(target, "tile") == 0) task = run_tile;
    if (strcmp(target, "zip") == 0) task = run_zip;

    sio_context ctx;
    sio_context_init(&ctx, limits);
    ctx.failing_allocation = failing_allocation;
    sio_file file = {.size = input.size, .memory = input.data};
    bool succeeded = sio_attempt(&ctx, task, &file);
    REQUIRE(succeeded || (ctx.error.status != SIO_OK && ctx.error.message[0]));
    fuzz_outcome outcome = {succeeded ? SIO_OK : ctx.error.status, ctx.allocation_count};
    sio_context_free(&ctx);
    return outcome;
}
