#pragma once

#include "common/sieve/sieve.hpp"

namespace primeherd {

/// Throws unless the kernels, on this machine and with these options, get known counts right.
void check_kernels(const SieveOptions& options);

}  // namespace primeherd
