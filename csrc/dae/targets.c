// What a <channel> drives: "node/rotateZ.ANGLE", "node/transform(0)(3)" or "weights(2)".
#include "core/decimal.h"
#include "dae/document.h"

typedef struct address {
    dae_property *property;
    sio_bytes selector; // ".X" or "(0)(3)"; empty for all of the property
} address;

// The part of `*text` from its last `mark` on is taken off it; empty if there is none.
static sio_bytes take_from_last(sio_bytes *text, uint8_t mark) {
    for (size_t i = text->size; i-- > 0;) {
        if (text->data[i] != mark) continue;
        sio_bytes tail = {text->data + i, text->size - i};
        text->size = i;
        return tail;
    }
    return (sio_bytes){0};
}

static sio_bytes take_indices(sio_bytes *target) {
    size_t size = target->size;
    for (int i = 0; i < 2 && target->size && target->data[target->size - 1] == ')'; i++) {
        take_from_last(target, '(');
    }
    return size > target->size ? (sio_bytes){target->data + target->size, size - target->size}
                               : (sio_bytes){0};
}

static dae_property *node_property(dae_tree *tree, const dae_element *node, sio_bytes sid) {
    for (const dae_element *child = node->first_child; child; child = child->next) {
        dae_spend(tree, 1 + sid.size / 16);
        if (dae_transform_kind(child) && child->built && sio_equal(dae_get(child, "sid"), sid)) {
            return child->built;
        }
    }
    // Exporters drive visibility without writing the element that would hold it.
    const dae_original *original = node->built;
    return sio_equal_folded(sid, "visibility") ? original->visibility : NULL;
}

static address resolve(dae_tree *tree, sio_bytes target) {
    address found = {.selector = take_indices(&target)};
    const dae_element *weights = dae_find(tree, target, "float_array");
    weights = weights ? weights->parent : dae_find(tree, target, "source");
    if (dae_is(weights, "source")) return (address){weights->built, found.selector};

    sio_bytes sid = take_from_last(&target, '/');
    const dae_element *node = dae_find(tree, target, "node");
    if (!sid.size || !node || !node->built) return found;
    sid.data++, sid.size--;
    found.property = node_property(tree, node, sid);
    if (!found.property && !found.selector.size) {
        found.selector = take_from_last(&sid, '.');
        found.property = node_property(tree, node, sid);
    }
    return found;
}

// Takes "(12)" off the front of `*selector`. SIZE_MAX if that is not there.
static size_t take_index(sio_bytes *selector) {
    enum { MOST_DIGITS = 6 };
    size_t index = 0, end = 1;
    for (; end < selector->size && end <= MOST_DIGITS && sio_is_digit(selector->data[end]); end++) {
        index = index * 10 + (size_t)(selector->data[end] - '0');
    }
    if (end == 1 || end == selector->size || selector->data[end] != ')') return SIZE_MAX;
    *selector = (sio_bytes){selector->data + end + 1, selector->size - end - 1};
    return index;
}

// Which of the property's numbers it picks; SIZE_MAX if it means nothing.
static size_t selected_index(const dae_property *property, sio_bytes selector) {
    static const char *const members[] = {".X", ".Y", ".Z"};
    if (sio_equal_folded(selector, ".ANGLE")) return property->kind == DAE_SKEW ? 0 : 3;
    for (size_t i = 0; i < SIO_COUNT_OF(members); i++) {
        if (sio_equal_folded(selector, members[i])) return i;
    }
    size_t first = take_index(&selector);
    if (first == SIZE_MAX || !selector.size) return first;
    // Exporters write the column first, so (3)(0) is the x of the translation.
    size_t second = take_index(&selector);
    return first < 4 && second < 4 ? 4 * second + first : SIZE_MAX;
}

dae_curve *dae_channel_curve(dae_document *doc, dae_element *channel) {
    dae_tree *tree = doc->tree;
    sio_bytes target = dae_get(channel, "target");
    address found = resolve(tree, target);
    size_t first = 0, width = found.property ? found.property->size : 0;
    if (width && found.selector.size) {
        first = selected_index(found.property, found.selector);
        width = first < width;
    }
    if (!width) {
        dae_warn(tree, channel->line,
                 "skipped the animation of '%.*s', which is no transform, visibility or morph "
                 "weight in the scene",
                 SIO_QUOTE(target));
        return NULL;
    }
    const dae_element *sampler = dae_input_target(tree, channel, channel->parent, "sampler");
    return sampler ? dae_read_curve(tree, sampler, found.property, first, width) : NULL;
}
