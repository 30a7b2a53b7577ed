#include "../targets.h"

FUZZ_REGISTER(dae, fuzz_model)
