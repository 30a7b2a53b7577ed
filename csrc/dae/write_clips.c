// Clips lie one after another on one timeline, as Torque expects. Each node that any of them moves
// has one animation, of matrices, which rests during the others.
#include <math.h>

#include "dae/write.h"

// What one clip does to one node: its channels by sio_path, or none.
typedef struct track {
    const sio_channel *channels[SIO_PATH_SCALE + 1];
    const sio_array *times;
} track;

// For each node, null or a track for each clip.
static track **find_tracks(const plan_shape *plan) {
    const sio_scene *scene = plan->scene;
    track **tracks = SIO_NEW_ARRAY(plan->ctx, track *, plan->nodes.count);
    for (size_t clip = 0; clip < scene->animations.count; clip++) {
        for (size_t i = 0; i < scene->animations.at[clip]->channels.count; i++) {
            const sio_channel *channel = scene->animations.at[clip]->channels.at[i];
            if (!channel->target || channel->path > SIO_PATH_SCALE) continue;
            track **own = &tracks[plan_node_of(plan, (const sio_node *)channel->target)->index];
            if (!*own) *own = SIO_NEW_ARRAY(plan->ctx, track, scene->animations.count);
            (*own)[clip].channels[channel->path] = channel;
            (*own)[clip].times = &channel->times;
        }
    }
    return tracks;
}

static sio_matrix matrix_at(const track *keys, size_t key, const sio_matrix *rest) {
    sio_trs parts = sio_decompose(rest);
    for (sio_path path = 0; path <= SIO_PATH_SCALE; path++) {
        const sio_channel *channel = keys->channels[path];
        if (!channel || key >= channel->values.count) continue;
        double v[4] = {0};
        for (size_t i = 0; i < channel->values.width; i++) {
            v[i] = sio_element(&channel->values, key, i);
        }
        if (path == SIO_PATH_TRANSLATION) parts.translation = (sio_vec3){v[0], v[1], v[2]};
        if (path == SIO_PATH_ROTATION)
            parts.rotation = sio_normalize((sio_quat){v[0], v[1], v[2], v[3]});
        if (path == SIO_PATH_SCALE) parts.scale = (sio_vec3){v[0], v[1], v[2]};
    }
    return sio_compose(parts);
}

// Whole seconds, with at least one between clips.
static double start_after(double start, const sio_animation *clip) {
    return ceil(start + clip->duration) + 1;
}

static size_t key_count(const track *keys, const sio_animation *clip) {
    if (keys->times) return keys->times->count;
    return clip->duration > 0 ? 2 : 1;
}

static void write_keys(const plan_shape *plan, const plan_node *node, const track *tracks,
                       const char *id) {
    static const dae_source_kind input = {"times", "float", "TIME ", 1};
    static const dae_source_kind output = {"matrices", "float4x4", "TRANSFORM ", 16};
    static const dae_source_kind curves = {"curves", "Name", "INTERPOLATION ", 1};
    sio_animation *const *clips = plan->scene->animations.at;
    size_t count = 0, clip_count = plan->scene->animations.count;
    for (size_t i = 0; i < clip_count; i++) count += key_count(&tracks[i], clips[i]);

    float *times = SIO_NEW_ARRAY(plan->ctx, float, count), *next = times;
    double start = 0;
    dae_begin_source(plan->out, id, &output, count);
    for (size_t i = 0; i < clip_count; i++) {
        const track *keys = &tracks[i];
        for (size_t key = 0; key < key_count(keys, clips[i]); key++) {
            if (next > times) sio_write_u8(plan->out, ' ');
            sio_matrix matrix = keys->times ? matrix_at(keys, key, &node->local) : node->local;
            dae_print_matrix(plan->out, &matrix);
            double time =
                keys->times ? sio_element(keys->times, key, 0) : (double)key * clips[i]->duration;
            *next++ = (float)(start + time);
        }
        start = start_after(start, clips[i]);
    }
    dae_end_source(plan->out, id, &output, count);
    dae_write_reals(plan->out, id, &input, times, count);
    dae_begin_source(plan->out, id, &curves, count);
    for (size_t i = 0; i < count; i++) sio_write_text(plan->out, i ? " LINEAR" : "LINEAR");
    dae_end_source(plan->out, id, &curves, count);
}

static void write_animation(const plan_shape *plan, const plan_node *node, const track *tracks) {
    const char *id = dae_id(plan->ctx, "motion", node->index);
    dae_print(plan->out, "    <animation id=\"%s\">\n", id);
    write_keys(plan, node, tracks, id);
    dae_print(plan->out,
              "        <sampler id=\"%s-sampler\">\n"
              "          <input semantic=\"INPUT\" source=\"#%s-times\"/>\n"
              "          <input semantic=\"OUTPUT\" source=\"#%s-matrices\"/>\n"
              "          <input semantic=\"INTERPOLATION\" source=\"#%s-curves\"/>\n"
              "        </sampler>\n",
              id, id, id, id);
    dae_print(plan->out,
              "        <channel source=\"#%s-sampler\" target=\"node%zu/transform\"/>\n"
              "    </animation>\n",
              id, node->index);
}

static void write_clip(const plan_shape *plan, const sio_animation *clip, double start) {
    sio_output *out = plan->out;
    dae_print(out, "    <animation_clip id=\"clip%zu\"", clip->header.index);
    if (clip->header.name.size) dae_print_name(out, clip->header.name);
    sio_write_text(out, " start=\"");
    dae_print_reals(out, (float[]){(float)start}, 1);
    sio_write_text(out, "\" end=\"");
    dae_print_reals(out, (float[]){(float)(start + clip->duration)}, 1);
    sio_write_text(out, "\">\n");
    for (size_t i = 0; i < plan->nodes.count; i++) {
        if (!plan->nodes.at[i]->is_animated) continue;
        dae_print(out, "      <instance_animation url=\"#motion%zu\"/>\n", i);
    }
    dae_print(out,
              "      <extra><technique profile=\"Torque\"><cyclic>%d</cyclic></technique></extra>\n"
              "    </animation_clip>\n",
              clip->cyclic);
}

void dae_write_clips(const plan_shape *plan) {
    track **tracks = find_tracks(plan);
    bool has_any = false;
    for (size_t i = 0; i < plan->nodes.count; i++) {
        if (!tracks[i]) continue;
        if (!has_any) sio_write_text(plan->out, "  <library_animations>\n");
        has_any = true;
        write_animation(plan, plan->nodes.at[i], tracks[i]);
    }
    if (!has_any) return;
    sio_write_text(plan->out, "  </library_animations>\n  <library_animation_clips>\n");
    double start = 0;
    for (size_t i = 0; i < plan->scene->animations.count; i++) {
        write_clip(plan, plan->scene->animations.at[i], start);
        start = start_after(start, plan->scene->animations.at[i]);
    }
    sio_write_text(plan->out, "  </library_animation_clips>\n");
}
