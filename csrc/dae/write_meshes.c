// Geometries and skins, and how nodes show them. All inputs share one index.
#include <math.h>

#include "dae/write.h"

static const struct {
    plan_attribute attribute;
    const char *semantic, *set;
    dae_source_kind kind;
} inputs[] = {
    {PLAN_POSITIONS, NULL, NULL, {"positions", "float", "X Y Z ", 3}},
    {PLAN_NORMALS, "NORMAL", "", {"normals", "float", "X Y Z ", 3}},
    {PLAN_UVS, "TEXCOORD", " set=\"0\"", {"map-0", "float", "S T ", 2}},
    {PLAN_SECOND_UVS, "TEXCOORD", " set=\"1\"", {"map-1", "float", "S T ", 2}},
    {PLAN_COLORS, "COLOR", " set=\"0\"", {"colors", "float", "R G B A ", 4}},
};

// The game truncates value * 255, so each is written a quarter of a step high.
static const float *colors_as_floats(sio_context *ctx, const sio_array *colors) {
    float values[UINT8_MAX + 1] = {0};
    for (int i = 1; i <= UINT8_MAX; i++) {
        values[i] = (float)fmin(round((i + 0.25) / UINT8_MAX * 1e4) / 1e4, 1);
    }
    float *floats = SIO_NEW_ARRAY(ctx, float, 4 * (uint64_t)colors->count);
    for (size_t i = 0; i < 4 * colors->count; i++) floats[i] = values[colors->data[i]];
    return floats;
}

static size_t slot_of(const plan_shape *plan, const plan_run *run) {
    return plan->material_slots[run->material->header.index];
}

static void write_runs(const plan_shape *plan, const plan_geometry *geometry, const char *id) {
    sio_output *out = plan->out;
    for (size_t i = 0, first = 0; i < geometry->runs.count; i++) {
        const plan_run *run = geometry->runs.at[i];
        dae_print(out, "        <triangles count=\"%zu\"", run->count);
        if (run->material) dae_print(out, " material=\"material%zu\"", slot_of(plan, run));
        dae_print(
            out, ">\n          <input semantic=\"VERTEX\" source=\"#%s-vertices\" offset=\"0\"/>\n",
            id);
        for (size_t k = 0; k < SIO_COUNT_OF(inputs); k++) {
            if (!inputs[k].semantic || !geometry->attributes[inputs[k].attribute].count) continue;
            dae_print(out, "          <input semantic=\"%s\" source=\"#%s-%s\" offset=\"0\"%s/>\n",
                      inputs[k].semantic, id, inputs[k].kind.suffix, inputs[k].set);
        }
        sio_write_text(out, "          <p>");
        dae_print_indices(out, (const void *)(geometry->triangles + first), 3 * run->count);
        sio_write_text(out, "</p>\n        </triangles>\n");
        first += run->count;
    }
}

static void write_geometry(const plan_shape *plan, const plan_geometry *geometry, sio_bytes name) {
    sio_output *out = plan->out;
    const char *id = dae_id(plan->ctx, "mesh", geometry->index);
    dae_print(out, "    <geometry id=\"%s\"", id);
    dae_print_name(out, name);
    sio_write_text(out, ">\n      <mesh>\n");
    for (size_t i = 0; i < SIO_COUNT_OF(inputs); i++) {
        const sio_array *rows = &geometry->attributes[inputs[i].attribute];
        if (!rows->count) continue;
        const void *reals =
            rows->type == SIO_U8 ? (const void *)colors_as_floats(plan->ctx, rows) : rows->data;
        dae_write_reals(out, id, &inputs[i].kind, reals, rows->count);
    }
    dae_print(out,
              "        <vertices id=\"%s-vertices\">\n"
              "          <input semantic=\"POSITION\" source=\"#%s-positions\"/>\n"
              "        </vertices>\n",
              id, id);
    write_runs(plan, geometry, id);
    sio_write_text(out, "      </mesh>\n    </geometry>\n");
}

void dae_write_geometries(const plan_shape *plan) {
    if (!plan->objects.count) return;
    bool *is_written = SIO_NEW_ARRAY(plan->ctx, bool, plan->geometries.count);
    sio_write_text(plan->out, "  <library_geometries>\n");
    for (size_t i = 0; i < plan->nodes.count; i++) {
        const plan_member *member = plan->nodes.at[i]->member;
        if (!member || is_written[member->geometry->index]) continue;
        is_written[member->geometry->index] = true;
        write_geometry(plan, member->geometry, plan->nodes.at[i]->name);
    }
    sio_write_text(plan->out, "  </library_geometries>\n");
}

static size_t joint_count(const plan_member *member) {
    return member->skin->joints.count + member->geometry->has_loose_vertices;
}

static const plan_node *joint_at(const plan_shape *plan, const plan_member *member, size_t index) {
    const sio_skin *skin = member->skin;
    return index < skin->joints.count ? plan_node_of(plan, skin->joints.at[index]) : member->holder;
}

static void write_joints(const plan_shape *plan, const plan_member *member, const char *id) {
    static const dae_source_kind names = {"joints", "Name", "JOINT ", 1};
    static const dae_source_kind binds = {"binds", "float4x4", "TRANSFORM ", 16};
    size_t count = joint_count(member);
    dae_begin_source(plan->out, id, &names, count);
    for (size_t i = 0; i < count; i++) {
        dae_print(plan->out, "%snode%zu", i ? " " : "", joint_at(plan, member, i)->index);
    }
    dae_end_source(plan->out, id, &names, count);

    const sio_array *stored = &member->skin->inverse_binds;
    float (*matrices)[16] = sio_allocate(plan->ctx, count, sizeof *matrices);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < 16; k++) {
            matrices[i][k] = (float)(i < stored->count ? sio_element(stored, i, k)
                                                       : sio_identity.m[k / 4][k % 4]);
        }
    }
    dae_write_reals(plan->out, id, &binds, matrices, count);
}

static void write_influences(const plan_shape *plan, const plan_geometry *geometry,
                             const char *id) {
    static const dae_source_kind kind = {"weights", "float", "WEIGHT ", 1};
    const uint32_t *joints = (const void *)geometry->attributes[PLAN_JOINTS].data;
    const float *weights = (const void *)geometry->attributes[PLAN_WEIGHTS].data;
    size_t width = geometry->attributes[PLAN_JOINTS].width, most = geometry->vertex_count * width;
    uint32_t *counts = SIO_NEW_ARRAY(plan->ctx, uint32_t, geometry->vertex_count);
    uint32_t *pairs = SIO_NEW_ARRAY(plan->ctx, uint32_t, 2 * (uint64_t)most);
    float *kept = SIO_NEW_ARRAY(plan->ctx, float, most);
    size_t count = 0;
    for (size_t i = 0; i < most; i++) {
        if (weights[i] == 0) continue;
        counts[i / width]++;
        pairs[2 * count] = joints[i];
        pairs[2 * count + 1] = (uint32_t)count;
        kept[count++] = weights[i];
    }
    sio_output *out = plan->out;
    dae_write_reals(out, id, &kind, kept, count);
    dae_print(out,
              "        <joints>\n"
              "          <input semantic=\"JOINT\" source=\"#%s-joints\"/>\n"
              "          <input semantic=\"INV_BIND_MATRIX\" source=\"#%s-binds\"/>\n"
              "        </joints>\n",
              id, id);
    dae_print(out,
              "        <vertex_weights count=\"%zu\">\n"
              "          <input semantic=\"JOINT\" source=\"#%s-joints\" offset=\"0\"/>\n"
              "          <input semantic=\"WEIGHT\" source=\"#%s-weights\" offset=\"1\"/>\n"
              "          <vcount>",
              geometry->vertex_count, id, id);
    dae_print_indices(out, counts, geometry->vertex_count);
    sio_write_text(out, "</vcount>\n          <v>");
    dae_print_indices(out, pairs, 2 * count);
    sio_write_text(out, "</v>\n        </vertex_weights>\n");
}

void dae_write_controllers(const plan_shape *plan) {
    sio_output *out = plan->out;
    bool has_any = false;
    for (size_t i = 0; i < plan->nodes.count; i++) {
        const plan_member *member = plan->nodes.at[i]->member;
        if (!member || !member->skin) continue;
        if (!has_any) sio_write_text(out, "  <library_controllers>\n");
        has_any = true;
        const char *id = dae_id(plan->ctx, "skin", i);
        dae_print(
            out,
            "    <controller id=\"%s\">\n"
            "      <skin source=\"#mesh%zu\">\n"
            "        <bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>\n",
            id, member->geometry->index);
        write_joints(plan, member, id);
        write_influences(plan, member->geometry, id);
        sio_write_text(out, "      </skin>\n    </controller>\n");
    }
    if (has_any) sio_write_text(out, "  </library_controllers>\n");
}

static bool is_first_time(sio_context *ctx, sio_lookup *seen, size_t number) {
    void **slot = sio_lookup_number_slot(ctx, seen, number);
    bool is_first = !*slot;
    *slot = seen;
    return is_first;
}

static void write_skeletons(const plan_shape *plan, const plan_member *member, int indent) {
    sio_lookup seen = {0};
    for (size_t i = 0; i < joint_count(member); i++) {
        const plan_node *root = joint_at(plan, member, i);
        while (root->parent && root->parent->is_joint) root = root->parent;
        if (!is_first_time(plan->ctx, &seen, root->index)) continue;
        dae_print(plan->out, "%*s<skeleton>#node%zu</skeleton>\n", indent, "", root->index);
    }
}

static void write_bindings(const plan_shape *plan, const plan_geometry *geometry, int indent) {
    sio_lookup seen = {0};
    for (size_t i = 0; i < geometry->runs.count; i++) {
        if (!geometry->runs.at[i]->material) continue;
        if (!seen.root) dae_print(plan->out, "%*s<bind_material><technique_common>\n", indent, "");
        size_t slot = slot_of(plan, geometry->runs.at[i]);
        if (!is_first_time(plan->ctx, &seen, slot)) continue;
        dae_print(plan->out,
                  "%*s  <instance_material symbol=\"material%zu\" target=\"#material%zu\"/>\n",
                  indent, "", slot, slot);
    }
    if (seen.root) dae_print(plan->out, "%*s</technique_common></bind_material>\n", indent, "");
}

void dae_write_instance(const plan_shape *plan, const plan_node *node, int indent) {
    const plan_member *member = node->member;
    const char *kind = member->skin ? "controller" : "geometry";
    dae_print(plan->out, "%*s<instance_%s url=\"#%s%zu\">\n", indent, "", kind,
              member->skin ? "skin" : "mesh", member->skin ? node->index : member->geometry->index);
    if (member->skin) write_skeletons(plan, member, indent + 2);
    write_bindings(plan, member->geometry, indent + 2);
    dae_print(plan->out, "%*s</instance_%s>\n", indent, "", kind);
}
