// A clip is a stretch of time and the animations that play in it. Without any, all of them make
// the game's looping "ambient".
#include <math.h>

#include "dae/document.h"

// Each channel's curve is read once, for all clips.
static void read_curves(dae_document *doc) {
    dae_tree *tree = doc->tree;
    DAE_EACH(tree, library, tree->root, "library_animations") {
        for (dae_element *channel = library;
             (channel = dae_below(tree, library, channel, "channel"));) {
            dae_curve *curve = channel->built = dae_channel_curve(doc, channel);
            if (!curve || !curve->target->has_no_rest) continue;
            curve->target->rest[0] = *dae_row(&curve->values, 0);
            curve->target->has_no_rest = false;
        }
    }
}

static void collect_curves(dae_document *doc, const dae_element *top, dae_curves *curves) {
    for (const dae_element *channel = top;
         (channel = dae_below(doc->tree, top, channel, "channel"));) {
        if (channel->built) SIO_APPEND(doc->ctx, *curves, channel->built);
    }
}

// How many evenly spaced keys the game would make. Its scripts count in those.
static int64_t game_key_count(dae_curves curves, double duration) {
    enum { SLOWEST_RATE = 15, FASTEST_RATE = 60 };
    double shortest = 1;
    for (size_t i = 0; i < curves.count; i++)
        shortest = fmin(shortest, curves.at[i]->shortest_span);
    double rate = fmax(SLOWEST_RATE, round(1 / fmax(shortest, 1.0 / FASTEST_RATE)));
    return (int64_t)fmin(round(duration * rate), INT32_MAX) + 1;
}

// Without an end, it lasts to its last key.
static void play(dae_clip clip, dae_curves curves) {
    bool has_end = clip.end > clip.start;
    if (!has_end) clip.end = clip.start;
    for (size_t i = 0; i < curves.count; i++) {
        dae_curve *curve = curves.at[i];
        SIO_APPEND(clip.doc->ctx, curve->target->curves, curve);
        if (!has_end) clip.end = fmax(clip.end, dae_key_time(curve, curve->count - 1));
    }
    clip.animation->duration = clip.end - clip.start;
    sio_put_int(clip.doc->ctx, &clip.animation->header.extras, "key_count",
                game_key_count(curves, clip.animation->duration));
    dae_sample_clip(&clip);
    for (size_t i = 0; i < curves.count; i++) curves.at[i]->target->curves.count = 0;
}

static void describe_triggers(dae_document *doc, const dae_element *element, sio_value *extras) {
    dae_tree *tree = doc->tree;
    sio_value *triggers = NULL;
    for (size_t i = 0;; i++) {
        char time_tag[40], state_tag[40];
        snprintf(time_tag, sizeof time_tag, "trigger_time%zu", i);
        snprintf(state_tag, sizeof state_tag, "trigger_state%zu", i);
        const dae_element *time = dae_extra(tree, element, time_tag);
        if (!time) return;
        if (!triggers) triggers = sio_put_list(doc->ctx, extras, "triggers");
        sio_value *trigger = sio_put_map(doc->ctx, triggers, NULL);
        sio_put_float(doc->ctx, trigger, "time", dae_number(tree, time, 0));
        sio_put_float(doc->ctx, trigger, "state",
                      dae_number(tree, dae_extra(tree, element, state_tag), 0));
    }
}

// Torque has a profile of its own for these.
static void describe_clip(dae_document *doc, const dae_element *element, sio_animation *animation) {
    enum { USUAL_PRIORITY = 5 };
    dae_tree *tree = doc->tree;
    sio_value *extras = &animation->header.extras;
    animation->cyclic = !element || dae_flag(tree, dae_extra(tree, element, "cyclic"));
    sio_put_bool(doc->ctx, extras, "blend", dae_flag(tree, dae_extra(tree, element, "blend")));
    double priority = dae_number(tree, dae_extra(tree, element, "priority"), USUAL_PRIORITY);
    sio_put_int(doc->ctx, extras, "priority", (int64_t)fmax(INT32_MIN, fmin(priority, INT32_MAX)));
    describe_triggers(doc, element, extras);
}

static void add_clip(dae_document *doc, const dae_element *element) {
    dae_tree *tree = doc->tree;
    dae_curves curves = {0};
    DAE_EACH(tree, instance, element, "instance_animation") {
        collect_curves(doc, dae_follow(tree, instance, "url", "animation"), &curves);
    }
    dae_clip clip = {doc, sio_add_animation(doc->scene, dae_name(tree, element)),
                     dae_get_number(tree, element, "start", 0),
                     dae_get_number(tree, element, "end", 0)};
    describe_clip(doc, element, clip.animation);
    play(clip, curves);
}

static void add_ambient_clip(dae_document *doc) {
    dae_curves curves = {0};
    DAE_EACH(doc->tree, library, doc->tree->root, "library_animations") {
        collect_curves(doc, library, &curves);
    }
    if (!curves.count) return;
    dae_clip clip = {.doc = doc, .animation = sio_add_animation(doc->scene, sio_text("ambient"))};
    describe_clip(doc, NULL, clip.animation);
    play(clip, curves);
}

void dae_build_clips(dae_document *doc) {
    read_curves(doc);
    dae_rest_visibility(doc);
    DAE_EACH_IN_LIBRARIES(doc->tree, element, "library_animation_clips", "animation_clip") {
        add_clip(doc, element);
    }
    if (!doc->scene->animations.count) add_ambient_clip(doc);
}
