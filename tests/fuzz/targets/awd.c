#include "../targets.h"

FUZZ_REGISTER(awd, fuzz_model)
