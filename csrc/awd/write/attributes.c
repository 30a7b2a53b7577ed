// User attributes, from extras["attributes"] as the reader leaves them: by namespace, then by name.
#include "awd/write/writer.h"
#include "core/query.h"

enum { INT32 = 3, UINT32 = 6, FLOAT32 = 7, FLOAT64 = 8, BOOL = 21, TEXT = 31, BYTES = 32 };
enum { FIRST_VECTOR = 41 };

static const sio_value *first_group(const sio_header *owner) {
    return sio_first(sio_get(&owner->extras, "attributes"));
}

static void declare_namespaces(awd_writer *to, const sio_header *owner, uint8_t *last_handle) {
    for (const sio_value *group = first_group(owner); group; group = group->next) {
        if (!group->key.size || *last_handle == UINT8_MAX) continue;
        void **slot = sio_lookup_slot(to->ctx, &to->namespaces, group->key);
        if (*slot) continue;
        uint8_t *handle = *slot = SIO_NEW(to->ctx, uint8_t);
        *handle = ++*last_handle;
        awd_begin_block(to, AWD_NAMESPACE);
        sio_write_u8(to->out, *handle);
        awd_write_name(to, group->key);
        awd_end_block(to);
    }
}

void awd_write_namespaces(awd_writer *to) {
    uint8_t last_handle = 0;
#define DECLARE_FOR(list)                                                                          \
    for (size_t i = 0; i < to->scene->list.count; i++)                                             \
    declare_namespaces(to, &to->scene->list.at[i]->header, &last_handle)
    DECLARE_FOR(nodes);
    DECLARE_FOR(meshes);
    DECLARE_FOR(materials);
    DECLARE_FOR(images);
    DECLARE_FOR(animations);
}

// Away3D loses its place in a run of scalars, so only vectors and matrices are written.
static unsigned vector_type(const sio_array *array) {
    static const size_t sizes[] = {2, 3, 4, 6, 9, 12, 16};
    bool holds_floats = array->type == SIO_F32 || array->type == SIO_F64;
    for (unsigned i = 0; holds_floats && i < SIO_COUNT_OF(sizes); i++) {
        if (array->width == 1 && array->count == sizes[i]) return FIRST_VECTOR + i;
    }
    return 0;
}

// 0 if AWD has no type for it.
static unsigned type_of(const sio_value *value) {
    switch (value->kind) {
    case SIO_VALUE_BOOL: return BOOL;
    case SIO_VALUE_TEXT: return TEXT;
    case SIO_VALUE_BYTES: return BYTES;
    case SIO_VALUE_FLOAT: return (float)value->as.real == value->as.real ? FLOAT32 : FLOAT64;
    case SIO_VALUE_ARRAY: return vector_type(value->as.array);
    case SIO_VALUE_INT:
        if (value->as.integer < INT32_MIN || value->as.integer > UINT32_MAX) return 0;
        return value->as.integer > INT32_MAX ? UINT32 : INT32;
    default: return 0;
    }
}

static void write_value(sio_output *out, const sio_value *value, unsigned type) {
    switch (type) {
    case BOOL: sio_write_u8(out, value->as.integer != 0); break;
    case INT32:
    case UINT32: sio_write_u32(out, (uint32_t)value->as.integer); break;
    case FLOAT32: sio_write_f32(out, (float)value->as.real); break;
    case FLOAT64: sio_write_f64(out, value->as.real); break;
    case TEXT:
    case BYTES: sio_write_bytes(out, value->as.bytes); break;
    default:
        for (size_t i = 0; i < value->as.array->count; i++) {
            sio_write_f32(out, (float)sio_element(value->as.array, i, 0));
        }
    }
}

void awd_write_attributes(awd_writer *to, const sio_header *owner) {
    static const char loss[] = "attributes that AWD has no type or namespace for are left out";
    for (const sio_value *group = first_group(owner); group; group = group->next) {
        const uint8_t *handle = sio_lookup_find(&to->namespaces, group->key);
        if (group->kind != SIO_VALUE_MAP || (group->key.size && !handle)) {
            sio_lose(to->out, loss, group->key);
            continue;
        }
        for (const sio_value *value = sio_first(group); value; value = value->next) {
            unsigned type = type_of(value);
            if (!type) {
                sio_lose(to->out, loss, value->key);
                continue;
            }
            sio_write_u8(to->out, handle ? *handle : 0);
            awd_write_name(to, value->key);
            sio_write_u8(to->out, (uint8_t)type);
            size_t length = sio_begin_length(to->out);
            write_value(to->out, value, type);
            sio_end_length(to->out, length);
        }
    }
}
