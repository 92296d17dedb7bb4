#pragma once

#include "common/sieve/sieve.hpp"

namespace primeherd {

/// Throws unless the kernel, on this machine and with these options, gets known counts right.
void check_kernel(const SieveOptions& options);

}  // namespace primeherd
