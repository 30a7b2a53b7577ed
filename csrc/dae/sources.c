#include "dae/sources.h"

#include "dae/text.h"

dae_element *dae_input_target(dae_tree *tree, const dae_element *input, const dae_element *scope,
                              const char *tag) {
    sio_bytes id = dae_fragment(dae_get(input, "source"));
    dae_element *found = dae_find(tree, id, tag);
    if (found && found->parent == scope) return found;
    found = dae_child_with(tree, scope, tag, "id", id);
    if (!found) found = dae_child_with(tree, scope, tag, "id", dae_unquote(tree->ctx, id));
    return found ? found : dae_follow(tree, input, "source", tag);
}

dae_element *dae_input(dae_tree *tree, const dae_element *owner, const char *semantic) {
    return dae_child_with(tree, owner, "input", "semantic", sio_text(semantic));
}

dae_element *dae_input_source(dae_tree *tree, const dae_element *owner, const char *semantic) {
    const dae_element *input = dae_input(tree, owner, semantic);
    return input ? dae_input_target(tree, input, owner->parent, "source") : NULL;
}

// Several sources may be views of one array.
static const dae_element *array_of(dae_tree *tree, const dae_element *source,
                                   const dae_element *accessor) {
    const dae_element *array = dae_child(tree, source, "float_array");
    if (array || !accessor) return array;
    sio_bytes id = dae_fragment(dae_get(accessor, "source"));
    DAE_EACH(tree, neighbour, source->parent, "source") {
        if ((array = dae_child_with(tree, neighbour, "float_array", "id", id))) break;
    }
    return array;
}

// Without two names to go by, as in one <param> of type float3, the first columns count.
static void pick_columns(dae_tree *tree, const dae_element *accessor, dae_source *read) {
    uint32_t column = 0;
    DAE_EACH(tree, param, accessor, "param") {
        if (column == read->stride || read->width == DAE_PICKED_COLUMNS) break;
        if (dae_get(param, "name").size) read->columns[read->width++] = column;
        column++;
    }
    if (read->width > 1) return;
    read->width = (uint32_t)SIO_MIN(read->stride, DAE_PICKED_COLUMNS);
    for (uint32_t i = 0; i < read->width; i++) read->columns[i] = i;
}

static dae_source read_rows(dae_tree *tree, const dae_element *source, uint32_t usual_stride,
                            bool picks_columns) {
    const dae_element *common = dae_child(tree, source, "technique_common");
    const dae_element *accessor = dae_child(tree, common, "accessor");
    uint32_t stride = dae_get_count(tree, accessor, "stride", usual_stride);
    dae_source read = {.stride = stride ? stride : usual_stride};
    if (picks_columns) pick_columns(tree, accessor, &read);

    sio_bytes bytes = dae_text(array_of(tree, source, accessor));
    size_t size = bytes.size / sizeof(float), offset = dae_get_count(tree, accessor, "offset", 0);
    size_t row_size = picks_columns ? (size_t)read.columns[read.width - 1] + 1 : read.stride;
    if (offset >= size || row_size > size - offset) return read;
    read.numbers = (const float *)(const void *)bytes.data + offset;
    read.count = (size - offset - row_size) / read.stride + 1;
    return read;
}

dae_source dae_read_source(dae_tree *tree, const dae_element *source, uint32_t usual_stride) {
    return read_rows(tree, source, usual_stride, false);
}

dae_source dae_read_columns(dae_tree *tree, const dae_element *source, uint32_t usual_stride) {
    return read_rows(tree, source, usual_stride, true);
}

sio_bytes dae_source_words(dae_tree *tree, const dae_element *source) {
    static const char *const tags[] = {"Name_array", "IDREF_array", "SIDREF_array"};
    const dae_element *array = NULL;
    for (size_t i = 0; !array && i < SIO_COUNT_OF(tags); i++) {
        array = dae_child(tree, source, tags[i]);
    }
    dae_spend(tree, dae_text(array).size / 4);
    return dae_text(array);
}

dae_name_list dae_read_names(dae_tree *tree, const dae_element *source, size_t expected_count) {
    dae_name_list list = {.words = dae_source_words(tree, source)};
    for (sio_bytes rest = list.words; dae_take_word(&rest).size;) list.word_count++;
    list.spare = list.word_count - SIO_MIN(list.word_count, expected_count);
    return list;
}

sio_bytes dae_take_name(dae_name_list *list, dae_name_test *is_known, void *scope) {
    enum { MOST_SPACES = 7 };
    sio_bytes name = dae_take_word(&list->words), rest = list->words;
    size_t taken = 0;
    for (size_t spaces = 1; spaces <= SIO_MIN(list->spare, MOST_SPACES) && rest.size; spaces++) {
        dae_take_word(&rest);
        sio_bytes longer = {name.data, (size_t)(rest.data - name.data)};
        if (is_known(scope, longer)) name = longer, list->words = rest, taken = spaces;
    }
    list->spare -= taken;
    return name;
}

size_t dae_tuple_size(dae_tree *tree, const dae_element *owner) {
    enum { LARGEST_OFFSET = 255 };
    uint32_t largest = 0;
    DAE_EACH(tree, input, owner, "input") {
        uint32_t offset = dae_get_count(tree, input, "offset", 0);
        if (offset > LARGEST_OFFSET) {
            dae_fail(tree, input->line, "the offset of an <input> is '%.*s'",
                     SIO_QUOTE(dae_get(input, "offset")));
        }
        largest = SIO_MAX(largest, offset);
    }
    return (size_t)largest + 1;
}
