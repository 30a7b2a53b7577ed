// What the fuzzer and the sweeps run: parse some bytes, then touch all that the result offers.
#ifndef SIO_FUZZ_TARGETS_H
#define SIO_FUZZ_TARGETS_H

#include "core/zip.h"

typedef struct fuzz_outcome {
    sio_status status;
    size_t allocation_count;
} fuzz_outcome;

typedef struct fuzz_target {
    const char *name;
    sio_task *task; // its argument is a sio_file
    const struct fuzz_target *next;
} fuzz_target;

void fuzz_register(fuzz_target *target);

// Each file of targets/ ends with this, under the file's own name.
#define FUZZ_REGISTER(name, task)                                                                  \
    __attribute__((constructor)) static void register_##name(void) {                               \
        static fuzz_target target = {#name, task, NULL};                                           \
        fuzz_register(&target);                                                                    \
    }

// The task for any format of csrc/load.c.
void fuzz_model(sio_context *ctx, void *file);

// `target` names a file of targets/. `failing_allocation` counts from 1; 0 is none.
// Aborts if a result breaks a promise of the model.
fuzz_outcome fuzz_run(const char *target, sio_bytes input, size_t failing_allocation);

#endif
