// The steps of plan_build, in their order.
#ifndef SIO_PLAN_STEPS_H
#define SIO_PLAN_STEPS_H

#include "plan/plan.h"

// Where one of the scene's nodes has gone.
typedef struct plan_place {
    plan_node *node;     // its own, or its parent's if it was only there to carry a mesh
    sio_matrix leftover; // from its space to that node's: what the node could not hold
    bool is_exact;       // whether its children need nothing of the leftover
} plan_place;

enum { PLAN_BLOCK_SIZE = 65536 };

// ---- details.c

void plan_add_details(plan_shape *plan);
bool plan_shows(const plan_detail *detail, const sio_node *node);

// ---- nodes.c

void plan_add_nodes(plan_shape *plan);

// ---- objects.c

void plan_add_objects(plan_shape *plan);

// ---- geometry.c

// The member's mesh, moved by `matrix` unless that is null. Null if it has no usable triangle.
plan_geometry *plan_gather(plan_shape *plan, const plan_member *member, const sio_matrix *matrix);

// ---- blocks.c

// Removes unused vertices, and puts many into blocks or splits them into pieces.
void plan_arrange(plan_shape *plan, plan_geometry *geometry, sio_bytes name);

// ---- names.c

bool plan_begins(sio_bytes name, const char *word); // in any case

#endif
