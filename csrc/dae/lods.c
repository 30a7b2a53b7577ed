// The LODs that the names of meshes and markers ask for.
#include <stdlib.h>

#include "dae/document.h"
#include "dae/text.h"

sio_lod *dae_lod_for(dae_document *doc, sio_marker marker, sio_bytes object, int32_t size) {
    uint64_t key = (uint64_t)(uint32_t)size << 1 | (marker == SIO_IMPOSTER);
    void **slot = sio_lookup_number_slot(doc->ctx, &doc->lods_by_size, key);
    if (!*slot) {
        sio_bytes name = sio_detail_name(doc->ctx, marker, object, size);
        sio_lod *added = *slot =
            sio_add_lod(doc->scene, sio_share_name(doc->ctx, &doc->names, name));
        added->size = size;
        added->kind = marker == SIO_IMPOSTER ? "imposter" : size < 0 ? "collision" : "empty";
    }
    sio_lod *lod = *slot;
    if (marker == SIO_NO_MARKER && size >= 0) lod->kind = "visible";
    return lod;
}

// 3ds Max's user properties are lines such as "BB::DIM = 256".
static double user_property(sio_bytes text, const char *key, double fallback) {
    size_t key_size = strlen(key);
    for (size_t i = 0; i + key_size < text.size; i++) {
        if (!sio_equal_folded((sio_bytes){text.data + i, key_size}, key)) continue;
        sio_bytes rest = dae_trim((sio_bytes){text.data + i + key_size, text.size - i - key_size});
        if (!sio_starts_with(rest, "=")) continue;
        dae_parse_doubles((sio_bytes){rest.data + 1, rest.size - 1}, &fallback, 1,
                          &(dae_oddities){0});
        break;
    }
    return fallback;
}

static void describe_imposter(dae_document *doc, const dae_node *node, sio_value *extras) {
    static const struct {
        const char *key, *property;
        double fallback;
    } settings[] = {
        {"imposter_dimension", "BB::DIM", 64},
        {"imposter_detail", "BB::DL", 0},
        {"imposter_equator_steps", "BB::EQUATOR_STEPS", 4},
        {"imposter_polar_steps", "BB::POLAR_STEPS", 0},
        {"imposter_includes_poles", "BB::INCLUDE_POLES", 1},
    };
    sio_bytes text = dae_text(dae_extra(doc->tree, node->element, "user_properties"));
    dae_spend(doc->tree, text.size * SIO_COUNT_OF(settings));
    for (size_t i = 0; i < SIO_COUNT_OF(settings); i++) {
        double value = user_property(text, settings[i].property, settings[i].fallback);
        sio_put_int(doc->ctx, extras, settings[i].key,
                    (int64_t)SIO_MAX(SIO_MIN(value, INT32_MAX), 0));
    }
    sio_put_float(doc->ctx, extras, "imposter_polar_angle",
                  user_property(text, "BB::POLAR_ANGLE", 0));
}

void dae_add_marker(dae_document *doc, const dae_node *node) {
    int32_t size = 0;
    sio_marker marker = sio_read_marker(node->original->name, &size);
    if (marker == SIO_NO_MARKER) return;
    sio_value *extras = &dae_lod_for(doc, marker, (sio_bytes){0}, size)->header.extras;
    if (marker == SIO_IMPOSTER && !extras->as.children.first) describe_imposter(doc, node, extras);
}

static int compare_lods(const void *first, const void *second) {
    const sio_lod *a = *(sio_lod *const *)first, *b = *(sio_lod *const *)second;
    if (a->size != b->size) return a->size > b->size ? -1 : 1;
    return a->header.index < b->header.index ? -1 : 1;
}

void dae_sort_lods(dae_document *doc) {
    sio_scene *scene = doc->scene;
    if (!scene->lods.count) dae_lod_for(doc, SIO_EMPTY_DETAIL, (sio_bytes){0}, SIO_DEFAULT_SIZE);
    qsort((void *)scene->lods.at, scene->lods.count, sizeof *scene->lods.at, compare_lods);
    for (size_t i = 0; i < scene->lods.count; i++) scene->lods.at[i]->header.index = i;
}
