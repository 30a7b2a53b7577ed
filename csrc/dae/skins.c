// The joints of a skin, which are found anew for each instance of it.
#include "dae/document.h"

// The specification asks for the sid or the id. Some exporters give the name.
static const char *const joint_keys[] = {"sid", "id", "name"};

typedef struct candidate {
    const dae_node *node;
    struct candidate *next;
} candidate;

static void index_nodes(dae_document *doc) {
    for (size_t i = doc->nodes.count; i-- > 0;) {
        for (size_t k = 0; k < SIO_COUNT_OF(joint_keys); k++) {
            sio_bytes key = dae_get(doc->nodes.at[i]->element, joint_keys[k]);
            if (!key.size) continue;
            dae_spend(doc->tree, key.size);
            void **slot = sio_lookup_slot(doc->ctx, &doc->joints[k], key);
            candidate *added = dae_borrow(&doc->tree->scratch, 1, sizeof *added);
            *added = (candidate){doc->nodes.at[i], *slot};
            *slot = added;
        }
    }
    doc->has_joint_index = true;
}

static bool is_in_skeleton(dae_tree *tree, const dae_node *node, const dae_element *instance) {
    DAE_EACH(tree, skeleton, instance, "skeleton") {
        const dae_element *root = dae_find(tree, dae_text(skeleton), "node");
        dae_spend(tree, node->depth);
        for (const dae_node *above = node; above; above = above->parent) {
            if (above->element == root) return true;
        }
    }
    return false;
}

static const candidate *candidates_for(dae_document *doc, sio_bytes name) {
    const candidate *candidates = NULL;
    for (size_t k = 0; !candidates && k < SIO_COUNT_OF(joint_keys); k++) {
        candidates = sio_lookup_find(&doc->joints[k], name);
    }
    return candidates;
}

// Of several, one under the instance's <skeleton> wins, and then one that was copied along with it.
static const dae_node *find_joint(dae_document *doc, const dae_object *object, sio_bytes name) {
    const candidate *candidates = candidates_for(doc, name);
    if (!candidates || !candidates->next) return candidates ? candidates->node : NULL;
    const dae_node *best = NULL;
    for (int best_fit = -1; candidates; candidates = candidates->next) {
        const dae_node *node = candidates->node;
        int fit = 2 * is_in_skeleton(doc->tree, node, object->instance) +
                  (node->copy_root == object->owner->copy_root);
        if (fit > best_fit) best = node, best_fit = fit;
    }
    return best;
}

static bool is_joint(void *doc, sio_bytes name) { return candidates_for(doc, name); }

static void add_joints(dae_document *doc, const dae_object *object, const dae_element *source,
                       size_t matrix_count, sio_skin *skin) {
    dae_name_list names = dae_read_names(doc->tree, source, matrix_count);
    sio_spend(doc->ctx, SIO_LIMIT_ELEMENTS, names.word_count, "the number of joints");
    while (names.words.size) {
        sio_bytes name = dae_take_name(&names, is_joint, doc);
        const dae_node *joint = find_joint(doc, object, name);
        if (!joint) {
            dae_warn(doc->tree, source->line, "no node is the joint '%.*s'; using the mesh's own",
                     SIO_QUOTE(name));
        }
        SIO_APPEND(doc->ctx, skin->joints, (joint ? joint : object->owner)->node);
    }
}

sio_skin *dae_build_skin(dae_document *doc, const dae_object *object, const dae_element *element) {
    dae_tree *tree = doc->tree;
    if (!doc->has_joint_index) index_nodes(doc);
    const dae_element *joints = dae_child(tree, element, "joints");
    dae_source binds = dae_read_source(tree, dae_input_source(tree, joints, "INV_BIND_MATRIX"), 16);
    if (binds.stride < 16) binds.count = 0;
    sio_skin *skin = sio_add_skin(doc->scene, object->node->header.name);
    add_joints(doc, object, dae_input_source(tree, joints, "JOINT"), binds.count, skin);
    size_t count = skin->joints.count;
    if (binds.count < count) {
        dae_warn(tree, element->line, "<skin> has bind matrices for %zu of its %zu joints",
                 binds.count, count);
    }

    double numbers[16];
    bool has_shape =
        dae_numbers(tree, dae_child(tree, element, "bind_shape_matrix"), numbers, 16) == 16;
    sio_matrix shape = has_shape ? dae_matrix_of(doc, numbers) : sio_identity;
    sio_matrix *out = sio_new_array(doc->ctx, &skin->inverse_binds, SIO_F64, 16, count);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; i < binds.count && k < 16; k++) numbers[k] = dae_row(&binds, i)[k];
        sio_matrix bind = i < binds.count ? dae_matrix_of(doc, numbers) : sio_identity;
        out[i] = sio_multiply(&bind, &shape);
    }
    return skin;
}
