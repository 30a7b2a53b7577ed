#include "../targets.h"

FUZZ_REGISTER(cdae, fuzz_model)
