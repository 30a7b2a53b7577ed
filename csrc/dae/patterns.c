// The lists of names that a TSShapeConstructor keeps out of an import.
#include "dae/document.h"
#include "dae/text.h"

static bool is_same_letter(uint8_t letter, uint8_t wanted) {
    return sio_equal_folded((sio_bytes){&letter, 1}, (const char[]){(char)wanted, 0});
}

static bool matches(sio_bytes name, sio_bytes pattern) {
    size_t at = 0, after_star = 0, star_reach = 0;
    for (size_t i = 0; i < name.size;) {
        if (at < pattern.size && pattern.data[at] == '*') {
            after_star = ++at;
            star_reach = i;
        } else if (at < pattern.size &&
                   (pattern.data[at] == '?' || is_same_letter(name.data[i], pattern.data[at]))) {
            at++, i++;
        } else if (after_star) {
            at = after_star;
            i = ++star_reach;
        } else {
            return false;
        }
    }
    while (at < pattern.size && pattern.data[at] == '*') at++;
    return at == pattern.size;
}

static bool matches_any(dae_tree *tree, sio_bytes name, sio_bytes patterns) {
    dae_spend(tree, sio_product(name.size, patterns.size));
    for (sio_bytes pattern; (pattern = dae_take_word(&patterns)).size;) {
        if (matches(name, pattern)) return true;
    }
    return false;
}

bool dae_is_unwanted(dae_tree *tree, sio_bytes name, sio_bytes unwanted, sio_bytes wanted) {
    return matches_any(tree, name, unwanted) && !matches_any(tree, name, wanted);
}
