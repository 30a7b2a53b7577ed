// Skeletons, the three kinds of clip, and the blocks that say what they drive.
#ifndef SIO_AWD_ANIMATION_H
#define SIO_AWD_ANIMATION_H

#include "awd/nodes.h"

typedef struct awd_joint {
    sio_bytes name, id;
    size_t parent;   // its position plus 1, or 0
    sio_matrix rest; // the bind pose, relative to the parent
    sio_value extras;
} awd_joint;

typedef struct awd_skeleton {
    const awd_block *block;
    awd_joint *joints;
    sio_matrix *inverse_binds;
    size_t joint_count;
    sio_value extras;
    SIO_LIST(sio_skin) skins;         // each has its own copy of the joints
    const struct awd_clip *last_clip; // the last one that was given channels for it
} awd_skeleton;

typedef struct awd_pose {
    const awd_block *block;
    sio_reader joints; // decoded only where they are needed, straight into a clip's keys
    size_t joint_count;
    sio_value extras;
    bool is_in_clip;
} awd_pose;

typedef struct awd_clip {
    const awd_block *block;
    sio_animation *animation;
    size_t frame_count;
    uint16_t *durations; // of each frame, in milliseconds
    uint8_t *tags;       // of each frame, if the file has them
    bool stitches;       // vertex clips: whether one more key leads back to the first frame
    sio_array times;

    const awd_pose **poses;           // skeleton clips: for each frame; null where it is missing
    SIO_LIST(awd_skeleton) skeletons; // skeleton clips: those that animators name
    sio_array uv_transforms;          // UV clips: for each key
} awd_clip;

typedef struct awd_set {
    SIO_LIST(awd_clip) clips;
} awd_set;

#define AWD_CLIP_ROWS AWD_ROW(1, "loop", BOOL, 1), AWD_ROW(2, "stitch_final_frame", BOOL, 0)

// clips.c

// Reads the block's name, and adds an empty animation for it.
awd_clip *awd_begin_clip(awd_block *block);

// Reads the properties, which include AWD_CLIP_ROWS, and makes room for the durations of
// `frame_count` frames, which take at least `frame_size` bytes each.
awd_properties awd_read_clip_properties(awd_block *block, const awd_property *table,
                                        size_t frame_count, size_t frame_size);

// Reads the duration of a frame, and its tag if it has one.
void awd_read_frame_timing(awd_block *block, size_t frame);

// Turns the durations into key times, and reads the attributes.
void awd_end_clip(awd_block *block);

void awd_read_uv_clip(awd_block *block);
void awd_read_animation_set(awd_block *block);
void awd_read_animator(awd_block *block);

// Once all blocks are read: gives each UV clip that drives nothing a channel without a target.
void awd_link_uv_clips(awd_file *file);

// vertex_clips.c
void awd_read_vertex_clip(awd_block *block);

// skeletons.c
void awd_read_skeleton(awd_block *block);

// What clips call a joint. Poses know joints only by position, so that is all it says.
sio_bytes awd_joint_id(sio_context *ctx, size_t position);

// Once all blocks are read: adds joint nodes and a skin to each weighted instance.
void awd_link_skins(awd_file *file);

// skeleton_clips.c
void awd_read_pose(awd_block *block);
void awd_read_skeleton_clip(awd_block *block);

// After awd_link_skins: adds the channels.
void awd_link_skeleton_clips(awd_file *file);

#endif
