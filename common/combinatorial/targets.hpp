#pragma once
// The vector targets for which a count's inner loops are compiled. Include it before Highway.

#include "common/sieve/sieve.hpp"

#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_BROKEN_EMU128 1  // makes the fallback truly scalar with every compiler
#define HWY_DISABLED_TARGETS (~(HWY_AVX3_DL | HWY_AVX2 | HWY_NEON | HWY_SCALAR))
