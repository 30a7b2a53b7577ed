// Skeletons, and their binding to meshes.
#include "awd/animation.h"

sio_bytes awd_joint_id(sio_context *ctx, size_t position) {
    return sio_format(ctx, "joint %zu", position);
}

static size_t read_joint_number(sio_reader *in, const char *field) {
    return in->big_endian ? sio_read_u32(in, field) : sio_read_u16(in, field);
}

// Leaves the joint's bind pose in `rest`, in the mesh's space.
static void read_joint(awd_block *block, awd_skeleton *skeleton, size_t position) {
    awd_joint *joint = &skeleton->joints[position];
    read_joint_number(&block->in, "the id of a joint"); // counts from 0 or from 1, by writer
    joint->parent = read_joint_number(&block->in, "the parent of a joint");
    joint->name = awd_read_text(&block->in, "the name of a joint");
    joint->id = awd_joint_id(block->file->ctx, position);
    sio_matrix *inverse_bind = &skeleton->inverse_binds[position];
    *inverse_bind = awd_read_matrix(block, &block->in);
    awd_read_lists(block, &joint->extras);

    if (joint->parent == UINT16_MAX || joint->parent == UINT32_MAX) joint->parent = 0; // the draft
    if (joint->parent > skeleton->joint_count || joint->parent == position + 1) {
        awd_warn(block, "joint '%.*s' has no parent %zu; made it a root", SIO_QUOTE(joint->name),
                 joint->parent);
        joint->parent = 0;
    }
    if (!sio_invert(inverse_bind, &joint->rest)) {
        awd_warn(block, "joint '%.*s' has no usable bind matrix; using the identity",
                 SIO_QUOTE(joint->name));
        joint->rest = *inverse_bind = sio_identity;
    }
}

void awd_read_skeleton(awd_block *block) {
    enum { SMALLEST_JOINT = 54 };
    sio_context *ctx = block->file->ctx;
    awd_skeleton *skeleton = block->as.skeleton = SIO_NEW(ctx, awd_skeleton);
    SIO_APPEND(ctx, block->file->skeletons, skeleton);
    skeleton->block = block;
    awd_read_name(block);
    awd_mark(block, &skeleton->extras);
    size_t count = skeleton->joint_count = sio_read_u16(&block->in, "the number of joints");
    awd_read_properties(block, awd_no_properties, &skeleton->extras);
    sio_expect_items(&block->in, count, SMALLEST_JOINT, "the list of joints");
    sio_spend(ctx, SIO_LIMIT_ELEMENTS, count, "the number of joints");
    skeleton->joints = SIO_NEW_ARRAY(ctx, awd_joint, count);
    skeleton->inverse_binds = SIO_NEW_ARRAY(ctx, sio_matrix, count);
    for (size_t i = 0; i < count; i++) read_joint(block, skeleton, i);
    awd_read_attributes(block, &skeleton->extras);

    for (awd_joint *joint = skeleton->joints; joint < skeleton->joints + count; joint++) {
        if (!joint->parent) continue;
        joint->rest = sio_multiply(&skeleton->inverse_binds[joint->parent - 1], &joint->rest);
    }
}

// Joints move a mesh within its own space, so each instance needs its own, below its node.
static sio_skin *add_skin(sio_scene *scene, awd_skeleton *skeleton, sio_node *root) {
    sio_context *ctx = scene->ctx;
    sio_skin *skin = sio_add_skin(scene, skeleton->block->name);
    SIO_APPEND(ctx, skeleton->skins, skin);
    awd_copy_extras(ctx, &skin->header.extras, &skeleton->extras);
    skin->inverse_binds = sio_view(skeleton->inverse_binds, SIO_F64, 16, skeleton->joint_count);
    for (size_t i = 0; i < skeleton->joint_count; i++) {
        const awd_joint *joint = &skeleton->joints[i];
        sio_node *node = sio_add_node(scene, joint->name, root);
        node->header.id = joint->id;
        node->matrix = joint->rest;
        awd_copy_extras(ctx, &node->header.extras, &joint->extras);
        SIO_APPEND(ctx, skin->joints, node);
    }
    for (size_t i = 0; i < skeleton->joint_count; i++) {
        size_t parent = skeleton->joints[i].parent;
        if (parent) skin->joints.at[i]->parent = skin->joints.at[parent - 1];
    }
    return skin;
}

// Without an animator: the nearest skeleton with enough joints, looking back first.
// `following` is the position of the first skeleton after the instance.
static awd_skeleton *guess_skeleton(const awd_file *file, const awd_geometry *geometry,
                                    size_t following) {
    size_t count = file->skeletons.count;
    for (size_t step = 0; step < count; step++) {
        sio_spend(file->ctx, SIO_LIMIT_EXPANDED_ITEMS, 1, "the search for skeletons");
        awd_skeleton *candidate =
            file->skeletons.at[step < following ? following - 1 - step : step];
        if (candidate->joint_count >= geometry->joints_needed) return candidate;
    }
    return NULL;
}

static void bind_instance(awd_file *file, const awd_node *instance, size_t following) {
    awd_geometry *geometry = instance->geometry;
    awd_skeleton *skeleton = instance->skeleton ? instance->skeleton : geometry->skeleton;
    if (!skeleton) skeleton = guess_skeleton(file, geometry, following);
    if (!skeleton || skeleton->joint_count < geometry->joints_needed) {
        awd_warn(instance->block, "it is left unskinned: it has no skeleton with %zu joints",
                 geometry->joints_needed);
        return;
    }
    awd_clear_unweighted_joints(file->ctx, geometry, skeleton->joint_count);
    instance->node->skin = add_skin(file->scene, skeleton, instance->node);
}

void awd_link_skins(awd_file *file) {
    size_t following = 0;
    for (size_t i = 0; i < file->nodes.count; i++) {
        const awd_node *instance = file->nodes.at[i];
        while (following < file->skeletons.count &&
               file->skeletons.at[following]->block < instance->block) {
            following++;
        }
        if (instance->geometry && instance->geometry->joints_needed) {
            bind_instance(file, instance, following);
        }
    }
    for (size_t i = 0; i < file->skeletons.count; i++) {
        awd_skeleton *skeleton = file->skeletons.at[i];
        if (!skeleton->skins.count) add_skin(file->scene, skeleton, NULL);
    }
}
