#include "core/array.h"

#include <math.h>

#include "core/arena.h"

size_t sio_type_size(sio_type type) {
    static const uint8_t sizes[] = {
        [SIO_I8] = 1,  [SIO_U8] = 1,  [SIO_I16] = 2, [SIO_U16] = 2,    [SIO_I32] = 4,
        [SIO_U32] = 4, [SIO_F32] = 4, [SIO_F64] = 8, [SIO_RECORD] = 1,
    };
    return sizes[type];
}

sio_array sio_view(const void *data, sio_type type, uint32_t width, size_t count) {
    return (sio_array){data, count, sio_type_size(type) * width, width, type, NULL};
}

sio_array sio_records(const void *data, const char *fields, uint32_t record_size, size_t count) {
    return (sio_array){data, count, record_size, record_size, SIO_RECORD, fields};
}

void *sio_new_array(sio_context *ctx, sio_array *array, sio_type type, uint32_t width,
                    uint64_t count) {
    void *rows = sio_allocate(ctx, sio_product(count, width), sio_type_size(type));
    *array = sio_view(rows, type, width, (size_t)count);
    return rows;
}

sio_array sio_rows(sio_array array, size_t first, size_t count) {
    if (first) array.data = sio_row(&array, first);
    array.count = count;
    return array;
}

double sio_element(const sio_array *array, size_t row, size_t column) {
    const uint8_t *at = sio_row(array, row);
    switch (array->type) {
    case SIO_I8: return (int8_t)at[column];
    case SIO_I16: return sio_load_i16(at + 2 * column);
    case SIO_U16: return sio_load_u16(at + 2 * column);
    case SIO_I32: return sio_load_i32(at + 4 * column);
    case SIO_U32: return sio_load_u32(at + 4 * column);
    case SIO_F32: return sio_load_f32(at + 4 * column);
    case SIO_F64: return sio_load_f64(at + 8 * column);
    default: return at[column];
    }
}

// No early exit and no branch, so that compilers vectorise these.
static bool u16_within(const uint8_t *data, size_t count, uint16_t last) {
    uint16_t outside = 0;
    for (size_t i = 0; i < count; i++) outside |= sio_load_u16(data + 2 * i) > last ? 0xFFFF : 0;
    return !outside;
}

static bool u32_within(const uint8_t *data, size_t count, uint32_t last) {
    uint32_t outside = 0;
    for (size_t i = 0; i < count; i++) outside |= sio_load_u32(data + 4 * i) > last ? ~0U : 0;
    return !outside;
}

bool sio_all_below(const sio_array *array, uint64_t bound) {
    size_t total = array->count * array->width;
    if (total == 0 || bound == 0) return total == 0;
    if (array->stride == sio_type_size(array->type) * array->width) {
        if (array->type == SIO_U16) {
            return u16_within(array->data, total, (uint16_t)SIO_MIN(bound - 1, UINT16_MAX));
        }
        if (array->type == SIO_U32) {
            return u32_within(array->data, total, (uint32_t)SIO_MIN(bound - 1, UINT32_MAX));
        }
    }
    for (size_t row = 0; row < array->count; row++) {
        for (size_t column = 0; column < array->width; column++) {
            double value = sio_element(array, row, column);
            if (!(value >= 0 && value < (double)bound)) return false;
        }
    }
    return true;
}

bool sio_all_finite(const sio_array *array) {
    bool all = true;
    for (size_t column = 0; column < array->width; column++) {
        for (size_t row = 0; array->type == SIO_F32 && row < array->count; row++) {
            all &= isfinite(sio_load_f32(sio_row(array, row) + 4 * column)) != 0;
        }
        for (size_t row = 0; array->type == SIO_F64 && row < array->count; row++) {
            all &= isfinite(sio_load_f64(sio_row(array, row) + 8 * column)) != 0;
        }
    }
    return all;
}
