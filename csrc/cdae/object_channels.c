// The keys that fade objects and switch their frames.
#include "cdae/clip.h"

static void add_visibility(cdae_clip *in, const cdae_instance *instance, sio_array states) {
    sio_array values = {states.data, states.count, states.stride, 1, SIO_F32, NULL};
    bool is_switched = true; // the engine fades, except from fully on to fully off
    for (size_t k = 0; k < states.count; k++) {
        float visibility = cdae_real(&states, k, CDAE_STATE_VISIBILITY);
        is_switched &= visibility == 0 || visibility == 1;
    }
    sio_channel *channel = cdae_add_channel(in, SIO_PATH_VISIBILITY, instance->node, values);
    if (is_switched) channel->interpolation = "step";
}

static void add_frames(cdae_clip *in, const cdae_built_mesh *built, sio_array states, size_t word) {
    sio_scene *scene = in->builder->scene;
    int64_t *morphs = SIO_NEW_ARRAY(scene->ctx, int64_t, states.count);
    int64_t resting = built->resting_morphs[word];
    bool stays_on = resting >= 0;
    for (size_t k = 0; k < states.count; k++) {
        morphs[k] = cdae_morph_of_frame(built, word, cdae_word(&states, k, word));
        stays_on &= morphs[k] != resting;
    }
    sio_add_morph_sequence(scene, in->clip, built->mesh, &in->times, morphs, "step");

    // A default frame that the sequence never shows has no keys yet to switch it off.
    if (!stays_on) return;
    sio_channel *off = sio_add_channel(scene, in->clip, SIO_PATH_WEIGHT, &built->mesh->header);
    off->morph = (uint32_t)resting;
    sio_new_array(scene->ctx, &off->times, SIO_F32, 1, 1);
    off->values = off->times;
}

// Objects are ranked over the union of their three sets.
void cdae_add_object_channels(cdae_clip *in) {
    const sio_array *sets = in->sequence->sets;
    size_t count = in->builder->shape->vectors[CDAE_OBJECTS].count, end = 0;
    for (int set = CDAE_FADED; set < CDAE_SET_COUNT; set++) {
        end = SIO_MAX(end, cdae_member_end(&sets[set], count));
    }
    for (size_t object = 0, rank = 0; object < end; object++) {
        bool fades = cdae_is_member(&sets[CDAE_FADED], object);
        bool has_frames = cdae_is_member(&sets[CDAE_FRAMED], object);
        bool has_material_frames = cdae_is_member(&sets[CDAE_MATERIAL_FRAMED], object);
        if (!fades && !has_frames && !has_material_frames) continue;
        const cdae_built_object *built = &in->builder->objects[object];
        for (size_t i = 0; i < built->instances.count; i++) {
            const cdae_instance *instance = built->instances.at[i];
            sio_array states =
                cdae_keys_of(in, CDAE_OBJECT_STATES, in->sequence->head.base_object_state, rank);
            if (fades) add_visibility(in, instance, states);
            if (has_frames) add_frames(in, instance->built, states, CDAE_STATE_FRAME);
            if (has_material_frames) {
                add_frames(in, instance->built, states, CDAE_STATE_MATERIAL_FRAME);
            }
        }
        rank++;
    }
}
