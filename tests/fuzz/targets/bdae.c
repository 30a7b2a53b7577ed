#include "../targets.h"

FUZZ_REGISTER(bdae, fuzz_model)
