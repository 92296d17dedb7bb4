#pragma once

#include "python/objects.hpp"

namespace primeherd::python {

/// A NumPy array: of uint64 if `last` is below 2^64, and otherwise of Python's integers.
///
/// NumPy is reached only through Python's names and its array interface, which are the same in all of its
/// versions, as the layout of its structures is not.
Object prime_array(uint128 first, uint128 last, const Options& options);

/// Makes the type that `prime_array` needs. Call it once, before that.
void prepare_prime_arrays();

}  // namespace primeherd::python
