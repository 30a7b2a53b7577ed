#include "cdae/dsq.h"

#include "cdae/dts.h"

// Where a shape has the ends of its three streams, of which the first is never short, a DSQ file
// has its number of nodes, and the length and the letters of the first name.
bool dsq_recognizes(sio_bytes file) {
    enum { LONGEST_NAME = 255, FEWEST_WORDS = 16 };
    if (file.size < 16) return false;
    uint32_t count = sio_load_u32(file.data + 4), length = sio_load_u32(file.data + 8);
    uint32_t letters = sio_load_u32(file.data + 12);
    if (length >= FEWEST_WORDS && length <= letters && letters <= count) return false;
    return count == 0 ? length == 0 : length <= LONGEST_NAME && file.data[12] >= ' ';
}

static sio_bytes read_name(sio_reader *in) {
    return sio_read_bytes(in, sio_read_u32(in, "the length of a name"), "a name");
}

static uint32_t read_name_count(sio_reader *in, const char *field) {
    uint32_t count = sio_read_u32(in, field);
    sio_expect_items(in, count, sizeof(uint32_t), field);
    sio_spend(in->ctx, SIO_LIMIT_ELEMENTS, count, field);
    return count;
}

static void read_vector(sio_reader *in, cdae_shape *shape, cdae_vector which, uint64_t count) {
    shape->vectors[which] = cdae_read_rows(in, &cdae_vector_rows[which], count);
}

static size_t read_counted(sio_reader *in, cdae_shape *shape, cdae_vector which) {
    read_vector(in, shape, which, sio_read_u32(in, cdae_vector_rows[which].name));
    return shape->vectors[which].count;
}

static void read_keys(sio_reader *in, cdae_shape *shape) {
    read_counted(in, shape, CDAE_KEY_ROTATIONS);
    read_counted(in, shape, CDAE_KEY_TRANSLATIONS);
    read_counted(in, shape, CDAE_UNIFORM_SCALES);
    read_counted(in, shape, CDAE_ALIGNED_SCALES);
    read_vector(in, shape, CDAE_SCALE_FACTORS, read_counted(in, shape, CDAE_SCALE_ROTATIONS));
    read_vector(in, shape, CDAE_GROUND_ROTATIONS,
                read_counted(in, shape, CDAE_GROUND_TRANSLATIONS));
}

size_t dsq_read(sio_reader *in, cdae_shape *shape) {
    if (shape->version < DTS_FIRST_SCALED_VERSION) {
        sio_fail(in->ctx, SIO_UNSUPPORTED,
                 "this is a DSQ clip file of version %u; shapeio reads versions %d to %d",
                 shape->version, DTS_FIRST_SCALED_VERSION, DTS_NEWEST_VERSION);
    }
    size_t node_count = read_name_count(in, "the list of nodes");
    sio_reader node_names = *in; // read again once there is room for the sequences' names too
    for (size_t i = 0; i < node_count; i++) read_name(in);
    sio_read_array(in, SIO_U32, 1, 2, "the unused counts of objects");
    read_keys(in, shape);
    sio_read_u32(in, "the unused count of object states");

    shape->name_count = node_count + read_name_count(in, "the list of sequences");
    shape->names = SIO_NEW_ARRAY(in->ctx, sio_bytes, shape->name_count);
    for (size_t i = 0; i < node_count; i++) shape->names[i] = read_name(&node_names);
    for (size_t i = node_count; i < shape->name_count; i++) {
        shape->names[i] = read_name(in);
        dts_read_sequence(in, shape, (int32_t)i);
    }
    read_counted(in, shape, CDAE_TRIGGERS);
    cdae_warn_of_trailing_bytes(in);
    return node_count;
}
