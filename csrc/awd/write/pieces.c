// Cuts primitives into sub-geometries, each with its own vertices and 16-bit indices.
#include "awd/write/writer.h"

// Away3D cuts anything larger again itself, and then gives the parts the wrong materials.
enum { MOST_VERTICES = 0xFFFF - 1, MOST_INDICES = 15 * 0xFFFF - 3 };

// Where a row of a vertex buffer is in the piece that last took it.
typedef struct place {
    const awd_piece *piece;
    uint16_t index;
} place;

typedef struct cutter {
    sio_context *ctx;
    size_t *use_counts; // of each vertex buffer
    place *places;      // enough for the largest buffer
} cutter;

static awd_piece *add_piece(sio_context *ctx, awd_pieces *pieces, size_t part, size_t indices) {
    awd_piece *piece = SIO_NEW(ctx, awd_piece);
    piece->part = part;
    piece->indices = SIO_NEW_ARRAY(ctx, uint16_t, SIO_MIN(indices, MOST_INDICES));
    SIO_APPEND(ctx, pieces->list, piece);
    return piece;
}

static size_t corner_at(const sio_array *triangles, size_t corner) {
    return (size_t)sio_element(triangles, corner / 3, corner % 3);
}

static void add_corner(cutter *tool, awd_piece *piece, size_t row) {
    place *at = &tool->places[row];
    if (at->piece != piece) {
        *at = (place){piece, (uint16_t)piece->vertex_count};
        piece->vertices[piece->vertex_count++] = (uint32_t)row;
    }
    piece->indices[piece->index_count++] = at->index;
}

static void cut_primitive(cutter *tool, awd_pieces *pieces, const sio_mesh *mesh, size_t part) {
    const sio_primitive *primitive = mesh->primitives.at[part];
    size_t total = 3 * primitive->triangles.count, rows = primitive->vertices->positions.count;
    bool stays_whole = total > 0 && total <= MOST_INDICES && rows <= MOST_VERTICES &&
                       tool->use_counts[primitive->vertices->index] == 1;
    if (stays_whole) {
        awd_piece *piece = add_piece(tool->ctx, pieces, part, total);
        piece->vertex_count = rows;
        piece->index_count = total;
        for (size_t i = 0; i < total; i++) {
            piece->indices[i] = (uint16_t)corner_at(&primitive->triangles, i);
        }
        return;
    }
    for (size_t done = 0; done < total;) {
        awd_piece *piece = add_piece(tool->ctx, pieces, part, total - done);
        piece->vertices = SIO_NEW_ARRAY(tool->ctx, uint32_t, SIO_MIN(total - done, MOST_VERTICES));
        while (done < total && piece->vertex_count + 3 <= MOST_VERTICES &&
               piece->index_count < MOST_INDICES) {
            for (int i = 0; i < 3; i++) {
                add_corner(tool, piece, corner_at(&primitive->triangles, done++));
            }
        }
    }
}

awd_pieces *awd_cut_meshes(const sio_scene *scene) {
    sio_context *ctx = scene->ctx;
    cutter tool = {ctx, SIO_NEW_ARRAY(ctx, size_t, scene->vertex_buffers.count), NULL};
    size_t most_rows = 0;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const sio_mesh *mesh = scene->meshes.at[i];
        for (size_t part = 0; part < mesh->primitives.count; part++) {
            const sio_vertices *vertices = mesh->primitives.at[part]->vertices;
            tool.use_counts[vertices->index]++;
            most_rows = SIO_MAX(most_rows, vertices->positions.count);
        }
    }
    tool.places = SIO_NEW_ARRAY(ctx, place, most_rows);

    awd_pieces *pieces = SIO_NEW_ARRAY(ctx, awd_pieces, scene->meshes.count);
    for (size_t i = 0; i < scene->meshes.count; i++) {
        for (size_t part = 0; part < scene->meshes.at[i]->primitives.count; part++) {
            cut_primitive(&tool, &pieces[i], scene->meshes.at[i], part);
        }
    }
    return pieces;
}
