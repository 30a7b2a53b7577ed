// The document, its materials and its nodes.
#include "dae/write.h"

// The schema demands dates. Fixed ones make the same scene give the same file.
static const char opening[] =
    "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"
    "<COLLADA xmlns=\"http://www.collada.org/2005/11/COLLADASchema\" version=\"1.4.1\">\n"
    "  <asset>\n"
    "    <contributor><authoring_tool>shapeio</authoring_tool></contributor>\n"
    "    <created>1970-01-01T00:00:00Z</created>\n"
    "    <modified>1970-01-01T00:00:00Z</modified>\n"
    "    <unit name=\"meter\" meter=\"1\"/>\n"
    "    <up_axis>Z_UP</up_axis>\n"
    "  </asset>\n";

static const char closing[] = "    </visual_scene>\n"
                              "  </library_visual_scenes>\n"
                              "  <scene><instance_visual_scene url=\"#scene\"/></scene>\n"
                              "</COLLADA>\n";

// The game takes a material's look from its own files. The colour is for other programs.
static void write_effect(sio_output *out, const sio_material *material, size_t slot) {
    float color[4];
    for (int i = 0; i < 4; i++) color[i] = (float)material->base_color[i];
    dae_print(out,
              "    <effect id=\"effect%zu\">\n"
              "      <profile_COMMON><technique sid=\"common\"><lambert>\n"
              "        <diffuse><color>",
              slot);
    dae_print_reals(out, (float[]){color[0], color[1], color[2], 1}, 4);
    sio_write_text(out, "</color></diffuse>\n");
    if (plan_is_translucent(material)) {
        sio_write_text(out, "        <transparent opaque=\"A_ONE\"><color>");
        dae_print_reals(out, (float[]){1, 1, 1, color[3]}, 4);
        sio_write_text(out, "</color></transparent>\n"
                            "        <transparency><float>1</float></transparency>\n");
    }
    sio_write_text(out, "      </lambert></technique></profile_COMMON>\n    </effect>\n");
}

static void write_materials(const plan_shape *plan) {
    sio_output *out = plan->out;
    if (!plan->materials.count) return;
    sio_write_text(out, "  <library_effects>\n");
    for (size_t i = 0; i < plan->materials.count; i++) write_effect(out, plan->materials.at[i], i);
    sio_write_text(out, "  </library_effects>\n  <library_materials>\n");
    for (size_t i = 0; i < plan->materials.count; i++) {
        dae_print(out, "    <material id=\"material%zu\"", i);
        dae_print_name(out, plan->materials.at[i]->header.name);
        dae_print(out, "><instance_effect url=\"#effect%zu\"/></material>\n", i);
    }
    sio_write_text(out, "  </library_materials>\n");
}

static void write_imposter(sio_output *out, const plan_detail *detail, int indent) {
    static const char *const keys[PLAN_SETTING_COUNT] = {
        "DIM", "DL", "EQUATOR_STEPS", "POLAR_STEPS", "POLAR_ANGLE", "INCLUDE_POLES",
    };
    dae_print(out, "%*s<extra><technique profile=\"FCOLLADA\"><user_properties>", indent, "");
    for (size_t i = 0; i < PLAN_SETTING_COUNT; i++) {
        dae_print(out, "%sBB::%s=", i ? " " : "", keys[i]);
        dae_print_reals(out, &detail->settings[i], 1);
    }
    sio_write_text(out, "</user_properties></technique></extra>\n");
}

static void write_node(const plan_shape *plan, const plan_node *node, int indent) {
    enum { DEEPEST_INDENT = 60 };
    sio_output *out = plan->out;
    int inner = SIO_MIN(indent + 2, DEEPEST_INDENT);
    dae_print(out, "%*s<node id=\"node%zu\"", indent, "", node->index);
    dae_print_name(out, node->name);
    if (node->is_joint) dae_print(out, " sid=\"node%zu\"", node->index);
    dae_print(out, " type=\"%s\">\n%*s<matrix sid=\"transform\">",
              node->is_joint ? "JOINT" : "NODE", inner, "");
    dae_print_matrix(out, &node->local);
    sio_write_text(out, "</matrix>\n");
    if (node->member) dae_write_instance(plan, node, inner);
    for (const plan_node *child = node->first_child; child; child = child->next_sibling) {
        write_node(plan, child, inner);
    }
    if (node->marked && node->marked->is_imposter) write_imposter(out, node->marked, inner);
    dae_print(out, "%*s</node>\n", indent, "");
}

void dae_write(sio_output *out, const sio_scene *scene, const sio_value *options) {
    plan_shape *plan = plan_build(out, scene, options, false);
    dae_arrange_nodes(plan);
    sio_write_text(out, opening);
    write_materials(plan);
    dae_write_geometries(plan);
    dae_write_controllers(plan);
    dae_write_clips(plan);
    sio_write_text(out, "  <library_visual_scenes>\n    <visual_scene id=\"scene\">\n");
    for (const plan_node *root = plan->nodes.at[0]; root; root = root->next_sibling) {
        write_node(plan, root, 6);
    }
    sio_write_text(out, closing);
}
