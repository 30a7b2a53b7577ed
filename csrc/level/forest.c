// .forest: the binary list of a level's trees, rocks and fences.
#include "core/reader.h"
#include "level/level.h"

#define ITEM_FIELDS "type:u1 position:3f4 inverse_rotation:4f4 scale:f4"
enum { ITEM_SIZE = 33 };

void sio_parse_forest(sio_context *ctx, sio_bytes file, sio_value *result) {
    if (!sio_starts_with(file, "FKDF")) {
        sio_fail(ctx, SIO_UNSUPPORTED, "this is no binary forest: it does not start with FKDF");
    }
    sio_reader in = sio_reader_over(ctx, file, "file");
    sio_read_bytes(&in, 5, "the signature and version");
    uint32_t type_count = sio_read_u32(&in, "the number of types");
    sio_expect_items(&in, type_count, 1, "the types");
    sio_value *types = sio_put_list(ctx, result, "types");
    for (uint32_t i = 0; i < type_count; i++) {
        uint8_t size = sio_read_u8(&in, "a type's name");
        sio_put_text(ctx, types, NULL, sio_read_bytes(&in, size, "a type's name"));
    }

    uint32_t count = sio_read_u32(&in, "the number of items");
    const sio_reader table = in;
    sio_array items = sio_read_records(&in, ITEM_FIELDS, ITEM_SIZE, count, "the items");
    sio_array item_types = sio_view(items.data, SIO_U8, 1, count);
    item_types.stride = ITEM_SIZE;
    if (!sio_all_below(&item_types, type_count)) {
        sio_corrupt(&table, "the file is damaged: an item's type is not among its %u types",
                    (unsigned)type_count);
    }
    sio_put_array(ctx, result, "items", items);
}
