// The scene graph.
#ifndef SIO_AWD_NODES_H
#define SIO_AWD_NODES_H

#include "awd/geometry.h"
#include "awd/properties.h"

typedef struct awd_node {
    sio_node *node;
    const awd_block *block;
    const awd_block *parent; // it may not have been read yet
    awd_geometry *geometry;
    struct awd_skeleton *skeleton; // of the animator that drives it
    bool owns_materials;           // whether its materials are copies that no other node uses
} awd_node;

// The rows of every table that awd_read_node_properties takes.
#define AWD_NODE_ROWS                                                                              \
    AWD_ROW(1, "pivot_x", FLOAT, 0), AWD_ROW(2, "pivot_y", FLOAT, 0),                              \
        AWD_ROW(3, "pivot_z", FLOAT, 0), AWD_ROW(4, "visible", BOOL, 1)

// nodes.c
void awd_read_container(awd_block *block);
void awd_read_mesh(awd_block *block);
void awd_read_command(awd_block *block);

// Reads the parent, matrix and name that each of these blocks starts with, and adds its node.
sio_node *awd_begin_node(awd_block *block);

// Applies the pivot and the visibility.
awd_properties awd_read_node_properties(awd_block *block, const awd_property *table,
                                        sio_node *node);

// Gives the instance its own copy of each material, and lists one for each primitive.
void awd_own_materials(awd_node *instance);

// Once all blocks are read.
void awd_link_parents(awd_file *file);

// optics.c
extern const awd_property awd_light_table[];
void awd_read_light(awd_block *block);
void awd_read_light_picker(awd_block *block);
void awd_read_camera(awd_block *block);
void awd_read_projector(awd_block *block);

#endif
