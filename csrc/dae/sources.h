// The <source> elements that hold all bulk data, and the <input> elements that name them.
#ifndef SIO_DAE_SOURCES_H
#define SIO_DAE_SOURCES_H

#include "dae/tree.h"

enum { DAE_PICKED_COLUMNS = 4 };

// Rows of floats. There are as many as the array holds, whatever its accessor claims.
typedef struct dae_source {
    const float *numbers;
    size_t count, stride;
    // The first few columns that have a name, by which an accessor may skip others.
    uint32_t width, columns[DAE_PICKED_COLUMNS];
} dae_source;

// The element with this tag that `input` names. The children of `scope` come first, since some
// exporters repeat ids. If it is missing, a warning says so.
dae_element *dae_input_target(dae_tree *tree, const dae_element *input, const dae_element *scope,
                              const char *tag);

// The <input> of `owner` with this semantic, and the <source> that it names.
dae_element *dae_input(dae_tree *tree, const dae_element *owner, const char *semantic);
dae_element *dae_input_source(dae_tree *tree, const dae_element *owner, const char *semantic);

// No rows if `source` is null. `usual_stride` serves where the file gives none.
dae_source dae_read_source(dae_tree *tree, const dae_element *source, uint32_t usual_stride);

// The same with `columns`. Only those may be read, as the last row may end after them.
dae_source dae_read_columns(dae_tree *tree, const dae_element *source, uint32_t usual_stride);

// The text of a source of names or ids.
sio_bytes dae_source_words(dae_tree *tree, const dae_element *source);

// Such a text while it is read. Spaces part the names, but some names have them too.
typedef struct dae_name_list {
    sio_bytes words;
    size_t word_count;
    size_t spare; // words beyond the names that are expected
} dae_name_list;

typedef bool dae_name_test(void *scope, sio_bytes name);

dae_name_list dae_read_names(dae_tree *tree, const dae_element *source, size_t expected_count);

// Takes the next name: while there are spare words, the longest run of them that `is_known`.
sio_bytes dae_take_name(dae_name_list *list, dae_name_test *is_known, void *scope);

// How many indices `owner` has for each corner or weight: its inputs' largest offset, plus one.
size_t dae_tuple_size(dae_tree *tree, const dae_element *owner);

static inline const float *dae_row(const dae_source *source, size_t row) {
    return source->numbers + row * source->stride;
}

#endif
