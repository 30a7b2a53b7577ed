// Curves drive single numbers of any transform. The model has keys of translation, rotation and
// scale, so each moved node's matrix is sampled and taken apart.
#include <math.h>

#include "dae/document.h"
#include "dae/sampling.h"

static void collect(dae_document *doc, dae_curves *curves, const dae_property *property) {
    dae_spend(doc->tree, 1 + property->curves.count);
    for (size_t i = 0; i < property->curves.count; i++) {
        SIO_APPEND(doc->ctx, *curves, property->curves.at[i]);
    }
}

static void collect_transforms(dae_document *doc, dae_curves *curves,
                               const dae_original *original) {
    for (size_t i = 0; original && i < original->transforms.count; i++) {
        collect(doc, curves, original->transforms.at[i]);
    }
}

static dae_samples plan(const dae_clip *clip, dae_scratch *scratch, dae_curves curves) {
    return dae_plan_samples(clip->doc->tree, scratch, curves, clip->start, clip->end);
}

static sio_channel *add_channel(const dae_clip *clip, sio_path path, sio_header *target,
                                const dae_samples *samples, sio_array values) {
    sio_channel *channel = sio_add_channel(clip->doc->scene, clip->animation, path, target);
    channel->times = samples->keys;
    channel->values = values;
    channel->interpolation = samples->interpolation;
    return channel;
}

enum { PART_COUNT = 3 }; // in the order of sio_path

static void store_parts(const sio_matrix *matrix, float *const out[PART_COUNT], size_t key) {
    sio_trs parts = sio_decompose(matrix);
    sio_vec3 t = parts.translation, s = parts.scale;
    sio_quat q = parts.rotation;
    memcpy(out[0] + 3 * key, (float[]){(float)t.x, (float)t.y, (float)t.z}, 3 * sizeof(float));
    memcpy(out[1] + 4 * key, (float[]){(float)q.x, (float)q.y, (float)q.z, (float)q.w},
           4 * sizeof(float));
    memcpy(out[2] + 3 * key, (float[]){(float)s.x, (float)s.y, (float)s.z}, 3 * sizeof(float));
}

static bool stays_at(const sio_array *values, const float *rest) {
    static const double noise = 2e-6; // of numbers that were written with six decimals
    const float *numbers = (const void *)values->data;
    for (size_t i = 0; i < values->count * values->width; i++) {
        double expected = rest[i % values->width];
        if (!(fabs(numbers[i] - expected) <= noise * (1 + fabs(expected)))) return false;
    }
    return true;
}

// As in the game, a part that stays as it is at rest gets no channel.
static void add_transform(const dae_clip *clip, dae_scratch *scratch, const dae_node *node,
                          const dae_samples *samples) {
    dae_document *doc = clip->doc;
    sio_array values[PART_COUNT];
    float *out[PART_COUNT], rest[PART_COUNT][4];
    for (int part = 0; part < PART_COUNT; part++) {
        uint32_t width = part == SIO_PATH_ROTATION ? 4 : 3;
        out[part] = dae_borrow(scratch, samples->keys.count, width * sizeof(float));
        values[part] = sio_view(out[part], SIO_F32, width, samples->keys.count);
    }
    for (size_t key = 0; key < samples->keys.count; key++) {
        sio_matrix matrix = dae_own_matrix(doc, node->original, &samples->times[key]);
        if (!node->parent) {
            sio_matrix above = dae_root_matrix(doc, &samples->times[key]);
            matrix = sio_multiply(&above, &matrix);
        }
        store_parts(&matrix, out, key);
    }
    store_parts(&node->node->matrix, (float *[]){rest[0], rest[1], rest[2]}, 0);
    for (sio_path path = SIO_PATH_TRANSLATION; path <= SIO_PATH_SCALE; path++) {
        if (stays_at(&values[path], rest[path])) continue;
        sio_array kept = values[path];
        kept.data = sio_copy(doc->ctx, (sio_bytes){kept.data, kept.count * kept.stride}).data;
        add_channel(clip, path, &node->node->header, samples, kept);
    }
}

static void sample_node(const dae_clip *clip, dae_scratch *scratch, const dae_node *node) {
    dae_curves curves = {0};
    dae_spend(clip->doc->tree, 1);
    collect_transforms(clip->doc, &curves, node->original);
    if (!node->parent) collect_transforms(clip->doc, &curves, clip->doc->bounds);
    if (!curves.count) return;
    dae_samples samples = plan(clip, scratch, curves);
    add_transform(clip, scratch, node, &samples);
}

// The motion of `bounds`, which was taken out of the roots, is how the game moves the whole shape.
static void describe_ground(const dae_clip *clip, dae_scratch *scratch) {
    dae_document *doc = clip->doc;
    dae_curves curves = {0};
    collect_transforms(doc, &curves, doc->bounds);
    if (!curves.count) return;
    dae_samples samples = plan(clip, scratch, curves);
    size_t count = samples.keys.count;
    sio_array translations, rotations;
    float *out[PART_COUNT] = {sio_new_array(doc->ctx, &translations, SIO_F32, 3, count),
                              sio_new_array(doc->ctx, &rotations, SIO_F32, 4, count),
                              dae_borrow(scratch, count, 3 * sizeof(float))};
    sio_matrix from_start = dae_root_matrix(doc, &clip->start);
    for (size_t key = 0; key < count; key++) {
        sio_matrix root = dae_root_matrix(doc, &samples.times[key]), bounds = sio_identity;
        sio_invert(&root, &bounds);
        bounds = sio_multiply(&from_start, &bounds);
        store_parts(&bounds, out, key);
    }
    sio_value *extras = &clip->animation->header.extras;
    sio_put_array(doc->ctx, extras, "ground_times", samples.keys);
    sio_put_array(doc->ctx, extras, "ground_translations", translations);
    sio_put_array(doc->ctx, extras, "ground_rotations", rotations);
}

// That of its own node times that of the node's parent, which may be the real one above a pivot.
static double visibility_of(const dae_object *object, const double *time) {
    const dae_node *holder = object->holder;
    double own = 1, above = 1;
    dae_evaluate(holder->original->visibility, time, &own);
    if (holder->parent) dae_evaluate(holder->parent->original->visibility, time, &above);
    return fmax(0, fmin(own * above, 1));
}

void dae_rest_visibility(dae_document *doc) {
    for (size_t i = 0; i < doc->objects.count; i++) {
        const dae_object *object = doc->objects.at[i];
        if (object->node) object->node->visible = visibility_of(object, NULL) > 0;
    }
}

static void sample_visibility(const dae_clip *clip, dae_scratch *scratch,
                              const dae_object *object) {
    dae_curves curves = {0};
    const dae_node *holder = object->holder;
    collect(clip->doc, &curves, holder->original->visibility);
    if (holder->parent) collect(clip->doc, &curves, holder->parent->original->visibility);
    if (!curves.count || !object->node) return;
    dae_samples samples = plan(clip, scratch, curves);
    sio_array values;
    float *out = sio_new_array(clip->doc->ctx, &values, SIO_F32, 1, samples.keys.count);
    for (size_t key = 0; key < values.count; key++) {
        out[key] = (float)visibility_of(object, &samples.times[key]);
    }
    add_channel(clip, SIO_PATH_VISIBILITY, &object->node->header, &samples, values);
}

static void sample_weights(const dae_clip *clip, dae_scratch *scratch,
                           const dae_morphing *morphing) {
    sio_mesh *mesh = morphing->mesh;
    dae_spend(clip->doc->tree, 1);
    for (size_t i = 0; i < morphing->weights->curves.count; i++) {
        dae_curve *curve = morphing->weights->curves.at[i];
        dae_samples samples = plan(clip, scratch, (dae_curves){&curve, 1});
        for (size_t k = 0; k < curve->width && curve->first + k < mesh->morphs.count; k++) {
            sio_array values;
            float *out = sio_new_array(clip->doc->ctx, &values, SIO_F32, 1, samples.keys.count);
            for (size_t key = 0; key < values.count; key++) {
                out[key] = (float)dae_curve_value(curve, k, samples.times[key]);
            }
            add_channel(clip, SIO_PATH_WEIGHT, &mesh->header, &samples, values)->morph =
                (uint32_t)(curve->first + k);
        }
    }
}

void dae_sample_clip(const dae_clip *clip) {
    const dae_document *doc = clip->doc;
    dae_scratch scratch = {.ctx = doc->ctx};
    for (size_t i = 0; i < doc->nodes.count; i++) {
        sample_node(clip, &scratch, doc->nodes.at[i]);
        dae_give_back(&scratch);
    }
    for (size_t i = 0; i < doc->objects.count; i++)
        sample_visibility(clip, &scratch, doc->objects.at[i]);
    for (size_t i = 0; i < doc->morphings.count; i++)
        sample_weights(clip, &scratch, doc->morphings.at[i]);
    describe_ground(clip, &scratch);
    dae_give_back(&scratch);
}
