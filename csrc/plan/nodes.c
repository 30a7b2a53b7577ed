// The nodes, each with as much of its transform as the format holds. The rest is passed down to
// its children, and ends in their vertices.
#include <float.h>
#include <math.h>

#include "core/decimal.h"
#include "core/query.h"
#include "plan/steps.h"

enum { ROTATION_SCALE = 32767 };
enum { HAS_CHILDREN = 1, IS_ANIMATED = 2, IS_JOINT = 4, KEEPS_MATRIX = 8 };

static const double float_noise = 3e-7;        // a few steps of a float near 1
static const double double_noise = 1e-9;       // summed over a rotation's matrix
static const double rotation_shortfall = 2.25; // the game cuts each of four numbers towards zero

bool plan_is_identity(const sio_matrix *matrix) {
    bool is_close = true;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 4; column++) {
            is_close &= fabs(matrix->m[row][column] - sio_identity.m[row][column]) < float_noise;
        }
    }
    return is_close;
}

// What each of the scene's nodes is needed for.
static uint8_t *find_uses(const plan_shape *plan) {
    const sio_scene *scene = plan->scene;
    uint8_t *uses = sio_allocate(plan->ctx, scene->nodes.count, 1);
    for (size_t i = 0; !plan->is_rigid && i < scene->animations.count; i++) {
        const sio_animation *clip = scene->animations.at[i];
        for (size_t k = 0; k < clip->channels.count; k++) {
            const sio_channel *channel = clip->channels.at[k];
            if (!channel->target || channel->path > SIO_PATH_SCALE) continue;
            uses[channel->target->index] |= IS_ANIMATED | KEEPS_MATRIX;
        }
    }
    for (size_t i = 0; !plan->is_rigid && i < scene->nodes.count; i++) {
        const sio_skin *skin = scene->nodes.at[i]->skin;
        if (skin) uses[i] |= KEEPS_MATRIX;
        for (size_t k = 0; skin && k < skin->joints.count; k++) {
            uses[skin->joints.at[k]->header.index] |= IS_JOINT | KEEPS_MATRIX;
        }
    }
    for (size_t i = scene->nodes.count; i-- > 0;) {
        const sio_node *parent = scene->nodes.at[i]->parent;
        if (parent) uses[parent->header.index] |= HAS_CHILDREN | (uses[i] & KEEPS_MATRIX);
    }
    return uses;
}

// The readers give each mesh of an object a node below the object's own, with an id like "door@0".
static bool only_carries(const sio_node *node, uint8_t uses) {
    bool is_moved = !plan_is_identity(&node->matrix);
    if (!node->parent || (uses & ~KEEPS_MATRIX) || (uses && is_moved)) return false;
    sio_bytes id = node->header.id, above = node->parent->header.name;
    size_t end = id.size;
    while (end && sio_is_digit(id.data[end - 1])) end--;
    if (end && end < id.size && id.data[end - 1] == '@') return true;
    return node->mesh && !is_moved &&
           (sio_equal(node->header.name, above) ||
            sio_equal(node->header.name, sio_read_mesh_name(above, true).object));
}

static sio_matrix rigid_matrix(sio_vec3 translation, const int16_t stored[4]) {
    sio_quat rotation = sio_normalize((sio_quat){-stored[0], -stored[1], -stored[2], stored[3]});
    return sio_compose((sio_trs){translation, rotation, {1, 1, 1}});
}

// Rounding a stored rotation again could change it, so it stays for as long as it is right.
static bool restore_rotation(const plan_shape *plan, plan_node *node, const sio_matrix *wanted) {
    sio_array stored = sio_get_array(&plan->scene->extras, "default_rotations", SIO_I16, 4);
    if (node->source->header.index >= stored.count) return false;
    memcpy(node->rotation, sio_row(&stored, node->source->header.index), sizeof node->rotation);
    double square = 0, error = 0;
    sio_matrix turned = rigid_matrix((sio_vec3){0}, node->rotation);
    for (int i = 0; i < 4; i++) square += (double)node->rotation[i] * node->rotation[i];
    for (int i = 0; i < 9; i++) error += fabs(turned.m[i / 3][i % 3] - wanted->m[i / 3][i % 3]);
    return error < double_noise && fabs(sqrt(square) - ROTATION_SCALE) <= rotation_shortfall;
}

static sio_matrix holdable_part(const plan_shape *plan, plan_node *node, const sio_matrix *wanted) {
    sio_trs parts = sio_decompose(wanted);
    if (!plan->is_rigid) return sio_compose(parts); // Blender and others would drop the shear
    if (!restore_rotation(plan, node, wanted)) {
        const sio_quat *q = &parts.rotation;
        const double conjugate[] = {-q->x, -q->y, -q->z, q->w};
        for (int i = 0; i < 4; i++)
            node->rotation[i] = (int16_t)round(conjugate[i] * ROTATION_SCALE);
    }
    return rigid_matrix(parts.translation, node->rotation);
}

static void check_finite(const plan_shape *plan, const plan_node *node, const sio_matrix *matrix) {
    for (int i = 0; i < 12; i++) {
        if (fabs(matrix->m[i / 4][i % 4]) <= FLT_MAX) continue;
        sio_fail(plan->ctx, SIO_UNSUPPORTED, "node '%.*s' lies beyond what single precision holds",
                 SIO_QUOTE(node->name));
    }
}

static plan_place place_node(plan_shape *plan, const sio_node *source, uint8_t uses) {
    const plan_place root = {.is_exact = true};
    const plan_place *above = source->parent ? &plan->places[source->parent->header.index] : &root;
    sio_matrix wanted =
        above->is_exact ? source->matrix : sio_multiply(&above->leftover, &source->matrix);
    if (only_carries(source, uses)) return (plan_place){above->node, wanted, false};

    sio_bytes name = source->header.name;
    if (!name.size) name = sio_format(plan->ctx, "node%zu_", source->header.index);
    plan_node *node = plan_add_node(plan, name, above->node);
    node->source = source;
    node->is_animated = uses & IS_ANIMATED;
    node->is_joint = uses & IS_JOINT;
    check_finite(plan, node, &wanted);

    plan_place place = {node, sio_identity, true};
    sio_matrix inverse;
    node->local = uses & KEEPS_MATRIX ? wanted : holdable_part(plan, node, &wanted);
    if (!(uses & KEEPS_MATRIX) && sio_invert(&node->local, &inverse)) {
        place.leftover = sio_multiply(&inverse, &wanted);
        for (int row = 0; row < 3; row++) place.leftover.m[row][3] = 0;
        place.is_exact = plan_is_identity(&place.leftover);
    }
    if (place.is_exact) place.leftover = sio_identity;
    if (place.is_exact && !plan->is_rigid) node->local = wanted;
    node->world = node->parent ? sio_multiply(&node->parent->world, &node->local) : node->local;
    return place;
}

void plan_add_nodes(plan_shape *plan) {
    const uint8_t *uses = find_uses(plan);
    plan->places = SIO_NEW_ARRAY(plan->ctx, plan_place, plan->scene->nodes.count);
    for (size_t i = 0; i < plan->scene->nodes.count; i++) {
        plan->places[i] = place_node(plan, plan->scene->nodes.at[i], uses[i]);
    }
}

plan_node *plan_node_of(const plan_shape *plan, const sio_node *source) {
    return plan->places[source->header.index].node;
}

plan_node *plan_add_node(plan_shape *plan, sio_bytes name, plan_node *parent) {
    plan_node *node = SIO_NEW(plan->ctx, plan_node);
    *node = (plan_node){.name = name, .parent = parent, .local = sio_identity};
    SIO_APPEND(plan->ctx, plan->nodes, node);
    return node;
}

void plan_link_nodes(plan_shape *plan) {
    plan_node *node = NULL; // the first root
    for (size_t i = 0; i < plan->nodes.count; i++) plan->nodes.at[i]->first_child = NULL;
    for (size_t i = plan->nodes.count; i-- > 0;) {
        plan_node *each = plan->nodes.at[i];
        if (each->is_dropped) continue;
        plan_node **first = each->parent ? &each->parent->first_child : &node;
        each->next_sibling = *first;
        *first = each;
    }
    for (plan->nodes.count = 0; node;) {
        node->index = plan->nodes.count;
        plan->nodes.at[plan->nodes.count++] = node;
        if (node->first_child) {
            node = node->first_child;
            continue;
        }
        while (node->parent && !node->next_sibling) node = node->parent;
        node = node->next_sibling;
    }
}
