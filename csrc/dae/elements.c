#include "dae/elements.h"

#include "dae/geometry.h"
#include "dae/text.h"

enum { MOST_ATTRIBUTES = 16, LEVELS_AROUND_NODES = 16 };

static dae_scratch *scratch_of(dae_grower *grower) {
    return grower->geometry ? &grower->geometry_scratch : &grower->tree->scratch;
}

static bool holds_floats(const dae_element *element) { return dae_is(element, "float_array"); }

static bool holds_indices(const dae_element *element) {
    return dae_is(element, "p") || dae_is(element, "vcount") || dae_is(element, "v");
}

bool dae_holds_numbers(const dae_element *element) {
    return holds_floats(element) || holds_indices(element);
}

// Moves the first `size` bytes of the pending text into the open element.
static void take_text(dae_grower *grower, size_t size) {
    dae_tree *tree = grower->tree;
    dae_element *element = grower->open;
    sio_bytes text = {grower->pending, size};
    if (!element->content && dae_trim(text).size) {
        element->content = dae_new_buffer(scratch_of(grower));
    }
    dae_buffer *content = element->content;
    if (content && dae_holds_numbers(element)) {
        dae_oddities odd = {0};
        void *end = dae_reserve(tree->ctx, content, dae_most_numbers(size) * sizeof(float));
        size_t count = holds_floats(element) ? dae_parse_floats(text, end, &odd)
                                             : dae_parse_indices(text, end, &odd);
        content->size += count * sizeof(float);
        if (dae_is_odd(&odd)) dae_report(tree, element, &odd, text, grower->line);
    } else if (content) {
        memcpy(dae_reserve(tree->ctx, content, size), text.data, size);
        content->size += size;
    }
    grower->pending_size -= size;
    memmove(grower->pending, grower->pending + size, grower->pending_size);
}

void dae_drain_text(dae_grower *grower) {
    size_t size = grower->pending_size;
    while (size && !dae_is_space(grower->pending[size - 1])) size--;
    take_text(grower, size ? size : grower->pending_size);
}

static sio_bytes store(uint8_t **spare, const char *text) {
    size_t size = strlen(text);
    uint8_t *copy = memcpy(*spare, text, size + 1);
    *spare += size + 1;
    return (sio_bytes){copy, dae_restore(copy, size)};
}

// One block holds the element, its attributes and their text.
static dae_element *new_element(dae_scratch *scratch, const char *tag, const char **attributes) {
    size_t count = 0, size = sizeof(dae_element) + strlen(tag) + 1;
    for (; count < MOST_ATTRIBUTES && attributes[2 * count]; count++) {
        size += sizeof(dae_attribute) + strlen(attributes[2 * count]) +
                strlen(attributes[2 * count + 1]) + 2;
    }
    dae_element *element = dae_borrow(scratch, 1, size);
    element->attributes = (void *)(element + 1);
    element->attribute_count = count;
    uint8_t *spare = (void *)(element->attributes + count);
    element->tag = (const char *)store(&spare, tag).data;
    for (size_t i = 0; i < count; i++) {
        element->attributes[i].key = (const char *)store(&spare, attributes[2 * i]).data;
        element->attributes[i].value = store(&spare, attributes[2 * i + 1]);
    }
    return element;
}

static void register_id(dae_tree *tree, dae_element *element) {
    sio_spend(tree->ctx, SIO_LIMIT_ELEMENTS, 1, "the number of XML elements");
    sio_bytes id = dae_get(element, "id");
    if (!id.size) return;
    void **slot = sio_lookup_slot(tree->ctx, &tree->ids, id);
    dae_element *first = *slot;
    if (first) {
        element->namesake = first->namesake;
        first->namesake = element;
    } else {
        *slot = element;
    }
}

void dae_open_element(dae_grower *grower, const char *tag, const char **attributes) {
    dae_tree *tree = grower->tree;
    if (++grower->depth > LEVELS_AROUND_NODES) {
        sio_check_limit(tree->ctx, SIO_LIMIT_DEPTH, grower->depth - LEVELS_AROUND_NODES,
                        "the nesting of XML elements");
    }
    if (grower->open) take_text(grower, grower->pending_size);
    const char *prefix_end = strchr(tag, ':');
    if (prefix_end) tag = prefix_end + 1;

    dae_element *element = grower->closed;
    if (!dae_is(element, "p") || !dae_is(element, tag) || element->first_child) {
        element = new_element(scratch_of(grower), tag, attributes);
        element->line = grower->line;
        element->parent = grower->open;
        dae_element **first = grower->open ? &grower->open->first_child : &tree->root;
        *(grower->closed ? &grower->closed->next : first) = element;
        if (!grower->geometry) register_id(tree, element);
    }
    if (!grower->geometry && dae_is(element, "geometry")) grower->geometry = element;
    grower->open = element;
    grower->closed = NULL;
}

static void mark_end(dae_grower *grower, dae_element *element) {
    if (!element->ends) element->ends = dae_new_buffer(scratch_of(grower));
    uint32_t *end = dae_reserve(grower->tree->ctx, element->ends, sizeof *end);
    *end = (uint32_t)dae_indices_of(element).count;
    element->ends->size += sizeof *end;
}

static void tidy_text(dae_buffer *content) {
    sio_bytes text = dae_trim((sio_bytes){content->data, content->size});
    memmove(content->data, text.data, text.size);
    content->size = dae_restore(content->data, text.size);
}

static void check_count(dae_tree *tree, const dae_element *array) {
    size_t count = array->content ? array->content->size / sizeof(float) : 0;
    double stated = dae_get_number(tree, array, "count", (double)count);
    if (stated == (double)count) return;
    dae_warn(tree, array->line, "<float_array> '%.*s' holds %zu numbers, but its count is %.0f",
             SIO_QUOTE(dae_get(array, "id")), count, stated);
}

void dae_close_element(dae_grower *grower) {
    dae_element *element = grower->open;
    take_text(grower, grower->pending_size);
    if (holds_floats(element)) {
        check_count(grower->tree, element);
    } else if (dae_is(element, "p")) {
        mark_end(grower, element);
    } else if (element->content && !holds_indices(element)) {
        tidy_text(element->content);
    }
    if (element == grower->geometry) {
        element->built = dae_build_geometry(grower->tree, &grower->geometry_scratch, element);
        element->first_child = grower->geometry = NULL;
        element->content = NULL;
        dae_give_back(&grower->geometry_scratch);
    }
    grower->depth--;
    grower->open = element->parent;
    grower->closed = element;
}
