// Geometry blocks, with the streams that Away3D reads.
#include "awd/write/writer.h"

enum { POSITIONS = 1, INDICES = 2, UVS = 3, NORMALS = 4, JOINTS = 6, WEIGHTS = 7 };
enum { DECLARED_U16 = 5, DECLARED_F32 = 7 };

static size_t row_of(const awd_piece *piece, size_t vertex) {
    return piece->vertices ? piece->vertices[vertex] : vertex;
}

// Rows of `width` numbers of `type`, which is f32 or u16. What `array` lacks is 0.
static void write_table(awd_writer *to, const awd_piece *piece, const sio_array *array,
                        sio_type type, size_t width) {
    size_t row_size = width * sio_type_size(type);
    size_t size = sio_stored_size(to->ctx, sio_product(piece->vertex_count, row_size));
    sio_write_u32(to->out, (uint32_t)size);
    uint8_t *at = memset(sio_reserve(to->out, size), 0, size);
    to->out->size += size;
    for (size_t vertex = 0; vertex < piece->vertex_count; vertex++, at += row_size) {
        size_t row = row_of(piece, vertex);
        if (array->type == type) {
            memcpy(at, sio_row(array, row), array->width * sio_type_size(type));
            continue;
        }
        for (size_t i = 0; i < array->width; i++) {
            double number = sio_element(array, row, i);
            if (type == SIO_F32) memcpy(at + 4 * i, &(float){(float)number}, 4);
            if (type == SIO_U16) memcpy(at + 2 * i, &(uint16_t){(uint16_t)(uint32_t)number}, 2);
        }
    }
}

void awd_write_rows(awd_writer *to, const awd_piece *piece, const sio_array *array) {
    write_table(to, piece, array, SIO_F32, array->width);
}

static void begin_stream(awd_writer *to, uint8_t kind, sio_type type) {
    sio_write_u8(to->out, kind);
    sio_write_u8(to->out, type == SIO_U16 ? DECLARED_U16 : DECLARED_F32);
}

static void write_stream(awd_writer *to, uint8_t kind, const awd_piece *piece,
                         const sio_array *array) {
    if (array->type == SIO_ABSENT) return;
    sio_type type = kind == JOINTS ? SIO_U16 : SIO_F32;
    begin_stream(to, kind, type);
    write_table(to, piece, array, type, kind >= JOINTS ? to->joints_per_vertex : array->width);
}

static void write_sub_geometry(awd_writer *to, const sio_mesh *mesh, const awd_piece *piece) {
    const sio_vertices *vertices = mesh->primitives.at[piece->part]->vertices;
    size_t length = sio_begin_length(to->out); // with the properties, as AwayBuilder counts
    awd_write_empty_list(to);
    write_stream(to, POSITIONS, piece, &vertices->positions);
    begin_stream(to, INDICES, SIO_U16);
    sio_write_u32(to->out, (uint32_t)(2 * piece->index_count));
    sio_write(to->out, piece->indices, 2 * piece->index_count);
    if (vertices->uv_sets.count) write_stream(to, UVS, piece, vertices->uv_sets.at[0]);
    write_stream(to, NORMALS, piece, &vertices->normals);
    write_stream(to, JOINTS, piece, &vertices->joints);
    write_stream(to, WEIGHTS, piece, &vertices->weights);
    sio_end_length(to->out, length);
    awd_write_empty_list(to);
}

void awd_write_geometries(awd_writer *to) {
    const sio_scene *scene = to->scene;
    // An animation set states one number for all the meshes that it moves.
    for (size_t i = 0; i < scene->vertex_buffers.count; i++) {
        uint32_t width = scene->vertex_buffers.at[i]->joints.width;
        to->joints_per_vertex = SIO_MAX(to->joints_per_vertex, width);
    }
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const sio_mesh *mesh = scene->meshes.at[i];
        const awd_pieces *pieces = &to->pieces[i];
        to->mesh_ids[i] = awd_begin_block(to, AWD_GEOMETRY);
        awd_write_name(to, mesh->header.name);
        awd_write_count(to, pieces->list.count, "parts in a mesh");
        awd_write_empty_list(to);
        for (size_t k = 0; k < pieces->list.count; k++) {
            write_sub_geometry(to, mesh, pieces->list.at[k]);
        }
        awd_end_with_attributes(to, &mesh->header);
    }
}
