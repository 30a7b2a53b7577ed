// The game draws with 16-bit indices. It keeps each run within one block of 65,536 vertices, and
// repeats the last vertex up to the block's end; even so, such meshes are reported to tear.
#include "plan/steps.h"

enum { MOST_VERTICES = PLAN_BLOCK_SIZE - 1, FIRST_PADDING = PLAN_BLOCK_SIZE - 3 };

// New vertex i is the old vertex `order[i]`.
static void select_vertices(sio_context *ctx, plan_geometry *geometry, const uint32_t *order,
                            size_t count) {
    for (size_t i = 0; i < PLAN_ATTRIBUTE_COUNT; i++) {
        const sio_array old = geometry->attributes[i];
        if (old.type == SIO_ABSENT) continue;
        // Every row is whole words, which copy faster than a memcpy of a varying size.
        size_t words = old.stride / sizeof(uint32_t);
        uint8_t *to = sio_new_array(ctx, &geometry->attributes[i], old.type, old.width, count);
        for (size_t row = 0; row < count; row++) {
            const uint8_t *from = sio_row(&old, order[row]);
            for (size_t k = 0; k < words; k++, to += 4) memcpy(to, from + 4 * k, 4);
        }
    }
    geometry->vertex_count = count;
}

// For each vertex, 1 if a triangle uses it.
static uint32_t *mark_used(sio_context *ctx, const plan_geometry *geometry) {
    uint32_t *used = SIO_NEW_ARRAY(ctx, uint32_t, geometry->vertex_count);
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        for (int k = 0; k < 3; k++) used[geometry->triangles[i][k]] = 1;
    }
    return used;
}

// Whether only the padding of blocks is unused, and each run stays within one block.
static bool is_as_the_game_has_it(const plan_geometry *geometry, const uint32_t *used) {
    const float (*positions)[3] = (const void *)geometry->attributes[PLAN_POSITIONS].data;
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        if (used[i]) continue;
        if (i % PLAN_BLOCK_SIZE < FIRST_PADDING) return false;
        for (int k = 0; k < 3; k++) {
            if (positions[i][k] != positions[i - 1][k]) return false;
        }
    }
    uint32_t (*triangle)[3] = geometry->triangles, differences = 0;
    for (size_t i = 0; i < geometry->runs.count; i++) {
        uint32_t first = (*triangle)[0];
        for (size_t left = geometry->runs.at[i]->count; left; left--, triangle++) {
            for (int k = 0; k < 3; k++) differences |= (*triangle)[k] ^ first;
        }
    }
    return differences < PLAN_BLOCK_SIZE;
}

// Keeps the order of the vertices.
static void remove_unused(sio_context *ctx, plan_geometry *geometry, uint32_t *used) {
    uint32_t *order = SIO_NEW_ARRAY(ctx, uint32_t, geometry->vertex_count), count = 0;
    for (uint32_t i = 0; i < geometry->vertex_count; i++) {
        if (!used[i]) continue;
        order[count] = i;
        used[i] = count++;
    }
    if (count == geometry->vertex_count) return;
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        for (int k = 0; k < 3; k++) geometry->triangles[i][k] = used[geometry->triangles[i][k]];
    }
    select_vertices(ctx, geometry, order, count);
}

static plan_run *add_run(sio_context *ctx, plan_geometry *geometry, const sio_material *material) {
    plan_run *run = SIO_NEW(ctx, plan_run);
    run->material = material;
    SIO_APPEND(ctx, geometry->runs, run);
    return run;
}

// Numbers the vertices by first use, with at most `capacity` used in each block.
static void make_blocks(sio_context *ctx, plan_geometry *geometry, uint32_t capacity) {
    const plan_geometry old = *geometry;
    uint64_t most = 4 * (uint64_t)old.triangle_count; // the corners, and more than their padding
    uint32_t *order = (void *)sio_resize_buffer(ctx, NULL, most * sizeof(uint32_t));
    uint32_t *numbers = SIO_NEW_ARRAY(ctx, uint32_t, old.vertex_count); // 1 + the newest index
    uint32_t (*triangle)[3] = old.triangles, count = 0, block = 0;
    memset(&geometry->runs, 0, sizeof geometry->runs);
    for (size_t i = 0; i < old.runs.count; i++) {
        plan_run *run = NULL;
        for (size_t left = old.runs.at[i]->count; left; left--, triangle++) {
            uint32_t *corners = *triangle, needed = 0;
            for (int k = 0; k < 3; k++) needed += numbers[corners[k]] <= block;
            if (count - block + needed > capacity) {
                for (block += PLAN_BLOCK_SIZE; count < block; count++)
                    order[count] = order[count - 1];
                run = NULL;
            }
            if (!run) run = add_run(ctx, geometry, old.runs.at[i]->material);
            run->count++;
            for (int k = 0; k < 3; k++) {
                if (numbers[corners[k]] <= block) {
                    order[count] = corners[k];
                    numbers[corners[k]] = ++count;
                }
                corners[k] = numbers[corners[k]] - 1;
            }
        }
    }
    select_vertices(ctx, geometry, order, count);
}

// Makes `piece` the first block, and links a piece for each of the others.
static void split_blocks(sio_context *ctx, plan_geometry *piece) {
    const plan_geometry whole = *piece;
    uint32_t (*triangle)[3] = whole.triangles, start = 0;
    *piece = (plan_geometry){.triangles = triangle};
    for (size_t i = 0; i < whole.runs.count; i++) {
        if ((*triangle)[0] >= start + PLAN_BLOCK_SIZE) {
            start += PLAN_BLOCK_SIZE;
            piece = piece->next_piece = SIO_NEW(ctx, plan_geometry);
            piece->triangles = triangle;
        }
        SIO_APPEND(ctx, piece->runs, whole.runs.at[i]);
        piece->triangle_count += whole.runs.at[i]->count;
        piece->has_loose_vertices = whole.has_loose_vertices;
        for (size_t left = whole.runs.at[i]->count; left; left--, triangle++) {
            for (int k = 0; k < 3; k++) {
                (*triangle)[k] -= start;
                piece->vertex_count = SIO_MAX(piece->vertex_count, (size_t)(*triangle)[k] + 1);
            }
        }
        for (size_t k = 0; k < PLAN_ATTRIBUTE_COUNT; k++) {
            if (whole.attributes[k].type == SIO_ABSENT) continue;
            piece->attributes[k] = sio_rows(whole.attributes[k], start, piece->vertex_count);
        }
    }
}

void plan_arrange(plan_shape *plan, plan_geometry *geometry, sio_bytes name) {
    uint32_t *used = mark_used(plan->ctx, geometry);
    if (!is_as_the_game_has_it(geometry, used)) {
        remove_unused(plan->ctx, geometry, used);
        // A vehicle finds its parts by name, so only a shape with LODs can have more objects.
        if (geometry->vertex_count > MOST_VERTICES && plan->has_lods) {
            make_blocks(plan->ctx, geometry, MOST_VERTICES);
            split_blocks(plan->ctx, geometry);
            sio_lose(plan->out, "meshes above 65,535 vertices are split into several objects",
                     name);
        } else if (geometry->vertex_count > PLAN_BLOCK_SIZE && plan->is_rigid) {
            make_blocks(plan->ctx, geometry, PLAN_BLOCK_SIZE);
        }
    }
    if (geometry->vertex_count > MOST_VERTICES) {
        sio_lose(plan->out, "the game may draw meshes above 65,535 vertices wrongly", name);
    }
    for (; geometry; geometry = geometry->next_piece) {
        geometry->index = plan->geometries.count;
        SIO_APPEND(plan->ctx, plan->geometries, geometry);
    }
}
