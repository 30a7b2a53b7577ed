#include "../targets.h"

FUZZ_REGISTER(dsq, fuzz_model)
