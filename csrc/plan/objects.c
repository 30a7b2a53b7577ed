// Meshes whose nodes have one name, in different details, are one object.
#include <stdlib.h>

#include "core/query.h"
#include "plan/steps.h"

// The last geometry made of a mesh, which its next instance may be able to share.
typedef struct made_geometry {
    plan_member member;
    sio_matrix matrix;
} made_geometry;

static bool is_named_for_collision(sio_bytes name) {
    return plan_begins(name, "col") || plan_begins(name, "loscol");
}

static sio_bytes object_name(plan_shape *plan, const sio_node *node) {
    sio_bytes name = node->header.name.size ? node->header.name : node->mesh->header.name;
    if (!name.size) name = sio_format(plan->ctx, "mesh%zu_", node->header.index);
    if (!node->lod && strcmp(node->role, "collision") == 0 && !is_named_for_collision(name)) {
        plan_rename(plan, &name, "Colmesh_", "");
    }
    return name;
}

static plan_object *add_object(plan_shape *plan, sio_bytes name) {
    plan_object *object = SIO_NEW(plan->ctx, plan_object);
    object->name = name;
    object->members = SIO_NEW_ARRAY(plan->ctx, plan_member, plan->details.count);
    SIO_APPEND(plan->ctx, plan->objects, object);
    return object;
}

static bool has_room(const plan_shape *plan, const plan_object *object, const sio_node *node) {
    for (size_t i = 0; i < plan->details.count; i++) {
        if (object->members[i].source && plan_shows(plan->details.at[i], node)) return false;
    }
    return true;
}

static void group_meshes(plan_shape *plan) {
    sio_names names = {0};
    sio_lookup latest = {0};
    for (size_t i = 0; i < plan->scene->nodes.count; i++) {
        const sio_node *node = plan->scene->nodes.at[i];
        if (!node->mesh) continue;
        sio_bytes name = object_name(plan, node);
        void **slot = sio_lookup_slot(plan->ctx, &latest, sio_share_name(plan->ctx, &names, name));
        if (!*slot || !has_room(plan, *slot, node)) *slot = add_object(plan, name);
        plan_member member = {node, plan->is_rigid ? NULL : node->skin, plan_node_of(plan, node),
                              NULL};
        bool is_shown = false;
        for (size_t k = 0; k < plan->details.count; k++) {
            if (!plan_shows(plan->details.at[k], node)) continue;
            ((plan_object *)*slot)->members[k] = member;
            is_shown = true;
        }
        if (!is_shown) sio_lose(plan->out, "an imposter cannot have meshes", name);
    }
}

// From the space of a member's source to that of its geometry.
static sio_matrix baking_matrix(const plan_shape *plan, const plan_object *object,
                                const plan_member *member) {
    sio_matrix leftover = plan->places[member->source->header.index].leftover, inverse;
    if (!plan->is_rigid || member->holder == object->node ||
        !sio_invert(&object->node->world, &inverse)) {
        return leftover;
    }
    sio_matrix offset = sio_multiply(&inverse, &member->holder->world);
    return sio_multiply(&offset, &leftover);
}

static bool can_share(const made_geometry *made, const plan_member *member,
                      const sio_matrix *matrix) {
    const sio_node *a = made->member.source, *b = member->source;
    bool is_same =
        a && made->member.skin == member->skin && a->materials.count == b->materials.count;
    for (size_t i = 0; is_same && i < a->materials.count; i++) {
        is_same = a->materials.at[i] == b->materials.at[i];
    }
    for (int i = 0; i < 12; i++) is_same &= made->matrix.m[i / 4][i % 4] == matrix->m[i / 4][i % 4];
    return is_same;
}

static void fill_object(plan_shape *plan, plan_object *object, made_geometry *made_by_mesh) {
    for (size_t i = 0; i < plan->details.count; i++) {
        plan_member *member = &object->members[i];
        if (!member->source) continue;
        if (!object->member_count) object->node = member->holder;
        sio_matrix matrix = baking_matrix(plan, object, member);
        made_geometry *made = &made_by_mesh[member->source->mesh->header.index];
        if (!can_share(made, member, &matrix)) {
            member->geometry =
                plan_gather(plan, member, plan_is_identity(&matrix) ? NULL : &matrix);
            if (member->geometry) plan_arrange(plan, member->geometry, object->name);
            *made = (made_geometry){*member, matrix};
        }
        member->geometry = made->member.geometry;
        if (member->geometry) {
            object->member_count = i + 1;
        } else {
            sio_lose(plan->out, "meshes without faces are left out", object->name);
            *member = (plan_member){0};
        }
    }
}

// The further pieces of an object's meshes make a namesake, which is then treated the same.
static void add_next_pieces(plan_shape *plan, const plan_object *object) {
    plan_object *next = NULL;
    for (size_t i = 0; i < object->member_count; i++) {
        const plan_member *member = &object->members[i];
        if (!member->source || !member->geometry->next_piece) continue;
        if (!next) next = add_object(plan, object->name);
        next->node = object->node;
        next->members[i] = *member;
        next->members[i].geometry = member->geometry->next_piece;
        next->member_count = i + 1;
    }
}

static void name_objects(plan_shape *plan, size_t whole_count) {
    plan_namer namer = {0};
    for (size_t i = 0; i < whole_count; i++) {
        plan_claim_name(plan->ctx, &namer, &plan->objects.at[i]->name);
    }
    plan_rename_repeats(plan, &namer);
    for (size_t i = whole_count; i < plan->objects.count; i++) {
        plan_object *piece = plan->objects.at[i];
        piece->name = sio_unique_name(plan->ctx, &namer.names, piece->name);
    }
}

static int compare_objects(const void *a, const void *b) {
    return sio_compare_objects((*(plan_object *const *)a)->name, (*(plan_object *const *)b)->name);
}

// A negative detail called "detail-N" is meant to be hidden, and nothing more.
static void check_collision(plan_shape *plan, const plan_detail *detail) {
    if (detail->size >= 0 || !plan_begins(detail->name, "col")) return;
    const plan_object *misnamed = NULL;
    for (size_t i = 0; i < plan->objects.count; i++) {
        const plan_object *object = plan->objects.at[i];
        if (!object->members[detail->index].source) continue;
        if (is_named_for_collision(object->name)) return;
        misnamed = object;
    }
    if (misnamed) {
        sio_lose(plan->out, "the game collides only with meshes whose names start with Col, not",
                 misnamed->name);
    }
}

void plan_add_objects(plan_shape *plan) {
    group_meshes(plan);
    made_geometry *made = SIO_NEW_ARRAY(plan->ctx, made_geometry, plan->scene->meshes.count);
    size_t count = 0;
    for (size_t i = 0; i < plan->objects.count; i++) {
        plan_object *object = plan->objects.at[i];
        fill_object(plan, object, made);
        if (object->member_count) plan->objects.at[count++] = object;
    }
    plan->objects.count = count;
    if (!count) return;
    for (size_t i = 0; i < plan->objects.count; i++) add_next_pieces(plan, plan->objects.at[i]);
    name_objects(plan, count);
    qsort((void *)plan->objects.at, plan->objects.count, sizeof(plan_object *), compare_objects);
    for (size_t i = 0; i < plan->details.count; i++) check_collision(plan, plan->details.at[i]);
}

sio_billboard plan_billboard(const plan_member *member) {
    sio_bytes axes = sio_get_text(&member->source->mesh->header.extras, "billboard");
    if (!axes.size) return SIO_NO_BILLBOARD;
    return sio_equal(axes, sio_text("z")) ? SIO_BILLBOARD_Z : SIO_BILLBOARD;
}
