#pragma once

#include "python/objects.hpp"

namespace primeherd::python {

/// Python's iterator over the primes from `start` on. After an exception, such as KeyboardInterrupt, it goes
/// on with the prime that was due.
Object prime_iterator(uint128 start, const Options& options);

/// Makes the iterators' type, and returns it. Call it once, before the first iterator.
PyObject* prepare_prime_iterators();

}  // namespace primeherd::python
