// Numbers and names as XML text. Nearly all of a file is numbers, and printf is ten times slower.
#include <math.h>

#include "dae/write.h"

enum { LONGEST_NUMBER = 20, NUMBERS_AT_ONCE = 4096 };

void dae_print(sio_output *out, const char *format, ...) {
    va_list arguments;
    char *at = (char *)sio_reserve(out, SIO_MESSAGE_SIZE);
    va_start(arguments, format);
    vsnprintf(at, SIO_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    out->size += strlen(at);
}

const char *dae_id(sio_context *ctx, const char *kind, size_t number) {
    size_t size = strlen(kind) + LONGEST_NUMBER + 1;
    char *id = sio_allocate(ctx, size, 1);
    snprintf(id, size, "%s%zu", kind, number);
    return id;
}

// How many bytes at the start of `text` are a character that XML has no way to write.
static size_t forbidden_size(const uint8_t *text, size_t size) {
    if (text[0] < ' ') return text[0] != '\t' && text[0] != '\n' && text[0] != '\r';
    return size >= 3 && text[0] == 0xEF && text[1] == 0xBF && text[2] >= 0xBE ? 3 : 0;
}

void dae_print_name(sio_output *out, sio_bytes name) {
    sio_write_text(out, " name=\"");
    for (size_t i = 0; i < name.size; i++) {
        uint8_t letter = name.data[i];
        size_t skipped = forbidden_size(name.data + i, name.size - i);
        if (skipped) {
            sio_lose(out, "characters that XML forbids are replaced in", name);
            sio_write_u8(out, '_');
            i += skipped - 1;
        } else if (letter < ' ' || strchr("&<>\"", letter)) {
            dae_print(out, "&#%d;", letter);
        } else {
            sio_write_u8(out, letter);
        }
    }
    sio_write_u8(out, '"');
}

// `digits` with a point before the last `decimals` of them.
static uint8_t *put_digits(uint8_t *at, uint32_t digits, int decimals) {
    int count = 1;
    for (uint64_t bound = 10; bound <= digits; bound *= 10) count++;
    uint8_t *end = at + SIO_MAX(count, decimals + 1) + (decimals > 0), *next = end;
    for (int i = 0; i < decimals; i++, digits /= 10) *--next = (uint8_t)('0' + digits % 10);
    if (decimals) *--next = '.';
    for (; next > at; digits /= 10) *--next = (uint8_t)('0' + digits % 10);
    return end;
}

static uint8_t *put_trimmed(uint8_t *at, double scaled, int decimals) {
    uint32_t digits = (uint32_t)(scaled + 0.5); // NOLINT(bugprone-incorrect-roundings): positive
    for (; decimals && digits % 10 == 0; decimals--) digits /= 10;
    return put_digits(at, digits, decimals);
}

// Nine digits always tell a float, but seven often do, and keep 0.1 from being 0.100000001.
static uint8_t *put_real(uint8_t *at, float real) {
    static const double powers[] = {1e0, 1e1, 1e2, 1e3,  1e4,  1e5, 1e6,
                                    1e7, 1e8, 1e9, 1e10, 1e11, 1e12};
    if (real == 0 || !isfinite(real)) return put_digits(at, 0, 0);
    if (real < 0) *at++ = '-';
    double size = fabsf(real);
    if (size < 1e-4 || size >= 1e7) {
        int exponent = (int)floor(log10(size));
        at = put_trimmed(at, size * pow(10, 8 - exponent), 8);
        *at++ = 'e';
        if (exponent < 0) *at++ = '-';
        return put_digits(at, (uint32_t)(exponent < 0 ? -exponent : exponent), 0);
    }
    int decimals = 0;
    for (int i = 0; i < 10; i++) decimals += size * powers[i] < 1e6;
    uint32_t seven = (uint32_t)(size * powers[decimals] + 0.5); // NOLINT: as above
    if ((float)(seven / powers[decimals]) != (float)size) decimals += 2;
    return put_trimmed(at, size * powers[decimals], decimals);
}

// Defines a printer, which reserves room for many numbers at a time.
#define DEFINE_PRINTER(name, type, put)                                                            \
    void dae_print_##name(sio_output *out, const type *name, size_t count) {                       \
        for (size_t i = 0; i < count;) {                                                           \
            size_t end = SIO_MIN(count, i + NUMBERS_AT_ONCE);                                      \
            uint8_t *at = sio_reserve(out, (end - i) * LONGEST_NUMBER);                            \
            for (; i < end; i++) {                                                                 \
                if (i) *at++ = ' ';                                                                \
                at = put;                                                                          \
            }                                                                                      \
            out->size = (size_t)(at - out->data);                                                  \
        }                                                                                          \
    }
DEFINE_PRINTER(reals, float, put_real(at, reals[i]))
DEFINE_PRINTER(indices, uint32_t, put_digits(at, indices[i], 0))

void dae_print_matrix(sio_output *out, const sio_matrix *matrix) {
    float reals[16];
    for (int i = 0; i < 16; i++) reals[i] = (float)matrix->m[i / 4][i % 4];
    dae_print_reals(out, reals, 16);
}

static bool has_names(const dae_source_kind *kind) { return strcmp(kind->type, "Name") == 0; }

void dae_begin_source(sio_output *out, const char *owner, const dae_source_kind *kind,
                      size_t rows) {
    dae_print(out, "        <source id=\"%s-%s\">\n", owner, kind->suffix);
    dae_print(out, "          <%s_array id=\"%s-%s-array\" count=\"%zu\">",
              has_names(kind) ? "Name" : "float", owner, kind->suffix, rows * kind->stride);
}

void dae_end_source(sio_output *out, const char *owner, const dae_source_kind *kind, size_t rows) {
    dae_print(out,
              "</%s_array>\n"
              "          <technique_common>\n"
              "            <accessor source=\"#%s-%s-array\" count=\"%zu\" stride=\"%zu\">\n",
              has_names(kind) ? "Name" : "float", owner, kind->suffix, rows, kind->stride);
    for (const char *param = kind->params; *param; param = strchr(param, ' ') + 1) {
        dae_print(out, "              <param name=\"%.*s\" type=\"%s\"/>\n",
                  (int)strcspn(param, " "), param, has_names(kind) ? "name" : kind->type);
    }
    sio_write_text(out, "            </accessor>\n"
                        "          </technique_common>\n"
                        "        </source>\n");
}

void dae_write_reals(sio_output *out, const char *owner, const dae_source_kind *kind,
                     const void *reals, size_t rows) {
    dae_begin_source(out, owner, kind, rows);
    dae_print_reals(out, reals, rows * kind->stride);
    dae_end_source(out, owner, kind, rows);
}
