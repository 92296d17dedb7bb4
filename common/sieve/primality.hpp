#pragma once

#include "common/numbers/integer.hpp"

namespace primeherd::sieve {

/// Miller–Rabin on the first 13 primes, which is exact below 3.3e24 (Sorenson and Webster, 2017).
bool is_prime(u128 n);

}  // namespace primeherd::sieve
