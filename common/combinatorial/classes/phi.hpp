#pragma once

#include "common/combinatorial/classes/classes.hpp"
#include "common/combinatorial/phi.hpp"

namespace primeherd::combinatorial::classes {

/// As `combinatorial::phi_for_each_prime`, by class.
std::vector<Counts> phi_by_class(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team);

}  // namespace primeherd::combinatorial::classes
