// The game reads objects and LODs from the names of nodes, so the names decide the tree.
#include "dae/write.h"

enum { MOST_NODES = 2048 };

typedef struct arranger {
    plan_shape *plan;
    plan_namer namer;
    plan_node *base, *start; // null in a flat file
} arranger;

static bool opens_lods(const plan_node *node) {
    return node->parent && !node->parent->parent && sio_opens_lods(node->parent->name, node->name);
}

static bool is_needed(const plan_node *node) {
    return node->is_animated || node->is_joint || node->member || node->marked;
}

// The nearest joint above `joint`, or else the highest node that moves it.
static const plan_node *top_of_chain(const plan_node *joint) {
    const plan_node *top = joint;
    for (const plan_node *above = joint->parent; above; above = above->parent) {
        if (above->is_joint) return above;
        if (above->is_animated || !plan_is_identity(&above->local)) top = above;
    }
    return top;
}

// Blender's importer poses a skin rightly only if all that moves its joints is a joint too.
static void join_joints(const plan_shape *plan) {
    for (size_t i = 0; i < plan->nodes.count; i++) {
        plan_node *node = plan->nodes.at[i];
        if (!node->is_joint) continue;
        for (const plan_node *top = top_of_chain(node); node != top; node = node->parent) {
            node->parent->is_joint = true;
        }
    }
}

static void find_or_add_base(arranger *job) {
    plan_shape *plan = job->plan;
    size_t count = plan->nodes.count;
    for (size_t i = 0; i < count && !job->base; i++) {
        plan_node *node = plan->nodes.at[i];
        if (!opens_lods(node)) continue;
        job->base = node->parent;
        job->start = node;
    }
    if (job->base) return;
    job->base = plan_add_node(plan, sio_text("base00"), NULL);
    job->start = plan_add_node(plan, sio_text("start01"), job->base);
    for (size_t i = 0; i < count; i++) {
        if (!plan->nodes.at[i]->parent) plan->nodes.at[i]->parent = job->start;
    }
}

// Changes the name of an object that the game would hide, or call after its parent.
static void mend_object_name(const arranger *job, plan_object *object) {
    sio_mesh_name read = sio_read_mesh_name(object->name, false);
    bool is_misread = false;
    for (size_t i = 0; i < object->member_count; i++) {
        const plan_member *member = &object->members[i];
        if (!member->source) continue;
        is_misread |= job->plan->details.at[i]->size > 0 && read.size < 0;
        if (plan_billboard(member) && plan_billboard(member) != read.billboard) {
            sio_lose(job->plan->out,
                     "billboards stay fixed unless their names start with BB_ or BBZ_",
                     object->name);
        }
    }
    if (is_misread) plan_rename(job->plan, &object->name, "_", "");
    if (!job->plan->has_lods && sio_defers_to_parent(object->name)) {
        plan_rename(job->plan, &object->name, "", "_");
    }
}

static void mend_object_names(const arranger *job) {
    plan_namer namer = {0};
    for (size_t i = 0; i < job->plan->objects.count; i++) {
        mend_object_name(job, job->plan->objects.at[i]);
        plan_claim_name(job->plan->ctx, &namer, &job->plan->objects.at[i]->name);
    }
    plan_rename_repeats(job->plan, &namer);
}

// Whether the holder is this object's alone, as tree100 is for tree.
static bool belongs_to(const plan_member *member, const plan_object *object) {
    const plan_node *holder = member->holder;
    if (holder->source->mesh) return holder->source == member->source;
    sio_bytes name = holder->source->header.name;
    return sio_equal(name, object->name) ||
           sio_equal(sio_read_mesh_name(name, true).object, object->name);
}

static plan_node *node_for(const arranger *job, const plan_member *member,
                           const plan_object *object) {
    plan_shape *plan = job->plan;
    plan_node *holder = member->holder;
    if (member->skin) return plan_add_node(plan, object->name, job->start);
    bool is_own = belongs_to(member, object) && !holder->is_joint && holder != job->base &&
                  holder != job->start;
    if (is_own && !holder->member) return holder;
    if (!is_own || holder->is_animated) return plan_add_node(plan, object->name, holder);
    plan_node *sibling = plan_add_node(plan, object->name, holder->parent);
    sibling->local = holder->local;
    return sibling;
}

static void place_meshes(arranger *job) {
    plan_shape *plan = job->plan;
    for (size_t i = 0; i < plan->objects.count; i++) {
        const plan_object *object = plan->objects.at[i];
        for (size_t k = 0; k < object->member_count; k++) {
            if (!object->members[k].source) continue;
            plan_node *node = node_for(job, &object->members[k], object);
            int32_t size = plan->details.at[k]->size;
            node->member = &object->members[k];
            node->name = plan->has_lods ? sio_write_mesh_name(plan->ctx, object->name, size, " ")
                                        : object->name;
            plan_claim_name(plan->ctx, &job->namer, &node->name);
        }
    }
}

static sio_bytes marker_name(sio_context *ctx, const plan_detail *detail) {
    return sio_write_marker(ctx, detail->is_imposter ? SIO_IMPOSTER : SIO_EMPTY_DETAIL,
                            detail->size);
}

static void add_markers(arranger *job) {
    plan_shape *plan = job->plan;
    for (size_t i = 0; plan->has_lods && i < plan->details.count; i++) {
        const plan_detail *detail = plan->details.at[i];
        if (detail->triangle_count) continue;
        plan_node *node = plan_add_node(plan, marker_name(plan->ctx, detail), job->base);
        node->marked = detail;
        plan_claim_name(plan->ctx, &job->namer, &node->name);
    }
}

static bool has_marker(const plan_shape *plan, int32_t size) {
    for (size_t i = 0; i < plan->details.count; i++) {
        if (plan->details.at[i]->size == size) return !plan->details.at[i]->triangle_count;
    }
    return false;
}

// An empty leaf that only shows where a mesh or a marker was before it got its new node.
static bool is_leftover(arranger *job, const plan_node *node) {
    if (is_needed(node) || node == job->start) return false;
    int32_t size = 0;
    if (!sio_read_marker(node->name, &size)) {
        return (node->source && node->source->skin) ||
               plan_is_claimed(job->plan->ctx, &job->namer, node->name);
    }
    if (!has_marker(job->plan, size)) {
        sio_lose(job->plan->out, "nodes that would add a LOD of their own are left out",
                 node->name);
    }
    return true;
}

static void drop_leftovers(arranger *job) {
    plan_link_nodes(job->plan);
    for (size_t i = 0; i < job->plan->nodes.count; i++) {
        plan_node *node = job->plan->nodes.at[i];
        node->is_dropped = !node->first_child && is_leftover(job, node);
        // The parent of a pivot, or a skin's own node: its name lives on in the mesh's node.
        bool gives_way = !is_needed(node) || (!node->member && node->source && node->source->skin);
        if (gives_way && plan_is_claimed(job->plan->ctx, &job->namer, node->name)) {
            node->name = sio_unique_name(job->plan->ctx, &job->namer.names, node->name);
        }
    }
    plan_link_nodes(job->plan);
}

// A flat file has no base00 and start01. They go if they do nothing, and what they hold moves up.
static void drop_base(plan_shape *plan) {
    for (size_t i = 0; i < plan->nodes.count; i++) {
        plan_node *start = plan->nodes.at[i], *base = start->parent;
        if (!opens_lods(start) || is_needed(start) || !plan_is_identity(&start->local)) continue;
        start->is_dropped = true;
        base->is_dropped = !is_needed(base) && plan_is_identity(&base->local);
    }
    for (size_t i = 0; i < plan->nodes.count; i++) {
        plan_node *node = plan->nodes.at[i];
        while (node->parent && node->parent->is_dropped) node->parent = node->parent->parent;
    }
}

static void mend_node_names(arranger *job) {
    plan_shape *plan = job->plan;
    for (size_t i = 0; i < plan->nodes.count; i++) {
        plan_node *node = plan->nodes.at[i];
        int32_t size = 0;
        bool is_empty = !node->member && !node->marked;
        bool looks_like_marker =
            is_empty && !node->first_child && sio_read_marker(node->name, &size);
        if (looks_like_marker || sio_is_left_out(node->name, !node->parent) ||
            (!plan->has_lods && opens_lods(node))) {
            plan_rename(plan, &node->name, "_", "");
        } else if (!is_empty) {
            continue;
        }
        plan_claim_name(plan->ctx, &job->namer, &node->name);
    }
    plan_rename_repeats(plan, &job->namer);
}

void dae_arrange_nodes(plan_shape *plan) {
    arranger job = {.plan = plan};
    join_joints(plan);
    if (plan->has_lods) find_or_add_base(&job);
    mend_object_names(&job);
    place_meshes(&job);
    add_markers(&job);
    if (!plan->has_lods) drop_base(plan);
    drop_leftovers(&job);
    if (!plan->nodes.count) plan_add_node(plan, sio_text("empty"), NULL); // the schema needs one
    mend_node_names(&job);
    if (plan->nodes.count > MOST_NODES) {
        sio_lose(plan->out, "the game reads only the first 2,048 nodes, and stops at",
                 plan->nodes.at[MOST_NODES]->name);
    }
}
