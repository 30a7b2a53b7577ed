// A file's elements, and how to find one's way among them.
//
// The tree is scratch memory: what goes into the scene is copied. Every search takes null for an
// element and finds nothing in it, so a path needs one check, at its end. Searches are charged to
// the limit expanded_items, since references let a small file ask for any number of them.
#ifndef SIO_DAE_TREE_H
#define SIO_DAE_TREE_H

#include "core/lookup.h"
#include "dae/numbers.h"
#include "dae/scratch.h"

typedef struct dae_attribute {
    const char *key;
    sio_bytes value;
} dae_attribute;

typedef struct dae_element {
    const char *tag;
    uint32_t line;
    struct dae_element *parent, *first_child, *next;
    struct dae_element *namesake; // a later element with the same id
    dae_attribute *attributes;
    size_t attribute_count;
    // Floats in <float_array>, uint32 in <p>, <vcount> and <v>, and otherwise text; or null.
    dae_buffer *content;
    // Neighbouring <p> elements are held as one. These uint32 are where each of them ends.
    dae_buffer *ends;
    void *built; // what has been made of it; the type goes by the tag
} dae_element;

typedef struct dae_tree {
    sio_context *ctx;
    dae_scratch scratch;
    dae_element *root;
    sio_lookup ids;
    sio_lookup complaints_by_format;
    SIO_LIST(struct dae_complaint) complaints;
} dae_tree;

static inline bool dae_is(const dae_element *element, const char *tag) {
    return element && element->tag[0] == tag[0] && strcmp(element->tag, tag) == 0;
}

void dae_spend(dae_tree *tree, uint64_t steps);

// The first child with this tag, and the next of its siblings.
dae_element *dae_child(dae_tree *tree, const dae_element *parent, const char *tag);
dae_element *dae_next(dae_tree *tree, const dae_element *element);

#define DAE_EACH(tree, child, parent, tag)                                                         \
    for (dae_element *child = dae_child(tree, parent, tag); child; child = dae_next(tree, child))

// The first child with this tag whose attribute `key` is `value`.
dae_element *dae_child_with(dae_tree *tree, const dae_element *parent, const char *tag,
                            const char *key, sio_bytes value);

// The next element with this tag at any depth below `top`. To begin, pass `top` as `previous`.
dae_element *dae_below(dae_tree *tree, const dae_element *top, const dae_element *previous,
                       const char *tag);

// The element with this tag in one of the <extra> blocks of `owner`, whatever the profile.
dae_element *dae_extra(dae_tree *tree, const dae_element *owner, const char *tag);

// The element that "#id" or "id" names. It has this tag, unless that is null.
dae_element *dae_find(dae_tree *tree, sio_bytes url, const char *tag);

// What the attribute `key` of `from` names. If that is missing, a warning says so.
dae_element *dae_follow(dae_tree *tree, const dae_element *from, const char *key, const char *tag);

// The id in a reference to something in the same file.
sio_bytes dae_fragment(sio_bytes url);

// Empty if absent.
sio_bytes dae_get(const dae_element *element, const char *key);
sio_bytes dae_text(const dae_element *element);

// The game's name for an element, copied for the scene.
sio_bytes dae_name(dae_tree *tree, const dae_element *element);

// Reads up to `most` numbers from the element's text, and returns how many there were.
size_t dae_numbers(dae_tree *tree, const dae_element *element, double *numbers, size_t most);

// Whether the element is there, and holds "true" or a number other than 0.
bool dae_flag(dae_tree *tree, const dae_element *element);

// `fallback` if absent. As text, "true" and "false" count as 1 and 0.
double dae_number(dae_tree *tree, const dae_element *element, double fallback);
double dae_get_number(dae_tree *tree, const dae_element *element, const char *key, double fallback);
uint32_t dae_get_count(dae_tree *tree, const dae_element *element, const char *key,
                       uint32_t fallback);

typedef struct dae_indices {
    const uint32_t *at;
    size_t count;
} dae_indices;

static inline dae_indices dae_indices_in(const dae_buffer *buffer) {
    if (!buffer) return (dae_indices){0};
    return (dae_indices){(const void *)buffer->data, buffer->size / sizeof(uint32_t)};
}

static inline dae_indices dae_indices_of(const dae_element *element) {
    return dae_indices_in(element ? element->content : NULL);
}

// ---- messages.c

// Both add the line to the message. Of warnings with one format, only the first few are given.
_Noreturn void dae_fail(dae_tree *tree, uint32_t line, const char *format, ...) SIO_PRINTF(3, 4);
void dae_warn(dae_tree *tree, uint32_t line, const char *format, ...) SIO_PRINTF(3, 4);

// Says how many warnings were held back.
void dae_sum_up_warnings(dae_tree *tree);

// Fails or warns for what was odd in `text`, which belongs to `element` and ends on `last_line`.
void dae_report(dae_tree *tree, const dae_element *element, const dae_oddities *odd, sio_bytes text,
                uint32_t last_line);

static inline bool dae_is_odd(const dae_oddities *odd) {
    return odd->comma.size || odd->not_finite.size || odd->unreadable.size;
}

#endif
