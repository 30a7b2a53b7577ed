// Decimal numbers in text. strtod is slow, needs a terminator, and obeys the user's locale.
#ifndef SIO_DECIMAL_H
#define SIO_DECIMAL_H

#include <math.h>

#include "core/bytes.h"

static inline bool sio_is_digit(uint8_t c) { return (unsigned)(c - '0') < 10; }

// Appends digits to `*digits` while it has room. `*dropped` counts those that found none.
static inline const uint8_t *sio_scan_digits(const uint8_t *at, const uint8_t *end,
                                             uint64_t *digits, int64_t *dropped) {
    uint64_t value = *digits;
    for (; at < end && sio_is_digit(*at); at++) {
        if (value < UINT64_MAX / 10 - 1) {
            value = value * 10 + (uint64_t)(*at - '0');
        } else {
            ++*dropped;
        }
    }
    *digits = value;
    return at;
}

// Reads what follows an "e". Returns `at` if that is no exponent.
static inline const uint8_t *sio_scan_exponent(const uint8_t *at, const uint8_t *end,
                                               int64_t *exponent) {
    enum { BEYOND_ANY_DOUBLE = 100000 };
    const uint8_t *first = at + (at < end && (*at == '-' || *at == '+'));
    uint64_t digits = 0;
    int64_t dropped = 0;
    const uint8_t *after = sio_scan_digits(first, end, &digits, &dropped);
    if (after == first) return at;
    int64_t size = (int64_t)SIO_MIN(digits, BEYOND_ANY_DOUBLE);
    *exponent += *at == '-' ? -size : size;
    return after;
}

// Reads a number such as -12, .5 or 1.5e-07, and returns its end; `at` if none starts there.
// The result is within a few units of a double's last place, and infinite if it is too large.
static inline const uint8_t *sio_scan_decimal(const uint8_t *at, const uint8_t *end,
                                              double *number) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (at == end) return at;
    const uint8_t *first = at + (*at == '-' || *at == '+');
    uint64_t digits = 0;
    int64_t exponent = 0;
    const uint8_t *after = sio_scan_digits(first, end, &digits, &exponent);
    bool has_digits = after != first;
    if (after < end && *after == '.') {
        const uint8_t *fraction = after + 1;
        after = sio_scan_digits(fraction, end, &digits, &exponent);
        exponent -= after - fraction;
        has_digits |= after != fraction;
    }
    if (!has_digits) return at;
    if (after < end && (*after | 0x20) == 'e') {
        const uint8_t *exponent_end = sio_scan_exponent(after + 1, end, &exponent);
        if (exponent_end != after + 1) after = exponent_end;
    }

    double size = (double)digits;
    if (exponent <= 0 && -exponent < (int64_t)SIO_COUNT_OF(powers)) {
        size /= powers[-exponent];
    } else if (digits != 0) {
        size *= pow(10, (double)exponent);
    }
    *number = *at == '-' ? -size : size;
    return after;
}

#endif
