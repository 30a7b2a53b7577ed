// What blocks of every type are made of.
#include <math.h>

#include "awd/write/writer.h"
#include "core/query.h"

uint32_t awd_begin_block(awd_writer *to, awd_type type) {
    sio_write_u32(to->out, ++to->last_id);
    sio_write(to->out, (const uint8_t[]){0, (uint8_t)type, 0}, 3); // no namespace, no flags
    to->block_start = sio_begin_length(to->out);
    return to->last_id;
}

void awd_end_block(awd_writer *to) { sio_end_length(to->out, to->block_start); }

void awd_end_with_attributes(awd_writer *to, const sio_header *owner) {
    size_t list = sio_begin_length(to->out);
    if (owner) awd_write_attributes(to, owner);
    sio_end_length(to->out, list);
    awd_end_block(to);
}

void awd_write_name(awd_writer *to, sio_bytes name) {
    if (name.size > UINT16_MAX) {
        sio_lose(to->out, "names are cut to 65,535 bytes", (sio_bytes){name.data, 40});
        name.size = UINT16_MAX;
    }
    sio_write_u16(to->out, (uint16_t)name.size);
    sio_write_bytes(to->out, name);
}

void awd_write_matrix(awd_writer *to, const sio_matrix *matrix) {
    float columns[12];
    for (int i = 0; i < 12; i++) columns[i] = (float)matrix->m[i % 3][i / 3];
    sio_write(to->out, columns, sizeof columns);
}

void awd_write_empty_list(awd_writer *to) { sio_write_u32(to->out, 0); }

void awd_write_count(awd_writer *to, size_t count, const char *what) {
    if (count > UINT16_MAX) {
        sio_fail(to->ctx, SIO_UNSUPPORTED, "AWD holds at most 65,535 %s, and the scene has %zu",
                 what, count);
    }
    sio_write_u16(to->out, (uint16_t)count);
}

static void put(awd_writer *to, uint16_t key, const void *value, size_t size) {
    sio_write_u16(to->out, key);
    sio_write_u32(to->out, (uint32_t)size);
    sio_write(to->out, value, size);
}

void awd_put_u8(awd_writer *to, uint16_t key, unsigned value) {
    put(to, key, &(uint8_t){(uint8_t)value}, 1);
}

void awd_put_u16(awd_writer *to, uint16_t key, uint16_t value) { put(to, key, &value, 2); }
void awd_put_u32(awd_writer *to, uint16_t key, uint32_t value) { put(to, key, &value, 4); }
void awd_put_text(awd_writer *to, uint16_t key, const char *text) {
    put(to, key, text, strlen(text));
}

void awd_put_float(awd_writer *to, uint16_t key, double value) {
    put(to, key, &(float){(float)value}, 4);
}

static void put_kept(awd_writer *to, const awd_property *row, const sio_value *extras) {
    const sio_bytes word = sio_get_text(extras, row->name);
    for (unsigned i = 0; row->choices && row->choices[i]; i++) {
        if (sio_equal(word, sio_text(row->choices[i]))) awd_put_u8(to, row->key, i);
    }
    double number = sio_get_number(extras, row->name, NAN);
    if (isnan(number)) return;
    if (row->type == AWD_FLOAT) awd_put_float(to, row->key, number);
    if (row->type == AWD_BOOL) awd_put_u8(to, row->key, number != 0);
    if (row->type == AWD_UNSIGNED) {
        awd_put_u32(to, row->key, (uint32_t)SIO_MIN(SIO_MAX(number, 0), UINT32_MAX));
    }
}

void awd_put_kept(awd_writer *to, const awd_property *table, const sio_value *extras,
                  const uint16_t *keys) {
    for (const awd_property *row = table; row->name; row++) {
        for (const uint16_t *key = keys; *key; key++) {
            if (*key == row->key) put_kept(to, row, extras);
        }
    }
}

double awd_encode_channel(double linear) {
    linear = SIO_MIN(SIO_MAX(linear, 0), 1);
    return linear <= 0.0031308 ? linear * 12.92 : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

uint32_t awd_encode_color(const double rgb[3]) {
    uint32_t packed = 0;
    for (int i = 0; i < 3; i++) {
        packed = packed << 8 | (uint32_t)lround(255 * awd_encode_channel(rgb[i]));
    }
    return packed;
}
