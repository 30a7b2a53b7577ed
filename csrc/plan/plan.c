#include <math.h>

#include "core/query.h"
#include "plan/steps.h"

static void use_materials(plan_shape *plan, const plan_geometry *geometry, bool *is_used) {
    for (size_t i = 0; i < geometry->runs.count; i++) {
        const sio_material *material = geometry->runs.at[i]->material;
        if (!material || is_used[material->header.index]) continue;
        is_used[material->header.index] = true;
        plan->material_slots[material->header.index] = plan->materials.count;
        SIO_APPEND(plan->ctx, plan->materials, material);
    }
}

static void count_uses(plan_shape *plan) {
    bool *is_used = SIO_NEW_ARRAY(plan->ctx, bool, plan->scene->materials.count);
    plan->material_slots = SIO_NEW_ARRAY(plan->ctx, size_t, plan->scene->materials.count);
    for (size_t i = 0; i < plan->objects.count; i++) {
        const plan_object *object = plan->objects.at[i];
        for (size_t k = 0; k < object->member_count; k++) {
            const plan_member *member = &object->members[k];
            if (!member->source) continue;
            use_materials(plan, member->geometry, is_used);
            plan->details.at[k]->triangle_count += member->geometry->triangle_count;
            member->holder->is_joint |= member->geometry->has_loose_vertices;
        }
    }
}

plan_shape *plan_build(sio_output *out, const sio_scene *scene, const sio_value *options,
                       bool is_rigid) {
    plan_shape *plan = SIO_NEW(out->ctx, plan_shape);
    *plan = (plan_shape){.ctx = out->ctx, .out = out, .scene = scene, .is_rigid = is_rigid};
    plan_add_details(plan);
    const plan_detail *first = plan->details.at[0];
    plan->has_lods = plan->details.count > 1 || first->size != SIO_DEFAULT_SIZE ||
                     first->is_imposter ||
                     sio_equal(sio_get_text(options, "layout"), sio_text("lods"));
    plan_add_nodes(plan);
    plan_add_objects(plan);
    count_uses(plan);
    return plan;
}

// A definition from a side file decides `alpha_mode`, and says nothing of the shape's own flag.
bool plan_is_translucent(const sio_material *material) {
    enum { TRANSLUCENT = 4 };
    const sio_value *extras = &material->header.extras;
    double flags = sio_get_number(extras, "flags", -1);
    if (sio_get(extras, "definition") && flags >= 0) {
        return fmod(flags, 2 * TRANSLUCENT) >= TRANSLUCENT;
    }
    return strcmp(material->alpha_mode, "blend") == 0 || strcmp(material->alpha_mode, "add") == 0;
}
