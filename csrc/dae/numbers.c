#include "dae/numbers.h"

#include <float.h>

#include "core/decimal.h"
#include "dae/text.h"

static double note(sio_bytes *first, sio_bytes word, double value) {
    if (!first->size) *first = word;
    return value;
}

static double read_odd_word(sio_bytes word, dae_oddities *odd) {
    enum { LONGEST = 400 }; // all the digits of the largest double
    uint8_t dotted[LONGEST];
    if (word.size > LONGEST) return note(&odd->unreadable, word, 0);
    for (size_t i = 0; i < word.size; i++) dotted[i] = word.data[i] == ',' ? '.' : word.data[i];

    double value = 0;
    const uint8_t *end = dotted + word.size, *after = sio_scan_decimal(dotted, end, &value);
    if (after == end) {
        return fabs(value) <= FLT_MAX ? note(&odd->comma, word, value)
                                      : note(&odd->not_finite, word, 0);
    }
    bool is_special = (after > dotted && *after == '#') || sio_contains_folded(word, "nan") ||
                      sio_contains_folded(word, "inf");
    return note(is_special ? &odd->not_finite : &odd->unreadable, word, 0);
}

static inline const uint8_t *skip_spaces(const uint8_t *at, const uint8_t *end) {
    while (at < end && dae_is_space(*at)) at++;
    return at;
}

// Reads the word that starts at `at`, and returns its end.
static inline const uint8_t *read_word(const uint8_t *at, const uint8_t *end, double *value,
                                       dae_oddities *odd) {
    const uint8_t *after = sio_scan_decimal(at, end, value);
    if ((after == end || dae_is_space(*after)) && fabs(*value) <= FLT_MAX) return after;
    sio_bytes rest = {at, (size_t)(end - at)};
    *value = read_odd_word(dae_take_word(&rest), odd);
    return rest.data;
}

size_t dae_parse_floats(sio_bytes text, float *floats, dae_oddities *odd) {
    size_t count = 0;
    for (const uint8_t *at = text.data, *end = at + text.size; (at = skip_spaces(at, end)) < end;) {
        double value = 0;
        at = read_word(at, end, &value, odd);
        floats[count++] = (float)value;
    }
    return count;
}

size_t dae_parse_doubles(sio_bytes text, double *doubles, size_t most, dae_oddities *odd) {
    size_t count = 0;
    while (count < most) {
        sio_bytes word = dae_take_word(&text);
        if (!word.size) break;
        doubles[count] = 0;
        read_word(word.data, word.data + word.size, &doubles[count++], odd);
    }
    return count;
}

static uint32_t read_odd_index(sio_bytes word, dae_oddities *odd) {
    double value = 0;
    dae_parse_doubles(word, &value, 1, odd);
    if (value != floor(value)) note(&odd->unreadable, word, 0);
    return value >= 0 && value < UINT32_MAX ? (uint32_t)value : UINT32_MAX;
}

size_t dae_parse_indices(sio_bytes text, uint32_t *indices, dae_oddities *odd) {
    enum { SAFE_DIGITS = 9 };
    size_t count = 0;
    for (const uint8_t *at = text.data, *end = at + text.size; (at = skip_spaces(at, end)) < end;) {
        const uint8_t *start = at;
        uint32_t index = 0;
        for (; at < end && sio_is_digit(*at); at++) index = index * 10 + (uint32_t)(*at - '0');
        if (at - start > SAFE_DIGITS || (at < end && !dae_is_space(*at))) {
            sio_bytes rest = {start, (size_t)(end - start)};
            index = read_odd_index(dae_take_word(&rest), odd);
            at = rest.data;
        }
        indices[count++] = index;
    }
    return count;
}
