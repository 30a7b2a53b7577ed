#include "dae/tree.h"

#include "core/naming.h"
#include "dae/text.h"

void dae_spend(dae_tree *tree, uint64_t steps) {
    sio_spend(tree->ctx, SIO_LIMIT_EXPANDED_ITEMS, steps, "the work of following references");
}

static dae_element *first_from(dae_tree *tree, dae_element *element, const char *tag) {
    uint64_t steps = 1;
    for (; element && !dae_is(element, tag); element = element->next) steps++;
    dae_spend(tree, steps);
    return element;
}

dae_element *dae_child(dae_tree *tree, const dae_element *parent, const char *tag) {
    return parent ? first_from(tree, parent->first_child, tag) : NULL;
}

dae_element *dae_next(dae_tree *tree, const dae_element *element) {
    return first_from(tree, element->next, element->tag);
}

dae_element *dae_child_with(dae_tree *tree, const dae_element *parent, const char *tag,
                            const char *key, sio_bytes value) {
    DAE_EACH(tree, child, parent, tag) {
        dae_spend(tree, value.size / 16);
        if (sio_equal(dae_get(child, key), value)) return child;
    }
    return NULL;
}

dae_element *dae_below(dae_tree *tree, const dae_element *top, const dae_element *previous,
                       const char *tag) {
    while (previous) {
        dae_spend(tree, 1);
        dae_element *element = previous->first_child;
        for (; !element && previous != top; previous = previous->parent) element = previous->next;
        if (dae_is(element, tag)) return element;
        previous = element;
    }
    return NULL;
}

dae_element *dae_extra(dae_tree *tree, const dae_element *owner, const char *tag) {
    DAE_EACH(tree, extra, owner, "extra") {
        dae_element *found = dae_below(tree, extra, extra, tag);
        if (found) return found;
    }
    return NULL;
}

sio_bytes dae_fragment(sio_bytes url) {
    return sio_starts_with(url, "#") ? (sio_bytes){url.data + 1, url.size - 1} : url;
}

static dae_element *with_id(dae_tree *tree, sio_bytes id, const char *tag) {
    dae_spend(tree, 1 + id.size);
    dae_element *element = sio_lookup_find(&tree->ids, id);
    for (; element && tag && !dae_is(element, tag); element = element->namesake) dae_spend(tree, 1);
    return element;
}

dae_element *dae_find(dae_tree *tree, sio_bytes url, const char *tag) {
    sio_bytes id = dae_fragment(url);
    if (!id.size) return NULL;
    dae_element *element = with_id(tree, id, tag);
    if (element || !memchr(id.data, '%', id.size)) return element;
    return with_id(tree, dae_unquote(tree->ctx, id), tag);
}

dae_element *dae_follow(dae_tree *tree, const dae_element *from, const char *key, const char *tag) {
    sio_bytes url = dae_get(from, key);
    dae_element *element = dae_find(tree, url, tag);
    if (from && !element) {
        dae_warn(tree, from->line, "<%.40s> names '%.*s', but this file has no such <%s>",
                 from->tag, SIO_QUOTE(url), tag);
    }
    return element;
}

sio_bytes dae_get(const dae_element *element, const char *key) {
    for (size_t i = 0; element && i < element->attribute_count; i++) {
        const dae_attribute *attribute = &element->attributes[i];
        if (attribute->key[0] == key[0] && !strcmp(attribute->key, key)) return attribute->value;
    }
    return (sio_bytes){0};
}

sio_bytes dae_text(const dae_element *element) {
    if (!element || !element->content) return (sio_bytes){0};
    return (sio_bytes){element->content->data, element->content->size};
}

sio_bytes dae_name(dae_tree *tree, const dae_element *element) {
    return sio_copy(tree->ctx, sio_name_or_id(dae_get(element, "name"), dae_get(element, "id")));
}

static size_t read_numbers(dae_tree *tree, const dae_element *element, sio_bytes text,
                           double *numbers, size_t most) {
    dae_spend(tree, text.size / 4);
    dae_oddities odd = {0};
    size_t count = dae_parse_doubles(text, numbers, most, &odd);
    if (dae_is_odd(&odd)) dae_report(tree, element, &odd, (sio_bytes){0}, element->line);
    return count;
}

size_t dae_numbers(dae_tree *tree, const dae_element *element, double *numbers, size_t most) {
    return element ? read_numbers(tree, element, dae_text(element), numbers, most) : 0;
}

double dae_number(dae_tree *tree, const dae_element *element, double fallback) {
    if (sio_equal_folded(dae_text(element), "true")) return 1;
    if (sio_equal_folded(dae_text(element), "false")) return 0;
    dae_numbers(tree, element, &fallback, 1);
    return fallback;
}

bool dae_flag(dae_tree *tree, const dae_element *element) {
    return dae_number(tree, element, 0) != 0;
}

double dae_get_number(dae_tree *tree, const dae_element *element, const char *key,
                      double fallback) {
    if (element) read_numbers(tree, element, dae_get(element, key), &fallback, 1);
    return fallback;
}

uint32_t dae_get_count(dae_tree *tree, const dae_element *element, const char *key,
                       uint32_t fallback) {
    double count = dae_get_number(tree, element, key, fallback);
    return count >= 0 && count < UINT32_MAX ? (uint32_t)count : UINT32_MAX;
}
