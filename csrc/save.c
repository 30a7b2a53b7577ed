#include "save.h"

#include "awd/awd.h"
#include "cdae/write.h"
#include "dae/write.h"

static const struct {
    const char *format;
    sio_writer *write;
} writers[] = {
    {"awd", sio_write_awd},
    {"cdae", cdae_write},
    {"dae", dae_write},
};

sio_output *sio_save(const char *format, const sio_scene *scene, const sio_value *options) {
    for (size_t i = 0; i < SIO_COUNT_OF(writers); i++) {
        if (strcmp(writers[i].format, format) != 0) continue;
        sio_output *out = SIO_NEW(scene->ctx, sio_output);
        out->ctx = scene->ctx;
        writers[i].write(out, scene, options);
        return out;
    }
    sio_fail(scene->ctx, SIO_UNSUPPORTED, "there is no writer for '%s'", format);
}
