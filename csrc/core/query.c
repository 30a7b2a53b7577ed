#include "core/query.h"

#include <math.h>

const sio_value *sio_first(const sio_value *container) {
    bool has_items =
        container && (container->kind == SIO_VALUE_MAP || container->kind == SIO_VALUE_LIST);
    return has_items ? container->as.children.first : NULL;
}

const sio_value *sio_get(const sio_value *map, const char *key) {
    const sio_value *entry = sio_first(map);
    for (; entry; entry = entry->next) {
        sio_bytes own = entry->literal_key ? sio_text(entry->literal_key) : entry->key;
        if (sio_equal(own, sio_text(key))) break;
    }
    return entry;
}

double sio_get_number(const sio_value *map, const char *key, double fallback) {
    const sio_value *value = sio_get(map, key);
    switch (value ? value->kind : SIO_VALUE_NONE) {
    case SIO_VALUE_BOOL:
    case SIO_VALUE_INT: return (double)value->as.integer;
    case SIO_VALUE_FLOAT: return isfinite(value->as.real) ? value->as.real : fallback;
    default: return fallback;
    }
}

sio_bytes sio_get_text(const sio_value *map, const char *key) {
    const sio_value *value = sio_get(map, key);
    return value && value->kind == SIO_VALUE_TEXT ? value->as.bytes : (sio_bytes){0};
}

sio_array sio_get_array(const sio_value *map, const char *key, sio_type type, uint32_t width) {
    const sio_value *value = sio_get(map, key);
    bool fits = value && value->kind == SIO_VALUE_ARRAY && value->as.array->type == type &&
                value->as.array->width == width;
    return fits ? *value->as.array : (sio_array){0};
}
