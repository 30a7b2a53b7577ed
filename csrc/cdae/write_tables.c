// The shape's vectors: nodes, objects and details, with their links and their shared names.
#include "cdae/write.h"
#include "core/query.h"

enum { NONE = -1, IMPOSTER_TRIANGLES = 2 };

typedef struct node_record {
    int32_t name, parent, first_object, first_child, next_sibling;
} node_record;

typedef struct object_record {
    int32_t name, mesh_count, first_mesh, node, next_sibling, first_decal;
} object_record;

typedef struct detail_record {
    int32_t name, subshape, object_detail;
    float size, average_error, max_error;
    uint32_t triangle_count, dimension, source_detail, equator_steps, polar_steps;
    float polar_angle;
    uint32_t includes_poles;
} detail_record;

typedef struct state_record {
    float visibility;
    int32_t frame, material_frame;
} state_record;

typedef struct name_entry {
    sio_bytes spelling;
    int32_t index;
} name_entry;

typedef struct table_maker {
    plan_shape *plan;
    cdae_tables *tables;
    sio_names spellings;
    sio_lookup by_spelling;
    SIO_LIST(name_entry) entries;
} table_maker;

// The node of one LOD among several is called as it would be in a .dae, such as tree100.
static void name_nodes(plan_shape *plan) {
    for (size_t i = 0; i < plan->objects.count; i++) {
        const plan_object *object = plan->objects.at[i];
        const sio_node *last = object->members[object->member_count - 1].source;
        bool has_several = false;
        for (size_t k = 0; k < object->member_count; k++) {
            has_several |= object->members[k].source && object->members[k].source != last;
        }
        for (size_t k = object->member_count; k-- > 0;) {
            const plan_member *member = &object->members[k];
            if (!member->source || member->holder->source != member->source) continue;
            int32_t size = plan->details.at[k]->size;
            member->holder->name = has_several
                                       ? sio_write_mesh_name(plan->ctx, object->name, size, " ")
                                       : object->name;
        }
    }
    plan_namer namer = {0};
    for (size_t i = 0; i < plan->nodes.count; i++) {
        plan_claim_name(plan->ctx, &namer, &plan->nodes.at[i]->name);
    }
    plan_rename_repeats(plan, &namer);
}

static name_entry *entry_for(table_maker *maker, sio_bytes name) {
    sio_context *ctx = maker->plan->ctx;
    sio_bytes spelling = sio_share_name(ctx, &maker->spellings, name);
    void **slot = sio_lookup_slot(ctx, &maker->by_spelling, spelling);
    if (!*slot) {
        name_entry *entry = *slot = SIO_NEW(ctx, name_entry);
        *entry = (name_entry){spelling, NONE};
        SIO_APPEND(ctx, maker->entries, entry);
    }
    return *slot;
}

static void list_name(table_maker *maker, name_entry *entry) {
    if (!entry || entry->index != NONE) return;
    entry->index = (int32_t)maker->tables->names.count;
    SIO_APPEND(maker->plan->ctx, maker->tables->names, &entry->spelling);
}

// The game's order follows a .dae that is not at hand, so the names that were read keep theirs.
static void list_names(table_maker *maker) {
    const plan_shape *plan = maker->plan;
    for (size_t i = 0; i < plan->objects.count; i++) entry_for(maker, plan->objects.at[i]->name);
    for (size_t i = 0; i < plan->nodes.count; i++) entry_for(maker, plan->nodes.at[i]->name);
    for (size_t i = 0; i < plan->details.count; i++) entry_for(maker, plan->details.at[i]->name);
    for (const sio_value *stored = sio_first(sio_get(&plan->scene->extras, "names")); stored;
         stored = stored->next) {
        if (stored->kind != SIO_VALUE_TEXT) continue;
        list_name(maker, sio_lookup_find(&maker->by_spelling, stored->as.bytes));
    }
    for (size_t i = 0; i < maker->entries.count; i++) list_name(maker, maker->entries.at[i]);
}

static void *new_vector(sio_context *ctx, cdae_tables *tables, cdae_vector vector, size_t count) {
    const cdae_row *row = &cdae_vector_rows[vector];
    return sio_new_array(ctx, &tables->vectors[vector], row->type, row->width, count);
}

static int32_t index_of(const plan_node *node) { return node ? (int32_t)node->index : NONE; }

static node_record *make_nodes(table_maker *maker) {
    sio_context *ctx = maker->plan->ctx;
    size_t count = maker->plan->nodes.count;
    node_record *records = new_vector(ctx, maker->tables, CDAE_NODES, count);
    int16_t (*rotations)[4] = new_vector(ctx, maker->tables, CDAE_DEFAULT_ROTATIONS, count);
    float (*translations)[3] = new_vector(ctx, maker->tables, CDAE_DEFAULT_TRANSLATIONS, count);
    for (size_t i = 0; i < count; i++) {
        const plan_node *node = maker->plan->nodes.at[i];
        records[i] = (node_record){
            .name = entry_for(maker, node->name)->index,
            .parent = index_of(node->parent),
            .first_object = NONE,
            .first_child = index_of(node->first_child),
            .next_sibling = node->parent ? index_of(node->next_sibling) : NONE,
        };
        memcpy(rotations[i], node->rotation, sizeof node->rotation);
        for (int k = 0; k < 3; k++) translations[i][k] = (float)node->local.m[k][3];
    }
    return records;
}

static void make_objects(table_maker *maker, node_record *nodes) {
    const plan_shape *plan = maker->plan;
    object_record *records =
        new_vector(plan->ctx, maker->tables, CDAE_OBJECTS, plan->objects.count);
    for (size_t i = 0, first_mesh = 0; i < plan->objects.count; i++) {
        const plan_object *object = plan->objects.at[i];
        records[i] = (object_record){
            .name = entry_for(maker, object->name)->index,
            .mesh_count = (int32_t)object->member_count,
            .first_mesh = (int32_t)first_mesh,
            .node = index_of(object->node),
            .first_decal = NONE,
        };
        first_mesh += object->member_count;
    }
    for (size_t i = plan->objects.count; i-- > 0;) {
        records[i].next_sibling = nodes[records[i].node].first_object;
        nodes[records[i].node].first_object = (int32_t)i;
    }
}

static void make_details(table_maker *maker) {
    const plan_shape *plan = maker->plan;
    detail_record *records =
        new_vector(plan->ctx, maker->tables, CDAE_DETAILS, plan->details.count);
    for (size_t i = 0; i < plan->details.count; i++) {
        const plan_detail *detail = plan->details.at[i];
        const float *settings = detail->settings;
        records[i] = (detail_record){
            .name = entry_for(maker, detail->name)->index,
            .subshape = detail->is_imposter ? NONE : 0,
            .object_detail = detail->is_imposter ? 0 : (int32_t)i,
            .size = (float)detail->size,
            .average_error = NONE,
            .max_error = NONE,
            .triangle_count =
                detail->is_imposter ? IMPOSTER_TRIANGLES : (uint32_t)detail->triangle_count,
            .dimension = (uint32_t)settings[PLAN_DIMENSION],
            .source_detail = (uint32_t)settings[PLAN_SOURCE_DETAIL],
            .equator_steps = (uint32_t)settings[PLAN_EQUATOR_STEPS],
            .polar_steps = (uint32_t)settings[PLAN_POLAR_STEPS],
            .polar_angle = settings[PLAN_POLAR_ANGLE],
            .includes_poles = (uint32_t)settings[PLAN_INCLUDES_POLES],
        };
    }
}

static void make_subshape(const plan_shape *plan, cdae_tables *tables) {
    new_vector(plan->ctx, tables, CDAE_FIRST_NODES, 1);
    new_vector(plan->ctx, tables, CDAE_FIRST_OBJECTS, 1);
    *(int32_t *)new_vector(plan->ctx, tables, CDAE_NODE_COUNTS, 1) = (int32_t)plan->nodes.count;
    *(int32_t *)new_vector(plan->ctx, tables, CDAE_OBJECT_COUNTS, 1) = (int32_t)plan->objects.count;
}

void cdae_make_states(sio_context *ctx, cdae_tables *tables, size_t count) {
    state_record *states = new_vector(ctx, tables, CDAE_OBJECT_STATES, count);
    for (size_t i = 0; i < count; i++) states[i].visibility = 1;
}

void cdae_make_tables(plan_shape *plan, cdae_tables *tables) {
    table_maker maker = {.plan = plan, .tables = tables};
    plan_link_nodes(plan);
    name_nodes(plan);
    list_names(&maker);
    make_objects(&maker, make_nodes(&maker));
    make_details(&maker);
    make_subshape(plan, tables);
    cdae_make_states(plan->ctx, tables, plan->objects.count);
}
