#include "dae/text.h"

// An escaped byte is the private-use character U+F700 plus its value.
enum { ESCAPE_LEAD = 0xEF, ESCAPE_MIDDLE = 0x9C, LONGEST_REPLACEMENT = sizeof "&amp;" - 1 };

// The ASCII letters of a file's start. Leaving out NULs makes UTF-16 and UTF-32 read alike.
static sio_bytes narrow(sio_bytes file, uint8_t letters[DAE_SAMPLE_SIZE]) {
    size_t size = 0;
    for (size_t i = 0; i < SIO_MIN(file.size, DAE_SAMPLE_SIZE); i++) {
        if (file.data[i] && file.data[i] < 0x80) letters[size++] = file.data[i];
    }
    return (sio_bytes){letters, size};
}

static bool skip_past(sio_bytes *text, const char *end) {
    while (text->size && !sio_starts_with(*text, end)) text->data++, text->size--;
    if (!text->size) return false;
    *text = dae_trim((sio_bytes){text->data + strlen(end), text->size - strlen(end)});
    return true;
}

bool dae_recognizes(sio_bytes file) {
    dae_encoding encoding = dae_encoding_of(file);
    if (file.size < encoding.start + encoding.unit ||
        !memchr(file.data + encoding.start, '<', encoding.unit)) {
        return false;
    }
    uint8_t letters[DAE_SAMPLE_SIZE];
    sio_bytes text = dae_trim(narrow(file, letters));
    for (bool is_comment;
         (is_comment = sio_starts_with(text, "<!--")) || sio_starts_with(text, "<?");) {
        if (!skip_past(&text, is_comment ? "-->" : "?>")) return is_comment;
    }
    if (sio_starts_with(text, "<!DOCTYPE")) return sio_contains_folded(text, "collada");
    return sio_contains_folded(dae_take_word(&text), "collada");
}

dae_encoding dae_encoding_of(sio_bytes file) {
    uint8_t first[4] = {1, 1, 1, 1};
    if (file.size) memcpy(first, file.data, SIO_MIN(file.size, sizeof first));
    bool is_big = first[0] == 0 || first[0] == 0xFE;
    dae_encoding encoding = {.name = "UTF-8", .unit = 1};
    if ((first[0] | first[1]) == 0 || (first[2] | first[3]) == 0) {
        encoding = (dae_encoding){.name = "UTF-32", .unit = 4};
    } else if (is_big || first[0] == 0xFF || first[1] == 0) {
        encoding = (dae_encoding){.name = is_big ? "UTF-16BE" : "UTF-16LE", .unit = 2};
    }
    size_t end = SIO_MIN(file.size, DAE_SAMPLE_SIZE), low = is_big ? encoding.unit - 1 : 0;
    for (; encoding.start + encoding.unit <= end; encoding.start += encoding.unit) {
        uint8_t letter = file.data[encoding.start + low];
        if (!letter || !strchr(" \t\r\n\xEF\xBB\xBF\xFF", letter)) break;
        encoding.line_count += letter == '\n';
    }
    return encoding;
}

static bool is_ascii(sio_bytes text) {
    uint64_t seen = 0;
    size_t i = 0;
    for (; i + sizeof seen <= text.size; i += sizeof seen) seen |= sio_load_u64(text.data + i);
    for (; i < text.size; i++) seen |= text.data[i];
    return !(seen & 0x8080808080808080);
}

// The length of the UTF-8 character at `at`, or 0 if none starts there.
static size_t character_size(const uint8_t *at, const uint8_t *end) {
    if (*at < 0x80) return 1;
    size_t size = (size_t)2 + (*at >= 0xE0) + (*at >= 0xF0);
    if (*at < 0xC0 || *at > 0xF7 || size > (size_t)(end - at)) return 0;
    uint32_t code = *at & 0x7FU >> size;
    for (size_t i = 1; i < size; i++) {
        if (at[i] >> 6 != 2) return 0;
        code = code << 6 | (at[i] & 0x3FU);
    }
    // Text in a legacy code page spells these by chance, and expat refuses them.
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    bool is_surrogate = code >> 11 == 0xD800 >> 11, is_reserved = (code | 1) == 0xFFFF;
    return code < least[size] || code > 0x10FFFF || is_surrogate || is_reserved ? 0 : size;
}

// One that the end of the piece cuts short is taken to be whole.
static bool is_reference(const uint8_t *at, const uint8_t *end) {
    enum { LONGEST = 32 };
    for (const uint8_t *letter = at + 1; letter < end; letter++) {
        if (*letter == ';') return letter > at + 1;
        if (letter - at > LONGEST || strchr(" \t\r\n\"'<>&", *letter)) return false;
    }
    return true;
}

sio_bytes dae_mend(sio_context *ctx, sio_bytes piece, dae_buffer *spare) {
    if (is_ascii(piece) && !memchr(piece.data, '&', piece.size)) return piece;
    uint8_t *start = dae_reserve(ctx, spare, (uint64_t)piece.size * LONGEST_REPLACEMENT);
    uint8_t *out = start;
    for (const uint8_t *at = piece.data, *end = at + piece.size; at < end;) {
        size_t size = character_size(at, end);
        if (size == 0) {
            *out++ = ESCAPE_LEAD;
            *out++ = (uint8_t)(ESCAPE_MIDDLE | *at >> 6);
            *out++ = *at++ & 0xBF;
        } else if (*at == '&' && !is_reference(at, end)) {
            for (const char *letter = "&amp;"; *letter; letter++) *out++ = (uint8_t)*letter;
            at++;
        } else {
            while (size--) *out++ = *at++;
        }
    }
    return (sio_bytes){start, (size_t)(out - start)};
}

size_t dae_restore(uint8_t *text, size_t size) {
    if (!memchr(text, ESCAPE_LEAD, size)) return size;
    size_t kept = 0;
    for (size_t i = 0; i < size; i++) {
        uint8_t letter = text[i];
        if (letter == ESCAPE_LEAD && i + 2 < size && (text[i + 1] | 1) == (ESCAPE_MIDDLE | 3)) {
            letter = (uint8_t)(text[i + 1] << 6 | (text[i + 2] & 0x3F));
            i += 2;
        }
        text[kept++] = letter;
    }
    return kept;
}

sio_bytes dae_trim(sio_bytes text) {
    while (text.size && dae_is_space(text.data[0])) text.data++, text.size--;
    while (text.size && dae_is_space(text.data[text.size - 1])) text.size--;
    return text;
}

sio_bytes dae_take_word(sio_bytes *text) {
    while (text->size && dae_is_space(text->data[0])) text->data++, text->size--;
    sio_bytes word = {text->data, 0};
    while (text->size && !dae_is_space(text->data[0])) text->data++, text->size--, word.size++;
    return word;
}

// Negative if `letter` is no digit.
static int hex_value(uint8_t letter) {
    if (letter >= '0' && letter <= '9') return letter - '0';
    letter |= 0x20;
    return letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

// The byte that two digits at `index` spell; negative if there are not two.
static int hex_pair(sio_bytes text, size_t index) {
    if (index + 2 > text.size) return -1;
    int high = hex_value(text.data[index]), low = hex_value(text.data[index + 1]);
    return high < 0 || low < 0 ? -1 : high * 16 + low;
}

sio_bytes dae_unquote(sio_context *ctx, sio_bytes uri) {
    uint8_t *plain = sio_allocate(ctx, uri.size, 1);
    size_t size = 0;
    for (size_t i = 0; i < uri.size; i++) {
        int quoted = uri.data[i] == '%' ? hex_pair(uri, i + 1) : -1;
        plain[size++] = quoted > 0 ? (uint8_t)quoted : uri.data[i];
        if (quoted > 0) i += 2;
    }
    return (sio_bytes){plain, size};
}

sio_bytes dae_unhex(sio_context *ctx, sio_bytes digits) {
    uint8_t *bytes = sio_allocate(ctx, digits.size / 2, 1);
    size_t size = 0;
    for (size_t i = 0; i < digits.size; i++) {
        int byte = hex_pair(digits, i);
        if (byte < 0) continue;
        bytes[size++] = (uint8_t)byte;
        i++;
    }
    return (sio_bytes){bytes, size};
}
