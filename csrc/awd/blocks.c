#include "awd/blocks.h"

void awd_warn(const awd_block *block, const char *format, ...) {
    // A few bytes can earn a warning, and writing one costs far more than reading them.
    sio_spend(block->file->ctx, SIO_LIMIT_ELEMENTS, 1, "the number of warnings");
    char text[SIO_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sio_warn(block->file->ctx, "block %u (%s '%.*s'): %s", (unsigned)block->id, block->kind->name,
             SIO_QUOTE(block->name), text);
}

// If several blocks have the id, the last one before `from` is meant, as when reading in order.
static awd_block *find_block(const awd_block *from, uint32_t id) {
    awd_block **sorted = from->file->blocks_by_id;
    size_t count = from->file->block_count, low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (sorted[middle]->id < id || (sorted[middle]->id == id && sorted[middle] < from)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low > 0 && sorted[low - 1]->id == id) return sorted[low - 1];
    return low < count && sorted[low]->id == id ? sorted[low] : NULL;
}

awd_block *awd_resolve(const awd_block *from, uint32_t id, unsigned families, const char *role) {
    if (id == 0) return NULL;
    awd_block *target = find_block(from, id);
    if (target && ((unsigned)target->kind->family & families)) return target;
    if (target) {
        awd_warn(from, "its %s cannot be block %u (%s)", role, (unsigned)id, target->kind->name);
    } else {
        awd_warn(from, "its %s, block %u, is not in the file", role, (unsigned)id);
    }
    return NULL;
}

awd_block *awd_read_reference(awd_block *block, unsigned families, const char *role) {
    return awd_resolve(block, sio_read_u32(&block->in, role), families, role);
}

awd_block *awd_keep_reference(awd_block *block, unsigned families, const char *role,
                              sio_value *extras, const char *key) {
    uint32_t id = sio_read_u32(&block->in, role);
    sio_put_int(block->file->ctx, extras, key, id);
    return awd_resolve(block, id, families, role);
}

sio_bytes awd_namespace(const awd_file *file, uint8_t handle) {
    if (handle == 0 || file->namespaces[handle].size) return file->namespaces[handle];
    return sio_format(file->ctx, "namespace_%u", (unsigned)handle);
}

sio_bytes awd_read_text(sio_reader *in, const char *field) {
    return sio_read_bytes(in, sio_read_u16(in, field), field);
}

sio_bytes awd_read_name(awd_block *block) {
    block->name = awd_read_text(&block->in, "the name");
    return block->name;
}

sio_reader awd_read_sized(sio_reader *in, const char *field) {
    return sio_read_section(in, sio_read_u32(in, field), field);
}

size_t awd_matrix_size(const awd_block *block) {
    if (block->file->is_early) return 16 * sizeof(float);
    return 12 * (block->wide & AWD_WIDE_MATRICES ? sizeof(double) : sizeof(float));
}

sio_matrix awd_read_any_matrix(const awd_block *block, sio_reader *in) {
    uint32_t height = block->file->is_early ? 4 : 3;
    sio_type type = awd_float_type(block, AWD_WIDE_MATRICES);
    const sio_array columns = sio_read_array(in, type, height, 4, "a matrix");
    sio_matrix matrix = sio_identity;
    for (size_t i = 0; i < 12; i++) matrix.m[i % 3][i / 3] = sio_element(&columns, i / 3, i % 3);
    return matrix;
}

void awd_mark(const awd_block *block, sio_value *extras) {
    sio_put_int(block->file->ctx, extras, "block", block->id);
}

sio_value *awd_add_scene_entry(const awd_block *block, const char *key) {
    sio_context *ctx = block->file->ctx;
    sio_value *extras = &block->file->scene->extras, *list = extras->as.children.first;
    while (list && strcmp(list->literal_key, key) != 0) list = list->next;
    sio_value *entry = sio_put_map(ctx, list ? list : sio_put_list(ctx, extras, key), NULL);
    awd_mark(block, entry);
    if (block->name.data) sio_put_text(ctx, entry, "name", block->name);
    return entry;
}

void awd_copy_extras(sio_context *ctx, sio_value *to, const sio_value *from) {
    for (const sio_value *child = from->as.children.first; child; child = child->next) {
        sio_value *copy = sio_put_map(ctx, to, child->literal_key);
        copy->key = child->key;
        copy->kind = child->kind;
        if (child->kind == SIO_VALUE_MAP || child->kind == SIO_VALUE_LIST) {
            awd_copy_extras(ctx, copy, child);
        } else {
            copy->as = child->as;
        }
    }
}

void awd_decode_color(uint32_t packed, double rgb[3]) {
    for (int i = 0; i < 3; i++) {
        rgb[i] = sio_srgb_to_linear((packed >> (16 - 8 * i) & 0xFF) / 255.0);
    }
}
