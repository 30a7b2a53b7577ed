// The engine moves a skin by its bones and then by its object's node, while in the scene only
// joints move a skin. So where that node matters, the skin gets a copy of its bones below it.
#include <math.h>

#include "cdae/build.h"

typedef struct copier {
    sio_scene *scene;
    sio_node *holder;
    sio_node **copies; // by the original's index
    size_t node_count; // before any were copied
} copier;

static bool drives_transform(const sio_channel *channel) { return channel->path <= SIO_PATH_SCALE; }

static const bool *find_animated_nodes(sio_scene *scene) {
    bool *is_animated = SIO_NEW_ARRAY(scene->ctx, bool, scene->nodes.count);
    for (size_t i = 0; i < scene->animations.count; i++) {
        const sio_animation *clip = scene->animations.at[i];
        for (size_t k = 0; k < clip->channels.count; k++) {
            const sio_channel *channel = clip->channels.at[k];
            if (drives_transform(channel)) is_animated[channel->target->index] = true;
        }
    }
    return is_animated;
}

static bool ever_moves(sio_context *ctx, const sio_node *node, const bool *is_animated) {
    const double rounding = 2e-4; // of rotations in 16 bits
    sio_matrix world = sio_identity;
    // Parents may still form a cycle here.
    for (size_t depth = 0; node; node = node->parent) {
        sio_check_limit(ctx, SIO_LIMIT_DEPTH, ++depth, "the nesting of nodes");
        sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, 16, "skins times nodes");
        if (is_animated[node->header.index]) return true;
        world = sio_multiply(&node->matrix, &world);
    }
    for (int i = 0; i < 12; i++) {
        if (fabs(world.m[i / 4][i % 4] - sio_identity.m[i / 4][i % 4]) > rounding) return true;
    }
    return false;
}

// Copies `joint` and those of its ancestors that have no copy yet.
static sio_node *copy_of(const copier *in, const sio_node *joint) {
    sio_node *below = NULL, **result = &in->copies[joint->header.index];
    for (const sio_node *node = joint; node; node = node->parent) {
        sio_node **copy = &in->copies[node->header.index];
        bool was_copied = *copy != NULL;
        if (!was_copied) {
            *copy = sio_add_node(in->scene, node->header.name, in->holder);
            (*copy)->header.id = node->header.id;
            (*copy)->matrix = node->matrix;
            sio_put_bool(in->scene->ctx, &(*copy)->header.extras, "copy", true);
        }
        if (below) below->parent = *copy;
        if (was_copied) break;
        below = *copy;
    }
    return *result;
}

static void copy_channels(const copier *in, sio_animation *clip) {
    size_t count = clip->channels.count;
    sio_spend(in->scene->ctx, SIO_LIMIT_EXPANDED_ITEMS, count + 1, "skins times channels");
    for (size_t k = 0; k < count; k++) {
        const sio_channel *channel = clip->channels.at[k];
        if (!drives_transform(channel) || channel->target->index >= in->node_count) continue;
        sio_node *target = in->copies[channel->target->index];
        if (!target) continue;
        sio_channel *copy = sio_add_channel(in->scene, clip, channel->path, &target->header);
        copy->times = channel->times;
        copy->values = channel->values;
    }
}

static void carry_object(copier *in, const cdae_built_object *object) {
    sio_context *ctx = in->scene->ctx;
    sio_spend(ctx, SIO_LIMIT_EXPANDED_ITEMS, in->node_count, "skins times nodes");
    in->copies = SIO_NEW_ARRAY(ctx, sio_node *, in->node_count);
    for (size_t i = 0; i < object->instances.count; i++) {
        sio_node *shown = object->instances.at[i]->node;
        const sio_skin *skin = shown->skin;
        if (!skin) continue;
        shown->skin = sio_add_skin(in->scene, skin->header.name);
        shown->skin->inverse_binds = skin->inverse_binds;
        sio_spend(ctx, SIO_LIMIT_ELEMENTS, skin->joints.count, "the number of bones");
        for (size_t k = 0; k < skin->joints.count; k++) {
            sio_node *joint = copy_of(in, skin->joints.at[k]);
            SIO_APPEND(ctx, shown->skin->joints, joint);
        }
    }
    for (size_t i = 0; i < in->scene->animations.count; i++) {
        copy_channels(in, in->scene->animations.at[i]);
    }
}

static bool has_skin(const cdae_built_object *object) {
    for (size_t i = 0; i < object->instances.count; i++) {
        if (object->instances.at[i]->node->skin) return true;
    }
    return false;
}

void cdae_carry_skins(cdae_builder *builder) {
    const sio_array *objects = &builder->shape->vectors[CDAE_OBJECTS];
    copier in = {.scene = builder->scene, .node_count = builder->scene->nodes.count};
    const bool *is_animated = NULL;
    for (size_t i = 0; i < objects->count; i++) {
        cdae_built_node *holder = cdae_node_at(builder, cdae_word(objects, i, CDAE_OBJECT_NODE));
        if (!holder || !has_skin(&builder->objects[i])) continue;
        if (!is_animated) is_animated = find_animated_nodes(builder->scene);
        in.holder = holder->node;
        if (ever_moves(builder->ctx, in.holder, is_animated)) {
            carry_object(&in, &builder->objects[i]);
        }
    }
}
