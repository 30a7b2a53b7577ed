// The hierarchy: every visual scene's nodes, depth first, with each <instance_node> unfolded.
#include "dae/document.h"

static sio_bytes stored_name(const dae_element *element) {
    return sio_name_or_id(dae_get(element, "name"), dae_get(element, "id"));
}

static dae_original *original_of(dae_document *doc, dae_element *element) {
    if (element->built) return element->built;
    dae_original *original = element->built = dae_borrow(&doc->tree->scratch, 1, sizeof *original);
    original->name = dae_name(doc->tree, element);
    for (dae_element *child = element->first_child; child; child = child->next) {
        dae_property *transform = dae_read_transform(doc, child);
        if (transform) SIO_APPEND(doc->ctx, original->transforms, transform);
    }
    const dae_element *visibility = dae_extra(doc->tree, element, "visibility");
    original->visibility = dae_new_property(doc->tree, DAE_NUMBERS, 1);
    original->visibility->rest[0] = dae_number(doc->tree, visibility, 1);
    original->visibility->has_no_rest = !visibility;
    return original;
}

static bool shows_mesh(const dae_element *element) {
    return dae_is(element, "instance_geometry") || dae_is(element, "instance_controller");
}

static bool is_bare_leaf(dae_tree *tree, const dae_element *element) {
    return !dae_child(tree, element, "node") && !dae_child(tree, element, "instance_node") &&
           !dae_child(tree, element, "instance_geometry") &&
           !dae_child(tree, element, "instance_controller");
}

static void describe_node(dae_document *doc, const dae_node *node) {
    sio_context *ctx = doc->ctx;
    sio_value *extras = &node->node->header.extras;
    sio_bytes id = dae_get(node->element, "id");
    if (id.size && !sio_equal(id, node->node->header.name)) {
        sio_put_text(ctx, extras, "collada_id", sio_copy(ctx, id));
    }
    sio_bytes properties = dae_text(dae_extra(doc->tree, node->element, "user_properties"));
    if (properties.size) sio_put_text(ctx, extras, "user_properties", sio_copy(ctx, properties));
}

// A root `bounds` is meant to be left out, so only others earn a warning.
static void leave_out(dae_document *doc, const dae_element *element) {
    dae_tree *tree = doc->tree;
    for (const dae_element *at = element;
         (at = dae_below(tree, element, at, "instance_geometry"));) {
        const dae_element *geometry = dae_find(tree, dae_get(at, "url"), "geometry");
        if (geometry) dae_use_geometry(doc, geometry->built);
    }
    if (doc->bounds && element->built == doc->bounds) {
        sio_put_bool(doc->ctx, &doc->scene->extras, "has_bounds_node", true);
    } else {
        dae_warn(tree, element->line, "left out node '%.*s', as the game does by that name",
                 SIO_QUOTE(stored_name(element)));
    }
}

// Null for one that the game leaves out. An unwanted node that holds anything has to stay.
static dae_node *add_node(dae_document *doc, dae_element *element, dae_node *parent) {
    const sio_dae_settings *settings = doc->settings;
    if (sio_is_left_out(stored_name(element), !parent)) {
        leave_out(doc, element);
        return NULL;
    }
    dae_original *original = original_of(doc, element);
    bool is_leaf = is_bare_leaf(doc->tree, element);
    if (is_leaf && dae_is_unwanted(doc->tree, original->name, settings->unwanted_nodes,
                                   settings->wanted_nodes)) {
        return NULL;
    }
    dae_node *node = dae_borrow(&doc->tree->scratch, 1, sizeof *node);
    *node = (dae_node){.element = element, .original = original, .parent = parent, .depth = 1};
    node->node = sio_add_node(doc->scene, sio_unique_name(doc->ctx, &doc->names, original->name),
                              parent ? parent->node : NULL);
    sio_matrix own = dae_own_matrix(doc, original, NULL);
    sio_matrix above = parent ? parent->world : dae_root_matrix(doc, NULL);
    node->world = sio_multiply(&above, &own);
    node->node->matrix = parent ? own : node->world;
    if (parent) {
        node->depth = parent->depth + 1;
        node->copy_root = element->parent == parent->element ? parent->copy_root : node;
    }
    sio_check_limit(doc->ctx, SIO_LIMIT_DEPTH, node->depth,
                    "the nesting of nodes, which is endless if an instance_node contains itself,");
    SIO_APPEND(doc->ctx, doc->nodes, node);
    describe_node(doc, node);
    if (is_leaf) dae_add_marker(doc, node);
    return node;
}

static void collect_objects(dae_document *doc, dae_node *node) {
    for (const dae_element *child = node->element->first_child; child; child = child->next) {
        dae_spend(doc->tree, 1);
        if (!shows_mesh(child)) continue;
        sio_spend(doc->ctx, SIO_LIMIT_ELEMENTS, 1, "the number of instances");
        dae_object *object = dae_borrow(&doc->tree->scratch, 1, sizeof *object);
        *object = (dae_object){.instance = child, .owner = node};
        SIO_APPEND(doc->ctx, doc->objects, object);
    }
}

// The <node> that a child of a node is or names; otherwise null.
static dae_element *node_element(dae_tree *tree, dae_element *child) {
    if (dae_is(child, "instance_node")) return dae_follow(tree, child, "url", "node");
    return dae_is(child, "node") ? child : NULL;
}

// Without recursion, as the caller may raise the limit on depth.
static void add_branch(dae_document *doc, dae_element *root) {
    dae_node *node = add_node(doc, root, NULL);
    if (node) collect_objects(doc, node);
    dae_element *next = root->first_child;
    while (node) {
        if (!next) {
            next = node->next_in_parent;
            node = node->parent;
            continue;
        }
        dae_element *element = node_element(doc->tree, next);
        dae_node *child = element ? add_node(doc, element, node) : NULL;
        next = next->next;
        if (!child) continue;
        collect_objects(doc, child);
        child->next_in_parent = next;
        next = element->first_child;
        node = child;
    }
}

static void survey_root(dae_document *doc, dae_element *root) {
    sio_bytes name = stored_name(root);
    if (!doc->bounds && sio_is_bounds(name)) doc->bounds = original_of(doc, root);
    DAE_EACH(doc->tree, child, root, "node")
    doc->has_lods |= sio_opens_lods(name, stored_name(child));
}

void dae_build_nodes(dae_document *doc) {
    dae_tree *tree = doc->tree;
    DAE_EACH_IN_LIBRARIES(tree, scene, "library_visual_scenes", "visual_scene") {
        DAE_EACH(tree, root, scene, "node") survey_root(doc, root);
    }
    if (sio_equal_folded(doc->settings->lod_type, "SingleSize")) doc->has_lods = false;
    if (sio_equal_folded(doc->settings->lod_type, "TrailingNumber")) doc->has_lods = true;
    DAE_EACH_IN_LIBRARIES(tree, scene, "library_visual_scenes", "visual_scene") {
        DAE_EACH(tree, root, scene, "node") add_branch(doc, root);
    }
}
